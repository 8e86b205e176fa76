//! A byte buffer that encoders write into directly.

/// Unlike a `Vec`, it keeps its spare room initialised, so safe code can store whole words past the end and then keep
/// only some of the bytes. Room is zeroed once, however often the buffer is reused.
#[derive(Default)]
pub(super) struct Buffer {
    storage: Vec<u8>,
    len: usize,
}

impl Buffer {
    const GROWTH: usize = 1 << 16;

    /// At least `bytes` of room after the content. `advance` keeps what was put there.
    #[inline]
    pub fn room(&mut self, bytes: usize) -> &mut [u8] {
        if self.storage.len() < self.len + bytes {
            self.storage.resize(self.len + bytes + Self::GROWTH, 0);
        }
        &mut self.storage[self.len..]
    }

    #[inline]
    pub fn advance(&mut self, bytes: usize) {
        self.len += bytes;
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        self.room(bytes.len())[..bytes.len()].copy_from_slice(bytes);
        self.advance(bytes.len());
    }

    pub fn bytes(&self) -> &[u8] {
        &self.storage[..self.len]
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }
}
