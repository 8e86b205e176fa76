//! The bytes of a result: one section for each of its fields.
//!
//! They are 64-bit words: each section's start and end, and then the sections, each padded to a whole word.

use std::sync::Arc;

use abcd_system::memory::{Arena, Parcel, Spares, too_large};
use bytemuck::{Pod, cast_slice, cast_slice_mut};

use crate::error::Result;

/// Smaller results stay on the heap, where a small pipeline pays for no system call.
const LEAST_ARENA_BYTES: usize = 64 << 10;

/// A result of any type.
pub struct Blob(pub(crate) Home);

pub(crate) enum Home {
    Heap(Box<[u64]>),
    Arena(Parcel),
    File { map: memmap2::Mmap, stage: usize },
}

impl Blob {
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        match &self.0 {
            Home::Heap(words) => cast_slice(words),
            Home::Arena(parcel) => parcel.bytes(),
            Home::File { map, .. } => map,
        }
    }

    /// Its sections, from the first.
    #[inline]
    pub fn sections(&self) -> Sections<'_> {
        let bytes = self.bytes();
        Sections { bytes, header: cast_slice(bytes) }
    }
}

/// The sections of a blob that have not been read yet.
pub struct Sections<'a> {
    bytes: &'a [u8],
    header: &'a [u64],
}

impl<'a> Sections<'a> {
    /// The next section.
    #[inline]
    pub fn next_array<T: Pod>(&mut self) -> &'a [T] {
        let (bounds, later) = self.header.split_at(2);
        self.header = later;
        cast_slice(&self.bytes[bounds[0] as usize..bounds[1] as usize])
    }
}

/// A section that is written in place.
pub struct Filling<'a> {
    /// Its index.
    pub section: usize,
    /// Its length, in numbers.
    pub len: usize,
    /// What writes them. It must write them all.
    pub fill: &'a mut dyn FnMut(&mut [u32]),
}

/// Where one stage's results go.
#[derive(Default)]
pub struct Sink {
    arena: Arena,
}

impl Sink {
    pub(crate) fn reusing(spares: &Arc<Spares>) -> Self {
        Self { arena: Arena::reusing(spares) }
    }

    #[doc(hidden)]
    pub fn save(&self, sections: &[&[u8]], mut filling: Option<Filling>) -> Result<Blob> {
        let mut header = Vec::with_capacity(sections.len());
        let mut len = 16 * sections.len();
        for (index, section) in sections.iter().enumerate() {
            let bytes = match &filling {
                Some(filling) if filling.section == index => filling.len.checked_mul(4).ok_or_else(too_large)?,
                _ => section.len(),
            };
            let end = len.checked_add(bytes).ok_or_else(too_large)?;
            header.push([len as u64, end as u64]);
            len = end.checked_next_multiple_of(8).ok_or_else(too_large)?;
        }
        let mut write = |bytes: &mut [u8]| {
            bytes[..16 * header.len()].copy_from_slice(cast_slice(&header));
            for (index, (section, &[start, end])) in sections.iter().zip(&header).enumerate() {
                let room = &mut bytes[start as usize..end as usize];
                match &mut filling {
                    Some(filling) if filling.section == index => (filling.fill)(cast_slice_mut(room)),
                    _ => room.copy_from_slice(section),
                }
            }
        };
        if len >= LEAST_ARENA_BYTES {
            return Ok(Blob(Home::Arena(self.arena.store(len, write)?)));
        }
        let mut words = vec![0u64; len / 8].into_boxed_slice();
        write(cast_slice_mut(&mut words));
        Ok(Blob(Home::Heap(words)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    crate::result! {
        struct Numbers as SavedNumbers {
            values: [u32],
            tag: u8,
        }
        filling values;
    }

    #[test]
    fn a_filling_whose_length_overflows_at_any_step_is_a_failure() {
        let sink = Sink::default();
        let numbers = Numbers { values: &[], tag: 7 };
        let near_the_limit = (0..40).map(|less| usize::MAX / 4 + 1 - less);
        for len in near_the_limit.chain([usize::MAX, (usize::MAX - (3 << 20)) / 4]) {
            let saved = numbers.save_filling(&sink, len, |_| unreachable!("there is no room"));
            assert!(matches!(saved, Err(Error::Failed(_))), "{len}");
        }
        let saved = numbers.save_filling(&sink, 3, |values| values.fill(5)).unwrap();
        assert_eq!((saved.get().values, saved.get().tag), (&[5; 3][..], 7));
    }
}
