//! The tsv run folder.

use std::path::Path;

use super::lines::{Syntax, scan};
use super::{Halt, Reader, Visit};
use crate::layout::{COMMUNITIES, DEGREES, Layout, SIZES};
use crate::sequence;

pub(super) struct Tsv<'a> {
    pub folder: &'a Path,
    pub layout: Layout,
}

impl Reader for Tsv<'_> {
    fn edges(&self, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        self.read(self.layout.edge_file(), visit)
    }

    fn communities(&self, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        self.read(COMMUNITIES, visit)
    }

    fn degrees(&self, visit: Visit<'_, f64>) -> Result<(), Halt> {
        self.read(DEGREES, visit)
    }

    fn sizes(&self, visit: Visit<'_, u32>) -> Result<(), Halt> {
        self.read(SIZES, visit)
    }
}

impl Tsv<'_> {
    fn read<T: Syntax>(&self, name: &str, visit: Visit<'_, T>) -> Result<(), Halt> {
        scan(name, std::fs::File::open(self.folder.join(name)), visit)
    }
}

impl Syntax for [u32; 2] {
    const EXPECTED: &str = "two whole numbers with a tab between them";

    #[inline]
    fn parse(text: &[u8]) -> Option<(Self, &[u8])> {
        let (left, text) = whole(text, b'\t')?;
        let (right, text) = whole(text, b'\n')?;
        Some(([left, right], text))
    }
}

impl Syntax for u32 {
    const EXPECTED: &str = "a whole number";

    fn parse(text: &[u8]) -> Option<(Self, &[u8])> {
        whole(text, b'\n')
    }
}

impl Syntax for f64 {
    const EXPECTED: &str = "a number, 0 or more";

    fn parse(text: &[u8]) -> Option<(Self, &[u8])> {
        whole(text, b'\n').map(|(value, rest)| (value.into(), rest)).or_else(|| {
            let end = text.iter().position(|&byte| byte == b'\n')?;
            Some((sequence::number(&text[..end]).filter(|&value| value >= 0.0)?, &text[end + 1..]))
        })
    }
}

/// A `u32` followed by `end`, and the text after that.
#[inline]
fn whole(text: &[u8], end: u8) -> Option<(u32, &[u8])> {
    let mut value = 0u64;
    for (at, &byte) in text.iter().enumerate().take(11) {
        if !byte.is_ascii_digit() {
            return if byte == end && at > 0 { Some((value.try_into().ok()?, &text[at + 1..])) } else { None };
        }
        value = value * 10 + u64::from(byte - b'0');
    }
    None
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn pairs_read_back(u: u32, v: u32, shift in 0..32) {
            let line = format!("{}\t{v}\nrest", u >> shift);
            prop_assert_eq!(<[u32; 2] as Syntax>::parse(line.as_bytes()), Some(([u >> shift, v], &b"rest"[..])));
        }
    }

    #[test]
    fn anything_else_is_not_a_pair() {
        for line in ["\n", "1\n", "1\t\n", "\t2\n", "1 2\n", "1\t2", "1\t2\t3\n", "-1\t2\n", "1\t4294967296\n"] {
            assert_eq!(<[u32; 2] as Syntax>::parse(line.as_bytes()), None, "{line:?}");
        }
    }
}
