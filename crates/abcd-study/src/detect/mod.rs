//! Runs detectors on a study's graphs. Each *attempt*, one trial of one variant of a detector on one graph, leaves a
//! record in the graph's folder.

mod attempt;
mod cores;
mod detector;
mod handover;
mod incremental;
mod metric;
mod named_files;
mod parameter;
mod process;
mod programs;
mod publish;
mod standing;
mod tally;
mod turn;
mod unasked;
mod variant;
mod words;
mod written;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::Observer;
use abcd_io::Reading;
use attempt::{Allowance, Attempt};
use cores::Cores;
use detector::Program;
pub use detector::{BASELINES, Detector, Function};
use handover::Handover;
pub use metric::Metric;
pub use parameter::DetectorParameter;
use standing::{Doubt, Standing};
pub use tally::Detected;
use turn::Turn;
use unasked::Unasked;
use variant::Variant;

use crate::error::{Error, Result};
use crate::graphs::{self, StudiedRun};
use crate::record::{self, Conditions, Record, Status};

/// Without a limit of its own, an attempt may take this many tenths of the memory that is available at the start.
const TENTHS_OF_MEMORY: u64 = 9;
const MOST_TRIALS: u32 = 10_000;
/// The most attempts of one detection.
const MOST_ATTEMPTS: usize = 10_000_000;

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
    /// Whether to make every attempt again. The detectors' records of other trials or values then no longer count.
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
    /// The detectors' parameters. A detector runs with every combination of the values of those that it takes.
    pub parameters: Vec<DetectorParameter>,
    /// How often each attempt is made. The detectors take turns.
    pub trials: Option<u32>,
    /// The figures to take from the detectors' messages.
    pub metrics: Vec<Metric>,
}

/// The attempts of a study, of which some may be recorded already. Nothing is written until it is run.
#[derive(Debug)]
pub struct Detection {
    runs: Vec<StudiedRun>,
    detectors: Vec<Detector>,
    variants: Vec<Variant>,
    options: DetectOptions,
    conditions: Conditions,
    /// They are looked for only if some attempt has a number of threads.
    cores: Cores,
    /// The most bytes for one attempt: those that were given, or else the default.
    memory: Option<u64>,
    planned: Vec<Planned>,
    unasked: Unasked,
}

#[derive(Debug)]
struct Planned {
    run: usize,
    variant: usize,
    trial: Option<u32>,
    /// Once it is made, or if it need not be.
    settled: OnceLock<Settled>,
    /// Whether it replaces the record of another identity.
    replaces: bool,
}

/// What is kept of an attempt that has a record.
#[derive(Debug)]
enum Settled {
    /// It has a record for each graph that it serves.
    Recorded(Vec<Record>),
    /// It has just succeeded, and its record has nothing to tell. Holding many records would make each fork slower.
    Succeeded,
}

impl Settled {
    /// The record that tells most: that of its first failure, or else its first.
    fn record(&self) -> Option<&Record> {
        match self {
            Self::Recorded(records) => records.iter().find(|record| record.status != Status::Ok).or(records.first()),
            Self::Succeeded => None,
        }
    }

    fn status(&self) -> Status {
        self.record().map_or(Status::Ok, |record| record.status)
    }

    /// Whether it gave a clustering of some graph.
    fn has_clustering(&self) -> bool {
        match self {
            Self::Recorded(records) => records.iter().any(|record| record.status == Status::Ok),
            Self::Succeeded => true,
        }
    }
}

/// An attempt that is still to be made, as a process with the same options can be told of it.
#[derive(Clone, Debug)]
pub struct Pending {
    /// Its run's folder.
    pub run: String,
    /// Its snapshot's step, if the run has steps.
    pub step: Option<u64>,
    /// Its detector's place.
    pub detector: usize,
    /// Its variant's place among those of its detector.
    pub variant: usize,
    /// Which trial it is, if there are trials.
    pub trial: Option<u32>,
}

impl Detection {
    /// Plans the attempts of each detector on each graph of a sweep or a run. Each snapshot of a run with steps is a graph.
    pub fn plan(study: &Path, detectors: &[Detector], options: &DetectOptions) -> Result<Self> {
        options.require_usable(detectors)?;
        let mut detection = Self::without_attempts(study, detectors, options)?;
        detection.planned = detection.attempts_of_shard()?;
        detection.unasked = Unasked::find(&detection);
        detection.prepared()
    }

    /// Plans one attempt that another process found pending, with that process's options.
    pub(crate) fn plan_one(study: &Path, detector: &Detector, options: &DetectOptions, only: &Pending) -> Result<Self> {
        let options = DetectOptions { runs: Some(vec![only.run.clone()]), ..options.clone() };
        let mut detection = Self::without_attempts(study, std::slice::from_ref(detector), &options)?;
        let Some(place) = detection.runs.iter().position(|run| run.step() == only.step) else {
            return Err(Error::refused(format!("{} has other steps than when its attempts were planned", only.run)));
        };
        detection.planned = vec![detection.look_up(place, only.variant, only.trial)];
        detection.prepared()
    }

    fn without_attempts(study: &Path, detectors: &[Detector], options: &DetectOptions) -> Result<Self> {
        let runs = graphs::read(study, options.runs.as_deref())?;
        if runs.is_empty() {
            return Err(Error::refused(format!("{} holds no finished run; run the sweep again", study.display())));
        }
        incremental::require_folder(detectors, &runs)?;
        let variants = Variant::all(detectors, options);
        let has_threads = variants.iter().any(|variant| variant.threads().is_some());
        let available = || abcd_system::memory::available_memory().map(|bytes| bytes / 10 * TENTHS_OF_MEMORY);
        Ok(Self {
            runs,
            detectors: detectors.to_vec(),
            variants,
            options: options.clone(),
            conditions: cores::conditions(options.jobs.unwrap_or(1)),
            cores: if has_threads { Cores::of_this_thread() } else { Cores::default() },
            memory: options.memory.or_else(available),
            planned: Vec::new(),
            unasked: Unasked::default(),
        })
    }

    /// This shard's attempts, graph by graph, and within a graph trial by trial.
    fn attempts_of_shard(&self) -> Result<Vec<Planned>> {
        let trials = self.options.trial_numbers();
        let (variants, runs) = (self.variants.len(), self.runs.len());
        if variants.saturating_mul(trials.len()).saturating_mul(runs) > MOST_ATTEMPTS {
            let fact = Message::new(format!("the study has over {MOST_ATTEMPTS} attempts"));
            return Err(Error::refused(fact.remedy("use fewer values or trials")));
        }
        // The index may be in another order for each shard, and the folders' names are not.
        let mut names: Vec<_> = self.runs.iter().map(|run| (&run.folder, run.step())).collect();
        names.sort();
        let (share, shares) = self.options.shard.unwrap_or((1, 1));
        let mut planned = Vec::new();
        for (run_place, run) in self.runs.iter().enumerate() {
            let rank = names.partition_point(|&name| name < (&run.folder, run.step()));
            for place in 0..variants * trials.len() {
                let detector = &self.detectors[self.variants[place % variants].detector];
                let exists = !incremental::served(detector, &self.runs, run_place).is_empty();
                if exists && (place * runs + rank + 1) as u64 % shares == share % shares {
                    planned.push(self.look_up(run_place, place % variants, trials[place / variants]));
                }
            }
        }
        Ok(planned)
    }

    /// An attempt, with its record if that stands.
    fn look_up(&self, run: usize, variant: usize, trial: Option<u32>) -> Planned {
        let mut planned = Planned { run, variant, trial, settled: OnceLock::new(), replaces: false };
        match self.attempt(&planned).standing() {
            Standing::Stands(records) if !is_redone(&records, &self.options) => {
                planned.settled = Settled::Recorded(records).into()
            }
            Standing::Changed => planned.replaces = true,
            Standing::Stands(_) | Standing::Open => {}
        }
        planned
    }

    /// Makes sure that the unrecorded attempts can have their edges and their Python.
    fn prepared(mut self) -> Result<Self> {
        self.require_edges()?;
        if self.unrecorded().any(|planned| matches!(self.attempt(planned).detector.program, Program::Baseline)) {
            self.options.python = Some(programs::python_for_baselines(self.options.python.as_deref())?);
        }
        Ok(self)
    }

    /// Refuses edges that an attempt asks for, and that cannot be had.
    fn require_edges(&self) -> Result<()> {
        let pending: Vec<&Planned> = self.unrecorded().collect();
        let kind_of_graph = |planned: &Planned| {
            let run = &self.runs[planned.run];
            (&run.folder, run.is_later_snapshot())
        };
        for of_graph in pending.chunk_by(|a, b| kind_of_graph(a) == kind_of_graph(b)) {
            let mut asked = Vec::new();
            for detector in of_graph.iter().map(|planned| &self.detectors[self.detector_of(planned)]) {
                asked.extend(detector.edges.iter().map(|&edges| (detector.name.as_str(), edges)));
            }
            asked.dedup();
            handover::require_possible(&self.runs[of_graph[0].run], &asked)?;
        }
        Ok(())
    }

    /// The files and programs that its detectors and their parameters name.
    pub(crate) fn needs(&self) -> Vec<String> {
        let choices = self.options.parameters.iter().flat_map(|parameter| &parameter.choices);
        let files = self.detectors.iter().map(|detector| &detector.files).chain(choices.map(|choice| &choice.file));
        files.flat_map(|files| files.untouched().into_keys()).collect()
    }

    /// The names of the parameters that the detector at this place takes.
    pub(crate) fn taken_by(&self, place: usize) -> Vec<String> {
        let names = self.options.parameters.iter().map(|parameter| parameter.name.clone());
        names.filter(|name| name == record::THREADS || self.detectors[place].takes(name)).collect()
    }

    /// What the user should know before the work.
    pub fn warnings(&self) -> Vec<String> {
        self.messages().iter().map(Message::to_string).collect()
    }

    /// The plan's warnings as data, for a program to inspect or to word.
    pub fn messages(&self) -> Vec<Message> {
        let mut warnings = self.messages_of_study();
        if let Some(most) = self.unrecorded().filter_map(|planned| self.variants[planned.variant].threads()).max() {
            warnings.extend(self.cores.doubts(most, &self.conditions));
        }
        warnings
    }

    /// The warnings that do not depend on the machine that makes the attempts.
    pub(crate) fn messages_of_study(&self) -> Vec<Message> {
        let parameters = &self.options.parameters;
        let mut warnings: Vec<_> = self.detectors.iter().filter_map(|detector| detector.doubt(parameters)).collect();
        let replaced = self.count_graphs(|planned| planned.replaces);
        for (Detector { name, .. }, graphs) in self.detectors.iter().zip(replaced).filter(|&(_, graphs)| graphs > 0) {
            warnings.push(Message::new(format!("{name} has changed, so its attempts on {graphs} graphs are replaced")));
        }
        warnings.extend(self.unasked.messages(self));
        let mut doubts = BTreeMap::<_, BTreeSet<usize>>::new();
        for ((detector, file), runs) in &self.unasked.edited {
            doubts.insert((*detector, Doubt::Edited(file)), runs.clone());
        }
        for planned in &self.planned {
            let record = planned.settled.get().and_then(Settled::record);
            if let Some(doubt) = record.and_then(|record| self.attempt(planned).doubt(record)) {
                doubts.entry((self.detector_of(planned), doubt)).or_default().insert(planned.run);
            }
        }
        for ((detector, doubt), runs) in doubts {
            warnings.push(doubt.message(&self.detectors[detector].name, runs.len()));
        }
        warnings
    }

    /// For each detector, the graphs on which it has a record that stands.
    pub(crate) fn kept_graphs(&self) -> Vec<usize> {
        self.count_graphs(|planned| planned.settled.get().is_some())
    }

    /// For each detector, the graphs on which it has such an attempt.
    fn count_graphs(&self, is_counted: impl Fn(&Planned) -> bool) -> Vec<usize> {
        let mut runs = vec![BTreeSet::new(); self.detectors.len()];
        for planned in self.planned.iter().filter(|planned| is_counted(planned)) {
            runs[self.detector_of(planned)].insert(planned.run);
        }
        runs.iter().map(BTreeSet::len).collect()
    }

    pub(crate) fn pending(&self) -> Vec<Pending> {
        let pending = |planned: &Planned| {
            let detector = self.detector_of(planned);
            let first_variant = self.variants.partition_point(|variant| variant.detector < detector);
            let run = &self.runs[planned.run];
            Pending {
                run: run.folder.clone(),
                step: run.step(),
                detector,
                variant: planned.variant - first_variant,
                trial: planned.trial,
            }
        };
        self.unrecorded().map(pending).collect()
    }

    /// Moves the records that this plan supersedes to where they no longer count.
    pub(crate) fn set_aside_superseded(&self, observer: &dyn Observer) -> Result<()> {
        self.unasked.set_aside(self, observer).map_err(|error| self.ended_by(error))
    }

    /// Makes the attempts that are not recorded, graph by graph. The observer sees one stage, with a task for each.
    ///
    /// First, a changed or forced detector's records of other trials or values move to `found/superseded`.
    ///
    /// A detector's failure is a result, and no error. A fault of the machine is an error, and leaves no record.
    pub fn run(self, observer: &dyn Observer) -> Result<Detected> {
        self.set_aside_superseded(observer)?;
        let pending: Vec<&Planned> = self.unrecorded().collect();
        let jobs = self.options.jobs.unwrap_or(1).min(pending.len()).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build();
        let pool = pool.map_err(|error| abcd_core::Error::Failed(format!("cannot start {jobs} jobs: {error}")))?;
        let handover = Handover::new(&self.runs, self.options.scratch.as_deref());
        for planned in &pending {
            handover.announce(planned.run, self.attempt(planned).detector);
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
        match failure.into_inner() {
            None => Ok(Detected::new(&self, made.into_inner() as u64)),
            Some(error) => Err(self.ended_by(error)),
        }
    }

    /// The error of work that stopped. If it was cancelled, that tells how many attempts are whole.
    fn ended_by(&self, error: abcd_io::Error) -> Error {
        let all = self.planned.len() as u64;
        match error {
            abcd_io::Error::Core(abcd_core::Error::Cancelled) => {
                Error::Interrupted { whole: all - self.unrecorded().count() as u64, all }
            }
            error => error.into(),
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
        let found = attempt.run.found();
        let turn = Turn::wait_for(&found, &attempt.stem(), observer);
        let turn = turn.map_err(abcd_io::Error::io("write in", &found))?.ok_or(abcd_core::Error::Cancelled)?;
        let (records, is_made) = match attempt.standing() {
            Standing::Stands(records) if !is_redone(&records, &self.options) => (records, false),
            _ => {
                let inputs = handover.inputs(planned.run, attempt.detector, observer)?;
                let mut allowance = Allowance { memory: self.memory, lease: None };
                if let Some(threads) = attempt.variant.threads() {
                    allowance.lease = Some(self.cores.lease(threads, observer).ok_or(abcd_core::Error::Cancelled)?);
                }
                (attempt.make(&inputs, &turn.folder, &allowance, observer)?, true)
            }
        };
        let has_nothing_to_tell = have_succeeded(&records) && self.options.metrics.is_empty();
        planned
            .settled
            .get_or_init(|| if has_nothing_to_tell { Settled::Succeeded } else { Settled::Recorded(records) });
        observer.task_finished(start.elapsed());
        Ok(is_made)
    }

    fn attempt(&self, planned: &Planned) -> Attempt<'_> {
        Attempt {
            run: &self.runs[planned.run],
            served: &self.runs[self.served(planned)],
            detector: &self.detectors[self.detector_of(planned)],
            variant: &self.variants[planned.variant],
            trial: planned.trial,
            options: &self.options,
            conditions: &self.conditions,
        }
    }

    /// The places of the graphs that an attempt gives a record.
    fn served(&self, planned: &Planned) -> Range<usize> {
        incremental::served(&self.detectors[self.detector_of(planned)], &self.runs, planned.run)
    }

    /// The place of an attempt's detector.
    fn detector_of(&self, planned: &Planned) -> usize {
        self.variants[planned.variant].detector
    }

    fn unrecorded(&self) -> impl Iterator<Item = &Planned> {
        self.planned.iter().filter(|planned| planned.settled.get().is_none())
    }
}

impl DetectOptions {
    /// Refuses what cannot work with these detectors on any study.
    pub(crate) fn require_usable(&self, detectors: &[Detector]) -> Result<()> {
        detector::require_distinct(detectors)?;
        self.validate()?;
        variant::require_usable(detectors, self)
    }

    /// Each trial's number, or one `None` if there are no trials.
    fn trial_numbers(&self) -> Vec<Option<u32>> {
        self.trials.map_or(vec![None], |last| (1..=last).map(Some).collect())
    }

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
            _ if self.trials.is_some_and(|trials| !(1..=MOST_TRIALS).contains(&trials)) => {
                Message::of_option("trials", format!("must be from 1 to {MOST_TRIALS}"))
            }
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

fn is_redone(records: &[Record], options: &DetectOptions) -> bool {
    options.force || (options.retry && !have_succeeded(records))
}

fn have_succeeded(records: &[Record]) -> bool {
    records.iter().all(|record| record.status == Status::Ok)
}
