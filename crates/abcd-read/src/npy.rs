//! NumPy's `.npy` arrays of integers or floats. The items are streamed, so a header cannot claim any memory.

use std::io::{BufReader, ErrorKind, Read};
use std::path::Path;

use crate::error::{Error, Result, excerpt};
use crate::ids::{Id, Words};
use crate::input::unreadable;

const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy's own limit. The header of an array of numbers takes about 128 bytes.
const MAX_HEADER_BYTES: u32 = 10_000;

/// An array whose header has been read.
pub(crate) struct Array<'a> {
    pub shape: Vec<u64>,
    /// Whether the items are stored column by column.
    by_column: bool,
    dtype: Dtype,
    items: u64,
    path: &'a Path,
    file: BufReader<Box<dyn Read>>,
}

/// One item, exactly.
#[derive(Clone, Copy)]
pub(crate) enum Item {
    Whole(i128),
    Real(f64),
}

impl Item {
    /// Integers past 2⁵³ are rounded.
    pub fn real(self) -> f64 {
        match self {
            Self::Whole(value) => value as f64,
            Self::Real(value) => value,
        }
    }

    /// Its id, if it is a whole number.
    pub fn id(self, words: &mut Words) -> Option<Id> {
        match self {
            Self::Whole(value) => Some(words.id_of_number(value)),
            Self::Real(value) => (value.fract() == 0.0).then(|| words.id_of_number(value as i128)),
        }
    }
}

struct Dtype {
    class: Class,
    bytes: usize,
    big_endian: bool,
}

enum Class {
    Signed,
    Unsigned,
    Float,
}

impl<'a> Array<'a> {
    /// Reads the header from the start of `file`. `path` is for messages.
    pub fn open(path: &'a Path, file: Box<dyn Read>) -> Result<Self> {
        let damaged = |cause: &str| Error::refused(path, None, format!("is a damaged NumPy array: {cause}"));
        let mut file = BufReader::new(file);
        let mut start = [0; 8];
        fill(path, &mut file, &mut start)?;
        let length_bytes = match start.strip_prefix(MAGIC) {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            _ => return Err(damaged("its version is not 1, 2 or 3")),
        };
        let mut length = [0; 4];
        fill(path, &mut file, &mut length[..length_bytes])?;
        let length = u32::from_le_bytes(length);
        if length > MAX_HEADER_BYTES {
            return Err(damaged(&format!("its header claims {length} bytes")));
        }
        let mut text = vec![0; length as usize];
        fill(path, &mut file, &mut text)?;
        let text = String::from_utf8_lossy(&text).replace('"', "'");

        let descr = entry(&text, "descr").ok_or_else(|| damaged("its header has no dtype"))?;
        let descr = between(descr, '\'', '\'').unwrap_or(descr);
        let Some(dtype) = Dtype::parse(descr) else {
            let shown = excerpt(descr.as_bytes());
            let cause = format!("has the dtype {shown}; save it as integers or floats of up to 64 bits");
            return Err(Error::refused(path, None, cause));
        };
        let shape = entry(&text, "shape").and_then(shape).ok_or_else(|| damaged("its header has no shape"))?;
        let items = shape.iter().try_fold(1, |items: u64, &length| items.checked_mul(length));
        let items = items.ok_or_else(|| damaged("its shape is too large"))?;
        let by_column = entry(&text, "fortran_order").is_some_and(|value| value.starts_with("True"));
        Ok(Self { shape, by_column, dtype, items, path, file })
    }

    /// Visits the items as they are stored, each with its index in row-major order.
    pub fn for_each(mut self, mut visit: impl FnMut(u64, Item) -> Result<()>) -> Result<()> {
        let dtype = &self.dtype;
        for place in 0..self.items {
            let mut item = [0; 8];
            fill(self.path, &mut self.file, &mut item[..dtype.bytes])?;
            visit(self.index(place), dtype.decode(item))?;
        }
        if self.file.read(&mut [0]).map_err(unreadable(self.path))? > 0 {
            return Err(Error::refused(self.path, None, "has bytes after its NumPy array; save one array in a file"));
        }
        Ok(())
    }

    /// The row-major index of the item that is stored at `place`.
    fn index(&self, mut place: u64) -> u64 {
        if !self.by_column {
            return place;
        }
        let mut index = 0;
        for length in &self.shape {
            index = index * length + place % length;
            place /= length;
        }
        index
    }
}

impl Dtype {
    /// Reads a code such as `<i8`.
    fn parse(descr: &str) -> Option<Self> {
        let &[order, class, size] = descr.as_bytes() else { return None };
        let big_endian = match order {
            b'<' | b'|' => false,
            b'>' => true,
            b'=' => cfg!(target_endian = "big"),
            _ => return None,
        };
        let class = match (class, size) {
            (b'i', b'1' | b'2' | b'4' | b'8') => Class::Signed,
            (b'u', b'1' | b'2' | b'4' | b'8') => Class::Unsigned,
            (b'f', b'2' | b'4' | b'8') => Class::Float,
            _ => return None,
        };
        Some(Self { class, bytes: usize::from(size - b'0'), big_endian })
    }

    /// `item` starts with the stored bytes, and the rest are zero.
    fn decode(&self, mut item: [u8; 8]) -> Item {
        if self.big_endian {
            item[..self.bytes].reverse();
        }
        let bits = u64::from_le_bytes(item);
        let unused_bits = 64 - 8 * self.bytes;
        match (&self.class, self.bytes) {
            (Class::Unsigned, _) => Item::Whole(bits.into()),
            (Class::Signed, _) => Item::Whole(((bits << unused_bits).cast_signed() >> unused_bits).into()),
            (Class::Float, 2) => Item::Real(half(bits as u16)),
            (Class::Float, 4) => Item::Real(f32::from_bits(bits as u32).into()),
            (Class::Float, _) => Item::Real(f64::from_bits(bits)),
        }
    }
}

/// The value of an IEEE 754 half-precision float.
fn half(bits: u16) -> f64 {
    const SMALLEST: f64 = 1.0 / (1 << 24) as f64;
    let exponent = (bits >> 10) & 0x1f;
    let fraction = u64::from(bits & 0x3ff);
    let magnitude = match exponent {
        0 => fraction as f64 * SMALLEST,
        0x1f if fraction == 0 => f64::INFINITY,
        0x1f => f64::NAN,
        _ => ((0x400 + fraction) << (exponent - 1)) as f64 * SMALLEST,
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}

fn fill(path: &Path, file: &mut impl Read, bytes: &mut [u8]) -> Result<()> {
    file.read_exact(bytes).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => Error::refused(path, None, "is a damaged NumPy array: it is cut short"),
        _ => unreadable(path)(error),
    })
}

/// The header from the value of `key` on. The header is a Python dict.
fn entry<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = header.split_once(&format!("'{key}'"))?;
    rest.trim_start().strip_prefix(':').map(str::trim_start)
}

fn between(text: &str, opening: char, closing: char) -> Option<&str> {
    let (inside, _) = text.strip_prefix(opening)?.split_once(closing)?;
    Some(inside)
}

fn shape(text: &str) -> Option<Vec<u64>> {
    let lengths = between(text, '(', ')')?.split(',').map(str::trim).filter(|length| !length.is_empty());
    // Python 2 wrote long integers as 5L.
    lengths.map(|length| length.trim_end_matches('L').parse().ok()).collect()
}
