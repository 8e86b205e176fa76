//! What a sweep's figure shows: which parameter goes across, and which ones make the panels.

use std::collections::{BTreeMap, BTreeSet};

use abcd_analysis::internal::{Curves, PlotFile, Reached};
use abcd_core::internal::{Declaration, Kind, Section};
use abcd_study::internal::{digest, file_parameters};
use serde_json::Value;

use super::sweep::{Scored, all_scores};
use super::{MEASURES, measures};
use crate::console::{self, count};
use crate::failure::Failure;

const MOST_PANELS: usize = 24;

/// The parameters that can vary, with their names in a figure. The first that does, and is a number, goes across.
fn parameters() -> Vec<(&'static str, &'static str)> {
    let mut all = Declaration::by_section();
    all.retain(|parameter| parameter.kind != Kind::File && parameter.name != "seed");
    all.sort_by_key(|parameter| parameter.section != Section::Mixing);
    all.into_iter().map(|parameter| (parameter.name, parameter.symbol)).collect()
}

pub(super) fn draw(runs: &[Scored], names: &[String], measure: Option<&str>, file: &PlotFile) -> Result<(), Failure> {
    let has_ami = all_scores(runs).any(|scores| scores.ami.is_some());
    let key = measure.unwrap_or(if has_ami { "ami" } else { "onmi" });
    let measure = MEASURES.iter().position(|&(known, _)| known == key).unwrap_or(0);
    let points: Vec<&Value> = runs.iter().map(|run| &run.parameters).collect();
    let mut swept = swept(&points);
    let is_number = |&(key, _): &(&str, &str)| points.iter().all(|point| point[key].is_number());
    let across = swept.iter().position(is_number).map(|place| swept.remove(place));
    let across = across.or_else(|| parameters().into_iter().find(is_number)).unwrap_or(parameters()[0]);

    let files = file_settings(runs);
    let mut reached = Vec::new();
    for (run, files) in runs.iter().zip(files) {
        let point = &run.parameters;
        let setting = |&(key, name): &(&str, &str)| {
            format!("{name} = {}", point[key].to_string().replace("null", "none").replace('"', ""))
        };
        let mut panel: Vec<_> = swept.iter().map(setting).collect();
        panel.extend(files);
        let parameter = point[across.0].as_f64().unwrap_or(0.0);
        for (name, outcome) in run.outcomes.iter().enumerate() {
            if let Some(score) = outcome.scores().and_then(|scores| measures(scores)[measure]) {
                reached.push(Reached { panel: panel.join(", "), name, parameter, score });
            }
        }
    }
    let panels = reached.iter().map(|point| &point.panel).collect::<BTreeSet<_>>().len();
    if panels == 0 {
        let cause = format!("--measure {key} applies to none of these clusterings; for covers, give onmi");
        return Err(Failure::Refused(cause));
    }
    if panels > MOST_PANELS {
        return Err(Failure::Refused(format!(
            "--plot would have {panels} panels, and the limit is {MOST_PANELS}; leave it out, and draw from the csv"
        )));
    }
    warn_of_left_out(runs, names, measure);
    Ok(Curves { parameter: across.1, measure: MEASURES[measure].1, names, reached: &reached }.write(file)?)
}

/// A curve that lacks some of its runs looks like any other.
fn warn_of_left_out(runs: &[Scored], names: &[String], measure: usize) {
    for (place, name) in names.iter().enumerate() {
        let scored: Vec<_> = runs.iter().filter_map(|run| run.outcomes[place].scores()).collect();
        let left_out: Vec<_> = scored.iter().filter(|scores| measures(scores)[measure].is_none()).collect();
        if left_out.is_empty() {
            continue;
        }
        let has_covers = left_out.iter().any(|scores| scores.ami.is_none());
        let remedy = if has_covers { "; to draw covers too, give --measure onmi" } else { "" };
        console::warn(&[format!(
            "the plot leaves out {name} in {} of {} runs, where {} does not apply{remedy}",
            count(left_out.len() as u64),
            count(scored.len() as u64),
            MEASURES[measure].0
        )]);
    }
}

/// The parameters that vary by themselves. A default that follows n, say, does not.
fn swept(points: &[&Value]) -> Vec<(&'static str, &'static str)> {
    let mut swept = Vec::new();
    for (key, name) in parameters() {
        let mut seen = BTreeMap::new();
        let earlier = |point: &Value| swept.iter().map(|&(key, _)| point[key].to_string()).collect::<Vec<_>>();
        if points.iter().any(|point| *seen.entry(earlier(point)).or_insert(&point[key]) != &point[key]) {
            swept.push((key, name));
        }
    }
    swept
}

/// For each run, those of its files that are not the same in all runs, as a panel's title names them.
fn file_settings(runs: &[Scored]) -> Vec<Vec<String>> {
    let mut settings = vec![Vec::new(); runs.len()];
    for key in file_parameters() {
        let mut names: Vec<String> =
            runs.iter().map(|run| run.parameters[key].as_str().unwrap_or("none").to_owned()).collect();
        if key == "membership" {
            tell_orders_apart(runs, &mut names);
        }
        if names.iter().all(|name| *name == names[0]) {
            continue;
        }
        for (own, name) in settings.iter_mut().zip(names) {
            own.push(format!("{key} = {name}"));
        }
    }
    settings
}

/// An order is applied to a membership before the run, so only the digest tells two orders of one file apart.
fn tell_orders_apart(runs: &[Scored], names: &mut [String]) {
    let digests: Vec<&str> = runs.iter().map(|run| digest(&run.folder, "membership").unwrap_or_default()).collect();
    let different_names = names.iter().collect::<BTreeSet<_>>().len();
    if names.iter().zip(&digests).collect::<BTreeSet<_>>().len() == different_names {
        return;
    }
    for (name, digest) in names.iter_mut().zip(digests) {
        *name += &format!(" ({})", digest.trim_start_matches("membership-"));
    }
}
