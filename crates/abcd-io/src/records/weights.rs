//! Edges with their weights.

use abcd_core::internal::WEIGHT_PARTS;
use abcd_pieces::DECIMALS;
use abcd_read::digits;
use abcd_system::spread::spread;

use super::{Block, Halt, Syntax, Text, Visit, whole};

/// The two ends of an edge, and its weight in parts.
pub(crate) type WeightedEdge = ([u32; 2], u64);

/// Two numbers and a weight, with this byte between them.
pub(crate) struct WeightedFields<const BETWEEN: u8>;

impl<const BETWEEN: u8> Syntax for WeightedFields<BETWEEN> {
    type Record = WeightedEdge;
    const EXPECTED: &str = "two whole numbers and a weight with six decimals";

    #[inline]
    fn parse(text: &[u8]) -> Option<(WeightedEdge, &[u8])> {
        let (left, text) = whole(text, BETWEEN)?;
        let (right, text) = whole(text, BETWEEN)?;
        let (parts, text) = weight(text)?;
        Some((([left, right], parts), text.strip_prefix(b"\n")?))
    }
}

/// A weight in parts, and the text after it.
#[inline]
pub(crate) fn weight(text: &[u8]) -> Option<(u64, &[u8])> {
    let (units, text) = whole(text, b'.')?;
    let (decimals, text) = text.split_first_chunk::<DECIMALS>()?;
    let mut padded = [b'0'; 8];
    padded[..DECIMALS].copy_from_slice(decimals);
    Some((u64::from(units) * WEIGHT_PARTS + u64::from(digits::exactly(padded, DECIMALS)?), text))
}

/// The parts of a weight as it reads back from a format of whole numbers, which multiplies it by `factor`.
pub(crate) fn rounded_parts(parts: u64, factor: u64) -> u64 {
    let step = WEIGHT_PARTS / factor.clamp(1, WEIGHT_PARTS);
    ((parts + step / 2) / step).clamp(1, i32::MAX as u64) * step
}

/// A weight as a double.
#[inline(always)]
pub fn weight_of_parts(parts: u64) -> f64 {
    parts as i64 as f64 / WEIGHT_PARTS as f64
}

/// The parts of a double. One that is no weight gives 0, which no weight has.
#[inline(always)]
pub fn parts_of_weight(weight: f64) -> u64 {
    let parts = (weight * WEIGHT_PARTS as f64 + 0.5) as u64;
    if weight_of_parts(parts) == weight { parts } else { 0 }
}

impl Text<'_> {
    /// [`scan`](Self::scan) for lines that hold an edge and its weight.
    pub fn scan_weighted<T: Syntax<Record = WeightedEdge>>(self, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        self.scan::<T>(&mut |blocks| {
            let apart = |block: &Block<WeightedEdge>| {
                let (records, weights) = block.records.iter().copied().unzip();
                Block { first_line: block.first_line, records, weights }
            };
            visit(&spread(blocks, apart))
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_weight_is_the_same_as_text_and_as_a_double(parts in (1u64..1 << 51, 0u32..51).prop_map(|(x, by)| (x >> by).max(1))) {
            let text = format!("{:.6}", weight_of_parts(parts));
            prop_assert_eq!(weight(text.as_bytes()), Some((parts, &b""[..])));
            prop_assert_eq!(parts_of_weight(text.parse().unwrap()), parts);
        }
    }

    #[test]
    fn anything_else_is_no_weight() {
        assert_eq!([f64::NAN, f64::INFINITY, -1.0, 0.123_456_7].map(parts_of_weight), [0; 4]);
        for text in ["1", "1.5", "-1.000000", ".000001", "1.00000x"] {
            assert_eq!(weight(text.as_bytes()), None, "{text}");
        }
    }
}
