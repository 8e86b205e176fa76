//! `connected` and `exact_mixing` keep their promises or warn, change little, and favour nobody.

use std::collections::BTreeSet;

use abcd_base::random::goodness_of_fit::assert_counts_fit;
use proptest::prelude::*;
use proptest::sample::select;

use super::invariants::assert_valid;
use super::{ROUTES, Route, generate, given};
use crate::{Builder, Communities, Error, Graph, Model, Order, Parameters, Preset};

type Ends = (u32, u32);

/// The components among these vertices.
fn components(vertices: &BTreeSet<u32>, edges: &[Ends]) -> usize {
    let mut parents: Vec<u32> = (0..=vertices.last().copied().unwrap_or(0)).collect();
    let root = |parents: &[u32], mut vertex: u32| {
        while parents[vertex as usize] != vertex {
            vertex = parents[vertex as usize];
        }
        vertex
    };
    for (u, v) in edges.iter().filter(|(u, v)| vertices.contains(u) && vertices.contains(v)) {
        let roots = [root(&parents, *u), root(&parents, *v)];
        parents[roots[0].max(roots[1]) as usize] = roots[0].min(roots[1]);
    }
    vertices.iter().filter(|&&vertex| parents[vertex as usize] == vertex).count()
}

struct Seen {
    edges: Vec<Ends>,
    communities: Communities,
    degrees: Vec<u64>,
}

impl Seen {
    fn new(graph: &Graph) -> Self {
        let edges: Vec<Ends> = graph.edges().collect();
        let mut degrees = vec![0; graph.vertex_count() as usize];
        for end in edges.iter().flat_map(|&(u, v)| [u, v]) {
            degrees[end as usize] += 1;
        }
        Self { edges, communities: graph.to_communities(), degrees }
    }

    fn members(&self, community: u32) -> BTreeSet<u32> {
        (0..self.degrees.len() as u32).filter(|&vertex| self.communities.of(vertex).contains(&community)).collect()
    }

    fn pieces(&self, community: u32) -> usize {
        components(&self.members(community), &self.edges)
    }

    fn components(&self) -> usize {
        components(&(0..self.degrees.len() as u32).collect(), &self.edges)
    }

    fn crosses(&self, (u, v): Ends) -> bool {
        !self.communities.of(u).iter().any(|own| self.communities.of(v).contains(own))
    }

    fn crossing(&self) -> f64 {
        self.edges.iter().filter(|&&edge| self.crosses(edge)).count() as f64
    }

    /// How far each community's outside ends are from a share of its volume.
    fn gaps(&self, mu: f64) -> Vec<f64> {
        let mut gaps = vec![0.0; self.communities.numbers().end as usize];
        for &(u, v) in &self.edges {
            for end in [u, v] {
                gaps[self.communities.of(end)[0] as usize] += f64::from(self.crosses((u, v))) - mu;
            }
        }
        gaps.split_off(self.communities.numbers().start as usize)
    }

    fn not_in(&self, other: &Self) -> Vec<Ends> {
        self.edges.iter().copied().filter(|edge| other.edges.binary_search(edge).is_err()).collect()
    }

    /// Whether the community's degrees allow a tree.
    fn can_connect(&self, community: u32) -> bool {
        let degrees: Vec<u64> = self.members(community).iter().map(|&member| self.degrees[member as usize]).collect();
        degrees.len() == 1 || !degrees.contains(&0) && degrees.iter().sum::<u64>() >= 2 * degrees.len() as u64
    }
}

fn warns(graph: &Graph, words: &str) -> bool {
    graph.warnings().iter().any(|warning| warning.contains(words))
}

fn laws() -> impl Strategy<Value = Builder> {
    let model = select(vec![Model::Configuration, Model::Configuration, Model::ChungLu]);
    let order = select(vec![Order::Degree, Order::Random]);
    (model, order, 60u64..400, 1u64..6, 3u64..40, any::<u64>()).prop_map(
        |(model, order, vertices, degree, size, seed)| {
            let builder = Parameters::builder().model(model).order(order).vertices(vertices).seed(seed);
            builder.min_degree(degree).max_degree(5 * degree).min_size(size).max_size(4 * size)
        },
    )
}

/// Plain, with outliers, with overlap, or with both.
fn varied(builder: Builder, kind: u32) -> Builder {
    let builder = builder.outliers(u64::from(kind % 2) * 15);
    if kind >= 2 { builder.model(Model::Configuration).overlap(1.5) } else { builder }
}

proptest! {
    #![proptest_config(crate::seeded_cases(300))]

    #[test]
    fn a_community_is_connected_if_its_degrees_allow_it(
        builder in laws(),
        route in select(&ROUTES[..]),
        xi in prop_oneof![Just(0.0), Just(1.0), 0.0..0.05, 0.0..1.0, 0.0..1.0],
        kind in prop_oneof![Just(0), 0u32..4],
    ) {
        let builder = varied(builder, kind).xi(xi);
        let Ok(base) = generate(builder.clone(), route) else { return Ok(()) };
        let graph = generate(builder.connected(true), route).unwrap();
        assert_valid(&graph);
        let [before, after] = [&base, &graph].map(Seen::new);
        prop_assert!(before.degrees == after.degrees && before.communities == after.communities);

        let numbers = after.communities.numbers();
        let in_pieces: Vec<u32> = numbers.clone().filter(|&community| after.pieces(community) > 1).collect();
        prop_assert_eq!(warns(&graph, &format!("{} of {} communities are not", in_pieces.len(), numbers.len())), !in_pieces.is_empty());
        prop_assert_eq!(warns(&graph, &format!("has {} components", after.components())), after.components() > 1);
        prop_assert!(kind >= 2 || !in_pieces.iter().any(|&community| after.can_connect(community)), "{in_pieces:?}");
        let is_rich = after.degrees.iter().all(|&degree| degree >= 3);
        prop_assert!(after.components() == 1 || xi == 0.0 || !is_rich);
        let joins: usize = numbers.map(|community| before.pieces(community) - 1).sum();
        prop_assert!(after.not_in(&before).len() <= 3 * joins + 2 * (after.communities.numbers().len() + before.components()));
        prop_assert!(joins > 0 || before.components() > 1 || after.edges == before.edges);
    }

    #[test]
    fn the_mixing_is_met_or_a_warning_says_so(
        builder in laws(),
        route in select(&ROUTES[..]),
        mu in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0, 0.2..0.5],
        kind in prop_oneof![Just(0), 0u32..4],
        (local, connected) in any::<(bool, bool)>(),
    ) {
        let local = local && kind < 2;
        let builder = varied(builder, kind).mu(mu).local(local).connected(connected);
        let graph = match generate(builder.exact_mixing(true), route) {
            Ok(graph) => graph,
            Err(Error::Refused(refusal)) if refusal.parameter().ends_with("_size") => return Ok(()),
            Err(error) => panic!("{error}"),
        };
        assert_valid(&graph);
        let seen = Seen::new(&graph);
        let is_met_overall = (seen.crossing() - mu * seen.edges.len() as f64).abs() <= 2.0 || local && kind == 1;
        let is_met = is_met_overall && (!local || seen.gaps(mu).iter().all(|gap| gap.abs() <= 2.0 + 1e-9));
        prop_assert_eq!(warns(&graph, "no nearer"), !is_met, "{:?}", graph.warnings());
        let is_whole = seen.communities.numbers().all(|community| seen.pieces(community) == 1) && seen.components() == 1;
        prop_assert!(!connected || is_whole != (warns(&graph, "not connected") || warns(&graph, " components")));
    }
}

#[test]
fn the_standard_benchmarks_are_met_on_every_route() {
    for (preset, vertices) in [(Preset::GirvanNewman, 128), (Preset::LfrSmall, 1_000), (Preset::LfrBig, 1_000)] {
        for (seed, route) in (0..9).zip(ROUTES.into_iter().cycle()) {
            let mu = 0.1 + 0.07 * seed as f64;
            let builder = Parameters::builder().preset(preset).vertices(vertices).mu(mu).connected(seed % 2 == 0);
            let graph = generate(builder.seed(seed), route).unwrap();
            assert_valid(&graph);
            let seen = Seen::new(&graph);
            assert!(seen.gaps(mu).iter().all(|gap| gap.abs() <= 2.0), "{preset} {mu}: {:?}", graph.warnings());
            assert!((seen.crossing() - mu * seen.edges.len() as f64).abs() <= 2.0, "{preset} {mu}");
        }
    }
}

#[test]
fn two_communities_can_be_taken_beyond_a_random_graph() {
    for mu in [0.0, 0.1, 0.7, 0.9] {
        let graph = generate(given(&[(6, 400)], &[(200, 2)]).mu(mu).exact_mixing(true).seed(1), Route::Giants).unwrap();
        assert!((Seen::new(&graph).crossing() - mu * 1200.0).abs() <= 2.0, "{mu}: {}", graph.mixing());
    }
}

#[test]
fn what_the_flags_cannot_mean_is_refused() {
    let builder = || Parameters::builder().vertices(500);
    for (builder, words) in [
        (builder().exact_mixing(true), "needs `mu`"),
        (builder().connected(true).multigraph(true), "`multigraph` cannot"),
        (builder().mu(0.2).overlap(2.0), "add `exact_mixing`"),
        (builder().mu(0.2).outliers(5), "add `exact_mixing`"),
        (builder().mu(0.2).overlap(2.0).exact_mixing(true).local(true), "`local` cannot"),
    ] {
        assert!(builder.build().unwrap_err().to_string().contains(words), "{words}");
    }
}

/// The edges that were taken, and those expected if any eligible edge is as likely as any other, in classes.
#[derive(Default)]
struct Fairness {
    taken: [u64; 8],
    expected: [f64; 8],
}

impl Fairness {
    fn add(&mut self, eligible: &[Ends], removed: &[Ends], class: impl Fn(Ends) -> u32) {
        let taken: Vec<Ends> = removed.iter().copied().filter(|edge| eligible.binary_search(edge).is_ok()).collect();
        for &edge in &taken {
            self.taken[class(edge) as usize] += 1;
        }
        for &edge in eligible {
            self.expected[class(edge) as usize] += taken.len() as f64 / eligible.len() as f64;
        }
    }

    /// A fair choice fails this with the chance that `assert_counts_fit` states.
    #[track_caller]
    fn assert_fair(&self) {
        assert!(self.taken.iter().sum::<u64>() > 1_000, "{:?}", self.taken);
        assert_counts_fit(&self.expected, &self.taken);
    }
}

/// Ids follow the degrees, so classes of ids are also classes from the hubs down.
#[test]
fn the_mixing_s_switchings_favour_no_hub_id_or_community() {
    let mut tallies: [[Fairness; 3]; 2] = Default::default();
    for seed in 0..250 {
        let builder =
            Parameters::builder().vertices(4_000).max_degree(30).min_size(200).max_size(900).mu(0.3).seed(seed);
        let before = Seen::new(&generate(builder.clone(), Route::Plain).unwrap());
        let after = Seen::new(&generate(builder.exact_mixing(true), Route::Plain).unwrap());
        let is_lowered = after.crossing() < before.crossing();
        let eligible: Vec<Ends> =
            before.edges.iter().copied().filter(|&edge| before.crosses(edge) == is_lowered).collect();
        let removed = before.not_in(&after);
        let [by_low, by_high, by_community] = &mut tallies[usize::from(is_lowered)];
        by_low.add(&eligible, &removed, |(u, _)| (u + 1).ilog2().saturating_sub(4));
        by_high.add(&eligible, &removed, |(_, v)| v / 500);
        by_community.add(&eligible, &removed, |(u, _)| before.communities.of(u)[0].min(7));
    }
    for tally in tallies.iter().flatten() {
        tally.assert_fair();
    }
}

/// An edge whose ends each have four more inside their community lies on a cycle, all but surely.
#[test]
fn the_spare_edges_favour_no_hub_or_id() {
    let mut tallies: [Fairness; 2] = Default::default();
    for seed in 0..100 {
        let builder =
            Parameters::builder().vertices(4_000).min_degree(2).max_degree(60).gamma(1.5).sizes(vec![1_000; 4]).xi(0.7);
        let before = Seen::new(&generate(builder.clone().seed(seed), Route::Plain).unwrap());
        let after = Seen::new(&generate(builder.seed(seed).connected(true), Route::Plain).unwrap());
        let mut eligible: Vec<Ends> = before.edges.iter().copied().filter(|&edge| !before.crosses(edge)).collect();
        let mut inside = vec![0; 4_000];
        for end in eligible.iter().flat_map(|&(u, v)| [u, v]) {
            inside[end as usize] += 1;
        }
        eligible.retain(|&(u, v)| inside[u as usize] > 4 && inside[v as usize] > 4);
        let removed = before.not_in(&after);
        tallies[0].add(&eligible, &removed, |(u, _)| (u + 1).ilog2().saturating_sub(2).min(7));
        tallies[1].add(&eligible, &removed, |(_, v)| (v / 100).min(7));
    }
    for tally in &tallies {
        tally.assert_fair();
    }
}
