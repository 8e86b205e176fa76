//! METIS: a line for each vertex, with all its neighbours. With weights, each neighbour is followed by a whole number.
//!
//! In reading, the lines are judged here, since an edge's place in the list does not tell its line.

use abcd_base::message::Message;
use abcd_core::internal::{RowBatch, weight_hash};
use abcd_core::{Graph, Observer};
use abcd_pieces::{FullRows, PieceSource};
use abcd_read::error::{Error, Violation};
use abcd_system::spread::spread;

use super::codec::COMPRESSED_DIGIT;
use super::whole_weights::{self, scaled, unscaled};
use super::{Codec, EdgeCosts, EdgePart, Lists, MeanDigits, Properties, Shape, StoredEdges};
use crate::records::{Block, Halt, Syntax, Text, Visit, whole};

/// The most digits of a number, and the space after them.
const FIELD_BYTES: usize = 11;

pub(super) struct Metis;

impl Codec for Metis {
    fn properties(&self) -> Properties {
        Properties {
            name: "metis",
            lists: Lists::Rows,
            first_ids: &[1],
            can_hold_multigraph: false,
            can_hold_arcs: false,
            can_have_parts: false,
            ..Properties::EDGE_LIST
        }
    }

    fn costs(&self, digits: MeanDigits, is_compressed: bool) -> EdgeCosts {
        let end = digits.vertex + digits.weight.unwrap_or(0.0);
        EdgeCosts::per_edge(if is_compressed { 1.5 * COMPRESSED_DIGIT * end } else { 2.0 * end + 2.0 })
    }

    fn weight_factor(&self, graph: &Graph) -> Option<u64> {
        whole_weights::factor(graph)
    }

    fn warning(&self, graph: &Graph) -> Option<Message> {
        whole_weights::overflow(graph, "METIS")
    }

    fn source<'a>(&self, part: EdgePart<'a>, observer: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let EdgePart { graph, shape, first_id, costs, .. } = part;
        Ok(Box::new(FullRows::text(graph, header(shape), costs.edge / 2.0, observer, move |batch, text, out| {
            let Some(factor) = shape.weight_factor else { return text.lists(out, batch, first_id) };
            let weights = text.weights.of(graph, batch).iter().map(|&parts| scaled(parts, factor));
            let fields: Vec<u32> =
                batch.targets.iter().zip(weights).flat_map(|(v, weight)| [v + first_id, weight]).collect();
            let bounds: Vec<u32> = batch.bounds.iter().map(|bound| 2 * bound).collect();
            text.lists(out, RowBatch { bounds: &bounds, targets: &fields, ..batch }, 0);
        })?))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        scan(file.text_after(&header(file.shape))?, file.shape, visit)
    }
}

fn header(Shape { vertices, edges, has_weights, .. }: Shape) -> String {
    format!("{vertices} {edges}{}\n", if has_weights { " 1" } else { "" })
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
fn scan(mut text: Text, shape: Shape, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let name = text.name;
    let vertices = shape.vertices;
    text.longest_line = (2 * FIELD_BYTES).saturating_mul(vertices as usize);
    let mut rows = 0;
    let mut imbalance = 0u64;
    text.scan::<Neighbours>(&mut |blocks| {
        let judged = spread(blocks, |block| edges(name, block, shape));
        let mut batch = Vec::new();
        for (block, judged) in blocks.iter().zip(judged) {
            let (edges, difference) = judged?;
            rows += block.records.len() as u64;
            imbalance = imbalance.wrapping_add(difference);
            if !edges.records.is_empty() {
                batch.push(edges);
            }
        }
        visit(&batch)
    })?;
    let cause = if rows != u64::from(vertices) {
        format!("has lines for {rows} vertices, not {vertices}")
    } else if imbalance != 0 {
        format!("lists an edge at only one of its ends{}", if shape.has_weights { ", or with two weights" } else { "" })
    } else {
        return Ok(());
    };
    Err(Violation::new(name, None, cause).into())
}

/// The edges to larger neighbours, and the sum of their hashes less that of the edges to smaller ones.
fn edges(name: &str, block: &Block<Vec<u32>>, shape: Shape) -> Result<(Block<[u32; 2]>, u64), Violation> {
    let Shape { vertices, has_weights, weight_factor, .. } = shape;
    let mut edges = Block::new(block.first_line, Vec::new());
    let mut imbalance = 0u64;
    for (line, row) in (block.first_line..).zip(&block.records) {
        let damaged = |cause: String| Violation::new(name, Some(line), cause);
        let u = u32::try_from(line - 1).ok().filter(|&u| u <= vertices);
        let u = u.ok_or_else(|| damaged(format!("is past the last of {vertices} vertices")))?;
        let mut before = 0;
        for fields in row.chunks(1 + usize::from(has_weights)) {
            let v = fields[0];
            let weight = fields.get(1).map(|&written| unscaled(written, weight_factor.unwrap_or(1)));
            let fault = match v {
                _ if has_weights && weight.is_none() => Some("lacks its weight"),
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
                edges.records.push([u, v]);
                edges.weights.extend(weight);
                imbalance = imbalance.wrapping_add(weight_hash(u, v, weight.unwrap_or(0)));
            } else {
                imbalance = imbalance.wrapping_sub(weight_hash(v, u, weight.unwrap_or(0)));
            }
        }
    }
    Ok((edges, imbalance))
}
