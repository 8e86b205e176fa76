//! A parameter's value, whatever its type.

use std::fmt;
use std::path::PathBuf;

use super::{amount, count};

/// A list of numbers, under a name of one word, as a declaration needs.
pub type Reals = Vec<f64>;

/// The type of a parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A whole number from 0 up.
    Count,
    /// A count, or a percentage such as `10%`.
    Amount,
    /// Any number.
    Real,
    /// Numbers with commas between them, which are one value together.
    Reals,
    /// On or off.
    Switch,
    /// One of these names.
    Choice(&'static [&'static str]),
    /// A file of values.
    File,
}

/// A value of one of those kinds.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "the kinds are documented")]
pub enum Value {
    Count(u64),
    Percent(f64),
    Real(f64),
    Reals(Reals),
    Switch(bool),
    Choice(&'static str),
    File(PathBuf),
}

impl Kind {
    /// The value that a flag or a config spells. The error says what was expected.
    pub fn parse(self, text: &str) -> Result<Value, String> {
        let trimmed = text.trim();
        let value = match self {
            Self::Count => return count::parse_count(text).map(Value::Count),
            Self::Amount => amount::parse_amount(trimmed),
            Self::Real => trimmed.replace('_', "").parse().ok().map(Value::Real),
            Self::Reals => {
                let items = trimmed.trim_start_matches('[').trim_end_matches(']').split(',');
                items.map(|item| item.trim().parse().ok()).collect::<Option<_>>().map(Value::Reals)
            }
            Self::Switch => match &*trimmed.to_ascii_lowercase() {
                "true" | "1" => Some(Value::Switch(true)),
                "false" | "0" => Some(Value::Switch(false)),
                _ => None,
            },
            Self::Choice(names) => {
                names.iter().find(|name| **name == trimmed.replace('_', "-")).copied().map(Value::Choice)
            }
            Self::File => Some(Value::File(text.into())),
        };
        value.ok_or_else(|| format!("expected {}", self.expected()))
    }

    /// What a value must be.
    pub fn expected(self) -> String {
        match self {
            Self::Count => "a whole number, 0 or more".to_owned(),
            Self::Amount => "a whole number, or a percentage such as 10%".to_owned(),
            Self::Real => "a number, such as 0.5".to_owned(),
            Self::Reals => "numbers with commas between them, such as 0,0.5,0.5".to_owned(),
            Self::Switch => "true or false".to_owned(),
            Self::Choice([most @ .., last]) => format!("{} or {last}", most.join(", ")),
            Self::Choice([]) | Self::File => "a path".to_owned(),
        }
    }
}

/// Writes the text that [`Kind::parse`] reads. A sweep's seeds depend on this, so it never changes.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(f),
            Self::Percent(percent) => write!(f, "{percent}%"),
            Self::Real(real) => real.fmt(f),
            Self::Reals(reals) => reals.iter().map(f64::to_string).collect::<Vec<_>>().join(",").fmt(f),
            Self::Switch(switch) => switch.fmt(f),
            Self::Choice(name) => name.fmt(f),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

/// A Rust type that a parameter can have.
pub trait Typed: Sized {
    /// Its kind.
    const KIND: Kind;

    /// Converts it to a [`Value`].
    fn to_value(&self) -> Value;

    /// The value as this type, if it has its kind.
    fn of_value(value: Value) -> Option<Self>;
}

macro_rules! typed {
    ($($kind:ident: $type:ty),*) => {$(
        impl Typed for $type {
            const KIND: Kind = Kind::$kind;

            fn to_value(&self) -> Value {
                Value::$kind(self.to_owned())
            }

            fn of_value(value: Value) -> Option<Self> {
                if let Value::$kind(own) = value { Some(own) } else { None }
            }
        }
    )*};
}
typed!(Count: u64, Real: f64, Reals: Reals, Switch: bool, File: PathBuf);

impl Typed for u32 {
    const KIND: Kind = Kind::Count;

    fn to_value(&self) -> Value {
        Value::Count((*self).into())
    }

    fn of_value(value: Value) -> Option<Self> {
        u64::of_value(value)?.try_into().ok()
    }
}

/// A field or a getter's result that holds a parameter.
pub trait Field {
    /// Its value. A switch that is off has none.
    fn value(&self) -> Option<Value>;
}

impl<T: Typed> Field for Option<T> {
    fn value(&self) -> Option<Value> {
        self.as_ref()?.value()
    }
}

impl<T: Typed> Field for T {
    fn value(&self) -> Option<Value> {
        Some(self.to_value()).filter(|value| *value != Value::Switch(false))
    }
}

/// The type of the field that holds a parameter of this type until it is validated.
#[doc(hidden)]
#[macro_export]
macro_rules! unvalidated {
    (bool) => { bool };
    ($kind:ident) => { Option<$kind> };
}
