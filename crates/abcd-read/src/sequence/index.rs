//! A column of numbers that say whose each value is.

use super::values::Cause;
use crate::error::excerpt;
use crate::input::push;
use crate::spelling::{digits, number};

const ADVICE: &str = "rows of two fields are read as id and value; write fractions with a point";

/// Repeats are also sought after this many ids, so that an endless file of them is refused quickly.
const EARLY_ROWS: usize = 1 << 16;

/// Why a column is taken for ids.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    /// The header calls them ids, so they may have gaps.
    Declared,
    /// The column has no name, so it must be an index.
    Unnamed,
    /// The header calls them something else, so they are ignored unless they are an index.
    Doubtful,
}

pub(super) struct Index {
    pub column: usize,
    pub evidence: Evidence,
    first: u64,
    /// Each id and its line, from the first that breaks the count. An index in order takes no memory.
    irregular: Vec<(u64, u64)>,
}

impl Index {
    pub fn new(column: usize, evidence: Evidence) -> Self {
        Self { column, evidence, first: 0, irregular: Vec::new() }
    }

    pub fn parse(field: &str) -> Result<u64, Cause> {
        let whole = || number(field.as_bytes()).filter(|id| *id >= 0.0 && id.fract() == 0.0).map(|id| id as u64);
        let cause =
            || format!("{} is not an id; rows of two fields are read as id and value", excerpt(field.as_bytes()));
        digits(field.as_bytes()).or_else(whole).ok_or_else(cause)
    }

    pub fn add(&mut self, line: u64, id: u64, row: u64) -> Result<(), Cause> {
        if row == 0 {
            self.first = id.min(1);
        }
        if self.irregular.is_empty() && id == self.first + row {
            return Ok(());
        }
        if self.irregular.len() == EARLY_ROWS && self.evidence != Evidence::Doubtful {
            self.require_distinct()?;
        }
        push(&mut self.irregular, (id, line))
    }

    fn require_distinct(&self) -> Result<(), Cause> {
        let mut rows = self.irregular.clone();
        rows.sort_unstable();
        match rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some([_, (id, line)]) => Err(format!("the id {id} is repeated, as early as line {line}; {ADVICE}")),
            _ => Ok(()),
        }
    }

    /// The first line whose id does not go on counting from 0 or 1.
    pub fn first_irregular_line(&self) -> Option<u64> {
        self.irregular.first().map(|&(_, line)| line)
    }

    /// Puts the values in the order of their ids, if those number the rows from 0 or 1.
    pub fn arrange(self, values: &mut [f64]) -> Result<(), (u64, Cause)> {
        if self.irregular.is_empty() {
            return Ok(());
        }
        let regular = (self.first..).take(values.len() - self.irregular.len()).map(|id| (id, 0));
        let mut rows: Vec<_> = regular.chain(self.irregular).zip(values.iter().copied()).collect();
        rows.sort_unstable_by_key(|row| row.0);
        if let Some([_, ((id, line), _)]) = rows.windows(2).find(|pair| pair[0].0.0 == pair[1].0.0) {
            return Err((*line, format!("the id {id} is repeated; {ADVICE}")));
        }
        match rows.iter().zip(rows[0].0.0.min(1)..).find(|(row, id)| row.0.0 != *id) {
            None => values.iter_mut().zip(&rows).for_each(|(value, row)| *value = row.1),
            Some(_) if self.evidence == Evidence::Declared => {}
            Some((&((id, line), _), missing)) => {
                let cause = format!("has the id {id}, but no row has {missing}; {ADVICE}");
                return Err((line, format!("{cause}, and call a column of ids with gaps id in a header")));
            }
        }
        Ok(())
    }
}
