//! Memory for one stage's results, in huge pages where the system has them.
//!
//! A huge page takes one fault where small pages take 512. Still, the system must clear every page that it hands out.
//! So the memory of retired results is kept for the next stages, until the pipeline ends or needs room for something else.
#![allow(unsafe_code)]

use std::ops::{Deref, Range};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use memmap2::{MmapMut, MmapRaw};

use super::allocator::REMEDY;
use crate::spread::spread;

const HUGE_PAGE: usize = 2 << 20;
const LARGEST_REGION: usize = 64 << 20;
const CACHE_LINE: usize = 64;

/// Memory that was asked for could not be had.
#[derive(Debug, thiserror::Error)]
#[error("out of memory: {0}")]
pub struct OutOfMemory(String);

/// A mapping, and the bytes in it that start on a huge page.
type Mapping = (MmapRaw, Range<usize>);

/// Mappings that no result uses any more.
#[derive(Default)]
pub struct Spares(Mutex<Vec<Mapping>>);

impl Spares {
    /// Gives them back to the system.
    pub fn release(&self) {
        let spares = std::mem::take(&mut *lock(&self.0));
        drop(spares);
    }

    fn take(&self, len: usize) -> Option<Mapping> {
        let mut spares = lock(&self.0);
        let place = spares.iter().position(|(_, usable)| usable.len() >= len)?;
        Some(spares.remove(place))
    }
}

/// Stores parcels of bytes side by side, in regions of huge pages.
#[derive(Default)]
pub struct Arena {
    /// The newest region, and the part of it that has not been handed out.
    open: Mutex<Option<(Arc<Region>, Range<usize>)>>,
    spares: Weak<Spares>,
}

struct Region {
    /// It is taken only when the region is dropped.
    mapping: Option<Mapping>,
    spares: Weak<Spares>,
}

impl Region {
    #[inline]
    fn map(&self) -> &MmapRaw {
        &self.mapping.as_ref().expect("the region is alive").0
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        if let Some(spares) = self.spares.upgrade()
            && let Some(mapping) = self.mapping.take()
        {
            lock(&spares.0).push(mapping);
        }
    }
}

/// Bytes of a region that no other parcel overlaps.
pub struct Parcel {
    region: Arc<Region>,
    bytes: Range<usize>,
}

impl Arena {
    /// An empty arena, which takes regions from `spares` before it maps new ones.
    pub fn reusing(spares: &Arc<Spares>) -> Self {
        Self { open: Mutex::default(), spares: Arc::downgrade(spares) }
    }

    /// Takes `len` bytes of any value, lets `fill` write them, and freezes them.
    pub fn store(&self, len: usize, fill: impl FnOnce(&mut [u8])) -> Result<Parcel, OutOfMemory> {
        let parcel = self.reserve(len)?;
        // SAFETY: `reserve` hands out each range of a live mapping once, and nobody else has seen this parcel yet. A
        // mapping is used again only when every parcel of it is gone.
        fill(unsafe { std::slice::from_raw_parts_mut(parcel.region.map().as_mut_ptr().add(parcel.bytes.start), len) });
        Ok(parcel)
    }

    fn reserve(&self, len: usize) -> Result<Parcel, OutOfMemory> {
        let padded = len.checked_next_multiple_of(CACHE_LINE).ok_or_else(too_large)?;
        let mut open = lock(&self.open);
        let (region, free) = match open.take() {
            Some((region, free)) if free.len() >= padded => (region, free),
            full => {
                let wanted = full.map_or(0, |(region, _)| (2 * region.map().len()).min(LARGEST_REGION)).max(padded);
                let spare = self.spares.upgrade().and_then(|spares| spares.take(padded));
                let (map, free) = match spare {
                    Some(spare) => spare,
                    None => map(wanted)?,
                };
                (Arc::new(Region { mapping: Some((map, free.clone())), spares: Weak::clone(&self.spares) }), free)
            }
        };
        *open = Some((Arc::clone(&region), free.start + padded..free.end));
        Ok(Parcel { region, bytes: free.start..free.start + len })
    }
}

/// The unused end of a spare mapping would stay in memory for as long as the stage's results do.
#[cfg(target_os = "linux")]
impl Drop for Arena {
    fn drop(&mut self) {
        let Some((region, free)) = lock(&self.open).take() else { return };
        let len = free.len() / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: these bytes were never handed out, and now never will be.
        unsafe { region.map().unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, free.end - len, len).ok() };
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The failure for a length that overflows. If it wrapped, a slice would be longer than its mapping.
pub fn too_large() -> OutOfMemory {
    OutOfMemory("more bytes are needed than an address can count".to_owned())
}

/// A new mapping of at least `len` usable bytes, all zero.
fn map(len: usize) -> Result<Mapping, OutOfMemory> {
    let usable = len.checked_next_multiple_of(HUGE_PAGE).ok_or_else(too_large)?;
    let mapped = usable.checked_add(HUGE_PAGE).ok_or_else(too_large)?;
    let region = MmapMut::map_anon(mapped)
        .map_err(|_| OutOfMemory(format!("the system refused {mapped} more bytes; {REMEDY}")))?;
    // Only advice: without huge pages the same bytes come more slowly. A small stage would waste most of one.
    #[cfg(target_os = "linux")]
    if len >= HUGE_PAGE / 2 {
        region.advise(memmap2::Advice::HugePage).ok();
    }
    let start = region.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    Ok((region.into(), start..start + usable))
}

impl Parcel {
    #[inline]
    /// The bytes that were stored.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the range lies in the mapping, which `self.region` keeps alive, and it is never written after `store`.
        unsafe { std::slice::from_raw_parts(self.region.map().as_ptr().add(self.bytes.start), self.bytes.len()) }
    }
}

/// Asks for huge pages in a vector's whole capacity. It pays before the first touch, and for random accesses.
///
/// The advice covers every page that the vector touches. Less would split its mapping, which then could not grow in place.
pub fn prefer_huge_pages<T>(values: &mut Vec<T>) {
    let first = values.as_mut_ptr().cast::<u8>();
    let len = values.capacity() * size_of::<T>();
    let holds_huge_page = len >= first.addr().wrapping_neg() % HUGE_PAGE + HUGE_PAGE;
    #[cfg(target_os = "linux")]
    if holds_huge_page {
        // SAFETY: the range has only pages of the vector's allocation, and this advice changes no content.
        unsafe {
            let before = first.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            libc::madvise(first.wrapping_sub(before).cast(), before + len, libc::MADV_HUGEPAGE);
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = holds_huge_page;
}

/// An empty vector with this capacity, in huge pages if it is large.
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(capacity);
    prefer_huge_pages(&mut values);
    values
}

/// A vector of zeros, in huge pages if it is large. Whichever thread first writes a page pays for it.
pub fn zeroed<T: bytemuck::Zeroable>(len: usize) -> Vec<T> {
    let mut values = bytemuck::zeroed_vec(len);
    prefer_huge_pages(&mut values);
    values
}

/// Words that threads share. Many of them get huge pages, which spare random accesses a page walk.
pub struct Words(Backing);

enum Backing {
    Heap(Box<[AtomicU64]>),
    Mapped(MmapRaw, Range<usize>),
}

impl Words {
    /// This many words of 0.
    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        let bytes = len.checked_mul(8).ok_or_else(too_large)?;
        if bytes < HUGE_PAGE {
            return Ok(Self(Backing::Heap((0..len).map(|_| AtomicU64::new(0)).collect())));
        }
        let (region, free) = map(bytes)?;
        let words = Self(Backing::Mapped(region, free.start..free.start + bytes));
        // Otherwise the first task to use them at random would wait for every page, one after another.
        spread(words.iter().step_by(HUGE_PAGE / 8), |word| word.store(0, Relaxed));
        Ok(words)
    }
}

impl Deref for Words {
    type Target = [AtomicU64];

    #[inline]
    fn deref(&self) -> &[AtomicU64] {
        match &self.0 {
            Backing::Heap(words) => words,
            // SAFETY: the range is aligned, zeroed and inside a writable mapping that is used only through this slice.
            Backing::Mapped(region, bytes) => unsafe {
                std::slice::from_raw_parts(region.as_mut_ptr().add(bytes.start).cast(), bytes.len() / 8)
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn words_start_at_zero_and_keep_what_is_stored() {
        for len in [3, HUGE_PAGE / 8 + 1] {
            let words = Words::zeroed(len).unwrap();
            words.par_iter().enumerate().for_each(|(index, word)| assert_eq!(word.swap(index as u64, Relaxed), 0));
            assert!(words.iter().map(|word| word.load(Relaxed)).eq(0..len as u64));
        }
    }

    #[test]
    fn a_length_that_overflows_at_any_step_is_a_failure() {
        for len in [usize::MAX, usize::MAX / 8 + 1, usize::MAX / 8, (usize::MAX - HUGE_PAGE) / 8, usize::MAX / 16] {
            assert!(matches!(Words::zeroed(len), Err(OutOfMemory(_))), "{len}");
        }
        let arena = Arena::default();
        for len in [usize::MAX, usize::MAX - CACHE_LINE, usize::MAX - HUGE_PAGE, usize::MAX / 2] {
            arena.store(1, |bytes| bytes.fill(1)).unwrap();
            assert!(matches!(arena.store(len, |_| unreachable!("there is no room")), Err(OutOfMemory(_))), "{len}");
        }
    }

    #[test]
    fn memory_is_used_again_only_when_its_last_parcel_is_gone() {
        let spares = Arc::new(Spares::default());
        let store = |value| Arena::reusing(&spares).store(1000, |bytes| bytes.fill(value)).unwrap();
        let first = store(1);
        let address = first.bytes().as_ptr();
        let second = store(2);
        assert!(first.bytes() == [1; 1000]);
        drop(first);
        assert_eq!(lock(&spares.0).len(), 1);
        assert_eq!(store(3).bytes().as_ptr(), address);
        assert!(second.bytes() == [2; 1000]);
    }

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
