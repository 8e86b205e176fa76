//! METIS: a line for each vertex, with all its neighbours. With weights, each neighbour is followed by a whole number.
//!
//! In reading, the lines are judged here, since an edge's place in the list does not tell its line.

use abcd_base::message::{Compose as _, Message};
use abcd_core::internal::{RowBatch, UpperRows as _, WEIGHT_PARTS, WeighEdges as _, weight_hash};
use abcd_core::{Graph, Observer};
use abcd_read::error::{Error, Violation};
use rayon::prelude::*;

use super::codec::COMPRESSED_DIGIT;
use super::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, Shape, StoredEdges};
use crate::pieces::{FullRows, PieceSource, Span};
use crate::records::{Block, Halt, Syntax, Text, Visit, whole};

/// The most digits of a number, and the space after them.
const FIELD_BYTES: usize = 11;

/// METIS adds weights up in 32 bits, unless it was built for 64.
const MOST_WEIGHT: f64 = i32::MAX as f64;
/// The mean weight that is written is at least this, so that rounding costs little, even if the sum then needs 64 bits.
const LEAST_MEAN_WEIGHT: f64 = 100.0;

pub(super) struct Metis;

impl Codec for Metis {
    fn properties(&self) -> Properties {
        Properties {
            name: "metis",
            is_text: true,
            can_count_from_zero: false,
            can_hold_multigraph: false,
            can_have_parts: false,
            keeps_weights_apart: false,
            manifest_version: 1,
        }
    }

    fn costs(&self, digits: MeanDigits, is_compressed: bool) -> EdgeCosts {
        let end = digits.vertex + digits.weight.unwrap_or(0.0);
        EdgeCosts::per_edge(if is_compressed { 1.5 * COMPRESSED_DIGIT * end } else { 2.0 * end + 2.0 })
    }

    fn weight_factor(&self, graph: &Graph) -> Option<u64> {
        let total = graph.total_weight()?;
        let edges = graph.edge_count() as f64;
        let is_too_large = |factor: f64| most_sum(total * factor, edges) > MOST_WEIGHT;
        let mut factor = WEIGHT_PARTS;
        while factor > 1 && is_too_large(factor as f64) && total * (factor / 10) as f64 >= LEAST_MEAN_WEIGHT * edges {
            factor /= 10;
        }
        Some(factor)
    }

    fn warning(&self, graph: &Graph) -> Option<Message> {
        let edges = graph.edge_count() as f64;
        let (what, sum) = match graph.total_weight().zip(self.weight_factor(graph)) {
            Some((total, factor)) => ("weights", most_sum(total * factor as f64, edges)),
            None => ("degrees", 2.0 * edges),
        };
        if sum <= MOST_WEIGHT {
            return None;
        }
        let fact =
            format!("the {what} in the METIS file sum to about {sum:.2e}, which overflows METIS's 32-bit integers");
        Some(Message::new(fact).remedy("read it with a METIS that was built for 64 bits"))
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
        let EdgePart { graph, shape, first_id, costs, .. } = part;
        Ok(Box::new(FullRows::new(graph, header(shape), costs.edge / 2.0, observer, move |batch, text, out| {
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

/// The most that the file's numbers sum to, if the edges weigh `total` before rounding. Each edge is listed twice.
fn most_sum(total: f64, edges: f64) -> f64 {
    2.0 * (total + edges)
}

fn header(Shape { vertices, edges, has_weights, .. }: Shape) -> String {
    format!("{vertices} {edges}{}\n", if has_weights { " 1" } else { "" })
}

/// A weight times the factor, as the nearest positive whole number that METIS can hold.
fn scaled(parts: u64, factor: u64) -> u32 {
    let step = WEIGHT_PARTS / factor;
    ((parts + step / 2) / step).clamp(1, MOST_WEIGHT as u64) as u32
}

/// The parts of the weight that a number in the file stands for.
fn unscaled(written: u32, factor: u64) -> u64 {
    u64::from(written) * (WEIGHT_PARTS / factor.max(1))
}

/// The checksum of a graph's weights as they read back from a file with this factor.
pub(crate) fn rounded_checksum(graph: &Graph, factor: u64) -> u64 {
    let of_chunk = |chunk: abcd_core::Chunk| {
        let mut sum = 0u64;
        let mut sources = Vec::new();
        let mut weights = Vec::new();
        graph.for_each_batch(chunk.vertices, &mut |batch| {
            let sources = batch.sources(&mut sources);
            graph.weigh(sources, batch.targets, &mut weights);
            for ((&u, &v), &parts) in sources.iter().zip(batch.targets).zip(&weights) {
                sum = sum.wrapping_add(weight_hash(u, v, unscaled(scaled(parts, factor), factor)));
            }
        });
        sum
    };
    graph.chunks().into_par_iter().map(of_chunk).reduce(|| 0, u64::wrapping_add)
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
        let judged: Vec<_> = blocks.par_iter().map(|block| edges(name, block, shape)).collect();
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
