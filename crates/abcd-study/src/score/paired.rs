//! Compares each detector with one of them, its *opponent*, on the graphs that both completed.

use std::collections::BTreeSet;

use abcd_base::message::{Compose as _, Message, Remedy};
use serde_json::{Value, json};

use super::Outcomes;
use super::likeness::{unlike_bases, unlike_times};
use super::measure::{Better, Quantity};
use super::settings::{Repeats, Setting};
use super::student::{Intervals, holm, mean, p_value};
use super::variant::{Variant, shown};
use crate::error::{Error, Result};

/// What follows the measure's key in the name of each column of a comparison.
pub(super) const ENDINGS: [&str; 7] =
    ["difference", "difference_low", "difference_high", "p", "p_holm", "wins", "pairs"];

/// One variant against its opponent, at one setting.
pub(super) struct Comparison<'a> {
    pub opponent: &'a Variant,
    /// The mean of its values less the opponent's.
    pub difference: Option<f64>,
    pub interval: Option<[f64; 2]>,
    p: Option<f64>,
    pub p_holm: Option<f64>,
    pub wins: usize,
    pub pairs: usize,
}

impl Comparison<'_> {
    /// In the order of [`ENDINGS`].
    pub fn cells(&self) -> [Value; 7] {
        let [low, high] = [0, 1].map(|side| json!(self.interval.map(|ends| ends[side])));
        [json!(self.difference), low, high, json!(self.p), json!(self.p_holm), json!(self.wins), json!(self.pairs)]
    }
}

/// A comparison for each row of the summary that has an opponent.
pub(super) type Comparisons<'a> = Vec<Option<Comparison<'a>>>;

/// A detector's name, and any values of its parameters, as in `leiden:resolution=1,threads=2`.
struct Against<'a> {
    detector: &'a str,
    pinned: Vec<(&'a str, &'a str)>,
}

impl<'a> Against<'a> {
    fn parse(text: &'a str, detectors: &'a [String]) -> Option<Self> {
        if detectors.iter().any(|name| name == text) {
            return Some(Self { detector: text, pinned: Vec::new() });
        }
        detectors.iter().find_map(|detector| {
            let values = text.strip_prefix(detector.as_str())?.strip_prefix(':')?;
            let pinned = values.split(',').map(|pair| pair.split_once('=')).collect::<Option<_>>()?;
            Some(Self { detector, pinned })
        })
    }

    fn covers(&self, variant: &Variant) -> bool {
        let has = |&(name, text): &(&str, &str)| {
            let is_equal =
                |value: &Value| shown(value) == text || text.parse().is_ok_and(|x| value.as_f64() == Some(x));
            variant.parameters.get(name).is_some_and(is_equal)
        };
        variant.detector == self.detector && self.pinned.iter().all(has)
    }

    /// The only variant that this covers, or else the one that agrees with `variant` in the parameters that both have.
    fn opponent<'s>(&self, setting: &'s Setting, variant: &Variant) -> Result<Option<&'s Repeats>> {
        let mut candidates: Vec<&Repeats> = setting.repeats.iter().filter(|own| self.covers(&own.variant)).collect();
        if candidates.len() > 1 {
            candidates.retain(|own| {
                self.count_open(&own.variant, |name, value| {
                    variant.parameters.get(name).is_some_and(|other| other != value)
                }) == 0
            });
        }
        if candidates.len() <= 1 {
            return Ok(candidates.pop());
        }
        // The detector ran with and without some parameter, or has one that `variant` lacks.
        let lacking = |own: &Repeats| self.count_open(&own.variant, |name, _| !variant.parameters.contains_key(name));
        let nearest = candidates.iter().filter(|own| lacking(own) == 0).max_by_key(|own| own.variant.parameters.len());
        if let Some(nearest) = nearest {
            return Ok(Some(nearest));
        }
        let mut example = candidates[0].variant.clone();
        example.parameters.retain(|name, _| !variant.parameters.contains_key(name) || self.is_pinned(name));
        let fact = format!(
            "is {}, which ran with {} choices of its parameters that {} could be compared with",
            self.detector,
            candidates.len(),
            variant.detector
        );
        Err(Error::refused(Message::of_option("against", fact).remedy(Remedy::Set("against", example.spelled()))))
    }

    fn is_pinned(&self, name: &str) -> bool {
        self.pinned.iter().any(|(pinned, _)| *pinned == name)
    }

    /// How many of a variant's parameters are not pinned, and pass a test.
    fn count_open(&self, variant: &Variant, test: impl Fn(&str, &Value) -> bool) -> usize {
        variant.parameters.iter().filter(|(name, value)| !self.is_pinned(name) && test(name, value)).count()
    }
}

impl Outcomes {
    /// For each row of the summary, what it is compared with. An opponent's own row has itself.
    pub(super) fn opponents(&self, asked: &str) -> Result<Vec<Option<&Repeats>>> {
        let refusal = |fact: String| Error::refused(Message::of_option("against", format!("is {asked:?}{fact}")));
        let Some(against) = Against::parse(asked, &self.detectors) else {
            return Err(refusal(format!("; it must be one of the scored detectors: {}", self.detectors.join(", "))));
        };
        let variants = || self.all().map(|(_, repeats)| &repeats.variant);
        if !variants().any(|variant| against.covers(variant)) {
            let example = variants().find(|variant| variant.detector == against.detector).map(Variant::spelled);
            let example = example.map(|example| format!("; one that did is {example}")).unwrap_or_default();
            return Err(refusal(format!(", which never ran{example}")));
        }
        self.all().map(|(setting, repeats)| against.opponent(setting, &repeats.variant)).collect()
    }

    /// Compares every row with the detector that `against` names, if it names one, and warns of what has no pair.
    pub(super) fn compare(&self, against: Option<&str>, measure: &Quantity) -> Result<(Comparisons<'_>, Vec<Message>)> {
        let Some(against) = against else { return Ok((self.all().map(|_| None).collect(), Vec::new())) };
        let mut intervals = Intervals::default();
        let mut comparisons = Vec::new();
        let mut unpaired = vec![[0; 2]; self.detectors.len()];
        let mut unlike = BTreeSet::new();
        for ((setting, repeats), opponent) in self.all().zip(self.opponents(against)?) {
            if opponent.is_some_and(|opponent| opponent.variant == repeats.variant) {
                comparisons.push(None);
                continue;
            }
            let comparison = opponent.map(|opponent| compared(setting, [repeats, opponent], measure, &mut intervals));
            if let Some(rank) = self.rank(&repeats.variant) {
                unpaired[rank][0] += repeats.runs - comparison.as_ref().map_or(0, |comparison| comparison.pairs);
                unpaired[rank][1] += repeats.runs;
            }
            if let Some(opponent) = opponent
                && comparison.as_ref().is_some_and(|comparison| comparison.pairs > 0)
            {
                let facts = [unlike_times(measure, [repeats, opponent]), unlike_bases(measure, [repeats, opponent])];
                unlike.extend(facts.into_iter().flatten().map(|values| (&repeats.variant.detector, values)));
            }
            comparisons.push(comparison);
        }
        let p_values: Vec<Option<f64>> = comparisons.iter().map(|comparison| comparison.as_ref()?.p).collect();
        for (comparison, p_holm) in comparisons.iter_mut().zip(holm(&p_values)) {
            if let Some(comparison) = comparison {
                comparison.p_holm = p_holm;
            }
        }

        let mut warnings = Vec::new();
        for (name, [left_out, all]) in self.detectors.iter().zip(unpaired).filter(|(_, counts)| counts[0] > 0) {
            warnings.push(Message::new(format!(
                "the comparison of {name} with {against} leaves out {left_out} of {all} runs, where one of them has no {}",
                measure.key
            )));
        }
        for (name, values) in unlike {
            warnings.push(Message::new(format!("the comparison of {name} with {against} is between {values}")));
        }
        if comparisons.iter().flatten().all(|comparison| comparison.pairs < 2) {
            let fact =
                format!("no setting has two graphs on which to compare a detector with {against}, so there is no test");
            warnings.push(Message::new(fact));
        }
        Ok((comparisons, warnings))
    }
}

fn compared<'a>(
    setting: &Setting,
    [repeats, opponent]: [&'a Repeats; 2],
    measure: &Quantity,
    intervals: &mut Intervals,
) -> Comparison<'a> {
    let theirs = setting.by_graph(opponent, &measure.key);
    let difference = |(graph, ours): (usize, f64)| {
        let place = theirs.binary_search_by_key(&graph, |&(graph, _)| graph).ok()?;
        Some(ours - theirs[place].1)
    };
    let differences: Vec<f64> = setting.by_graph(repeats, &measure.key).into_iter().filter_map(difference).collect();
    let is_win = |difference: f64| if measure.better == Better::Less { difference < 0.0 } else { difference > 0.0 };
    Comparison {
        opponent: &opponent.variant,
        difference: mean(&differences),
        interval: intervals.of(&differences),
        p: p_value(&differences),
        p_holm: None,
        wins: differences.iter().filter(|&&difference| is_win(difference)).count(),
        pairs: differences.len(),
    }
}
