//! The bytes of the files that a call leaves.

use std::io::Write as _;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use abcd_base::cuts::{Cuts, running_sums};
use abcd_core::internal::{CommunitiesInternals as _, RowBatch, UpperRows as _};
use abcd_core::{Chunk, Communities, Observer};
use abcd_io::Error;
use abcd_io::internal::{Content, LooseFile, PIECE_LINES, line_pieces};
use abcd_pieces::{Buffer, DECIMALS, FullRows, Piece, Text};
use abcd_system::entropy::system_word;

use super::names::{Form, Names};
use super::{Network, statistics};
use crate::console;

/// The usual digits before a weight's point.
const WEIGHT_DIGITS: usize = 2;
/// A call that waits longer than this for its turn says so.
const QUIET_WAIT: Duration = Duration::from_secs(5);
const LONGEST_PAUSE_MICROS: u64 = 50_000;

/// Each replaces its target when all are whole.
pub struct Files {
    network: LooseFile,
    communities: LooseFile,
    macro_communities: Option<LooseFile>,
    statistics: LooseFile,
    /// It gets the seed of the next run.
    seed: LooseFile,
    form: Form,
}

impl Files {
    /// `seed` is from [`claim_seed`].
    pub fn claim(names: &Names, seed: LooseFile) -> Result<Self, Error> {
        let network: (&str, &Path) = ("the network", &names.network);
        let communities: (&str, &Path) = ("the communities", &names.communities);
        let [network, communities, statistics] =
            LooseFile::claim([network, communities, ("the statistics", &names.statistics)])?;
        let mut macro_communities = None;
        if let Some(path) = &names.macro_communities {
            [macro_communities] = LooseFile::claim([("the macro communities", path)])?.map(Some);
        }
        Ok(Self { network, communities, macro_communities, statistics, seed, form: names.form })
    }

    pub fn write(self, network: &Network, observer: &dyn Observer) -> Result<(), Error> {
        let graph = network.rows();
        let chunks = graph.chunks_with(observer)?;
        let communities = graph.to_communities();
        let macros = graph.to_macro_communities();
        let truth = if self.form.lists_members { member_lines } else { vertex_lines };
        let fixed = |text: String| Content::new(vec![Piece::fixed(text)], 0.0);
        let mut contents = vec![
            (self.network, edge_lines(network, &chunks, self.form, observer)?),
            (self.communities, truth(&communities)),
            (self.statistics, fixed(statistics::text(network, &chunks, &communities, observer)?)),
            (self.seed, fixed(format!("{}\n", graph.parameters().seed().wrapping_add(1)))),
        ];
        contents.extend(self.macro_communities.zip(macros.as_ref().map(truth)));
        LooseFile::write_all(contents, graph.memory_budget(), observer)
    }
}

/// Claims the file of the seed. Calls in one folder take turns, so that each has a seed of its own.
pub fn claim_seed(path: &Path, observer: &dyn Observer) -> Result<LooseFile, Error> {
    let start = Instant::now();
    let mut has_told = false;
    while !observer.cancelled() {
        if let Some(file) = LooseFile::claim_if_free("the seed", path)? {
            return Ok(file);
        }
        if !has_told && start.elapsed() > QUIET_WAIT {
            console::note(&format!("Waiting for another call that uses {}.", path.display()));
            has_told = true;
        }
        // Two that claim at once both give way, so each pauses for a time of its own.
        thread::sleep(Duration::from_micros(system_word() % LONGEST_PAUSE_MICROS));
    }
    Err(abcd_core::Error::Cancelled.into())
}

/// The bytes of the largest number up to `count`, and of the separator after it.
fn cell_bytes(count: u32) -> f64 {
    f64::from(count.max(1).ilog10() + 2)
}

fn edge_lines<'a>(
    network: &'a Network,
    chunks: &'a [Chunk],
    form: Form,
    observer: &dyn Observer,
) -> Result<Content<'a>, Error> {
    let graph = network.rows();
    let is_directed = graph.parameters().directed();
    let is_doubled = form.has_both_directions && !is_directed;
    let has_weights = graph.weight_mixing().is_some();
    let lines = graph.edge_count() * if is_doubled { 2 } else { 1 };
    let header = if form.has_header {
        let links = if is_doubled || is_directed { "Arcs" } else { "Edges" };
        format!("# Nodes: {}, {links}: {lines}, Weighted: {}\n", graph.vertex_count(), u8::from(has_weights))
    } else {
        String::new()
    };
    let weight_bytes = if has_weights { WEIGHT_DIGITS + DECIMALS + 2 } else { 0 };
    let line_bytes = 2.0 * cell_bytes(graph.vertex_count()) + weight_bytes as f64;
    let bytes = lines as f64 * line_bytes;
    let encode = move |batch: RowBatch, text: &mut Text, out: &mut Buffer| {
        text.edges(out, graph, batch, 1, ["", "\t", "\t", "\n"], false);
    };
    if is_doubled {
        return Ok(Content::new(FullRows::text(graph, header, line_bytes, observer, encode)?, bytes));
    }
    let mut pieces = vec![Piece::fixed(header)];
    for chunk in chunks {
        pieces.push(Piece::new(chunk.edges as f64 * line_bytes, move |workspace, out| {
            graph.for_each_batch(chunk.vertices.clone(), &mut |batch| encode(batch, &mut workspace.text, out));
        }));
    }
    Ok(Content::new(pieces, bytes))
}

/// A line for each vertex, with a space after each of its communities. Both count from 1.
fn vertex_lines(communities: &Communities) -> Content<'_> {
    let vertices = communities.vertex_count();
    let numbers = communities.numbers();
    let depth = communities.labels().len() as f64 / f64::from(vertices);
    let line_bytes = cell_bytes(vertices) + depth * cell_bytes(numbers.end) + 1.0;
    // A cover's own numbers start at 1.
    let pieces = line_pieces(vertices, line_bytes, move |ids, text, out| {
        if !communities.is_cover() {
            let labels = &communities.labels()[ids.start as usize..ids.end as usize];
            return text.labels(out, ids.start, labels, 1, ["", "\t", " \n"]);
        }
        for id in ids {
            write!(out, "{}\t", id + 1).expect("a buffer takes any bytes");
            for number in communities.of(id) {
                write!(out, "{number} ").expect("a buffer takes any bytes");
            }
            out.extend(b"\n");
        }
    });
    Content::new(pieces, f64::from(vertices) * line_bytes)
}

/// A line for each community, with its members, which count from 1.
fn member_lines(communities: &Communities) -> Content<'_> {
    let sizes = communities.sizes().split_off(communities.numbers().start as usize);
    let starts = running_sums(sizes.iter().copied());
    let mut ends = starts.clone();
    let mut members = vec![0; communities.labels().len()];
    for vertex in 0..communities.vertex_count() {
        for number in communities.of(vertex) {
            let end = &mut ends[(number - communities.numbers().start) as usize];
            members[*end as usize] = vertex;
            *end += 1;
        }
    }
    let member_bytes = cell_bytes(communities.vertex_count());
    let mut pieces = Vec::new();
    for lines in Cuts::balanced(sizes.iter().map(|&size| (1, size.into())), PIECE_LINES.into()).ranges() {
        let bounds = running_sums(sizes[lines.start as usize..lines.end as usize].iter().copied());
        let targets = members[starts[lines.start as usize] as usize..starts[lines.end as usize] as usize].to_vec();
        pieces.push(Piece::new(targets.len() as f64 * member_bytes, move |workspace, out| {
            workspace.text.lists(out, RowBatch { first: 0, bounds: &bounds, targets: &targets }, 1);
        }));
    }
    Content::new(pieces, members.len() as f64 * member_bytes)
}
