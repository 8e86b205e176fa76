//! A *step* is one paragraph of a script: some comments and some commands.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::Path;

use super::Invocation;
use super::command::{Command, Redo};
use super::quoting::quoted;
use super::sibling::SiblingPath;

const NEEDS: &str = "# Needs: ";
const FUNCTIONS: &str = "# These detectors need Python's benchmark(): ";

/// Its lines. Any of them may be the user's.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step(pub(super) Vec<Vec<u8>>);

impl Step {
    /// The calls that together build the folder.
    pub fn building(calls: &[Invocation], folder: &Path) -> Self {
        let mut lines = Vec::new();
        let mut outside = Vec::new();
        for need in calls.iter().flat_map(|call| &call.needs).collect::<BTreeSet<_>>() {
            match SiblingPath::comment(need, folder) {
                Some(comment) => lines.push(comment),
                None => outside.push(need),
            }
        }
        lines.extend(needs_comment(outside));
        lines.extend(calls.iter().map(Invocation::building));
        Self(lines)
    }

    /// A call that detects the folder, or this run of it. It has no line if it has no operand, and so no detector.
    ///
    /// `functions` are the detectors that only Python can run, such as its functions.
    pub fn detecting(call: &Invocation, run: Option<&OsStr>, functions: &[String]) -> Self {
        let mut lines = Vec::from_iter(needs_comment(&call.needs));
        if !functions.is_empty() {
            lines.push(format!("{FUNCTIONS}{}", listed(functions)).into_bytes());
        }
        if !call.operands.is_empty() {
            lines.push(call.detecting(run));
        }
        Self(lines)
    }

    fn commands(&self) -> impl Iterator<Item = Command<'_>> {
        self.0.iter().filter_map(|line| Command::parse(line))
    }

    pub(super) fn is_build(&self) -> bool {
        self.0.iter().any(|line| builds(line))
    }

    pub(super) fn is_detection(&self) -> bool {
        self.0.iter().any(|line| detects(line))
    }

    /// The most that any of its commands does again.
    pub(super) fn redo(&self) -> Redo {
        self.commands().map(|command| command.redo).max().unwrap_or(Redo::Nothing)
    }

    pub(super) fn with_redo(mut self, redo: Redo) -> Self {
        for line in &mut self.0 {
            if let Some(mut command) = Command::parse(line).filter(|command| command.redo != redo) {
                command.redo = redo;
                *line = command.line();
            }
        }
        self
    }

    /// Whether this step, forced or not, builds what the other does.
    pub(super) fn builds_as(&self, other: &Self) -> bool {
        self.building_calls() == other.building_calls()
    }

    fn building_calls(&self) -> Vec<(&[u8], Vec<&[u8]>)> {
        self.commands().filter(Command::builds).map(|command| (command.subcommand, command.arguments)).collect()
    }

    /// Whether it has the other's lines, but for what they need and do again. One that the user added to has not.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        let plain = |step: &Self| {
            let mut lines = step.clone().with_redo(Redo::Nothing).0;
            lines.retain(|line| !is_need(line));
            lines
        };
        plain(self) == plain(other)
    }

    /// Removes its builds of the folder. The user's lines stay.
    pub(super) fn forget_builds(&mut self) {
        self.forget(builds);
    }

    /// Removes its detections of the folder. The user's lines stay.
    pub(super) fn forget_detections(&mut self) {
        self.forget(detects);
    }

    fn forget(&mut self, is_forgotten: fn(&[u8]) -> bool) {
        if self.0.iter().any(|line| is_forgotten(line)) {
            self.0.retain(|line| !is_forgotten(line) && !is_need(line));
        }
    }

    /// The paths into siblings that it reads.
    pub(super) fn sibling_paths(&self) -> impl Iterator<Item = SiblingPath<'_>> {
        self.0.iter().filter_map(|line| SiblingPath::parse(line))
    }

    /// The step for the joined script of this study, which has built these siblings: it reads them where they are then.
    pub(super) fn in_study(&self, study: &OsStr, built: &[&OsStr]) -> Self {
        let is_built = |path: &SiblingPath| built.iter().any(|sibling| path.is_in(sibling));
        let respelled = |path: &SiblingPath| [&quoted(study)[..], b"/", path.in_study].concat();
        let paths: Vec<(&[u8], Vec<u8>)> =
            self.sibling_paths().filter(is_built).map(|path| (path.typed, respelled(&path))).collect();
        let mut lines = Vec::new();
        for line in &self.0 {
            match Command::parse(line) {
                Some(mut command) if command.builds() && !paths.is_empty() => {
                    for (old, new) in &paths {
                        command.respell(old, new);
                    }
                    lines.push(command.line());
                }
                _ if SiblingPath::parse(line).is_some_and(|path| is_built(&path)) => {}
                _ => lines.push(line.clone()),
            }
        }
        Self(lines)
    }
}

fn builds(line: &[u8]) -> bool {
    Command::parse(line).is_some_and(|command| command.builds())
}

fn detects(line: &[u8]) -> bool {
    line.starts_with(FUNCTIONS.as_bytes()) || Command::parse(line).is_some_and(|command| command.detects())
}

fn is_need(line: &[u8]) -> bool {
    line.starts_with(NEEDS.as_bytes()) || SiblingPath::parse(line).is_some()
}

fn needs_comment<'a>(needs: impl IntoIterator<Item = &'a String>) -> Option<Vec<u8>> {
    let needs: BTreeSet<&String> = needs.into_iter().collect();
    (!needs.is_empty()).then(|| format!("{NEEDS}{}", listed(needs)).into_bytes())
}

/// Names for a comment. They are escaped, so that none can end it.
fn listed<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
}
