//! What two ascending lists have in common.

/// The places, in each list, of the values that both have.
///
/// It walks the shorter list and searches the longer. So an edge at a vertex that is in very many communities costs no
/// more than its other end does.
#[inline]
pub fn common_places(lists: [&[u32]; 2]) -> impl Iterator<Item = [usize; 2]> {
    let is_first_shorter = lists[0].len() <= lists[1].len();
    let [shorter, longer] = if is_first_shorter { lists } else { [lists[1], lists[0]] };
    shorter.iter().enumerate().filter_map(move |(walked, value)| {
        let found = longer.binary_search(value).ok()?;
        Some(if is_first_shorter { [walked, found] } else { [found, walked] })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_in_the_order_of_the_lists_whichever_is_longer() {
        let short: &[u32] = &[3, 4, 9];
        let long: &[u32] = &[0, 1, 3, 5, 9];
        assert_eq!(common_places([short, long]).collect::<Vec<_>>(), [[0, 2], [2, 4]]);
        assert_eq!(common_places([long, short]).collect::<Vec<_>>(), [[2, 0], [4, 2]]);
        assert_eq!(common_places([long, &[]]).count(), 0);
    }
}
