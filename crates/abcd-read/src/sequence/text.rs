//! A sequence as text. The first lines show the form, and then all are streamed through it.

use super::column::Column;
use super::doubts::Doubt;
use super::is_of_run;
use super::list::{self, List};
use super::summary::Rows;
use super::values::{Cause, Kind, Values};
use crate::error::{Error, Result, excerpt};
use crate::spelling::{is_missing, is_word};
use crate::table::{Expected, Head, Line, Opening, Role, Separator, Source, Subject, decode, is_padding};

/// Ends an endless stream of blank lines or comments.
const MAX_SKIPPED: u64 = 1_000_000;

enum Form {
    Column(Column),
    List(List),
    /// The only line of values.
    Row,
}

pub(super) fn read(mut source: Source, kind: Kind, warnings: &mut Vec<String>) -> Result<Vec<f64>> {
    let path = source.path;
    let refused = |(line, cause): (u64, Cause)| Error::refused(path, Some(line), cause);
    let head = source.head(Subject::Numbers)?;
    let mut values = Values::new(kind);
    let (mut form, first_line) = form(&head, &mut values).map_err(refused)?;
    let is_alone = matches!(&form, Form::Column(column) if column.is_alone());
    // Inside degrees and out-degrees must be as many as the degrees, so a header among them never goes unnoticed.
    let may_hide_header = !matches!(kind, Kind::InsideDegree | Kind::OutDegree) && !is_of_run(path);
    if is_alone && matches!(head.first_row(), "0" | "\"0\"") && may_hide_header {
        values.doubts.raise(Doubt::ZeroHeader, first_line);
    }

    let mut lines = source.into_lines();
    let mut rows = Rows::default();
    while let Some((line, text)) = lines.next()? {
        if is_alone && line >= first_line && values.push_bare(text) {
            rows.add(line);
            continue;
        }
        if line - rows.last > MAX_SKIPPED {
            return Err(refused((line, format!("ends more than {MAX_SKIPPED} lines in a row without a value"))));
        }
        let whole = decode(text);
        match Line::of(&whole, Subject::Numbers) {
            Line::Row(row) if line >= first_line => {
                form.read(line, row, &whole, &mut values).map_err(|cause| refused((line, cause)))?;
                rows.add(line);
            }
            Line::Comment(comment) if matches!(&form, Form::Column(column) if column.is_row(comment)) => {
                values.doubts.raise(Doubt::CommentLikeRow, line);
            }
            _ => {}
        }
    }
    values.settle_thousands().map_err(refused)?;
    if !is_of_run(path) {
        doubt_summaries(&form, &rows, head.first_line() == Some(first_line), &mut values);
    }
    match form {
        Form::Column(column) => column.arrange(&mut values).map_err(refused)?,
        Form::List(list) if !list.closed => return Err(refused((rows.last, "the list is never closed".to_owned()))),
        _ => {}
    }
    warnings.extend(values.doubts.warnings(kind));
    Ok(values.all)
}

/// Doubts the first and the last value, where nothing says whose they are. With `is_bare`, no header stands above them.
fn doubt_summaries(form: &Form, rows: &Rows, is_bare: bool, values: &mut Values) {
    let has_names = match form {
        Form::Column(column) if !column.is_numbered() => !column.is_alone(),
        Form::Row => false,
        Form::Column(_) | Form::List(_) => return,
    };
    if is_bare {
        rows.doubt_first(values);
    }
    rows.doubt_last(values, has_names);
}

impl Form {
    fn read(&mut self, line: u64, row: &str, whole: &str, values: &mut Values) -> std::result::Result<(), Cause> {
        match self {
            Self::Column(column) => column.read(line, row, whole, values),
            Self::List(list) => list.read(line, row.trim_matches(is_padding), values),
            Self::Row if values.all.is_empty() => list::read_row(line, row, values),
            Self::Row => Err("follows a line of many values; put one value on each line".to_owned()),
        }
    }
}

/// The form, and the line of its first row.
fn form(head: &Head, values: &mut Values) -> std::result::Result<(Form, u64), (u64, Cause)> {
    let kind = values.kind;
    if head.rows.is_empty() {
        return Ok((Form::Column(Column::ALONE), 0));
    }
    let texts = head.texts();
    let opening = Opening::find(head, Expected { roles: &[kind.directed_role(), kind.role()], column: None });
    let start = opening.start;
    let opens_list = |row: &str| List::opened_by(row.trim_matches(is_padding));
    if let Some((list, line)) = head.rows[..=start].iter().find_map(|row| Some((opens_list(&row.text)?, row.number))) {
        return Ok((Form::List(list), line));
    }
    let line = head.rows[start].number;
    if !opening.is_named && opening.rows[0].iter().all(|cell| is_word(cell)) {
        return Err((line, format!("{} is not {}", excerpt(texts[start].trim().as_bytes()), kind.expected())));
    }
    let above = texts[..start].last().copied();
    let has_names = above.is_some_and(|above| opening.dialect.split(above).len() == opening.rows[0].len());
    let is_headed = opening.is_named || has_names && opening.dialect.separator != Separator::Spaces;
    if opening.rows.len() == 1 && !is_headed {
        return Ok((Form::Row, line));
    }
    let column = Column::new(kind, &opening, above, &texts[start..]).map_err(|cause| (line, cause))?;
    if !opening.is_named && follows_doubtful_title(kind, &opening, &texts[..start]) {
        values.doubts.raise(Doubt::TitleLikeRow, head.rows[start - 1].number);
    }
    if start == 0 && !column.is_alone() && may_number_columns(head, &opening) {
        values.doubts.raise(Doubt::NumberedHeader, line);
    }
    Ok((Form::Column(column), line))
}

/// Whether the first row is `0,1`, or an index's name and `0`, as pandas heads columns that have no names.
fn may_number_columns(head: &Head, opening: &Opening) -> bool {
    let heads_series = matches!(&opening.rows[0][..], [index, name] if Role::Vertex.is_called(index) && &**name == "0");
    opening.header.is_none() && (heads_series || head.may_be_unnamed_columns())
}

/// Whether the last of the lines above the rows may be a row too: its value is empty or missing, or it stands below a header.
fn follows_doubtful_title(kind: Kind, opening: &Opening, above: &[&str]) -> bool {
    let Some((title, higher)) = above.split_last() else { return false };
    let role = kind.role();
    let cells = opening.dialect.split(title);
    let names_values = cells.iter().any(|cell| role.is_mentioned_by(cell));
    let lacks_value = opening.rows[0].len() == 2 && matches!(&cells[..], [_, value] if value.is_empty());
    let follows_header = higher.iter().any(|line| role.is_called(line.trim()));
    let mut parts = title.split([',', ';', '|', '\t', ' ']).filter(|part| !part.is_empty());
    let has_missing = parts.clone().next_back().is_some_and(is_missing) || parts.next().is_some_and(is_missing);
    !names_values && (has_missing || is_word(title) && (lacks_value || follows_header))
}
