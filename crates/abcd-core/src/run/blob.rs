//! A task's result: a list of typed arrays in one run of bytes.
//!
//! The bytes are 64-bit words: the number of sections, then each section's start and end, then the sections, each
//! padded to a whole word.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::arena::{Arena, Parcel};
use crate::error::Result;

/// Smaller results stay on the heap, where a small graph pays for no system call.
const LEAST_ARENA_BYTES: usize = 64 << 10;

pub(crate) enum Blob {
    Heap(Box<[u64]>),
    Arena(Parcel),
    /// With the number of its stage.
    File(memmap2::Mmap, usize),
}

impl Blob {
    pub(super) fn bytes(&self) -> &[u8] {
        match self {
            Self::Heap(words) => cast_slice(words),
            Self::Arena(parcel) => parcel.bytes(),
            Self::File(map, _) => map,
        }
    }

    pub fn section<T: Pod>(&self, index: usize) -> &[T] {
        let bytes = self.bytes();
        let bounds: &[u64] = cast_slice(&bytes[8 + 16 * index..][..16]);
        cast_slice(&bytes[bounds[0] as usize..bounds[1] as usize])
    }

    /// The first section, when it is one record.
    pub fn note<T: Pod>(&self) -> T {
        self.section(0)[0]
    }
}

/// Where one stage's results go.
#[derive(Default)]
pub(crate) struct Sink {
    arena: Arena,
}

impl Sink {
    pub fn save(&self, sections: &[&[u8]]) -> Result<Blob> {
        self.save_filling(sections, (0, 0), |_| {})
    }

    /// Like `save`, but the empty section at index `open.0` is `open.1` numbers that `write` writes in place.
    pub fn save_filling(
        &self,
        sections: &[&[u8]],
        open: (usize, usize),
        write: impl FnOnce(&mut [u32]),
    ) -> Result<Blob> {
        let mut header = vec![sections.len() as u64];
        let mut len = 8 + 16 * sections.len();
        for (index, section) in sections.iter().enumerate() {
            let bytes = section.len() + if index == open.0 { 4 * open.1 } else { 0 };
            header.extend([len as u64, (len + bytes) as u64]);
            len += bytes.next_multiple_of(8);
        }
        let fill = |bytes: &mut [u8]| {
            bytes[..8 * header.len()].copy_from_slice(cast_slice(&header));
            for (section, bounds) in sections.iter().zip(header[1..].chunks(2)) {
                bytes[bounds[0] as usize..][..section.len()].copy_from_slice(section);
            }
            write(cast_slice_mut(&mut bytes[header[1 + 2 * open.0] as usize..][..4 * open.1]));
        };
        if len >= LEAST_ARENA_BYTES {
            return self.arena.store(len, fill).map(Blob::Arena);
        }
        let mut words = vec![0u64; len / 8].into_boxed_slice();
        fill(cast_slice_mut(&mut words));
        Ok(Blob::Heap(words))
    }
}

/// Saves arrays of any plain types as the sections of a blob.
macro_rules! save {
    ($sink:expr, $($section:expr),+ $(,)?) => {
        $sink.save(&[$(bytemuck::cast_slice(&$section[..])),+])
    };
}
pub(crate) use save;
