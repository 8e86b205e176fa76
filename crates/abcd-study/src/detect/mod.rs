//! Runs detectors on a study's graphs. Each *attempt*, one detector on one graph, leaves a record in the graph's folder.

mod attempt;
mod detector;
mod handover;
mod named_files;
mod process;
mod programs;
mod standing;
mod tally;
mod turn;
mod words;
mod written;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::Observer;
use abcd_io::Reading;
use attempt::Attempt;
use detector::Program;
pub use detector::{BASELINES, Detector};
use handover::Handover;
use standing::Standing;
pub use tally::Detected;
use turn::Turn;

use crate::error::{Error, Result};
use crate::graphs::{self, StudiedRun};
use crate::record::{self, Record, Status};

/// Without a limit of its own, an attempt may take this many tenths of the memory that is available at the start.
const TENTHS_OF_MEMORY: u64 = 9;

/// How detectors are run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DetectOptions {
    /// The most time for one attempt.
    pub timeout: Option<Duration>,
    /// The most bytes for one attempt, with all its children. By default it is most of what is available.
    pub memory: Option<u64>,
    /// The attempts that run at once. By default there is one, so that times can be compared.
    pub jobs: Option<usize>,
    /// Which share of the attempts to make, and of how many. The shares count from 0 or from 1, so 0 is also the last.
    pub shard: Option<(u64, u64)>,
    /// Whether to make the failed attempts again.
    pub retry: bool,
    /// Whether to make every attempt again.
    pub force: bool,
    /// The end of the clustering's name, for a program that writes several files into `{folder}`.
    pub result: Option<String>,
    /// What the content of the programs' clusterings leaves open.
    pub reading: Reading,
    /// The column of those clusterings that holds the labels.
    pub column: Option<String>,
    /// The Python for the baselines. By default it is the first that has `abcdgen` and igraph.
    pub python: Option<PathBuf>,
    /// The folders of the only runs to work on.
    pub runs: Option<Vec<String>>,
    /// The folder for the edge files that are written for detectors. By default they are hidden in each run's folder.
    pub scratch: Option<PathBuf>,
}

/// The attempts of a study, of which some may be recorded already. Nothing is written until it is run.
#[derive(Debug)]
pub struct Detection {
    runs: Vec<StudiedRun>,
    detectors: Vec<Detector>,
    options: DetectOptions,
    /// The most bytes for one attempt: those that were given, or else the default.
    memory: Option<u64>,
    planned: Vec<Planned>,
}

#[derive(Debug)]
struct Planned {
    run: usize,
    detector: usize,
    /// Once it is made, or if it need not be.
    record: OnceLock<Record>,
    /// Whether it replaces the record of another identity.
    replaces: bool,
}

impl Detection {
    /// Plans an attempt of each detector on each graph of a sweep or a run.
    pub fn plan(study: &Path, detectors: &[Detector], options: &DetectOptions) -> Result<Self> {
        detector::require_distinct(detectors)?;
        options.validate()?;
        let runs = graphs::read(study, options.runs.as_deref())?;
        if runs.is_empty() {
            return Err(Error::refused(format!("{} holds no finished run; run the sweep again", study.display())));
        }
        let planned = planned(&runs, detectors, options);
        let available = || abcd_system::memory::available_memory().map(|bytes| bytes / 10 * TENTHS_OF_MEMORY);
        let memory = options.memory.or_else(available);
        let mut detection = Self { runs, detectors: detectors.to_vec(), options: options.clone(), memory, planned };
        detection.require_edges()?;
        if detection.unrecorded().any(|planned| matches!(detectors[planned.detector].program, Program::Baseline)) {
            detection.options.python = Some(programs::python_for_baselines(options.python.as_deref())?);
        }
        Ok(detection)
    }

    /// Refuses edges that an attempt asks for, and that cannot be had.
    fn require_edges(&self) -> Result<()> {
        let pending: Vec<&Planned> = self.unrecorded().collect();
        for of_graph in pending.chunk_by(|a, b| a.run == b.run) {
            let mut asked = Vec::new();
            for detector in of_graph.iter().map(|planned| &self.detectors[planned.detector]) {
                asked.extend(detector.edges.iter().map(|&edges| (detector.name.as_str(), edges)));
            }
            handover::require_possible(&self.runs[of_graph[0].run], &asked)?;
        }
        Ok(())
    }

    /// What the user should know before the work.
    pub fn warnings(&self) -> Vec<String> {
        self.messages().iter().map(Message::to_string).collect()
    }

    /// The plan's warnings as data, for a program to inspect or to word.
    pub fn messages(&self) -> Vec<Message> {
        let mut warnings: Vec<Message> = self.detectors.iter().filter_map(Detector::doubt).collect();
        for (place, detector) in self.detectors.iter().enumerate() {
            let replaced = self.unrecorded().filter(|planned| planned.detector == place && planned.replaces).count();
            if replaced > 0 {
                let name = &detector.name;
                warnings.push(Message::new(format!(
                    "{name} has changed, so its attempts on {replaced} graphs are replaced"
                )));
            }
        }
        let mut doubts = BTreeMap::new();
        for planned in &self.planned {
            if let Some(doubt) = planned.record.get().and_then(|record| self.attempt(planned).doubt(record)) {
                *doubts.entry((planned.detector, doubt)).or_default() += 1;
            }
        }
        for ((detector, doubt), graphs) in doubts {
            warnings.push(doubt.message(&self.detectors[detector].name, graphs));
        }
        warnings
    }

    /// The folder and the detector's place of each attempt that is still to make.
    pub(crate) fn pending(&self) -> Vec<(String, usize)> {
        self.unrecorded().map(|planned| (self.runs[planned.run].folder.clone(), planned.detector)).collect()
    }

    /// Makes the attempts that are not recorded, graph by graph. The observer sees one stage, with a task for each.
    ///
    /// A detector's failure is a result, and no error. A fault of the machine is an error, and leaves no record.
    pub fn run(self, observer: &dyn Observer) -> Result<Detected> {
        let pending: Vec<&Planned> = self.unrecorded().collect();
        let jobs = self.options.jobs.unwrap_or(1).min(pending.len()).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build();
        let pool = pool.map_err(|error| abcd_core::Error::Failed(format!("cannot start {jobs} jobs: {error}")))?;
        let handover = Handover::new(&self.runs, self.options.scratch.as_deref());
        for planned in &pending {
            handover.announce(planned.run, &self.detectors[planned.detector].edges);
        }
        let next = AtomicUsize::new(0);
        let made = AtomicUsize::new(0);
        let failure = OnceLock::new();
        observer.stage_started("attempts", pending.len());
        pool.broadcast(|_| {
            while failure.get().is_none()
                && let Some(planned) = pending.get(next.fetch_add(1, Relaxed))
            {
                match self.settle(planned, &handover, observer) {
                    Ok(is_made) => _ = made.fetch_add(is_made.into(), Relaxed),
                    Err(error) => _ = failure.set(error),
                }
                handover.release(planned.run);
            }
        });
        observer.stage_finished();
        let all = self.planned.len() as u64;
        match failure.into_inner() {
            None => Ok(Detected::new(&self, made.into_inner() as u64)),
            Some(abcd_io::Error::Core(abcd_core::Error::Cancelled)) => {
                Err(Error::Interrupted { whole: all - self.unrecorded().count() as u64, all })
            }
            Some(error) => Err(error.into()),
        }
    }

    /// Gives the attempt its record, and tells whether it was made here. Another process may have made it meanwhile.
    fn settle(
        &self,
        planned: &Planned,
        handover: &Handover,
        observer: &dyn Observer,
    ) -> std::result::Result<bool, abcd_io::Error> {
        let start = Instant::now();
        let attempt = self.attempt(planned);
        let found = record::found(&attempt.run.path);
        let turn = fs::create_dir_all(&found).and_then(|()| Turn::wait_for(&found, &attempt.detector.name, observer));
        let turn = turn.map_err(abcd_io::Error::io("write in", &found))?.ok_or(abcd_core::Error::Cancelled)?;
        let (record, is_made) = match attempt.standing() {
            Standing::Stands(record) if !is_redone(&record, &self.options) => (*record, false),
            _ => {
                let inputs = handover.inputs(planned.run, &attempt.detector.edges, observer)?;
                (attempt.make(&inputs, &turn.folder, self.memory, observer)?, true)
            }
        };
        planned.record.get_or_init(|| record);
        observer.task_finished(start.elapsed());
        Ok(is_made)
    }

    fn attempt(&self, planned: &Planned) -> Attempt<'_> {
        Attempt { run: &self.runs[planned.run], detector: &self.detectors[planned.detector], options: &self.options }
    }

    fn unrecorded(&self) -> impl Iterator<Item = &Planned> {
        self.planned.iter().filter(|planned| planned.record.get().is_none())
    }
}

impl DetectOptions {
    fn validate(&self) -> Result<()> {
        if let Some(scratch) = &self.scratch
            && let Err(error) = abcd_system::disk::require_writable(scratch)
        {
            let fact = format!("is {scratch:?}, where no folder can be written: {error}");
            return Err(Error::refused(Message::of_option("scratch", fact)));
        }
        let refusal = match self.shard {
            Some((share, shares)) if shares == 0 || share > shares => Message::of_option(
                "shard",
                format!("is {share}/{shares}; it must be I/N, with I at most N, such as 2/8"),
            ),
            _ if self.jobs == Some(0) => Message::of_option("jobs", "is 0; it must be at least 1"),
            _ if self.timeout == Some(Duration::ZERO) => {
                Message::of_option("timeout", "is 0").remedy(Remedy::Omit("timeout"))
            }
            _ if self.memory == Some(0) => Message::of_option("memory", "is 0").remedy(Remedy::Omit("memory")),
            _ if self.memory.is_some() && !cfg!(target_os = "linux") => {
                Message::of_option("memory", "is watched only on Linux").remedy(Remedy::Omit("memory"))
            }
            _ => return Ok(()),
        };
        Err(Error::refused(refusal))
    }
}

/// This shard's attempts, graph by graph.
fn planned(runs: &[StudiedRun], detectors: &[Detector], options: &DetectOptions) -> Vec<Planned> {
    // The index may be in another order for each shard, and the folders' names are not.
    let mut folders: Vec<&String> = runs.iter().map(|run| &run.folder).collect();
    folders.sort();
    let (share, shares) = options.shard.unwrap_or((1, 1));
    let mut planned = Vec::new();
    for (run_place, run) in runs.iter().enumerate() {
        let rank = folders.partition_point(|&folder| *folder < run.folder);
        for (place, detector) in detectors.iter().enumerate() {
            if (place * runs.len() + rank + 1) as u64 % shares != share % shares {
                continue;
            }
            let standing = Attempt { run, detector, options }.standing();
            let replaces = matches!(standing, Standing::Changed);
            let record = match standing {
                Standing::Stands(record) if !is_redone(&record, options) => OnceLock::from(*record),
                _ => OnceLock::new(),
            };
            planned.push(Planned { run: run_place, detector: place, record, replaces });
        }
    }
    planned
}

fn is_redone(record: &Record, options: &DetectOptions) -> bool {
    options.force || (options.retry && record.status != Status::Ok)
}
