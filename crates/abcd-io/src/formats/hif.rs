//! The Hypergraph Interchange Format: one JSON object, here with a line for each vertex and then one for each edge.
//!
//! A comma starts each line of a list but its first, so that no piece needs to know whether it is the last.

use std::io::Write;

use abcd_core::edge_hash;
use abcd_core::internal::MAX_EDGE_SIZE;
use abcd_pieces::{Buffer, Piece};
use abcd_read::error::Violation;

use super::{EdgeCosts, HyperCodec, HyperedgePart, MeanDigits, Properties, StoredHyperedges};
use crate::records::{Block, Halt, Stretch, Syntax, Visit, whole};
use crate::vertex_lines::line_pieces;

pub(super) const PROPERTIES: Properties = Properties {
    name: "hif",
    can_hold_multigraph: false,
    can_have_parts: false,
    manifest_version: 2,
    ..Properties::EDGE_LIST
};

const HEADER: &str = "{\"network-type\":\"undirected\",\"nodes\":[\n";
const DIVIDER: &str = "],\"incidences\":[\n";
const FOOTER: &str = "]}\n";
/// The texts before, between and after a vertex and its community.
const NODE: [&str; 3] = ["{\"node\":", ",\"attrs\":{\"community\":", "}}\n"];
/// The texts before an edge's number, and between that and a member.
const INCIDENCE: [&str; 2] = ["{\"edge\":", ",\"node\":"];

pub(super) struct Hif;

impl HyperCodec for Hif {
    fn costs(&self, digits: MeanDigits, mean_size: f64) -> EdgeCosts {
        let incidence = (INCIDENCE.concat().len() + 2) as f64 + 2.0 * digits.vertex;
        let vertex = (NODE.concat().len() + 1) as f64 + digits.vertex + digits.community;
        EdgeCosts { edge: mean_size * incidence + 1.0, vertex }
    }

    fn pieces<'a>(&self, part: HyperedgePart<'a>) -> Vec<Piece<'a>> {
        let HyperedgePart { hypergraph, first_id, member_bytes, .. } = part;
        let mut pieces = vec![Piece::fixed(HEADER)];
        pieces.extend(line_pieces(
            hypergraph.vertex_count(),
            member_bytes + NODE[1].len() as f64,
            move |ids, _, out| {
                for (vertex, community) in ids.clone().zip(hypergraph.communities(ids)) {
                    let comma = if vertex > 0 { "," } else { "" };
                    let [before, between, after] = NODE;
                    put(
                        out,
                        format_args!("{comma}{before}{}{between}{}{after}", vertex + first_id, community + first_id),
                    );
                }
            },
        ));
        pieces.push(Piece::fixed(DIVIDER));
        pieces.extend(part.edge_pieces(move |batch, members, _, out| {
            for (number, edge) in batch.edges.clone().zip(members.chunks_exact(batch.size)) {
                let start = format!(",{}{number}{}", INCIDENCE[0], INCIDENCE[1]);
                for (place, vertex) in edge.iter().enumerate() {
                    let start = if number == 0 && place == 0 { &start[1..] } else { &start };
                    put(out, format_args!("{start}{}}}", vertex + first_id));
                }
                out.extend(b"\n");
            }
        }));
        pieces.push(Piece::fixed(FOOTER));
        pieces
    }

    fn read(&self, file: StoredHyperedges, visit: Visit<'_, Stretch>) -> Result<(), Halt> {
        let StoredHyperedges { text, vertices, edges, first_id, verify_memberships } = file;
        let name = text.name;
        // The lines after the header, counted from 0.
        let divider = u64::from(vertices);
        let footer = edges.saturating_add(divider + 1);
        let mut index = 0;
        let mut checksum = 0u64;
        text.after(HEADER.as_bytes())?.scan::<Line>(&mut |blocks| {
            let mut converted = Vec::new();
            for block in blocks {
                let mut own = Block::new(block.first_line.max(divider + 3), Vec::new());
                for (line, record) in (block.first_line..).zip(&block.records) {
                    match *record {
                        Line::Node { has_comma, vertex, community }
                            if index < divider
                                && has_comma == (index > 0)
                                && u64::from(vertex) == index + u64::from(first_id) =>
                        {
                            checksum = checksum.wrapping_add(edge_hash(index as u32, community.wrapping_sub(first_id)));
                        }
                        Line::Divider if index == divider => {}
                        Line::Edge { has_comma, number, ref members }
                            if index.checked_sub(divider + 1) == Some(number)
                                && index < footer
                                && has_comma == (number > 0) =>
                        {
                            Stretch::push(&mut own.records, members);
                        }
                        Line::Footer if index == footer => {}
                        _ => {
                            return Err(
                                Violation::new(name, Some(line), "is out of place, by the manifest's counts").into()
                            );
                        }
                    }
                    index += 1;
                }
                converted.push(own);
            }
            converted.retain(|block| !block.records.is_empty());
            visit(&converted)
        })?;
        if index <= footer {
            return Err(Violation::new(name, None, "is cut short").into());
        }
        Ok(verify_memberships(checksum)?)
    }
}

fn put(out: &mut Buffer, text: std::fmt::Arguments) {
    out.write_fmt(text).expect("a buffer takes any bytes");
}

enum Line {
    Node { has_comma: bool, vertex: u32, community: u32 },
    Divider,
    Edge { has_comma: bool, number: u64, members: Vec<u32> },
    Footer,
}

impl Syntax for Line {
    type Record = Self;
    const EXPECTED: &str = "a vertex or an edge, as abcd writes them";

    fn parse(text: &[u8]) -> Option<(Self, &[u8])> {
        for (fixed, line) in [(DIVIDER, Self::Divider), (FOOTER, Self::Footer)] {
            if let Some(rest) = text.strip_prefix(fixed.as_bytes()) {
                return Some((line, rest));
            }
        }
        let has_comma = text.starts_with(b",");
        let mut text = &text[usize::from(has_comma)..];
        if let Some(text) = text.strip_prefix(NODE[0].as_bytes()) {
            let (vertex, text) = whole(text, b',')?;
            let (community, text) = whole(text.strip_prefix(&NODE[1].as_bytes()[1..])?, b'}')?;
            return Some((Self::Node { has_comma, vertex, community }, text.strip_prefix(&NODE[2].as_bytes()[1..])?));
        }
        let after_key = text.strip_prefix(INCIDENCE[0].as_bytes())?;
        let digits = &after_key[..after_key.iter().position(|byte| !byte.is_ascii_digit())?];
        let number = str::from_utf8(digits).ok()?.parse().ok()?;
        let start = [INCIDENCE[0].as_bytes(), digits, INCIDENCE[1].as_bytes()].concat();
        let mut members = Vec::new();
        while members.len() < MAX_EDGE_SIZE {
            let (vertex, rest) = whole(text.strip_prefix(&start[..])?, b'}')?;
            members.push(vertex);
            if let Some(rest) = rest.strip_prefix(b"\n") {
                return Some((Self::Edge { has_comma, number, members }, rest));
            }
            text = rest.strip_prefix(b",")?;
        }
        None
    }
}
