//! A byte buffer that encoders write into directly, and that a disk can read without a copy.

use std::io::{self, Write};

use abcd_system::memory::out_of_memory;
use memmap2::MmapMut;

/// Direct writes start and end on multiples of this. It is a multiple of any disk's block and any system's page, so no
/// page of a file is written both directly and through the cache.
pub const BLOCK: usize = 64 << 10;
/// The bytes before the content that an encoder may overwrite, if it restores them.
pub const MARGIN: usize = 128;
const HUGE_PAGE: usize = 2 << 20;

/// The spare room is initialised, so safe code can store whole words past the end and then keep only some bytes.
pub struct Buffer {
    storage: MmapMut,
    /// A place in `storage` whose address is a multiple of [`BLOCK`], with a margin before it.
    origin: usize,
    start: usize,
    end: usize,
}

impl Buffer {
    /// Room for about this many bytes. It grows if it must.
    pub fn new(capacity: usize) -> Self {
        let len = Self::footprint(capacity);
        let storage = MmapMut::map_anon(len).unwrap_or_else(|_| out_of_memory(len));
        // A disk takes a huge page in one request, where small pages may need one each.
        #[cfg(target_os = "linux")]
        if len >= HUGE_PAGE {
            storage.advise(memmap2::Advice::HugePage).ok();
        }
        let origin = (storage.as_ptr().addr() + MARGIN).next_multiple_of(BLOCK) - storage.as_ptr().addr();
        Self { storage, origin, start: origin, end: origin }
    }

    /// The memory that a buffer of this capacity takes.
    pub fn footprint(capacity: usize) -> usize {
        let len = capacity + 3 * BLOCK + MARGIN;
        if len >= HUGE_PAGE / 2 { len.next_multiple_of(HUGE_PAGE) } else { len }
    }

    /// Empties it. If the new content will stand at `offset` in its file, it need not be moved for a direct write.
    pub fn clear(&mut self, offset: u64) {
        self.start = self.origin + (offset % BLOCK as u64) as usize;
        self.end = self.start;
    }

    /// At least `bytes` of room after the content. `advance` keeps what was put there.
    #[inline]
    pub fn room(&mut self, bytes: usize) -> &mut [u8] {
        self.reserve(bytes);
        &mut self.storage[self.end..]
    }

    #[inline]
    pub fn advance(&mut self, bytes: usize) {
        self.end += bytes;
    }

    /// Adds `bytes` bytes, which `fill` writes from the back. It gets them after a margin that it may overwrite.
    #[inline(always)]
    pub fn fill_backwards(&mut self, bytes: usize, fill: impl FnOnce(&mut [u8])) {
        self.reserve(bytes);
        let room = &mut self.storage[self.end - MARGIN..self.end + bytes];
        let margin: [u8; MARGIN] = *room.first_chunk().expect("the room starts with the margin");
        fill(room);
        room[..MARGIN].copy_from_slice(&margin);
        self.end += bytes;
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        self.room(bytes.len())[..bytes.len()].copy_from_slice(bytes);
        self.advance(bytes.len());
    }

    /// Appends each of these words, which all have `N` bytes.
    #[inline(always)]
    pub fn extend_words<const N: usize>(&mut self, words: impl ExactSizeIterator<Item = [u8; N]>) {
        let bytes = N * words.len();
        for (place, word) in self.room(bytes).as_chunks_mut().0.iter_mut().zip(words) {
            *place = word;
        }
        self.advance(bytes);
    }

    pub fn bytes(&self) -> &[u8] {
        &self.storage[self.start..self.end]
    }

    /// `head` and then the content, at an address that is a multiple of [`BLOCK`]. `head` is shorter than that.
    pub fn aligned_after(&mut self, head: &[u8]) -> &[u8] {
        self.reserve(BLOCK);
        let start = self.origin + head.len();
        if start != self.start {
            self.storage.copy_within(self.start..self.end, start);
            self.end = start + (self.end - self.start);
            self.start = start;
        }
        self.storage[self.origin..start].copy_from_slice(head);
        &self.storage[self.origin..self.end]
    }

    #[inline]
    fn reserve(&mut self, bytes: usize) {
        if self.storage.len() < self.end + bytes {
            self.grow(bytes);
        }
    }

    #[cold]
    fn grow(&mut self, bytes: usize) {
        let mut larger = Self::new((self.bytes().len() + bytes) / 2 * 3);
        larger.clear((self.start - self.origin) as u64);
        larger.extend(self.bytes());
        *self = larger;
    }
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
