use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;
use proptest::prelude::*;

use super::*;
use crate::score::cells::Cell;
use crate::score::covers;

/// A cover from each vertex's labels.
fn cover(lists: impl IntoIterator<Item: IntoIterator<Item = u32>>) -> Communities {
    let mut labels = Vec::new();
    let mut bounds = vec![0];
    for list in lists {
        labels.extend(list);
        bounds.push(labels.len() as u32);
    }
    let count = labels.iter().max().map_or(0, |last| last + 1);
    Communities::of_cover(bounds, labels, count)
}

fn pairs(sides: [&Side; 2]) -> u64 {
    let of = |vertex| sides.iter().map(|side| side.clusters.of(vertex).len() as u64).product::<u64>();
    (0..sides[0].vertices()).map(of).sum()
}

fn scores(matches: &Matches) -> [f64; 3] {
    let means = matches.means(&[]);
    [matches.onmi(&[]), means[0].jaccard, means[1].dice]
}

/// From every cell of the table.
fn plain_scores(sides: [&Side; 2]) -> [f64; 3] {
    let matches = Matches::new(sides).unwrap();
    for truth in 0..sides[0].label_count() as u32 {
        for found in 0..sides[1].label_count() as u32 {
            let has_both = |&vertex: &u32| {
                sides[0].clusters.of(vertex).contains(&truth) && sides[1].clusters.of(vertex).contains(&found)
            };
            let count = (0..sides[0].vertices()).filter(has_both).count() as u32;
            if count > 0 {
                matches.offer(Cell { labels: [truth, found], count }, &mut covers::Loners::default());
            }
        }
    }
    scores(&matches)
}

fn scores_with(sides: [&Side; 2], hubs: &[u32]) -> [f64; 3] {
    let matches = Matches::new(sides).unwrap();
    rows::find_matches(sides, &Hubs::new(sides, hubs, pairs(sides)), &matches, &Runner::new(&())).unwrap();
    scores(&matches)
}

proptest! {
    #![proptest_config(crate::seeded_cases(300))]

    #[test]
    fn any_choice_of_hubs_gives_the_same_score_to_the_last_digit(
        vertices in prop::collection::vec(
            (prop::array::uniform2(prop::collection::btree_set(0u32..7, 0..5)), any::<bool>(), 1usize..3),
            1..14,
        )
    ) {
        let vertices: Vec<_> = vertices.iter().flat_map(|vertex| std::iter::repeat_n(vertex, vertex.2)).collect();
        let covers = [0, 1].map(|side| cover(vertices.iter().map(|vertex| vertex.0[side].clone())));
        let sides = covers.each_ref().map(Side::of_cover);
        let hubs: Vec<u32> = (0..vertices.len() as u32).filter(|&vertex| vertices[vertex as usize].1).collect();
        let expected = plain_scores(sides.each_ref());
        prop_assert_eq!(scores_with(sides.each_ref(), &hubs), expected);
        prop_assert_eq!(covers::compare(&sides[0], &sides[1], &Runner::new(&())).unwrap().0.onmi, Some(expected[0]));
    }
}

/// A small cluster says more about a large one that it hardly meets than about one that it meets as chance would have it.
#[test]
fn a_kind_does_not_count_by_its_hubs_if_all_its_clusters_share_more() {
    let truth = cover((0..1_000).map(|vertex| [u32::from(vertex >= 6)]));
    let found = cover((0..1_000).map(|vertex| [u32::from((3..400).contains(&vertex))]));
    let sides = [&truth, &found].map(Side::of_cover);
    assert_eq!(scores_with(sides.each_ref(), &[0]), plain_scores(sides.each_ref()));
}

#[test]
fn hubs_in_every_cluster_take_a_linear_number_of_steps() {
    const CLUSTERS: u32 = 20_000;
    let hubs = (0..3).map(|_| (0..CLUSTERS).collect::<Vec<_>>());
    // As hubs, these would leave few clusters alike.
    let lesser = (0..200).map(|start| (0..20).map(|step| start + step * (start + 201)).collect());
    let all = cover(hubs.chain(lesser).chain((0..3 * CLUSTERS).map(|vertex| vec![vertex / 3])));
    let side = Side::of_cover(&all);
    let runner = &Runner::new(&());
    assert!(cheapest_hubs([&side; 2], pairs([&side; 2]), 0, runner).unwrap().steps < all.labels().len() as u64 * 2);
    assert!((covers::compare(&side, &side, runner).unwrap().0.onmi.unwrap() - 1.0).abs() < 1e-12);
}

#[test]
fn hubs_that_leave_no_two_clusters_alike_are_refused_past_the_limit() {
    let all = cover((0..15).map(|bit| (0..1 << 15).filter(move |label| label >> bit & 1 == 1)));
    let side = Side::of_cover(&all);
    let error = crate::edges::failure(covers::compare(&side, &side, &Runner::new(&())).unwrap_err());
    assert!(matches!(&error, abcd_io::Error::Refused(fault) if fault.cause.contains("limit")), "{error}");
}
