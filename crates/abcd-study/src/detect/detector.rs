//! A detector: a name, and the program that it runs.

use std::collections::HashSet;
use std::path::PathBuf;

use abcd_base::message::{Compose as _, Message};
use serde_json::Value;

use super::handover::AskedEdges;
use super::named_files::NamedFiles;
use super::parameter::DetectorParameter;
use super::{programs, words};
use crate::error::{Error, Result};
use crate::record::{MAX_STEM, THREADS, stem};

/// The detectors that come from igraph.
pub const BASELINES: [&str; 4] = ["leiden", "louvain", "infomap", "propagation"];

/// A community detector, with the name under which its attempts are recorded.
#[derive(Clone, Debug)]
pub struct Detector {
    pub(super) name: String,
    /// As it is recorded. An attempt is made again if this has changed.
    pub(super) command: String,
    pub(super) program: Program,
    /// The file that its command's first word runs.
    pub(super) executable: Option<PathBuf>,
    pub(super) files: NamedFiles,
    /// Its command's placeholders for the edges, each once. Its clustering is read in the numbering of the first.
    pub(super) edges: Vec<AskedEdges>,
}

#[derive(Clone, Debug)]
pub(super) enum Program {
    /// With their placeholders.
    Words(Vec<String>),
    /// One of igraph's, under the command's name.
    Baseline,
    Function(Function),
}

/// A detector that is a Python function.
#[derive(Clone, Debug)]
pub struct Function {
    /// The file that holds it.
    pub pickle: PathBuf,
    /// Its description in the records of abcd 0.3.0.
    pub first_description: String,
    /// The files that it names, and so may read.
    pub files: Vec<String>,
    /// The keywords that it names.
    pub keywords: Vec<String>,
    /// Whether it takes other keywords too.
    pub takes_any_keyword: bool,
}

impl Detector {
    /// A program, whose command is split into words as a shell would. No shell runs.
    ///
    /// In each word, `{edges}` becomes the graph's file, `{seed}` its seed, and `{vertices}` and `{communities}` its counts.
    /// `{edges:FORMAT}` is the graph in that format and its default numbering, in which the clustering is then read.
    /// `{seed32}` is a seed from 1 to 2³¹ − 1, for a program that takes no larger one.
    /// `{NAME}` is the value of the [`DetectorParameter`] of that name.
    /// The clustering is the file `{output}`, or the one that the program writes into `{folder}`, or else its standard output.
    ///
    /// `{run}` is the run's folder. On a run with steps, a command with it is incremental: it runs once, and leaves the
    /// clustering of each step T in `{folder}`, as `T.txt`. Any other detector runs on each snapshot.
    pub fn command(name: &str, command: &str) -> Result<Self> {
        let refused = |cause: String| Error::refused(Message::new(cause).about(format!("the detector {name:?}")));
        let words = words::split(command).map_err(refused)?;
        let Some(program) = words.first() else { return Err(refused("its command is empty".to_owned())) };
        if let Some(fault) = programs::fault(program) {
            return Err(refused(fault));
        }
        let executable = programs::file(program);
        let mut files = Vec::from_iter(executable.clone().map(|file| (program.clone(), file)));
        for word in &words[1..] {
            // A file may be a flag's value, as in `--config=mine.toml`, or part of a shell's command.
            let parts = word.split(|letter: char| letter.is_whitespace() || "=;".contains(letter));
            files.extend(parts.chain([word.as_str()]).map(|part| (part.to_owned(), PathBuf::from(part))));
        }
        let mut edges = Vec::new();
        for name in words[1..].iter().flat_map(|word| words::names(word)) {
            if let Some(asked) = AskedEdges::parse(name).map_err(refused)?
                && !edges.contains(&asked)
            {
                edges.push(asked);
            }
        }
        Ok(Self {
            executable,
            files: NamedFiles::read(files),
            edges,
            ..Self::new(name, command, Program::Words(words))?
        })
    }

    /// One of igraph's: `leiden`, `louvain`, `infomap` or `propagation`. It runs in the Python that has `abcdgen`.
    pub fn baseline(baseline: &str) -> Result<Self> {
        if !BASELINES.contains(&baseline) {
            let fact = format!("{baseline:?} is none of the baselines {}", BASELINES.join(", "));
            return Err(Error::refused(
                Message::new(fact).remedy("give another detector as 'NAME=COMMAND', in quotes"),
            ));
        }
        Self::new(baseline, baseline, Program::Baseline)
    }

    /// A baseline if `command` is only the name of one, and else a program.
    pub(crate) fn named(name: &str, command: &str) -> Result<Self> {
        if BASELINES.contains(&command) {
            Self::new(name, command, Program::Baseline)
        } else {
            Self::command(name, command)
        }
    }

    /// A Python function, whose description changes when it does.
    pub(crate) fn function(name: &str, description: &str, function: Function) -> Result<Self> {
        let files = NamedFiles::read(function.files.iter().map(|file| (file.clone(), PathBuf::from(file))));
        Ok(Self { files, ..Self::new(name, description, Program::Function(function))? })
    }

    fn new(name: &str, command: &str, program: Program) -> Result<Self> {
        let fault = if name.trim().is_empty() {
            "is empty"
        } else if name.contains(char::is_control) {
            "holds a control character"
        } else if stem(name).len() > MAX_STEM {
            "is too long for a file's"
        } else {
            return Ok(Self {
                name: name.to_owned(),
                command: command.to_owned(),
                program,
                executable: None,
                files: NamedFiles::default(),
                edges: Vec::new(),
            });
        };
        Err(Error::refused(Message::new(format!("the detector's name {name:?} {fault}")).remedy("choose another")))
    }

    /// Whether its command has this placeholder.
    pub(super) fn uses(&self, placeholder: &str) -> bool {
        self.words().iter().any(|word| word.contains(&format!("{{{placeholder}}}")))
    }

    /// Whether it runs in our Python, which reads the graph from a run's folder.
    pub(super) fn is_python(&self) -> bool {
        !matches!(self.program, Program::Words(_))
    }

    /// Whether it goes through a run's steps by itself.
    pub(super) fn is_incremental(&self) -> bool {
        self.uses("run")
    }

    /// Whether it is given this parameter, as a placeholder or a keyword.
    pub(super) fn takes(&self, parameter: &str) -> bool {
        match &self.program {
            Program::Words(_) => self.uses(parameter),
            Program::Baseline => {
                matches!((&*self.command, parameter), ("leiden" | "louvain", "resolution") | ("leiden", "iterations"))
            }
            Program::Function(function) => {
                let is_named = function.keywords.iter().any(|keyword| keyword == parameter);
                // Such keywords are often passed on to a library, which knows no `threads`.
                is_named || (function.takes_any_keyword && parameter != THREADS)
            }
        }
    }

    /// Refuses a value that a baseline would fail on.
    pub(super) fn require_valid(&self, parameter: &DetectorParameter) -> Result<()> {
        let name = &self.name;
        match (&self.program, parameter.name.as_str()) {
            (Program::Baseline, "resolution") => {
                let is_valid = |cell: &Value| cell.as_f64().is_some_and(|resolution| resolution >= 0.0);
                parameter.require(is_valid, &format!("a number of at least 0 for {name}"))
            }
            (Program::Baseline, "iterations") => {
                let is_valid = |cell: &Value| cell.as_i64().is_some_and(|count| count == -1 || count > 0);
                parameter
                    .require(is_valid, &format!("a whole number above 0 for {name}, or -1 to go on until it is stable"))
            }
            _ => Ok(()),
        }
    }

    /// Whether it may print something for a metric to find.
    pub(super) fn has_messages(&self) -> bool {
        !matches!(self.program, Program::Baseline)
    }

    /// A warning if its command seems to misspell a placeholder, or to lack a parameter.
    pub(super) fn doubt(&self, parameters: &[DetectorParameter]) -> Option<Message> {
        let given = parameters.iter().map(|parameter| parameter.name.as_str());
        let known: Vec<&str> = words::PLACEHOLDERS.into_iter().chain(given).collect();
        let missed = self.words().iter().find_map(|word| words::near_miss(word, &known))?;
        let known = known.iter().map(|name| format!("{{{name}}}")).collect::<Vec<_>>().join(", ");
        Some(
            Message::new(format!("{{{missed}}} is passed on as it stands, since it is none of {known}"))
                .about(&self.name),
        )
    }

    fn words(&self) -> &[String] {
        match &self.program {
            Program::Words(words) => words,
            Program::Baseline | Program::Function(_) => &[],
        }
    }
}

/// Refuses two detectors whose files would be the same, on any file system.
pub(super) fn require_distinct(detectors: &[Detector]) -> Result<()> {
    let mut seen = HashSet::new();
    match detectors.iter().find(|detector| !seen.insert(detector.name.to_lowercase())) {
        Some(second) => Err(Error::refused(format!("two detectors are called {:?}; rename one", second.name))),
        None if detectors.is_empty() => Err(Error::refused("there is no detector to run")),
        None => Ok(()),
    }
}
