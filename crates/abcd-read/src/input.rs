//! Text as people save it: packed or not, in UTF-8, UTF-16 or a code page, with any line ends.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::Path;

use abcd_system::memory::available_memory;
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::error::{Error, Result};

/// Room for a one-line list of tens of millions of values.
pub(crate) const MAX_LINE: usize = if cfg!(test) { 1 << 20 } else { 256 << 20 };
/// Tests read little at a time, so that their lines cross many blocks.
const BLOCK: u64 = if cfg!(test) { 61 } else { 1 << 16 };
/// A clustering or a network may unpack to this many bytes, or to this many times its size.
const ALWAYS_UNPACKED: u64 = if cfg!(test) { 1 << 16 } else { 256 << 20 };
const MOST_GROWTH: u64 = 100;
pub(crate) const NOT_TEXT: &str = "holds a zero byte, so it is not text; save it as UTF-8";

/// What turns the system's answer into a refusal of this file.
pub fn unreadable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| match error.kind() {
        ErrorKind::Unsupported => Error::refused(path, None, error),
        _ => Error::refused(path, None, format!("cannot be read: {error}")),
    }
}

/// What a file holds, once it is unpacked.
pub(crate) enum Content {
    /// Without a byte-order mark. UTF-16 becomes UTF-8; other bytes pass, since numbers are ASCII in all.
    Text(Box<dyn Read>),
    /// A NumPy array, from its first byte.
    Npy(Box<dyn Read>),
}

/// The text of a file that may hold nothing else.
pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    match decode_file(path).map_err(unreadable(path))? {
        Content::Text(text) => Ok(text),
        Content::Npy(_) => Err(Error::refused(path, None, "is a binary NumPy array; save it as UTF-8 text")),
    }
}

pub(crate) fn decode_file(path: &Path) -> io::Result<Content> {
    decode(Box::new(File::open(path)?))
}

/// Opens and unpacks a file. Reading fails once it has unpacked to far more than any real one would.
pub(crate) fn decode_bounded(path: &Path) -> Result<Content> {
    let packed = path.metadata().ok().filter(|about| about.is_file()).map_or(u64::MAX, |about| about.len());
    let left = packed.saturating_mul(MOST_GROWTH).max(ALWAYS_UNPACKED);
    let cause = format!("it unpacks to over {MOST_GROWTH} times its size; if that is right, unpack it first");
    let bounded = |file| Box::new(Bounded { file, left, cause });
    Ok(match decode_file(path).map_err(unreadable(path))? {
        Content::Text(file) => Content::Text(bounded(file)),
        Content::Npy(file) => Content::Npy(bounded(file)),
    })
}

/// A reader that fails with `cause` once it has given `left` bytes.
pub struct Bounded<R> {
    /// What is read.
    pub file: R,
    /// The bytes that may still be read.
    pub left: u64,
    /// What the error says once those are used up.
    pub cause: String,
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.file.read(buffer)?;
        self.left = self.left.checked_sub(len as u64).ok_or_else(|| io::Error::other(self.cause.clone()))?;
        Ok(len)
    }
}

pub(crate) fn decode(file: Box<dyn Read>) -> io::Result<Content> {
    let (mut start, mut file) = peek(file)?;
    if start.starts_with(b"\x1f\x8b") {
        (start, file) = peek(Box::new(MultiGzDecoder::new(file)))?;
    } else if start == b"\x28\xb5\x2f\xfd" {
        (start, file) = peek(Box::new(zstd::Decoder::new(file)?))?;
    }
    let foreign = |kind| Err(io::Error::new(ErrorKind::Unsupported, format!("is {kind}; save it as UTF-8 text")));
    let encoding = match start[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => return foreign("UTF-32"),
        [b'P', b'K', 3, 4] => return foreign("a zip archive or a spreadsheet"),
        [0x93, b'N', b'U', b'M'] => return Ok(Content::Npy(file)),
        [b'P', b'A', b'R', b'1'] => return foreign("Parquet"),
        [0xef, 0xbb, 0xbf, ..] => return file.read_exact(&mut [0; 3]).map(|()| Content::Text(file)),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, _, 0] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, _] => UTF_16BE,
        _ => return Ok(Content::Text(file)),
    };
    let text = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(file);
    Ok(Content::Text(Box::new(text)))
}

/// The first bytes, and a reader that still has them. A pipe cannot be rewound.
fn peek(mut file: Box<dyn Read>) -> io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut start = Vec::new();
    file.by_ref().take(4).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(file))))
}

/// A file's lines, holding only the current one and a block.
pub(crate) struct Lines<'a> {
    pub path: &'a Path,
    file: Box<dyn Read>,
    buffer: Vec<u8>,
    start: usize,
    number: u64,
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub fn open(path: &'a Path) -> Result<Self> {
        Ok(Self::new(path, open(path)?))
    }

    /// The lines of a text that is already decoded. `path` is for messages.
    pub fn new(path: &'a Path, file: Box<dyn Read>) -> Self {
        Self { path, file, buffer: Vec::new(), start: 0, number: 0, after_return: false }
    }

    /// The next line's number, from 1, and its text without the line end.
    #[inline]
    pub fn next(&mut self) -> Result<Option<(u64, &[u8])>> {
        let mut length = 0;
        loop {
            let rest = &self.buffer[self.start + length..];
            let Some(more) = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0)) else {
                length += rest.len();
                if !self.refill()? {
                    return Ok(None);
                }
                continue;
            };
            let ending = rest[more];
            let line = self.start..self.start + length + more;
            if ending == 0 {
                return Err(Error::refused(self.path, Some(self.number + 1), NOT_TEXT));
            }
            self.start = line.end + 1;
            let after_return = std::mem::replace(&mut self.after_return, ending == b'\r');
            if !(after_return && ending == b'\n' && line.is_empty()) {
                self.number += 1;
                return Ok(Some((self.number, &self.buffer[line])));
            }
        }
    }

    /// Adds a block to the unfinished line, or a line end if the file lacks its last. False when nothing is left.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let refused = |cause: &str| Error::refused(self.path, Some(self.number + 1), cause);
        if self.buffer.len() > MAX_LINE {
            return Err(refused(&format!("the line is over {} MiB long; put one value on each line", MAX_LINE >> 20)));
        }
        abcd_system::memory::fallibly(|| self.buffer.try_reserve(BLOCK as usize))
            .map_err(|_| refused("the line does not fit in memory"))?;
        let read = self.file.by_ref().take(BLOCK).read_to_end(&mut self.buffer).map_err(unreadable(self.path))?;
        if read == 0 && !self.buffer.is_empty() {
            self.buffer.push(b'\n');
        }
        Ok(!self.buffer.is_empty())
    }
}

/// Asks before it grows, because a system that overcommits would let an endless file fill the memory.
pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> std::result::Result<(), String> {
    if list.len() == list.capacity() {
        let more = (list.len() / 4).max(1 << 16);
        let lacking =
            !list.is_empty() && available_memory().is_some_and(|free| free < (4 * more * size_of::<T>()) as u64);
        if lacking || abcd_system::memory::fallibly(|| list.try_reserve_exact(more)).is_err() {
            return Err("the values do not fit in memory".to_owned());
        }
    }
    list.push(item);
    Ok(())
}
