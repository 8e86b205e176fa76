//! A study's runs by *setting*: the parameters that its repeats share.

use std::collections::{BTreeSet, HashMap};

use abcd_core::internal::{Declaration, Kind, Section};
use serde_json::Value;

use super::Study;
use super::attempts::{Attempt, Scored};
use crate::graphs::StudiedRun;
use crate::record::Timed;
use crate::sweep::file_names::digest;
use crate::sweep::index::file_parameters;

pub(super) struct Replicates<'a> {
    /// There is at least one.
    pub runs: Vec<&'a Scored>,
}

/// One detector's attempts at one setting.
pub(super) struct Repeats<'a>(pub Vec<&'a Attempt>);

impl Study {
    /// In the order of their first runs.
    pub(super) fn settings(&self) -> Vec<Replicates<'_>> {
        let mut places = HashMap::new();
        let mut settings: Vec<Replicates> = Vec::new();
        for scored in &self.runs {
            let mut parameters = scored.run.parameters.clone();
            parameters["seed"].take();
            // A run that was copied into the sweep by hand has any name, so of the name only the digests count.
            let digests: Vec<_> = file_parameters().map(|key| digest(&scored.run.folder, key)).collect();
            let place = *places.entry((parameters.to_string(), digests)).or_insert(settings.len());
            if place == settings.len() {
                settings.push(Replicates { runs: Vec::new() });
            }
            settings[place].runs.push(scored);
        }
        settings
    }
}

impl<'a> Replicates<'a> {
    pub fn first(&self) -> &'a StudiedRun {
        &self.runs[0].run
    }

    /// The attempts of each of these detectors that has some, after its place among them.
    pub fn repeats(&self, detectors: &[String]) -> Vec<(usize, Repeats<'a>)> {
        let mut by_name = HashMap::<&str, Vec<&Attempt>>::new();
        for attempt in self.runs.iter().flat_map(|run| &run.attempts) {
            by_name.entry(&attempt.detector).or_default().push(attempt);
        }
        let own = |(place, name): (usize, &String)| Some((place, Repeats(by_name.remove(name.as_str())?)));
        detectors.iter().enumerate().filter_map(own).collect()
    }

    /// A parameter's value, for people to read.
    pub fn shown(&self, key: &str) -> String {
        match &self.first().parameters[key] {
            Value::Null => "none".to_owned(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }
    }
}

impl Repeats<'_> {
    pub fn completed(&self) -> usize {
        self.0.iter().filter(|attempt| attempt.scores.is_ok()).count()
    }

    /// The values of this score or cost, from the completed attempts that have it.
    pub fn values(&self, key: &str) -> Vec<f64> {
        self.0.iter().filter_map(|attempt| attempt.value(key)).collect()
    }

    /// What the completed attempts' times cover.
    pub fn timed(&self) -> Option<Timed> {
        let mut completed = self.0.iter().filter(|attempt| attempt.scores.is_ok());
        Some(completed.next()?.record.as_ref()?.timed)
    }
}

/// The parameters that can vary and are no files, in the order in which a figure prefers them for its axis.
pub(super) fn candidates() -> Vec<&'static Declaration> {
    let mut all = Declaration::by_section();
    all.retain(|parameter| parameter.kind != Kind::File && parameter.name != "seed");
    all.sort_by_key(|parameter| match parameter.section {
        Section::Mixing => 0,
        Section::Levels | Section::Weights if parameter.kind == Kind::Real => 1,
        Section::Graph => 2,
        // The communities' default sizes follow the macro communities'.
        Section::Levels => 3,
        _ => 4,
    });
    all
}

/// Each file that is not the same in all settings, with its name in each.
pub(super) fn swept_files(settings: &[Replicates]) -> Vec<(&'static str, Vec<String>)> {
    let mut swept = Vec::new();
    for key in file_parameters() {
        let mut names: Vec<String> = settings.iter().map(|setting| setting.shown(key)).collect();
        if key == "membership" {
            tell_orders_apart(settings, &mut names);
        }
        if names.iter().any(|name| *name != names[0]) {
            swept.push((key, names));
        }
    }
    swept
}

/// An order is applied to a membership before the run, so only the digest tells two orders of one file apart.
fn tell_orders_apart(settings: &[Replicates], names: &mut [String]) {
    let digests: Vec<&str> =
        settings.iter().map(|setting| digest(&setting.first().folder, "membership").unwrap_or_default()).collect();
    let different_names = names.iter().collect::<BTreeSet<_>>().len();
    if names.iter().zip(&digests).collect::<BTreeSet<_>>().len() == different_names {
        return;
    }
    for (name, digest) in names.iter_mut().zip(digests) {
        *name += &format!(" ({})", digest.trim_start_matches("membership-"));
    }
}
