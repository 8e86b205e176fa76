//! The mixing that came out, held against the mixing that the parameters predict, or that a twin was fitted to.

use abcd_base::message::{Compose as _, Fact, Message, Remedy};

use super::Graph;
use crate::assign::Shares;
use crate::params::ParametersInternals as _;
use crate::wiring::Tally;

/// A gap counts when it is over this, over this share of the prediction, and over this many standard deviations.
const LEAST_GAP: f64 = 0.01;
const LEAST_SHARE: f64 = 0.05;
/// Chance alone passes it in fewer than one graph in 10,000.
const DEVIATIONS: f64 = 4.0;

/// Why the mixing is off, and what to do about it.
struct Cause {
    text: String,
    remedies: Vec<Remedy>,
}

impl Cause {
    fn new(text: impl Into<String>, remedies: impl Into<Vec<Remedy>>) -> Self {
        Self { text: text.into(), remedies: remedies.into() }
    }

    /// The warning that starts with `figures`, and goes on with this.
    fn after(self, figures: String, fact: Fact) -> Message {
        Message::new(figures + &self.text).with_remedies(self.remedies).stating(fact)
    }
}

impl Graph {
    /// At most one warning, with the figures, the cause and a remedy.
    pub(super) fn mixing_warning(&self, shares: Shares, misfits: u32, background_edges: u64) -> Option<Message> {
        if self.parameters().has_inside_degrees() {
            return self.inside_degrees_warning();
        }
        if self.parameters().exact_mixing() {
            return self.exact_mixing_warning(misfits).or_else(|| self.misfit_warning(misfits));
        }
        if let Some(fitted) = self.parameters().fitted_mixing() {
            return self.twin_mixing_warning(fitted, misfits);
        }
        let chance_apart = shares.chance_apart().unwrap_or_else(|| self.sampled_chance_apart(background_edges));
        let by_formula = shares.background_share * chance_apart;
        // What an affinity misses has a warning of its own.
        let predicted = self.parameters().mu().filter(|_| !self.parameters().has_affinity()).unwrap_or(by_formula);
        let measured = self.mixing();
        let Tally { crossing, edges, .. } = self.tally;
        let fact = Fact::MissedMixing { expected: predicted, reached: measured };

        if crossing > 0 && (0..self.plan.communities.len()).all(|community| self.plan.is_closed(community)) {
            return Some(self.why_higher(misfits).after(format!(
                "no mixing was asked for, but it came out at {measured:.4}, as {crossing} of {edges} edges could not \
                 be kept inside a community: "
            ), fact));
        }
        if !is_far(measured, predicted, edges) {
            return self.misfit_warning(misfits);
        }
        let cause = if self.parameters().local() && (by_formula - predicted).abs() > (measured - by_formula).abs() {
            Cause::new(
                "the paper's local formula is only approximate where one community holds a large share of all degrees",
                [Remedy::Omit("local"), "make that community smaller".into()],
            )
        } else if measured > predicted {
            self.why_higher(misfits)
        } else if self.repairs().connecting_switchings > 0 {
            Cause::new(
                "some communities had fewer edges than a tree, and connecting them moved edges inside",
                [self.larger_degrees()],
            )
        } else {
            Cause::new(
                "the degrees leave so little choice that repairs moved edges into communities",
                [self.lighter_degrees()],
            )
        };
        Some(cause.after(
            format!("the mixing came out at {measured:.4}, where the parameters predict {predicted:.4}: "),
            fact,
        ))
    }

    /// What `exact_mixing` promises and the graph lacks.
    fn exact_mixing_warning(&self, misfits: u32) -> Option<Message> {
        let parameters = self.parameters();
        let Tally { crossing, edges, .. } = self.tally;
        let measured = self.mixing();
        let off = self.finishing()?.figures.communities_off;
        let asked = parameters.mu().unwrap_or(measured);
        // The outliers' edges come on top of those that each community is promised.
        let is_overall_promised = !(parameters.local() && parameters.outliers() > 0);
        let figures = if off > 0 {
            let all = self.plan.communities.len() - self.plan.first_community();
            format!(
                "the mixing came out at {measured:.4}, and {off} of {all} communities miss their own by over two edge ends"
            )
        } else if is_overall_promised && (crossing as f64 - asked * edges as f64).abs() > 2.0 {
            let miss = (crossing as f64 - asked * edges as f64).abs();
            format!("the mixing came out at {measured:.4}, which is {miss:.0} edges from {asked:.4}")
        } else {
            return None;
        };
        let cause = if measured < asked && parameters.connected() && self.repairs().connecting_switchings > 0 {
            Cause::new(
                "a connected community needs as many edges as a tree",
                [Remedy::Lower("mu"), self.larger_degrees()],
            )
        } else if measured < asked {
            Cause::new(
                "a community has too few edge ends outside it to join",
                [Remedy::Lower("mu"), "make the communities smaller".into()],
            )
        } else if parameters.has_membership() {
            Cause::new("the communities cannot hold more of their members' edges", [Remedy::Raise("mu")])
        } else {
            self.why_higher(misfits)
        };
        let fact = Fact::MissedExactMixing { expected: asked, reached: measured, communities: off };
        Some(cause.after(format!("{figures}; switchings bring it no nearer: "), fact))
    }

    /// A fitted ξ is meant to depart from the formula, so only a miss of the network's mixing counts.
    fn twin_mixing_warning(&self, fitted: f64, misfits: u32) -> Option<Message> {
        let measured = self.mixing();
        if !is_far(measured, fitted, self.tally.edges) {
            return self.misfit_warning(misfits);
        }
        let cause = if !self.parameters().has_membership() {
            "it depends on which communities the seed gives the heaviest vertices"
        } else if measured > fitted {
            "its communities cannot hold so many edges at random"
        } else if self.repairs().connecting_switchings > 0 {
            "connecting its communities moved edges inside"
        } else {
            "that is more than these communities have in a random graph"
        };
        Some(Cause::new(cause, []).after(
            format!("the mixing came out at {measured:.4}, where the twin was fitted to {fitted:.4}: "),
            Fact::MissedMixing { expected: fitted, reached: measured },
        ))
    }

    /// For a graph whose mixing is as it should be.
    fn misfit_warning(&self, misfits: u32) -> Option<Message> {
        if self.parameters().has_membership() {
            return None;
        }
        Some(self.misfits(misfits)?.after(
            format!("the mixing came out at {:.4}, and ", self.mixing()),
            Fact::Misfits { vertices: misfits.into() },
        ))
    }

    /// The share of the background's edges, as they were paired, whose ends have no community in common.
    fn sampled_chance_apart(&self, background_edges: u64) -> f64 {
        let crossing: u64 = self.layers.ranges().iter().map(|rows| rows.get().tally.crossing).sum();
        crossing as f64 / background_edges.max(1) as f64
    }

    fn why_higher(&self, misfits: u32) -> Cause {
        if 4 * self.spill.unmatched > self.spill.moved_stubs {
            let cause = format!(
                "the out-degrees of some communities fall {} arcs short of their inside in-degrees",
                self.spill.unmatched
            );
            return Cause::new(
                cause,
                [Remedy::Change("out_degrees"), self.lighter_degrees(), self.larger_sizes("min_size")],
            );
        }
        if self.parameters().has_membership() {
            return Cause::new(
                "the given communities cannot hold all their members' inside edges, so some went outside",
                [Remedy::Lower("xi"), "fit a twin, which finds the ξ that gives a mixing".into()],
            );
        }
        if let Some(misfits) = self.misfits(misfits) {
            return misfits;
        }
        let larger = self.larger_sizes("min_size");
        if self.overlap().is_some_and(|eta| eta > 1.0) {
            let cause = "communities that overlap make the same edges, and the repeats are moved outside";
            return Cause::new(cause, [self.less_overlap(), larger]);
        }
        let cause = "the communities are too small to hold their heaviest vertices' edges without repeats";
        Cause::new(cause, [self.lighter_degrees(), larger])
    }

    fn misfits(&self, count: u32) -> Option<Cause> {
        let who = if count == 1 { "vertex fits" } else { "vertices fit" };
        let cause = format!("{count} {who} no community with room and went to the largest that had some");
        (count > 0).then(|| Cause::new(cause, [self.lighter_degrees(), self.larger_sizes("max_size")]))
    }

    /// For communities that were drawn to overlap.
    pub(super) fn less_overlap(&self) -> Remedy {
        Remedy::Lower(if self.parameters().shared_by().is_some() { "shared_by" } else { "overlap" })
    }

    pub(super) fn lighter_degrees(&self) -> Remedy {
        if self.parameters().gamma().is_some() {
            Remedy::Lower("max_degree")
        } else {
            "lower the largest degrees".into()
        }
    }

    pub(super) fn larger_degrees(&self) -> Remedy {
        match (self.parameters().gamma(), self.parameters().avg_degree()) {
            (None, _) => "give larger degrees".into(),
            (_, None) => Remedy::Raise("min_degree"),
            _ => Remedy::Raise("avg_degree"),
        }
    }

    fn larger_sizes(&self, bound: &'static str) -> Remedy {
        if self.parameters().beta().is_some() { Remedy::Raise(bound) } else { "give larger sizes".into() }
    }
}

/// Whether the gap counts. The edges vary less than independent ones would, so their deviation is an upper bound.
pub(super) fn is_far(measured: f64, predicted: f64, edges: u64) -> bool {
    let gap = (measured - predicted).abs();
    let share = measured.midpoint(predicted);
    let deviation = (share * (1.0 - share) / edges as f64).sqrt();
    gap > LEAST_GAP && gap > LEAST_SHARE * predicted && gap > DEVIATIONS * deviation
}
