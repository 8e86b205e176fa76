//! Meeting a clustering coefficient: the search for the share of the inside degrees that goes on the rings.
//!
//! Each trial makes the whole graph and measures it, so every flag's effect on the triangles is allowed for. A large
//! graph's pilot guesses so well that one trial is mostly enough.

mod search;

use abcd_base::random::Purpose;
use abcd_engine::{Result, result};
use search::{Search, Trial};

use crate::assign::SavedMembers;
use crate::graph::Graph;
use crate::triangles::LocalCoefficients;
use crate::tuning::{CLUSTERING_AIM, MOST_LARGE_TRIALS, MOST_PILOT_TRIALS, MOST_SMALL_TRIALS, PILOT_AIM};
use crate::wiring::WiringInputs;
use crate::wiring::ring::Geometry;
use crate::wiring::ring::pilot::Pilot;

/// The coefficient that a ring adds to a usual graph, from which the search takes its first step.
const USUAL_GAIN: f64 = 0.45;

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
    let WiringInputs { plan, runner, .. } = inputs;
    let key = plan.key.of(Purpose::Geometry);
    let geometry = |Trial { number, strength }| {
        let arc_size = plan.parameters.tuning.ring_arc;
        // The triangles grow about as the square of the ring's share, and so evenly with the strength.
        (strength > 0.0).then(|| Geometry { ring_share: strength.sqrt(), key: key.at(number), arc_size })
    };
    let mut search = Search::new(asked, CLUSTERING_AIM, MOST_SMALL_TRIALS, USUAL_GAIN);
    if Pilot::pays(plan) {
        let pilot_search = || Search::new(asked, PILOT_AIM, MOST_PILOT_TRIALS, USUAL_GAIN);
        let measured = runner.single("pilot", |sink| {
            let pilot = Pilot::new(inputs, members, key.of(Purpose::Clusters));
            let mut search = pilot_search();
            let mut coefficients = Vec::new();
            while let Some(trial) = search.next_trial() {
                // Trials on the same rings differ less by chance.
                let coefficient = pilot.coefficient(geometry(Trial { number: 0, ..trial }))?;
                search.record(coefficient);
                coefficients.push(coefficient);
            }
            Measured { coefficients: &coefficients }.save(sink)
        })?;
        let mut piloted = pilot_search();
        for &coefficient in measured.get().coefficients {
            piloted.record(coefficient);
        }
        search = Search::new(asked, CLUSTERING_AIM, MOST_LARGE_TRIALS, USUAL_GAIN)
            .starting_at(piloted.estimate(), piloted.plain());
    }
    while let Some(trial) = search.next_trial() {
        let (graph, figures) = make(geometry(trial))?;
        let measured = runner.single("triangles", |sink| {
            let coefficient = LocalCoefficients::of(&graph.stream(runner), plan.parameters.seed)?.mean();
            Measured { coefficients: &[coefficient] }.save(sink)
        })?;
        search.record(measured.get().coefficients[0]);
        if search.next_trial().is_none() && search.best().0 == trial {
            return Ok((graph, figures, search.best().1));
        }
    }
    // Only one graph is held at a time, so an earlier one that came nearer is made again.
    let (trial, coefficient) = search.best();
    let (graph, figures) = make(geometry(trial))?;
    Ok((graph, figures, coefficient))
}
