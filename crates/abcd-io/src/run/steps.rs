//! A run's steps, from its files or generated again.

use std::fmt;
use std::path::{Path, PathBuf};

use abcd_core::{Graph, Observer};
use abcd_read::error::{Error, Result};
use abcd_time::{Step, Timeline};

use super::{Regeneration, RunEdges};
use crate::manifest::Manifest;
use crate::outputs::steps::{EventReader, Replay, lacks_steps, read_step, step_count};
use crate::read::{Halt, Reader, read_communities};

/// A run that has steps, at one of its snapshots. As an iterator it takes each step in turn, and tells what that changes.
///
/// Each step is held against the manifest, and the first that is damaged is the last item. If the run lacks any file of
/// its steps, they are generated again. Vertices and communities are numbered from 0, whatever the files' first id.
///
/// ```
/// use abcd_io::{Layout, RunFolder, RunSteps};
///
/// # let scratch = tempfile::tempdir()?;
/// # let path = scratch.path().join("graph");
/// let parameters = abcd_core::Parameters::builder().vertices(1_000).steps(3).seed(1).build()?;
/// let manifest = RunFolder::claim(&path, &parameters, Layout::default(), false)?.write(&parameters.generate()?, &())?;
///
/// let mut run = RunSteps::open(&path, &())?;
/// while let Some(step) = run.next() {
///     let [vertex, community] = step?.moved[0];
///     assert_eq!(run.communities()[vertex as usize], community);
/// }
/// assert_eq!((run.steps_taken(), run.edges(&())?.len() as u64), (3, manifest.edges));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct RunSteps {
    folder: PathBuf,
    manifest: Manifest,
    replay: Replay,
    source: Source,
}

enum Source {
    Files(EventReader),
    Regenerated(Box<Timeline>),
    /// A step could not be taken.
    Broken,
}

impl RunSteps {
    /// Opens the run in `folder`, at step 0. A run that has no steps is refused.
    pub fn open(folder: &Path, observer: &dyn Observer) -> Result<Self> {
        let manifest = Manifest::read(folder)?;
        if step_count(&manifest.parameters) == 0 {
            return Err(Error::refused(folder, None, "holds a single graph, and no steps"));
        }
        let replay =
            Replay::new(&manifest, read_communities(folder, &manifest)?).map_err(|fault| fault.refusal(folder))?;
        let source = if lacks_steps(folder, &manifest, replay.step_count()) {
            let generated = Regeneration::plan(folder, &manifest)?.generate(observer)?;
            let graph: Graph =
                generated.downcast().map_err(|_| Error::refused(folder, None, "holds no plain graph"))?;
            Source::Regenerated(Timeline::new(&graph, observer)?.into())
        } else {
            Source::Files(
                EventReader::open(Reader::of_files(folder, &manifest)).map_err(|fault| fault.refusal(folder))?,
            )
        };
        Ok(Self { folder: folder.to_owned(), manifest, replay, source })
    }

    /// The run's manifest.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The number of the present snapshot.
    pub fn steps_taken(&self) -> u64 {
        self.replay.steps_taken()
    }

    /// Each vertex's community now. The outliers, if there are any, are number 0.
    pub fn communities(&self) -> &[u32] {
        self.replay.communities()
    }

    /// The size of each community that there has been, by its number. One that has ended has 0.
    pub fn sizes(&self) -> &[u32] {
        self.replay.sizes()
    }

    /// A copy of the present edges, sorted, each with its smaller end first.
    ///
    /// The first call reads the graph, and keeps it in 8 bytes an edge. Until then, a step costs only its own files.
    pub fn edges(&mut self, observer: &dyn Observer) -> Result<Vec<[u32; 2]>> {
        match &self.source {
            Source::Regenerated(timeline) => return Ok(timeline.edges()),
            Source::Broken => return Err(Error::refused(&self.folder, None, "has a damaged step")),
            Source::Files(_) => {}
        }
        if let Some(edges) = self.replay.edges() {
            return Ok(edges);
        }
        let first = RunEdges::open(&self.folder, &self.manifest, observer)?;
        self.replay.load_edges(first.reader(), observer).map_err(|halt| halt.into_error(&self.folder))?;
        Ok(self.replay.edges().expect("they have been loaded"))
    }

    fn take_step(&mut self) -> Result<Option<Step>, Halt> {
        let Some(record) = self.replay.next_record() else { return Ok(None) };
        let step = match &mut self.source {
            Source::Files(events) => Some(read_step(Reader::of_files(&self.folder, &self.manifest), record, events)?),
            Source::Regenerated(timeline) => timeline.next(),
            Source::Broken => None,
        };
        if let Some(step) = &step {
            self.replay.take(step)?;
        }
        Ok(step)
    }
}

impl Iterator for RunSteps {
    type Item = Result<Step>;

    fn next(&mut self) -> Option<Result<Step>> {
        let taken = self.take_step();
        if taken.is_err() {
            self.source = Source::Broken;
        }
        taken.map_err(|halt| halt.into_error(&self.folder)).transpose()
    }
}

impl fmt::Debug for RunSteps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RunSteps({:?}, at step {})", self.folder, self.steps_taken())
    }
}
