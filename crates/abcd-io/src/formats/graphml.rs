//! GraphML, with one element a line. It is read back only as it is written here: this is no general XML parser.

use abcd_core::Observer;
use abcd_pieces::{EdgeTexts, LineTexts, Piece, PieceSource};
use abcd_read::error::{Error, Violation};

use super::codec::COMPRESSED_DIGIT;
use super::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, Shape, StoredEdges};
use crate::records::{Block, Halt, Syntax, Text, Visit, extend_list_hash, list, weight, whole};
use crate::vertex_lines::{community_lines, line_pieces, memberships_a_line};

const NODE: LineTexts = ["<node id=\"", "\"><data key=\"community\">", "</data></node>\n"];
const EDGE: LineTexts = ["<edge source=\"", "\" target=\"", "\"/>\n"];
const WEIGHTED_EDGE: EdgeTexts = [EDGE[0], EDGE[1], "\"><data key=\"weight\">", "</data></edge>\n"];
const WEIGHT_KEY: &str = "<key id=\"weight\" for=\"edge\" attr.name=\"weight\" attr.type=\"double\"/>\n";
const END: &str = "</graph></graphml>\n";
const START: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="community" for="node" attr.name="community" attr.type="long"/>
<graph id="abcd" edgedefault="undirected">
"#;

pub(super) struct Graphml;

impl Codec for Graphml {
    fn properties(&self) -> Properties {
        Properties { name: "graphml", can_have_parts: false, ..Properties::EDGE_LIST }
    }

    fn costs(&self, digits: MeanDigits, is_compressed: bool) -> EdgeCosts {
        let MeanDigits { vertex, community, weight, .. } = digits;
        if is_compressed {
            return EdgeCosts {
                edge: COMPRESSED_DIGIT * (vertex + weight.unwrap_or(0.0)) + 1.0,
                vertex: community + 1.0,
            };
        }
        let markup = |frame: &[&str]| frame.concat().len() as f64;
        let beside_ends = weight.map_or(markup(&EDGE), |weight| weight + markup(&WEIGHTED_EDGE));
        EdgeCosts { edge: 2.0 * vertex + beside_ends, vertex: vertex + community + markup(&NODE) }
    }

    fn source<'a>(&self, part: EdgePart<'a>, _: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let EdgePart { graph, shape, first_id, costs, .. } = part;
        let mut pieces = vec![Piece::fixed(header(shape))];
        pieces.extend(line_pieces(
            shape.vertices,
            memberships_a_line(graph) * costs.vertex,
            move |vertices, text, out| {
                community_lines(graph, vertices, first_id, NODE, text, out);
            },
        ));
        pieces.extend(part.edge_pieces(move |batch, workspace, out| {
            if shape.has_weights {
                workspace.text.edges(out, graph, batch, first_id, WEIGHTED_EDGE, false);
            } else {
                workspace.text.pairs(out, batch, first_id, EDGE, false);
            }
        }));
        pieces.push(Piece::fixed(END));
        Ok(Box::new(pieces))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        scan(file.text_after(&header(file.shape))?, file, visit)
    }
}

fn header(shape: Shape) -> String {
    let start = if shape.has_overlap { START.replace("\"long\"", "\"string\"") } else { START.to_owned() };
    let start = if shape.is_directed { start.replace("\"undirected\"", "\"directed\"") } else { start };
    if shape.has_weights { start.replace("<graph ", &format!("{WEIGHT_KEY}<graph ")) } else { start }
}

#[derive(Clone, Copy)]
enum Element {
    Node([u32; 2]),
    /// With its weight in parts, or 0 if it has none.
    Edge([u32; 2], u64),
    End,
}

impl Syntax for Element {
    type Record = Self;
    const EXPECTED: &str = "a node, an edge or the graph's end";

    fn parse(text: &[u8]) -> Option<(Self, &[u8])> {
        if let Some((ends, rest)) = framed(text, EDGE) {
            return Some((Self::Edge(ends, 0), rest));
        }
        if let Some((ends, rest)) = framed(text, [EDGE[0], EDGE[1], WEIGHTED_EDGE[2]]) {
            let (parts, rest) = weight(rest)?;
            return Some((Self::Edge(ends, parts), rest.strip_prefix(WEIGHTED_EDGE[3].as_bytes())?));
        }
        if let Some((node, rest)) = framed(text, NODE) {
            return Some((Self::Node(node), rest));
        }
        if let Some(rest) = text.strip_prefix(END.as_bytes()) {
            return Some((Self::End, rest));
        }
        listed_node(text)
    }
}

/// A node with a list of communities, which a hash stands for.
fn listed_node(text: &[u8]) -> Option<(Element, &[u8])> {
    let [before, between, after] = NODE.map(str::as_bytes);
    let (id, text) = whole(text.strip_prefix(before)?, between[0])?;
    let mut hash = 0;
    let text = list(text.strip_prefix(&between[1..])?, |community| hash = extend_list_hash(hash, community))?;
    Some((Element::Node([id, hash]), text.strip_prefix(after)?))
}

#[inline]
fn framed(text: &[u8], frame: LineTexts) -> Option<([u32; 2], &[u8])> {
    let [before, between, after] = frame.map(str::as_bytes);
    let (left, text) = whole(text.strip_prefix(before)?, between[0])?;
    let (right, text) = whole(text.strip_prefix(&between[1..])?, after[0])?;
    Some(([left, right], text.strip_prefix(&after[1..])?))
}

/// Hands `visit` the edges, and holds the nodes against the run's communities.
fn scan(text: Text, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let StoredEdges { name, shape, first_id, communities_file, .. } = *file;
    let communities = (file.read_community_keys)()?;
    let mut nodes = communities.into_iter().zip(0u32..).map(|(of, at)| [at + first_id, of]);
    let mut ended = false;
    text.scan::<Element>(&mut |blocks| {
        let mut batch = Vec::new();
        for block in blocks {
            let mut edges = Block::new(block.first_line, Vec::new());
            for (line, element) in block.numbered() {
                let damaged = |cause: String| Err(Violation::new(name, Some(line), cause).into());
                match (element, nodes.next()) {
                    _ if ended => return damaged("stands after the graph's end".to_owned()),
                    (Element::Edge(_, 1..), None) if !shape.has_weights => {
                        return damaged("has a weight, and the run has none".to_owned());
                    }
                    (Element::Edge(edge, parts), None) => {
                        edges.records.push(edge);
                        edges.weights.extend(shape.has_weights.then_some(parts));
                    }
                    (Element::End, None) => ended = true,
                    (Element::Node(node), Some(due)) if node == due => edges.first_line = line + 1,
                    (Element::Node([id, _]), None) => {
                        return damaged(format!("node {id} is not in {communities_file}"));
                    }
                    (_, Some([id, _])) => {
                        return damaged(format!("is not node {id} with its community, as in {communities_file}"));
                    }
                }
            }
            if !edges.records.is_empty() {
                batch.push(edges);
            }
        }
        visit(&batch)
    })?;
    if ended { Ok(()) } else { Err(Violation::new(name, None, "is cut short: the graph has no end").into()) }
}
