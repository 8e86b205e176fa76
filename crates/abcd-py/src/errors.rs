//! Rust's errors as Python's exceptions.

use std::io;

use abcd_core::internal::Wording;
use abcd_io::Error;
use pyo3::PyErr;
use pyo3::exceptions::{PyFileExistsError, PyKeyboardInterrupt, PyRuntimeError, PyValueError};

pub fn raise(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Core(abcd_core::Error::Refused(refusal)) => PyValueError::new_err(refusal.render(keyword)),
        Error::Core(abcd_core::Error::Cancelled) => PyKeyboardInterrupt::new_err(()),
        Error::Refused(violation) => PyValueError::new_err(violation.worded(&Keywords::lacking(&[]))),
        error @ Error::Occupied(_) => PyFileExistsError::new_err(format!("{error}; pass force=True to replace it")),
        ref error @ Error::Io { ref source, .. } => io::Error::new(source.kind(), error.to_string()).into(),
        error => PyRuntimeError::new_err(error.to_string()),
    }
}

fn keyword(parameter: &str) -> String {
    match parameter {
        "vertices" => "`n`".to_owned(),
        "community_xi" => "`xi_file` (or a sequence as `xi`)".to_owned(),
        other => format!("`{other}`"),
    }
}

/// Options as Python's keywords.
pub struct Keywords {
    lacking: &'static [&'static str],
}

impl Keywords {
    /// Of a function that lacks these.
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
