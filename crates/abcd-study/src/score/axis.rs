//! What goes across a figure, and which parameter changes along its lines.

use std::collections::BTreeSet;

use abcd_analysis::internal::{Across, Up};
use abcd_base::message::{Compose as _, Message};

use super::Outcomes;
use super::measure::Quantity;
use super::names::Names;
use super::settings::{self, Setting};
use super::variant::varied;
use crate::error::{Error, Result};
use crate::record::THREADS;

/// As the value of the option `x`, it puts the settings themselves across.
const SOURCE: &str = "source";

pub(super) struct Axis {
    pub kind: Across,
    pub quantity: Quantity,
    /// The one parameter, of the graphs or the detectors, in which the points of a line differ.
    pub along: Option<String>,
}

impl Outcomes {
    /// The key of what the option `x` names.
    pub(super) fn key_across(&self, asked: &str) -> Result<String> {
        if asked == SOURCE { Ok(SOURCE.to_owned()) } else { self.column("x", asked) }
    }

    pub(super) fn axis(&self, asked: Option<&str>, measure: &Quantity) -> Result<Axis> {
        let key = match asked {
            Some(asked) => self.key_across(asked)?,
            None => self.default_across(measure)?,
        };
        let is_given = self.parameters().contains(&*key) || settings::candidates().iter().any(|own| own.name == key);
        let (kind, along) = if key == SOURCE {
            (Across::Names, None)
        } else if is_given {
            (Across::Given, Some(key.clone()))
        } else {
            self.require_values("x", &key)?;
            (Across::Measured, self.cause_of(&key))
        };
        Ok(Axis { kind, quantity: Quantity::of(&key), along })
    }

    fn default_across(&self, measure: &Quantity) -> Result<String> {
        if matches!(measure.up, Up::Speedup | Up::Efficiency) && self.parameters().contains(THREADS) {
            return Ok(THREADS.to_owned());
        }
        let is_in_all = |key: &str| self.settings.iter().all(|setting| setting.parameters[key].is_number());
        if let Some(key) = self.swept_numbers().into_iter().find(|key| is_in_all(key)) {
            return Ok(key.to_owned());
        }
        if self.settings.iter().map(|setting| &setting.source).collect::<BTreeSet<_>>().len() > 1 {
            return Ok(SOURCE.to_owned());
        }
        let mut unswept = settings::candidates().into_iter().map(|parameter| parameter.name);
        let key =
            self.varied_numbers().into_iter().next().or_else(|| unswept.find(|key| is_in_all(key)).map(str::to_owned));
        key.ok_or_else(|| Error::refused(Message::new("the runs have no parameter in common to draw against")))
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
