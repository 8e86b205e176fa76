//! One detector on one graph. It works in a hidden folder, and its files get their names only when it has ended.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;

use abcd_base::message::Message;
use abcd_core::Observer;
use abcd_io::Error;
use abcd_io::internal::lacks_edges;
use abcd_read::clustering::Listing;
use abcd_read::identity::Frame;
use abcd_system::memory::show_bytes;
use serde::Deserialize;

use super::cores::{self, Lease};
use super::detector::{Detector, Program};
use super::handover::{AskedEdges, Input, Inputs};
use super::metric::{Metric, Search, take_metrics};
use super::process::{self, Ended, Limits, Stop};
use super::publish::{Finding, Staging};
use super::variant::Variant;
use super::{DetectOptions, incremental, programs, words, written};
use crate::graphs::StudiedRun;
use crate::record::{self, Conditions, Identity, Record, Status, Timed};

/// A detector's files may take this many bytes, and the second figure more for each vertex and edge. A flood is stopped there.
const OUTPUT_BYTES: [u64; 2] = [100_000_000, 100];
const CAUSE_SHOWN: usize = 200;
/// An attempt that the machine disturbs is tried up to this many times.
const MOST_TRIES: usize = 3;
/// An attempt is disturbed if more than this share of its time is in doubt.
const MOST_DOUBTFUL_SHARE: f64 = 0.02;
/// A disk that does not take so many bytes is full.
const PROBE_BYTES: usize = 256 << 10;

#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub run: &'a StudiedRun,
    /// The graphs that it gives a record: its own, or for an incremental detector all the snapshots of its run.
    pub served: &'a [StudiedRun],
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

impl Attempt<'_> {
    /// The start of its files' names.
    pub fn stem(&self) -> String {
        record::stem_of_attempt(&self.detector.name, &self.variant.parameters, self.trial)
    }

    /// Those that are looked for in its messages.
    pub fn metrics(&self) -> &[Metric] {
        if self.detector.has_messages() { &self.options.metrics } else { &[] }
    }

    /// The attempt as each graph that it serves sees it.
    pub fn on_each_graph(&self) -> impl Iterator<Item = Self> {
        self.served.iter().map(|run| Self { run, ..*self })
    }

    /// The number of its graphs, if it has several.
    pub fn shared_by(&self) -> Option<usize> {
        Some(self.served.len()).filter(|&graphs| graphs > 1)
    }

    /// Makes the attempt on its inputs, in the folder `hidden` and within its allowance, and gives each of its graphs a
    /// record.
    ///
    /// A fault that is not the detector's is an error, and leaves no record.
    pub fn make(
        &self,
        inputs: &Inputs,
        hidden: &Path,
        allowance: &Allowance,
        observer: &dyn Observer,
    ) -> Result<Vec<Record>, Error> {
        let found = self.run.found();
        let unwritable = |error| Error::io("write in", &found)(error);
        let mut tries = 0;
        loop {
            tries += 1;
            self.cache(inputs, observer)?;
            let staging = Staging::anew(hidden).map_err(unwritable)?;
            let files = self.variant.files.refreshed();
            let mut findings: Vec<Finding> = self.on_each_graph().map(|attempt| attempt.blank_finding()).collect();
            let mut log = Vec::new();
            match self.run_program(inputs, &staging, allowance, observer) {
                Ok(ended) if ended.stop == Some(Stop::Cancelled) => return Err(abcd_core::Error::Cancelled.into()),
                Ok(ended) if is_disturbed(&ended) && tries < MOST_TRIES => continue,
                Ok(ended) => {
                    for (attempt, finding) in self.on_each_graph().zip(&mut findings) {
                        finding.clustering = attempt.judge(&ended, allowance.memory, &staging, &mut finding.record)?;
                        settle_times(&ended, &mut finding.record);
                    }
                    log = ended.log;
                }
                Err(error) if self.lacks_interpreter(&error) => {
                    for finding in &mut findings {
                        finding.record.cause = Some(format!("it could not be run: {error}"));
                    }
                }
                Err(error) => return Err(self.fault(&format!("it could not be started: {error}"))),
            }
            let untouched = files.untouched();
            for Finding { record, .. } in &mut findings {
                record.notes.extend(inputs.edges.iter().filter_map(|input| input.warning.clone()));
                if allowance.lease.as_ref().is_some_and(|lease| lease.is_shared) {
                    record.notes.push("it shared its cores with an attempt of another command or worker".to_owned());
                }
                record.files = untouched.clone();
            }
            staging.publish(&mut findings, &log).map_err(unwritable)?;
            return Ok(findings.into_iter().map(|finding| finding.record).collect());
        }
    }

    fn run_program(
        &self,
        inputs: &Inputs,
        staging: &Staging,
        allowance: &Allowance,
        observer: &dyn Observer,
    ) -> io::Result<Ended> {
        let writes_files = self.detector.is_python() || self.detector.uses("output") || self.detector.uses("folder");
        let stdout = if writes_files { None } else { Some(File::create(&staging.output)?) };
        let is_flooding = || written::bytes(&staging.folder) > self.most_bytes_in_all();
        let cores = allowance.lease.as_ref().map_or(&[][..], |lease| &lease.cores);
        let limits = Limits { time: self.options.timeout, memory: allowance.memory, cores, is_flooding: &is_flooding };
        let mut command = self.command(inputs, staging);
        if let Some(threads) = self.variant.threads() {
            cores::tell_threads(&mut command, threads);
        }
        process::run(command, stdout, &limits, Search::new(self.metrics()), observer)
    }

    /// Brings the edges that the detector will read into the page cache, so that no attempt's time holds the disk's.
    fn cache(&self, inputs: &Inputs, observer: &dyn Observer) -> Result<(), Error> {
        let run = self.run;
        if self.detector.is_python() && !run.is_later_snapshot() && !lacks_edges(&run.path, &run.manifest) {
            return Input::new(AskedEdges::Own, run, &run.path, run.manifest.layout, None).cache(observer);
        }
        inputs.edges.iter().try_for_each(|input| input.cache(observer))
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
        let step = self.run.step().map_or(String::new(), |step| format!("step {step} of "));
        abcd_core::Error::Failed(format!("the attempt of {name} on {step}{run} is not recorded, since {cause}")).into()
    }

    fn most_bytes_in_all(&self) -> u64 {
        self.most_bytes().saturating_mul(self.served.len() as u64)
    }

    /// The most bytes that it may write for one graph.
    fn most_bytes(&self) -> u64 {
        let manifest = &self.run.manifest;
        OUTPUT_BYTES[0] + OUTPUT_BYTES[1] * (u64::from(manifest.vertices) + manifest.edges)
    }

    fn command(&self, inputs: &Inputs, staging: &Staging) -> Command {
        let python = |kind: &str, which: &OsStr| {
            let mut command = Command::new(self.options.python.as_deref().unwrap_or(Path::new("python3")));
            command.args(["-c", &programs::attempt_code(), kind]).arg(which);
            command.args([&inputs.run, &staging.output, &staging.report]);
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
        let values: [(&str, OsString); 7] = [
            ("output", staging.output.clone().into()),
            ("folder", staging.folder.clone().into()),
            ("seed", seed.to_string().into()),
            ("seed32", words::seed32(seed).to_string().into()),
            ("vertices", manifest.vertices.to_string().into()),
            ("communities", self.run.community_count().to_string().into()),
            ("run", std::path::absolute(&inputs.run).unwrap_or_else(|_| inputs.run.clone()).into()),
        ];
        let value_of = |name: &str| match AskedEdges::parse(name) {
            Ok(Some(asked)) => Some(inputs.edges.iter().find(|input| input.asked == asked)?.path.as_os_str()),
            _ => match values.iter().find(|(known, _)| *known == name) {
                Some((_, value)) => Some(value.as_os_str()),
                None => self.variant.arguments.get(name)?.as_str().map(OsStr::new),
            },
        };
        let mut command = programs::command(&words[0], self.detector.executable.as_deref());
        command.args(words[1..].iter().map(|word| words::fill(word, value_of)));
        command
    }

    /// What an attempt leaves that failed at once.
    fn blank_finding(&self) -> Finding {
        let record = Record {
            record_version: Some(record::VERSION),
            detector: self.detector.name.clone(),
            parameters: self.variant.parameters.clone(),
            trial: self.trial,
            identity: self.identity(),
            files: BTreeMap::new(),
            limits: self.limits(),
            conditions: Some(self.conditions.clone()),
            graph: self.run.identity(),
            status: Status::Failed,
            cause: None,
            seconds: 0.0,
            cpu_seconds: None,
            peak_memory: None,
            timed: Timed::Process,
            process_seconds: None,
            shared_by: self.shared_by(),
            metrics: serde_json::Map::new(),
            library: None,
            settings: None,
            clustering: None,
            notes: Vec::new(),
        };
        Finding { found: self.run.found(), record, clustering: None }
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
            if self.detector.is_python() && !staging.report.exists() {
                return Err(self.fault(&format!("Python could not load it or the graph{}", last_line(&ended.log))));
            }
        }
        Ok(clustering)
    }

    /// Finds and reads the clustering of a program that has ended well. Returns the file to keep.
    fn collect(&self, staging: &Staging, record: &mut Record) -> Result<Option<PathBuf>, Error> {
        record.status = Status::Unreadable;
        let file = match self.clustering(staging, &record.identity) {
            Ok(file) => file,
            Err(cause) => {
                record.cause.get_or_insert(cause.to_string());
                return Ok(None);
            }
        };
        if file.metadata().is_ok_and(|file| file.len() > self.most_bytes()) {
            record.cause = Some(flood(self.most_bytes()));
            return Ok(None);
        }
        match self.read(&file, &record.identity) {
            Ok(()) => record.status = Status::Ok,
            Err(Error::Refused(violation)) => {
                let place = violation.line.map_or(String::new(), |line| format!(", line {line}"));
                let step = self.shared_by().and(self.run.step());
                let name = step.map_or(String::new(), |step| format!(" {step}.txt"));
                record.cause = Some(format!("its file{name}{place}: {}", violation.cause));
            }
            Err(Error::Io { source, .. }) if source.raw_os_error().is_some() => {
                return Err(self.fault(&format!("its clustering could not be read: {source}")));
            }
            Err(error) => record.cause = Some(error.to_string()),
        }
        Ok(Some(file))
    }

    /// The file that holds its graph's clustering, or why there is none.
    fn clustering(&self, staging: &Staging, identity: &Identity) -> Result<PathBuf, Message> {
        if self.detector.is_incremental()
            && let Some(outcome) = incremental::clustering(&staging.folder, self.run)
        {
            return outcome;
        }
        written::clustering(&staging.folder, &staging.output, identity.result.as_deref())
    }

    fn failure(&self, ended: &Ended, memory: Option<u64>) -> Option<(Status, String)> {
        Some(match ended.stop {
            Some(Stop::Time) => (Status::Timeout, format!("it took over {:?}", self.options.timeout?)),
            Some(Stop::Memory) => (Status::Memory, format!("it took over {}", show_bytes(memory?))),
            Some(Stop::SystemMemory) => {
                (Status::Memory, "the system killed it for lack of memory, which others may have taken".to_owned())
            }
            Some(Stop::Output) => (Status::Unreadable, flood(self.most_bytes_in_all())),
            _ if ended.exit.status.success() => return None,
            _ => (Status::Failed, format!("it ended with {}{}", ended.exit.status, last_line(&ended.log))),
        })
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
}

fn flood(limit: u64) -> String {
    format!("its files take over {}, the limit for this graph", show_bytes(limit))
}

/// Gives a record that has been judged its metrics, and the times that count.
fn settle_times(ended: &Ended, record: &mut Record) {
    take_metrics(&ended.figures, record);
    incremental::share_times(record);
    if is_time_in_doubt(ended) {
        record.notes.push(format!("its time holds {:.1} s in which abcd was suspended", ended.doubtful_seconds));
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

/// The last thing that a program said, after a colon, made safe to show on a terminal.
fn last_line(log: &[u8]) -> String {
    let text = String::from_utf8_lossy(log);
    match text.lines().map(str::trim).rfind(|line| !line.is_empty()) {
        Some(line) => format!(": {:?}", line.chars().take(CAUSE_SHOWN).collect::<String>()),
        None => String::new(),
    }
}
