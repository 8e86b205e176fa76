//! Many binary searches at once. Each takes a step in turn, so that their cache misses overlap.

use std::hint::select_unpredictable;

use abcd_base::vector::prefetch;

/// For each ascending list, the number of its values that are at most its key.
pub(crate) fn count_up_to(searches: &[(&[u32], u32)]) -> Vec<usize> {
    let mut windows: Vec<(usize, usize)> = searches.iter().map(|(list, _)| (0, list.len())).collect();
    let longest = searches.iter().map(|(list, _)| list.len()).max().unwrap_or(0);
    for _ in 0..longest.next_power_of_two().ilog2() + 1 {
        for (&(list, _), &(start, len)) in searches.iter().zip(&windows) {
            if let Some(middle) = list.get(start + len / 2) {
                prefetch(middle);
            }
        }
        for (&(list, key), (start, len)) in searches.iter().zip(&mut windows) {
            let half = *len / 2;
            let passes = list.get(*start + half).is_some_and(|&middle| middle <= key);
            *start += select_unpredictable(passes, *len - half, 0);
            *len = half;
        }
    }
    windows.into_iter().map(|(start, _)| start).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        #[test]
        fn each_search_agrees_with_counting(
            mut lists in prop::collection::vec((prop::collection::vec(0u32..40, 0..70), 0u32..41), 0..6),
        ) {
            for (list, _) in &mut lists {
                list.sort_unstable();
            }
            let searches: Vec<(&[u32], u32)> = lists.iter().map(|(list, key)| (&list[..], *key)).collect();
            let count = |&(list, key): &(&[u32], u32)| list.iter().filter(|&&value| value <= key).count();
            prop_assert_eq!(count_up_to(&searches), searches.iter().map(count).collect::<Vec<_>>());
        }
    }
}
