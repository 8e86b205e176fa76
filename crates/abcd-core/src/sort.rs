//! Sorting and selecting by digits. It suits words whose bits are mostly alike, such as the edges of one graph.

use abcd_engine::memory::zeroed;
use abcd_engine::spread;

use crate::cuts::counts_to_starts;

/// Fewer words than this are sorted by comparing.
const LEAST_FOR_RADIX: usize = if cfg!(test) { 8 } else { 1 << 9 };
/// Fewer words than this are not worth a second thread.
const LEAST_TO_SHARE: usize = if cfg!(test) { 32 } else { 1 << 18 };
/// More words than this are halved first. That bounds the spare memory, and keeps the counts within 32 bits.
const MOST_AT_ONCE: usize = 1 << 26;
/// The most bits that one pass sorts by. Its cursors' cache lines must fit the cache.
const DIGIT_BITS: u32 = 11;

/// Sorts on all the threads of the current pool.
pub fn sort(words: &mut [u64]) {
    sort_on(words, rayon::current_num_threads());
}

fn sort_on(words: &mut [u64], threads: usize) {
    if words.is_sorted() {
        return;
    }
    if (threads < 2 || words.len() < LEAST_TO_SHARE) && words.len() <= MOST_AT_ONCE {
        return radix_sort(words, &mut zeroed(words.len()));
    }
    let middle = words.len() / 2;
    words.select_nth_unstable(middle);
    spread(<[_; 2]>::from(words.split_at_mut(middle)), |half| sort_on(half, threads.div_ceil(2)));
}

/// Sorts on this thread, from the lowest digit up. Bits in which no two words differ take no pass.
pub(crate) fn radix_sort(words: &mut [u64], spare: &mut [u64]) {
    if words.len() < LEAST_FOR_RADIX {
        return words.sort_unstable();
    }
    let varying = words.iter().fold(0, |varying, word| varying | (word ^ words[0]));
    let mut from = words;
    let mut to = &mut spare[..from.len()];
    let mut is_in_spare = false;
    for half in [0, 32] {
        let bits = u32::BITS - ((varying >> half) as u32).leading_zeros();
        let width = bits.div_ceil(bits.div_ceil(DIGIT_BITS).max(1)).max(1);
        for shift in (0..bits).step_by(width as usize) {
            sort_by_digit(from, to, half + shift, width.min(bits - shift));
            std::mem::swap(&mut from, &mut to);
            is_in_spare = !is_in_spare;
        }
    }
    if is_in_spare {
        to.copy_from_slice(from);
    }
}

/// A stable pass by the `width` bits from `shift` up.
fn sort_by_digit(from: &[u64], to: &mut [u64], shift: u32, width: u32) {
    let digit = |word: u64| (word >> shift) as usize & ((1 << width) - 1) & ((1 << DIGIT_BITS) - 1);
    let mut cursors = [0; 1 << DIGIT_BITS];
    for &word in from {
        cursors[digit(word)] += 1;
    }
    counts_to_starts(&mut cursors[..1 << width]);
    scatter(from.len(), |place| from[place], digit, &mut cursors, |at, word| to[at] = word);
}

/// The second pass of a counting sort: `put` gets each of `count` items, with the place that its key's cursor gives it.
///
/// Once equal keys have followed one another, a processor makes each cursor's load wait for the address of every earlier
/// store. Four cursors are moved before any item is put, so that they wait only once.
#[inline(always)]
pub fn scatter<T: Copy>(
    count: usize,
    item: impl Fn(usize) -> T,
    key: impl Fn(T) -> usize,
    cursors: &mut [u32],
    mut put: impl FnMut(usize, T),
) {
    let mut advance = |item: T| {
        let cursor = &mut cursors[key(item)];
        *cursor += 1;
        *cursor as usize - 1
    };
    for first in (0..count / 4).map(|group| 4 * group) {
        let items = [item(first), item(first + 1), item(first + 2), item(first + 3)];
        let places = [advance(items[0]), advance(items[1]), advance(items[2]), advance(items[3])];
        put(places[0], items[0]);
        put(places[1], items[1]);
        put(places[2], items[2]);
        put(places[3], items[3]);
    }
    for item in (count / 4 * 4..count).map(item) {
        put(advance(item), item);
    }
}

/// The key that has `rank` keys before it in sorted order, and how many are below it. `keys` is used up.
#[inline(always)]
pub(crate) fn select<Key: Copy + Ord + Into<u64>>(mut keys: &mut [Key], mut rank: usize) -> (Key, usize) {
    const BUCKET_BITS: u32 = 7;
    let mut below = 0;
    loop {
        let least = keys.iter().copied().fold(keys[0], Key::min);
        let span = keys.iter().copied().fold(least, Key::max).into() - least.into();
        if span == 0 {
            return (least, below);
        }
        let shift = (span.ilog2() + 1).saturating_sub(BUCKET_BITS);
        let bucket_of = |key: Key| ((key.into() - least.into()) >> shift) as usize % (1 << BUCKET_BITS);
        let mut counts = [0u32; 1 << BUCKET_BITS];
        for &key in keys.iter() {
            counts[bucket_of(key)] += 1;
        }
        let mut bucket = 0;
        while counts[bucket] as usize <= rank {
            rank -= counts[bucket] as usize;
            below += counts[bucket] as usize;
            bucket += 1;
        }
        let mut kept = 0;
        for place in 0..keys.len() {
            // Few keys are in the bucket, so this branch is well predicted.
            if bucket_of(keys[place]) == bucket {
                keys[kept] = keys[place];
                kept += 1;
            }
        }
        keys = &mut keys[..kept];
    }
}

/// Keeps the items that pass, without a branch on each. The test also gets an item's place.
#[inline(always)]
pub(crate) fn keep<T: Copy>(items: &mut Vec<T>, test: impl Fn(usize, &T) -> bool) {
    let all = &mut items[..];
    let mut kept = 0;
    for place in 0..all.len() {
        let item = all[place];
        all[kept] = item;
        kept += usize::from(test(place, &item));
    }
    items.truncate(kept);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        #[test]
        fn any_bits_may_vary(words in prop::collection::vec(any::<u64>(), 0..300), mask: u64, shift in 0..64, threads in 1usize..6) {
            let mut words: Vec<u64> = words.iter().map(|word| word & mask >> shift).collect();
            let mut expected = words.clone();
            expected.sort_unstable();
            if let Some(&median) = expected.get(words.len() / 2) {
                let below = expected.partition_point(|&word| word < median);
                prop_assert_eq!(select(&mut words.clone(), words.len() / 2), (median, below));
            }
            sort_on(&mut words, threads);
            prop_assert_eq!(words, expected);
        }
    }
}
