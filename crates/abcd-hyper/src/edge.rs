//! What is done to one edge, which is a slice of vertices.

/// Up to this size, a fixed sequence of exchanges sorts faster than an algorithm that branches.
const MOST_FOR_EXCHANGES: usize = 8;

/// Calls `work` with `size`, which is a constant to the compiler if it is one of the commonest.
#[inline(always)]
pub(crate) fn with_size<T>(size: usize, work: impl FnOnce(usize) -> T) -> T {
    match size {
        2 => work(2),
        3 => work(3),
        4 => work(4),
        5 => work(5),
        _ => work(size),
    }
}

#[inline(always)]
pub(crate) fn sort(members: &mut [u32]) {
    if members.len() > MOST_FOR_EXCHANGES {
        return members.sort_unstable();
    }
    for last in 1..members.len() {
        for place in (0..last).rev() {
            let pair = [members[place], members[place + 1]];
            members[place] = pair[0].min(pair[1]);
            members[place + 1] = pair[0].max(pair[1]);
        }
    }
}

/// The size of a sorted edge, less its distinct members.
#[inline(always)]
pub(crate) fn repeats(members: &[u32]) -> u32 {
    members.windows(2).map(|pair| u32::from(pair[0] == pair[1])).sum()
}

/// How many of the labels are the commonest one, if that is more than half of them. Otherwise 0.
///
/// It is Boyer and Moore's vote, with no branch on the labels.
#[inline(always)]
pub fn majority(labels: &[u32]) -> usize {
    let mut leader = 0;
    let mut lead = 0;
    for &label in labels {
        leader = if lead == 0 { label } else { leader };
        lead += 2 * i32::from(label == leader) - 1;
    }
    let count = labels.iter().filter(|&&label| label == leader).count();
    if 2 * count > labels.len() { count } else { 0 }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::tests::seeded_cases(500))]

        #[test]
        fn they_agree_with_plain_counting(mut members in prop::collection::vec(0..4u32, 1..12)) {
            let counts: Vec<usize> = (0..4).map(|label| members.iter().filter(|&&own| own == label).count()).collect();
            let most = counts.iter().copied().find(|count| 2 * count > members.len());
            prop_assert_eq!(majority(&members), most.unwrap_or(0));
            sort(&mut members);
            prop_assert!(members.is_sorted());
            prop_assert_eq!(repeats(&members) as usize, counts.iter().map(|count| count.saturating_sub(1)).sum::<usize>());
        }
    }
}
