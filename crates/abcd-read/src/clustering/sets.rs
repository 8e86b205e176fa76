//! Rows that each hold a cluster, perhaps led by its name, its number or its size.

use std::collections::HashSet;

use abcd_base::message::Remedy;

use super::outline::First;
use super::text::{Entries, Parsed, form_remedy};
use super::{Form, paragraphs};
use crate::error::Result;
use crate::ids::{Id, WORD};
use crate::spelling::{is_whole, is_word};
use crate::table::{Separator, Table};

/// Rows of one width look like a table once they outnumber their cells by this factor.
const MOST_ROWS_PER_MEMBER: u64 = 4;
/// A column of labels is sought among this many.
const COLUMNS_SEARCHED: usize = 8;

/// Rows that start with their label.
pub(super) fn labelled(table: &Table) -> Entries {
    let mut entries = Entries::default();
    for (row, index) in table.each_row().zip(0..) {
        let [label, members @ ..] = row else { continue };
        for &vertex in members.iter().filter(|&&id| !is_empty(table, id)) {
            entries.push(vertex, *label, index);
        }
    }
    entries
}

/// Rows that are each a cluster. Its vertices follow the first `lead` ids.
pub(super) fn by_row(table: &Table, lead: usize) -> Entries {
    let mut entries = Entries::default();
    for (row, index) in table.each_row().zip(0..) {
        for &vertex in row.iter().skip(lead).filter(|&&id| !is_empty(table, id)) {
            entries.push(vertex, index, index);
        }
    }
    entries
}

fn is_empty(table: &Table, id: Id) -> bool {
    table.words.get(id) == Some("")
}

/// Reads rows that have no header.
pub(super) fn read(parsed: &mut Parsed, first: First) -> Result<Entries> {
    let lead = lead(parsed, first);
    refuse_other_layouts(parsed, lead)?;
    paragraphs::check(parsed, lead)?;
    let entries = by_row(&parsed.table, lead);
    let vertices = entries.vertices.as_deref().unwrap_or_default();
    let is_guess = !parsed.is_asked && first == First::NotApart;
    if is_guess && may_be_columns(parsed) && parsed.count(vertices.iter().copied()) < vertices.len() as u64 {
        parsed.doubt_columns("one cluster", Form::Pairs);
    }
    Ok(entries)
}

/// Whether rows of one width are too many, or too regular, to be clusters of one size beyond doubt.
fn may_be_columns(parsed: &Parsed) -> bool {
    let table = &parsed.table;
    let Some(width) = table.width().filter(|_| table.rows > 2) else { return false };
    let has_twice = |row: &[Id]| row.iter().collect::<HashSet<_>>().len() < row.len();
    table.rows > MOST_ROWS_PER_MEMBER * u64::from(width)
        || parsed.counts_rows(0)
        || (0..COLUMNS_SEARCHED.min(width as usize)).any(|column| parsed.repeats(column))
        || table.each_row().take(parsed.opening.rows.len()).any(has_twice)
}

/// How many ids stand before a row's members.
fn lead(parsed: &mut Parsed, first: First) -> usize {
    let table = &parsed.table;
    let rows = table.rows;
    if first != First::NotApart {
        return 1;
    }
    let is_name = |id: Id| table.words.get(id).is_some_and(|word| !is_whole(word));
    if parsed.column(0).all(is_name) && parsed.column(1).any(|id| id < WORD) {
        // As in `Community 1 4 5 6`.
        let is_numbered = parsed.count(parsed.column(0)) == 1 && parsed.counts_rows(1);
        return if is_numbered { 2 } else { 1 };
    }
    if rows < 2 {
        return 0;
    }
    let (lead, taken_as) = if has_serial_names(parsed) {
        (1, "a cluster's name and then its vertices")
    } else if starts_with_size(parsed) {
        (1, "a cluster's size and then its vertices")
    } else if table.ids.len() as u64 > rows && parsed.column(0).all(|id| id < WORD) && parsed.later_ids().all(is_name) {
        (1, "a cluster's number and then its vertices")
    } else if !parsed.counts_rows(0) {
        return 0;
    } else {
        let all = parsed.count(table.ids.iter().copied());
        let later = parsed.count(parsed.later_ids());
        // Numbers that count the rows lead them, unless they are needed as vertices.
        let are_spare = 2 * (all - later) < rows;
        let is_out_of_order = |row: &[Id]| row.len() > 1 && row[0] >= row[1] && row[1..].is_sorted();
        if all == table.ids.len() as u64 {
            return 0;
        } else if are_spare && (later == parsed.later_ids().count() as u64 || table.each_row().any(is_out_of_order)) {
            (1, "its cluster's name and then its vertices")
        } else if rows > 2 {
            (0, "vertices only, though the first numbers count the rows")
        } else {
            return 0;
        }
    };
    parsed.doubt(taken_as, Remedy::Both(Box::new([form_remedy(Form::Sets), Remedy::Give("column")])));
    lead
}

/// Whether the rows start with names such as `c1` and `c2`, and no member is named so.
fn has_serial_names(parsed: &Parsed) -> bool {
    let stem = |id: Id| {
        let word = parsed.table.words.get(id)?;
        Some(word.trim_end_matches(|last: char| last.is_ascii_digit())).filter(|stem| stem.len() < word.len())
    };
    let Some(first) = parsed.column(0).next().and_then(stem) else { return false };
    let has_members = parsed.table.each_row().all(|row| row.len() > 1);
    has_members
        && parsed.column(0).all(|id| stem(id) == Some(first))
        && parsed.later_ids().all(|id| stem(id) != Some(first))
}

fn starts_with_size(parsed: &Parsed) -> bool {
    let table = &parsed.table;
    let is_size = |row: &[Id]| row.first().is_some_and(|&size| size as usize + 1 == row.len());
    table.each_row().all(is_size) && parsed.count(table.ids.iter().copied()) < table.ids.len() as u64
}

fn refuse_other_layouts(parsed: &mut Parsed, lead: usize) -> Result<()> {
    let opening = parsed.opening;
    let texts = &parsed.head.texts()[opening.start..];
    let goes_on = |row: &&str| row.trim_end().ends_with(',') && !row.trim_end().ends_with(",,");
    let width = |row: &str| Separator::Mark(',').cells(row).count();
    let first_width = width(texts[0]);
    let is_padded = texts.iter().all(|row| width(row) == first_width);
    if let Some(row) = texts.iter().position(goes_on).filter(|_| !is_padded && !texts.iter().all(goes_on)) {
        return Err(
            parsed.refusal(Some(row as u64), "ends in a comma, as a cluster does that is wrapped over several lines")
        );
    }
    if let Some(row) = texts.iter().position(|row| row.contains(": ")).filter(|_| !opening.dialect.is_led)
        && texts.iter().any(|row| !row.contains(':'))
        && opening.rows[row].last().is_some_and(|cell| is_whole(cell))
    {
        return Err(
            parsed.refusal(Some(row as u64), "starts a cluster with a title, and others are wrapped or have none")
        );
    }

    let early = || parsed.table.each_row().take(texts.len()).map(|row| &row[lead.min(row.len())..]);
    let members = |row: &[Id]| row.iter().copied().filter(|&id| !is_empty(&parsed.table, id)).collect::<Vec<_>>();
    let repeats: usize = early().map(members).map(|row| row.len() - row.iter().collect::<HashSet<_>>().len()).sum();
    if !parsed.is_asked && 4 * repeats > early().map(<[Id]>::len).sum() {
        return Err(parsed.refusal(None, "repeats ids within its rows, as a matrix or a wrapped list of labels does"));
    }
    let has_word = |row: &[Id]| row.iter().any(|&id| parsed.table.words.get(id).is_some_and(is_word));
    let is_numbers = |row: &[Id]| row.len() > 1 && row.iter().all(|&id| id < WORD);
    let rows: Vec<&[Id]> = early().collect();
    let is_title = |row: &usize| has_word(rows[*row]) && rows[*row].len() <= 6 && is_numbers(rows[row + 1]);
    let titles: Vec<usize> = (0..rows.len() - 1).filter(is_title).collect();
    let are_alike = matches!(titles[..], [first, second, ..] if rows[first][0] == rows[second][0]);
    if let Some(&row) = titles.first().filter(|_| are_alike || opening.start > 0) {
        return Err(parsed.refusal(Some(row as u64), "is a title between the lines of members"));
    }

    let is_indented =
        |row: &&str| row.starts_with("  ") || row.starts_with('\t') && opening.dialect.separator == Separator::Spaces;
    if !is_indented(&texts[0]) && texts.iter().any(is_indented) {
        parsed.doubt("one cluster, and so was each indented line", "put each cluster on one line, unwrapped".into());
    }
    Ok(())
}
