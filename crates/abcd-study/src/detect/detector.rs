//! A detector: a name, and the program that it runs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message};

use super::handover::AskedEdges;
use super::named_files::NamedFiles;
use super::{programs, words};
use crate::error::{Error, Result};
use crate::record::stem;

/// The detectors that come from igraph.
pub const BASELINES: [&str; 4] = ["leiden", "louvain", "infomap", "propagation"];
/// File systems allow 255 bytes, and the endings have to fit too.
const MAX_STEM: usize = 200;

/// A community detector, with the name under which its attempts are recorded.
#[derive(Clone, Debug)]
pub struct Detector {
    pub(super) name: String,
    /// As it is recorded. An attempt is made again if this has changed.
    pub(super) command: String,
    pub(super) program: Program,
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
    /// A Python function.
    Function {
        pickle: PathBuf,
        /// Its description in the records of abcd 0.3.0.
        first_description: String,
    },
}

impl Detector {
    /// A program, whose command is split into words as a shell would. No shell runs.
    ///
    /// In each word, `{edges}` becomes the graph's file, `{seed}` its seed, and `{vertices}` and `{communities}` its counts.
    /// `{edges:FORMAT}` is the graph in that format and its default numbering, in which the clustering is then read.
    /// `{seed32}` is a seed from 1 to 2³¹ − 1, for a program that takes no larger one.
    /// The clustering is the file `{output}`, or the one that the program writes into `{folder}`, or else its standard output.
    pub fn command(name: &str, command: &str) -> Result<Self> {
        let refused = |cause: String| Error::refused(Message::new(cause).about(format!("the detector {name:?}")));
        let words = words::split(command).map_err(refused)?;
        let Some(program) = words.first() else { return Err(refused("its command is empty".to_owned())) };
        if let Some(fault) = programs::fault(program) {
            return Err(refused(fault));
        }
        let mut files = Vec::from_iter(programs::file(program).map(|file| (program.clone(), file)));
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
        Ok(Self { files: NamedFiles::read(files), edges, ..Self::new(name, command, Program::Words(words))? })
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

    /// A Python function in a pickle. Its descriptions, today's and that of abcd 0.3.0, change when it does.
    ///
    /// `files` are those that it may read.
    pub(crate) fn function(name: &str, descriptions: [&str; 2], pickle: &Path, files: &[String]) -> Result<Self> {
        let [description, first_description] = descriptions;
        let program = Program::Function { pickle: pickle.to_owned(), first_description: first_description.to_owned() };
        let files = NamedFiles::read(files.iter().map(|file| (file.clone(), PathBuf::from(file))));
        Ok(Self { files, ..Self::new(name, description, program)? })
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
                files: NamedFiles::default(),
                edges: Vec::new(),
            });
        };
        Err(Error::refused(Message::new(format!("the detector's name {name:?} {fault}")).remedy("choose another")))
    }

    /// The files and programs that it names.
    pub(crate) fn file_names(&self) -> Vec<String> {
        self.files.untouched().into_keys().collect()
    }

    /// Whether its command has this placeholder.
    pub(super) fn uses(&self, placeholder: &str) -> bool {
        self.words().iter().any(|word| word.contains(&format!("{{{placeholder}}}")))
    }

    /// A warning if its command seems to misspell a placeholder.
    pub(super) fn doubt(&self) -> Option<Message> {
        let missed = self.words().iter().find_map(|word| words::near_miss(word))?;
        let known = words::PLACEHOLDERS.map(|name| format!("{{{name}}}")).join(", ");
        Some(
            Message::new(format!("{{{missed}}} is passed on as it stands, since it is none of {known}"))
                .about(&self.name),
        )
    }

    fn words(&self) -> &[String] {
        match &self.program {
            Program::Words(words) => words,
            Program::Baseline | Program::Function { .. } => &[],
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
