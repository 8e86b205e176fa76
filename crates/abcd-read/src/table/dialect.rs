//! The first step: how a file's rows are split. A file has one separator.

use std::collections::HashSet;

use super::cells::{Cell, MARKS, Separator, is_padding, without_ending};
use super::members::inside_brackets;
use crate::spelling::{is_whole, is_word};

/// The lines above a table that need not have its separator.
pub(super) const MOST_TITLES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dialect {
    pub separator: Separator,
    /// Whether each row starts with a name and a colon, as in `Community 1: 4 5`. The name is then its first cell.
    pub is_led: bool,
    /// The empty cells that every row starts with.
    indent: usize,
    /// Whether runs of tabs only line the columns up, so that they bound no empty cells.
    is_aligned: bool,
}

impl Dialect {
    pub const fn new(separator: Separator) -> Self {
        Self { separator, is_led: false, indent: 0, is_aligned: false }
    }

    /// The dialect of a file that starts with these rows.
    pub fn sniff(rows: &[&str]) -> Self {
        let led = after_names(rows);
        let rows: Vec<&str> = led.as_deref().unwrap_or(rows).iter().map(|row| unwrapped(row)).collect();
        let separator = separator(&rows);
        let dialect = Self { is_led: led.is_some(), ..Self::new(separator) };
        if separator == Separator::Spaces {
            return dialect;
        }
        let empties: Vec<Vec<bool>> = rows
            .iter()
            .filter(|row| row.contains(|letter| separator == Separator::Mark(letter)))
            .map(|row| separator.cells(row).map(|cell| cell.is_empty()).collect())
            .collect();
        let indent = empties.iter().map(|row| row.iter().take_while(|&&is_empty| is_empty).count()).min();
        let is_aligned = separator == Separator::Mark('\t') && is_aligned(&empties);
        Self { indent: indent.unwrap_or(0), is_aligned, ..dialect }
    }

    /// This dialect for a file with no header, where nothing tells that a run of tabs bounds an empty cell.
    pub fn unheaded(self) -> Self {
        Self { is_aligned: self.separator == Separator::Mark('\t'), ..self }
    }

    /// A row's cells. Of the empty ones at its end only a second cell stays: it tells that a value is missing.
    ///
    /// A row such as `[]` has no cell at all.
    pub fn split<'a>(&self, row: &'a str) -> Vec<Cell<'a>> {
        if let Some(cells) = self.split_plain(row) {
            return cells;
        }
        let mut cells = Vec::new();
        let mut row = row;
        if self.is_led
            && let Some((name, rest)) = split_name(row)
        {
            cells.extend(Separator::Absent.cells(name));
            row = rest;
        }
        if self.separator != Separator::Absent {
            row = unwrapped(row);
        }
        if self.separator == Separator::Mark('|') && self.indent > 0 {
            // Markdown has a bar on both sides of a row.
            row = row.trim_end().strip_suffix('|').unwrap_or(row);
        }
        let ends_with_mark = row.trim_end_matches(' ').ends_with(|last| self.separator == Separator::Mark(last));
        for (column, cell) in self.separator.cells(without_ending(row)).enumerate() {
            let is_filler = cell.is_empty() && !cell.is_quoted && (self.is_aligned || column < self.indent);
            if !is_filler {
                cells.push(cell);
            }
        }
        while cells.len() > 2 && cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        if cells.len() == 1 && ends_with_mark {
            cells.push(Cell::bare(""));
        }
        cells
    }

    /// Splits a row of letters, digits and points with one separator between each two cells, as most rows are.
    fn split_plain<'a>(&self, row: &'a str) -> Option<Vec<Cell<'a>>> {
        let separator = match self.separator {
            Separator::Mark(mark) => mark as u8,
            Separator::Spaces => b' ',
            Separator::Absent => return None,
        };
        let mut cells = Vec::with_capacity(4);
        let mut start = 0;
        for (at, byte) in row.bytes().chain([separator]).enumerate() {
            if byte == separator && at > start {
                cells.push(Cell::bare(&row[start..at]));
                start = at + 1;
            } else if !byte.is_ascii_alphanumeric() && !matches!(byte, b'.' | b'_' | b'-') {
                return None;
            }
        }
        Some(cells)
    }
}

/// The row without the brackets around all of it, as in `{1, 2, 3}`.
fn unwrapped(row: &str) -> &str {
    inside_brackets(row).unwrap_or(row)
}

/// The name before a colon, and the rest of the row.
fn split_name(row: &str) -> Option<(&str, &str)> {
    let row = without_ending(row.trim_start_matches(is_padding));
    let (name, rest) = row.split_once(':')?;
    // A colon also stands in names and in Infomap's paths, so without a space it must join two bare numbers.
    let is_apart = rest.is_empty() || rest.starts_with(is_padding) || is_whole(name) && is_whole(rest);
    let is_name = !name.contains(MARKS) && !name.contains('{') && name.matches('"').count().is_multiple_of(2);
    (is_apart && is_name).then(|| (name, rest.trim_start_matches(is_padding)))
}

/// The rows after their names, if each has one of its own. The first may be a title.
fn after_names<'a>(rows: &[&'a str]) -> Option<Vec<&'a str>> {
    let has_title = rows.len() > 2 && split_name(rows[0]).is_none();
    let parts: Vec<_> = rows[usize::from(has_title)..].iter().map(|row| split_name(row)).collect::<Option<_>>()?;
    let names: HashSet<&str> = parts.iter().map(|&(name, _)| name).collect();
    let are_numbers = names.iter().all(|name| is_whole(name));
    let are_own = 2 * names.len() > parts.len() || are_numbers;
    (are_own && !parts.is_empty()).then(|| parts.into_iter().map(|(_, rest)| rest).collect())
}

/// The first mark that divides every row of several cells below the titles. Failing that, what divides most rows.
fn separator(rows: &[&str]) -> Separator {
    let marks = MARKS.map(Separator::Mark);
    let is_one_cell = |row: &str| !Separator::Spaces.divides(row) && !marks.iter().any(|mark| mark.divides(row));
    let serves = |separator: &Separator| {
        let body = rows.iter().rev().take_while(|row| separator.divides(row) || is_one_cell(row)).count();
        let (titles, body) = rows.split_at(rows.len() - body);
        let is_title = |row: &&str| row.split_whitespace().any(is_word) || super::line::is_rule(row);
        let may_be_titles = titles.len() <= MOST_TITLES.min(body.len()) && titles.iter().all(is_title);
        // One title with a comma does not make a table of a column.
        let divided = body.iter().filter(|row| separator.divides(row));
        let is_used = match divided.collect::<Vec<_>>()[..] {
            [] => false,
            [only] => titles.len() <= 1 || !is_title(only),
            _ => true,
        };
        may_be_titles && is_used
    };
    let all = || marks.into_iter().chain([Separator::Spaces]);
    if let Some(separator) = all().find(serves) {
        return separator;
    }
    let divided = |separator: &Separator| rows.iter().filter(|row| separator.divides(row)).count();
    // Of equals, the last is the greatest.
    all().rev().max_by_key(divided).filter(|best| divided(best) > 0).unwrap_or(Separator::Spaces)
}

/// Whether rows with these empty cells have the same columns once those are dropped.
fn is_aligned(empties: &[Vec<bool>]) -> bool {
    let Some(first) = empties.first() else { return false };
    let filled = |row: &[bool]| row.iter().filter(|&&is_empty| !is_empty).count();
    let has_gap = empties.iter().flatten().any(|&is_empty| is_empty);
    let are_alike = empties.iter().all(|row| row == first);
    let differ_in_tabs = empties.iter().any(|row| row.len() != first.len());
    has_gap && (are_alike || differ_in_tabs) && empties.iter().all(|row| filled(row) == filled(first))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_row_is_split_by_the_files_one_separator() {
        for (text, cells) in [
            ("Degrees of run 7\nname,degree\nAnn A,2", &["Ann A", "2"][..]),
            ("1\tx\t2;\n3\ty, z\t4;", &["3", "y, z", "4"]),
            ("1 2,\n3 4,", &["3", "4"]),
            ("Smith,J 3\nBo 4\nLee,K 5", &["Lee,K", "5"]),
            (",,1,2,,\n,,3,4,,", &["3", "4"]),
            ("1,a\n2,", &["2", ""]),
            ("a\tb\tc\n1\t\t3", &["1", "", "3"]),
            ("long name\t2\nA\t\t3", &["A", "3"]),
            ("Community 1: 1 2\nCommunity 2: [3 4]", &["Community 2", "3", "4"]),
            ("(0, 1)\n(2, 3)", &["2", "3"]),
            ("(0, 0) (0, 1) {}\n(1, 0) (1, 1) {}", &["(1, 0)", "(1, 1)", "{}"]),
            ("1:1 0.5\n1:2 0.5", &["1:2", "0.5"]),
        ] {
            let rows: Vec<_> = text.lines().collect();
            let last = Dialect::sniff(&rows).split(rows[rows.len() - 1]);
            assert_eq!(last.iter().map(|cell| &**cell).collect::<Vec<_>>(), cells, "{text}");
        }
    }
}
