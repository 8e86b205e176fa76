//! A counting sort.

use abcd_base::cuts::counts_to_starts;
use bytemuck::Zeroable;

/// Replaces `sorted` by the items in the order of their bins, and otherwise as they come. Returns each bin's bounds.
pub(super) fn sort_by_bin<T: Copy + Zeroable>(
    items: impl Iterator<Item = T> + Clone,
    bins: usize,
    bin: impl Fn(&T) -> usize,
    sorted: &mut Vec<T>,
) -> Vec<u32> {
    // Each cursor moves from its bin's start to its end, which leaves the bounds.
    let mut bounds = vec![0; bins + 1];
    let cursors = &mut bounds[1..];
    items.clone().for_each(|item| cursors[bin(&item)] += 1);
    sorted.resize(counts_to_starts(cursors) as usize, T::zeroed());
    items.for_each(|item| {
        let cursor = &mut cursors[bin(&item)];
        sorted[*cursor as usize] = item;
        *cursor += 1;
    });
    bounds
}
