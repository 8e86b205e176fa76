//! The files of the snapshots after step 0. One pass through a run's steps gives them all, each when its attempts begin.

use abcd_base::message::{Compose as _, Message};
use abcd_core::{Graph, Observer};
use abcd_io::internal::{Quiet, Regeneration, RunFiles, files_of_edges};
use abcd_io::{Error, Format, GeneratedRef, Layout, RunFolder};
use abcd_time::Timeline;

use super::temporary::TemporaryFolder;
use super::{GraphFiles, Handover, Targets, lock};
use crate::graphs::StudiedRun;

/// How far the snapshots have been written.
#[derive(Default)]
pub(super) struct Progress {
    /// Each graph before this place has its files, or needs none.
    next: usize,
    /// The folder and the timeline of the run that is under way, while a later snapshot of it is wanted.
    under_way: Option<(String, Timeline)>,
}

impl Handover<'_> {
    /// Writes the snapshot at this place, and those before it that still wait for their files.
    ///
    /// Attempts begin in order, but may come here out of it. Only one for each job can be waiting.
    pub(super) fn write_snapshots_up_to(&self, last: usize, observer: &dyn Observer) -> Result<(), Error> {
        let mut progress = lock(&self.generating);
        while progress.next <= last {
            let place = progress.next;
            if self.is_wanted_snapshot(place) {
                let progress = &mut *progress;
                self.pool()?.install(|| self.write_snapshot(place, progress, &Quiet(observer)))?;
            }
            progress.next += 1;
        }
        Ok(())
    }

    fn is_wanted_snapshot(&self, place: usize) -> bool {
        self.runs[place].is_later_snapshot() && lock(&self.graphs[place]).is_wanted()
    }

    fn write_snapshot(&self, place: usize, progress: &mut Progress, observer: &dyn Observer) -> Result<(), Error> {
        let run = &self.runs[place];
        let mut timeline = match progress.under_way.take().filter(|(folder, _)| *folder == run.folder) {
            Some((_, timeline)) => timeline,
            None => start(run, observer)?,
        };
        let graph = advance(&mut timeline, run, observer)?;
        let mut later = (place + 1..self.runs.len()).take_while(|&later| self.runs[later].is_later_snapshot());
        progress.under_way = later.any(|later| self.is_wanted_snapshot(later)).then(|| (run.folder.clone(), timeline));

        let mut files = lock(&self.graphs[place]);
        let parent = self.parent(run);
        files.fill(run, parent, |targets| write_edges(&graph, run, targets, observer))?;
        if files.is_read_as_run {
            let folder = TemporaryFolder::create(parent).map_err(Error::io("write in", parent))?;
            let mut layout = Layout::new(Format::Npy);
            layout.first_id = run.manifest.layout.first_id;
            RunFolder::claim(folder.path(), graph.parameters(), layout, false)?.write(&graph, observer)?;
            files.as_run = Some(folder);
        }
        Ok(())
    }
}

/// Generates the first graph of a snapshot's run again.
fn start(run: &StudiedRun, observer: &dyn Observer) -> Result<Timeline, Error> {
    let generated = Regeneration::plan(&run.path, &run.manifest)?.generate(observer)?;
    let first: Graph = generated.downcast().map_err(|_| Error::refused(&run.path, None, "holds no plain graph"))?;
    Ok(Timeline::new(&first, observer)?)
}

/// Takes the steps up to a snapshot, and refuses its graph unless that is the one which the manifest records.
fn advance(timeline: &mut Timeline, run: &StudiedRun, observer: &dyn Observer) -> Result<Graph, Error> {
    let snapshot = run.snapshot.as_ref().expect("only a snapshot follows a timeline");
    for _ in timeline.steps_taken()..snapshot.step {
        if observer.cancelled() {
            return Err(abcd_core::Error::Cancelled.into());
        }
        timeline.next();
    }
    let graph = timeline.to_graph(observer)?;
    if format!("{:016x}", graph.fingerprint()) != snapshot.fingerprint {
        let cause = format!("its parameters give another step {} than its manifest records", snapshot.step);
        return Err(Error::refused(&run.path, None, Message::new(cause).remedy("generate it again")));
    }
    Ok(graph)
}

impl GraphFiles {
    /// Whether some attempt is still to read the graph.
    fn is_wanted(&self) -> bool {
        self.is_read_as_run || !self.layouts.is_empty()
    }
}

/// Writes a snapshot's edges in each layout, and returns each one's warning.
fn write_edges(
    graph: &Graph,
    run: &StudiedRun,
    targets: &Targets,
    observer: &dyn Observer,
) -> Result<Vec<Option<Message>>, Error> {
    let mut warnings = Vec::new();
    for &(layout, folder) in targets {
        let files = RunFiles::new(graph, layout, None, observer)?;
        // The files of the edges come first.
        let of_edges: Vec<usize> = (0..files_of_edges(&run.manifest, layout).len()).collect();
        files.write_into(&of_edges, folder, observer)?;
        warnings.push(GeneratedRef::from(graph).format_warning(layout.format));
    }
    Ok(warnings)
}
