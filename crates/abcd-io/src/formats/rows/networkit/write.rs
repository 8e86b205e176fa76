//! Writing NetworKit's format. A chunk is a span. The stored neighbours come first in the file, since they need
//! no pass.

use std::sync::Arc;

use abcd_core::internal::RowBatch;
use abcd_core::{Graph, Observer};
use abcd_pieces::{Buffer, FullRows, Neighbours, Piece, RowLengths, Section, Text};
use abcd_read::error::Result;

use super::{DIRECTED, DOUBLE_WEIGHTS, HEADER_WORDS, Header, MAGIC};
use crate::formats::EdgePart;
use crate::records::weight_of_parts;
use crate::vertex_lines::line_pieces;

/// The bytes of a varint that holds any vertex or length of a graph with so many vertices.
pub(super) fn varint_bytes(vertices: u32) -> u32 {
    (vertices.max(1).ilog2() + 1).div_ceil(7)
}

/// What a table holds for each vertex.
#[derive(Clone, Copy)]
enum Content {
    /// Its list's length and its neighbours, in varints of so many bytes.
    Lists(u32),
    Weights,
}

impl Content {
    /// The bytes of so many rows with so many entries.
    fn bytes(self, rows: u32, entries: u64) -> u64 {
        match self {
            Self::Lists(width) => u64::from(width) * (u64::from(rows) + entries),
            Self::Weights => 8 * entries,
        }
    }

    fn encode(self, graph: &Graph, batch: RowBatch, text: &mut Text, out: &mut Buffer) {
        match self {
            Self::Lists(4) => encode_word_lists(batch, out),
            Self::Lists(width) => encode_lists(batch, width as usize, out),
            Self::Weights => {
                out.extend_words(
                    text.weights.of(graph, batch).iter().map(|&parts| weight_of_parts(parts).to_le_bytes()),
                );
            }
        }
    }
}

/// One table's place in the file.
struct Table {
    content: Content,
    start: u64,
    preface: Vec<u8>,
    /// The byte at which each chunk starts, and the last ends.
    bounds: Vec<u64>,
}

impl Table {
    /// `before` has the table's entries before each chunk, and then all of them.
    fn new(content: Content, start: u64, lengths: &RowLengths, before: &[u64]) -> Self {
        let chunks = lengths.spans.len();
        let rows_before = lengths.spans.iter().map(|span| span.start).chain([lengths.spans[chunks - 1].end]);
        let offsets: Vec<u64> = rows_before.zip(before).map(|(rows, &entries)| content.bytes(rows, entries)).collect();
        let mut preface: Vec<u8> = offsets[1..chunks].iter().flat_map(|offset| offset.to_le_bytes()).collect();
        if let Content::Lists(_) = content {
            preface.extend(before[chunks].to_le_bytes());
        }
        let bounds = offsets.iter().map(|offset| start + preface.len() as u64 + offset).collect();
        Self { content, start, preface, bounds }
    }
}

pub(super) fn source<'a>(part: EdgePart<'a>, observer: &dyn Observer) -> Result<FullRows<'a>> {
    let EdgePart { graph, shape, .. } = part;
    let width = varint_bytes(shape.vertices);
    let mut file = FullRows::new(part.pairs, if shape.has_weights { 8.0 } else { width.into() }, observer)?;
    let lengths = file.lengths(Neighbours::All, observer)?;
    let stored_before = lengths.edges_before(observer)?;
    let transposed_before: Vec<u64> =
        lengths.before.iter().zip(&stored_before).map(|(all, stored)| all - stored).collect();

    let contents = &[Content::Lists(width), Content::Weights][..1 + usize::from(shape.has_weights)];
    let firsts: Vec<u8> = lengths.spans[1..].iter().flat_map(|span| u64::from(span.start).to_le_bytes()).collect();
    let base = 8 * HEADER_WORDS;
    let mut end = base + u64::from(shape.vertices) + firsts.len() as u64;
    let [stored, transposed] = [&stored_before, &transposed_before].map(|before| {
        let mut tables = Vec::new();
        for &content in contents {
            let table = Table::new(content, end, &lengths, before);
            end = table.bounds[lengths.spans.len()];
            tables.push(table);
        }
        tables
    });
    let (direction, pair) =
        if shape.is_directed { (DIRECTED, [&stored, &transposed]) } else { (0, [&transposed, &stored]) };
    let starts = |index: usize| pair.map(|tables| tables.get(index).map_or(0, |table| table.start));
    let header = Header {
        features: direction | if shape.has_weights { DOUBLE_WEIGHTS } else { 0 },
        vertices: shape.vertices.into(),
        chunks: lengths.spans.len() as u64,
        base,
        lists: starts(0),
        weights: starts(1),
    };

    file.extend([Piece::fixed(header.bytes())]);
    file.extend(line_pieces(shape.vertices, 1.0, |vertices, _, out| out.extend_words(vertices.map(|_| [0]))));
    file.extend([Piece::fixed(firsts)]);
    for (neighbours, tables) in [(Neighbours::Stored, stored), (Neighbours::Transposed, transposed)] {
        for Table { content, preface, bounds, .. } in tables {
            let encode =
                move |batch: RowBatch, text: &mut Text, out: &mut Buffer| content.encode(graph, batch, text, out);
            file.push(Section { neighbours, preface, starts: bounds, encode: Arc::new(encode) });
        }
    }
    Ok(file)
}

impl Header {
    fn bytes(&self) -> Vec<u8> {
        let Self { features, vertices, chunks, base, lists, weights } = *self;
        let words = [0, features, vertices, chunks, base, lists[0], lists[1], weights[0], weights[1], 0, 0];
        [MAGIC.to_vec(), words.map(u64::to_le_bytes).concat()].concat()
    }
}

/// A number as a varint of `width` bytes, in the low bytes of a word.
#[inline(always)]
fn varint(number: u32, width: usize) -> u64 {
    (u64::from(number) << 1 | 1) << (width - 1)
}

fn encode_lists(batch: RowBatch, width: usize, out: &mut Buffer) {
    let bytes = width * (batch.bounds.len() - 1 + batch.targets.len());
    let room = out.room(bytes + size_of::<u64>());
    let mut place = 0;
    for (_, row) in batch.rows() {
        for &number in [row.len() as u32].iter().chain(row) {
            room[place..place + size_of::<u64>()].copy_from_slice(&varint(number, width).to_le_bytes());
            place += width;
        }
    }
    out.advance(bytes);
}

/// Graphs of 2 to 268 million vertices have varints of four bytes, which vector instructions can make.
fn encode_word_lists(batch: RowBatch, out: &mut Buffer) {
    let word = |number: u32| (varint(number, 4) as u32).to_le_bytes();
    for (_, row) in batch.rows() {
        out.extend(&word(row.len() as u32));
        out.extend_words(row.iter().map(|&target| word(target)));
    }
}
