//! Meeting a clustering coefficient: the search for the share of the inside degrees that goes on the rings.
//!
//! Each trial makes the whole graph and measures it, so every flag's effect on the triangles is allowed for. A large
//! graph's pilot guesses so well that one trial is mostly enough.

mod search;

use abcd_base::random::Purpose;
use abcd_engine::{Error, Result, result};
use search::{Search, Trial};

use crate::assign::SavedMembers;
use crate::estimate::measuring_bytes;
use crate::graph::Graph;
use crate::triangles::LocalCoefficients;
use crate::tuning::{
    CLUSTERING_AIM, MIXING_SLACK, MOST_EDGES_HELD_TO_MIXING, MOST_LARGE_TRIALS, MOST_PILOT_TRIALS, MOST_SMALL_TRIALS,
    PILOT_AIM, USUAL_RING_COEFFICIENT,
};
use crate::wiring::WiringInputs;
use crate::wiring::ring::Geometry;
use crate::wiring::ring::pilot::Pilot;

result! {
    /// The coefficient of each trial that a pilot made, in their order, or of one trial of the whole graph.
    struct Measured as SavedMeasured {
        coefficients: [f64],
    }
}

/// The graph whose coefficient is nearest to `asked`, and that coefficient. `make` makes the graph of a geometry.
pub(crate) fn meet<T>(
    inputs: WiringInputs,
    members: &[SavedMembers],
    asked: f64,
    make: impl Fn(Option<Geometry>) -> Result<(Graph, T)>,
) -> Result<(Graph, T, f64)> {
    let WiringInputs { plan, runner, shares, .. } = inputs;
    let key = plan.key.of(Purpose::Geometry);
    let geometry = |Trial { number, strength }| {
        let stretch_size = plan.parameters.tuning.ring_stretch;
        // The triangles grow about as the square of the ring's share, and so evenly with the strength.
        (strength > 0.0).then(|| Geometry { ring_share: strength.sqrt(), key: key.at(number), stretch_size })
    };
    // Both edges of a pair of neighbours must lie inside for the ring to close it.
    let inside_share = 1.0 - shares.background_share;
    let gain = (USUAL_RING_COEFFICIENT * inside_share * inside_share).max(f64::EPSILON);
    // Chance moves a small graph's mixing, so its trials are held to that of the plain graph, which comes first.
    let is_small = plan.levels.volume() / 2.0 <= MOST_EDGES_HELD_TO_MIXING;
    let first_strength = if is_small { 0.0 } else { (asked / gain).min(1.0) };
    let mut search = Search::new(asked, CLUSTERING_AIM, MOST_SMALL_TRIALS, gain).starting_at(first_strength, None);
    if Pilot::pays(plan) {
        let pilot_search = || Search::new(asked, PILOT_AIM, MOST_PILOT_TRIALS, gain);
        let measured = runner.single("pilot", |sink| {
            let pilot = Pilot::new(inputs, members, key.of(Purpose::Clusters));
            let mut search = pilot_search();
            let mut coefficients = Vec::new();
            while let Some(trial) = search.next_trial() {
                // Trials on the same rings differ less by chance.
                let coefficient = pilot.coefficient(geometry(Trial { number: 0, ..trial }))?;
                search.record(coefficient, false);
                coefficients.push(coefficient);
            }
            Measured { coefficients: &coefficients }.save(sink)
        })?;
        let mut piloted = pilot_search();
        for &coefficient in measured.get().coefficients {
            piloted.record(coefficient, false);
        }
        search = Search::new(asked, CLUSTERING_AIM, MOST_LARGE_TRIALS, gain)
            .starting_at(piloted.estimate(), piloted.plain());
    }
    let mut plain_mixing = None;
    while let Some(trial) = search.next_trial() {
        let (graph, figures) = make(geometry(trial))?;
        let measured = runner.single("triangles", |sink| {
            runner
                .has_room(measuring_bytes(graph.vertex_count().into(), graph.edge_count() as f64) as u64)
                .map_err(|shortage| Error::Failed(format!("counting the triangles needs {shortage}")))?;
            let coefficient = LocalCoefficients::of(&graph.stream(runner), plan.parameters.seed)?.mean();
            Measured { coefficients: &[coefficient] }.save(sink)
        })?;
        if trial.strength == 0.0 {
            plain_mixing = Some(graph.mixing());
        }
        let has_moved = plain_mixing.is_some_and(|plain| (graph.mixing() - plain).abs() > MIXING_SLACK);
        search.record(measured.get().coefficients[0], has_moved && is_small);
        if search.next_trial().is_none() && search.best().0 == trial {
            return Ok((graph, figures, search.best().1));
        }
    }
    // Only one graph is held at a time, so an earlier one that came nearer is made again.
    let (trial, coefficient) = search.best();
    let (graph, figures) = make(geometry(trial))?;
    Ok((graph, figures, coefficient))
}
