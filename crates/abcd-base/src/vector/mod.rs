//! Vector instructions, chosen at run time. Every path gives the same bytes.
//!
//! `ABCD_VECTORS=portable` or `avx2` in the environment narrows the choice.
#![allow(unsafe_code)]

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(target_arch = "x86_64")]
use x86::{WIDEST, Width};

/// Calls a kernel's version for this width.
macro_rules! dispatch {
    ($width:expr, $kernel:ident($($argument:expr),*)) => {{
        #[cfg(target_arch = "x86_64")]
        match $width {
            // SAFETY: a width is offered only when the CPU has every feature that its kernels enable.
            Width::Avx512 => unsafe { x86::avx512::$kernel($($argument),*) },
            // SAFETY: as above.
            Width::Avx2 => unsafe { x86::avx2::$kernel($($argument),*) },
            Width::Portable => portable::$kernel($($argument),*),
        }
        #[cfg(not(target_arch = "x86_64"))]
        portable::$kernel($($argument),*)
    }};
}

/// Runs plain integer code, compiled once for each width. Mark the closure `#[inline(always)]`.
#[inline]
pub fn widest<T>(kernel: impl FnOnce() -> T) -> T {
    dispatch!(*WIDEST, run(kernel))
}

/// Steps eight xoshiro256++ generators once for each row of `out`.
#[inline]
pub fn xoshiro(state: &mut [[u64; 8]; 4], out: &mut [[u64; 8]]) {
    dispatch!(*WIDEST, xoshiro(state, out))
}

/// Multiplies half word i, low half first, by `first + step × i`, and writes the upper half of each product.
///
/// Returns whether the lower half of any product is below its multiplier.
#[inline]
pub fn scale(words: &[[u64; 8]], first: u32, step: i32, out: &mut [[u32; 16]]) -> bool {
    dispatch!(*WIDEST, scale(words, first, step, out))
}

/// Merges sorted `toggles` into the first `count` of `words`, which are sorted, distinct, and followed by
/// [`MERGE_SLACK`] words greater than every toggle. Equal words cancel in pairs.
///
/// Calls `changed` with each toggle and whether it cancelled, and returns the length of the result in `out`, which
/// needs the same slack.
#[inline]
pub fn merge(words: &[u32], count: usize, toggles: &[u32], out: &mut [u32], changed: impl FnMut(u32, bool)) -> usize {
    dispatch!(*WIDEST, merge(words, count, toggles, out, changed))
}

pub const MERGE_SLACK: usize = 32;

/// Inserts each of `others` into its row of `words`, and writes the rows end to end.
///
/// Row i is `words[bounds[i]..bounds[i + 1]]`, and ascends. `rows` has the row of each of `others`, which are sorted by
/// row and then by value. `words` and `out` need [`INSERT_SLACK`] more places than they fill.
#[inline]
pub fn insert(words: &[u32], bounds: &[u32], others: &[u32], rows: &[u32], out: &mut [u32]) {
    dispatch!(*WIDEST, insert(words, bounds, others, rows, out))
}

pub const INSERT_SLACK: usize = 16;

/// Copies to `kept` each sorted word whose halves differ and that is not a repeat, and appends the rest to `others`.
///
/// Returns how many it kept. `kept` must be as long as `sorted`.
#[inline]
pub fn distinct(sorted: &[u32], kept: &mut [u32], others: &mut Vec<u32>) -> usize {
    dispatch!(*WIDEST, distinct(sorted, kept, others))
}

/// Copies the points in a plane whose coordinate along `axis`, plus 2, is below `bound` to the first side, and the
/// others to the second. Both keep their order, and must have room. Returns how many went to the first.
#[inline]
pub fn divide(points: &[[f32; 2]], axis: usize, bound: f32, sides: [&mut [[f32; 2]]; 2]) -> usize {
    dispatch!(*WIDEST, divide(points, axis, bound, sides))
}

/// One number for each of 32 points or boxes.
pub type Lanes = [f32; 32];

/// The squared distances of 32 points, given by dimension, from a centre. Each is summed in the order of the dimensions.
///
/// It also returns a bit for each distance whose bits are at most `limit`.
#[inline(always)]
pub fn distances(points: &[Lanes], centre: &[f32], limit: u32) -> (Lanes, u32) {
    dispatch!(*WIDEST, distances(points, centre, limit))
}

/// [`distances`] for boxes, given by their least and greatest coordinates.
#[inline(always)]
pub fn box_distances(boxes: &[[Lanes; 2]], centre: &[f32], limit: u32) -> (Lanes, u32) {
    dispatch!(*WIDEST, box_distances(boxes, centre, limit))
}

/// Asks for a value to be brought into the cache.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch changes nothing that a program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// Asks for the first cache lines of a slice. The hardware follows on from there.
#[inline(always)]
pub fn prefetch_start(values: &[u32]) {
    values.iter().step_by(16).take(12).for_each(prefetch);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::{RngCore, SeedableRng};

    use super::*;

    #[cfg(target_arch = "x86_64")]
    fn widths() -> impl Iterator<Item = Width> {
        [Width::Portable, Width::Avx2, Width::Avx512].into_iter().filter(|&width| width <= *WIDEST)
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn widths() -> impl Iterator<Item = ()> {
        std::iter::once(())
    }

    #[test]
    fn the_environment_narrows_the_width() {
        let limit = std::env::var("ABCD_VECTORS").unwrap_or_default();
        let most = ["portable", "avx2"].iter().position(|&name| name == limit).map_or(3, |index| index + 1);
        assert!((1..=most).contains(&widths().count()));
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(100))]

        #[test]
        fn each_lane_is_xoshiro_at_every_width(state: [[u64; 8]; 4]) {
            for _width in widths() {
                let mut stepped = state;
                let mut out = [[0; 8]; 5];
                dispatch!(_width, xoshiro(&mut stepped, &mut out[..2]));
                dispatch!(_width, xoshiro(&mut stepped, &mut out[2..]));
                for lane in 0..8 {
                    let seed = bytemuck::cast(state.map(|row| row[lane].to_le_bytes()));
                    let mut reference = rand_xoshiro::Xoshiro256PlusPlus::from_seed(seed);
                    prop_assert!(out.iter().all(|row| row[lane] == reference.next_u64()));
                }
            }
        }

        #[test]
        fn scaling_agrees_at_every_width(words: [[u64; 8]; 3], first: u32, shift in 0..12, step in -2..3) {
            let mut expected = [[0; 16]; 3];
            let doubtful = portable::scale(&words, first >> shift, step, &mut expected);
            prop_assert_eq!(u64::from(expected[0][0]), ((words[0][0] & 0xffff_ffff) * u64::from(first >> shift)) >> 32);
            for _width in widths() {
                let mut out = [[0; 16]; 3];
                prop_assert_eq!((dispatch!(_width, scale(&words, first >> shift, step, &mut out)), out), (doubtful, expected));
            }
        }

        #[test]
        fn merging_toggles_at_every_width(
            words in prop::collection::btree_set(0u32..400, 0..300), mut toggles in prop::collection::vec(0u32..400, 0..40),
        ) {
            toggles.sort_unstable();
            let spread = |word: &u32| word * 10_000_000;
            let expected = toggles.iter().fold(words.clone(), |set, &toggle| &set ^ &[toggle].into());
            let padded: Vec<u32> = words.iter().map(spread).chain([u32::MAX; MERGE_SLACK]).collect();
            let toggles: Vec<u32> = toggles.iter().map(spread).collect();
            for _width in widths() {
                let mut out = vec![0; padded.len() + toggles.len()];
                let mut len = words.len();
                let changed = |_, cancelled| len = if cancelled { len - 1 } else { len + 1 };
                let count = dispatch!(_width, merge(&padded, words.len(), &toggles, &mut out, changed));
                prop_assert!(count == len && out[..count].iter().copied().eq(expected.iter().map(spread)));
            }
        }

        #[test]
        fn inserting_into_rows_at_every_width(
            mut rows in prop::collection::vec(prop::collection::vec((0u32..60, prop::bool::weighted(0.2)), 0..50), 0..9),
        ) {
            for row in rows.iter_mut() { row.sort_unstable(); }
            let mut words = Vec::new();
            let mut bounds = vec![0];
            let mut others = Vec::new();
            let mut homes = Vec::new();
            for (row, home) in rows.iter().zip(0..) {
                for &(value, is_other) in row {
                    if is_other { others.push(value << 26) } else { words.push(value << 26) }
                }
                homes.resize(others.len(), home);
                bounds.push(words.len() as u32);
            }
            let expected: Vec<u32> = rows.iter().flatten().map(|entry| entry.0 << 26).collect();
            words.extend([0; INSERT_SLACK]);
            for _width in widths() {
                let mut out = vec![0; expected.len() + INSERT_SLACK];
                dispatch!(_width, insert(&words, &bounds, &others, &homes, &mut out));
                prop_assert_eq!(&out[..expected.len()], &expected);
            }
        }

        #[test]
        fn distances_have_the_same_bits_at_every_width(
            dimensions in prop::collection::vec((prop::array::uniform32(-1.0..1.0f32), -1.0..1.0f32), 1..20),
            limit in prop_oneof![Just(u32::MAX), (0.0..9.0f32).prop_map(f32::to_bits)],
        ) {
            let (points, centre): (Vec<Lanes>, Vec<f32>) = dimensions.into_iter().unzip();
            let boxes: Vec<[Lanes; 2]> = points.iter().map(|lows| [*lows, lows.map(|low| low + 0.3)]).collect();
            let as_boxes: Vec<[Lanes; 2]> = points.iter().map(|&point| [point; 2]).collect();
            for _width in widths() {
                let found = dispatch!(_width, distances(&points, &centre, limit));
                prop_assert_eq!(found, portable::box_distances(&as_boxes, &centre, limit));
                let found = dispatch!(_width, box_distances(&boxes, &centre, limit));
                prop_assert_eq!(found, portable::box_distances(&boxes, &centre, limit));
            }
        }

        #[test]
        fn points_are_divided_in_order_at_every_width(
            points in prop::collection::vec(prop::array::uniform2(-1.0..1.0f32), 0..70), axis in 0usize..2, bound in 1.0..3.0f32,
        ) {
            let expected: (Vec<[f32; 2]>, Vec<[f32; 2]>) = points.iter().partition(|point| point[axis] + 2.0 < bound);
            for _width in widths() {
                let mut first = vec![[9.0; 2]; expected.0.len()];
                let mut second = vec![[9.0; 2]; expected.1.len()];
                prop_assert_eq!(dispatch!(_width, divide(&points, axis, bound, [&mut first, &mut second])), expected.0.len());
                prop_assert_eq!(&(first, second), &expected);
            }
        }

        #[test]
        fn loops_and_repeats_are_sifted_at_every_width(halves in prop::collection::vec((0u32..9, 0u32..30), 0..200)) {
            let mut sorted: Vec<u32> = halves.iter().map(|(upper, lower)| upper << 16 | lower).collect();
            sorted.sort_unstable();
            let mut good = Vec::new();
            let mut bad = Vec::new();
            for &word in &sorted {
                if word >> 16 == word & 0xffff || good.contains(&word) { bad.push(word) } else { good.push(word) }
            }
            for _width in widths() {
                let mut kept = vec![0; sorted.len()];
                let mut others = Vec::new();
                let count = dispatch!(_width, distinct(&sorted, &mut kept, &mut others));
                prop_assert_eq!((&kept[..count], &others), (&good[..], &bad));
            }
        }
    }
}
