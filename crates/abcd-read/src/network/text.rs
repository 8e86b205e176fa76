//! Telling a network's format from the start of its text.

use std::path::Path;

use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;

use super::{Arcs, Declared, Ends, list, market, metis, refuse_ends};
use crate::attributed;
use crate::clustering::Listing;
use crate::error::{Error, Result};
use crate::ids::WORD;
use crate::table::{Head, Source, Subject};

/// A header may claim this many vertices, or this many for each edge.
const ALWAYS_BELIEVED: u64 = 1 << 20;
const MOST_VERTICES_PER_EDGE: u64 = 100;

pub(super) const BIPARTITE_REMEDY: &str = "give each side ids of its own";

pub(super) fn read(mut source: Source, ends: Option<Ends>, listing: &Listing, observer: &dyn Observer) -> Result<Arcs> {
    let path = source.path;
    let head = source.head(Subject::Ids)?;
    if head.rows.is_empty() {
        return Err(Error::refused(path, None, "holds no edges"));
    }
    let pajek = head.has_comment("*vertices").then_some(attributed::Format::Pajek);
    if let Some(format) = attributed::Format::of(&head).or(pajek) {
        refuse_ends(path, ends, "GML, GraphML or Pajek")?;
        return Ok(Arcs::of_attributed(format.read(source, None)?));
    }
    if let Some(name) = foreign_format(&head) {
        let remedy = "give an edge list, METIS, Matrix Market, GML, GraphML or Pajek";
        return Err(Error::advised(path, None, Message::new(format!("is {name}")).remedy(remedy)));
    }
    // This is how KONECT starts its files.
    if head.has_comment("bip ") {
        let cause = Message::new("is bipartite, and numbers each side from 1").remedy(BIPARTITE_REMEDY);
        return Err(Error::advised(path, Some(head.comments[0].number), cause));
    }
    if head.has_comment("matrixmarket") {
        refuse_ends(path, ends, "Matrix Market")?;
        market::read(source, &head, observer)
    } else if ends.is_none() && metis::may_open(path, &head) {
        metis::read(source, &head, listing, observer)
    } else {
        Ok(list::read(source, &head, ends, listing, observer)?.declaring(declared_in_comments(&head)))
    }
}

/// What the comments above an edge list say, as SNAP and KONECT word them.
fn declared_in_comments(head: &Head) -> Declared {
    if head.has_comment("directed graph") || head.has_comment("asym ") {
        Declared::Directed
    } else if head.has_comment("undirected graph") || head.has_comment("sym ") {
        Declared::Undirected
    } else {
        Declared::Nothing
    }
}

fn foreign_format(head: &Head) -> Option<&'static str> {
    let first = head.first_row();
    let kinds: Vec<&str> = head.texts().iter().map(|row| row.split(' ').next().unwrap_or_default()).collect();
    let words: Vec<String> = first.split_whitespace().map(str::to_lowercase).collect();
    let is_dot = words.iter().take(2).any(|word| word == "graph" || word == "digraph") && first.ends_with('{');
    if first.starts_with("<?") || first.starts_with("<g") {
        Some("XML, but not GraphML")
    } else if first.starts_with('{')
        && head.texts().iter().any(|row| row.contains("\"incidences\"") || row.contains("\"network-type\""))
    {
        Some("a hypergraph, in the JSON of HIF")
    } else if first.starts_with('{') || first.starts_with("[[") || first.starts_with("[{") || first == "[" {
        Some("JSON")
    } else if kinds.iter().all(|kind| ["c", "p", "e", "a"].contains(kind)) && kinds.contains(&"p") {
        Some("DIMACS")
    } else if is_dot {
        Some("Graphviz's DOT")
    } else if first.starts_with("nodedef>") {
        Some("GDF")
    } else if is_lgl(head) {
        Some("LGL, an adjacency list")
    } else {
        None
    }
}

/// It has a line `# vertex` above each vertex's neighbours, so comments keep coming between the rows.
fn is_lgl(head: &Head) -> bool {
    let [only] = &head.comments[..] else { return false };
    let is_vertex = only.number == 1 && only.text.strip_prefix("# ").is_some_and(|name| !name.trim().contains(' '));
    let comments_between = head.rows.windows(2).filter(|rows| rows[1].number > rows[0].number + 1).count();
    let is_narrow = head.rows.iter().all(|row| row.text.split_whitespace().count() <= 2);
    is_vertex && is_narrow && !head.has_gaps && comments_between >= 2
}

/// The number of vertices that a header claims, unless so many edges could touch only a sliver of them.
pub(super) fn claimed(path: &Path, head: &Head, vertices: u64, edges: u64) -> Result<u32> {
    let most = edges.saturating_mul(MOST_VERTICES_PER_EDGE).clamp(ALWAYS_BELIEVED, u64::from(WORD) - 1);
    if vertices > most {
        let cause = format!("claims {vertices} vertices, and with its {edges} edges the limit is {most}");
        return Err(Error::refused(path, head.first_line(), cause));
    }
    Ok(vertices as u32)
}

/// The numbers in the first row, if it holds nothing else.
pub(super) fn first_numbers(head: &Head) -> Option<Vec<u64>> {
    head.first_row().split_whitespace().map(|cell| cell.parse().ok()).collect()
}
