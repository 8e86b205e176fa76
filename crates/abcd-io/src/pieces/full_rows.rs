//! A file that lists each edge at both of its ends.
//!
//! A graph has each edge only in the row of its smaller end, so writing takes passes that find the smaller neighbours.

use std::io;

use abcd_core::internal::{BothWays, RowBatch};
use abcd_core::{Graph, Observer};
use abcd_read::error::Result;

use super::{Buffer, PieceSource, Text, Workspace, WritePass};

/// The header is piece 0, and the rows of span i are piece i + 1.
pub(crate) struct FullRows<'a, Encode> {
    header: String,
    /// The mean bytes that an edge takes at one end.
    end_bytes: f64,
    both_ways: BothWays<'a>,
    encode: Encode,
}

impl<'a, Encode: Fn(RowBatch, &mut Text, &mut Buffer) + Sync> FullRows<'a, Encode> {
    /// `encode` appends a batch of rows, each with all its neighbours.
    pub fn new(
        graph: &'a Graph,
        header: String,
        end_bytes: f64,
        observer: &dyn Observer,
        encode: Encode,
    ) -> Result<Self> {
        Ok(Self { header, end_bytes, both_ways: BothWays::new(graph, observer)?, encode })
    }
}

impl<Encode: Fn(RowBatch, &mut Text, &mut Buffer) + Sync> PieceSource for FullRows<'_, Encode> {
    fn piece_count(&self) -> usize {
        1 + self.both_ways.span_count()
    }

    fn largest_piece(&self) -> f64 {
        self.both_ways.largest_load() as f64 * self.end_bytes
    }

    /// Only the header needs no pass.
    fn encode(&self, _: usize, _: &mut Workspace, out: &mut Buffer) -> io::Result<()> {
        out.extend(self.header.as_bytes());
        Ok(())
    }

    fn pieces_in_passes(&self) -> usize {
        self.both_ways.span_count()
    }

    fn make_passes(&self, room: u64, observer: &dyn Observer, write: WritePass) -> Result<()> {
        for spans in self.both_ways.passes(room) {
            let transposed = self.both_ways.transpose(spans.clone(), observer)?;
            write(spans.start + 1..spans.end + 1, &|piece, workspace, out| {
                let Workspace { neighbours, text, .. } = workspace;
                transposed.for_each_batch(piece - 1, neighbours, &mut |batch| (self.encode)(batch, text, out));
                Ok(())
            })?;
        }
        Ok(())
    }
}
