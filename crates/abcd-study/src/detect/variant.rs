//! A *variant* is a detector with one value of each parameter that it takes.

use std::collections::HashSet;

use abcd_base::message::{Compose as _, Message};
use serde_json::{Map, Value};

use super::detector::{Detector, Program};
use super::named_files::NamedFiles;
use super::parameter::{Choice, DetectorParameter, MOST_VARIANTS};
use super::{DetectOptions, words};
use crate::error::{Error, Result};
use crate::record::{MILLISECONDS, SECONDS, THREADS};
use crate::score::is_column;

const MOST_NAME_BYTES: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Variant {
    /// The detector's place.
    pub detector: usize,
    /// As the rows have them.
    pub parameters: Map<String, Value>,
    /// What the detector is given: the text of each placeholder, or the value of each keyword.
    pub arguments: Map<String, Value>,
    /// The files that the detector and these values name.
    pub files: NamedFiles,
}

impl Variant {
    /// Every variant, detector by detector, with the last parameter changing fastest.
    pub fn all(detectors: &[Detector], options: &DetectOptions) -> Vec<Self> {
        let mut all = Vec::new();
        for (place, detector) in detectors.iter().enumerate() {
            let files = detector.files.clone();
            let mut own = vec![Self { detector: place, parameters: Map::new(), arguments: Map::new(), files }];
            for parameter in varied(detector, options) {
                let mut extended = Vec::new();
                for head in &own {
                    extended
                        .extend(parameter.choices.iter().map(|choice| head.with(detector, &parameter.name, choice)));
                }
                own = extended;
            }
            all.extend(own);
        }
        all
    }

    fn with(&self, detector: &Detector, name: &str, choice: &Choice) -> Self {
        let mut variant = self.clone();
        variant.parameters.insert(name.to_owned(), choice.cell());
        variant.files.add(&choice.file);
        if detector.takes(name) {
            let argument = match detector.program {
                Program::Words(_) if name == THREADS => choice.cell().to_string().into(),
                Program::Words(_) => choice.text.clone().into(),
                Program::Function(_) if name != THREADS => choice.value.clone(),
                Program::Function(_) | Program::Baseline => choice.cell(),
            };
            variant.arguments.insert(name.to_owned(), argument);
        }
        variant
    }

    pub fn threads(&self) -> Option<usize> {
        Some(self.parameters.get(THREADS)?.as_u64()? as usize)
    }
}

/// The parameters that a detector's variants differ in.
fn varied<'a>(detector: &Detector, options: &'a DetectOptions) -> impl Iterator<Item = &'a DetectorParameter> {
    options.parameters.iter().filter(|parameter| parameter.name == THREADS || detector.takes(&parameter.name))
}

fn require_few(detector: &Detector, options: &DetectOptions) -> Result<()> {
    let counts = varied(detector, options).map(|parameter| parameter.choices.len());
    if counts.fold(options.trials.unwrap_or(1) as usize, usize::saturating_mul) <= MOST_VARIANTS {
        return Ok(());
    }
    let fact = format!("gives {} over {MOST_VARIANTS} attempts on each graph", detector.name);
    Err(Error::refused(Message::of_option("set", fact).remedy("use larger steps or shorter lists")))
}

/// Refuses parameters and metrics that these detectors cannot be run with.
pub(super) fn require_usable(detectors: &[Detector], options: &DetectOptions) -> Result<()> {
    require_own_columns(options)?;
    require_taken(detectors, options)?;
    for detector in detectors {
        require_few(detector, options)?;
        varied(detector, options).try_for_each(|parameter| detector.require_valid(parameter))?;
    }
    Ok(())
}

/// Refuses a parameter or a metric that cannot be a column of its own.
fn require_own_columns(options: &DetectOptions) -> Result<()> {
    let parameters = options.parameters.iter().map(|parameter| ("set", parameter.name.as_str()));
    let metrics = options.metrics.iter().map(|metric| ("metric", metric.name.as_str()));
    let mut seen = HashSet::new();
    let metric_names: Vec<&str> = metrics.clone().map(|(_, name)| name).collect();
    for (option, name) in parameters.chain(metrics) {
        let has_own_meaning = matches!((option, name), ("set", THREADS) | ("metric", SECONDS | MILLISECONDS));
        let fault = if !seen.insert(name) {
            "which is given twice"
        } else if has_own_meaning {
            continue;
        } else if !is_name(name) {
            "but a name is an ASCII letter and up to 63 more letters, digits, - or _"
        } else if is_column(name, &metric_names) {
            "which is a column of the results already"
        } else if words::PLACEHOLDERS.contains(&name) {
            "which is a placeholder already"
        } else {
            continue;
        };
        let fact = Message::of_option(option, format!("names {name:?}, {fault}"));
        return Err(Error::refused(fact.remedy("choose another name")));
    }
    if seen.contains(SECONDS) && seen.contains(MILLISECONDS) {
        let fact = Message::of_option("metric", "names both seconds and milliseconds, but an attempt has one time");
        return Err(Error::refused(fact.remedy("run the detectors that differ in their unit one after the other")));
    }
    Ok(())
}

/// Refuses a parameter or a metric that is meant for none of these detectors.
fn require_taken(detectors: &[Detector], options: &DetectOptions) -> Result<()> {
    if !options.metrics.is_empty() && !detectors.iter().any(Detector::has_messages) {
        let fact = Message::of_option("metric", "is for commands and functions, since the baselines print nothing");
        return Err(Error::refused(fact));
    }
    let is_taken = |name: &str| name == THREADS || detectors.iter().any(|detector| detector.takes(name));
    if let Some(DetectorParameter { name, .. }) = options.parameters.iter().find(|given| !is_taken(&given.name)) {
        let fact = format!(
            "names {name:?}, which no detector takes: a command takes it as {{{name}}} and a function as a keyword, \
             leiden takes resolution and iterations, and louvain takes resolution"
        );
        return Err(Error::refused(Message::of_option("set", fact)));
    }
    Ok(())
}

fn is_name(name: &str) -> bool {
    name.len() <= MOST_NAME_BYTES
        && name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter))
}
