//! A file that lists each edge at both of its ends.
//!
//! A graph has each edge only in the row of its smaller end, so writing takes passes that find the smaller neighbours.

use std::io;

use abcd_core::internal::{BothWays, RowBatch, Transposed};
use abcd_core::{Graph, Observer};
use abcd_read::error::Result;

use crate::{Buffer, Piece, PieceSource, Text, Workspace, WritePass};

/// Appends a batch of rows.
type EncodeRows<'a> = Box<dyn Fn(RowBatch, &mut Text, &mut Buffer) + Sync + 'a>;

/// Which of a vertex's neighbours its row has.
#[derive(Clone, Copy)]
pub enum Neighbours {
    All,
    Smaller,
}

/// A stretch of a file that has a row for every vertex.
pub struct Section<'a> {
    pub neighbours: Neighbours,
    /// The bytes before the first row.
    pub preface: Vec<u8>,
    /// Where each span's rows start in the file. It is empty if that is not known beforehand.
    pub starts: Vec<u64>,
    pub encode: EncodeRows<'a>,
}

/// Some pieces that need no pass, and then each section with a piece for each span.
pub struct FullRows<'a> {
    pub leading: Vec<Piece<'a>>,
    pub sections: Vec<Section<'a>>,
    /// The mean bytes that an edge takes at one end, in the widest section.
    pub end_bytes: f64,
    pub both_ways: BothWays<'a>,
}

impl<'a> FullRows<'a> {
    /// A text of a header and then the rows. `encode` appends a batch of rows, each with all its neighbours.
    pub fn text(
        graph: &'a Graph,
        header: String,
        end_bytes: f64,
        observer: &dyn Observer,
        encode: impl Fn(RowBatch, &mut Text, &mut Buffer) + Sync + 'a,
    ) -> Result<Self> {
        let rows =
            Section { neighbours: Neighbours::All, preface: Vec::new(), starts: Vec::new(), encode: Box::new(encode) };
        let both_ways = BothWays::new(graph, observer)?;
        Ok(Self { leading: vec![Piece::fixed(header)], sections: vec![rows], end_bytes, both_ways })
    }

    /// Writes the rows of one section for the spans that a pass has prepared.
    fn write_pass(&self, index: usize, transposed: &Transposed, write: WritePass) -> Result<()> {
        let section = &self.sections[index];
        let first = self.leading.len() + index * self.both_ways.span_count();
        let spans = transposed.spans();
        write(first + spans.start..first + spans.end, &|piece, workspace, out| {
            let Workspace { neighbours, text, .. } = workspace;
            let span = piece - first;
            if span == 0 {
                out.extend(&section.preface);
            }
            let mut encode = |batch: RowBatch| (section.encode)(batch, text, out);
            match section.neighbours {
                Neighbours::All => transposed.for_each_batch(span, neighbours, &mut encode),
                Neighbours::Smaller => transposed.for_each_smaller(span, neighbours, &mut encode),
            }
            Ok(())
        })
    }
}

impl PieceSource for FullRows<'_> {
    fn piece_count(&self) -> usize {
        self.leading.len() + self.pieces_in_passes()
    }

    fn largest_piece(&self) -> f64 {
        self.leading.largest_piece().max(self.both_ways.largest_load() as f64 * self.end_bytes)
    }

    fn encode(&self, piece: usize, workspace: &mut Workspace, out: &mut Buffer) -> io::Result<()> {
        self.leading.encode(piece, workspace, out)
    }

    fn known_offset(&self, piece: usize) -> Option<u64> {
        let Some(place) = piece.checked_sub(self.leading.len()) else { return self.leading.known_offset(piece) };
        let section = &self.sections[place / self.both_ways.span_count()];
        let span = place % self.both_ways.span_count();
        let preface = if span == 0 { section.preface.len() as u64 } else { 0 };
        Some(section.starts.get(span)? - preface)
    }

    fn pieces_in_passes(&self) -> usize {
        self.sections.len() * self.both_ways.span_count()
    }

    fn make_passes(&self, room: u64, observer: &dyn Observer, write: WritePass) -> Result<()> {
        let passes = self.both_ways.passes(room);
        // One pass that holds every span serves all sections. Otherwise each section needs every pass again.
        if let [all] = &passes[..] {
            let transposed = self.both_ways.transpose(all.clone(), observer)?;
            return (0..self.sections.len()).try_for_each(|index| self.write_pass(index, &transposed, write));
        }
        for index in 0..self.sections.len() {
            for spans in &passes {
                self.write_pass(index, &self.both_ways.transpose(spans.clone(), observer)?, write)?;
            }
        }
        Ok(())
    }
}
