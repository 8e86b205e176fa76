//! What goes across a figure, and which parameter changes along its lines.

use abcd_analysis::internal::Across;

use super::Outcomes;
use super::measure::Quantity;
use super::names::{Names, SOURCE};
use super::settings::{self, Setting};
use super::steps::STEP;
use super::variant::varied;
use crate::error::Result;
use crate::record::THREADS;

pub(super) struct Axis {
    pub kind: Across,
    pub quantity: Quantity,
    /// The one parameter, of the graphs or the detectors, in which the points of a line differ.
    pub along: Option<String>,
}

impl Outcomes {
    /// The key of what the option `x` names. `source` puts the settings themselves across.
    pub(super) fn key_across(&self, asked: &str) -> Result<String> {
        let is_known = asked == SOURCE || (asked == STEP && self.has_steps());
        if is_known { Ok(asked.to_owned()) } else { self.column("x", asked) }
    }

    pub(super) fn axis(&self, asked: Option<&str>, measure: &Quantity) -> Result<Axis> {
        let key = match asked {
            Some(asked) => self.key_across(asked)?,
            None => self.default_across(measure),
        };
        let is_given = self.parameters().contains(&*key) || settings::candidates().iter().any(|own| own.name == key);
        let (kind, along) = if key == SOURCE {
            (Across::Names, None)
        } else if key == STEP {
            (Across::Steps, None)
        } else if is_given {
            (Across::Given, Some(key.clone()))
        } else {
            self.require_values("x", &key)?;
            (Across::Measured, self.cause_of(&key))
        };
        Ok(Axis { kind, quantity: Quantity::of(&key), along })
    }

    fn default_across(&self, measure: &Quantity) -> String {
        if measure.has_base() && self.parameters().contains(THREADS) {
            return THREADS.to_owned();
        }
        let is_in_all = |key: &str| self.settings.iter().all(|setting| setting.parameters[key].is_number());
        if let Some(key) = self.swept_numbers().into_iter().find(|key| is_in_all(key)) {
            return key.to_owned();
        }
        if let Some(key) = self.varied_numbers().into_iter().next() {
            return key;
        }
        if Names::of(&self.settings.iter().collect::<Vec<_>>(), None).has_several_kinds() {
            return SOURCE.to_owned();
        }
        let unswept = settings::candidates().into_iter().find(|parameter| is_in_all(parameter.name));
        unswept.map_or(SOURCE, |parameter| parameter.name).to_owned()
    }

    /// The varied parameter that a measured column is most likely to follow.
    fn cause_of(&self, key: &str) -> Option<String> {
        let swept = self.swept_numbers();
        let causes: &[&str] = match key {
            "mixing" => &["xi", "mu"],
            "macro_mixing" => &["macro_xi", "macro_mu"],
            "weight_mixing" => &["weight_mu"],
            "edges" => &["vertices", "avg_degree", "min_degree", "max_degree", "gamma"],
            "communities" => &["vertices", "min_size", "max_size", "beta"],
            _ => return self.varied_numbers().into_iter().chain(swept.into_iter().map(str::to_owned)).next(),
        };
        causes.iter().find(|cause| swept.contains(cause)).map(|&cause| cause.to_owned())
    }

    /// The graphs' numeric parameters that differ within a source, the mixing before any other.
    fn swept_numbers(&self) -> Vec<&'static str> {
        let settings: Vec<&Setting> = self.settings.iter().collect();
        let keys = Names::of(&settings, None).aspects.into_iter().map(|aspect| aspect.key);
        keys.filter(|key| settings.iter().any(|setting| setting.parameters[key].is_number())).collect()
    }

    /// The detectors' numeric parameters that differ.
    fn varied_numbers(&self) -> Vec<String> {
        let varied = varied(self.all().map(|(_, repeats)| &repeats.variant));
        let is_number = |key: &String| self.all().any(|(setting, repeats)| setting.place(repeats, key).is_some());
        varied.into_iter().filter(is_number).collect()
    }
}
