//! METIS lists each edge at both ends, and a graph stores it only at the smaller. So the file is written in passes.
//! Each takes a window of vertices, scans the rows up to it for their smaller neighbours, and writes their lines.

use std::ops::Range;

use abcd_core::{Graph, Observer};
use rayon::prelude::*;

use super::buffer::Buffer;
use super::ordered::Stop;
use super::parts::Span;
use super::stream::Stream;
use super::text;

/// A piece has about this many neighbours and vertices together.
const PIECE: f64 = if cfg!(test) { 2e3 } else { 5e5 };
/// Pieces start at multiples of this, so that a small table finds a vertex's piece.
const BLOCK: u32 = 64;
/// The vertices whose degrees one task cuts into pieces.
const STRETCH: u32 = 1 << 20;
/// A scan is cut into at most this many tasks. Each has a list for every piece of the window.
const MAX_SCANS: usize = 256;
const MIN_BYTES: u64 = 128 << 20;

/// A vertex, and a smaller neighbour of it.
type Entry = [u32; 2];

/// The most bytes of entries that a pass holds, unless one piece has more: 2 an edge, or 128 MiB if that is more.
/// Growing with the graph keeps the passes to about five.
pub(crate) fn transposed_bytes(edges: u64) -> u64 {
    (2 * edges).max(MIN_BYTES).min(edges * size_of::<Entry>() as u64)
}

/// All the vertices, cut by their degrees. The spans' edges are not counted.
pub(super) fn pieces(graph: &Graph) -> Vec<Span> {
    let vertices = graph.vertex_count();
    let cut = |stretch: u32| {
        let (first, mut spans, mut load) = (stretch * STRETCH, Vec::new(), 0.0);
        let (last, mut start, mut end) = (first.saturating_add(STRETCH).min(vertices), first, first);
        for block in graph.degrees(first..last).chunks(BLOCK as usize) {
            end += block.len() as u32;
            load += block.iter().sum::<f64>() + block.len() as f64;
            if load >= PIECE || end == last {
                spans.push(Span { vertices: start..end, edges: 0 });
                (start, load) = (end, 0.0);
            }
        }
        spans
    };
    (0..vertices.div_ceil(STRETCH)).into_par_iter().flat_map_iter(cut).collect()
}

pub(super) fn write(graph: &Graph, pieces: &[Span], budget: u64, mut stream: Stream) -> Result<(), Stop> {
    let mut piece_of = Vec::new();
    for (piece, span) in (0..).zip(pieces) {
        piece_of.resize(span.vertices.end.div_ceil(BLOCK) as usize, piece);
    }
    let chunks = graph.chunks().into_iter().map(|chunk| chunk.vertices).collect();
    let scanner = Scanner { graph, pieces, piece_of, chunks, observer: stream.observer };
    for window in scanner.windows(budget / size_of::<Entry>() as u64)? {
        let tidy = |list: &mut Vec<Entry>| list.shrink_to_fit();
        let scans = scanner.scan(window.clone(), |list: &mut Vec<Entry>, entry| list.push(entry), tidy)?;
        stream.append(window.len(), &|piece, out| {
            let entries = scans.iter().flat_map(|lists| &lists[piece]);
            lines(graph, pieces[window.start + piece].vertices.clone(), entries, out);
        })?;
    }
    Ok(())
}

struct Scanner<'a> {
    graph: &'a Graph,
    pieces: &'a [Span],
    /// The piece of each block of vertices.
    piece_of: Vec<u32>,
    chunks: Vec<Range<u32>>,
    observer: &'a dyn Observer,
}

impl Scanner<'_> {
    /// The pieces of each pass, with at most `room` entries together.
    fn windows(&self, room: u64) -> Result<Vec<Range<usize>>, Stop> {
        let (mut windows, mut start, mut held) = (Vec::new(), 0, 0);
        if self.graph.edge_count() > room {
            let scans = self.scan(0..self.pieces.len(), |count: &mut u64, _| *count += 1, |_| ())?;
            for piece in 0..self.pieces.len() {
                let entries: u64 = scans.iter().map(|counts| counts[piece]).sum();
                if held > 0 && held + entries > room {
                    windows.push(start..piece);
                    (start, held) = (piece, 0);
                }
                held += entries;
            }
        }
        windows.push(start..self.pieces.len());
        Ok(windows)
    }

    /// Adds each entry of the window to its piece's `T`. Each task has its own, and tasks ascend by neighbour.
    fn scan<T: Clone + Default + Send>(
        &self,
        window: Range<usize>,
        add: impl Fn(&mut T, Entry) + Sync,
        finish: impl Fn(&mut T) + Sync,
    ) -> Result<Vec<Vec<T>>, Stop> {
        let (start, end) = (self.pieces[window.start].vertices.start, self.pieces[window.end - 1].vertices.end);
        let chunks = &self.chunks[..self.chunks.partition_point(|chunk| chunk.start < end)];
        let task = |chunks: &[Range<u32>]| {
            let mut found = vec![T::default(); window.len()];
            for chunk in chunks {
                if self.observer.cancelled() {
                    return Err(Stop::Cancelled);
                }
                self.graph.for_each_row(chunk.clone(), |u, row| {
                    for &v in row.iter().skip_while(|&&v| v < start).take_while(|&&v| v < end) {
                        add(&mut found[self.piece_of[(v / BLOCK) as usize] as usize - window.start], [v, u]);
                    }
                });
            }
            found.iter_mut().for_each(&finish);
            Ok(found)
        };
        chunks.par_chunks(chunks.len().div_ceil(MAX_SCANS)).map(task).collect()
    }
}

/// The lines of these vertices. A stable counting sort of their entries leaves each one's neighbours ascending.
fn lines<'a>(graph: &Graph, vertices: Range<u32>, entries: impl Iterator<Item = &'a Entry> + Clone, out: &mut Buffer) {
    let first = vertices.start;
    let mut next = vec![0; vertices.len()];
    entries.clone().for_each(|[v, _]| next[(v - first) as usize] += 1);
    let mut smaller = vec![0; next.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum))];
    entries.for_each(|&[v, u]| {
        let at = &mut next[(v - first) as usize];
        smaller[*at] = u;
        *at += 1;
    });
    let mut start = 0;
    graph.for_each_row(vertices, |v, larger| {
        let end = next[(v - first) as usize];
        text::list(out, [&smaller[start..end], larger], 1);
        start = end;
    });
}

#[cfg(test)]
mod tests {
    use abcd_core::Parameters;

    use super::*;

    #[test]
    fn any_number_of_passes_gives_each_vertex_its_neighbours() {
        let graph = Parameters::builder().vertices(70_000).seed(1).build().unwrap().generate().unwrap();
        assert!(graph.chunks().len() > 1);
        let mut neighbours = vec![Vec::new(); 70_000];
        for (u, v) in graph.edges() {
            neighbours[u as usize].push((v + 1).to_string());
            neighbours[v as usize].push((u + 1).to_string());
        }
        let expected: String = neighbours.iter().map(|line| line.join(" ") + "\n").collect();
        for budget in [u64::MAX, 2 * graph.edge_count(), graph.edge_count() / 2] {
            let mut sink = Vec::new();
            let stream = Stream { sink: &mut sink, compress: None, header: Vec::new(), observer: &() };
            write(&graph, &pieces(&graph), budget, stream).unwrap();
            assert!(sink == expected.as_bytes(), "with {budget} bytes");
        }
    }
}
