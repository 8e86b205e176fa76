//! The kernels in AVX2 and AVX-512.

use std::arch::is_x86_feature_detected as has;
use std::arch::x86_64::*;
use std::sync::LazyLock;

use bytemuck::{cast, cast_slice, pod_read_unaligned};

use super::{Lanes, portable};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Width {
    Portable,
    Avx2,
    Avx512,
}

pub static WIDEST: LazyLock<Width> = LazyLock::new(|| {
    let limit = std::env::var("ABCD_VECTORS").unwrap_or_default();
    if limit == "portable" || !(has!("avx2") && has!("bmi2") && has!("popcnt")) {
        Width::Portable
    } else if limit == "avx2" || !(has!("avx512f") && has!("avx512dq") && has!("avx512bw") && has!("avx512vl")) {
        Width::Avx2
    } else {
        Width::Avx512
    }
});

/// [`portable::distinct`], with `split` turning `N` words and the word before each into (kept, others, kept's count).
#[inline(always)]
fn distinct_by<const N: usize>(
    sorted: &[u32],
    kept: &mut [u32],
    others: &mut Vec<u32>,
    split: impl Fn(&[u8], &[u8]) -> ([u32; N], [u32; N], usize),
) -> usize {
    let Some(first) = sorted.get(..1) else { return 0 };
    let mut count = portable::distinct(first, kept, others);
    let mut next = 1;
    let mut rejects = [0; 256];
    let mut rejected = 0;
    while next + N <= sorted.len() {
        let (good, bad, len) = split(cast_slice(&sorted[next..next + N]), cast_slice(&sorted[next - 1..next + N - 1]));
        kept[count..count + N].copy_from_slice(&good);
        rejects[rejected..rejected + N].copy_from_slice(&bad);
        count += len;
        rejected = rejected + N - len;
        next += N;
        if rejected + N > rejects.len() {
            others.extend(&rejects[..std::mem::take(&mut rejected)]);
        }
    }
    others.extend(&rejects[..rejected]);
    count + portable::distinct_after(sorted[next - 1], &sorted[next..], &mut kept[count..], others)
}

/// [`portable::divide`], with `split` turning `N` points into (the first side's, the second's, the first's count).
#[inline(always)]
fn divide_by<const N: usize>(
    mut points: &[[f32; 2]],
    axis: usize,
    bound: f32,
    [mut first, mut second]: [&mut [[f32; 2]]; 2],
    split: impl Fn([[f32; 2]; N]) -> ([[f32; 2]; N], [[f32; 2]; N], usize),
) -> usize {
    let room = first.len();
    while let Some((&block, later)) = points.split_first_chunk() {
        let (below, others, count) = split(block);
        for (side, moved, count) in [(&mut first, below, count), (&mut second, others, N - count)] {
            match side.first_chunk_mut() {
                Some(whole) => *whole = moved,
                None => side[..count].copy_from_slice(&moved[..count]),
            }
            *side = &mut std::mem::take(side)[count..];
        }
        points = later;
    }
    room - first.len() + portable::divide(points, axis, bound, [first, second])
}

pub mod avx2 {
    use super::*;

    /// For each mask, the places of its set bits, one to a byte.
    static SET_BITS: [u64; 256] = {
        let mut table = [0; 256];
        let mut mask = 1usize;
        while mask < 256 {
            table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
            mask += 1;
        }
        table
    };

    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn run<T>(kernel: impl FnOnce() -> T) -> T {
        kernel()
    }

    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn xoshiro(state: &mut [[u64; 8]; 4], out: &mut [[u64; 8]]) {
        let mut rows: [[__m256i; 2]; 4] = cast(*state);
        for words in out {
            *words = cast([0, 1].map(|half| {
                let [a, b, c, d] = rows.map(|row| row[half]);
                let sum = _mm256_add_epi64(a, d);
                let ca = _mm256_xor_si256(c, a);
                let db = _mm256_xor_si256(d, b);
                rows[0][half] = _mm256_xor_si256(a, db);
                rows[1][half] = _mm256_xor_si256(b, ca);
                rows[2][half] = _mm256_xor_si256(ca, _mm256_slli_epi64::<17>(b));
                rows[3][half] = _mm256_or_si256(_mm256_slli_epi64::<45>(db), _mm256_srli_epi64::<19>(db));
                _mm256_add_epi64(_mm256_or_si256(_mm256_slli_epi64::<23>(sum), _mm256_srli_epi64::<41>(sum)), a)
            }));
        }
        *state = cast(rows);
    }

    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn scale(words: &[[u64; 8]], first: u32, step: i32, out: &mut [[u32; 16]]) -> bool {
        let steps = _mm256_mullo_epi32(_mm256_set1_epi32(step), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        let mut bounds = _mm256_add_epi32(_mm256_set1_epi32(first as i32), steps);
        let mut sure = _mm256_set1_epi32(-1);
        for (&words, out) in words.iter().zip(out) {
            let mut halves: [__m256i; 2] = cast(words);
            for halves in &mut halves {
                let even = _mm256_mul_epu32(*halves, bounds);
                let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(*halves), _mm256_srli_epi64::<32>(bounds));
                let lower = _mm256_blend_epi32::<0xaa>(even, _mm256_slli_epi64::<32>(odd));
                sure = _mm256_and_si256(sure, _mm256_cmpeq_epi32(_mm256_max_epu32(lower, bounds), lower));
                *halves = _mm256_blend_epi32::<0xaa>(_mm256_srli_epi64::<32>(even), odd);
                bounds = _mm256_add_epi32(bounds, _mm256_set1_epi32(step.wrapping_mul(8)));
            }
            *out = cast(halves);
        }
        _mm256_movemask_epi8(sure) != -1
    }

    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn merge(
        words: &[u32],
        count: usize,
        toggles: &[u32],
        out: &mut [u32],
        changed: impl FnMut(u32, bool),
    ) -> usize {
        portable::merge_by(words, count, toggles, out, changed, |block, toggle| {
            let up_to = |words| _mm256_cmpeq_epi32(_mm256_min_epu32(words, _mm256_set1_epi32(toggle as i32)), words);
            let [a, b, c, d]: [__m256i; 4] = cast(block);
            let packed =
                _mm256_packs_epi16(_mm256_packs_epi32(up_to(a), up_to(b)), _mm256_packs_epi32(up_to(c), up_to(d)));
            _mm256_movemask_epi8(packed).count_ones() as usize
        })
    }

    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn insert(words: &[u32], bounds: &[u32], others: &[u32], rows: &[u32], out: &mut [u32]) {
        portable::insert_by(words, bounds, others, rows, out, |block, other| {
            let at_least = |words| {
                let equal = _mm256_cmpeq_epi32(_mm256_max_epu32(words, _mm256_set1_epi32(other as i32)), words);
                _mm256_movemask_ps(_mm256_castsi256_ps(equal)) as u32
            };
            let [low, high]: [__m256i; 2] = cast(block);
            (at_least(low) | at_least(high) << 8) ^ 0xffff
        });
    }

    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn distinct(sorted: &[u32], kept: &mut [u32], others: &mut Vec<u32>) -> usize {
        distinct_by::<8>(sorted, kept, others, |words, before| {
            let words = pod_read_unaligned(words);
            let loops =
                _mm256_cmpeq_epi32(_mm256_srli_epi32::<16>(words), _mm256_and_si256(words, _mm256_set1_epi32(0xffff)));
            let bad = _mm256_or_si256(loops, _mm256_cmpeq_epi32(words, pod_read_unaligned(before)));
            let bad = _mm256_movemask_ps(_mm256_castsi256_ps(bad)) as u8;
            let compress = |mask: u8| cast(_mm256_permutevar8x32_epi32(words, places_of(mask)));
            (compress(!bad), compress(bad), bad.count_zeros() as usize)
        })
    }

    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn divide(points: &[[f32; 2]], axis: usize, bound: f32, sides: [&mut [[f32; 2]]; 2]) -> usize {
        divide_by::<4>(points, axis, bound, sides, |block| {
            let keys = _mm256_add_ps(cast(block), _mm256_set1_ps(2.0));
            let below = _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LT_OQ>(keys, _mm256_set1_ps(bound))) as u8;
            // Both coordinates of a point follow the one along the axis.
            let below = (below >> axis & 0x55) * 3;
            let compress = |mask: u8| cast(_mm256_permutevar8x32_ps(cast(block), places_of(mask)));
            (compress(below), compress(!below), below.count_ones() as usize / 2)
        })
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi2,popcnt")]
    fn places_of(mask: u8) -> __m256i {
        _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(SET_BITS[usize::from(mask)] as i64))
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn distances(points: &[Lanes], centre: &[f32], limit: u32) -> (Lanes, u32) {
        let mut sums = [_mm256_setzero_ps(); 4];
        for (&row, &x) in points.iter().zip(centre) {
            let row: [__m256; 4] = cast(row);
            for (sum, coordinates) in sums.iter_mut().zip(row) {
                let gap = _mm256_sub_ps(coordinates, _mm256_set1_ps(x));
                *sum = _mm256_add_ps(*sum, _mm256_mul_ps(gap, gap));
            }
        }
        (cast(sums), within(sums, limit))
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn box_distances(boxes: &[[Lanes; 2]], centre: &[f32], limit: u32) -> (Lanes, u32) {
        let mut sums = [_mm256_setzero_ps(); 4];
        for (&bounds, &x) in boxes.iter().zip(centre) {
            let [lows, highs]: [[__m256; 4]; 2] = cast(bounds);
            let x = _mm256_set1_ps(x);
            for (sum, (low, high)) in sums.iter_mut().zip(lows.into_iter().zip(highs)) {
                let gap =
                    _mm256_max_ps(_mm256_max_ps(_mm256_sub_ps(low, x), _mm256_sub_ps(x, high)), _mm256_setzero_ps());
                *sum = _mm256_add_ps(*sum, _mm256_mul_ps(gap, gap));
            }
        }
        (cast(sums), within(sums, limit))
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi2,popcnt")]
    fn within(distances: [__m256; 4], limit: u32) -> u32 {
        let mut near = 0;
        for (part, distances) in distances.into_iter().enumerate() {
            let bits = _mm256_castps_si256(distances);
            let is_near = _mm256_cmpeq_epi32(_mm256_min_epu32(bits, _mm256_set1_epi32(limit as i32)), bits);
            near |= (_mm256_movemask_ps(_mm256_castsi256_ps(is_near)) as u32) << (8 * part);
        }
        near
    }
}

pub mod avx512 {
    pub use super::avx2::divide;
    // With only two registers of sums, these would wait for each addition, and gain nothing.
    pub use super::avx2::{box_distances, distances};
    use super::*;

    #[target_feature(enable = "avx2,bmi2,popcnt,avx512f,avx512dq,avx512bw,avx512vl")]
    pub fn run<T>(kernel: impl FnOnce() -> T) -> T {
        kernel()
    }

    #[target_feature(enable = "avx512f")]
    pub fn xoshiro(state: &mut [[u64; 8]; 4], out: &mut [[u64; 8]]) {
        let [mut a, mut b, mut c, mut d]: [__m512i; 4] = cast(*state);
        for words in out {
            *words = cast(_mm512_add_epi64(_mm512_rol_epi64::<23>(_mm512_add_epi64(a, d)), a));
            let ca = _mm512_xor_si512(c, a);
            let db = _mm512_xor_si512(d, b);
            a = _mm512_xor_si512(a, db);
            c = _mm512_xor_si512(ca, _mm512_slli_epi64::<17>(b));
            b = _mm512_xor_si512(b, ca);
            d = _mm512_rol_epi64::<45>(db);
        }
        *state = cast([a, b, c, d]);
    }

    #[target_feature(enable = "avx512f")]
    pub fn scale(words: &[[u64; 8]], first: u32, step: i32, out: &mut [[u32; 16]]) -> bool {
        let steps =
            _mm512_mullo_epi32(_mm512_set1_epi32(step), cast([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]));
        let mut bounds = _mm512_add_epi32(_mm512_set1_epi32(first as i32), steps);
        let mut doubtful = 0;
        for (&words, out) in words.iter().zip(out) {
            let even = _mm512_mul_epu32(cast(words), bounds);
            let odd = _mm512_mul_epu32(_mm512_srli_epi64::<32>(cast(words)), _mm512_srli_epi64::<32>(bounds));
            doubtful |=
                _mm512_cmplt_epu32_mask(_mm512_mask_blend_epi32(0xaaaa, even, _mm512_slli_epi64::<32>(odd)), bounds);
            *out = cast(_mm512_mask_blend_epi32(0xaaaa, _mm512_srli_epi64::<32>(even), odd));
            bounds = _mm512_add_epi32(bounds, _mm512_set1_epi32(step.wrapping_mul(16)));
        }
        doubtful != 0
    }

    #[target_feature(enable = "popcnt,avx512f")]
    pub fn merge(
        words: &[u32],
        count: usize,
        toggles: &[u32],
        out: &mut [u32],
        changed: impl FnMut(u32, bool),
    ) -> usize {
        portable::merge_by(words, count, toggles, out, changed, |block, toggle| {
            let up_to = |words| _mm512_cmple_epu32_mask(words, _mm512_set1_epi32(toggle as i32)).count_ones();
            let [a, b]: [__m512i; 2] = cast(block);
            (up_to(a) + up_to(b)) as usize
        })
    }

    #[target_feature(enable = "bmi2,avx512f")]
    pub fn insert(words: &[u32], bounds: &[u32], others: &[u32], rows: &[u32], out: &mut [u32]) {
        portable::insert_by(words, bounds, others, rows, out, |block, other| {
            _mm512_cmplt_epu32_mask(cast(block), _mm512_set1_epi32(other as i32)).into()
        });
    }

    #[target_feature(enable = "popcnt,avx512f")]
    pub fn distinct(sorted: &[u32], kept: &mut [u32], others: &mut Vec<u32>) -> usize {
        distinct_by::<16>(sorted, kept, others, |words, before| {
            let words = pod_read_unaligned(words);
            let loops = _mm512_cmpeq_epi32_mask(words, _mm512_rol_epi32::<16>(words));
            let bad = loops | _mm512_cmpeq_epi32_mask(words, pod_read_unaligned(before));
            let compress = |mask| cast(_mm512_maskz_compress_epi32(mask, words));
            (compress(!bad), compress(bad), bad.count_zeros() as usize)
        })
    }
}
