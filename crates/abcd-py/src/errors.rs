//! Rust's errors and warnings, as Python words them.

use std::io;

use abcd_base::message::{Message, Wording};
use abcd_io::Error;
use pyo3::PyErr;
use pyo3::exceptions::{PyFileExistsError, PyKeyboardInterrupt, PyRuntimeError, PyValueError};

pub fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let text = error.worded(&Keywords::ALL);
    match error {
        Error::Core(abcd_core::Error::Cancelled) => PyKeyboardInterrupt::new_err(()),
        Error::Occupied(_) => PyFileExistsError::new_err(format!("{error}; pass force=True to replace it")),
        Error::Io { source, .. } => io::Error::new(source.kind(), text).into(),
        _ if error.is_refusal() => PyValueError::new_err(text),
        _ => PyRuntimeError::new_err(text),
    }
}

/// The messages, with keywords for the options.
pub fn worded<'a>(messages: impl IntoIterator<Item = &'a Message>) -> Vec<String> {
    messages.into_iter().map(|message| message.worded(&Keywords::ALL)).collect()
}

pub fn keyword(parameter: &str) -> String {
    match parameter {
        "vertices" => "`n`".to_owned(),
        "community_xi" => "`xi_file` (or a sequence as `xi`)".to_owned(),
        "given_out_degrees" | "out_degrees_file" => "`out_degrees`".to_owned(),
        "purity_weights" => "`purity`".to_owned(),
        other => format!("`{other}`"),
    }
}

/// Options as Python's keywords.
pub struct Keywords {
    lacking: &'static [&'static str],
}

impl Keywords {
    pub const ALL: Self = Self { lacking: &[] };

    /// The wording for a function that lacks these keywords.
    pub fn lacking(lacking: &'static [&'static str]) -> Self {
        Self { lacking }
    }
}

impl Wording for Keywords {
    fn option(&self, name: &str) -> Option<String> {
        (!self.lacking.contains(&name)).then(|| keyword(name))
    }

    fn setting(&self, name: &str, value: &str) -> Option<String> {
        self.option(name)?;
        Some(if value.parse::<f64>().is_ok() { format!("`{name}={value}`") } else { format!("`{name}={value:?}`") })
    }
}
