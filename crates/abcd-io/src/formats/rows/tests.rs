use abcd_core::{Builder, Digraph, Graph, Model, Order, OutDegrees, Parameters};
use proptest::prelude::*;
use tempfile::TempDir;

use crate::internal::RunFiles;
use crate::{Format, GeneratedRef, Layout, RunFolder, check, read_run};

fn generate(builder: Builder) -> Graph {
    builder.build().unwrap().generate().unwrap()
}

fn generate_directed(builder: Builder) -> Digraph {
    Digraph::generate(&builder.directed(true).build().unwrap(), &()).unwrap()
}

/// The run of a graph, unless the format refuses it.
fn written<'a>(graph: impl Into<GeneratedRef<'a>>, format: Format) -> Option<TempDir> {
    let graph = graph.into();
    let here = TempDir::new().unwrap();
    RunFolder::claim(here.path(), graph.parameters(), Layout::new(format), false).ok()?.write_any(graph, &()).unwrap();
    Some(here)
}

fn lone_edges(folder: &TempDir, format: Format) -> Result<Vec<(u32, u32)>, crate::records::Halt> {
    let path = folder.path().join(&Layout::new(format).edge_files(crate::Family::Graph)[0]);
    let mut edges = Vec::new();
    let lone = super::read_lone(&path, &mut |blocks| {
        edges.extend(blocks.iter().flat_map(|block| &block.records).map(|&[u, v]| (u, v)));
        Ok(())
    })?;
    if lone.is_some_and(|lone| !lone.is_directed) {
        edges = edges.into_iter().map(|(u, v)| (u.min(v), u.max(v))).collect();
    }
    edges.sort_unstable();
    Ok(edges)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_format_gives_its_graph_back(vertices in 1..700u64, variant in 0..5, seed: u64) {
        let builder = Parameters::builder().vertices(vertices).seed(seed);
        let graph = generate(match variant {
            0 => builder.order(Order::Random),
            1 => builder.model(Model::ChungLu).min_degree(1.min(vertices - 1)),
            2 => builder.multigraph(true),
            3 => builder.weight_mu(0.3),
            _ => builder.connected(true),
        });
        let edges: Vec<_> = graph.edges().collect();
        for &format in Format::OF_ROWS {
            let is_refused = variant == 2 && format != Format::Csr || variant == 3 && format == Format::Sg;
            let Some(here) = written(&graph, format) else {
                prop_assert!(is_refused);
                continue;
            };
            prop_assert!(!is_refused);
            let report = check(here.path(), &()).unwrap();
            prop_assert!(report.ok, "{format}: {report:?}");
            prop_assert!(read_run(here.path()).unwrap().edges.iter().map(|&[u, v]| (u, v)).eq(edges.iter().copied()));
            prop_assert!(variant == 2 || lone_edges(&here, format).unwrap() == edges);
        }
    }

    #[test]
    fn every_format_that_takes_arcs_gives_them_back(vertices in 30..700u64, variant in 0..4, seed: u64) {
        let builder = Parameters::builder().vertices(vertices).seed(seed);
        let digraph = generate_directed(match variant {
            0 => builder.order(Order::Random),
            1 => builder.out_degrees(OutDegrees::Even).min_degree(1),
            2 => builder.out_degrees(OutDegrees::Same).outliers(10),
            _ => builder.weight_mu(0.3),
        });
        let arcs: Vec<_> = digraph.arcs().collect();
        for &format in Format::OF_ROWS {
            let here = written(&digraph, format);
            prop_assert_eq!(here.is_none(), format == Format::Parhip || variant == 3 && format == Format::Sg);
            let Some(here) = here else { continue };
            let report = check(here.path(), &()).unwrap();
            prop_assert!(report.ok, "{format}: {report:?}");
            prop_assert!(read_run(here.path()).unwrap().edges.iter().map(|&[u, v]| (u, v)).eq(arcs.iter().copied()));
            prop_assert!(lone_edges(&here, format).unwrap() == arcs);
        }
    }
}

#[test]
fn many_passes_over_many_spans_give_the_bytes_of_one() {
    let sparse = Parameters::builder().vertices(140_000).min_degree(2).max_degree(6).seed(1);
    let graph = generate(sparse.clone().weight_mu(0.2));
    let weighted_digraph = generate_directed(sparse.clone().weight_mu(0.2));
    let digraph = generate_directed(sparse);
    let of_edges = [Format::Csr, Format::Networkit, Format::Parhip].map(|format| (GeneratedRef::from(&graph), format));
    let of_arcs = [(&weighted_digraph, Format::Csr), (&weighted_digraph, Format::Networkit), (&digraph, Format::Sg)];
    for (graph, format) in of_edges.into_iter().chain(of_arcs.map(|(digraph, format)| (digraph.into(), format))) {
        let here = written(graph, format).unwrap();
        assert!(check(here.path(), &()).unwrap().ok);
        let tight = TempDir::new().unwrap();
        let files = RunFiles::new(graph, Layout::new(format), Some(1), &()).unwrap();
        files.write_into(&[0, 1, 2], tight.path(), &()).unwrap();
        for name in files.names().take(3) {
            let [loose, tight] = [&here, &tight].map(|folder| std::fs::read(folder.path().join(name)).unwrap());
            assert!(loose == tight, "{name}");
        }
    }
}

#[test]
fn a_check_finds_any_changed_or_missing_byte() {
    let small = Parameters::builder().vertices(12).min_degree(2).seed(1);
    let graph = generate(small.clone());
    let digraph = generate_directed(small);
    let of_edges = Format::OF_ROWS.iter().map(|&format| (GeneratedRef::from(&graph), format));
    let of_arcs = [Format::Csr, Format::Sg, Format::Networkit].map(|format| (GeneratedRef::from(&digraph), format));
    for (graph, format) in of_edges.chain(of_arcs) {
        let here = written(graph, format).unwrap();
        let files = RunFiles::new(graph, Layout::new(format), None, &()).unwrap();
        for name in files.names().filter(|name| !name.ends_with(".tsv")) {
            let path = here.path().join(name);
            let whole = std::fs::read(&path).unwrap();
            for place in 0..whole.len() {
                // NetworKit's reader passes over these words too, in a file without weights or edge ids.
                let is_unused = format == Format::Networkit && matches!(place / 8, 1 | 2 | 8..12);
                let mut changed = whole.clone();
                changed[place] ^= 2;
                for (bytes, may_pass) in [(&changed[..], is_unused), (&whole[..place], false)] {
                    std::fs::write(&path, bytes).unwrap();
                    assert!(!check(here.path(), &()).unwrap().ok || may_pass, "byte {place} of {name}");
                    _ = lone_edges(&here, format);
                }
            }
            std::fs::write(&path, whole).unwrap();
        }
    }
}
