//! What holds at every step.

use std::collections::BTreeSet;

use abcd_base::random::Key;
use abcd_core::{Builder, Fact, Parameters};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Snapshot, generate, laws};
use crate::{EventKind, Step, Timeline};

/// Replays all steps, and asserts the bounds on the sizes and the rules of the communities' numbers.
fn replay(builder: Builder) -> (Vec<Step>, Timeline) {
    let (graph, mut timeline) = generate(builder);
    let outliers = graph.parameters().outliers() as usize;
    let first_sizes = || graph.sizes()[usize::from(outliers > 0)..].iter().copied();
    let least = first_sizes().chain(graph.parameters().min_size()).min().unwrap() as usize;
    let most = first_sizes().chain(graph.parameters().max_size()).max().unwrap() as usize;
    let mut snapshot = Snapshot::of(&graph);
    let mut living: BTreeSet<u32> = snapshot.homes.iter().copied().collect();
    let mut used = living.clone();
    let steps: Vec<Step> = timeline.by_ref().collect();
    for step in &steps {
        assert!(outliers == 0 || step.moved.iter().all(|&[vertex, to]| snapshot.homes[vertex as usize] > 0 && to > 0));
        let mut busy = BTreeSet::new();
        for event in &step.events {
            assert!([Some(event.community), event.other].into_iter().flatten().all(|community| busy.insert(community)));
            let subject = event.other.unwrap_or(event.community);
            match event.kind {
                EventKind::Split | EventKind::Birth => assert!(used.insert(subject) && living.insert(subject)),
                EventKind::Merge | EventKind::Death => assert!(living.remove(&subject)),
            }
            assert!(event.kind != EventKind::Merge || snapshot.size(event.community) >= snapshot.size(subject));
        }
        snapshot.apply(step);
        assert_eq!(snapshot.homes.iter().copied().collect::<BTreeSet<_>>(), living);
        assert!(living.iter().skip(usize::from(outliers > 0)).all(|&own| (least..=most).contains(&snapshot.size(own))));
    }
    assert_eq!((timeline.edges(), timeline.communities()), (Vec::from_iter(snapshot.edges), &snapshot.homes[..]));
    (steps, timeline)
}

fn with_changes(builder: Builder, [moves, churn, splits, merges, births, deaths]: [f64; 6]) -> Builder {
    builder.moves(moves).churn(churn).splits(splits).merges(merges).births(births).deaths(deaths)
}

fn changes() -> impl Strategy<Value = [f64; 6]> {
    let share = || prop_oneof![Just(0.0), 0.0..0.1, 0.0..=1.0];
    let count = || prop_oneof![Just(0.0), 0.0..3.0];
    (share(), share(), count(), count(), count(), count()).prop_map(Into::into)
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_changes_replay_to_exact_snapshots(
        vertices in 200..400u64,
        least in 1..20u64,
        width in prop_oneof![Just(1), 2..6u64],
        xi in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        outliers in prop_oneof![Just(0), 1..20u64],
        changes in changes(),
        seed: u64,
    ) {
        let builder = laws(vertices).min_degree(1).min_size(least).max_size(least * width + 3).xi(xi).outliers(outliers);
        replay(with_changes(builder, changes).steps(6).seed(seed));
    }

    #[test]
    fn degrees_that_leave_little_choice_stay_exact(
        vertices in 2..30usize,
        reach in 0.0..2.2,
        noise in prop_oneof![Just(0.0), 0.0..0.3],
        communities in 1..6u64,
        xi in prop_oneof![Just(0.0), 0.0..1.0],
        changes in changes(),
        seed: u64,
    ) {
        // Without noise it is a threshold graph, which no other has the degrees of.
        let mut rng = Key::new(seed).rng();
        let keys: Vec<f64> = (0..vertices).map(|_| rng.unit()).collect();
        let mut degrees = vec![0.0; vertices];
        for (u, v) in (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v))) {
            let edge = f64::from((keys[u] + keys[v] < reach) != (rng.unit() < noise));
            degrees[u] += edge;
            degrees[v] += edge;
        }
        let labels = (0..vertices).map(|_| rng.below(communities) as u32).collect();
        let builder = Parameters::builder().degrees(degrees).membership(labels).xi(xi);
        replay(with_changes(builder, changes).steps(4).seed(seed));
    }
}

#[test]
fn what_was_asked_for_happens_and_few_edges_change() {
    let (steps, timeline) = replay(laws(4_000).moves(0.02).steps(10));
    let edges = timeline.edges().len() as f64;
    assert!(steps.iter().all(|step| step.moved.len() == 80 && (step.removed.len() as f64) < 0.05 * edges));
    let (steps, _) = replay(laws(4_000).moves(0.0).churn(0.3).steps(3));
    assert!(steps.iter().all(|step| step.moved.is_empty() && (step.removed.len() as f64 / edges - 0.3).abs() < 0.015));
    let (steps, timeline) = replay(with_changes(laws(4_000), [0.0, 0.0, 1.0, 1.0, 1.0, 1.0]).steps(10));
    assert!(steps.iter().all(|step| step.events.len() == 4) && timeline.messages().is_empty());
    let (steps, _) = replay(laws(1_000).moves(0.0).steps(2));
    assert!(steps.iter().all(|step| step.removed.is_empty()));
}

#[test]
fn equal_sizes_trade_members_and_skip_events_with_a_warning() {
    let (steps, timeline) = replay(laws(400).min_size(100).max_size(100).moves(0.1).splits(1.0).steps(5));
    assert!(steps.iter().all(|step| step.moved.len() == 40 && step.events.is_empty()));
    let facts: Vec<Fact> = timeline.messages().iter().map(|message| message.fact()).collect();
    assert_eq!(facts, [Fact::SkippedChanges { parameter: "splits", expected: 5, reached: 0 }]);
}

#[test]
fn mu_holds_while_the_communities_unite() {
    let (steps, timeline) = replay(laws(4_000).min_size(150).max_size(1_500).mu(0.4).merges(1.0).steps(20));
    assert!(timeline.sizes().iter().filter(|&&size| size > 0).count() <= 4);
    assert!(
        steps.iter().all(|step| (step.mixing - 0.4).abs() < 0.015),
        "{:?}",
        Vec::from_iter(steps.iter().map(|step| step.mixing))
    );
}

#[test]
fn events_that_would_put_mu_out_of_reach_are_skipped() {
    for [merges, deaths] in [[1.0, 0.0], [0.0, 1.0]] {
        let builder = laws(3_000).min_size(50).max_size(3_000).mu(0.55).moves(0.0).merges(merges).deaths(deaths);
        let (steps, timeline) = replay(builder.steps(20));
        assert!(steps.iter().all(|step| (step.mixing - 0.55).abs() < 0.02));
        assert!(matches!(timeline.messages()[0].fact(), Fact::SkippedChanges { .. }));
    }
}

#[test]
fn threads_and_later_steps_change_nothing() {
    let steps_on = |threads: usize, count: u64| {
        let builder = with_changes(laws(12_000).outliers(50), [0.05, 0.1, 1.5, 1.5, 0.5, 0.5]).steps(count);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| generate(builder).1.collect::<Vec<_>>())
    };
    assert!(steps_on(1, 4) == steps_on(7, 6)[..4]);
}
