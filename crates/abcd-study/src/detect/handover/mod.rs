//! Hands each graph to its detectors. An attempt goes in; the files that it is to read come out.
//!
//! What a run lacks is written once, before the graph's first attempt that needs it, and removed after its last.

mod asked;
mod input;
mod snapshots;
mod temporary;

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use abcd_base::message::Message;
use abcd_core::Observer;
use abcd_io::internal::{Quiet, Regeneration};
use abcd_io::{Error, Layout};
pub(super) use asked::{AskedEdges, require_possible};
pub(super) use input::{Input, Inputs};
use rayon::ThreadPool;
use snapshots::Progress;
use temporary::TemporaryFolder;

use super::detector::Detector;
use crate::graphs::StudiedRun;

/// The files of a study's graphs. Dropping it removes all that it wrote.
pub(super) struct Handover<'a> {
    runs: &'a [StudiedRun],
    scratch: Option<&'a Path>,
    /// Those of the caller's pool, if it is in one. Each attempt has only one thread, and a graph needs them all.
    threads: Option<usize>,
    /// It is held while a graph is in memory, so that there is only one. It keeps the place among the snapshots.
    generating: Mutex<Progress>,
    /// One for each graph.
    graphs: Vec<Mutex<GraphFiles>>,
}

#[derive(Default)]
struct GraphFiles {
    attempts_left: usize,
    /// The layouts that the graph's attempts ask for.
    layouts: Vec<Layout>,
    written: Vec<Written>,
    /// Whether a baseline or a function reads it, as a run's folder.
    is_read_as_run: bool,
    /// That folder, for a snapshot after the first.
    as_run: Option<TemporaryFolder>,
}

/// A graph's edges in one layout.
struct Written {
    layout: Layout,
    folder: TemporaryFolder,
    warning: Option<String>,
}

impl<'a> Handover<'a> {
    /// Removes the files that killed commands left in `scratch` and in the runs.
    pub fn new(runs: &'a [StudiedRun], scratch: Option<&'a Path>) -> Self {
        let firsts = runs.iter().filter(|run| !run.is_later_snapshot());
        temporary::remove_abandoned(firsts.map(|run| run.path.as_path()).chain(scratch));
        Self {
            runs,
            scratch,
            threads: rayon::current_thread_index().map(|_| rayon::current_num_threads()),
            generating: Mutex::default(),
            graphs: runs.iter().map(|_| Mutex::default()).collect(),
        }
    }

    /// Announces an attempt on the graph at this place.
    pub fn announce(&self, run: usize, detector: &Detector) {
        let mut graph = lock(&self.graphs[run]);
        graph.attempts_left += 1;
        graph.is_read_as_run |= detector.is_python();
        for layout in detector.edges.iter().map(|edges| edges.layout(&self.runs[run])) {
            if !graph.layouts.contains(&layout) {
                graph.layouts.push(layout);
            }
        }
    }

    /// The inputs of an attempt that was announced. They last until the attempt is released.
    pub fn inputs(&self, place: usize, detector: &Detector, observer: &dyn Observer) -> Result<Inputs, Error> {
        let run = &self.runs[place];
        if run.is_later_snapshot() {
            self.write_snapshots_up_to(place, observer)?;
        }
        let mut graph = lock(&self.graphs[place]);
        let mut inputs = Vec::new();
        for &edges in &detector.edges {
            let layout = edges.layout(run);
            if graph.lacks(run, layout) {
                self.write_lacking(run, &mut graph, observer)?;
            }
            inputs.push(match graph.written.iter().find(|written| written.layout == layout) {
                Some(Written { folder, warning, .. }) => Input::new(edges, run, folder.path(), layout, warning.clone()),
                None => Input::new(edges, run, &run.path, run.manifest.layout, None),
            });
        }
        let folder = graph.as_run.as_ref().map_or(run.path.as_path(), TemporaryFolder::path);
        Ok(Inputs { run: folder.to_owned(), edges: inputs })
    }

    /// Ends an attempt that was announced. The graph's files go with its last.
    pub fn release(&self, run: usize) {
        let mut graph = lock(&self.graphs[run]);
        graph.attempts_left -= 1;
        if graph.attempts_left == 0 {
            *graph = GraphFiles::default();
        }
    }

    /// Writes every layout that the graph's attempts lack, so that it is generated only once.
    fn write_lacking(&self, run: &StudiedRun, graph: &mut GraphFiles, observer: &dyn Observer) -> Result<(), Error> {
        let _only_graph = lock(&self.generating);
        let write =
            |targets: &Targets| Regeneration::plan(&run.path, &run.manifest)?.write_edges(targets, &Quiet(observer));
        self.pool()?.install(|| graph.fill(run, self.parent(run), write))
    }

    /// The folder in which a graph's hidden folders are made.
    fn parent<'r>(&'r self, run: &'r StudiedRun) -> &'r Path {
        self.scratch.unwrap_or(&run.path)
    }

    fn pool(&self) -> Result<ThreadPool, Error> {
        let pool = abcd_system::threads::pool(self.threads);
        Ok(pool.map_err(|error| abcd_core::Error::Failed(format!("cannot start threads: {error}")))?)
    }
}

/// Each layout to write, with its folder.
type Targets<'a> = [(Layout, &'a Path)];

impl GraphFiles {
    fn lacks(&self, run: &StudiedRun, layout: Layout) -> bool {
        self.written.iter().all(|written| written.layout != layout) && !asked::is_in_run(run, layout)
    }

    /// Has `write` fill a new folder in `parent` for each layout that is lacking. It returns each one's warning.
    fn fill(
        &mut self,
        run: &StudiedRun,
        parent: &Path,
        write: impl FnOnce(&Targets) -> Result<Vec<Option<Message>>, Error>,
    ) -> Result<(), Error> {
        let layouts: Vec<Layout> = self.layouts.iter().copied().filter(|&layout| self.lacks(run, layout)).collect();
        let folders: Result<Vec<_>, _> = layouts.iter().map(|_| TemporaryFolder::create(parent)).collect();
        let folders = folders.map_err(Error::io("write in", parent))?;
        let targets: Vec<_> = layouts.iter().copied().zip(folders.iter().map(TemporaryFolder::path)).collect();
        let warnings = write(&targets)?;
        for ((layout, folder), warning) in layouts.into_iter().zip(folders).zip(warnings) {
            self.written.push(Written { layout, folder, warning: warning.map(|warning| warning.to_string()) });
        }
        Ok(())
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
