//! The binary format of KaHIP's ParHIP, which KaMinPar and CluStRE read too.
//!
//! Its numbers are u64: flags, the vertices and the entries; the byte at which each row starts, and the last ends; the
//! neighbours; any weights of the vertices; and any of the entries. KaMinPar's flags can narrow each array to u32.

use std::path::Path;

use abcd_base::message::Message;
use abcd_core::{Graph, Observer};
use abcd_pieces::{FullRows, Neighbours, PieceSource};
use abcd_read::error::{Error, Violation};

use super::ROWS;
use super::stored::{Binary, Listed, StoredRows};
use crate::formats::whole_weights::{self, scaled, unscaled};
use crate::formats::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges};
use crate::records::{Halt, Visit};

const HEADER_BYTES: u64 = 24;
const NO_EDGE_WEIGHTS: u64 = 1;
const NO_VERTEX_WEIGHTS: u64 = 2;
const NARROW_OFFSETS: u64 = 4;
const NARROW_NEIGHBOURS: u64 = 8;
const NARROW_VERTEX_WEIGHTS: u64 = 16;
const NARROW_EDGE_WEIGHTS: u64 = 32;

pub(in crate::formats) struct Parhip;

impl Codec for Parhip {
    fn properties(&self) -> Properties {
        Properties { name: "parhip", can_hold_arcs: false, ..ROWS }
    }

    fn costs(&self, digits: MeanDigits, _: bool) -> EdgeCosts {
        EdgeCosts { edge: if digits.weight.is_some() { 32.0 } else { 16.0 }, vertex: 8.0 }
    }

    fn weight_factor(&self, graph: &Graph) -> Option<u64> {
        whole_weights::factor(graph)
    }

    /// Only the weights can overflow: KaHIP counts vertices and edges in 64 bits.
    fn warning(&self, graph: &Graph) -> Option<Message> {
        graph.parameters().weight_mu().and_then(|_| whole_weights::overflow(graph, "partitioner"))
    }

    fn source<'a>(&self, part: EdgePart<'a>, observer: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let mut file = FullRows::new(part.pairs, 8.0, observer)?;
        let lengths = file.lengths(Neighbours::All, observer)?;
        let EdgePart { graph, shape, .. } = part;
        let (vertices, entries) = (u64::from(shape.vertices), 2 * shape.edges);
        let flags = NO_VERTEX_WEIGHTS | if shape.has_weights { 0 } else { NO_EDGE_WEIGHTS };
        let header = [flags, vertices, entries].map(u64::to_le_bytes).concat();
        let first = HEADER_BYTES + 8 * (vertices + 1);
        file.extend(lengths.offset_pieces(0, header, first, 8));
        file.push(lengths.section(first, 8, |batch, _, out| {
            out.extend_words(batch.targets.iter().map(|&target| u64::from(target).to_le_bytes()));
        }));
        if let Some(factor) = shape.weight_factor {
            file.push(lengths.section(first + 8 * entries, 8, move |batch, text, out| {
                let weights = text.weights.of(graph, batch);
                out.extend_words(weights.iter().map(|&parts| u64::from(scaled(parts, factor)).to_le_bytes()));
            }));
        }
        Ok(Box::new(file))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        let factor = file.shape.weight_factor.unwrap_or(1);
        let parts_of = |written: u64| unscaled(written.min(u32::MAX.into()) as u32, factor);
        open(file.name, file.path)?.scan(file.shape, parts_of, visit)
    }
}

pub(super) fn open<'a>(name: &'a str, path: &Path) -> Result<StoredRows<'a>, Violation> {
    let file = Binary::open(name, path)?;
    let header = file.words(0, 3)?;
    let (flags, vertices, entries) = (header[0], file.vertex_count(header[1])?, header[2]);
    if flags >= 2 * NARROW_EDGE_WEIGHTS || entries > file.len {
        return Err(file.fault("does not start with the header of ParHIP's format"));
    }
    let width = |narrow: u64| if flags & narrow == 0 { 8 } else { 4 };
    let width_unless = |absent: u64, narrow: u64| if flags & absent == 0 { width(narrow) } else { 0 };
    let first = HEADER_BYTES + width(NARROW_OFFSETS) * (u64::from(vertices) + 1);
    let vertex_weights = width_unless(NO_VERTEX_WEIGHTS, NARROW_VERTEX_WEIGHTS) * u64::from(vertices);
    let first_weight = first + width(NARROW_NEIGHBOURS) * entries + vertex_weights;
    let weight_width = width_unless(NO_EDGE_WEIGHTS, NARROW_EDGE_WEIGHTS);
    file.require_len((first_weight + weight_width * entries).into())?;
    Ok(StoredRows {
        vertices,
        entries,
        offsets: file.clone().array(HEADER_BYTES, width(NARROW_OFFSETS)),
        offset_scale: [first, width(NARROW_NEIGHBOURS)],
        weights: (weight_width > 0).then(|| file.clone().array(first_weight, weight_width)),
        neighbours: file.array(first, width(NARROW_NEIGHBOURS)),
        listed: Listed::BothEnds,
        incoming: None,
    })
}
