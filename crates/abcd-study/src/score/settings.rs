//! A study's runs by *setting*: the source and the parameters that its repeats share.

use std::collections::{BTreeMap, BTreeSet};

use abcd_core::internal::{Declaration, Kind, Section};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::likeness::Timing;
use super::student::mean;
use super::variant::{Variant, shown};
use crate::sweep::file_names::digest;
use crate::sweep::index::file_parameters;

/// Some graphs that differ only in their seeds, and what the detectors did on them.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Setting {
    pub source: Option<String>,
    /// The name of its first run's folder.
    pub folder: String,
    /// The path of its first run's folder.
    pub path: String,
    /// The parameters as the rows have them.
    pub parameters: Value,
    /// The parameters as its first run's manifest has them.
    pub recorded: Value,
    /// Each graph's value of `edges`, `mixing` and the like.
    pub figures: BTreeMap<String, Vec<f64>>,
    /// In the order of the detectors, and then of their parameters.
    pub repeats: Vec<Repeats>,
}

/// What one variant of a detector did at one setting. A graph goes by its place among the setting's.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Repeats {
    pub variant: Variant,
    /// The number of graphs on which it was tried.
    pub runs: usize,
    /// The graphs on which some trial gave a clustering, in ascending order.
    pub completed: Vec<usize>,
    /// What the graphs' times cover.
    pub timed: Option<Timing>,
    /// What the graphs' processor times cover. They are measured, even where the time is reported.
    pub cpu_timed: Option<Timing>,
    /// The threads that the graphs' speed-ups are from. If none has one, the threads that they would be from.
    pub base_threads: BTreeSet<u64>,
    /// For each measure, the graphs that have it in ascending order, each with the value of its trials.
    pub medians: BTreeMap<String, Vec<(usize, f64)>>,
}

impl Setting {
    /// A parameter's value, for people to read.
    pub fn shown(&self, key: &str) -> String {
        shown(&self.parameters[key])
    }

    /// The completed graphs that have a number in this column, in ascending order, each with that number.
    pub fn by_graph(&self, repeats: &Repeats, key: &str) -> Vec<(usize, f64)> {
        if let Some(medians) = repeats.medians.get(key) {
            return medians.clone();
        }
        let value = |graph: usize| match self.figures.get(key) {
            Some(figures) => figures.get(graph).copied(),
            None => self.given(repeats, key),
        };
        repeats.completed.iter().filter_map(|&graph| Some((graph, value(graph)?))).collect()
    }

    /// The numbers of this column, one for each completed graph that has it.
    pub fn values(&self, repeats: &Repeats, key: &str) -> Vec<f64> {
        self.by_graph(repeats, key).into_iter().map(|(_, value)| value).collect()
    }

    /// The mean of a column. Unless the detector decides it, it is over all the graphs, completed or not.
    pub fn place(&self, repeats: &Repeats, key: &str) -> Option<f64> {
        match self.figures.get(key) {
            Some(figures) => mean(figures),
            None => self.given(repeats, key).or_else(|| mean(&self.values(repeats, key))),
        }
    }

    /// A numeric parameter of the detector or of the graphs.
    fn given(&self, repeats: &Repeats, key: &str) -> Option<f64> {
        repeats.variant.parameters.get(key).unwrap_or(&self.parameters[key]).as_f64()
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
pub(super) fn swept_files(settings: &[&Setting]) -> Vec<(&'static str, Vec<String>)> {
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
fn tell_orders_apart(settings: &[&Setting], names: &mut [String]) {
    let digests: Vec<&str> =
        settings.iter().map(|setting| digest(&setting.folder, "membership").unwrap_or_default()).collect();
    let different_names = names.iter().collect::<BTreeSet<_>>().len();
    if names.iter().zip(&digests).collect::<BTreeSet<_>>().len() == different_names {
        return;
    }
    for (name, digest) in names.iter_mut().zip(digests) {
        *name += &format!(" ({})", digest.trim_start_matches("membership-"));
    }
}
