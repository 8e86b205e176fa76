//! The records that a detector has of other trials or values than a detection asks for.
//!
//! No attempt replaces them. So if the detector has changed or is forced, they are *superseded*: their files move to a
//! folder in which they no longer count.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;
use abcd_io::Error;

use super::attempt::Attempt;
use super::turn::Turn;
use super::{Detection, Planned};
use crate::record::{self, Record};

/// The folder in `found` for the files of superseded attempts.
const SUPERSEDED: &str = "superseded";

/// What a plan has found among the records that it does not ask for.
#[derive(Debug, Default)]
pub(super) struct Unasked {
    superseded: Vec<Superseded>,
    /// For a detector's place and a file of it that was edited, the runs that keep records from before the edit.
    pub edited: BTreeMap<(usize, String), BTreeSet<usize>>,
}

#[derive(Debug)]
struct Superseded {
    run: usize,
    detector: usize,
    stem: String,
    /// Of the record as the plan saw it.
    digest: u32,
}

impl Unasked {
    /// Looks at each graph once, for the detectors that this shard has on it. What any shard asks for is not read.
    pub fn find(detection: &Detection) -> Self {
        let stem = |place: usize, trial| {
            let variant = &detection.variants[place];
            record::stem_of_attempt(&detection.detectors[variant.detector].name, &variant.parameters, trial)
        };
        let variants: HashMap<String, usize> =
            (0..detection.variants.len()).map(|place| (stem(place, None), place)).collect();
        let mut asked = HashSet::new();
        for trial in detection.options.trial_numbers() {
            asked.extend(variants.values().map(|&place| stem(place, trial)));
        }
        let mut by_graph = BTreeMap::<usize, BTreeMap<usize, &Planned>>::new();
        for planned in &detection.planned {
            for run in detection.served(planned) {
                by_graph.entry(run).or_default().insert(detection.detector_of(planned), planned);
            }
        }
        let mut unasked = Self::default();
        for (run, by_detector) in by_graph {
            let mut paths = Record::paths(&detection.runs[run].found());
            paths.retain(|path| !asked.contains(&*path.file_stem().unwrap_or_default().to_string_lossy()));
            for (&detector, planned) in &by_detector {
                for path in paths.iter().filter(|path| Record::is_of(path, &detection.detectors[detector].name)) {
                    unasked.judge(path, run, detection, planned, &variants);
                }
            }
        }
        unasked
    }

    /// Notes a record of the graph at the place `run` if it is superseded or in doubt. `planned` is any attempt of its
    /// detector that serves that graph, and `variants` has each variant's place by the stem of its first trial.
    fn judge(
        &mut self,
        path: &Path,
        run: usize,
        detection: &Detection,
        planned: &Planned,
        variants: &HashMap<String, usize>,
    ) {
        // The digest is taken first, so that it is never that of a newer record than the one that is judged.
        let (Some(digest), Some(record)) = (digest(path), Record::read(path)) else { return };
        let attempt = Attempt { run: &detection.runs[run], ..detection.attempt(planned) };
        if record.graph != attempt.run.identity() {
            return;
        }
        let is_unchanged = match variants.get(&record::stem_of_attempt(&record.detector, &record.parameters, None)) {
            Some(&place) => Attempt { variant: &detection.variants[place], ..attempt }.has_identity_of(&record),
            None => attempt.has_detector_of(&record),
        };
        let detector = detection.detector_of(planned);
        if detection.options.force || !is_unchanged {
            self.superseded.push(Superseded { run, detector, stem: record.stem(), digest });
        } else if let Some(file) = attempt.detector.files.edited_since(&record.files) {
            self.edited.entry((detector, file.to_owned())).or_default().insert(run);
        }
    }

    /// A warning for each detector that has superseded records.
    pub fn messages(&self, detection: &Detection) -> Vec<Message> {
        let mut counts = BTreeMap::<usize, usize>::new();
        for superseded in &self.superseded {
            *counts.entry(superseded.detector).or_default() += 1;
        }
        let message = |(detector, count): (usize, usize)| {
            let name = &detection.detectors[detector].name;
            let has_steps = detection.runs.iter().any(|run| run.snapshot.is_some());
            let of_steps =
                if has_steps { format!(", or to {SUPERSEDED} beside a snapshot's records") } else { String::new() };
            let fate = format!(
                "so its attempts with other trials or values, {count} in all, no longer count; their files move to \
                 found/{SUPERSEDED} in each run's folder{of_steps}"
            );
            if detection.options.force {
                Message::of_option("force", format!("starts {name} afresh, {fate}"))
            } else {
                Message::new(format!("{name} has changed, {fate}"))
            }
        };
        counts.into_iter().map(message).collect()
    }

    /// Moves the superseded attempts' files. One that another process has moved or made again since the plan is left.
    pub fn set_aside(&self, detection: &Detection, observer: &dyn Observer) -> Result<(), Error> {
        for Superseded { run, stem, digest: seen, .. } in &self.superseded {
            let found = detection.runs[*run].found();
            let unwritable = |error| Error::io("write in", &found)(error);
            let turn = Turn::wait_for(&found, stem, observer).map_err(unwritable)?;
            let _turn = turn.ok_or(abcd_core::Error::Cancelled)?;
            if digest(&Record::path(&found, stem)) == Some(*seen) {
                move_files(&found, stem).map_err(unwritable)?;
            }
        }
        Ok(())
    }
}

fn digest(record: &Path) -> Option<u32> {
    Some(crc32fast::hash(&fs::read(record).ok()?))
}

/// The record goes first, so that no record is left without its files.
fn move_files(found: &Path, stem: &str) -> io::Result<()> {
    let aside = found.join(SUPERSEDED);
    fs::create_dir_all(&aside)?;
    let path = Record::path(found, stem);
    let clustering = Record::read(&path).and_then(|record| record.clustering).map(|name| found.join(name));
    for file in [path, Record::log_path(found, stem)].into_iter().chain(clustering) {
        match fs::rename(&file, aside.join(file.file_name().unwrap_or_default())) {
            // A shard on another machine does not wait for this one's turn, and may have moved it.
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    Ok(())
}

#[test]
#[cfg(unix)]
fn an_attempt_that_was_made_again_since_the_plan_stays() {
    use crate::{DetectOptions, Detector, Grid, Sweep};

    let here = tempfile::tempdir().unwrap();
    let grid = Grid::default().values("vertices", [100]).unwrap().seed(1);
    let swept = Sweep::plan(&grid, here.path(), abcd_io::Layout::default(), false).unwrap().build(&()).unwrap();
    let plan = |command, trials| {
        let options = DetectOptions { trials, ..DetectOptions::default() };
        Detection::plan(here.path(), &[Detector::command("a", command).unwrap()], &options).unwrap()
    };
    plan("seq 100", Some(3)).run(&()).unwrap();
    let slower = plan("seq 1 100", None);
    assert_eq!(slower.unasked.superseded.len(), 2);
    plan("seq 1 100", Some(2)).run(&()).unwrap();
    slower.run(&()).unwrap();
    assert_eq!(Record::paths(&record::found(&here.path().join(&swept.runs[0].folder), None)).len(), 2);
}
