//! What the reader of a study's scores should know.

use std::collections::{BTreeMap, HashMap, HashSet};

use abcd_base::message::{Compose as _, Message};

use super::Study;
use super::attempts::{Attempt, Scored};
use crate::record::{Record, Status, Timed, failures};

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
        facts.into_iter().map(Message::new).chain(self.notes()).collect()
    }

    fn facts_of(&self, name: &str, attempts: &[&Attempt]) -> Vec<String> {
        let all = self.runs.len();
        let mut facts = Vec::new();
        let lacks = |run: &&Scored| run.attempts.iter().all(|attempt| attempt.detector != name);
        if attempts.len() < all
            && let Some(first) = self.runs.iter().find(lacks)
        {
            facts.push(format!(
                "{name} is missing from {} of {all} runs, such as {}",
                all - attempts.len(),
                first.run.folder
            ));
        }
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
        let scored = attempts.len() - causes.len();
        let partitions = attempts.iter().filter(|attempt| attempt.value("ami").is_some()).count();
        if (1..scored).contains(&partitions) {
            facts.push(format!(
                "{name} has ami and the other measures of partitions in only {partitions} of {scored} runs"
            ));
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

/// How the records under one name differ in what ran, if they do.
fn variety(records: &[&Record]) -> Option<String> {
    let mut values = BTreeMap::<String, HashSet<String>>::new();
    let mut note = |aspect: &str, value: String| _ = values.entry(aspect.to_owned()).or_default().insert(value);
    for record in records {
        let identity = &record.identity;
        // The versions of a record describe one function in different ways.
        let is_old_function = record.is_first_version() && identity.command.starts_with("python: ");
        note(if is_old_function { "functions" } else { "commands" }, identity.command.clone());
        if record.status == Status::Ok && record.timed == Timed::Process {
            note("ways to read its clustering", format!("{:?}", identity.reading));
        }
        if !record.is_first_version() {
            note("choices among its files", format!("{:?}", identity.result));
        }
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
