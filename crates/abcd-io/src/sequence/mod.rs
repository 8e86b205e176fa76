//! Sequence files as people save them. The first lines show the form, and the rest are streamed through it.

mod fields;
mod list;
mod table;
#[cfg(test)]
mod tests;
mod values;

use std::path::Path;

use abcd_core::Model;
use fields::{Separator, is_word};
pub(crate) use fields::{content, number};
use list::List;
use table::Table;
pub(crate) use values::push;
use values::{Cause, Kind, Values};

use crate::error::{Error, Result, excerpt};
use crate::input::Lines;

/// The lines, and the bytes, that are enough to tell a file's form.
const SAMPLE_LINES: usize = 64;
const SAMPLE_BYTES: usize = 1 << 20;
/// Ends an endless stream of blank lines or comments.
const MAX_SKIPPED: u64 = 1_000_000;

pub(crate) fn degrees(path: &Path, model: Model) -> Result<Vec<f64>> {
    read(path, if model == Model::Configuration { Kind::Degree } else { Kind::ExpectedDegree })
}

pub(crate) fn sizes(path: &Path) -> Result<Vec<u64>> {
    Ok(read(path, Kind::Size)?.into_iter().map(|size| size as u64).collect())
}

pub(crate) fn xi(path: &Path) -> Result<Vec<f64>> {
    read(path, Kind::Xi)
}

enum Form {
    Table(Table),
    List(List),
    /// The only line of values.
    Row,
}

impl Form {
    fn read(&mut self, line: u64, text: &str, values: &mut Values) -> std::result::Result<(), Cause> {
        match self {
            Self::Table(table) => table.read(line, text, values),
            Self::List(list) => list.read(line, text, values),
            Self::Row => list::read_row(line, text, values),
        }
    }
}

fn read(path: &Path, kind: Kind) -> Result<Vec<f64>> {
    let refused = |(line, cause): (u64, Cause)| Error::refused(path, Some(line), cause);
    let require_near = |line: u64, last: u64| match line - last {
        0..=MAX_SKIPPED => Ok(()),
        _ => Err(refused((line, format!("ends more than {MAX_SKIPPED} lines in a row without a value")))),
    };
    let empty = || Error::refused(path, None, format!("holds no values; each line needs {}", kind.expected()));

    let mut lines = Lines::open(path)?;
    let (mut sample, mut bytes, mut last) = (Vec::new(), 0, 0);
    // A long line is a list only if no row follows it, so the sample goes one line past its bytes.
    while sample.len() < SAMPLE_LINES
        && let Some((line, text)) = lines.next()?
    {
        require_near(line, last)?;
        if let Some(text) = content(&String::from_utf8_lossy(text)) {
            sample.push((line, text.to_owned()));
            last = line;
            if bytes > SAMPLE_BYTES {
                break;
            }
            bytes += text.len();
        }
    }
    if sample.is_empty() {
        return Err(empty());
    }
    let texts: Vec<_> = sample.iter().map(|(_, text)| text.as_str()).collect();
    let start = first_row(&texts);
    let mut form = form(kind, &texts, start).map_err(|cause| refused((sample[start].0, cause)))?;
    let mut values = Values::new(kind);
    for (line, text) in sample.into_iter().skip(start) {
        form.read(line, &text, &mut values).map_err(|cause| refused((line, cause)))?;
    }

    let is_column = matches!(&form, Form::Table(table) if table.is_column());
    while let Some((line, text)) = lines.next()? {
        if !(is_column && values.push_bare(text)) {
            require_near(line, last)?;
            let text = String::from_utf8_lossy(text);
            let Some(text) = content(&text) else { continue };
            form.read(line, text, &mut values).map_err(|cause| refused((line, cause)))?;
        }
        last = line;
    }
    let mut values = values.finish().map_err(refused)?;
    match form {
        Form::Table(table) => table.arrange(&mut values).map_err(refused)?,
        Form::List(list) if !list.closed => return Err(refused((last, "the list is never closed".to_owned()))),
        _ => {}
    }
    if values.is_empty() { Err(empty()) } else { Ok(values) }
}

/// The place of the first line that is no title or header.
fn first_row(lines: &[&str]) -> usize {
    // Which fields are no numbers.
    let shape = |line: &str| -> Vec<bool> {
        Separator::of(line).split(line).take(SAMPLE_LINES).map(|field| is_word(field) || field.is_empty()).collect()
    };
    let has_word = |line: &str| Separator::of(line).split(line).any(is_word);
    let last = shape(lines[lines.len() - 1]);
    let is_row = |line: &&str| {
        // This is how pandas heads an unnamed series.
        let heads_index = Separator::of(line).split(line).eq(["", "0"]) && last == [false, false];
        List::opened_by(line).is_some()
            || !has_word(line) && !heads_index
            || shape(line) == last && last.contains(&false)
    };
    let start = lines.iter().position(is_row).unwrap_or(0);
    // A name and a number, set like the rows below them, are a row and must not be dropped as a title.
    let is_pair = |line: &&&str| {
        let like = Separator::of(line) == Separator::of(lines[start]) && shape(lines[start]).len() == 2;
        like && shape(line) == [true, false] && has_word(line)
    };
    start - lines[..start].iter().rev().take_while(is_pair).count()
}

fn form(kind: Kind, lines: &[&str], start: usize) -> std::result::Result<Form, Cause> {
    let (header, rows) = (lines[..start].last().copied(), &lines[start..]);
    if let Some(list) = List::opened_by(rows[0]) {
        return Ok(Form::List(list));
    }
    let separator = Separator::of(rows[0]);
    let width = |line| separator.split(line).count();
    if separator.split(rows[0]).all(is_word) {
        return Err(format!("{} is not {}", excerpt(rows[0].as_bytes()), kind.expected()));
    }
    let headed = header.is_some_and(|header| separator != Separator::Spaces && width(header) == width(rows[0]));
    if rows.len() == 1 && !headed { Ok(Form::Row) } else { Table::new(kind, header, rows).map(Form::Table) }
}
