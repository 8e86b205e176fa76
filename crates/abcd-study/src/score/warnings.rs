//! What the reader of a study's scores should know.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use abcd_base::message::{Compose as _, Message};
use abcd_system::memory::show_bytes;

use super::Study;
use super::attempts::Attempt;
use super::likeness::{Timing, from_threads};
use super::rows::{clash, renamed};
use super::trials::Trials;
use crate::record::{Record, Status, THREADS, Timed, failures, missed_metrics};

/// The runs tend to share their notes, so only the first are worth reading.
const NOTES_SHOWN: usize = 5;

impl Study {
    /// What is missing or has failed, and what was assumed of the clusterings.
    pub fn warnings(&self) -> Vec<String> {
        self.messages().iter().map(Message::to_string).collect()
    }

    /// The study's warnings as data, for a program to inspect or to word.
    pub fn messages(&self) -> Vec<Message> {
        let mut by_name = HashMap::<&str, Vec<&Attempt>>::new();
        for attempt in self.attempts() {
            by_name.entry(&attempt.detector).or_default().push(attempt);
        }
        let mut facts = Vec::new();
        for name in &self.detectors {
            facts.extend(self.facts_of(name, by_name.get(name.as_str()).map_or(&[], Vec::as_slice)));
        }
        let passed_over: Vec<_> = self.runs.iter().flat_map(|run| &run.passed_over).collect();
        if let Some(first) = passed_over.first() {
            let count = passed_over.len();
            facts.push(format!(
                "{count} records are damaged or of an earlier graph, and are left out, such as {}",
                first.display()
            ));
        }
        facts.extend(self.unlike_conditions());
        facts.extend(self.outdated_trials());
        facts.extend(self.unlike_bases());
        facts.extend(self.shared_columns());
        facts.into_iter().map(Message::new).chain(self.notes()).collect()
    }

    fn facts_of(&self, name: &str, attempts: &[&Attempt]) -> Vec<String> {
        let all = self.runs.iter().filter(|scored| !scored.run.is_later_snapshot()).count();
        let mut facts = Vec::new();
        facts.extend(self.gap(name));
        let causes: Vec<&String> = attempts.iter().filter_map(|attempt| attempt.scores.as_ref().err()).collect();
        if let Some(first) = causes.first() {
            let count = match attempts[0].record {
                Some(_) => format!("{name}: {}", failures(attempts.iter().map(|attempt| attempt.status))),
                None => format!("{name} cannot be scored in {} of {all} runs", causes.len()),
            };
            facts.push(format!("{count}; their rows have no measures; the first cause: {first}"));
        }
        let records: Vec<&Record> = attempts.iter().filter_map(|attempt| attempt.record.as_ref()).collect();
        if let Some(variety) = variety(&records) {
            facts.push(format!("{name} stands for {variety}; run it again on every graph"));
        }
        facts.extend(missed_metrics(&records).iter().map(|fact| format!("{name}: {fact}")));
        facts.extend(mixed_times(name, attempts));
        if let crowded @ 1.. = records.iter().filter(|record| has_more_threads_than_cores(record)).count() {
            facts.push(format!("{name} had more threads than there were cores in {crowded} attempts"));
        }
        let lacks_speedup = |attempt: &&&Attempt| {
            attempt.scores.is_ok() && attempt.parameters().contains_key(THREADS) && attempt.value("speedup").is_none()
        };
        if let lacking @ 1.. = attempts.iter().filter(lacks_speedup).count() {
            facts.push(format!(
                "{name} has no speed-up in {lacking} completed attempts: their time is 0, or the fewest threads gave \
                 no time of the same kind and the same command on their graph"
            ));
        }
        let scored = attempts.len() - causes.len();
        let partitions = attempts.iter().filter(|attempt| attempt.value("ami").is_some()).count();
        if (1..scored).contains(&partitions) {
            facts.push(format!(
                "{name} has ami and the other measures of partitions in only {partitions} of {scored} {}",
                self.noun()
            ));
        }
        facts
    }

    /// What a count of the study's graphs is of.
    fn noun(&self) -> &'static str {
        if self.runs.iter().any(|scored| scored.run.snapshot.is_some()) { "graphs" } else { "runs" }
    }

    /// Which graphs lack the detector, or else the first of its variants that some lack.
    fn gap(&self, name: &str) -> Option<String> {
        // A file that the user named stands for step 0 alone.
        let is_recorded = self.attempts().any(|attempt| attempt.detector == name && attempt.record.is_some());
        let graphs: Vec<_> = self.runs.iter().filter(|scored| is_recorded || !scored.run.is_later_snapshot()).collect();
        let mut variants = BTreeMap::<String, BTreeSet<usize>>::new();
        for (place, scored) in graphs.iter().enumerate() {
            for attempt in scored.attempts.iter().filter(|attempt| attempt.detector == name) {
                let values = attempt.parameters().iter().map(|(key, value)| format!(" {key}={value}"));
                variants.entry(values.collect()).or_default().insert(place);
            }
        }
        let of_any = (String::new(), variants.values().flatten().copied().collect::<BTreeSet<usize>>());
        let all = graphs.len();
        let (values, having) = [of_any].into_iter().chain(variants).find(|(_, having)| having.len() < all)?;
        let first = graphs[(0..all).find(|place| !having.contains(place))?].run.name();
        Some(format!("{name}{values} is missing from {} of {all} {}, such as {first}", all - having.len(), self.noun()))
    }

    /// How the conditions of the completed attempts' times differ, if they do.
    fn unlike_conditions(&self) -> Option<String> {
        let mut values = BTreeMap::<&str, BTreeSet<String>>::new();
        let completed = self.attempts().filter(|attempt| attempt.scores.is_ok());
        for record in completed.filter_map(|attempt| attempt.record.as_ref()) {
            let mut note = |aspect, value: String| _ = values.entry(aspect).or_default().insert(value);
            if record.is_of_function() && record.timed == Timed::Detection {
                let treatment = if record.is_first_version() { "counted by abcd 0.3.0" } else { "left out" };
                note("functions' converters", treatment.to_owned());
            }
            let Some(conditions) = &record.conditions else { continue };
            note("processors", format!("{:?}", conditions.processor));
            note("cores", conditions.cores.to_string());
            note("jobs", conditions.jobs.to_string());
            note("timeouts", record.limits.timeout.map_or("none".to_owned(), |seconds| format!("{seconds} s")));
            note("memory limits", record.limits.memory_limit.map_or("none".to_owned(), show_bytes));
        }
        values.retain(|_, values| values.len() > 1);
        let listed =
            |(aspect, values): (&str, BTreeSet<String>)| format!("{aspect} ({})", Vec::from_iter(values).join(", "));
        let differences: Vec<String> = values.into_iter().map(listed).collect();
        let fact = format!("the times were taken under different conditions: {}", differences.join(" and "));
        (!differences.is_empty()).then_some(fact)
    }

    /// For each detector that has trials of a program that its first trial no longer ran, how many.
    fn outdated_trials(&self) -> Vec<String> {
        let mut counts = BTreeMap::<String, usize>::new();
        for (variant, trials) in self.runs.iter().flat_map(|scored| Trials::by_variant(&scored.attempts)) {
            *counts.entry(variant.detector).or_default() += trials.outdated;
        }
        counts.retain(|_, count| *count > 0);
        let fact = |(name, count)| {
            format!("a summary leaves out {count} trials of {name}, which ran another command than their first trial")
        };
        counts.into_iter().map(fact).collect()
    }

    /// The threads that each detector's speed-ups are from, if those are not the same for all.
    fn unlike_bases(&self) -> Option<String> {
        let mut bases = BTreeMap::<&str, BTreeSet<u64>>::new();
        for attempt in self.attempts().filter(|attempt| attempt.value("speedup").is_some()) {
            bases.entry(&attempt.detector).or_default().extend(attempt.rates.base_threads);
        }
        let all: BTreeSet<&u64> = bases.values().flatten().collect();
        let listed: Vec<String> = bases.iter().map(|(name, own)| format!("{name} {}", from_threads(own))).collect();
        let fact = format!("the speed-ups cannot all be compared: {}", listed.join(", "));
        (all.len() > 1).then(|| format!("{fact}; run every detector on the same fewest threads"))
    }

    /// The parameters and metrics whose names would give two things one column.
    fn shared_columns(&self) -> Vec<String> {
        let metrics: BTreeSet<&str> = self.attempts().flat_map(Attempt::metric_names).collect();
        let parameters: BTreeSet<&str> =
            self.attempts().flat_map(|attempt| attempt.parameters().keys()).map(String::as_str).collect();
        let mut facts = Vec::new();
        for key in parameters.union(&metrics) {
            let Some(name) = clash(key, &parameters, &metrics) else { continue };
            let cause = if name == *key {
                format!("the column {name} holds a parameter of some attempts, and a metric of others")
            } else {
                format!("the name {name} is taken")
            };
            facts.push(format!("{cause}, so a summary's columns for {key} start with {}", renamed(key)));
        }
        facts
    }

    fn notes(&self) -> Vec<Message> {
        let mut notes = Vec::new();
        for attempt in self.attempts() {
            let recorded = attempt.record.iter().flat_map(|record| &record.notes);
            notes.extend(recorded.map(|note| Message::new(note).about(&attempt.detector)));
            notes.extend(attempt.scores.iter().flat_map(|scores| scores.messages.clone()));
        }
        let mut seen = HashSet::new();
        notes.retain(|note| seen.insert(note.clone()));
        if let more @ 1.. = notes.len().saturating_sub(NOTES_SHOWN) {
            notes.truncate(NOTES_SHOWN);
            notes.push(Message::new(format!("and {more} more notes, which the rows list as JSON and in Python")));
        }
        notes
    }
}

/// How many of a detector's completed attempts have each kind of time, if they have several.
fn mixed_times(name: &str, attempts: &[&Attempt]) -> Option<String> {
    let completed = attempts.iter().filter(|attempt| attempt.scores.is_ok());
    let records: Vec<&Record> = completed.filter_map(|attempt| attempt.record.as_ref()).collect();
    let mut counts = BTreeMap::<Timing, usize>::new();
    for record in &records {
        *counts.entry(Timing::of(record)).or_default() += 1;
    }
    if counts.len() < 2 || records.iter().all(|record| record.is_first_version()) {
        return None;
    }
    let listed: Vec<String> = counts.iter().map(|(timing, count)| format!("{count} {}", timing.name())).collect();
    Some(format!(
        "{name} has times of different kinds ({}); of a graph's trials a summary prefers the reported ones, and it \
         calls a mean over unlike graphs mixed",
        listed.join(", ")
    ))
}

fn has_more_threads_than_cores(record: &Record) -> bool {
    let threads = record.parameters.get(THREADS).and_then(serde_json::Value::as_u64);
    record.conditions.as_ref().is_some_and(|conditions| threads > Some(conditions.cores as u64))
}

/// How the records under one name differ in what ran, if they do.
fn variety(records: &[&Record]) -> Option<String> {
    let mut values = BTreeMap::<String, HashSet<String>>::new();
    let mut note = |aspect: &str, value: String| _ = values.entry(aspect.to_owned()).or_default().insert(value);
    for record in records {
        let identity = &record.identity;
        // The versions of a record describe one function in different ways.
        let is_old_function = record.is_first_version() && record.is_of_function();
        note(if is_old_function { "functions" } else { "commands" }, identity.command.clone());
        if record.status == Status::Ok && record.is_of_command() {
            note("ways to read its clustering", format!("{:?}", identity.reading));
        }
        if !record.is_first_version() {
            note("choices among its files", format!("{:?}", identity.result));
        }
        note("sets of metrics", format!("{:?}", identity.patterns));
        if let Some(library) = &record.library {
            note("versions of its library", library.clone());
        }
        for (file, digest) in &record.files {
            note(&format!("versions of {file:?}"), digest.clone());
        }
    }
    let (aspect, values) = values.iter().find(|(_, values)| values.len() > 1)?;
    Some(format!("{} different {aspect}", values.len()))
}
