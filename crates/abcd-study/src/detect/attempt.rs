//! One detector on one graph. It works in a hidden folder, and its files get their names only when it has ended.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;

use abcd_core::Observer;
use abcd_engine::memory::show_bytes;
use abcd_io::internal::{Frame, Listing};
use abcd_io::{Error, Form, Reading};
use serde::Deserialize;

use super::detector::{Detector, Program};
use super::process::{self, Ended, Limits, Stop};
use super::{DetectOptions, programs, words, written};
use crate::graphs::Run;
use crate::record::{self, GraphIdentity, Record, Status, StoredReading, Timed};

/// A clustering may take this many bytes, and the second figure more for each vertex and edge. A flood is stopped there.
const OUTPUT_BYTES: [u64; 2] = [100_000_000, 100];
const CAUSE_SHOWN: usize = 200;

pub(super) struct Attempt<'a> {
    pub run: &'a Run,
    pub detector: &'a Detector,
    pub options: &'a DetectOptions,
}

/// What a baseline or a function tells of itself.
#[derive(Deserialize)]
struct Report {
    seconds: f64,
    cpu_seconds: f64,
    library: Option<String>,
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
    /// Makes the attempt and records it. It gives `None` if another process has recorded the same one meanwhile.
    pub fn make(&self, observer: &dyn Observer) -> Result<Option<Record>, Error> {
        let found = record::found(&self.run.path);
        let unwritable = |error| Error::io("write in", &found)(error);
        fs::create_dir_all(&found).map_err(unwritable)?;
        let hidden = tempfile::Builder::new().prefix(&self.hidden_prefix()).tempdir_in(&found).map_err(unwritable)?;
        let staging = Staging::within(hidden.path()).map_err(unwritable)?;
        let writes_files = !matches!(self.detector.program, Program::Words(_))
            || self.detector.uses("output")
            || self.detector.uses("folder");
        let stdout = if writes_files { None } else { Some(File::create(&staging.output).map_err(unwritable)?) };

        let limits = Limits {
            time: self.options.timeout,
            memory: self.options.memory,
            output: (&staging.output, self.most_bytes()),
        };
        let mut record = self.blank_record();
        let mut log = Vec::new();
        let mut clustering = None;
        match process::run(self.command(&staging), stdout, &limits, observer) {
            Ok(ended) if ended.stop == Some(Stop::Cancelled) => return Err(abcd_core::Error::Cancelled.into()),
            Ok(ended) => {
                clustering = self.judge(&ended, &staging, &mut record);
                log = ended.log;
            }
            Err(error) => record.cause = Some(format!("it could not be run: {error}")),
        }
        match self.publish(&staging, clustering.as_deref(), &log, &mut record) {
            Ok(()) => Ok(Some(record)),
            Err(_) if !staging.root.exists() => Ok(None),
            Err(error) => Err(unwritable(error)),
        }
    }

    fn hidden_prefix(&self) -> String {
        format!(".{}.partial-", record::stem(&self.detector.name))
    }

    fn most_bytes(&self) -> u64 {
        let manifest = &self.run.manifest;
        OUTPUT_BYTES[0] + OUTPUT_BYTES[1] * (u64::from(manifest.vertices) + manifest.edges)
    }

    fn command(&self, staging: &Staging) -> Command {
        let python = |kind: &str, which: &OsStr| {
            let mut command = Command::new(self.options.python.as_deref().unwrap_or(Path::new("python3")));
            command.args(["-c", &programs::attempt_code(), kind]).arg(which);
            command.args([&self.run.path, &staging.output, &staging.report]);
            command
        };
        let words = match &self.detector.program {
            Program::Baseline => return python("baseline", self.detector.command.as_ref()),
            Program::Function(pickle) => return python("function", pickle.as_ref()),
            Program::Words(words) => words,
        };
        let manifest = &self.run.manifest;
        let edges = self.run.path.join(&manifest.edge_files()[0]);
        // In the order of the placeholders. A whole path cannot be taken for a flag.
        let values: [OsString; words::PLACEHOLDERS.len()] = [
            std::path::absolute(&edges).unwrap_or(edges).into(),
            staging.output.clone().into(),
            staging.folder.clone().into(),
            manifest.parameters.seed.unwrap_or(0).to_string().into(),
            manifest.vertices.to_string().into(),
            manifest.community_count().to_string().into(),
        ];
        let value_of = |name: &str| Some(&*values[words::PLACEHOLDERS.iter().position(|known| *known == name)?]);
        let mut command = Command::new(&words[0]);
        command.args(words[1..].iter().map(|word| words::fill(word, value_of)));
        command
    }

    /// That of an attempt that failed at once.
    fn blank_record(&self) -> Record {
        let mut own_form = Reading::default();
        own_form.form = Some(Form::Pairs);
        own_form.first_id = Some(self.run.manifest.layout.first_id);
        let reading = match self.detector.program {
            Program::Words(_) => StoredReading::new(self.options.reading, self.options.column.as_deref()),
            Program::Baseline | Program::Function(_) => StoredReading::new(own_form, None),
        };
        Record {
            detector: self.detector.name.clone(),
            command: self.detector.command.clone(),
            graph: GraphIdentity::of(&self.run.manifest),
            status: Status::Failed,
            cause: None,
            seconds: 0.0,
            cpu_seconds: None,
            peak_memory: None,
            timed: Timed::Process,
            library: None,
            clustering: None,
            reading,
            notes: Vec::new(),
        }
    }

    /// Fills in the record, and returns the file to keep.
    fn judge(&self, ended: &Ended, staging: &Staging, record: &mut Record) -> Option<PathBuf> {
        record.seconds = ended.seconds;
        record.cpu_seconds = ended.exit.cpu_seconds;
        record.peak_memory = ended.exit.peak_memory;
        if let Some((status, cause)) = self.failure(ended) {
            record.status = status;
            record.cause = Some(cause);
            return None;
        }
        record.status = Status::Unreadable;
        if let Some(report) =
            fs::read(&staging.report).ok().and_then(|json| serde_json::from_slice::<Report>(&json).ok())
        {
            record.seconds = report.seconds;
            record.cpu_seconds = Some(report.cpu_seconds);
            record.timed = Timed::Detection;
            record.library = report.library;
            record.notes = report.notes;
            record.cause = report.fault;
        }
        let file = match written::clustering(&staging.folder, &staging.output, self.options.result.as_deref()) {
            Ok(file) => file,
            Err(cause) => {
                record.cause.get_or_insert(cause.to_string());
                return None;
            }
        };
        if file.metadata().is_ok_and(|file| file.len() > self.most_bytes()) {
            record.cause = Some(self.flood());
            return None;
        }
        match self.read(&file, &record.reading) {
            Ok(()) => record.status = Status::Ok,
            Err(Error::Refused(violation)) => {
                let place = violation.line.map_or(String::new(), |line| format!(", line {line}"));
                record.cause = Some(format!("its file{place}: {}", violation.cause));
            }
            Err(error) => record.cause = Some(error.to_string()),
        }
        Some(file)
    }

    fn failure(&self, ended: &Ended) -> Option<(Status, String)> {
        let Self { options, .. } = self;
        Some(match ended.stop {
            Some(Stop::Time) => (Status::Timeout, format!("it took over {:?}", options.timeout?)),
            Some(Stop::Memory) => (Status::Memory, format!("it took over {}", show_bytes(options.memory?))),
            Some(Stop::Output) => (Status::Unreadable, self.flood()),
            _ if ended.exit.status.success() => return None,
            _ => (Status::Failed, format!("it ended with {}{}", ended.exit.status, last_line(&ended.log))),
        })
    }

    fn flood(&self) -> String {
        format!("its clustering takes over {}, the limit for this graph", show_bytes(self.most_bytes()))
    }

    /// Refuses a file that is no clustering of the run's vertices.
    fn read(&self, file: &Path, stored: &StoredReading) -> Result<(), Error> {
        let manifest = &self.run.manifest;
        let frame = Frame { vertices: manifest.vertices, first_id: Some(manifest.layout.first_id) };
        Listing::read(file, stored.reading(), stored.column.as_deref(), &())?.place(frame, &mut Vec::new())?;
        Ok(())
    }

    /// Replaces an earlier attempt's files. The old record goes first and the new one comes last.
    fn publish(&self, staging: &Staging, clustering: Option<&Path>, log: &[u8], record: &mut Record) -> io::Result<()> {
        let name = &self.detector.name;
        let found = record::found(&self.run.path);
        let [new_log, new_record] = ["log", "record"].map(|file| staging.root.join(file));
        record.clustering = clustering.map(|file| format!("{}.{}", record::stem(name), ending(file)));
        fs::write(&new_log, log)?;
        fs::write(&new_record, serde_json::to_string_pretty(record)? + "\n")?;

        let path = Record::path(&self.run.path, name);
        let earlier = Record::read(&path).and_then(|earlier| earlier.clustering);
        for old in [path.clone()].into_iter().chain(earlier.map(|file| found.join(file))) {
            match fs::remove_file(old) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        if let (Some(file), Some(name)) = (clustering, &record.clustering) {
            fs::rename(file, found.join(name))?;
        }
        fs::rename(new_log, Record::log_path(&self.run.path, name))?;
        fs::rename(new_record, path)?;

        // What a killed process left of the same attempt is now of no use.
        let prefix = self.hidden_prefix();
        for entry in
            fs::read_dir(found)?.flatten().filter(|entry| entry.file_name().to_string_lossy().starts_with(&prefix))
        {
            _ = fs::remove_dir_all(entry.path());
        }
        Ok(())
    }
}

impl Staging {
    fn within(root: &Path) -> io::Result<Self> {
        let root = std::path::absolute(root)?;
        let folder = root.join("files");
        fs::create_dir(&folder)?;
        Ok(Self { output: folder.join("found.txt"), report: root.join("report"), folder, root })
    }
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
