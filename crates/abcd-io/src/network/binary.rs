//! Edges in a NumPy array or in Parquet.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use abcd_core::Observer;

use super::Arcs;
use crate::error::{Error, Result};
use crate::ids::{Id, WORD, Words};
use crate::input::push;
use crate::npy;
use crate::read::{Halt, scan_parquet};

/// A pipe is never taken for Parquet, which cannot be read from one.
pub(super) fn is_parquet(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"PAR1"
}

pub(super) fn from_parquet(path: &Path, observer: &dyn Observer) -> Result<Arcs> {
    let name = path.display().to_string();
    let mut ends: Vec<Id> = Vec::new();
    let mut has_weights = false;
    let scanned = scan_parquet(&name, path, &mut |blocks| {
        has_weights |= blocks.iter().any(|block| !block.weights.is_empty());
        ends.extend(blocks.iter().flat_map(|block| block.records.as_flattened()));
        if observer.cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
    });
    match scanned {
        Ok(()) => {}
        Err(Halt::Cancelled) => return Err(abcd_core::Error::Cancelled.into()),
        Err(Halt::Damaged(fault)) => {
            let cause = format!("{}; Parquet is read only as abcd writes it, so save other tables as csv", fault.cause);
            return Err(Error::refused(path, None, cause));
        }
    }
    let mut words = Words::default();
    for end in ends.iter_mut().filter(|end| **end >= WORD) {
        *end = words.id_of_number((*end).into());
    }
    Ok(Arcs::new(path, ends, [], words).without_weights(has_weights))
}

pub(super) fn from_array(path: &Path, array: npy::Array) -> Result<Arcs> {
    let refused = |cause: String| Error::refused(path, None, cause);
    if !matches!(array.shape[..], [_, 2]) {
        return Err(refused(format!("has the shape {:?}; save one edge a row, in two columns", array.shape)));
    }
    let mut words = Words::default();
    let mut columns = [Vec::new(), Vec::new()];
    array.for_each(|index, item| {
        let not_whole = || refused(format!("{}, in row {}, is not an id: a whole number", item.real(), index / 2));
        let id = item.id(&mut words).ok_or_else(not_whole)?;
        push(&mut columns[index as usize % 2], id).map_err(refused)
    })?;
    let [sources, targets] = columns;
    Ok(Arcs::new(path, sources.into_iter().zip(targets).flat_map(<[Id; 2]>::from).collect(), [], words))
}
