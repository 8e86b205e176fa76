//! Hands each graph to its detectors. An attempt goes in; the files that it is to read come out.
//!
//! What a run lacks is written once, before the graph's first attempt that needs it, and removed after its last.

mod asked;
mod input;
mod temporary;

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use abcd_core::Observer;
use abcd_io::internal::{Quiet, Regeneration};
use abcd_io::{Error, Layout};
pub(super) use asked::{AskedEdges, require_possible};
pub(super) use input::Input;
use temporary::TemporaryFolder;

use crate::graphs::StudiedRun;

/// The files of a study's graphs. Dropping it removes all that it wrote.
pub(super) struct Handover<'a> {
    runs: &'a [StudiedRun],
    scratch: Option<&'a Path>,
    /// Those of the caller's pool, if it is in one. Each attempt has only one thread, and a graph needs them all.
    threads: Option<usize>,
    /// It is held while a graph is in memory, so that there is only one.
    generating: Mutex<()>,
    /// One for each run.
    graphs: Vec<Mutex<GraphFiles>>,
}

#[derive(Default)]
struct GraphFiles {
    attempts_left: usize,
    /// The layouts that the graph's attempts ask for.
    layouts: Vec<Layout>,
    written: Vec<Written>,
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
        temporary::remove_abandoned(runs.iter().map(|run| run.path.as_path()).chain(scratch));
        Self {
            runs,
            scratch,
            threads: rayon::current_thread_index().map(|_| rayon::current_num_threads()),
            generating: Mutex::new(()),
            graphs: runs.iter().map(|_| Mutex::default()).collect(),
        }
    }

    /// Announces an attempt on the run at this place.
    pub fn announce(&self, run: usize, asked: &[AskedEdges]) {
        let mut graph = lock(&self.graphs[run]);
        graph.attempts_left += 1;
        for layout in asked.iter().map(|edges| edges.layout(&self.runs[run])) {
            if !graph.layouts.contains(&layout) {
                graph.layouts.push(layout);
            }
        }
    }

    /// The input for each placeholder of an attempt that was announced. They last until the attempt is released.
    pub fn inputs(&self, place: usize, asked: &[AskedEdges], observer: &dyn Observer) -> Result<Vec<Input>, Error> {
        let run = &self.runs[place];
        let mut graph = lock(&self.graphs[place]);
        let mut inputs = Vec::new();
        for &edges in asked {
            let layout = edges.layout(run);
            if graph.lacks(run, layout) {
                self.write_lacking(run, &mut graph, observer)?;
            }
            inputs.push(match graph.written.iter().find(|written| written.layout == layout) {
                Some(Written { folder, warning, .. }) => Input::new(edges, run, folder.path(), layout, warning.clone()),
                None => Input::new(edges, run, &run.path, run.manifest.layout, None),
            });
        }
        Ok(inputs)
    }

    /// Ends an attempt that was announced. The graph's files go with its last.
    pub fn release(&self, run: usize) {
        let mut graph = lock(&self.graphs[run]);
        graph.attempts_left -= 1;
        if graph.attempts_left == 0 {
            graph.written.clear();
        }
    }

    /// Writes every layout that the graph's attempts lack, so that it is generated only once.
    fn write_lacking(&self, run: &StudiedRun, graph: &mut GraphFiles, observer: &dyn Observer) -> Result<(), Error> {
        let layouts: Vec<Layout> = graph.layouts.iter().copied().filter(|&layout| graph.lacks(run, layout)).collect();
        let parent = self.scratch.unwrap_or(&run.path);
        let folders: Result<Vec<_>, _> = layouts.iter().map(|_| TemporaryFolder::create(parent)).collect();
        let folders = folders.map_err(Error::io("write in", parent))?;
        let targets: Vec<_> = layouts.iter().copied().zip(folders.iter().map(TemporaryFolder::path)).collect();

        let _only_graph = lock(&self.generating);
        let pool = abcd_system::threads::pool(self.threads)
            .map_err(|error| abcd_core::Error::Failed(format!("cannot start threads: {error}")))?;
        let write = || Regeneration::plan(&run.path, &run.manifest)?.write_edges(&targets, &Quiet(observer));
        let warnings = pool.install(write)?;
        for ((layout, folder), warning) in layouts.into_iter().zip(folders).zip(warnings) {
            graph.written.push(Written { layout, folder, warning: warning.map(|warning| warning.to_string()) });
        }
        Ok(())
    }
}

impl GraphFiles {
    fn lacks(&self, run: &StudiedRun, layout: Layout) -> bool {
        self.written.iter().all(|written| written.layout != layout) && !asked::is_in_run(run, layout)
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
