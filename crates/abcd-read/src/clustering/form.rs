//! The forms in which a file lists a clustering.

use std::fmt;
use std::str::FromStr;

use abcd_core::internal::refusal;

use crate::error::{Error, Result};

/// How a file lists a clustering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// One label a line, in the order of the vertices.
    Labels,
    /// A vertex and its label, or its list of labels, on each line.
    Pairs,
    /// The vertices of one cluster on each line.
    Sets,
}

/// The names that users give, in the order of the forms.
pub const FORM_NAMES: [&str; 3] = ["labels", "pairs", "sets"];

impl FromStr for Form {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = [Self::Labels, Self::Pairs, Self::Sets].into_iter().find(|form| form.to_string() == name);
        known.ok_or_else(|| refusal("form", format!("is {name:?}; it must be labels, pairs or sets")).into())
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(FORM_NAMES[*self as usize])
    }
}
