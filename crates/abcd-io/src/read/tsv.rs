//! Lines of one or two numbers.

use super::lines::Syntax;
use crate::sequence;

/// Two numbers with this byte between them.
pub(super) struct Fields<const BETWEEN: u8>;

impl<const BETWEEN: u8> Syntax for Fields<BETWEEN> {
    type Record = [u32; 2];
    const EXPECTED: &str = match BETWEEN {
        b'\t' => "two whole numbers with a tab between them",
        b',' => "two whole numbers with a comma between them",
        _ => "two whole numbers with a space between them",
    };

    #[inline]
    fn parse(text: &[u8]) -> Option<([u32; 2], &[u8])> {
        let (left, text) = whole(text, BETWEEN)?;
        let (right, text) = whole(text, b'\n')?;
        Some(([left, right], text))
    }
}

/// A matrix's row and column, read as the edge from the column to the row.
pub(super) struct Entry;

impl Syntax for Entry {
    type Record = [u32; 2];
    const EXPECTED: &str = Fields::<b' '>::EXPECTED;

    #[inline]
    fn parse(text: &[u8]) -> Option<([u32; 2], &[u8])> {
        Fields::<b' '>::parse(text).map(|([row, column], rest)| ([column, row], rest))
    }
}

impl Syntax for u32 {
    type Record = Self;
    const EXPECTED: &str = "a whole number";

    fn parse(text: &[u8]) -> Option<(Self, &[u8])> {
        whole(text, b'\n')
    }
}

impl Syntax for f64 {
    type Record = Self;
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
pub(super) fn whole(text: &[u8], end: u8) -> Option<(u32, &[u8])> {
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
            prop_assert_eq!(Fields::<b'\t'>::parse(line.as_bytes()), Some(([u >> shift, v], &b"rest"[..])));
        }
    }

    #[test]
    fn anything_else_is_not_a_pair() {
        for line in ["\n", "1\n", "1\t\n", "\t2\n", "1 2\n", "1\t2", "1\t2\t3\n", "-1\t2\n", "1\t4294967296\n"] {
            assert_eq!(Fields::<b'\t'>::parse(line.as_bytes()), None, "{line:?}");
        }
    }
}
