//! The paper's formulas for the edges between and inside communities, in both models and on every route.
//!
//! Each check is Student's t-test on independent graphs, and wrongly fails on about one random stream in 10⁷. The
//! file makes about 500 of them, so it fails on fewer than one stream in 10,000.

use super::sampling::{plan, sample};
use super::{ROUTES, Route};
use crate::{Builder, Graph, Model, Parameters};

const GRAPHS: u64 = 48;
/// The two-sided quantile of 10⁻⁷ on 47 degrees of freedom.
const T: f64 = 6.3;
/// The formulas leave out the leaders' rounding and the repair of collisions, each worth about a stub in 1,000 here.
const NEGLECTED: f64 = 0.002;
const MIXING: f64 = 0.4;

/// One graph's volumes, and where its edges went.
struct Census {
    /// Each community's Wₗ/W.
    volumes: Vec<f64>,
    /// The share of each community's edge ends whose other end is in it too.
    internal: Vec<f64>,
    /// The share of edges between communities.
    between: f64,
}

impl Census {
    fn of(graph: &Graph) -> Self {
        let all = 0..graph.vertex_count();
        let count = graph.sizes().len();
        let communities = graph.communities(all.clone());
        let degrees = graph.degrees(all.clone());
        let mut volumes = vec![0.0; count];
        let volume = degrees.iter().sum::<f64>();
        for (&community, degree) in communities.iter().zip(degrees) {
            volumes[community as usize] += degree / volume;
        }

        let mut ends = vec![0.0; count];
        let mut inside = vec![0.0; count];
        graph.for_each_row(all, |u, row| {
            for &v in row {
                let [a, b] = [u, v].map(|end| communities[end as usize] as usize);
                ends[a] += 1.0;
                ends[b] += 1.0;
                inside[a] += if a == b { 2.0 } else { 0.0 };
            }
        });
        let between = 1.0 - inside.iter().sum::<f64>() / ends.iter().sum::<f64>();
        Self { volumes, internal: inside.iter().zip(ends).map(|(inside, ends)| inside / ends).collect(), between }
    }

    fn mu_0(&self) -> f64 {
        1.0 - self.volumes.iter().map(|share| share * share).sum::<f64>()
    }

    /// The paper's expected number of a vertex's neighbours in its own community, over its degree.
    fn expected_internal(&self, community: usize, xi: f64) -> f64 {
        xi * self.volumes[community] + 1.0 - xi
    }
}

/// Samples for each model and route. The sizes are far apart, so that the variants' internal shares are too.
fn samples(mixing: impl Fn(Builder) -> Builder) -> impl Iterator<Item = Vec<Census>> {
    let sizes = [vec![600, 400], vec![250; 4], vec![200; 5], vec![125; 8]].concat();
    let base = mixing(Parameters::builder().sizes(sizes).min_degree(5).max_degree(30));
    assert!(
        plan(&base, Route::Sharded).ranges.len() >= 3 && plan(&base, Route::Giants).groups.portions_of(0).len() > 1
    );
    let cases = [Model::Configuration, Model::ChungLu].into_iter().flat_map(|model| ROUTES.map(|route| (model, route)));
    cases.map(move |(model, route)| sample(&base.clone().model(model), route, GRAPHS, Census::of))
}

/// Asserts that the expected `error` is within `allowed` of 0.
#[track_caller]
fn assert_centred(graphs: &[Census], allowed: f64, error: impl Fn(&Census) -> f64) {
    let count = graphs.len() as f64;
    let mean = graphs.iter().map(&error).sum::<f64>() / count;
    let variance = graphs.iter().map(|graph| (error(graph) - mean).powi(2)).sum::<f64>() / (count - 1.0);
    let limit = allowed + T * (variance / count).sqrt();
    assert!(mean.abs() < limit, "the mean error is {mean:.4}; the limit is {limit:.4}");
}

#[test]
fn xi_gives_a_mixing_of_xi_times_mu_0_and_the_expected_neighbours() {
    for multigraph in [false, true] {
        for graphs in samples(|base| base.xi(MIXING).multigraph(multigraph)) {
            assert_centred(&graphs, NEGLECTED, |graph| graph.between - MIXING * graph.mu_0());
            for at in 0..graphs[0].volumes.len() {
                assert_centred(&graphs, NEGLECTED, |graph| graph.internal[at] - graph.expected_internal(at, MIXING));
            }
        }
    }
}

#[test]
fn a_global_mu_is_met_overall_and_gives_the_expected_neighbours() {
    for graphs in samples(|base| base.mu(MIXING)) {
        assert_centred(&graphs, NEGLECTED, |graph| graph.between - MIXING);
        for at in 0..graphs[0].volumes.len() {
            let expected = |graph: &Census| graph.expected_internal(at, MIXING / graph.mu_0());
            assert_centred(&graphs, NEGLECTED, |graph| graph.internal[at] - expected(graph));
        }
    }
}

#[test]
fn a_local_mu_is_met_in_each_community() {
    // The paper's ξₗ = μW/(W − Wₗ) takes a community's share of the background to be Wₗ/W, though it is ξₗWₗ/ΣξW. That
    // leaves the largest community here 0.007 above 1 − μ, where the global variant has it 0.035 above.
    const FLAT: f64 = 0.007;
    for graphs in samples(|base| base.mu(MIXING).local(true)) {
        assert_centred(&graphs, NEGLECTED, |graph| graph.between - MIXING);
        for at in 0..graphs[0].volumes.len() {
            assert_centred(&graphs, NEGLECTED + FLAT, |graph| graph.internal[at] - (1.0 - MIXING));
        }
    }
}
