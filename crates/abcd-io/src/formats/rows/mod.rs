//! The binary formats that list each vertex's neighbours, as graph programs keep them in memory.
//!
//! All are little-endian and count from 0. The degrees are known before the rows are, so every piece knows its place.

mod csr;
mod networkit;
mod parhip;
mod sg;
mod stored;
#[cfg(test)]
mod tests;

use std::path::Path;

pub(super) use csr::Csr;
pub(super) use networkit::Networkit;
pub(super) use parhip::Parhip;
pub(super) use sg::Sg;

use super::{Lists, Properties};
use crate::records::{Halt, Visit};

/// What these formats have in common.
const ROWS: Properties = Properties {
    lists: Lists::Rows,
    is_text: false,
    first_ids: &[0],
    can_hold_multigraph: false,
    can_have_parts: false,
    manifest_version: 3,
    ..Properties::EDGE_LIST
};

/// What the header of a file that has no manifest tells.
pub(crate) struct Lone {
    pub vertices: u32,
    pub has_weights: bool,
    /// Whether its edges are arcs. They come with their source first.
    pub is_directed: bool,
}

/// Hands `visit` the edges of a file in one of these formats, which any program may have written, in any order.
///
/// Returns `None` if the file is in none of them.
pub(crate) fn read_lone(path: &Path, visit: Visit<'_, [u32; 2]>) -> Result<Option<Lone>, Halt> {
    let Some(name) = path.file_name().and_then(|name| name.to_str()).filter(|_| path.is_file()) else {
        return Ok(None);
    };
    let rows = if networkit::has_magic(path) {
        return networkit::read_lone(name, path, visit).map(Some);
    } else if name.ends_with(".sg") {
        sg::open(name, path)?
    } else if name.ends_with(".parhip") {
        parhip::open(name, path)?
    } else if csr::FILES.contains(&name) && csr::FILES.iter().all(|name| path.with_file_name(name).is_file()) {
        csr::open(path, false)?
    } else {
        return Ok(None);
    };
    rows.scan_lone(visit).map(Some)
}
