//! Memory for one stage's results, in huge pages where the system has them.
//!
//! A huge page takes one fault where small pages take 512, and a stage's memory goes back to the system as soon as
//! its results are dropped.
#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use memmap2::{MmapMut, MmapRaw};

use crate::error::{Error, Result};

const HUGE_PAGE: usize = 2 << 20;
const LARGEST_REGION: usize = 64 << 20;
const CACHE_LINE: usize = 64;

#[derive(Default)]
pub(crate) struct Arena {
    /// The newest region, and the part of it that has not been handed out.
    open: Mutex<Option<(Arc<MmapRaw>, Range<usize>)>>,
}

/// Bytes of a region that no other parcel overlaps.
pub(crate) struct Parcel {
    region: Arc<MmapRaw>,
    bytes: Range<usize>,
}

impl Arena {
    /// Takes `len` zeroed bytes, lets `fill` write them, and freezes them.
    pub fn store(&self, len: usize, fill: impl FnOnce(&mut [u8])) -> Result<Parcel> {
        let parcel = self.reserve(len)?;
        // SAFETY: `reserve` hands out each range of a live mapping once, and nobody else has seen this parcel yet.
        fill(unsafe { std::slice::from_raw_parts_mut(parcel.region.as_mut_ptr().add(parcel.bytes.start), len) });
        Ok(parcel)
    }

    fn reserve(&self, len: usize) -> Result<Parcel> {
        let padded = len.next_multiple_of(CACHE_LINE);
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        let (region, free) = match open.take() {
            Some((region, free)) if free.len() >= padded => (region, free),
            full => map(full.map_or(0, |(region, _)| (2 * region.len()).min(LARGEST_REGION)).max(padded))?,
        };
        *open = Some((Arc::clone(&region), free.start + padded..free.end));
        Ok(Parcel { region, bytes: free.start..free.start + len })
    }
}

/// A new region, and a range of at least `len` bytes in it that starts on a huge page.
fn map(len: usize) -> Result<(Arc<MmapRaw>, Range<usize>)> {
    let usable = len.next_multiple_of(HUGE_PAGE);
    let region =
        MmapMut::map_anon(usable + HUGE_PAGE).map_err(|error| Error::Failed(format!("out of memory: {error}")))?;
    // Only advice: without huge pages the same bytes come more slowly. A small stage would waste most of one.
    #[cfg(target_os = "linux")]
    if len >= HUGE_PAGE / 2 {
        region.advise(memmap2::Advice::HugePage).ok();
    }
    let start = region.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    Ok((Arc::new(region.into()), start..start + usable))
}

impl Parcel {
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the range lies in the mapping, which `self.region` keeps alive, and it is never written after `store`.
        unsafe { std::slice::from_raw_parts(self.region.as_ptr().add(self.bytes.start), self.bytes.len()) }
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn parcels_keep_their_bytes_across_threads_and_regions_and_outlive_the_arena() {
        let arena = Arena::default();
        let len = |index: u8| 1 + usize::from(index) * 70_001;
        let store = |index| arena.store(len(index), |bytes| bytes.iter_mut().for_each(|byte| *byte += index)).unwrap();
        let parcels: Vec<Parcel> = (0..20).into_par_iter().map(store).collect();
        drop(arena);
        for (parcel, index) in parcels.iter().zip(0..) {
            assert!(parcel.bytes() == vec![index; len(index)]);
        }
    }
}
