//! The scores of a study. A folder goes in; a row for each attempt, a summary, a table and a figure come out.
//!
//! All but the rows are made from the study's [`Outcomes`], in which the attempts are gathered by setting.

mod attempts;
mod axis;
mod figure;
mod likeness;
mod markup;
mod measure;
mod names;
mod order;
mod outcomes;
mod paired;
mod rates;
mod rows;
mod settings;
mod steps;
mod student;
mod summary;
mod swept;
mod tabular;
mod trials;
mod variant;
mod warnings;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

use abcd_analysis::{Level, Outliers, Reading, Unclustered};
use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;
use abcd_io::internal::{Quiet, lacks_edges};
use attempts::{Attempt, Scored};
pub use figure::{Band, PlotOptions};
pub use markup::{Markup, TableFile};
pub use measure::{MEASURES, Measure};
pub use outcomes::Outcomes;
use rayon::prelude::*;
pub(crate) use rows::is_column;
pub use summary::SummaryOptions;

use crate::error::{Error, Result};
use crate::graphs::{self, StudiedRun};
use crate::table::Table;

/// Smaller runs are scored side by side. Larger ones have all the threads, and the memory, to themselves.
const MOST_VERTICES_TO_SHARE: u32 = 1 << 20;
/// A run with steps or without edge files is held in memory while it is scored, so it is small only up to this many edges.
const MOST_HELD_EDGES_TO_SHARE: u64 = 1 << 20;

/// What to score, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ScoreOptions {
    /// Clusterings to look for in each run's folder, or the names of recorded detectors. With none, every recorded attempt is scored.
    pub found: Vec<PathBuf>,
    /// Which of two levels is the truth.
    pub level: Level,
    /// How the graphs' outliers count.
    pub outliers: Outliers,
    /// How the vertices count that a detector left in no cluster.
    pub unclustered: Unclustered,
    /// What the clusterings' content leaves open.
    pub reading: Reading,
    /// The column that holds the labels, in whichever file has it.
    pub column: Option<String>,
    /// The folders of the only runs to score.
    pub runs: Option<Vec<String>>,
    /// The only detectors to score, in their order.
    pub detectors: Option<Vec<String>>,
}

/// Every detector's scores on every graph of a sweep or a run.
#[derive(Debug)]
pub struct Study {
    runs: Vec<Scored>,
    detectors: Vec<String>,
    /// Whether the user chose the detectors, and so their order.
    is_selection: bool,
    level: Level,
}

impl Study {
    /// Scores the clusterings in a folder. The observer sees one stage, with a task for each run or snapshot.
    pub fn score(folder: &Path, options: &ScoreOptions, observer: &dyn Observer) -> Result<Self> {
        Self::list(folder, options)?.scored(folder, options, observer)
    }

    /// Finds the attempts, and reads none of their clusterings yet.
    pub(crate) fn list(folder: &Path, options: &ScoreOptions) -> Result<Self> {
        if let Some(path) = options.found.iter().find(|path| path.is_absolute()) {
            return Err(Error::refused(format!(
                "{} must be a name to look for in each run folder of the sweep",
                path.display()
            )));
        }
        let runs = graphs::read(folder, options.runs.as_deref())?;
        let runs: Vec<Scored> = runs.into_par_iter().map(|run| Scored::list(run, options)).collect();
        let recorded = runs.iter().flat_map(|run| &run.attempts).map(|attempt| &attempt.detector);
        let detectors = match &options.detectors {
            Some(detectors) => detectors.clone(),
            None if options.found.is_empty() => recorded.collect::<BTreeSet<_>>().into_iter().cloned().collect(),
            None => options.found.iter().map(|path| path.display().to_string()).collect(),
        };
        let is_selection = options.detectors.is_some() || !options.found.is_empty();
        Ok(Self { runs, detectors, is_selection, level: options.level })
    }

    /// Scores the attempts that [`Study::list`] found.
    pub(crate) fn scored(mut self, folder: &Path, options: &ScoreOptions, observer: &dyn Observer) -> Result<Self> {
        observer.stage_started("runs", self.runs.len());
        let scored = score_all(&mut self.runs, options, observer);
        observer.stage_finished();
        scored?;
        self.require_results(folder, options)?;
        Ok(self)
    }

    /// A row for each setting, detector and choice of its parameters: its `runs`, how many `completed`, and the means.
    ///
    /// A graph counts once, with the median over its trials. Beside each mean, such as `ami`, stand the ends of
    /// Student's 95% interval: `ami_low` and `ami_high`. A run with steps counts once too, with its mean over the
    /// snapshots.
    pub fn summary(&self) -> Table {
        self.outcomes().plain_summary()
    }

    /// The summary with the columns of any paired comparison, and a warning for whatever that leaves out.
    pub fn summary_with(&self, options: &SummaryOptions) -> Result<(Table, Vec<Message>)> {
        self.outcomes().summary(options)
    }

    /// One measure as a table for a paper, with settings down and detectors across, and its warnings.
    pub fn table(&self, markup: Markup, options: &SummaryOptions) -> Result<(String, Vec<Message>)> {
        self.outcomes().table(markup, options)
    }

    /// A line for each detector, as the text of an SVG, and a warning for whatever that leaves out.
    pub fn plot(&self, options: &PlotOptions) -> Result<(String, Vec<String>)> {
        let (svg, warnings) = self.plot_with_messages(options)?;
        Ok((svg, warnings.iter().map(Message::to_string).collect()))
    }

    /// Draws the study as [`Study::plot`] does, and returns the SVG with its warnings as data.
    pub fn plot_with_messages(&self, options: &PlotOptions) -> Result<(String, Vec<Message>)> {
        self.outcomes().plot(options)
    }

    /// The most outliers that one of its graphs has.
    pub(crate) fn most_outliers(&self) -> u64 {
        self.runs.iter().filter_map(|scored| scored.run.manifest.parameters.outliers).max().unwrap_or(0)
    }

    fn attempts(&self) -> impl Iterator<Item = &Attempt> {
        self.runs.iter().flat_map(|run| &run.attempts)
    }

    fn require_results(&self, folder: &Path, options: &ScoreOptions) -> Result<()> {
        let folder = folder.display();
        let names = self.detectors.join(" or ");
        let refusal = match self.attempts().next() {
            None if options.found.is_empty() => {
                Message::new(format!("{folder} has no recorded attempt on its present graphs"))
                    .remedy("run abcd detect on it")
                    .remedy("name the clusterings to score")
            }
            None => Message::new(format!("no run in {folder} has a file or a recorded detector {names}"))
                .remedy("write each run's clustering into its folder"),
            Some(_) => match &options.column {
                Some(column) if !self.attempts().any(|attempt| attempt.has_column) => {
                    let fact = format!("is {column:?}, but no file has a column or an attribute of that name");
                    Message::of_option("column", fact).remedy("check its header")
                }
                _ => return Ok(()),
            },
        };
        Err(Error::refused(refusal))
    }
}

fn is_small(run: &StudiedRun) -> bool {
    let manifest = &run.manifest;
    let is_held = || run.snapshot.is_some() || lacks_edges(&run.path, manifest);
    manifest.vertices <= MOST_VERTICES_TO_SHARE && (manifest.edges <= MOST_HELD_EDGES_TO_SHARE || !is_held())
}

fn score_all(graphs: &mut [Scored], options: &ScoreOptions, observer: &dyn Observer) -> Result<()> {
    let score = |of_run: &mut [Scored]| {
        let mut start = Instant::now();
        let mut on_scored = || {
            observer.task_finished(start.elapsed());
            start = Instant::now();
        };
        if let [whole] = of_run {
            whole.score(options, &Quiet(observer))?;
            on_scored();
        } else {
            steps::score_snapshots(of_run, options, &Quiet(observer), &mut on_scored)?;
        }
        Ok(())
    };
    let runs = graphs.chunk_by_mut(Scored::is_followed_by);
    let (small, large): (Vec<_>, Vec<_>) = runs.partition(|of_run| is_small(&of_run[0].run));
    // Of several errors, the first in the runs' order is told.
    let outcomes: Vec<Result<()>> = small.into_par_iter().map(score).collect();
    outcomes.into_iter().collect::<Result<()>>()?;
    large.into_iter().try_for_each(score)
}
