//! A number of things that may be given as a share of all.

use super::count::parse_count;
use super::value::{Kind, Typed, Value};

/// How many of some things: their number, or their share of all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Amount {
    /// So many.
    Count(u64),
    /// So many in a hundred, rounded to the nearest count.
    Percent(f64),
}

/// The value of a text such as `500`, `2k` or `12.5%`.
pub(super) fn parse_amount(text: &str) -> Option<Value> {
    match text.strip_suffix('%') {
        Some(number) => number.trim().parse().ok().filter(|percent: &f64| percent.is_finite()).map(Value::Percent),
        None => parse_count(text).ok().map(Value::Count),
    }
}

impl Typed for Amount {
    const KIND: Kind = Kind::Amount;

    fn to_value(&self) -> Value {
        match *self {
            Self::Count(count) => Value::Count(count),
            Self::Percent(percent) => Value::Percent(percent),
        }
    }

    fn of_value(value: Value) -> Option<Self> {
        match value {
            Value::Count(count) => Some(Self::Count(count)),
            Value::Percent(percent) => Some(Self::Percent(percent)),
            _ => None,
        }
    }
}
