//! Rows that each hold a vertex and its labels.

use abcd_base::message::{Compose as _, Message};

use super::Form;
use super::outline::First;
use super::text::{Entries, Parsed, form_remedy, under_several_names};
use crate::error::Result;
use crate::ids::{Id, IdSet, NONE, Words};
use crate::spelling::is_word;
use crate::table::Table;

/// Enough rows to see whether a column repeats.
const EARLY_ROWS: usize = 1 << 16;

/// Reads rows that have no header.
pub(super) fn read(parsed: &mut Parsed, first: First) -> Result<Entries> {
    let width = parsed.table.width();
    if width == Some(2) {
        let mut entries = with_all_labels(&mut parsed.table);
        if !parsed.is_asked {
            refuse_levels(parsed, &entries)?;
            turn_if_reversed(parsed, &mut entries);
        }
        return Ok(entries);
    }
    if first != First::NotApart {
        return Ok(with_all_labels(&mut parsed.table));
    }
    if let Some(row) = parsed.table.each_row().position(|row| row.len() == 1) {
        let cause = Message::new("has a vertex and no label").remedy("for none, write -1");
        return Err(parsed.table.origin.refusal(Some(row as u64), cause));
    }
    if width.is_none() {
        parsed.doubt("a vertex and all its labels", form_remedy(Form::Sets));
        return Ok(with_all_labels(&mut parsed.table));
    }
    let column = label_column(parsed).unwrap_or(1);
    if width == Some(3) && column == 2 && parsed.count(parsed.column(1)) == parsed.table.rows {
        parsed.doubt_columns("two names of a vertex, and its label in column 3", Form::Sets);
        return Ok(under_several_names(&parsed.table, &["column 1".to_owned(), "column 2".to_owned()], 0));
    }
    let taken_as = format!("a vertex, its label in column {}, and further columns that are ignored", column + 1);
    parsed.doubt_columns(&taken_as, Form::Sets);
    let vertices = Some(parsed.column(0).collect());
    Ok(Entries { vertices, labels: parsed.column(column).collect(), ..Entries::default() })
}

/// In rows of one width, the column that repeats as labels do. Beside words it need not be the second.
pub(super) fn label_column(parsed: &Parsed) -> Option<usize> {
    let width = parsed.table.width()? as usize;
    let has_words = parsed.opening.column(1).all(is_word) != parsed.opening.column(width - 1).all(is_word);
    let end = if has_words { width.min(8) } else { 2 };
    (1..end).find(|&column| parsed.repeats(column))
}

/// Every id after a row's first is a label.
pub(super) fn with_all_labels(table: &mut Table) -> Entries {
    let mut entries = Entries::default();
    if table.width() == Some(2) {
        let mut vertices = std::mem::take(&mut table.ids);
        entries.labels = abcd_system::memory::with_capacity(vertices.len() / 2);
        entries.labels.extend(vertices.iter().skip(1).step_by(2));
        for row in 0..entries.labels.len() {
            vertices[row] = vertices[2 * row];
        }
        vertices.truncate(entries.labels.len());
        vertices.shrink_to_fit();
        entries.vertices = Some(vertices);
        return entries;
    }
    for (row, index) in table.each_row().zip(0..) {
        if let [vertex, labels @ ..] = row {
            push_labels(&mut entries, *vertex, labels, index);
        }
    }
    entries
}

pub(super) fn push_labels(entries: &mut Entries, vertex: Id, labels: &[Id], row: u32) {
    if labels.is_empty() {
        entries.push(vertex, NONE, row);
    }
    for &label in labels {
        entries.push(vertex, label, row);
    }
}

fn count(ids: &[Id], words: &Words) -> usize {
    IdSet::of(ids, words).count() as usize
}

/// Swaps the columns if the first repeats, and the second never does or has far more ids, as a cover's vertices have.
fn turn_if_reversed(parsed: &mut Parsed, entries: &mut Entries) {
    let Some(vertices) = &mut entries.vertices else { return };
    let words = &parsed.table.words;
    let early = &vertices[..vertices.len().min(EARLY_ROWS)];
    if 2 * count(early, words) > early.len() {
        return;
    }
    let in_second = count(&entries.labels, words);
    if in_second == vertices.len() || in_second > 2 * count(vertices, words) {
        std::mem::swap(vertices, &mut entries.labels);
        parsed.doubt_columns("a label and then a vertex", Form::Pairs);
    }
}

/// Louvain's program writes one level below another, and the vertices of each are the clusters of the last.
fn refuse_levels(parsed: &mut Parsed, entries: &Entries) -> Result<()> {
    let vertices = entries.vertices.as_deref().unwrap_or_default();
    let counted = |ids: &[Id]| ids.iter().zip(vertices[0]..).take_while(|&(&id, due)| id == due).count();
    if vertices[0] > 1 {
        return Ok(());
    }
    let first = counted(vertices);
    let second = counted(&vertices[first..]);
    if first < 3 || second < 2 {
        return Ok(());
    }
    if second == first {
        let fact = format!("its vertices start again after row {first}, and both of their labels count");
        parsed.table.note(Message::guess(fact).remedy("keep the rows of one level"));
    } else if second == count(&entries.labels[..first], &parsed.table.words) {
        let cause = Message::new("starts a second level of a hierarchy, as Louvain's program stacks them");
        return Err(parsed.table.origin.refusal(Some(first as u64), cause.remedy("write one level for all vertices")));
    }
    Ok(())
}
