//! Communities from pairs of a vertex and a label, in any order.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_system::memory::with_capacity;
use rayon::prelude::*;

use crate::ids::NONE;

const ENTRIES_PER_TASK: usize = if cfg!(test) { 3 } else { 1 << 16 };

/// The communities in which each of `members` has the label beside it. They are a cover if a vertex has two.
pub(crate) fn communities_of_pairs(vertices: u32, members: &[u32], labels: Vec<u32>, count: u32) -> Communities {
    let is_in_order = |(task, members): (usize, &[u32])| {
        members.iter().zip(task * ENTRIES_PER_TASK..).all(|(&member, place)| member as usize == place)
    };
    if members.len() == vertices as usize && members.par_chunks(ENTRIES_PER_TASK).enumerate().all(is_in_order) {
        return Communities::of_partition(labels, count);
    }
    let pairs = || members.par_iter().zip(&labels).with_min_len(ENTRIES_PER_TASK).filter(|(_, label)| **label != NONE);
    let mut single = with_capacity(vertices as usize);
    single.resize_with(vertices as usize, || AtomicU32::new(NONE));
    let is_cover = AtomicBool::new(false);
    pairs().for_each(|(&member, &label)| {
        if ![NONE, label].contains(&single[member as usize].swap(label, Relaxed)) && !is_cover.load(Relaxed) {
            is_cover.store(true, Relaxed);
        }
    });
    if !is_cover.into_inner() {
        return Communities::of_partition(single.into_iter().map(AtomicU32::into_inner).collect(), count);
    }
    drop(single);
    let mut sorted: Vec<u64> = pairs().map(|(&member, &label)| u64::from(member) << 32 | u64::from(label)).collect();
    abcd_base::sort::sort(&mut sorted);
    sorted.dedup();
    let mut bounds = vec![0; vertices as usize + 1];
    for &pair in sorted.iter() {
        bounds[(pair >> 32) as usize + 1] += 1;
    }
    for vertex in 1..bounds.len() {
        bounds[vertex] += bounds[vertex - 1];
    }
    Communities::of_cover(bounds, sorted.into_par_iter().map(|pair| pair as u32).collect(), count)
}
