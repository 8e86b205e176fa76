//! Figures that a detector prints, and the patterns that find them.

use std::collections::BTreeMap;

use abcd_base::message::{Compose as _, Message};
use regex::bytes::{Regex, RegexBuilder};

use super::parameter::number_or_text;
use crate::error::{Error, Result};
use crate::record::{MILLISECONDS, Record, SECONDS, Status, Timed};

/// Messages are searched when so many bytes have gathered, or when they end.
const BLOCK_BYTES: usize = 1 << 20;
/// About so many bytes of a block are searched again with the next, for a match that spans both.
const OVERLAP_BYTES: usize = 16 << 10;
/// A longer group is cut.
const MOST_LETTERS: usize = 200;

/// A figure in the detectors' messages, which becomes a column.
#[derive(Clone, Debug)]
pub struct Metric {
    pub(super) name: String,
    pub(super) pattern: Regex,
}

impl Metric {
    /// The first group of the last match of a regular expression, in which `^` and `$` are the ends of a line.
    ///
    /// Under the name `seconds` or `milliseconds`, it is the attempt's time.
    pub fn new(name: &str, pattern: &str) -> Result<Self> {
        let fact = |rest: &str| Message::of_option("metric", format!("gives {name:?} the pattern {pattern:?}, {rest}"));
        let compiled = RegexBuilder::new(pattern).multi_line(true).crlf(true).build().map_err(|error| {
            let text = error.to_string();
            let cause = text.lines().last().unwrap_or_default().trim_start_matches("error: ");
            Error::refused(fact(&format!("which is no regular expression: {cause}")))
        })?;
        if compiled.captures_len() < 2 {
            let remedy = r"put the figure in parentheses, as in 'took (\S+) s'";
            return Err(Error::refused(fact("which has no group").remedy(remedy)));
        }
        Ok(Self { name: name.to_owned(), pattern: compiled })
    }
}

/// A search through all of a program's messages as they come, since its log keeps only their start and end.
#[derive(Default)]
pub(super) struct Search {
    metrics: Vec<Metric>,
    block: Vec<u8>,
    found: BTreeMap<String, String>,
}

impl Search {
    pub fn new(metrics: &[Metric]) -> Self {
        Self { metrics: metrics.to_vec(), ..Self::default() }
    }

    pub fn push(&mut self, bytes: &[u8]) {
        if self.metrics.is_empty() {
            return;
        }
        self.block.extend(bytes);
        if self.block.len() < BLOCK_BYTES {
            return;
        }
        // Cuts fall at the ends of lines where they can, so that no figure is read in part.
        let line_start_in = |bytes: &[u8]| Some(bytes.iter().rposition(|byte| b"\r\n".contains(byte))? + 1);
        let tail = self.block.len() - OVERLAP_BYTES;
        let end = line_start_in(&self.block[tail..]).map_or(self.block.len(), |start| tail + start);
        self.search(end);
        let earliest = tail - OVERLAP_BYTES;
        let kept_from = line_start_in(&self.block[earliest..tail]).map_or(earliest, |start| earliest + start);
        self.block.drain(..kept_from);
    }

    /// The text that each metric found, by its name.
    pub fn finish(mut self) -> BTreeMap<String, String> {
        self.search(self.block.len());
        self.found
    }

    fn search(&mut self, end: usize) {
        let text = &self.block[..end];
        for Metric { name, pattern } in &self.metrics {
            let Some(last) = pattern.find_iter(text).last() else { continue };
            if let Some(group) = pattern.captures_at(text, last.start()).and_then(|groups| groups.get(1)) {
                let figure = String::from_utf8_lossy(group.as_bytes()).trim().chars().take(MOST_LETTERS).collect();
                self.found.insert(name.clone(), figure);
            }
        }
    }
}

/// Puts what was found in the record. A time counts only if the attempt succeeded, since it may be of a part.
pub(super) fn take_metrics(found: &BTreeMap<String, String>, record: &mut Record) {
    for name in record.identity.patterns.keys() {
        let text = found.get(name).filter(|text| !text.is_empty());
        let per_second = match name.as_str() {
            SECONDS => 1.0,
            MILLISECONDS => 1e3,
            _ => {
                record.metrics.insert(name.clone(), text.map(|text| number_or_text(text)).unwrap_or_default());
                continue;
            }
        };
        let Some(text) = text.filter(|_| record.status == Status::Ok) else { continue };
        match text.parse::<f64>() {
            Ok(time) if time.is_finite() && time >= 0.0 => {
                record.seconds = time / per_second;
                record.timed = Timed::Reported;
            }
            _ => record.notes.push(format!("the pattern of {name} found {text:?}, which is no time")),
        }
    }
}

#[test]
fn the_last_match_is_found_whole_wherever_a_block_ends() {
    let metrics = [Metric::new("a", r"^took (\S+)").unwrap(), Metric::new("b", r"never (\d)").unwrap()];
    for before in BLOCK_BYTES - 30..BLOCK_BYTES - 5 {
        let text = format!("took 1\n{}\ntook 12345\r\nmistook 6\n{}", "x".repeat(before), "y\n".repeat(BLOCK_BYTES));
        let mut search = Search::new(&metrics);
        text.as_bytes().chunks(1 << 16).for_each(|chunk| search.push(chunk));
        assert_eq!(search.finish(), BTreeMap::from([("a".to_owned(), "12345".to_owned())]));
    }
}
