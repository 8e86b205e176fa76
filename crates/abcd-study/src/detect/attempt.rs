//! One detector on one graph. It works in a hidden folder, and its files get their names only when it has ended.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;

use abcd_core::Observer;
use abcd_io::Error;
use abcd_io::internal::lacks_edges;
use abcd_read::clustering::Listing;
use abcd_read::identity::Frame;
use abcd_system::memory::show_bytes;
use serde::Deserialize;

use super::cores::{self, Lease};
use super::detector::{Detector, Program};
use super::handover::{AskedEdges, Input};
use super::metric::{Metric, Search, take_metrics};
use super::process::{self, Ended, Limits, Stop};
use super::variant::Variant;
use super::{DetectOptions, programs, words, written};
use crate::graphs::StudiedRun;
use crate::record::{self, Conditions, GraphIdentity, Identity, Record, Status, Timed};

/// A detector's files may take this many bytes, and the second figure more for each vertex and edge. A flood is stopped there.
const OUTPUT_BYTES: [u64; 2] = [100_000_000, 100];
const CAUSE_SHOWN: usize = 200;
/// An attempt that the machine disturbs is tried up to this many times.
const MOST_TRIES: usize = 3;
/// An attempt is disturbed if more than this share of its time is in doubt.
const MOST_DOUBTFUL_SHARE: f64 = 0.02;
/// A disk that does not take so many bytes is full.
const PROBE_BYTES: usize = 256 << 10;

pub(super) struct Attempt<'a> {
    pub run: &'a StudiedRun,
    pub detector: &'a Detector,
    pub variant: &'a Variant,
    pub trial: Option<u32>,
    pub options: &'a DetectOptions,
    pub conditions: &'a Conditions,
}

/// What an attempt may use of the machine.
pub(super) struct Allowance {
    /// The most bytes.
    pub memory: Option<u64>,
    /// The cores that it is confined to, if it is.
    pub lease: Option<Lease>,
}

/// What a baseline or a function tells of itself. The file is there, but empty, from just before the call.
#[derive(Deserialize)]
struct Report {
    seconds: f64,
    cpu_seconds: f64,
    library: Option<String>,
    settings: Option<serde_json::Value>,
    /// Why its result is no clustering.
    fault: Option<String>,
    notes: Vec<String>,
}

/// The paths within an attempt's hidden folder.
struct Staging {
    root: PathBuf,
    /// For the detector alone.
    folder: PathBuf,
    output: PathBuf,
    report: PathBuf,
}

impl Attempt<'_> {
    /// The start of its files' names.
    pub fn stem(&self) -> String {
        record::stem_of_attempt(&self.detector.name, &self.variant.parameters, self.trial)
    }

    /// Those that are looked for in its messages.
    pub fn metrics(&self) -> &[Metric] {
        if self.detector.has_messages() { &self.options.metrics } else { &[] }
    }

    /// Makes the attempt on its inputs, in the folder `hidden` and within its allowance, and records it.
    ///
    /// A fault that is not the detector's is an error, and leaves no record.
    pub fn make(
        &self,
        inputs: &[Input],
        hidden: &Path,
        allowance: &Allowance,
        observer: &dyn Observer,
    ) -> Result<Record, Error> {
        let found = record::found(&self.run.path);
        let unwritable = |error| Error::io("write in", &found)(error);
        let mut tries = 0;
        loop {
            tries += 1;
            self.cache(inputs, observer)?;
            let staging = Staging::anew(hidden).map_err(unwritable)?;
            let files = self.variant.files.refreshed();
            let mut record = self.blank_record();
            let mut log = Vec::new();
            let mut clustering = None;
            match self.run_program(inputs, &staging, allowance, observer) {
                Ok(ended) if ended.stop == Some(Stop::Cancelled) => return Err(abcd_core::Error::Cancelled.into()),
                Ok(ended) if is_disturbed(&ended) && tries < MOST_TRIES => continue,
                Ok(ended) => {
                    clustering = self.judge(&ended, allowance.memory, &staging, &mut record)?;
                    take_metrics(&ended.figures, &mut record);
                    if is_time_in_doubt(&ended) {
                        let seconds = ended.doubtful_seconds;
                        record.notes.push(format!("its time holds {seconds:.1} s in which abcd was suspended"));
                    }
                    log = ended.log;
                }
                Err(error) if self.lacks_interpreter(&error) => {
                    record.cause = Some(format!("it could not be run: {error}"));
                }
                Err(error) => return Err(self.fault(&format!("it could not be started: {error}"))),
            }
            record.notes.extend(inputs.iter().filter_map(|input| input.warning.clone()));
            if allowance.lease.as_ref().is_some_and(|lease| lease.is_shared) {
                record.notes.push("it shared its cores with an attempt of another command or worker".to_owned());
            }
            record.files = files.untouched();
            self.publish(&staging, clustering.as_deref(), &log, &mut record).map_err(unwritable)?;
            return Ok(record);
        }
    }

    fn run_program(
        &self,
        inputs: &[Input],
        staging: &Staging,
        allowance: &Allowance,
        observer: &dyn Observer,
    ) -> io::Result<Ended> {
        let writes_files = self.is_python() || self.detector.uses("output") || self.detector.uses("folder");
        let stdout = if writes_files { None } else { Some(File::create(&staging.output)?) };
        let is_flooding = || written::bytes(&staging.folder) > self.most_bytes();
        let cores = allowance.lease.as_ref().map_or(&[][..], |lease| &lease.cores);
        let limits = Limits { time: self.options.timeout, memory: allowance.memory, cores, is_flooding: &is_flooding };
        let mut command = self.command(inputs, staging);
        if let Some(threads) = self.variant.threads() {
            cores::tell_threads(&mut command, threads);
        }
        process::run(command, stdout, &limits, Search::new(self.metrics()), observer)
    }

    /// Brings the edges that the detector will read into the page cache, so that no attempt's time holds the disk's.
    fn cache(&self, inputs: &[Input], observer: &dyn Observer) -> Result<(), Error> {
        let run = self.run;
        if self.is_python() && !lacks_edges(&run.path, &run.manifest) {
            return Input::new(AskedEdges::Own, run, &run.path, run.manifest.layout, None).cache(observer);
        }
        inputs.iter().try_for_each(|input| input.cache(observer))
    }

    fn is_python(&self) -> bool {
        !matches!(self.detector.program, Program::Words(_))
    }

    /// Whether a program did not start although its own file is in order, as when its first line names no interpreter.
    fn lacks_interpreter(&self, error: &io::Error) -> bool {
        let Program::Words(words) = &self.detector.program else { return false };
        matches!(error.kind(), ErrorKind::NotFound | ErrorKind::PermissionDenied)
            && programs::fault(&words[0]).is_none()
    }

    /// The error for a fault of ours or of the machine.
    fn fault(&self, cause: &str) -> Error {
        let (name, run) = (&self.detector.name, self.run.path.display());
        abcd_core::Error::Failed(format!("the attempt of {name} on {run} is not recorded, since {cause}")).into()
    }

    fn most_bytes(&self) -> u64 {
        let manifest = &self.run.manifest;
        OUTPUT_BYTES[0] + OUTPUT_BYTES[1] * (u64::from(manifest.vertices) + manifest.edges)
    }

    fn command(&self, inputs: &[Input], staging: &Staging) -> Command {
        let python = |kind: &str, which: &OsStr| {
            let mut command = Command::new(self.options.python.as_deref().unwrap_or(Path::new("python3")));
            command.args(["-c", &programs::attempt_code(), kind]).arg(which);
            command.args([&self.run.path, &staging.output, &staging.report]);
            command.arg(serde_json::Value::from(self.variant.arguments.clone()).to_string());
            command
        };
        let words = match &self.detector.program {
            Program::Baseline => return python("baseline", self.detector.command.as_ref()),
            Program::Function(function) => return python("function", function.pickle.as_ref()),
            Program::Words(words) => words,
        };
        let manifest = &self.run.manifest;
        let seed = manifest.parameters.seed.unwrap_or(0);
        let values: [(&str, OsString); 6] = [
            ("output", staging.output.clone().into()),
            ("folder", staging.folder.clone().into()),
            ("seed", seed.to_string().into()),
            ("seed32", words::seed32(seed).to_string().into()),
            ("vertices", manifest.vertices.to_string().into()),
            ("communities", manifest.community_count().to_string().into()),
        ];
        let value_of = |name: &str| match AskedEdges::parse(name) {
            Ok(Some(asked)) => Some(inputs.iter().find(|input| input.asked == asked)?.path.as_os_str()),
            _ => match values.iter().find(|(known, _)| *known == name) {
                Some((_, value)) => Some(value.as_os_str()),
                None => self.variant.arguments.get(name)?.as_str().map(OsStr::new),
            },
        };
        let mut command = programs::command(&words[0], self.detector.executable.as_deref());
        command.args(words[1..].iter().map(|word| words::fill(word, value_of)));
        command
    }

    /// That of an attempt that failed at once.
    fn blank_record(&self) -> Record {
        Record {
            record_version: Some(record::VERSION),
            detector: self.detector.name.clone(),
            parameters: self.variant.parameters.clone(),
            trial: self.trial,
            identity: self.identity(),
            files: BTreeMap::new(),
            limits: self.limits(),
            conditions: Some(self.conditions.clone()),
            graph: GraphIdentity::of(&self.run.manifest),
            status: Status::Failed,
            cause: None,
            seconds: 0.0,
            cpu_seconds: None,
            peak_memory: None,
            timed: Timed::Process,
            process_seconds: None,
            metrics: serde_json::Map::new(),
            library: None,
            settings: None,
            clustering: None,
            notes: Vec::new(),
        }
    }

    /// Fills in the record, and returns the file to keep.
    fn judge(
        &self,
        ended: &Ended,
        memory: Option<u64>,
        staging: &Staging,
        record: &mut Record,
    ) -> Result<Option<PathBuf>, Error> {
        record.seconds = ended.seconds;
        record.process_seconds = Some(ended.seconds);
        record.cpu_seconds = ended.exit.cpu_seconds;
        record.peak_memory = ended.exit.peak_memory;
        let mut clustering = None;
        if let Some((status, cause)) = self.failure(ended, memory) {
            record.status = status;
            record.cause = Some(cause);
        } else {
            take_report(staging, ended, record);
            clustering = self.collect(staging, record)?;
        }
        if matches!(record.status, Status::Failed | Status::Unreadable) && ended.stop.is_none() {
            fs::write(staging.root.join("probe"), vec![1; PROBE_BYTES])
                .map_err(|error| self.fault(&format!("its folder cannot be written: {error}")))?;
            if self.is_python() && !staging.report.exists() {
                return Err(self.fault(&format!("Python could not load it or the graph{}", last_line(&ended.log))));
            }
        }
        Ok(clustering)
    }

    /// Finds and reads the clustering of a program that has ended well. Returns the file to keep.
    fn collect(&self, staging: &Staging, record: &mut Record) -> Result<Option<PathBuf>, Error> {
        record.status = Status::Unreadable;
        let file = match written::clustering(&staging.folder, &staging.output, record.identity.result.as_deref()) {
            Ok(file) => file,
            Err(cause) => {
                record.cause.get_or_insert(cause.to_string());
                return Ok(None);
            }
        };
        if file.metadata().is_ok_and(|file| file.len() > self.most_bytes()) {
            record.cause = Some(self.flood());
            return Ok(None);
        }
        match self.read(&file, &record.identity) {
            Ok(()) => record.status = Status::Ok,
            Err(Error::Refused(violation)) => {
                let place = violation.line.map_or(String::new(), |line| format!(", line {line}"));
                record.cause = Some(format!("its file{place}: {}", violation.cause));
            }
            Err(Error::Io { source, .. }) if source.raw_os_error().is_some() => {
                return Err(self.fault(&format!("its clustering could not be read: {source}")));
            }
            Err(error) => record.cause = Some(error.to_string()),
        }
        Ok(Some(file))
    }

    fn failure(&self, ended: &Ended, memory: Option<u64>) -> Option<(Status, String)> {
        Some(match ended.stop {
            Some(Stop::Time) => (Status::Timeout, format!("it took over {:?}", self.options.timeout?)),
            Some(Stop::Memory) => (Status::Memory, format!("it took over {}", show_bytes(memory?))),
            Some(Stop::SystemMemory) => {
                (Status::Memory, "the system killed it for lack of memory, which others may have taken".to_owned())
            }
            Some(Stop::Output) => (Status::Unreadable, self.flood()),
            _ if ended.exit.status.success() => return None,
            _ => (Status::Failed, format!("it ended with {}{}", ended.exit.status, last_line(&ended.log))),
        })
    }

    fn flood(&self) -> String {
        format!("its files take over {}, the limit for this graph", show_bytes(self.most_bytes()))
    }

    /// Refuses a file that is no clustering of the run's vertices.
    fn read(&self, file: &Path, identity: &Identity) -> Result<(), Error> {
        let manifest = &self.run.manifest;
        let first_id = identity.edges_first_id.unwrap_or(manifest.layout.first_id);
        let frame = Frame { vertices: manifest.vertices, first_id: Some(first_id) };
        let stored = &identity.reading;
        Listing::read(file, stored.reading(), stored.column.as_deref(), &())?.place(frame, &mut Vec::new())?;
        Ok(())
    }

    /// Replaces an earlier attempt's files. The old record goes first and the new one comes last.
    fn publish(&self, staging: &Staging, clustering: Option<&Path>, log: &[u8], record: &mut Record) -> io::Result<()> {
        let stem = self.stem();
        let found = record::found(&self.run.path);
        let [new_clustering, new_log, new_record] = ["clustering", "log", "record"].map(|file| staging.root.join(file));
        record.clustering = clustering.map(|file| format!("{stem}.{}", ending(file)));
        if let Some(file) = clustering {
            written::keep(file, &staging.folder, &new_clustering)?;
        }
        // A flood may have left no room for the record.
        _ = fs::remove_dir_all(&staging.folder);
        fs::write(&new_log, log)?;
        fs::write(&new_record, serde_json::to_string_pretty(record)? + "\n")?;

        let path = Record::path(&self.run.path, &stem);
        let earlier = Record::read(&path).and_then(|earlier| earlier.clustering);
        for old in [path.clone()].into_iter().chain(earlier.map(|file| found.join(file))) {
            match fs::remove_file(old) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        if let Some(name) = &record.clustering {
            fs::rename(new_clustering, found.join(name))?;
        }
        fs::rename(new_log, Record::log_path(&self.run.path, &stem))?;
        fs::rename(new_record, path)
    }
}

impl Staging {
    /// Makes the folders, in place of those of an earlier try.
    fn anew(root: &Path) -> io::Result<Self> {
        let root = std::path::absolute(root)?;
        _ = fs::remove_dir_all(&root);
        fs::create_dir(&root)?;
        let folder = root.join("files");
        fs::create_dir(&folder)?;
        Ok(Self { output: folder.join("found.txt"), report: root.join("report"), folder, root })
    }
}

/// Whether the machine may have decided how the attempt ended, or how long it took.
fn is_disturbed(ended: &Ended) -> bool {
    ended.stop == Some(Stop::SystemMemory) || is_time_in_doubt(ended)
}

fn is_time_in_doubt(ended: &Ended) -> bool {
    ended.doubtful_seconds > MOST_DOUBTFUL_SHARE * ended.seconds
}

/// Puts what a baseline or a function has reported in the record.
fn take_report(staging: &Staging, ended: &Ended, record: &mut Record) {
    let json = fs::read(&staging.report).unwrap_or_default();
    let Ok(report) = serde_json::from_slice::<Report>(&json) else { return };
    record.seconds = report.seconds;
    record.cpu_seconds = Some(report.cpu_seconds + ended.exit.unreaped_cpu_seconds);
    record.timed = Timed::Detection;
    record.library = report.library;
    record.settings = report.settings;
    record.notes = report.notes;
    record.cause = report.fault;
}

/// The clustering's own ending, which may tell its format, unless the record or the log has that.
fn ending(file: &Path) -> &str {
    let own = file.extension().and_then(OsStr::to_str);
    let is_plain =
        |ending: &&str| (1..=8).contains(&ending.len()) && ending.bytes().all(|byte| byte.is_ascii_alphanumeric());
    own.filter(is_plain).filter(|ending| !["json", "log"].contains(&&*ending.to_lowercase())).unwrap_or("txt")
}

/// The last thing that a program said, after a colon, made safe to show on a terminal.
fn last_line(log: &[u8]) -> String {
    let text = String::from_utf8_lossy(log);
    match text.lines().map(str::trim).rfind(|line| !line.is_empty()) {
        Some(line) => format!(": {:?}", line.chars().take(CAUSE_SHOWN).collect::<String>()),
        None => String::new(),
    }
}
