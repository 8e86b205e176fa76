//! A first or last row that sums up the others, and could pass for a value.

use super::doubts::Doubt;
use super::values::{Kind, Values};

/// Among fewer values, one is the count or the sum of the others by chance.
const FEWEST_VALUES: usize = 4;
/// The share by which a sum of rounded fractions may miss.
const ROUNDING: f64 = 1e-6;

/// Where the rows that held values stand.
#[derive(Default)]
pub(super) struct Rows {
    first: u64,
    pub last: u64,
    /// How often lines were skipped between two of them.
    gaps: u64,
    is_last_apart: bool,
}

impl Rows {
    #[inline]
    pub fn add(&mut self, line: u64) {
        if self.first == 0 {
            self.first = line;
        } else {
            self.is_last_apart = line > self.last + 1;
            self.gaps += u64::from(self.is_last_apart);
        }
        self.last = line;
    }

    /// Doubts a first value that counts the others, or that counts the vertices in the sizes below it.
    pub fn doubt_first(&self, values: &mut Values) {
        let Some((&first, others)) = values.all.split_first().filter(|_| values.all.len() >= FEWEST_VALUES) else {
            return;
        };
        let counts_vertices = values.kind == Kind::Size && is_sum(first, others);
        if is_count(first, others) || counts_vertices {
            values.doubts.raise(Doubt::LeadingCount, self.first);
        }
    }

    /// Doubts a last value that is the sum of the others. Beside names, it may also be their count, or stand apart.
    pub fn doubt_last(&self, values: &mut Values, has_names: bool) {
        let Some((&last, others)) = values.all.split_last().filter(|_| values.all.len() >= FEWEST_VALUES) else {
            return;
        };
        let stands_apart = self.is_last_apart && self.gaps == 1;
        let is_footer = has_names && (stands_apart || is_count(last, others));
        let is_total = values.kind != Kind::Xi && is_sum(last, others);
        if (is_total || is_footer) && !values.doubts.has(Doubt::Summary) {
            values.doubts.raise(Doubt::Summary, self.last);
        }
    }
}

/// A value that the others have too is taken for one of them.
fn is_count(value: f64, others: &[f64]) -> bool {
    value == others.len() as f64 && !others.contains(&value)
}

fn is_sum(value: f64, others: &[f64]) -> bool {
    value > 0.0 && (others.iter().sum::<f64>() - value).abs() <= ROUNDING * value
}
