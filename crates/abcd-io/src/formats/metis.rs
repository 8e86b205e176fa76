//! METIS: a line for each vertex, with all its neighbours.
//!
//! A graph has each edge only in the row of its smaller end, so writing takes passes that find the smaller neighbours.
//! In reading, the lines are judged here, since an edge's place in the list does not tell its line.

use std::io;

use abcd_core::internal::BothWays;
use abcd_core::{Graph, Observer, edge_hash};
use rayon::prelude::*;

use super::codec::COMPRESSED_DIGIT;
use super::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, Shape, StoredEdges};
use crate::error::{Error, Violation};
use crate::pieces::{Buffer, PieceSource, Span, Workspace, WritePass};
use crate::records::{Block, Halt, Syntax, Text, Visit, whole};

/// The most digits of a number, and the space after them.
const FIELD_BYTES: usize = 11;

pub(super) struct Metis;

impl Codec for Metis {
    fn properties(&self) -> Properties {
        Properties {
            name: "metis",
            is_text: true,
            can_count_from_zero: false,
            can_hold_multigraph: false,
            can_have_parts: false,
            manifest_version: 1,
        }
    }

    fn costs(&self, digits: MeanDigits, is_compressed: bool) -> EdgeCosts {
        if is_compressed {
            EdgeCosts::per_edge(1.5 * COMPRESSED_DIGIT * digits.vertex)
        } else {
            EdgeCosts::of_pairs(digits, false)
        }
    }

    /// With this much, it makes a few passes over the graph.
    fn extra_memory(&self, edges: u64) -> u64 {
        2 * edges
    }

    /// One file with no spans of edges: its source cuts the vertices by their full rows.
    fn plan(&self, _: &Graph, _: usize, _: &dyn Observer) -> Result<Vec<Vec<Span>>, Error> {
        Ok(vec![Vec::new()])
    }

    fn source<'a>(&self, part: EdgePart<'a>, observer: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        Ok(Box::new(FullRows { part, both_ways: BothWays::new(part.graph, observer)? }))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        scan(file.text_after(&header(file.shape))?, file.shape.vertices, visit)
    }
}

fn header(Shape { vertices, edges, .. }: Shape) -> String {
    format!("{vertices} {edges}\n")
}

/// The header is piece 0, and the rows of span i are piece i + 1.
struct FullRows<'a> {
    part: EdgePart<'a>,
    both_ways: BothWays<'a>,
}

impl PieceSource for FullRows<'_> {
    fn piece_count(&self) -> usize {
        1 + self.both_ways.span_count()
    }

    fn largest_piece(&self) -> f64 {
        self.both_ways.largest_load() as f64 * self.part.costs.edge / 2.0
    }

    /// Only the header needs no pass.
    fn encode(&self, _: usize, _: &mut Workspace, out: &mut Buffer) -> io::Result<()> {
        out.extend(header(self.part.shape).as_bytes());
        Ok(())
    }

    fn pieces_in_passes(&self) -> usize {
        self.both_ways.span_count()
    }

    fn make_passes(&self, room: u64, observer: &dyn Observer, write: WritePass) -> Result<(), Error> {
        let first_id = self.part.first_id;
        for spans in self.both_ways.passes(room) {
            let transposed = self.both_ways.transpose(spans.clone(), observer)?;
            write(spans.start + 1..spans.end + 1, &|piece, workspace, out| {
                let Workspace { neighbours, text, .. } = workspace;
                transposed.for_each_batch(piece - 1, neighbours, &mut |batch| text.lists(out, batch, first_id));
                Ok(())
            })?;
        }
        Ok(())
    }
}

struct Neighbours;

impl Syntax for Neighbours {
    type Record = Vec<u32>;
    const EXPECTED: &str = "whole numbers with a space between them";

    fn parse(mut text: &[u8]) -> Option<(Vec<u32>, &[u8])> {
        let mut row = Vec::new();
        if let Some(rest) = text.strip_prefix(b"\n") {
            return Some((row, rest));
        }
        while let Some((vertex, rest)) = whole(text, b' ') {
            row.push(vertex);
            text = rest;
        }
        let (last, rest) = whole(text, b'\n')?;
        row.push(last);
        Some((row, rest))
    }
}

/// Hands `visit` each edge once, from its smaller end.
fn scan(mut text: Text, vertices: u32, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let name = text.name;
    text.longest_line = FIELD_BYTES.saturating_mul(vertices as usize);
    let mut rows = 0;
    let mut imbalance = 0u64;
    text.scan::<Neighbours>(&mut |blocks| {
        let judged: Vec<_> = blocks.par_iter().map(|block| edges(name, block, vertices)).collect();
        let mut batch = Vec::new();
        for (block, judged) in blocks.iter().zip(judged) {
            let (records, difference) = judged?;
            rows += block.records.len() as u64;
            imbalance = imbalance.wrapping_add(difference);
            if !records.is_empty() {
                batch.push(Block { first_line: block.first_line, records });
            }
        }
        visit(&batch)
    })?;
    let cause = if rows != u64::from(vertices) {
        format!("has lines for {rows} vertices, not {vertices}")
    } else if imbalance != 0 {
        "lists an edge at only one of its ends".to_owned()
    } else {
        return Ok(());
    };
    Err(Violation::new(name, None, cause).into())
}

/// The edges to larger neighbours, and the sum of their hashes less that of the edges to smaller ones.
fn edges(name: &str, block: &Block<Vec<u32>>, vertices: u32) -> Result<(Vec<[u32; 2]>, u64), Violation> {
    let mut edges = Vec::new();
    let mut imbalance = 0u64;
    for (line, row) in (block.first_line..).zip(&block.records) {
        let damaged = |cause: String| Violation::new(name, Some(line), cause);
        let u = u32::try_from(line - 1).ok().filter(|&u| u <= vertices);
        let u = u.ok_or_else(|| damaged(format!("is past the last of {vertices} vertices")))?;
        let mut before = 0;
        for &v in row {
            let fault = match v {
                _ if v == 0 || v > vertices => Some("names a vertex that the run lacks"),
                _ if v == u => Some("is a loop"),
                _ if v == before => Some("is repeated"),
                _ if v < before => Some("is out of order"),
                _ => None,
            };
            if let Some(fault) = fault {
                return Err(damaged(format!("the edge {u} {v} {fault}")));
            }
            before = v;
            if u < v {
                edges.push([u, v]);
                imbalance = imbalance.wrapping_add(edge_hash(u, v));
            } else {
                imbalance = imbalance.wrapping_sub(edge_hash(v, u));
            }
        }
    }
    Ok((edges, imbalance))
}
