//! Sequence files as people save them. A path or `-` goes in; values come out, with warnings where they are in doubt.

mod column;
mod doubts;
mod index;
mod list;
mod stdin;
mod summary;
#[cfg(test)]
mod tests;
mod text;
mod values;

use std::path::Path;

use abcd_core::{MAX_VERTICES, Model};
pub use stdin::{is_stdin, require_one_stdin};
use values::Kind;

use crate::error::{Error, Result};
use crate::input::{self, Content, push};
use crate::table::Source;
use crate::{npy, run_files};

/// Reads degrees, which may be fractions only for Chung-Lu. Guesses about the file go to `warnings`.
pub fn degrees(path: &Path, model: Model, warnings: &mut Vec<String>) -> Result<Vec<f64>> {
    let kind = if model == Model::Configuration { Kind::Degree } else { Kind::ExpectedDegree };
    read(path, kind, warnings)
}

/// Reads each vertex's in-degree. Guesses about the file go to `warnings`.
pub fn in_degrees(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<f64>> {
    read(path, Kind::InDegree, warnings)
}

/// Reads each vertex's out-degree. Guesses about the file go to `warnings`.
pub fn out_degrees(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<u32>> {
    Ok(read(path, Kind::OutDegree, warnings)?.into_iter().map(|degree| degree as u32).collect())
}

/// Reads each vertex's inside degree. Guesses about the file go to `warnings`.
pub fn inside_degrees(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<u32>> {
    Ok(read(path, Kind::InsideDegree, warnings)?.into_iter().map(|degree| degree as u32).collect())
}

/// Reads community sizes. Guesses about the file go to `warnings`.
pub fn sizes(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<u64>> {
    Ok(read(path, Kind::Size, warnings)?.into_iter().map(|size| size as u64).collect())
}

/// Reads each community's ξ. Guesses about the file go to `warnings`.
pub fn community_xi(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<f64>> {
    read(path, Kind::Xi, warnings)
}

/// The values of ξ in a run folder, which leave no doubt.
pub fn xi(path: &Path) -> Result<Vec<f64>> {
    community_xi(path, &mut Vec::new())
}

/// The content of a file, or of standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Content> {
    let content =
        if is_stdin(path) { input::decode(Box::new(stdin::Replay::default())) } else { input::decode_file(path) };
    content.map_err(input::unreadable(path))
}

fn read(path: &Path, kind: Kind, warnings: &mut Vec<String>) -> Result<Vec<f64>> {
    let values = match open(path)? {
        Content::Npy(file) => read_array(path, kind, npy::Array::open(path, file)?)?,
        Content::Text(file) => text::read(Source::new(path, file), kind, warnings)?,
    };
    if values.is_empty() {
        return Err(Error::refused(path, None, format!("holds no values; each line needs {}", kind.expected())));
    }
    Ok(values)
}

fn read_array(path: &Path, kind: Kind, array: npy::Array) -> Result<Vec<f64>> {
    let refused = |cause: String| Error::refused(path, None, cause);
    let shape = &array.shape;
    let (&[length] | &[length, 1]) = &shape[..] else {
        return Err(refused(format!("has the shape {shape:?}; save an array of one dimension, or one column")));
    };
    if length as f64 > MAX_VERTICES as f64 {
        return Err(refused(format!("has {length} values by its header, and the limit is {MAX_VERTICES}")));
    }
    let mut values = Vec::new();
    array.for_each(|index, value| {
        let value = value.real();
        if !kind.accepts(value) {
            return Err(refused(format!("{value}, at index {index}, is not {}", kind.expected())));
        }
        push(&mut values, value).map_err(refused)
    })?;
    Ok(values)
}

/// Whether this is one of a run folder's own sequences, which have no header.
fn is_of_run(path: &Path) -> bool {
    use run_files::{DEGREES, FIRST_SIZES, INSIDE_DEGREES, OUT_DEGREES, PRIMARY_SIZES, SIZES, XI, is_in_run};
    [DEGREES, OUT_DEGREES, INSIDE_DEGREES, SIZES, PRIMARY_SIZES, FIRST_SIZES, XI]
        .iter()
        .any(|name| is_in_run(path, name))
}
