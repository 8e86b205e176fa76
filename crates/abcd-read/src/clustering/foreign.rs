//! The layouts that are not read as a clustering. Each would give a plausible but wrong one, so each is named.

use crate::spelling::{is_fraction, is_number};
use crate::table::{Head, Opening};

pub(super) const FORMS: &str = "write one label a line, a vertex and its label, or one cluster a line";

/// What the text is, by its first lines alone.
pub(super) fn by_head(head: &Head) -> Option<&'static str> {
    let first = head.first_row();
    let texts = head.texts();
    let count = |marks: [char; 3]| first.matches(marks).count();
    let is_unclosed = first.starts_with(['[', '{', '(']) && count(['[', '{', '(']) > count([']', '}', ')']);
    let is_json =
        ["[[", "[{", "[(", "{\"", "{'"].iter().any(|start| first.starts_with(start)) && !is_set_of_words(first);
    let is_indexed = |row: &str| {
        let index = row.trim_start().strip_prefix('[').and_then(|rest| rest.split_once("] "));
        index.is_some_and(|(index, _)| is_number(index.trim()))
    };
    if first.starts_with("((") && first.contains(':') {
        Some("a tree in Newick's format")
    } else if is_json || ["[", "{"].contains(&first) || first.starts_with('{') && first.contains(':') {
        Some("JSON or a printed object")
    } else if first.starts_with('<') && !first.starts_with("<NA>") {
        Some("XML or a printed object")
    } else if ["Clustering with ", "Cover with ", "IGRAPH "].iter().any(|start| first.starts_with(start)) {
        Some("a clustering as igraph prints it")
    } else if texts.iter().take(2).any(|row| is_indexed(row)) {
        Some("a list as R or igraph prints it")
    } else if (is_unclosed || first.starts_with("array(")) && texts.len() > 1 {
        Some("a printed list, wrapped over several lines")
    } else if texts.iter().any(|row| row.contains("dtype: ") || row.trim() == "..." || row.contains(" ... ")) {
        Some("an array or a table as Python prints it")
    } else if head.has_comment("matrixmarket") {
        Some("a matrix in Matrix Market's format")
    } else if head.has_comment("*modules") {
        Some("Infomap's map, which lists modules before nodes")
    } else {
        None
    }
}

fn is_set_of_words(row: &str) -> bool {
    row.starts_with('{') && !row.contains(':')
}

/// Whether rows without a header hold a number for each vertex and cluster.
pub(super) fn is_matrix_of_shares(opening: &Opening) -> bool {
    let is_numbers = opening.rows.iter().flatten().all(|cell| is_number(cell));
    let width = opening.width().unwrap_or(0);
    let has_fractions = |column: usize| opening.column(column).any(is_fraction);
    is_numbers
        && width > 1
        && opening.rows.len() > 1
        && (has_fractions(0) || width > 2 && (1..width).all(has_fractions))
}
