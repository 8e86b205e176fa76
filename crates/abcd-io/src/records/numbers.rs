//! Lines of one or two numbers.

use abcd_read::{digits, spelling};

use super::lines::Syntax;

/// Two numbers with this byte between them.
pub(crate) struct Fields<const BETWEEN: u8>;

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

    fn parse_all<'a>(mut text: &'a [u8], records: &mut Vec<[u32; 2]>) -> &'a [u8] {
        while let Some((record, rest)) = Self::parse(text) {
            records.push(record);
            let line = &text[..text.len() - rest.len()];
            let left_len = line.iter().position(|&byte| byte == BETWEEN).unwrap_or(0) + 1;
            text = match text.first_chunk() {
                Some(start) => read_alike(rest, Shape::of(start, left_len, line.len()), record[0], records),
                None => rest,
            };
        }
        text
    }
}

/// The start of a line, up to its second number, and that number's length.
struct Shape {
    start: u128,
    start_mask: u128,
    start_len: usize,
    digits: usize,
}

impl Shape {
    #[inline]
    fn of(line: &[u8; 16], start_len: usize, line_len: usize) -> Self {
        let start_mask = (1 << (8 * start_len)) - 1;
        Self { start: u128::from_le_bytes(*line) & start_mask, start_mask, start_len, digits: line_len - start_len - 1 }
    }
}

/// Reads the lines that go on with the same first number, as most lines of a sorted list do.
///
/// Their second numbers seldom change length. Assuming so tells the processor where each line starts before the last
/// is parsed.
#[inline]
fn read_alike<'a>(mut text: &'a [u8], mut shape: Shape, left: u32, records: &mut Vec<[u32; 2]>) -> &'a [u8] {
    while let Some(line) = text.first_chunk::<32>()
        && (1..=8).contains(&shape.digits)
        && u128::from_le_bytes(line.as_chunks().0[0]) & shape.start_mask == shape.start
    {
        let field = &line[shape.start_len & 15..];
        if field[shape.digits] != b'\n' {
            shape.digits += 1;
            continue;
        }
        let Some(right) = digits::exactly(field.as_chunks().0[0], shape.digits) else { break };
        records.push([left, right]);
        text = &text[shape.start_len + shape.digits + 1..];
    }
    text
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
        if let Some((value, rest)) = whole(text, b'\n') {
            return Some((value.into(), rest));
        }
        let end = text.iter().position(|&byte| byte == b'\n')?;
        Some((spelling::number(&text[..end]).filter(|&value| value >= 0.0)?, &text[end + 1..]))
    }
}

/// A `u32` followed by `end`, and the text after that.
#[inline]
pub(crate) fn whole(text: &[u8], end: u8) -> Option<(u32, &[u8])> {
    if let Some((value, len)) = text.first_chunk().and_then(|&bytes| digits::leading(bytes)) {
        return Some((value, text[len..].strip_prefix(&[end])?));
    }
    let mut value = 0u64;
    for (at, &byte) in text.iter().enumerate().take(11) {
        if !byte.is_ascii_digit() {
            return if byte == end && at > 0 { Some((value.try_into().ok()?, &text[at + 1..])) } else { None };
        }
        value = value * 10 + u64::from(byte - b'0');
    }
    None
}

/// Hands `visit` each number of `[2, 5]`, and returns the text after it.
pub(crate) fn list(text: &[u8], mut visit: impl FnMut(u32)) -> Option<&[u8]> {
    let mut text = text.strip_prefix(b"[")?;
    while let Some((number, rest)) = whole(text, b',') {
        visit(number);
        text = rest.strip_prefix(b" ")?;
    }
    let (last, rest) = whole(text, b']')?;
    visit(last);
    Some(rest)
}

/// The hash of a list with one more number. That of an empty list is 0.
pub(crate) fn extend_list_hash(hash: u32, number: u32) -> u32 {
    abcd_core::edge_hash(!hash, number) as u32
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

    proptest! {
        #[test]
        fn many_lines_read_as_one_at_a_time_does(text in "((7|12|123456789)\t([0-9]{1,10}|[0-9]{3}|[0-9/:é]{3})\n){0,40}") {
            let mut expected = Vec::<[u32; 2]>::new();
            let mut rest = &text[..];
            while let Some((line, later)) = rest.split_once('\n')
                && let Some((Ok(u), Ok(v))) = line.split_once('\t').map(|(u, v)| (u.parse(), v.parse()))
            {
                expected.push([u, v]);
                rest = later;
            }
            let mut records = Vec::new();
            prop_assert_eq!(Fields::<b'\t'>::parse_all(text.as_bytes(), &mut records), rest.as_bytes());
            prop_assert_eq!(records, expected);
        }
    }

    #[test]
    fn anything_else_is_not_a_pair() {
        for line in ["\n", "1\n", "1\t\n", "\t2\n", "1 2\n", "1\t2", "1\t2\t3\n", "-1\t2\n", "1\t4294967296\n"] {
            assert_eq!(Fields::<b'\t'>::parse(line.as_bytes()), None, "{line:?}");
        }
    }
}
