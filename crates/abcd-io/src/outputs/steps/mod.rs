//! The steps that follow a graph: a folder of changes for each, a table of events, and a record in the manifest.
//!
//! `write` takes a graph through its steps. `files` reads one step back, and `replay` holds it against its record and
//! applies it: to the communities in `truth`, and to the edges in `adjacency`.

mod adjacency;
mod check;
mod cost;
mod events;
mod files;
mod record;
mod replay;
mod truth;
mod write;

use std::path::Path;

use abcd_core::{Graph, Message, Observer};
use abcd_read::error::Result;
pub(crate) use events::EventReader;
pub(crate) use files::{is_file_of_step, read_step};
pub use record::{StepRecord, step_records};
pub(crate) use replay::Replay;

use super::{Columns, Cost, Forecast, Output, OutputOf, Place, Writing};
use crate::audit::{Audit, Evidence};
use crate::layout::Layout;
use crate::manifest::Manifest;
use crate::options::Options;
use crate::read::{Halt, Reader};
use crate::write::Content;

/// The number of steps that a run with these options holds. That of one snapshot holds none.
pub fn step_count(options: &Options) -> u64 {
    if options.snapshot.is_some() { 0 } else { options.steps.unwrap_or(0) }
}

/// Whether the run in `folder` lacks any file that its steps are read from.
pub(crate) fn lacks_steps(folder: &Path, manifest: &Manifest, steps: u64) -> bool {
    let layout = manifest.layout;
    files::edge_files(layout, 1).is_none() || files::all(layout, steps).any(|name| !folder.join(name).is_file())
}

pub(crate) struct Steps;

impl Output for Steps {
    fn is_in(&self, options: &Options) -> bool {
        step_count(options) > 0
    }

    fn files(&self, _: Layout) -> Vec<String> {
        Vec::new()
    }

    fn sequel_files(&self, options: &Options, layout: Layout) -> Vec<String> {
        files::all(layout, step_count(options)).collect()
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        cost::of(forecast)
    }

    /// A run in memory is its step 0. The later ones are read in turn.
    fn load(&self, _: Reader, _: &mut Columns) -> Result<(), Halt> {
        Ok(())
    }

    fn check_sequel(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        check::replay_all(audit, evidence)
    }
}

impl OutputOf<Graph> for Steps {
    fn content<'a>(&self, _: &'a Writing<Graph>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        unreachable!("all the files of the steps are a sequel")
    }

    fn make_sequel(
        &self,
        graph: &Graph,
        place: Option<Place>,
        manifest: &mut Manifest,
        observer: &dyn Observer,
    ) -> Result<Vec<Message>> {
        write::take_steps(graph, place, manifest, observer)
    }
}
