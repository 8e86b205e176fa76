use abcd_core::{Builder, Graph, Parameters};

use super::*;
use crate::{Generated, GeneratedRef, RunFolder, check, read_hypergraph, read_run};

const DIMENSIONS: usize = 7;

fn builder() -> Builder {
    Parameters::builder().vertices(2_000).max_size(80).features(DIMENSIONS as u64).seed(1)
}

fn generate(builder: Builder) -> Graph {
    builder.build().unwrap().generate().unwrap()
}

fn values(graph: &Graph) -> Vec<f32> {
    GeneratedRef::from(graph).column(NAME, &()).unwrap().unwrap().try_into().unwrap()
}

/// Each vertex's centre: its features with this signal, less those with none, which are the same noise.
fn centres(builder: Builder, signal: f64) -> (Graph, Vec<Vec<f32>>) {
    let noise = values(&generate(builder.clone().feature_signal(0.0)));
    let graph = generate(builder.feature_signal(signal));
    let differences: Vec<f32> = values(&graph).iter().zip(noise).map(|(value, noise)| value - noise).collect();
    (graph, differences.chunks(DIMENSIONS).map(<[f32]>::to_vec).collect())
}

fn are_near(first: &[f32], second: &[f32]) -> bool {
    first.iter().zip(second).all(|(first, second)| (first - second).abs() < 1e-4)
}

/// It wrongly fails about once in a million seeds.
#[track_caller]
fn assert_variance(values: &[f32], variance: f64) {
    let count = values.len() as f64;
    let found = values.iter().map(|&value| f64::from(value).powi(2)).sum::<f64>() / count;
    assert!((found / variance - 1.0).abs() < 5.0 * (2.0 / count).sqrt(), "{found}");
}

#[test]
fn members_share_a_centre_and_each_outlier_has_its_own() {
    let (graph, centres) = centres(builder().outliers(500), 4.0);
    let mut of_community = vec![None; graph.sizes().len()];
    let mut of_outliers = Vec::new();
    for (centre, community) in centres.iter().zip(graph.communities(0..2_000)) {
        let first = *of_community[community as usize].get_or_insert(centre);
        if community == 0 {
            assert!(std::ptr::eq(first, centre) || !are_near(first, centre));
            of_outliers.extend(centre);
        } else {
            assert!(are_near(first, centre));
        }
    }
    assert_variance(&of_outliers, 4.0);
    assert_variance(&of_community[1..].iter().flat_map(|centre| centre.unwrap().clone()).collect::<Vec<_>>(), 4.0);
    assert_variance(&values(&generate(builder().feature_signal(0.0))), 1.0);
}

#[test]
fn a_vertex_in_several_communities_has_the_sum_of_their_centres_over_the_root_of_their_number() {
    let (graph, centres) = centres(builder().overlap(1.3), 1.0);
    let communities = graph.to_communities();
    let centre_of = |community: u32| (0..2_000).find(|&vertex| communities.of(vertex) == [community]);
    let mut compared = 0;
    for vertex in (0..2_000).filter(|&vertex| communities.of(vertex).len() > 1) {
        let own = communities.of(vertex);
        let Some(loners) = own.iter().map(|&community| centre_of(community)).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let sum = |axis: usize| loners.iter().map(|&loner| centres[loner as usize][axis]).sum::<f32>();
        let expected: Vec<f32> = (0..DIMENSIONS).map(|axis| sum(axis) / (own.len() as f32).sqrt()).collect();
        assert!(are_near(&centres[vertex as usize], &expected));
        compared += 1;
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn keeping_the_centres_changes_no_number_and_features_no_edge() {
    let graph = generate(builder());
    let mut drawn_again = vec![0.0; 2_000 * DIMENSIONS];
    Law::keeping(&graph, 0).fill(0..2_000, &mut drawn_again);
    assert!(drawn_again == values(&graph));
    assert_eq!(graph.fingerprint(), generate(Parameters::builder().vertices(2_000).max_size(80).seed(1)).fingerprint());
}

#[test]
fn a_run_of_each_family_has_its_pinned_features_and_its_check_finds_damage() {
    for (builder, pin) in [
        (builder().outliers(9).overlap(1.5), "4ce389acf6449d00"),
        (builder().edge_sizes(vec![0.0, 1.0, 1.0]), "68c4668551e66e45"),
    ] {
        let here = tempfile::tempdir().unwrap();
        let parameters = builder.build().unwrap();
        let generated = Generated::new(&parameters, &()).unwrap();
        let folder = RunFolder::claim(here.path(), &parameters, Layout::default(), false).unwrap();
        let manifest = folder.write_any(generated.view(), &()).unwrap();
        assert_eq!(manifest.entry(CHECKSUM_KEY).unwrap(), pin);
        assert_eq!(Manifest::read(here.path()).unwrap(), manifest);
        assert!(check(here.path(), &()).unwrap().ok);
        let load = || {
            read_run(here.path())
                .map(|run| run.columns)
                .or_else(|_| read_hypergraph(here.path()).map(|run| run.columns))
        };
        assert_eq!(load().unwrap().remove(NAME), generated.view().column(NAME, &()).unwrap());

        let whole = std::fs::read(here.path().join(FILE)).unwrap();
        let mut swapped = whole.clone();
        swapped[128..136].rotate_left(4);
        for (bytes, cause) in
            [(&swapped[..], "checksum"), (&whole[..whole.len() - 4], "shape (2000, 7)"), (&[], "0 bytes")]
        {
            std::fs::write(here.path().join(FILE), bytes).unwrap();
            let report = check(here.path(), &()).unwrap();
            assert!(report.measures.is_some() && report.violations[0].cause.contains(cause), "{report:?}");
            assert!(load().is_err());
        }
    }
}
