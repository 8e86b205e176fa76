//! Edges in a NumPy array.

use std::path::Path;

use super::Arcs;
use crate::error::{Error, Result};
use crate::ids::{Id, Words};
use crate::input::push;
use crate::npy;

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
