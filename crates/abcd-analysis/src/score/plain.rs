//! F1, omega, F* and the outliers' measures, held against their definitions.

use std::collections::{BTreeMap, BTreeSet};

use abcd_core::Communities;
use abcd_engine::Runner;
use abcd_read::network::Direction;
use proptest::prelude::*;

use super::{Clustering, Outliers, Truth, omega};

type Group = BTreeSet<u32>;

fn groups(lists: &[Group]) -> Vec<Group> {
    let mut groups = BTreeMap::<u32, Group>::new();
    for (list, vertex) in lists.iter().zip(0..) {
        for &label in list {
            groups.entry(label).or_default().insert(vertex);
        }
    }
    groups.into_values().collect()
}

fn ungrouped(lists: &[Group]) -> Group {
    (0..).zip(lists).filter(|(_, list)| list.is_empty()).map(|(vertex, _)| vertex).collect()
}

fn best(own: &Group, others: &[Group], index: fn(f64, f64) -> f64) -> f64 {
    let with = |other: &Group| index(own.intersection(other).count() as f64, (own.len() + other.len()) as f64);
    others.iter().map(with).fold(0.0, f64::max)
}

fn f1(sides: [&[Group]; 2]) -> f64 {
    let [a, b] =
        sides.map(|side| [groups(side), ungrouped(side).into_iter().map(|alone| [alone].into()).collect()].concat());
    let mean = |own: &[Group], others: &[Group]| {
        own.iter().map(|group| best(group, others, |shared, sum| 2.0 * shared / sum)).sum::<f64>() / own.len() as f64
    };
    (mean(&a, &b) + mean(&b, &a)) / 2.0
}

fn fstar(sides: [&[Group]; 2]) -> f64 {
    let jaccard = |shared: f64, sum: f64| shared / (sum - shared).max(1.0);
    let of_side = |own: &[Group], other: &[Group]| {
        let share = ungrouped(own).len() as f64 / own.len() as f64;
        let sum: f64 = groups(own).iter().map(|group| group.len() as f64 * best(group, &groups(other), jaccard)).sum();
        let members = own.iter().map(Group::len).sum::<usize>().max(1);
        share * best(&ungrouped(own), &[ungrouped(other)], jaccard) + (1.0 - share) * sum / members as f64
    };
    (of_side(sides[0], sides[1]) + of_side(sides[1], sides[0])) / 2.0
}

fn plain_omega(sides: [&[Group]; 2]) -> f64 {
    let [a, b] = sides.map(|side| {
        let times = |u: usize| (0..u).map(move |v| side[u].intersection(&side[v]).count());
        (0..side.len()).flat_map(times).collect::<Vec<_>>()
    });
    let share = |all: &[usize], times| all.iter().filter(|&&own| own == times).count() as f64 / all.len() as f64;
    let chance: f64 = (0..=12).map(|times| share(&a, times) * share(&b, times)).sum();
    let agreed = a.iter().zip(&b).filter(|(a, b)| a == b).count() as f64 / a.len() as f64;
    if agreed == 1.0 { 1.0 } else { (agreed - chance) / (1.0 - chance) }
}

/// Each vertex's labels on both sides: partitions, shallow covers and deep ones, with and without outliers.
fn sides() -> impl Strategy<Value = (Vec<Group>, Vec<Group>)> {
    let side = || (0usize..2, prop::sample::select(vec![1usize, 2, 8]));
    let lists = |((a, b), (c, d))| {
        let list = |least, most| prop::collection::btree_set(0u32..12, least..=most);
        prop::collection::vec((list(a, b), list(c, d)), 2..40)
    };
    (side(), side()).prop_flat_map(lists).prop_map(|pairs| pairs.into_iter().unzip())
}

proptest! {
    #![proptest_config(crate::seeded_cases(300))]

    #[test]
    fn the_measures_equal_their_definitions((truth, found) in sides()) {
        prop_assume!(!groups(&found).is_empty());
        let planted = Communities::from_lists(truth.clone());
        let score = || {
            let truth = Truth::of_arrays(planted.clone(), &[], None, Direction::Dropped).outliers(Outliers::Singletons);
            truth.score(Clustering::from_sets(groups(&found)), &()).unwrap()
        };
        let scores = score();
        let sides = [&truth[..], &found];
        for (ours, plain) in [(scores.f1, f1(sides)), (scores.fstar, fstar(sides)), (scores.omega, plain_omega(sides))] {
            prop_assert!((ours.unwrap() - plain).abs() < 1e-12, "{plain} in {scores:?}");
        }
        let both = ungrouped(&truth).intersection(&ungrouped(&found)).count() as f64;
        let share = |side: &[Group]| Some(both / ungrouped(side).len() as f64).filter(|share| !share.is_nan());
        prop_assert_eq!([scores.outlier_precision, scores.outlier_recall], [share(&found), share(&truth)]);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        prop_assert_eq!(scores, pool.install(score));
    }
}

#[test]
fn omega_is_left_out_past_its_limit() {
    // A vertex with 2 groups is counted by its subsets, and one with 40 by pairing.
    for common in [1, 39] {
        let cover = Communities::from_lists((0..100).map(|vertex| (0..common).chain([common + vertex])));
        let within = |limit| omega::omega([&cover, &cover], limit, &Runner::new(&())).unwrap();
        assert_eq!([within(omega::limit(100)), within(10)], [Some(1.0), None]);
    }
}
