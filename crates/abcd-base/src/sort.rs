//! Sorting and selecting by digits. It suits words whose bits are mostly alike, such as the edges of one graph.

use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use crate::cuts::{between, carve, counts_to_starts};

/// Fewer words than this are sorted by comparing.
const LEAST_FOR_RADIX: usize = if cfg!(test) { 8 } else { 1 << 9 };
/// Fewer words than this are not worth a second thread.
const LEAST_TO_SHARE: usize = if cfg!(test) { 32 } else { 1 << 18 };
/// More words than this are halved first. That bounds the spare memory, and keeps the counts within 32 bits.
const MOST_AT_ONCE: usize = if cfg!(test) { 200 } else { 1 << 26 };
/// The chunks that threads share a long list in.
const CHUNKS: usize = if cfg!(test) { 3 } else { 64 };
/// The most bits that one pass sorts by. Its cursors' cache lines must fit the cache.
const DIGIT_BITS: u32 = 11;

/// Sorts on all the threads of the current pool.
pub fn sort(words: &mut [u64]) {
    if words.is_sorted() {
        return;
    }
    if words.len() < LEAST_TO_SHARE {
        radix_sort(words);
    } else if words.len() <= MOST_AT_ONCE {
        sort_by_buckets(words);
    } else {
        let middle = words.len() / 2;
        words.select_nth_unstable(middle);
        sort(&mut words[..middle]);
        sort(&mut words[middle..]);
    }
}

/// Groups each chunk's words by their leading bits, and then sorts each bucket by itself.
///
/// The buckets are on a logarithmic scale, since the hubs have the lowest ids and most of the edges.
fn sort_by_buckets(words: &mut [u64]) {
    const STEP_BITS: u32 = 5;
    let chunk = words.len().div_ceil(CHUNKS);
    let varying =
        spread(words.chunks(chunk), |own| varying_bits(own, words[0])).into_iter().fold(1, |all, own| all | own);
    let mask = u64::MAX >> varying.leading_zeros();
    let bucket_of = |word: u64| {
        let shift = (word & mask | 1 << STEP_BITS).ilog2() - STEP_BITS;
        (shift << STEP_BITS) as usize + ((word & mask) >> shift) as usize
    };
    let buckets = bucket_of(mask) + 1;
    let mut spare = zeroed(words.len());
    let groups = spread(words.chunks(chunk).zip(spare.chunks_mut(chunk)), |(from, to)| {
        let mut bounds = vec![0; buckets + 1];
        let cursors = &mut bounds[1..];
        for &word in from {
            cursors[bucket_of(word)] += 1;
        }
        counts_to_starts(cursors);
        scatter(from.len(), |place| from[place], bucket_of, cursors, |at, word| to[at] = word);
        (&*to, bounds)
    });
    let pieces = |bucket: usize| groups.iter().map(move |(words, bounds)| &words[between(bounds, bucket)]);
    let lengths = (0..buckets).map(|bucket| pieces(bucket).map(<[u64]>::len).sum());
    spread(carve(words, lengths).enumerate().filter(|(_, own)| !own.is_empty()), |(bucket, own)| {
        for (to, from) in carve(own, pieces(bucket).map(<[u64]>::len)).zip(pieces(bucket)) {
            to.copy_from_slice(from);
        }
        radix_sort(own);
    });
}

fn varying_bits(words: &[u64], first: u64) -> u64 {
    words.iter().fold(0, |varying, word| varying | (word ^ first))
}

/// Sorts on this thread, from the lowest digit up. Bits in which no two words differ take no pass.
fn radix_sort(words: &mut [u64]) {
    if words.len() < LEAST_FOR_RADIX {
        return words.sort_unstable();
    }
    let varying = varying_bits(words, words[0]);
    let mut to = &mut zeroed(words.len())[..];
    let mut from = words;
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

/// The key that has `rank` keys before it in sorted order. `keys` is used up.
#[inline(always)]
pub fn select(mut keys: &mut [u64], mut rank: usize) -> u64 {
    const BUCKET_BITS: u32 = 7;
    loop {
        let least = keys.iter().copied().fold(keys[0], u64::min);
        let span = keys.iter().copied().fold(least, u64::max) - least;
        if span == 0 {
            return least;
        }
        let shift = (span.ilog2() + 1).saturating_sub(BUCKET_BITS);
        let bucket_of = |key: u64| ((key - least) >> shift) as usize % (1 << BUCKET_BITS);
        let mut counts = [0u32; 1 << BUCKET_BITS];
        for &key in keys.iter() {
            counts[bucket_of(key)] += 1;
        }
        let mut bucket = 0;
        while counts[bucket] as usize <= rank {
            rank -= counts[bucket] as usize;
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
pub fn keep<T: Copy>(items: &mut Vec<T>, test: impl Fn(usize, &T) -> bool) {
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
        fn any_bits_may_vary(words in prop::collection::vec(any::<u64>(), 0..300), mask: u64, shift in 0..64) {
            let mut words: Vec<u64> = words.iter().map(|word| word & mask >> shift).collect();
            let mut expected = words.clone();
            expected.sort_unstable();
            if let Some(&median) = expected.get(words.len() / 2) {
                prop_assert_eq!(select(&mut words.clone(), words.len() / 2), median);
            }
            sort(&mut words);
            prop_assert_eq!(words, expected);
        }
    }
}
