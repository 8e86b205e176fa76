//! The calls of `abcd` that do what Python's did, for a folder's `commands.sh`.

use std::ffi::OsString;
use std::path::PathBuf;

use abcd_study::internal::Invocation;
use pyo3::prelude::*;

use crate::errors::worded;

/// A subcommand, its operands, its flags by their keywords with any values, and the files that it needs.
#[derive(FromPyObject)]
pub struct GivenCall(String, Vec<OsString>, Vec<(String, Option<OsString>)>, Vec<String>);

impl From<GivenCall> for Invocation {
    fn from(GivenCall(subcommand, operands, flags, needs): GivenCall) -> Self {
        let mut call = Self { subcommand, operands, flags: Vec::new(), needs };
        for (name, value) in flags {
            match value {
                Some(value) => call.set(&name, value),
                None => call.switch_on(&name),
            }
        }
        call
    }
}

/// Records the call that imported a run, if there is one, and returns the warnings.
#[pyfunction]
pub fn record_import(py: Python<'_>, folder: PathBuf, call: Option<GivenCall>) -> Vec<String> {
    worded(&py.detach(|| abcd_study::internal::record_import(&folder, call.map(Into::into))))
}

/// Records a call that detects a study, and the names of the functions that ran with it. Returns the warnings.
#[pyfunction]
pub fn record_detection(py: Python<'_>, folder: PathBuf, call: GivenCall, functions: Vec<String>) -> Vec<String> {
    worded(&py.detach(|| abcd_study::internal::record_detection(&folder, &call.into(), &functions)))
}
