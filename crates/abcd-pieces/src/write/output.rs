//! One file while it is written. A piece gets its offset as soon as the pieces before it are encoded.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use abcd_core::Observer;

use super::disk::DiskFile;
use super::gauge::Gauge;
use crate::{BLOCK, Buffer};

/// Where a file's bytes go.
pub enum Target<'a> {
    /// A file that is created when its first piece is ready, so that few are open at a time.
    New(PathBuf),
    /// An empty file that is open already.
    Open(File, PathBuf),
    /// A pipe, say. It needs a single writer, who gets the pieces in order.
    Pipe(Box<dyn Write + Send + 'a>),
}

/// Makes a file's last bytes, from the offset of each piece.
pub type Trailer<'a> = Box<dyn Fn(&[u64]) -> io::Result<Vec<u8>> + Send + 'a>;

pub struct Output<'a> {
    pieces: usize,
    expected_bytes: u64,
    gauge: Option<&'a Mutex<Gauge>>,
    state: Mutex<State<'a>>,
}

struct State<'a> {
    target: Option<Target<'a>>,
    medium: Option<Arc<Medium<'a>>>,
    /// Pieces that wait for an earlier one.
    early: BTreeMap<usize, Buffer>,
    /// Where each piece starts that has its place.
    offsets: Vec<u64>,
    written: usize,
    /// The bytes placed.
    len: u64,
    /// In a direct file, the last of those, which fill no whole block yet.
    tail: Vec<u8>,
    trailer: Trailer<'a>,
    /// The time spent with this state locked.
    serial: Duration,
}

enum Medium<'a> {
    Disk(DiskFile<'a>),
    /// With the time that its writes took.
    Pipe(Mutex<(Box<dyn Write + Send + 'a>, Duration)>),
}

/// A piece that knows its place.
pub(super) struct Placed<'a> {
    pub buffer: Buffer,
    medium: Arc<Medium<'a>>,
    /// Where `head` goes. That is the tail that the pieces before left, and the buffer follows it.
    offset: u64,
    head: Vec<u8>,
}

impl<'a> Output<'a> {
    /// A file of one piece or more. With a gauge, it may be written past the page cache.
    pub fn new(
        target: Target<'a>,
        pieces: usize,
        trailer: Trailer<'a>,
        expected_bytes: u64,
        gauge: Option<&'a Mutex<Gauge>>,
    ) -> Self {
        let state = State {
            target: Some(target),
            medium: None,
            early: BTreeMap::new(),
            offsets: Vec::new(),
            written: 0,
            len: 0,
            tail: Vec::new(),
            trailer,
            serial: Duration::ZERO,
        };
        Self { pieces, expected_bytes, gauge, state: Mutex::new(state) }
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes an encoded piece, and hands `send` each piece whose place is now known, in order.
    pub(super) fn place(&self, piece: usize, buffer: Buffer, send: impl Fn(Placed<'a>)) -> io::Result<()> {
        let state = &mut *self.state();
        let start = Instant::now();
        if let Some(target) = state.target.take() {
            state.medium = Some(Arc::new(self.open(target)?));
        }
        // It is missing only if it could not be opened, which another thread reports.
        let Some(medium) = state.medium.clone() else { return Ok(()) };
        state.early.insert(piece, buffer);
        while let Some(buffer) = state.early.remove(&state.offsets.len()) {
            state.offsets.push(state.len);
            let head = std::mem::take(&mut state.tail);
            let offset = state.len - head.len() as u64;
            state.len += buffer.bytes().len() as u64;
            if matches!(&*medium, Medium::Disk(file) if file.is_direct()) {
                state.tail = last_bytes(&head, buffer.bytes(), (state.len % BLOCK as u64) as usize);
            }
            send(Placed { buffer, medium: Arc::clone(&medium), offset, head });
        }
        state.serial += start.elapsed();
        Ok(())
    }

    fn open(&self, target: Target<'a>) -> io::Result<Medium<'a>> {
        let (file, path) = match target {
            Target::New(path) => (File::create(&path)?, path),
            Target::Open(file, path) => (file, path),
            Target::Pipe(pipe) => return Ok(Medium::Pipe(Mutex::new((pipe, Duration::ZERO)))),
        };
        Ok(Medium::Disk(DiskFile::new(file, &path, self.expected_bytes, self.gauge)))
    }

    /// Writes a piece, and after the last one ends the file.
    ///
    /// The observer gets the piece's alignment as a task, and at the end one task for all that had to take turns. The
    /// wait for a direct write is neither: it is the disk's time, and no thread's.
    pub(super) fn write(&self, placed: &mut Placed, observer: &dyn Observer) -> io::Result<()> {
        let start = Instant::now();
        match &*placed.medium {
            Medium::Disk(file) if file.is_direct() => {
                let bytes = placed.buffer.aligned_after(&placed.head);
                observer.task_finished(start.elapsed());
                file.write_blocks(&bytes[..bytes.len() / BLOCK * BLOCK], placed.offset)?;
            }
            medium => {
                observer.task_finished(Duration::ZERO);
                medium.write(placed.buffer.bytes(), placed.offset)?;
            }
        }
        let mut state = self.state();
        state.written += 1;
        if state.written == self.pieces {
            observer.task_finished(state.finish(&placed.medium)?);
        }
        Ok(())
    }
}

impl State<'_> {
    /// Writes the last bytes. Returns the time of all that had to take turns.
    fn finish(&mut self, medium: &Medium) -> io::Result<Duration> {
        let start = Instant::now();
        let offset = self.len - self.tail.len() as u64;
        let mut last = std::mem::take(&mut self.tail);
        last.extend((self.trailer)(&self.offsets)?);
        self.medium = None;
        self.serial += start.elapsed();
        medium.write(&last, offset)?;
        let writing = match medium {
            Medium::Disk(file) => file.finish(offset + last.len() as u64)?,
            Medium::Pipe(pipe) => {
                let (pipe, time) = &mut *pipe.lock().unwrap_or_else(PoisonError::into_inner);
                pipe.flush()?;
                *time
            }
        };
        Ok(self.serial + writing)
    }
}

impl Medium<'_> {
    fn write(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        match self {
            Self::Disk(file) => file.write(bytes, offset),
            Self::Pipe(pipe) => {
                let (pipe, time) = &mut *pipe.lock().unwrap_or_else(PoisonError::into_inner);
                let start = Instant::now();
                pipe.write_all(bytes)?;
                *time += start.elapsed();
                Ok(())
            }
        }
    }
}

/// The last `count` bytes of `first` and `second` together.
fn last_bytes(first: &[u8], second: &[u8], count: usize) -> Vec<u8> {
    let of_second = count.min(second.len());
    [&first[first.len() - (count - of_second)..], &second[second.len() - of_second..]].concat()
}
