//! A file that has a row of neighbours for every vertex.
//!
//! A graph has each edge in only one row, so writing takes passes that find the other neighbours.

mod lengths;

use std::io;
use std::sync::Arc;

use abcd_core::internal::{BothWays, RowBatch, Transposed, UpperRows as _};
use abcd_core::{Graph, Observer};
use abcd_read::error::Result;
pub use lengths::{RowLengths, encode_neighbours};

use crate::{Buffer, Neighbours, Pairs, Piece, PieceSource, Text, Workspace, WritePass};

/// Appends a batch of rows.
type EncodeRows<'a> = Arc<dyn Fn(RowBatch, &mut Text, &mut Buffer) + Send + Sync + 'a>;

/// A stretch of a file that has a row for every vertex.
pub struct Section<'a> {
    pub neighbours: Neighbours,
    /// The bytes before the first row.
    pub preface: Vec<u8>,
    /// Where each span's rows start in the file, and the last's end. It is empty if that is not known beforehand.
    pub starts: Vec<u64>,
    pub encode: EncodeRows<'a>,
}

/// Some pieces that need no pass, and then each section that needs one, with a piece for each span.
pub struct FullRows<'a> {
    pairs: Pairs<'a>,
    leading: Vec<Piece<'a>>,
    sections: Vec<Section<'a>>,
    /// The mean bytes that an edge takes at one end, in the widest section.
    end_bytes: f64,
    both_ways: BothWays<'a>,
}

impl<'a> FullRows<'a> {
    /// An empty file. `end_bytes` is the mean that an edge will take at one end, in the widest section.
    pub fn new(pairs: Pairs<'a>, end_bytes: f64, observer: &dyn Observer) -> Result<Self> {
        Ok(Self { pairs, leading: Vec::new(), sections: Vec::new(), end_bytes, both_ways: pairs.both_ways(observer)? })
    }

    /// A text of a header and then an undirected graph's rows. `encode` appends a batch, each with all its neighbours.
    pub fn text(
        graph: &'a Graph,
        header: String,
        end_bytes: f64,
        observer: &dyn Observer,
        encode: impl Fn(RowBatch, &mut Text, &mut Buffer) + Send + Sync + 'a,
    ) -> Result<Self> {
        let mut file = Self::new(Pairs::Edges(graph), end_bytes, observer)?;
        file.extend([Piece::fixed(header)]);
        file.push(Section {
            neighbours: Neighbours::All,
            preface: Vec::new(),
            starts: Vec::new(),
            encode: Arc::new(encode),
        });
        Ok(file)
    }

    /// The exact lengths of the rows that have these neighbours.
    pub fn lengths(&self, neighbours: Neighbours, observer: &dyn Observer) -> Result<RowLengths<'a>> {
        let spans = (0..self.both_ways.span_count()).map(|span| self.both_ways.vertices(span)).collect();
        RowLengths::new(self.pairs, neighbours, spans, observer)
    }

    /// Appends pieces. They cannot follow a section that needs a pass.
    pub fn extend(&mut self, pieces: impl IntoIterator<Item = Piece<'a>>) {
        assert!(self.sections.is_empty(), "the sections that need a pass come last");
        self.leading.extend(pieces);
    }

    /// Appends a section. One of the stored neighbours needs no pass, and must know where its spans start.
    pub fn push(&mut self, section: Section<'a>) {
        if section.neighbours != Neighbours::Stored {
            return self.sections.push(section);
        }
        let Section { preface, starts, encode, .. } = section;
        let graph = self.pairs.rows();
        if !preface.is_empty() {
            self.extend([Piece::fixed(preface)]);
        }
        for (span, bounds) in starts.windows(2).enumerate() {
            let vertices = self.both_ways.vertices(span);
            let encode = Arc::clone(&encode);
            let piece = Piece::new((bounds[1] - bounds[0]) as f64, move |workspace, out| {
                graph.for_each_batch(vertices.clone(), &mut |batch| encode(batch, &mut workspace.text, out));
            });
            self.extend([piece.at(bounds[0])]);
        }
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
            if section.neighbours == Neighbours::All {
                transposed.for_each_batch(span, neighbours, &mut encode);
            } else {
                transposed.for_each_smaller(span, neighbours, &mut encode);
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
        if self.sections.is_empty() {
            return Ok(());
        }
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
