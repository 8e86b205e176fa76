//! `events.tsv`: a line for each split, merge, birth and death, under a header.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};

use abcd_base::edge::{edge_hash, mix};
use abcd_read::error::{Violation, excerpt};
use abcd_time::internal::stored_event;
use abcd_time::{Event, EventKind, Step};

use super::{StepRecord, step_count};
use crate::manifest::hex;
use crate::read::Reader;
use crate::records::unreadable;

pub(super) const EVENTS: &str = "events.tsv";
pub(super) const HEADER: &str = "step\tevent\tcommunity\tother\n";
/// A kind's place here enters the checksum, so a new one goes last.
const KINDS: [EventKind; 4] = [EventKind::Split, EventKind::Merge, EventKind::Birth, EventKind::Death];
/// No line of the table is longer.
const LINE_BYTES: u64 = 64;

/// Appends a step's lines. An event of one community has an empty last cell.
pub(super) fn append(step: &Step, first_id: u32, table: &mut impl Write) -> io::Result<()> {
    for Event { kind, community, other, .. } in &step.events {
        let other = other.map(|other| (other + first_id).to_string()).unwrap_or_default();
        writeln!(table, "{}\t{kind}\t{}\t{other}", step.number, community + first_id)?;
    }
    Ok(())
}

/// The checksum of a step's events in their order, if it has any.
pub(super) fn checksum(events: &[Event]) -> Option<String> {
    let extend = |sum: u64, event: &Event| {
        let kind = KINDS.iter().position(|&kind| kind == event.kind).unwrap_or(KINDS.len()) as u64;
        mix(sum.wrapping_add(kind + 1)).wrapping_add(edge_hash(event.community, event.other.unwrap_or(u32::MAX)))
    };
    (!events.is_empty()).then(|| hex(events.iter().fold(0, extend)))
}

/// The table, and how far it has been read.
pub(crate) struct EventReader {
    file: BufReader<File>,
    first_id: u32,
    last_step: u64,
    lines_read: u64,
}

impl EventReader {
    pub fn open(reader: Reader) -> Result<Self, Violation> {
        let manifest = reader.manifest;
        let file = BufReader::new(File::open(reader.folder.join(EVENTS)).map_err(unreadable(EVENTS))?);
        let mut table = Self {
            file,
            first_id: manifest.layout.first_id,
            last_step: step_count(&manifest.parameters),
            lines_read: 0,
        };
        let line = table.next_line()?;
        if line != HEADER.as_bytes() {
            return Err(table.fault(format!("{} is not the header {HEADER:?}", excerpt(&line))));
        }
        Ok(table)
    }

    /// The events of the next step. The table must end with those of the last.
    pub(super) fn of_step(&mut self, record: &StepRecord) -> Result<Vec<Event>, Violation> {
        let StepRecord { step, events: count, .. } = *record;
        let mut events = Vec::new();
        for _ in 0..count {
            let line = self.next_line()?;
            let Some(event) = self.parse(&line, step) else {
                let line = if line.is_empty() { "the file's end".to_owned() } else { excerpt(&line) };
                return Err(self.fault(format!("{line} is not one of the {count} events of step {step}")));
            };
            events.push(event);
        }
        if step == self.last_step {
            let line = self.next_line()?;
            if !line.is_empty() {
                return Err(self.fault(format!("{} is past the events that the manifest records", excerpt(&line))));
            }
        }
        Ok(events)
    }

    /// The event on a line, if that is a whole line of this step.
    fn parse(&self, line: &[u8], step: u64) -> Option<Event> {
        let cells: Vec<&str> = str::from_utf8(line).ok()?.strip_suffix('\n')?.split('\t').collect();
        let [number, name, community, other] = cells[..] else { return None };
        let from_zero = |cell: &str| cell.parse::<u32>().ok()?.checked_sub(self.first_id);
        let kind = KINDS.into_iter().find(|kind| kind.to_string() == name)?;
        let other = match kind {
            EventKind::Split | EventKind::Merge => Some(from_zero(other)?),
            _ if other.is_empty() => None,
            _ => return None,
        };
        (number.parse() == Ok(step)).then_some(stored_event(kind, from_zero(community)?, other))
    }

    /// The next line with its end, or nothing at the end of the file.
    fn next_line(&mut self) -> Result<Vec<u8>, Violation> {
        let mut line = Vec::new();
        self.file.by_ref().take(LINE_BYTES).read_until(b'\n', &mut line).map_err(unreadable(EVENTS))?;
        self.lines_read += 1;
        Ok(line)
    }

    fn fault(&self, cause: String) -> Violation {
        Violation::new(EVENTS, Some(self.lines_read), cause)
    }
}
