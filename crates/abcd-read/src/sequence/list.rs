//! Values side by side: one bare line of them, or a list of Python, NumPy, JSON, Julia or R on any number of lines.

use super::values::{Cause, Values};
use crate::error::excerpt;
use crate::table::{Separator, is_padding};

const OPENINGS: [(&str, char); 6] =
    [("np.array([", ']'), ("array([", ']'), ("[", ']'), ("c(", ')'), ("(", ')'), ("{", '}')];

pub(super) struct List {
    closing: char,
    opened: bool,
    pub closed: bool,
}

impl List {
    /// The list that this line opens, if it opens one.
    pub fn opened_by(line: &str) -> Option<Self> {
        opening(line).map(|(closing, _)| Self { closing, opened: false, closed: false })
    }

    pub fn read(&mut self, number: u64, mut line: &str, values: &mut Values) -> Result<(), Cause> {
        if self.closed {
            return Err(format!("{} follows the end of the list", excerpt(line.as_bytes())));
        }
        if !std::mem::replace(&mut self.opened, true) {
            line = opening(line).map_or(line, |(_, rest)| rest);
        }
        if let Some((inside, after)) = line.rsplit_once(self.closing) {
            if !(after.trim_matches([')', ';', ' ']).is_empty() || after.starts_with(", dtype=")) {
                return Err(format!("{} follows the end of the list; give one flat list", excerpt(after.as_bytes())));
            }
            line = inside;
            self.closed = true;
        }
        if line.trim().is_empty() { Ok(()) } else { read_row(number, line, values) }
    }
}

/// The closing bracket, and the text after the opening one. A name and `=` or `<-` may come first.
fn opening(line: &str) -> Option<(char, &str)> {
    let after_name = line.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | ' '));
    let list = ["=", "<-"].iter().find_map(|sign| after_name.strip_prefix(sign)).map_or(line, str::trim_start);
    let (closing, rest) = OPENINGS.iter().find_map(|&(start, closing)| Some((closing, list.strip_prefix(start)?)))?;
    // A title may be in brackets too.
    (!rest.starts_with(char::is_alphabetic) || rest.contains(|c: char| c.is_ascii_digit())).then_some((closing, rest))
}

pub(super) fn read_row(number: u64, line: &str, values: &mut Values) -> Result<(), Cause> {
    let separator = Separator::of_row(line);
    let mut push = |cell: &str| {
        // NumPy 2 shows the items of a list as np.int64(5).
        let inner = cell.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
        values.push(number, inner.unwrap_or(cell))
    };
    let line = line.trim_start_matches(is_padding).trim_end_matches(|last| is_padding(last) || ",;".contains(last));
    if separator == Separator::Mark(',') && line.contains(", ") && !line.contains('"') {
        // Where a space follows the separators, a comma without one is part of a number.
        return line.split(", ").flat_map(|item| Separator::Absent.cells(item)).try_for_each(|cell| push(&cell));
    }
    let is_filler = |cell: &str| cell.is_empty() && separator == Separator::Mark('\t');
    separator.cells(line).filter(|cell| !is_filler(cell)).try_for_each(|cell| push(&cell))
}
