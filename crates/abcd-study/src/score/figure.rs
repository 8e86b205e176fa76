//! What a study's figure shows: which parameter goes across, and which ones make the panels.

use std::str::FromStr;

use abcd_analysis::Level;
use abcd_analysis::internal::{Curves, Spot};
use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::internal::{Declaration, Kind};

use super::measure::{COSTS, plotted_keys};
use super::settings::{self, Replicates};
use super::student::{Intervals, mean};
use super::summary::DETECTION_ALONE;
use super::swept::swept;
use super::{MEASURES, Study};
use crate::error::{Error, Result};
use crate::record::Timed;

const MOST_PANELS: usize = 24;

/// What the band about a line shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Band {
    /// The least and the greatest of the repeats.
    #[default]
    Range,
    /// Student's 95% interval of their mean.
    Ci,
}

impl FromStr for Band {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "range" => Ok(Self::Range),
            "ci" => Ok(Self::Ci),
            _ => Err(Error::refused(Message::of_option("band", format!("is {name:?}; it must be range or ci")))),
        }
    }
}

/// What to draw.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlotOptions {
    /// The key of a score, or `seconds`, `cpu_seconds` or `peak_memory`. By default it is `ami`, or `onmi` for covers.
    pub measure: Option<String>,
    /// The parameter that goes across. By default it is the first swept number, the mixing before any other.
    pub x: Option<String>,
    /// What the bands show.
    pub band: Band,
}

/// A key's heading, and the unit of that heading.
pub(super) fn heading(key: &str) -> (&'static str, f64) {
    let scores = MEASURES.iter().map(|measure| (measure.key, measure.heading, 1.0));
    scores.chain(COSTS).find(|(known, ..)| *known == key).map_or(("", 1.0), |(_, heading, unit)| (heading, unit))
}

impl Study {
    /// A line for each detector, as the text of an SVG, and a warning for whatever that leaves out.
    pub fn plot(&self, options: &PlotOptions) -> Result<(String, Vec<String>)> {
        let (svg, warnings) = self.plot_with_messages(options)?;
        Ok((svg, warnings.iter().map(Message::to_string).collect()))
    }

    /// Draws the study as [`Study::plot`] does, and returns the SVG with its warnings as data.
    pub fn plot_with_messages(&self, options: &PlotOptions) -> Result<(String, Vec<Message>)> {
        let key = self.chosen(options.measure.as_deref())?;
        let (measure, unit) = heading(key);
        let is_cost = COSTS.iter().any(|(cost, ..)| *cost == key);
        let mut warnings = self.left_out(key);
        let mut settings = self.settings();
        let across = across(&settings, options.x.as_deref())?;
        let all = settings.len();
        settings.retain(|setting| setting.first().parameters[across.name].is_number());
        if settings.len() < all {
            let lacking = all - settings.len();
            warnings.push(Message::new(format!(
                "the plot leaves out {lacking} of {all} settings, which have no {}",
                across.name
            )));
        }

        let bands =
            if options.band == Band::Range { "the range of the repeats" } else { "95% intervals, cut at the axes" };
        let mut curves = Curves {
            parameter: across.symbol,
            measure,
            is_cost,
            captions: vec![format!("Lines are means, and bands are {bands}.")],
            names: self.detectors.clone(),
            titles: Vec::new(),
            spots: Vec::new(),
        };
        if self.level == Level::Macro && !is_cost {
            curves.captions.push("The truth is the macro communities.".to_owned());
        }
        let mut intervals = Intervals::default();
        for (setting, title) in settings.iter().zip(titles(&settings, across)) {
            if !curves.titles.contains(&title) {
                curves.titles.push(title.clone());
            }
            if curves.titles.len() > MOST_PANELS {
                let fact = format!("the plot would have over {MOST_PANELS} panels, which is the limit");
                return Err(Error::refused(
                    Message::new(fact).remedy(Remedy::Change("x")).remedy("draw from the rows"),
                ));
            }
            for (line, repeats) in setting.repeats(&self.detectors) {
                let values: Vec<f64> = repeats.values(key).into_iter().map(|value| value / unit).collect();
                let range = values.iter().map(|&value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
                curves.spots.push(Spot {
                    panel: curves.titles.iter().position(|known| *known == title).unwrap_or(0),
                    line,
                    across: setting.first().parameters[across.name].as_f64().unwrap_or(0.0),
                    mean: mean(&values),
                    band: if options.band == Band::Range { range } else { intervals.of(&values) },
                    completed: repeats.completed(),
                    attempts: repeats.0.len(),
                });
                if key.ends_with("seconds") && repeats.timed() == Some(Timed::Detection) {
                    curves.names[line] = format!("{} †", self.detectors[line]);
                    curves.captions.resize(2, DETECTION_ALONE.to_owned());
                }
            }
        }
        Ok((curves.svg(), warnings))
    }

    /// The key that was asked for, or the default. It is refused if no clustering has it.
    pub(super) fn chosen(&self, asked: Option<&str>) -> Result<&'static str> {
        let is_measured = |key: &str| self.attempts().any(|attempt| attempt.value(key).is_some());
        let has_scores = is_measured("onmi");
        let has_overlap = self.runs.iter().any(|scored| scored.run.manifest.overlap > Some(1.0));
        let asked = asked.unwrap_or(if has_scores && (has_overlap || !is_measured("ami")) { "onmi" } else { "ami" });
        let Some(key) = plotted_keys().find(|key| *key == asked) else {
            let known = plotted_keys().collect::<Vec<_>>().join(", ");
            return Err(Error::refused(Message::of_option(
                "measure",
                format!("is {asked:?}; it must be one of {known}"),
            )));
        };
        if has_scores && !is_measured(key) {
            let fact = Message::of_option("measure", format!("{key} applies to none of these clusterings"));
            return Err(Error::refused(fact.remedy(Remedy::Set("measure", "onmi".to_owned()))));
        }
        Ok(key)
    }

    /// A mean that lacks some of its clusterings looks like any other.
    fn left_out(&self, key: &str) -> Vec<Message> {
        let mut warnings = Vec::new();
        for name in &self.detectors {
            let scored: Vec<_> =
                self.attempts().filter(|attempt| attempt.detector == *name && attempt.scores.is_ok()).collect();
            let left_out: Vec<_> = scored.iter().filter(|attempt| attempt.value(key).is_none()).collect();
            if left_out.is_empty() {
                continue;
            }
            let fact = format!(
                "the plot leaves out {name} in {} of {} runs, where {key} does not apply",
                left_out.len(),
                scored.len()
            );
            let has_covers = left_out.iter().any(|attempt| attempt.value("ami").is_none());
            warnings.push(Message::new(fact).remedies(has_covers.then(|| Remedy::Set("measure", "onmi".to_owned()))));
        }
        warnings
    }
}

/// The parameter that goes across.
fn across(settings: &[Replicates], asked: Option<&str>) -> Result<&'static Declaration> {
    let is_number =
        |parameter: &Declaration, setting: &Replicates| setting.first().parameters[parameter.name].is_number();
    let Some(asked) = asked else {
        let swept = swept(settings, None).into_iter().map(|swept| swept.parameter);
        let mut preferred = swept.chain(settings::candidates());
        let in_all = preferred.find(|parameter| settings.iter().all(|setting| is_number(parameter, setting)));
        return in_all.ok_or_else(|| Error::refused("the runs have no parameter in common to draw against"));
    };
    let name = asked.trim_start_matches('-').replace('-', "_");
    let mut numbers = settings::candidates();
    numbers.retain(|parameter| matches!(parameter.kind, Kind::Count | Kind::Real));
    numbers.retain(|parameter| settings.iter().any(|setting| is_number(parameter, setting)));
    let found = numbers.iter().find(|parameter| parameter.name == name || parameter.symbol == name);
    found.copied().ok_or_else(|| {
        let known = numbers.iter().map(|parameter| parameter.name).collect::<Vec<_>>().join(", ");
        Error::refused(Message::of_option(
            "x",
            format!("is {asked:?}; it must be a number that these runs have: {known}"),
        ))
    })
}

/// For each setting, its other swept parameters.
fn titles(settings: &[Replicates], across: &'static Declaration) -> Vec<String> {
    let swept = swept(settings, Some(across));
    let files = settings::swept_files(settings);
    let title = |place: usize| {
        let numbers = swept.iter().map(|swept| format!("{} = {}", swept.parameter.symbol, swept.labels[place]));
        let files = files.iter().map(|(key, names)| format!("{key} = {}", names[place]));
        numbers.chain(files).collect::<Vec<_>>().join(", ")
    };
    (0..settings.len()).map(title).collect()
}
