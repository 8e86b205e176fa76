//! Rows with both directions: each vertex's smaller neighbours, and then its larger ones.
//!
//! A graph stores an edge only in the row of its smaller end. The vertices are cut into spans. One parallel pass sorts
//! each span's edges by the span of their larger end, in 4 bytes an edge. Then any span's full rows can be read.
//!
//! A directed graph stores an arc in the row of its source. Its sources then stand for the smaller neighbours.

use std::ops::Range;

use abcd_base::buffers::{front, zeroed};
use abcd_base::cuts::{Cuts, between, counts_to_starts};
use abcd_engine::{Observer, Runner, result};

use super::{Graph, RowBatch};
use crate::error::Error;

const STAGE: &str = "transpose";
/// A span has at most this many vertices, so that an edge is two 16-bit offsets.
const SPAN_VERTICES: u32 = 1 << 16;
/// Spans start at multiples of this, so that a small table finds a vertex's span.
const STEP: usize = 64;
/// A span has about this many neighbours and vertices together.
const SPAN_LOAD: f64 = if cfg!(test) { 2e3 } else { 5e5 };
const BYTES_PER_EDGE: u64 = 4;

/// A graph with each edge in the row of its smaller end.
pub trait UpperRows: Sync {
    /// The number of vertices.
    fn vertex_count(&self) -> u32;
    /// The number of edges.
    fn edge_count(&self) -> u64;
    /// The degrees of these vertices, roughly.
    fn degrees(&self, vertices: Range<u32>) -> Vec<f64>;
    /// Calls `visit` with the rows of these vertices, in order.
    fn for_each_batch(&self, vertices: Range<u32>, visit: &mut dyn FnMut(RowBatch));

    /// Whether a row has all the targets of a source, and so may have smaller vertices too.
    fn has_arcs(&self) -> bool {
        false
    }

    /// The number of edges whose smaller end is among these vertices.
    fn edges_from(&self, vertices: Range<u32>) -> u64 {
        let mut edges = 0;
        self.for_each_batch(vertices, &mut |batch| edges += batch.targets.len() as u64);
        edges
    }
}

impl UpperRows for Graph {
    fn edges_from(&self, vertices: Range<u32>) -> u64 {
        let inside = self.layers.inside(&self.plan);
        self.plan.ranges.overlaps(vertices).map(|(range, ids)| self.edges_in_range(inside.as_ref(), range, &ids)).sum()
    }

    fn vertex_count(&self) -> u32 {
        self.vertex_count()
    }

    fn edge_count(&self) -> u64 {
        self.edge_count()
    }

    fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
        self.degrees(vertices)
    }

    fn for_each_batch(&self, vertices: Range<u32>, visit: &mut dyn FnMut(RowBatch)) {
        self.merge_batches(vertices, visit);
    }
}

/// A graph's vertices, cut into spans.
pub struct BothWays<'a> {
    graph: &'a dyn UpperRows,
    spans: Cuts,
    /// Each span's neighbours and vertices together, roughly.
    loads: Vec<u64>,
    /// The span of each step of vertices.
    span_of: Vec<u32>,
}

/// The smaller neighbours of some consecutive spans.
pub struct Transposed<'a> {
    all: &'a BothWays<'a>,
    spans: Range<usize>,
    /// One for each span whose rows can reach those.
    sorted: Vec<SavedSorted>,
}

result! {
    /// One span's edges, by the span of their larger end.
    struct Sorted as SavedSorted {
        /// All of them, also those that the pass leaves out.
        edges: u64,
        /// The stretch of `entries` for each span of the pass.
        bounds: [u32],
        /// The larger end's offset in its span, above the smaller end's.
        entries: [u32],
    }
    filling entries;
}

/// A thread's buffers for the pass.
#[derive(Default)]
struct PassBuffers {
    sources: Vec<u32>,
    entries: Vec<u32>,
    /// The span that each entry goes to.
    homes: Vec<u32>,
}

/// A thread's buffers for reading spans.
#[derive(Default)]
pub struct SpanBuffers {
    ends: Vec<u32>,
    smaller: Vec<u32>,
    bounds: Vec<u32>,
    targets: Vec<u32>,
}

impl<'a> BothWays<'a> {
    /// Cuts the vertices by their degrees.
    pub fn new(graph: &'a dyn UpperRows, observer: &dyn Observer) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        let steps = Runner::new(observer).each(STAGE, vertices.div_ceil(SPAN_VERTICES) as usize, |index, ()| {
            let first = index as u32 * SPAN_VERTICES;
            let degrees = graph.degrees(first..first.saturating_add(SPAN_VERTICES).min(vertices));
            let load = |step: &[f64]| (step.len() as u32, step.iter().sum::<f64>() + step.len() as f64);
            Ok(degrees.chunks(STEP).map(load).collect::<Vec<_>>())
        })?;
        let mut spans: Vec<(u32, f64)> = Vec::new();
        let mut span_of = Vec::new();
        for (count, load) in steps.into_iter().flatten() {
            match spans.last_mut() {
                Some(span) if span.0 < SPAN_VERTICES && span.1 < SPAN_LOAD => *span = (span.0 + count, span.1 + load),
                _ => spans.push((count, load)),
            }
            span_of.push(spans.len() as u32 - 1);
        }
        let loads = spans.iter().map(|span| span.1 as u64).collect();
        Ok(Self { graph, spans: Cuts::from_lengths(spans.iter().map(|span| span.0)), loads, span_of })
    }

    /// The number of spans.
    pub fn span_count(&self) -> usize {
        self.spans.len()
    }

    /// A span's vertices.
    pub fn vertices(&self, span: usize) -> Range<u32> {
        self.spans.range(span)
    }

    /// The most neighbours and vertices that a span has, roughly.
    pub fn largest_load(&self) -> u64 {
        self.loads.iter().copied().max().unwrap_or(0)
    }

    /// How many of the first spans have rows that can reach this one.
    fn reaching(&self, span: usize) -> usize {
        if self.graph.has_arcs() { self.span_count() } else { span + 1 }
    }

    /// The spans of each pass, if one may take this many bytes, with its threads' buffers.
    pub fn passes(&self, bytes: u64) -> Vec<Range<usize>> {
        // A thread holds two copies of the entries of one span, so all together hold at most twice the pass's.
        let buffers = 2 * BYTES_PER_EDGE * self.largest_load() * rayon::current_num_threads() as u64;
        let bytes = bytes.saturating_sub(buffers).max(bytes / 3);
        let mut passes = Vec::new();
        let mut start = 0;
        if BYTES_PER_EDGE * self.graph.edge_count() > bytes {
            let mut held = 0;
            for (span, load) in self.loads.iter().enumerate() {
                // A span also takes one bound in every span that can reach it.
                let needed = BYTES_PER_EDGE * (load + self.reaching(span) as u64);
                if held > 0 && held + needed > bytes {
                    passes.push(start..span);
                    start = span;
                    held = 0;
                }
                held += needed;
            }
        }
        passes.push(start..self.span_count());
        passes
    }

    /// One pass, which finds the smaller neighbours of these spans.
    pub fn transpose(&self, spans: Range<usize>, observer: &dyn Observer) -> Result<Transposed<'_>, Error> {
        let wanted = self.spans.bounds()[spans.start]..self.spans.bounds()[spans.end];
        let reaching = self.reaching(spans.end - 1);
        let sorted = Runner::new(observer).stage(STAGE, reaching, |own, buffers: &mut PassBuffers, sink| {
            let PassBuffers { sources, entries, homes } = buffers;
            let first = self.spans.range(own).start;
            let mut edges = 0u64;
            let mut kept = 0;
            self.graph.for_each_batch(self.spans.range(own), &mut |batch| {
                edges += batch.targets.len() as u64;
                let entries = front(entries, kept + batch.targets.len());
                let homes = front(homes, kept + batch.targets.len());
                for (&source, &target) in batch.sources(sources).iter().zip(batch.targets) {
                    let home = self.span_of[target as usize / STEP];
                    entries[kept] = (target - self.spans.bounds()[home as usize]) << 16 | (source - first);
                    homes[kept] = home.wrapping_sub(spans.start as u32);
                    kept += usize::from(wanted.contains(&target));
                }
            });
            let mut bounds = vec![0; spans.len() + 1];
            for &home in &homes[..kept] {
                bounds[home as usize] += 1;
            }
            counts_to_starts(&mut bounds);
            let mut cursors = bounds.clone();
            Sorted { edges, bounds: &bounds, entries: &[] }.save_filling(sink, kept, |sorted| {
                for (&entry, &home) in entries[..kept].iter().zip(homes.iter()) {
                    let cursor = &mut cursors[home as usize];
                    sorted[*cursor as usize] = entry;
                    *cursor += 1;
                }
            })
        })?;
        Ok(Transposed { all: self, spans, sorted })
    }
}

impl Transposed<'_> {
    /// The spans whose rows it can give.
    pub fn spans(&self) -> Range<usize> {
        self.spans.clone()
    }

    /// The entries of a span's smaller neighbours, each stretch with the first vertex of the span that it is from.
    fn stretches(&self, span: usize) -> impl Iterator<Item = (u32, &[u32])> {
        let sorted = self.sorted[..self.all.reaching(span)].iter().map(SavedSorted::get);
        let stretches = sorted.map(move |sorted| &sorted.entries[between(sorted.bounds, span - self.spans.start)]);
        self.all.spans.bounds().iter().copied().zip(stretches)
    }

    /// The length of a span's rows together. A loop counts twice.
    pub fn neighbour_count(&self, span: usize) -> u64 {
        self.sorted[span].get().edges + self.stretches(span).map(|(_, entries)| entries.len() as u64).sum::<u64>()
    }

    /// Calls `visit` with the full rows of one of the spans, in order.
    pub fn for_each_batch(&self, span: usize, buffers: &mut SpanBuffers, visit: &mut dyn FnMut(RowBatch)) {
        self.sort_smaller(span, buffers);
        let SpanBuffers { ends, smaller, bounds, targets } = buffers;
        let vertices = self.all.vertices(span);
        let mut start = 0;
        self.all.graph.for_each_batch(vertices.clone(), &mut |larger| {
            bounds.clear();
            bounds.push(0);
            targets.clear();
            for (vertex, row) in larger.rows() {
                let end = ends[(vertex - vertices.start) as usize] as usize;
                targets.extend_from_slice(&smaller[start..end]);
                targets.extend_from_slice(row);
                bounds.push(targets.len() as u32);
                start = end;
            }
            visit(RowBatch { first: larger.first, bounds, targets });
        });
    }

    /// Calls `visit` with rows that have only the smaller neighbours, for each vertex of one of the spans in order.
    pub fn for_each_smaller(&self, span: usize, buffers: &mut SpanBuffers, visit: &mut dyn FnMut(RowBatch)) {
        self.sort_smaller(span, buffers);
        let SpanBuffers { ends, smaller, bounds, .. } = buffers;
        let vertices = self.all.vertices(span);
        let mut start = 0;
        for (ends, first) in ends[..vertices.len()].chunks(RowBatch::ROWS).zip(vertices.step_by(RowBatch::ROWS)) {
            bounds.clear();
            bounds.push(0);
            bounds.extend(ends.iter().map(|end| end - start));
            let end = ends[ends.len() - 1];
            visit(RowBatch { first, bounds, targets: &smaller[start as usize..end as usize] });
            start = end;
        }
    }

    /// Leaves the smaller neighbours of a span's vertices end to end in the buffers, with where each vertex's end.
    fn sort_smaller(&self, span: usize, buffers: &mut SpanBuffers) {
        let SpanBuffers { ends, smaller, .. } = buffers;
        let vertices = self.all.vertices(span);
        let stretches: Vec<_> = self.stretches(span).collect();
        // A stable counting sort leaves each vertex's neighbours ascending, and its cursor at their end.
        let ends = zeroed(ends, vertices.len());
        for (index, (_, entries)) in stretches.iter().enumerate() {
            stretches.get(index + 2).map(|ahead| ahead.1).map(abcd_base::vector::prefetch_start);
            for entry in *entries {
                ends[(entry >> 16) as usize] += 1;
            }
        }
        let smaller = front(smaller, counts_to_starts(ends) as usize);
        for (first, entries) in stretches {
            for entry in entries {
                let cursor = &mut ends[(entry >> 16) as usize];
                smaller[*cursor as usize] = first + (entry & 0xffff);
                *cursor += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Parameters;

    #[test]
    fn any_number_of_passes_gives_each_vertex_its_neighbours() {
        let sparse = Parameters::builder().degrees([vec![3.0; 40], vec![0.0; 70_000], vec![3.0; 40]].concat());
        for builder in [Parameters::builder().vertices(5_000), sparse.multigraph(true)] {
            let graph = builder.seed(1).build().unwrap().generate().unwrap();
            let mut expected = vec![Vec::new(); graph.vertex_count() as usize];
            for (u, v) in graph.edges() {
                expected[u as usize].push(v);
                expected[v as usize].push(u);
            }
            for row in expected.iter_mut() {
                row.sort_unstable();
            }
            let both = BothWays::new(&graph, &()).unwrap();
            assert_eq!(both.passes(12 * graph.edge_count()).len(), 1);
            assert!(both.passes(graph.edge_count()).len() > 3);
            for bytes in [u64::MAX, graph.edge_count()] {
                let mut rows = Vec::new();
                let mut total = 0;
                for spans in both.passes(bytes) {
                    let transposed = both.transpose(spans.clone(), &()).unwrap();
                    for span in spans {
                        total += transposed.neighbour_count(span);
                        let mut keep = |batch: RowBatch| rows.extend(batch.rows().map(|(_, row)| row.to_vec()));
                        transposed.for_each_batch(span, &mut SpanBuffers::default(), &mut keep);
                    }
                }
                assert!(rows == expected && total == 2 * graph.edge_count());
            }
        }
    }
}
