//! The mixing that came out, held against the mixing that the parameters predict, or that a twin was fitted to.

use super::Graph;
use crate::assign::Shares;
use crate::wiring::Tally;

/// A gap counts when it is over this, over this share of the prediction, and over this many standard deviations.
const LEAST_GAP: f64 = 0.01;
const LEAST_SHARE: f64 = 0.05;
/// Chance alone passes it in fewer than one graph in 10,000.
const DEVIATIONS: f64 = 4.0;

impl Graph {
    /// At most one warning, with the figures, the cause and a remedy.
    pub(super) fn mixing_warning(&self, shares: Shares, misfits: u32, background_edges: u64) -> Option<String> {
        if let Some(fitted) = self.parameters().fitted_mixing() {
            return self.twin_mixing_warning(fitted, misfits);
        }
        let chance_apart = shares.chance_apart().unwrap_or_else(|| self.sampled_chance_apart(background_edges));
        let by_formula = shares.background_share * chance_apart;
        let predicted = self.parameters().mu().unwrap_or(by_formula);
        let measured = self.mixing();
        let Tally { crossing, edges, .. } = self.tally;

        if crossing > 0 && (0..self.plan.communities.len()).all(|community| self.plan.is_closed(community)) {
            return Some(format!(
                "no mixing was asked for, but it came out at {measured:.4}, as {crossing} of {edges} edges could not \
                 be kept inside a community: {}",
                self.why_higher(misfits)
            ));
        }
        if !is_far(measured, predicted, edges) {
            return self.misfit_warning(misfits);
        }
        let cause = if self.parameters().local() && (by_formula - predicted).abs() > (measured - by_formula).abs() {
            "the paper's local formula is only approximate where one community holds a large share of all degrees; \
             leave out --local, or make that community smaller"
                .to_owned()
        } else if measured > predicted {
            self.why_higher(misfits)
        } else {
            let remedy = self.lighter_degrees();
            format!("the degrees leave so little choice that repairs moved edges into communities; {remedy}")
        };
        Some(format!("the mixing came out at {measured:.4}, where the parameters predict {predicted:.4}: {cause}"))
    }

    /// A fitted ξ is meant to depart from the formula, so only a miss of the network's mixing counts.
    fn twin_mixing_warning(&self, fitted: f64, misfits: u32) -> Option<String> {
        let measured = self.mixing();
        if !is_far(measured, fitted, self.tally.edges) {
            return self.misfit_warning(misfits);
        }
        let cause = if !self.parameters().has_membership() {
            "it depends on which communities the seed gives the heaviest vertices"
        } else if measured > fitted {
            "its communities cannot hold so many edges at random"
        } else {
            "that is more than these communities have in a random graph"
        };
        Some(format!("the mixing came out at {measured:.4}, where the twin was fitted to {fitted:.4}: {cause}"))
    }

    /// For a graph whose mixing is as it should be.
    fn misfit_warning(&self, misfits: u32) -> Option<String> {
        if self.parameters().has_membership() {
            return None;
        }
        let misfits = self.misfits(misfits)?;
        Some(format!("the mixing came out at {:.4}, and {misfits}", self.mixing()))
    }

    /// The share of the background's edges, as they were paired, whose ends have no community in common.
    fn sampled_chance_apart(&self, background_edges: u64) -> f64 {
        let crossing: u64 = self.layers.ranges().iter().map(|rows| rows.get().tally.crossing).sum();
        crossing as f64 / background_edges.max(1) as f64
    }

    fn why_higher(&self, misfits: u32) -> String {
        if self.parameters().has_membership() {
            return "the given communities cannot hold all their members' inside edges, so some went outside; \
                    `abcd fit` finds the --xi that gives a mixing"
                .to_owned();
        }
        if let Some(misfits) = self.misfits(misfits) {
            return misfits;
        }
        let larger = self.larger_sizes("--min-size");
        if self.overlap().is_some_and(|eta| eta > 1.0) {
            return format!(
                "communities that overlap make the same edges, and the repeats are moved outside; lower --overlap, or \
                 {larger}"
            );
        }
        format!(
            "the communities are too small to hold their heaviest vertices' edges without repeats; {}, or {larger}",
            self.lighter_degrees()
        )
    }

    fn misfits(&self, count: u32) -> Option<String> {
        let who = if count == 1 { "vertex fits" } else { "vertices fit" };
        let remedy = || format!("{}, or {}", self.lighter_degrees(), self.larger_sizes("--max-size"));
        (count > 0).then(|| {
            format!("{count} {who} no community with room and went to the largest that had some; {}", remedy())
        })
    }

    fn lighter_degrees(&self) -> &'static str {
        if self.parameters().gamma().is_some() { "lower --max-degree" } else { "lower the largest of --degrees" }
    }

    fn larger_sizes(&self, bound: &str) -> String {
        if self.parameters().beta().is_some() { format!("raise {bound}") } else { "give larger --sizes".to_owned() }
    }
}

/// Whether the gap counts. The edges vary less than independent ones would, so their deviation is an upper bound.
fn is_far(measured: f64, predicted: f64, edges: u64) -> bool {
    let gap = (measured - predicted).abs();
    let share = measured.midpoint(predicted);
    let deviation = (share * (1.0 - share) / edges as f64).sqrt();
    gap > LEAST_GAP && gap > LEAST_SHARE * predicted && gap > DEVIATIONS * deviation
}
