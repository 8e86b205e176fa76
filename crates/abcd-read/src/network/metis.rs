//! METIS: the numbers of vertices and edges, and then a line of neighbours for each vertex.

use std::cmp::Ordering;
use std::path::Path;

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::{Observer, edge_hash};

use super::ends::{self, Known};
use super::text::{claimed, first_numbers};
use super::{Arcs, list};
use crate::clustering::Listing;
use crate::direction::Declared;
use crate::error::{Error, Result};
use crate::spelling::{is_number, is_whole};
use crate::table::{Dialect, Head, Selection, Separator, Source, Table};

fn is_named_so(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    [".graph", ".metis"].iter().any(|ending| name.trim_end_matches(".gz").trim_end_matches(".zst").ends_with(ending))
}

/// Whether the text starts with a header, and its next rows are not those of a plain edge list.
pub(super) fn may_open(path: &Path, head: &Head) -> bool {
    let Some(header) = first_numbers(head).filter(|numbers| (2..=4).contains(&numbers.len()) && numbers[0] > 0) else {
        return false;
    };
    let rows = head.texts();
    let has_weights = header.get(2).is_some_and(|format| [1, 10, 11, 100, 101, 110, 111].contains(format));
    let is_cell = if has_weights { is_number } else { is_whole };
    let is_numbers = rows.iter().all(|row| row.split_whitespace().all(is_cell));
    let width = |row: &str| row.split_whitespace().count();
    let is_ragged = rows.iter().any(|row| width(row) != header.len());
    is_numbers && (is_ragged || head.has_gaps || is_named_so(path))
}

/// Reads it as METIS if the counts bear that out, and else as an edge list if it can be one.
pub(super) fn read(source: Source, head: &Head, listing: &Listing, observer: &dyn Observer) -> Result<Arcs> {
    let path = source.path;
    let header = first_numbers(head).unwrap_or_default();
    let selection = Selection { keeps_blank_rows: true, ..Selection::all(Dialect::new(Separator::Spaces)) };
    let mut table = Table::read(source, head.rows[0].number - 1, &selection, observer)?;
    // The format's three digits tell whether there are sizes of vertices, their weights, and weights of edges.
    let format = header.get(2).copied().unwrap_or(0);
    let leading = (format / 100 % 10)
        .saturating_add(header.get(3).copied().unwrap_or(1).max(1).saturating_mul(format / 10 % 10))
        as usize;
    let lists = || {
        table.each_row().skip(1).map(|row| row.iter().copied().skip(leading).step_by(1 + usize::from(format % 10 > 0)))
    };
    let listed: u64 = lists().map(|list| list.len() as u64).sum();
    let last = table.each_row().zip(0..).filter(|(row, _)| !row.is_empty()).last().map_or(0, |(_, vertex)| vertex);
    let loops =
        || lists().zip(1..).map(|(list, vertex)| list.filter(|&other| other == vertex).count() as u64).sum::<u64>();
    let is_counted = |edges: u64| [listed, listed + loops()].contains(&edges.saturating_mul(2));

    // Editors drop the blank lines of the last vertices, and add others.
    if last <= header[0] && is_counted(header[1]) {
        let vertices = claimed(path, head, header[0], header[1])?;
        let mut ends = Vec::with_capacity(listed as usize);
        // An edge is added in its smaller end's list, and taken away in its larger end's.
        let mut unmatched = 0u64;
        for (list, vertex) in lists().zip(1..) {
            for other in list {
                if !(1..=vertices).contains(&other) {
                    let cause = format!("{} is not one of the vertices, from 1 to {vertices}", table.words.show(other));
                    return Err(table.origin.refusal(Some(vertex.into()), cause));
                }
                match vertex.cmp(&other) {
                    Ordering::Less => unmatched = unmatched.wrapping_add(edge_hash(vertex, other)),
                    Ordering::Greater => unmatched = unmatched.wrapping_sub(edge_hash(other, vertex)),
                    Ordering::Equal => {}
                }
                if vertex <= other {
                    ends.extend([vertex, other]);
                }
            }
        }
        if unmatched != 0 || ends.len() as u64 / 2 != header[1] {
            return Err(Error::refused(path, None, "is METIS, but its lists are not symmetric; give one edge a line"));
        }
        table.ids = ends;
        return Ok(Arcs::of_table(table, vertices).without_weights(format % 10 > 0).declaring(Declared::Undirected));
    }
    if table.each_row().any(|row| row.len() == 1 || row.len() > 4) {
        let cause = format!(
            "as METIS it promises {} vertices and {} edges, but it lists {last} and {}; it is cut short, or is hyperedges, an adjacency list or a matrix",
            header[0],
            header[1],
            listed / 2
        );
        return Err(Error::advised(path, head.first_line(), Message::guess(cause).remedy(Remedy::Give("ends"))));
    }
    let is_ragged = table.each_row().any(|row| !row.is_empty() && row.len() != header.len());
    if is_ragged && Known::of(listing).are_hyperedges(table.each_row(), &table.words) {
        return Err(table.origin.refusal(None, ends::hyperedges()));
    }
    table.ids = table.each_row().flat_map(|row| row.iter().take(2)).copied().collect();
    table.rows = table.ids.len() as u64 / 2;
    let doubt = Message::guess("it was read as an edge list, by the first two numbers of each row");
    table.note(doubt.remedy(Remedy::Give("ends")));
    list::of_rows(table)
}
