//! Values in a column, perhaps beside an index, vertex numbers or names.

use super::fields::{Separator, digits, is_word, number};
use super::values::{Cause, Kind, Values, push};
use crate::error::excerpt;

const ID_NAMES: [&str; 6] = ["vertex", "node", "id", "community", "name", "label"];
const COUNT_NAMES: [&str; 3] = ["count", "freq", "frequency"];

pub(super) struct Table {
    separator: Separator,
    width: usize,
    value_column: usize,
    ids: Option<Ids>,
}

/// A column of numbers that say whose each value is.
struct Ids {
    column: usize,
    /// The header calls them ids, so they need not be an index.
    declared: bool,
    first: u64,
    /// Each id and its line, from the first that breaks the count. An index in order takes no memory.
    irregular: Vec<(u64, u64)>,
}

impl Table {
    pub const COLUMN: Self = Self { separator: Separator::Absent, width: 1, value_column: 0, ids: None };

    /// The layout that a header and the first rows show.
    pub fn new(kind: Kind, header: Option<&str>, rows: &[&str]) -> Result<Self, Cause> {
        let separator = Separator::of(rows[0]);
        let first: Vec<_> = separator.split(rows[0]).collect();
        let width = first.len();
        let mut names: Vec<_> = header.iter().flat_map(|line| separator.split(line)).map(str::to_lowercase).collect();
        let named = |name: &String, known: &[&str]| name.split([' ', '_', '.']).any(|word| known.contains(&word));
        let one_column = kind == Kind::Xi || matches!(&names[..], [name] if kind.names().contains(&&**name));
        if one_column && has_decimal_commas(rows) {
            return Ok(Self::COLUMN);
        }
        if width == 1 {
            let name = header.and_then(|line| Separator::of(line).split(line).next()).unwrap_or_default();
            if ID_NAMES.iter().any(|id| name.eq_ignore_ascii_case(id)) {
                return Err(format!("has only the column that the header calls {name}, and no {}", kind.names()[0]));
            }
            return Ok(Self { separator, ..Self::COLUMN });
        }
        // R leaves the row names out of its header.
        if names.len() + 1 == width && header.is_some_and(|line| line.starts_with('"')) {
            names.insert(0, String::new());
        }
        if names.len() != width {
            names.clear();
        }
        let columns = |known| (0..names.len()).filter(|&column| named(&names[column], known)).collect::<Vec<_>>();
        let value_column = match columns(kind.names())[..] {
            [column] if !columns(&COUNT_NAMES).iter().any(|&other| other != column) => column,
            [_] => return Err("the header shows a table of counts; give each value on a line of its own".to_owned()),
            _ if width == 2 => 1,
            _ => {
                let name = kind.names()[0];
                return Err(format!("has {width} columns; keep one, or add a header that calls one of them {name}"));
            }
        };
        let declared = columns(&ID_NAMES).into_iter().find(|&column| column != value_column);
        let ids = declared.or((width == 2).then(|| 1 - value_column));
        let ids = ids.filter(|&column| !(is_word(first[column]) || first[column].is_empty()));
        let ids = ids.map(|column| Ids { column, declared: declared.is_some(), first: 0, irregular: Vec::new() });
        Ok(Self { separator, width, value_column, ids })
    }

    pub fn is_column(&self) -> bool {
        self.width == 1
    }

    pub fn read(&mut self, line: u64, text: &str, values: &mut Values) -> Result<(), Cause> {
        let (mut width, mut value, mut id) = (0, "", "");
        for field in self.separator.split(text.trim_end_matches([',', ';'])) {
            if width == self.value_column {
                value = field;
            } else if self.ids.as_ref().is_some_and(|ids| ids.column == width) {
                id = field;
            }
            width += 1;
        }
        // A comma that the first row lacks could start a fraction, thousands or another column.
        let stray_comma = self.separator == Separator::Spaces && self.width == 1 && value == text && text.contains(',');
        if width != self.width || stray_comma {
            let row = if self.width == 1 { "one value".to_owned() } else { format!("{} fields", self.width) };
            return Err(format!("{} is unlike the first row, which has {row}", excerpt(text.as_bytes())));
        }
        if let Some(ids) = &mut self.ids {
            ids.add(line, id, values.all.len() as u64)?;
        }
        values.push(line, value)
    }

    /// Puts the values in the order of their ids, if those number the rows from 0 or 1.
    pub fn arrange(self, values: &mut [f64]) -> Result<(), (u64, Cause)> {
        let Some(Ids { declared, first, irregular, .. }) = self.ids else { return Ok(()) };
        if irregular.is_empty() {
            return Ok(());
        }
        let regular = (first..).take(values.len() - irregular.len()).map(|id| (id, 0));
        let mut rows: Vec<_> = regular.chain(irregular).zip(values.iter().copied()).collect();
        rows.sort_unstable_by_key(|row| row.0);
        let advice = "rows of two fields are read as id and value; write fractions with a point";
        if let Some([_, ((id, line), _)]) = rows.windows(2).find(|pair| pair[0].0.0 == pair[1].0.0) {
            return Err((*line, format!("the id {id} is repeated; {advice}")));
        }
        match rows.iter().zip(rows[0].0.0.min(1)..).find(|(row, id)| row.0.0 != *id) {
            None => values.iter_mut().zip(&rows).for_each(|(value, row)| *value = row.1),
            Some(_) if declared => {}
            Some((&((id, line), _), missing)) => {
                let cause = format!("has the id {id}, but no row has {missing}; {advice}");
                return Err((line, format!("{cause}, and call a column of ids with gaps id in a header")));
            }
        }
        Ok(())
    }
}

impl Ids {
    fn add(&mut self, line: u64, field: &str, row: u64) -> Result<(), Cause> {
        let whole = || number(field.as_bytes()).filter(|id| *id >= 0.0 && id.fract() == 0.0).map(|id| id as u64);
        let Some(id) = digits(field.as_bytes()).or_else(whole) else {
            return Err(format!(
                "{} is not an id; rows of two fields are read as id and value",
                excerpt(field.as_bytes())
            ));
        };
        if row == 0 {
            self.first = id.min(1);
        }
        if self.irregular.is_empty() && id == self.first + row { Ok(()) } else { push(&mut self.irregular, (id, line)) }
    }
}

/// Whether rows such as `0,25` can only be fractions: as pairs they would repeat an id, or lack a value.
fn has_decimal_commas(rows: &[&str]) -> bool {
    let wholes: Vec<_> = rows.iter().filter_map(|row| Some(row.split_once(',')?.0)).collect();
    let repeats = wholes.iter().enumerate().any(|(index, whole)| wholes[..index].contains(whole));
    let numbers = rows.iter().all(|row| number(row.replacen(',', ".", 1).as_bytes()).is_some());
    numbers && !wholes.is_empty() && (repeats || wholes.len() < rows.len())
}
