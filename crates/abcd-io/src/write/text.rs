//! Numbers as lines of text. An edge list has billions of them, so digits are looked up four at a time and stored
//! as whole words.

use super::buffer::Buffer;

/// Room for the ten digits of a `u32` and the byte after them, rounded up to one vector store.
const FIELD: usize = 16;
const EIGHT_DIGITS: u32 = 100_000_000;
/// The largest `u32` of each length.
const LIMITS: [u32; 11] = [0, 9, 99, 999, 9_999, 99_999, 999_999, 9_999_999, 99_999_999, 999_999_999, u32::MAX];

/// "0000" to "9999".
static FOUR_DIGITS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut x = 0;
    while x < 10_000 {
        let digits = [(x / 1_000) as u8, (x / 100 % 10) as u8, (x / 10 % 10) as u8, (x % 10) as u8];
        table[x] = u32::from_le_bytes(digits) | u32::from_le_bytes(*b"0000");
        x += 1;
    }
    table
};

/// One line of `left`, `between` and `right` for each of `rights`, which ascend, with `first_id` added to both numbers.
///
/// An ascending row is a few runs of numbers of one length. Within a run each line's place is known before its digits
/// are, so the processor overlaps many lines. That is faster than finding each length.
#[inline]
pub(super) fn pairs(out: &mut Buffer, left: u32, mut rights: &[u32], first_id: u32, between: u8) {
    debug_assert!(rights.is_sorted());
    let mut prefix = [0; FIELD];
    let prefix_len = field(&mut prefix, left + first_id, between);
    while let Some(first) = rights.first() {
        let len = length(first + first_id);
        let (line_len, limit) = (prefix_len + len + 1, LIMITS[len]);
        let room = out.room(rights.len() * line_len + 2 * FIELD);
        let mut lines = 0;
        for right in rights.iter().map(|right| right + first_id).take_while(|&right| right <= limit) {
            let line = &mut room[lines * line_len..][..2 * FIELD];
            line[..FIELD].copy_from_slice(&prefix);
            digits(&mut line[prefix_len..][..FIELD], right, len, b'\n');
            lines += 1;
        }
        out.advance(lines * line_len);
        rights = &rights[lines..];
    }
}

/// Two numbers, with the frame's texts before, between and after them.
#[inline(always)]
pub(super) fn framed(out: &mut Buffer, [before, between, after]: [&str; 3], left: u32, right: u32) {
    let (room, mut len) = (out.room(before.len() + between.len() + after.len() + 2 * FIELD), 0);
    for (text, number) in [(before, left), (between, right)] {
        room[len..][..text.len()].copy_from_slice(text.as_bytes());
        len += text.len();
        len += field(&mut room[len..], number, 0) - 1;
    }
    room[len..][..after.len()].copy_from_slice(after.as_bytes());
    out.advance(len + after.len());
}

/// One line with the numbers of both halves, `first_id` added and spaces between them. It may be empty.
#[inline]
pub(super) fn list(out: &mut Buffer, halves: [&[u32]; 2], first_id: u32) {
    let (room, mut len) = (out.room((halves[0].len() + halves[1].len() + 1) * FIELD), 0);
    halves.into_iter().flatten().for_each(|number| len += field(&mut room[len..], number + first_id, b' '));
    let len = len.max(1);
    room[len - 1] = b'\n';
    out.advance(len);
}

/// A line such as `7<TAB>[2, 5]`: a vertex and its communities, with `frame` before, between and after them.
pub(super) fn memberships(out: &mut Buffer, frame: [&str; 3], vertex: u32, communities: &[u32], first_id: u32) {
    let (room, mut len) = (out.room(frame[0].len() + frame[1].len() + (communities.len() + 2) * FIELD), 0);
    let before = [[frame[0], ""], [frame[1], "["]].into_iter().chain(std::iter::repeat([", ", ""]));
    for (texts, number) in before.zip(std::iter::once(&vertex).chain(communities)) {
        for text in texts {
            room[len..][..text.len()].copy_from_slice(text.as_bytes());
            len += text.len();
        }
        len += field(&mut room[len..], number + first_id, b']') - 1;
    }
    out.advance(len + 1);
    out.extend(frame[2].as_bytes());
}

/// A line with the shortest number that reads back as `value`. Whole numbers get no decimal point.
#[inline]
pub(super) fn value(out: &mut Buffer, value: f64) {
    let whole = value as u32;
    if f64::from(whole) == value {
        let len = field(out.room(FIELD), whole, b'\n');
        out.advance(len);
    } else {
        out.extend(format!("{value:?}\n").as_bytes());
    }
}

#[inline(always)]
fn length(number: u32) -> usize {
    (number | 1).ilog10() as usize + 1
}

/// Puts `number` and `end` at the start of `room`, and returns their length.
#[inline(always)]
fn field(room: &mut [u8], number: u32, end: u8) -> usize {
    let len = length(number);
    digits(room, number, len, end);
    len + 1
}

/// Puts the `len` digits of `number` and `end` at the start of `room`. May overwrite up to `FIELD` bytes.
#[inline(always)]
fn digits(room: &mut [u8], number: u32, len: usize, end: u8) {
    if number < EIGHT_DIGITS {
        room[..8].copy_from_slice(&(padded(number) >> (64 - 8 * len)).to_le_bytes());
    } else {
        room[..8].copy_from_slice(&(padded(number / EIGHT_DIGITS) >> (128 - 8 * len)).to_le_bytes());
        room[len - 8..len].copy_from_slice(&padded(number % EIGHT_DIGITS).to_le_bytes());
    }
    room[len] = end;
}

/// A number below 10⁸ as eight digits, the first in the lowest byte.
#[inline(always)]
fn padded(number: u32) -> u64 {
    u64::from(FOUR_DIGITS[number as usize / 10_000]) | u64::from(FOUR_DIGITS[number as usize % 10_000]) << 32
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn encoded(encode: impl FnOnce(&mut Buffer)) -> String {
        let mut out = Buffer::default();
        encode(&mut out);
        String::from_utf8(out.bytes().to_vec()).unwrap()
    }

    /// Ids of every length, not only the long ones that a uniform draw gives.
    fn id() -> impl Strategy<Value = u32> {
        (0..u32::MAX, 0..32).prop_map(|(id, shift)| id >> shift)
    }

    #[test]
    fn every_table_entry_and_every_length_is_right() {
        let around_powers = (0..10).flat_map(|power| [10u32.pow(power) - 1, 10u32.pow(power), 10u32.pow(power) + 1]);
        for number in (0..10_000).flat_map(|x| [x, x * 10_000, x * 10_001]).chain(around_powers).chain([u32::MAX]) {
            let mut room = [0; FIELD];
            let len = field(&mut room, number, b'\n');
            assert_eq!(&room[..len], format!("{number}\n").as_bytes());
        }
    }

    #[test]
    fn a_long_row_of_the_longest_ids_fits() {
        let text = encoded(|out| pairs(out, u32::MAX - 1, &[u32::MAX - 1; 100_000], 1, b'\t'));
        assert!(text == "4294967295\t4294967295\n".repeat(100_000));
    }

    proptest! {
        #[test]
        fn rows_match_the_standard_formatter(
            mut rows in prop::collection::vec((id(), prop::collection::vec(id(), 0..20)), 0..10),
            first_id in 0..2u32,
        ) {
            rows.iter_mut().for_each(|(_, row)| row.sort_unstable());
            let lines = rows.iter().flat_map(|(u, row)| row.iter().map(move |v| (u + first_id, v + first_id)));
            let expected: String = lines.map(|(u, v)| format!("{u}\t{v}\n")).collect();
            prop_assert_eq!(encoded(|out| rows.iter().for_each(|(u, row)| pairs(out, *u, row, first_id, b'\t'))), expected);
        }

        #[test]
        fn values_read_back_exactly(real in prop::num::f64::POSITIVE | prop::num::f64::NORMAL, whole in id()) {
            prop_assert_eq!(encoded(|out| value(out, real)).trim_end().parse(), Ok(real));
            prop_assert_eq!(encoded(|out| value(out, whole.into())), format!("{whole}\n"));
        }
    }
}
