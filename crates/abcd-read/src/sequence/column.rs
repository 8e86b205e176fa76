//! Values in a column, perhaps beside an index, vertex numbers or names.

use super::doubts::Doubt;
use super::index::{Evidence, Index};
use super::values::{Cause, Kind, Values};
use crate::error::excerpt;
use crate::spelling::{is_number, is_word};
use crate::table::{Dialect, Header, Opening, Role, Separator, Subject, without_remark};

/// A column of one of these names says whose each value is.
const OWNERS: [&str; 6] = ["vertex", "node", "id", "community", "name", "label"];
/// Beside degrees, these may also say which group a vertex is in.
const GROUPS: [&str; 2] = ["community", "label"];
/// A row whose name has one of these words may sum up the others.
const SUMMARIES: [&str; 9] = ["total", "totals", "subtotal", "sum", "mean", "average", "median", "count", "rows"];

pub(super) struct Column {
    dialect: Dialect,
    /// Whether a row may lack its last cells, as it may under a header that names the values.
    may_be_short: bool,
    width: usize,
    value_column: usize,
    index: Option<Index>,
}

impl Column {
    pub const ALONE: Self =
        Self { dialect: Dialect::new(Separator::Absent), may_be_short: false, width: 1, value_column: 0, index: None };

    /// The layout of a table. `above` is the line above its first row, and `rows` are the lines from that on.
    pub fn new(kind: Kind, opening: &Opening, above: Option<&str>, rows: &[&str]) -> Result<Self, Cause> {
        let role = kind.role();
        let name_above = above.and_then(|line| Separator::of_row(line).cells(line).next());
        let is_only_name = above.is_some_and(|line| role.is_called(line.trim().trim_matches('"')));
        if has_decimal_commas(rows, kind == Kind::Xi || is_only_name) {
            return Ok(Self::ALONE);
        }
        let first = &opening.rows[0];
        let header = opening.header.as_ref().filter(|header| opening.is_named || header.names.len() == first.len());
        let width = header.map_or(first.len(), |header| header.names.len());
        if width == 1 {
            if let Some(name) = name_above.filter(|name| OWNERS.contains(&&*name.to_lowercase())) {
                return Err(format!(
                    "has only the column that the header calls {}, and no {}",
                    &*name,
                    role.names()[0]
                ));
            }
            return Ok(Self { dialect: opening.dialect, ..Self::ALONE });
        }
        let value_column = value_column(kind, header, width)?;
        let index = index(kind, header, opening.is_named, value_column, width).filter(|index| {
            let id = first.get(index.column).map_or("", |cell| cell);
            if opening.is_named { is_number(id) } else { !id.is_empty() && !is_word(id) }
        });
        let may_be_short = opening.is_named && opening.dialect.separator != Separator::Spaces;
        Ok(Self { dialect: opening.dialect, may_be_short, width, value_column, index })
    }

    pub fn is_alone(&self) -> bool {
        self.width == 1
    }

    /// Whether each row has the number of its vertex or community.
    pub fn is_numbered(&self) -> bool {
        self.index.is_some()
    }

    /// Whether a line that was skipped as a comment would have been a row.
    pub fn is_row(&self, comment: &str) -> bool {
        let cells = self.dialect.split(without_remark(comment, Subject::Ids));
        let has_value = cells.get(self.value_column).is_some_and(|cell| is_number(&cell.replace(',', ".")));
        let is_marked = cells.first().is_some_and(|cell| matches!(&**cell, "#" | "%" | "//"));
        let is_prose = self.dialect.separator == Separator::Spaces && is_marked;
        has_value && !is_prose && self.has_width(cells.len())
    }

    /// Reads a row. `whole` is its line, with any remark.
    pub fn read(&mut self, line: u64, row: &str, whole: &str, values: &mut Values) -> Result<(), Cause> {
        let mut cells = self.dialect.split(row);
        // A `#` in a cell before the value starts no remark.
        if self.may_be_short && row.len() < whole.len() && cells.len() <= self.value_column {
            cells = self.dialect.split(whole);
        }
        let Some(first_cell) = cells.first() else {
            return Err(format!("{} holds no value", excerpt(row.trim().as_bytes())));
        };
        let is_summary = |word: &str| SUMMARIES.iter().any(|summary| word.eq_ignore_ascii_case(summary));
        if first_cell.trim_end_matches(':').split(' ').any(is_summary) {
            values.doubts.raise(Doubt::Summary, line);
        }
        // A comma that the first row lacks could start a fraction, thousands or another column.
        let has_stray_comma = self.is_alone()
            && self.dialect.separator != Separator::Absent
            && !first_cell.is_quoted
            && first_cell.contains(',');
        if !self.has_width(cells.len()) || has_stray_comma {
            let first = if self.is_alone() { "one value".to_owned() } else { format!("{} fields", self.width) };
            return Err(format!("{} is unlike the first row, which has {first}", excerpt(row.trim().as_bytes())));
        }
        let cell = |column: usize| cells.get(column).map_or("", |cell| cell);
        if let Some(index) = &mut self.index {
            match Index::parse(cell(index.column)) {
                Ok(id) => index.add(line, id, values.all.len() as u64)?,
                Err(_) if index.evidence == Evidence::Doubtful => self.index = None,
                Err(cause) => return Err(cause),
            }
        }
        values.push(line, cell(self.value_column))
    }

    /// Puts the values in the order of their ids, if they have any.
    pub fn arrange(self, values: &mut Values) -> Result<(), (u64, Cause)> {
        let Some(index) = self.index else { return Ok(()) };
        let Some(line) = index.first_irregular_line().filter(|_| index.evidence == Evidence::Doubtful) else {
            return index.arrange(&mut values.all);
        };
        let is_monotone = |all: &[f64]| all.is_sorted_by(|a, b| a < b) || all.is_sorted_by(|a, b| a > b);
        if index.arrange(&mut values.all).is_ok() {
            values.doubts.raise(Doubt::Reordered, line);
        } else if values.all.len() > 2 && is_monotone(&values.all) {
            values.doubts.raise(Doubt::Counts, line);
        }
        Ok(())
    }

    fn has_width(&self, cells: usize) -> bool {
        cells == self.width || self.may_be_short && cells < self.width
    }
}

fn value_column(kind: Kind, header: Option<&Header>, width: usize) -> Result<usize, Cause> {
    let role = kind.role();
    if let Some(header) = header
        && let Some(column) = header.values(kind.directed_role()).or_else(|| header.values(role))
    {
        let mut others = header.names.iter().enumerate().filter(|&(other, _)| other != column);
        if others.any(|(_, name)| Role::Count.is_mentioned_by(name)) {
            return Err("the header shows a table of counts; give each value on a line of its own".to_owned());
        }
        return Ok(column);
    }
    if width == 2 {
        return Ok(1);
    }
    Err(format!("has {width} columns; keep one, or add a header that calls one of them {}", role.names()[0]))
}

/// The column that may say whose each value is.
fn index(kind: Kind, header: Option<&Header>, is_named: bool, value_column: usize, width: usize) -> Option<Index> {
    let names: Vec<String> = header.iter().flat_map(|header| &header.names).map(|name| name.to_lowercase()).collect();
    let is_owner = |column: &usize| names[*column].split([' ', '_', '.']).any(|word| OWNERS.contains(&word));
    if let Some(column) = (0..names.len()).filter(|&column| column != value_column).find(is_owner) {
        let is_group =
            is_named && matches!(kind.role(), Role::Degree | Role::InsideDegree) && GROUPS.contains(&&*names[column]);
        return Some(Index::new(column, if is_group { Evidence::Doubtful } else { Evidence::Declared }));
    }
    if width != 2 {
        return None;
    }
    let column = 1 - value_column;
    let is_degree = |name: &String| Role::InDegree.is_called(name) || Role::OutDegree.is_called(name);
    if matches!(kind, Kind::InDegree | Kind::OutDegree) && names.get(column).is_some_and(is_degree) {
        return None;
    }
    let has_other_name = is_named && !names[column].is_empty();
    Some(Index::new(column, if has_other_name { Evidence::Doubtful } else { Evidence::Unnamed }))
}

/// Whether rows such as `0,25` can only be fractions.
///
/// They are if a semicolon ends each. Where `expects_one_column`, they also are if as pairs they would repeat an id, or
/// lack a value.
fn has_decimal_commas(rows: &[&str], expects_one_column: bool) -> bool {
    let values: Vec<&str> = rows.iter().map(|row| row.trim().trim_end_matches(';')).collect();
    let wholes: Vec<&str> = values.iter().filter_map(|value| Some(value.split_once(',')?.0)).collect();
    if wholes.is_empty() || !values.iter().all(|value| is_number(&value.replacen(',', ".", 1))) {
        return false;
    }
    let repeats = wholes.iter().enumerate().any(|(place, whole)| wholes[..place].contains(whole));
    rows.iter().all(|row| row.trim_end().ends_with(';')) || expects_one_column && (repeats || wholes.len() < rows.len())
}
