//! Takes a graph through its steps. Each is written and dropped before the next is made.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::time::Instant;

use abcd_core::{Graph, Message, Observer};
use abcd_read::error::{Error, Result};
use abcd_system::disk::confirm_written;
use abcd_time::{Step, Timeline};

use super::events::{self, EVENTS};
use super::truth::Truth;
use super::{StepRecord, files, record, step_count};
use crate::layout::{Layout, Widths};
use crate::manifest::{Manifest, hex};
use crate::outputs::Place;
use crate::write::{Content, Quiet, Target, write_files};

/// Records each step in the manifest, and writes its files if they have a place. Returns the steps' warnings.
pub(super) fn take_steps(
    graph: &Graph,
    place: Option<Place>,
    manifest: &mut Manifest,
    observer: &dyn Observer,
) -> Result<Vec<Message>> {
    let mut writer = match place {
        Some(place) => Some(StepWriter::new(place, manifest.layout, Widths::of(graph))?),
        None => None,
    };
    // Copying the graph is the first task.
    observer.stage_started("steps", 1 + step_count(&manifest.parameters) as usize);
    let outcome = follow(graph, writer.as_mut(), observer);
    observer.stage_finished();
    let (records, messages) = outcome?;
    if let Some(writer) = writer {
        writer.finish()?;
    }
    record::store(&records, manifest);
    Ok(messages)
}

fn follow(
    graph: &Graph,
    mut writer: Option<&mut StepWriter>,
    observer: &dyn Observer,
) -> Result<(Vec<StepRecord>, Vec<Message>)> {
    let mut start = Instant::now();
    let mut timeline = Timeline::new(graph, &Quiet(observer))?;
    let mut truth = Truth::new(timeline.communities().to_vec(), timeline.sizes());
    let mut records = Vec::new();
    loop {
        observer.task_finished(start.elapsed());
        if observer.cancelled() {
            return Err(abcd_core::Error::Cancelled.into());
        }
        start = Instant::now();
        let Some(step) = timeline.next() else { return Ok((records, timeline.messages())) };
        truth.apply(&step);
        records.push(StepRecord {
            step: step.number,
            removed: step.removed.len() as u64,
            added: step.added.len() as u64,
            moved: step.moved.len() as u64,
            events: step.events.len() as u64,
            communities: truth.living,
            mixing: step.mixing,
            fingerprint: hex(step.fingerprint),
            membership_checksum: hex(truth.checksum),
            event_checksum: events::checksum(&step.events),
        });
        if let Some(writer) = &mut writer {
            writer.write(&step, &Quiet(observer))?;
        }
    }
}

struct StepWriter<'a> {
    place: Place<'a>,
    layout: Layout,
    widths: Widths,
    events: BufWriter<File>,
}

impl<'a> StepWriter<'a> {
    fn new(place: Place<'a>, layout: Layout, widths: Widths) -> Result<Self> {
        let create = || {
            let mut table = BufWriter::new(File::create(place.staging.join(EVENTS))?);
            table.write_all(events::HEADER.as_bytes()).map(|()| table)
        };
        Ok(Self { place, layout, widths, events: create().map_err(Error::io("write", &place.shown.join(EVENTS)))? })
    }

    fn write(&mut self, step: &Step, observer: &dyn Observer) -> Result<()> {
        let Self { place: Place { staging, shown, budget }, layout, widths, .. } = *self;
        let folder = files::folder(step.number);
        fs::create_dir_all(staging.join(&folder)).map_err(Error::io("create", &shown.join(&folder)))?;
        events::append(step, layout.first_id, &mut self.events).map_err(Error::io("write", &shown.join(EVENTS)))?;

        let mut lists = vec![(files::moved_file(step.number), files::moved_layout(layout), &step.moved)];
        if let Some([removed, added]) = files::edge_files(layout, step.number) {
            let layout = files::edge_layout(layout);
            lists.extend([(removed, layout, &step.removed), (added, layout, &step.added)]);
        }
        let mut planned = Vec::new();
        let mut targets = Vec::new();
        for (name, Layout { format, compress, first_id, .. }, pairs) in lists {
            let codec = format.codec()?;
            let source = codec.list_source(pairs, first_id, codec.costs(widths.digits, false));
            let expected_bytes = codec.costs(widths.digits, compress.is_some()).total(pairs.len() as u64, 0) as u64;
            planned.push(Content { source, expected_bytes }.compressed(compress).shown_as(shown.join(&name)));
            targets.push(Target::New(staging.join(name)));
        }
        write_files(&planned, targets, budget, observer)
    }

    fn finish(mut self) -> Result<()> {
        let written = self.events.flush().and_then(|()| confirm_written(self.events.get_ref()));
        written.map_err(Error::io("write", &self.place.shown.join(EVENTS)))
    }
}
