//! Reading up to eight digits at once, in one word.

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The number that the first `len` of these bytes spell, if they are digits. `len` is from 1 to 8.
#[inline(always)]
pub fn exactly(bytes: [u8; 8], len: usize) -> Option<u32> {
    let values = (u64::from_le_bytes(bytes) ^ ZEROS) << (64 - 8 * len);
    let twos = (values.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (above_nine(values) == 0).then_some((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32)
}

/// The number that these bytes start with, and its length, if it has from one to seven digits.
#[inline(always)]
pub fn leading(bytes: [u8; 8]) -> Option<(u32, usize)> {
    let len = above_nine(u64::from_le_bytes(bytes) ^ ZEROS).trailing_zeros() as usize / 8;
    if (1..8).contains(&len) { Some((exactly(bytes, len)?, len)) } else { None }
}

/// The top bit of the first byte that is above 9, and perhaps of later ones.
#[inline(always)]
fn above_nine(values: u64) -> u64 {
    (values | values.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080
}
