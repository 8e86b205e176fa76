//! The kernels in plain Rust.

use super::{INSERT_SLACK, Lanes, MERGE_SLACK};

#[inline(always)]
pub fn run<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

pub fn xoshiro(state: &mut [[u64; 8]; 4], out: &mut [[u64; 8]]) {
    for lane in 0..8 {
        let [mut a, mut b, mut c, mut d] = state.map(|row| row[lane]);
        for row in out.iter_mut() {
            row[lane] = a.wrapping_add(d).rotate_left(23).wrapping_add(a);
            (a, b, c, d) = (a ^ d ^ b, b ^ c ^ a, c ^ a ^ b << 17, (d ^ b).rotate_left(45));
        }
        for (row, word) in state.iter_mut().zip([a, b, c, d]) {
            row[lane] = word;
        }
    }
}

pub fn scale(words: &[[u64; 8]], mut bound: u32, step: i32, out: &mut [[u32; 16]]) -> bool {
    let halves = words.as_flattened().iter().flat_map(|word| [word & 0xffff_ffff, word >> 32]);
    let mut doubtful = false;
    for (half, scaled) in halves.zip(out.as_flattened_mut()) {
        let product = half * u64::from(bound);
        *scaled = (product >> 32) as u32;
        doubtful |= (product as u32) < bound;
        bound = bound.wrapping_add_signed(step);
    }
    doubtful
}

pub fn merge(words: &[u32], count: usize, toggles: &[u32], out: &mut [u32], changed: impl FnMut(u32, bool)) -> usize {
    merge_by(words, count, toggles, out, changed, |block, toggle| block.partition_point(|&word| word <= toggle))
}

/// [`merge`], with `up_to` counting the words of a block that are at most a toggle.
#[inline(always)]
pub fn merge_by(
    words: &[u32],
    count: usize,
    toggles: &[u32],
    out: &mut [u32],
    mut changed: impl FnMut(u32, bool),
    up_to: impl Fn([u32; MERGE_SLACK], u32) -> usize,
) -> usize {
    let mut read = 0;
    let mut written = 0;
    for &toggle in toggles {
        while let Some(block) = words[read..].first_chunk() {
            out[written..written + MERGE_SLACK].copy_from_slice(block);
            let before = up_to(*block, toggle);
            read += before;
            written += before;
            if before < MERGE_SLACK {
                break;
            }
        }
        let cancels = written > 0 && out[written - 1] == toggle;
        out[written] = toggle;
        written = written + 1 - 2 * usize::from(cancels);
        changed(toggle, cancels);
    }
    out[written..written + count - read].copy_from_slice(&words[read..count]);
    written + count - read
}

pub fn insert(words: &[u32], bounds: &[u32], others: &[u32], rows: &[u32], out: &mut [u32]) {
    insert_by(words, bounds, others, rows, out, |block, other| {
        block.iter().enumerate().fold(0, |mask, (place, &word)| mask | u32::from(word < other) << place)
    });
}

/// [`insert`], with `below` giving a bit for each word of a block that is below a value.
#[inline(always)]
pub fn insert_by(
    words: &[u32],
    bounds: &[u32],
    others: &[u32],
    rows: &[u32],
    out: &mut [u32],
    below: impl Fn([u32; INSERT_SLACK], u32) -> u32,
) {
    let mut read = 0;
    for (inserted, (&other, &row)) in others.iter().zip(rows).enumerate() {
        let start = bounds[row as usize] as usize;
        let end = bounds[row as usize + 1] as usize;
        while let Some(block) = words[read..].first_chunk() {
            out[read + inserted..][..INSERT_SLACK].copy_from_slice(block);
            // The words of earlier rows come first whatever their values, and those of later rows never do.
            let earlier = (1 << start.saturating_sub(read).min(INSERT_SLACK)) - 1;
            let before = ((below(*block, other) | earlier).trailing_ones() as usize).min(end - read);
            read += before;
            if before < INSERT_SLACK {
                break;
            }
        }
        out[read + inserted] = other;
    }
    let total = bounds[bounds.len() - 1] as usize;
    out[read + others.len()..total + others.len()].copy_from_slice(&words[read..total]);
}

pub fn distinct(sorted: &[u32], kept: &mut [u32], others: &mut Vec<u32>) -> usize {
    distinct_after(0, sorted, kept, others)
}

/// [`distinct`] for the words that follow `previous`.
pub fn distinct_after(mut previous: u32, sorted: &[u32], kept: &mut [u32], others: &mut Vec<u32>) -> usize {
    let mut count = 0;
    for &word in sorted {
        if word == previous || word >> 16 == word & 0xffff {
            others.push(word);
        } else {
            kept[count] = word;
            count += 1;
        }
        previous = word;
    }
    count
}

pub fn divide(points: &[[f32; 2]], axis: usize, bound: f32, sides: [&mut [[f32; 2]]; 2]) -> usize {
    let mut counts = [0; 2];
    for point in points {
        let side = usize::from(point[axis % 2] + 2.0 >= bound);
        sides[side][counts[side]] = *point;
        counts[side] += 1;
    }
    counts[0]
}

/// It is never inlined, so that its sums stay in vector registers whatever the caller does with them.
#[inline(never)]
pub fn distances(points: &[Lanes], centre: &[f32], limit: u32) -> (Lanes, u32) {
    let mut sums = [0.0; 32];
    for (row, x) in points.iter().zip(centre) {
        sums = std::array::from_fn(|lane| sums[lane] + (row[lane] - x) * (row[lane] - x));
    }
    (sums, within(&sums, limit))
}

#[inline(never)]
pub fn box_distances(boxes: &[[Lanes; 2]], centre: &[f32], limit: u32) -> (Lanes, u32) {
    let mut sums = [0.0; 32];
    for ([lows, highs], x) in boxes.iter().zip(centre) {
        let gap = |lane: usize| (lows[lane] - x).max(x - highs[lane]).max(0.0);
        sums = std::array::from_fn(|lane| sums[lane] + gap(lane) * gap(lane));
    }
    (sums, within(&sums, limit))
}

#[inline(never)]
fn within(distances: &Lanes, limit: u32) -> u32 {
    (0..32).fold(0, |near, lane| near | u32::from(distances[lane].to_bits() <= limit) << lane)
}
