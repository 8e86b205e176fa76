//! Where the steps so far depart from what was asked.

use abcd_base::message::{Compose as _, Fact, Message, Remedy};

use crate::choose::Bounds;

/// The mixing may be this far from the model's, or so many times what chance gives a graph of one edge.
const TOLERANCE: f64 = 0.01;
const DEVIATIONS: f64 = 1.5;
/// Churn may fall short by this share without a word.
const CHURN_TOLERANCE: f64 = 0.05;

/// How many changes of one kind were asked for, and how many took place.
#[derive(Clone, Copy, Default)]
pub struct Count {
    pub wanted: u64,
    pub made: u64,
}

impl Count {
    /// Asks `make` for so many more.
    pub fn ask(&mut self, wanted: u64, make: impl FnOnce(u64) -> u64) {
        self.wanted += wanted;
        self.made += make(wanted).min(wanted);
    }
}

/// A snapshot's mixing, beside the model's for its communities.
#[derive(Clone, Copy, Default)]
pub struct Mixings {
    pub step: u64,
    pub expected: f64,
    pub reached: f64,
}

impl Mixings {
    fn gap(self) -> f64 {
        self.reached - self.expected
    }
}

#[derive(Default)]
pub struct Report {
    pub moves: Count,
    pub splits: Count,
    pub merges: Count,
    pub births: Count,
    pub deaths: Count,
    pub switchings: Count,
    /// The first graph may miss its mixing already, and has then said so itself.
    first_gap: f64,
    worst: Mixings,
}

impl Report {
    pub fn new(first: Mixings) -> Self {
        let first_gap = if first.gap().abs() > TOLERANCE { first.gap() } else { 0.0 };
        Self { first_gap, ..Self::default() }
    }

    fn drift(&self, mixings: Mixings) -> f64 {
        mixings.gap().abs().min((mixings.gap() - self.first_gap).abs())
    }

    pub fn note(&mut self, mixings: Mixings) {
        if self.drift(mixings) > self.drift(self.worst) {
            self.worst = mixings;
        }
    }

    pub fn messages(&self, bounds: &Bounds, has_size_law: bool, edges: u64) -> Vec<Message> {
        let smaller = Remedy::Lower("min_size");
        let larger = Remedy::Raise("max_size");
        let mut messages = Vec::new();
        let kinds = [
            ("moves", self.moves, &larger),
            ("splits", self.splits, &smaller),
            ("merges", self.merges, &larger),
            ("births", self.births, &smaller),
            ("deaths", self.deaths, &larger),
        ];
        for (parameter, Count { wanted, made }, remedy) in kinds.into_iter().filter(|kind| kind.1.made < kind.1.wanted)
        {
            let text = format!(
                "{} of {wanted} {parameter} were skipped, since a community must have {} to {} members, fit their degrees, \
                 leave the mixing in reach, and have at most one event in a step",
                wanted - made,
                bounds.min,
                bounds.max
            );
            let remedies = [Some(Remedy::Lower(parameter)), has_size_law.then(|| remedy.clone())];
            let fact = Fact::SkippedChanges { parameter, expected: wanted, reached: made };
            messages.push(Message::new(text).with_remedies(remedies.into_iter().flatten()).stating(fact));
        }
        let [wanted, made] = [self.switchings.wanted, self.switchings.made].map(|switchings| 2 * switchings);
        if (made as f64) < (1.0 - CHURN_TOLERANCE) * wanted as f64 {
            let text =
                format!("only {made} of {wanted} edges could be drawn again, since the others had nowhere else to go");
            let fact = Fact::SkippedChanges { parameter: "churn", expected: wanted, reached: made };
            messages.push(Message::new(text).with_remedies([Remedy::Lower("churn")]).stating(fact));
        }
        if self.drift(self.worst) > TOLERANCE.max(DEVIATIONS / (edges as f64).sqrt()) {
            let Mixings { step, expected, reached } = self.worst;
            let text = format!(
                "the mixing of step {step} came out at {reached:.4}, where the parameters predict {expected:.4}: \
                 the communities leave the edges too little choice"
            );
            let remedies =
                [Remedy::Lower("max_degree"), Remedy::Raise("min_size")].into_iter().filter(|_| has_size_law);
            messages.push(Message::new(text).with_remedies(remedies).stating(Fact::MissedMixing { expected, reached }));
        }
        messages
    }
}
