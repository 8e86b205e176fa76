//! The exact length of each row, which places the rows in their file.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::cuts::running_sums;
use abcd_core::internal::{RowBatch, UpperRows};
use abcd_core::{Model, Observer};
use abcd_engine::Runner;
use abcd_read::error::Result;

use super::Section;
use crate::{Buffer, Neighbours, Pairs, Piece, Text};

/// The length of each vertex's row of some neighbours, and their sums by span.
#[derive(Clone)]
pub struct RowLengths<'a> {
    pairs: Pairs<'a>,
    neighbours: Neighbours,
    /// Each vertex's degree, in a model that does not meet the asked ones exactly.
    counted: Option<Arc<Vec<AtomicU32>>>,
    /// The vertices of each span.
    pub spans: Vec<Range<u32>>,
    /// The entries of all rows before each span, and then those of all.
    pub before: Vec<u64>,
}

impl<'a> RowLengths<'a> {
    pub(crate) fn new(
        pairs: Pairs<'a>,
        neighbours: Neighbours,
        spans: Vec<Range<u32>>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let graph = pairs.rows();
        let mut counted = None;
        if graph.parameters().model() != Model::Configuration {
            let degrees: Vec<AtomicU32> = (0..graph.vertex_count()).map(|_| AtomicU32::new(0)).collect();
            for_each_span(&spans, observer, |vertices| {
                UpperRows::for_each_batch(graph, vertices, &mut |batch| count_ends(batch, &degrees));
                0
            })?;
            counted = Some(Arc::new(degrees));
        }
        let lengths = Self { pairs, neighbours, counted, spans, before: Vec::new() };
        let sum = |vertices| lengths.degrees(vertices).into_iter().map(u64::from).sum();
        let before = running_sums(for_each_span(&lengths.spans, observer, sum)?);
        Ok(Self { before, ..lengths })
    }

    /// The entries of all rows.
    pub fn entries(&self) -> u64 {
        self.before[self.spans.len()]
    }

    /// The edges that are stored before each span, and then all edges.
    pub fn edges_before(&self, observer: &dyn Observer) -> Result<Vec<u64>> {
        Ok(running_sums(for_each_span(&self.spans, observer, |vertices| self.pairs.rows().edges_from(vertices))?))
    }

    fn degrees(&self, vertices: Range<u32>) -> Vec<u32> {
        match &self.counted {
            Some(counted) => vertices.map(|vertex| counted[vertex as usize].load(Relaxed)).collect(),
            None => self.pairs.degrees(self.neighbours, vertices),
        }
    }

    /// A header, and then a 64-bit offset for each row and for their end: `first`, and `step` more for each entry.
    ///
    /// The header starts at the byte `start` of its file.
    pub fn offset_pieces(&self, start: u64, mut header: Vec<u8>, first: u64, step: u64) -> Vec<Piece<'a>> {
        header.extend(first.to_le_bytes());
        let start = start + header.len() as u64;
        let shared = Arc::new(self.clone());
        let mut pieces = vec![Piece::fixed(header)];
        for (vertices, &before) in self.spans.iter().cloned().zip(&self.before) {
            let lengths = Arc::clone(&shared);
            let place = start + 8 * u64::from(vertices.start);
            let piece = Piece::new(8.0 * vertices.len() as f64, move |_, out| {
                let mut offset = first + step * before;
                out.extend_words(lengths.degrees(vertices.clone()).into_iter().map(|degree| {
                    offset += step * u64::from(degree);
                    offset.to_le_bytes()
                }));
            });
            pieces.push(piece.at(place));
        }
        pieces
    }

    /// A section that starts at this byte of its file, with `entry_bytes` for each neighbour of each vertex.
    pub fn section(
        &self,
        start: u64,
        entry_bytes: u64,
        encode: impl Fn(RowBatch, &mut Text, &mut Buffer) + Send + Sync + 'a,
    ) -> Section<'a> {
        let starts = self.before.iter().map(|before| start + entry_bytes * before).collect();
        Section { neighbours: self.neighbours, preface: Vec::new(), starts, encode: Arc::new(encode) }
    }
}

/// Appends each neighbour in four bytes.
pub fn encode_neighbours(batch: RowBatch, _: &mut Text, out: &mut Buffer) {
    out.extend_words(batch.targets.iter().map(|target| target.to_le_bytes()));
}

fn count_ends(batch: RowBatch, degrees: &[AtomicU32]) {
    for (vertex, row) in batch.rows() {
        degrees[vertex as usize].fetch_add(row.len() as u32, Relaxed);
    }
    for &target in batch.targets {
        degrees[target as usize].fetch_add(1, Relaxed);
    }
}

fn for_each_span(
    spans: &[Range<u32>],
    observer: &dyn Observer,
    count: impl Fn(Range<u32>) -> u64 + Sync,
) -> Result<Vec<u64>> {
    let counts = Runner::new(observer).each("transpose", spans.len(), |span, ()| Ok(count(spans[span].clone())));
    Ok(counts.map_err(abcd_core::Error::from)?)
}
