//! Buffers that a thread reuses from task to task.

/// Fills the front of `buffer` with each (value, count) stretch, `total` values in all, and returns that front.
///
/// Every stretch is written in whole blocks of `BLOCK`, and the next one overwrites the excess. So no branch
/// depends on a short stretch's length.
#[inline(always)]
pub fn expand<T: Copy + Default, const BLOCK: usize>(
    buffer: &mut Vec<T>,
    total: usize,
    stretches: impl Iterator<Item = (T, u32)>,
) -> &mut [T] {
    let room = front(buffer, total + BLOCK);
    let mut start = 0;
    for (value, count) in stretches {
        let mut at = start;
        let end = start + count as usize;
        loop {
            room[at..at + BLOCK].fill(value);
            at += BLOCK;
            if at >= end {
                break;
            }
        }
        start = end;
    }
    &mut room[..total]
}

/// The first `len` values of a reused buffer, whatever they are. The buffer grows if need be, and never shrinks.
#[inline]
pub fn front<T: Copy + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}

/// The first `len` values of a reused buffer, set to zero.
pub fn zeroed<T: Copy + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    let values = front(buffer, len);
    values.fill(T::default());
    values
}
