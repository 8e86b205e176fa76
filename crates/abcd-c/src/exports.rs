//! The functions of `include/abcd.h`, which turn C's pointers into references.
//!
//! C's `const abcd_graph *` arrives as an `Option` of a reference. So it must be null, or a graph that is not yet freed.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int};
use std::{ptr, slice};

use crate::failure::{self, Result, guard};
use crate::handle::Handle;

const SUCCESS: c_int = 0;
const FAILURE: c_int = 1;

/// # Safety
/// `flags` is null, or a string that ends in a null byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn abcd_generate(flags: *const c_char) -> Option<Box<Handle>> {
    guard(|| {
        if flags.is_null() {
            return Err("flags is a null pointer".to_owned());
        }
        // SAFETY: it is not null, so the caller promises a string.
        let flags = unsafe { CStr::from_ptr(flags) };
        Handle::generate(flags).map(Box::new)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn abcd_error() -> *const c_char {
    failure::last_cause()
}

#[unsafe(no_mangle)]
pub extern "C" fn abcd_vertices(graph: Option<&Handle>) -> u64 {
    guard(|| Ok(require(graph)?.rows().vertex_count().into())).unwrap_or(0)
}

#[unsafe(no_mangle)]
pub extern "C" fn abcd_edges(graph: Option<&Handle>) -> u64 {
    guard(|| Ok(require(graph)?.rows().edge_count())).unwrap_or(0)
}

#[unsafe(no_mangle)]
pub extern "C" fn abcd_is_directed(graph: Option<&Handle>) -> c_int {
    guard(|| Ok(require(graph)?.is_directed().into())).unwrap_or(0)
}

/// # Safety
/// Each array is null, or has the length that the header gives. Nothing else uses either during the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn abcd_csr(graph: Option<&Handle>, offsets: *mut u64, neighbours: *mut u32) -> c_int {
    status(|| {
        let handle = require(graph)?;
        // SAFETY: the caller promises n + 1 offsets.
        let offsets = unsafe { array("offsets", offsets, handle.rows().vertex_count() as usize + 1) }?;
        // SAFETY: the caller promises 2m neighbours, or m in a directed graph, apart from the offsets.
        let neighbours = unsafe { array("neighbours", neighbours, handle.neighbour_count() as usize) }?;
        handle.fill_csr(offsets, neighbours)
    })
}

/// # Safety
/// `labels` is null, or has a place for each vertex. Nothing else uses it during the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn abcd_membership(graph: Option<&Handle>, labels: *mut u32) -> c_int {
    status(|| {
        let handle = require(graph)?;
        // SAFETY: the caller promises n labels.
        let labels = unsafe { array("labels", labels, handle.rows().vertex_count() as usize) }?;
        handle.fill_membership(labels)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn abcd_manifest(graph: Option<&Handle>) -> *const c_char {
    guard(|| Ok(require(graph)?.manifest.as_ptr())).unwrap_or(ptr::null())
}

#[unsafe(no_mangle)]
pub extern "C" fn abcd_free(graph: Option<Box<Handle>>) {
    guard(|| {
        drop(graph);
        Ok(())
    });
}

fn status(call: impl FnOnce() -> Result<()>) -> c_int {
    if guard(call).is_some() { SUCCESS } else { FAILURE }
}

fn require(graph: Option<&Handle>) -> Result<&Handle> {
    graph.ok_or_else(|| "graph is a null pointer".to_owned())
}

/// The caller's array of this name. An empty one may be null, as an empty `std::vector`'s is.
///
/// # Safety
/// `start` is null, or points to `len` places that nothing else uses while the slice lives. They may be uninitialised,
/// so the slice must only be written.
unsafe fn array<'a, T>(name: &str, start: *mut T, len: usize) -> Result<&'a mut [T]> {
    if len == 0 {
        return Ok(&mut []);
    }
    if start.is_null() {
        return Err(format!("{name} is a null pointer"));
    }
    if !start.is_aligned() {
        return Err(format!("{name} is not aligned to {} bytes", align_of::<T>()));
    }
    // SAFETY: it is aligned and not null, and the caller promises the rest.
    Ok(unsafe { slice::from_raw_parts_mut(start, len) })
}
