//! The column that the user chose, and what the other columns are then.

use std::collections::HashSet;

use super::Form;
use super::outline::{MOST_NAMINGS, Outline, Rows, has_lists};
use crate::table::{Listed, Opening, Selection, Separator};

/// The place of the column, if the file has it.
///
/// One choice is offered to the truth and to the clustering alike. So unless the user gives the form too, a number
/// passes over a file that is no table, and over a first column that holds the vertices.
pub(super) fn find(opening: &Opening, asked: Option<Form>, column: &str) -> Option<usize> {
    if let Some(named) = opening.named_column(column) {
        return Some(named);
    }
    let place = opening.numbered_column(column)?;
    if asked.is_some() || opening.column_count() == 1 {
        return Some(place);
    }
    let cells = || opening.rows.iter().flatten().map(|cell| &**cell);
    let are_sets = opening.width().is_none() || cells().collect::<HashSet<_>>().len() == cells().count();
    let is_table = opening.header.is_some() || !are_sets;
    let holds_vertices = place == 0 && opening.is_distinct(0);
    (is_table && !holds_vertices).then_some(place)
}

/// The reading of rows that have no header, by the chosen column.
pub(super) fn unheaded(opening: &Opening, asked: Option<Form>, column: usize) -> Outline {
    let outline = |single, listed, rows| {
        Outline::new(Selection { is_headed: true, ..Selection::new(opening.dialect, single, listed) }, rows)
    };
    if asked == Some(Form::Sets) {
        let is_one_cell = opening.dialect.separator != Separator::Spaces && has_lists(opening, column);
        let listed = if is_one_cell { Listed::Members(column) } else { Listed::From(column) };
        return outline(Vec::new(), listed, Rows::Members);
    }
    let vertices = vertex_columns(opening, column);
    if asked == Some(Form::Labels) || vertices.is_empty() {
        return outline(vec![column], Listed::Nothing, Rows::Labels);
    }
    let titles = vertices.iter().map(|column| format!("column {}", column + 1)).collect();
    outline(vertices, Listed::Labels(column), Rows::Vertex { titles, main: 0 })
}

/// The columns that may name the vertices. If there are several, the other side tells which does.
fn vertex_columns(opening: &Opening, label: usize) -> Vec<usize> {
    let filled = opening.rows.iter().map(Vec::len).min().unwrap_or(0);
    let others: Vec<usize> = (0..filled).filter(|&column| column != label && !opening.has_fractions(column)).collect();
    let seldom_repeats = |column: usize| 2 * opening.column(column).collect::<HashSet<_>>().len() > opening.rows.len();
    let Some(first) = others.iter().copied().find(|&column| seldom_repeats(column)) else {
        return others.into_iter().take(1).collect();
    };
    let later = others.into_iter().filter(|&column| column > first && opening.is_distinct(column));
    [first].into_iter().chain(later).take(MOST_NAMINGS).collect()
}
