//! Many binary searches at once. Each takes a step in turn, so that their cache misses overlap.

use std::hint::select_unpredictable;

use abcd_base::vector::prefetch;

/// For each ascending list, the number of its values that are at most its key.
pub(crate) fn count_up_to(searches: &[(&[u32], u32)]) -> Vec<usize> {
    let mut windows: Vec<(usize, usize)> = searches.iter().map(|(list, _)| (0, list.len())).collect();
    let mut open: Vec<usize> = (0..searches.len()).filter(|&search| windows[search].1 > 0).collect();
    for &search in &open {
        let list = searches[search].0;
        prefetch(&list[list.len() / 2]);
    }
    while !open.is_empty() {
        let mut still_open = 0;
        for place in 0..open.len() {
            let search = open[place];
            let (list, key) = searches[search];
            let (start, len) = &mut windows[search];
            let half = *len / 2;
            *start += select_unpredictable(list[*start + half] <= key, *len - half, 0);
            *len = half;
            prefetch(&list[(*start + half / 2).min(list.len() - 1)]);
            open[still_open] = search;
            still_open += usize::from(half > 0);
        }
        open.truncate(still_open);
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
