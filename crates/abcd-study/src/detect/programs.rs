//! Finding a detector's program, and the Python that runs the baselines.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use abcd_base::message::{Compose as _, Message};

use crate::error::{Error, Result};

/// Python looks for modules in the current folder first, where a user's `igraph.py` would hide the library.
const OWN_MODULES_ONLY: &str = "import sys; sys.path[:] = filter(None, sys.path); ";

/// The code that runs one attempt of a baseline or of a function.
pub(super) fn attempt_code() -> String {
    format!("{OWN_MODULES_ONLY}from abcdgen._attempt import main; main()")
}

/// Why this program cannot be started, if it cannot.
pub(super) fn fault(program: &str) -> Option<String> {
    let path = Path::new(program);
    if path.components().count() > 1 {
        return match candidates(path).find(|path| path.is_file()) {
            None => Some(format!("there is no program {program:?}")),
            Some(path) if !is_executable(&path) => {
                Some(format!("{program:?} is not executable; name its interpreter before it"))
            }
            Some(_) => None,
        };
    }
    if on_path(program).is_some() {
        None
    } else if path.is_file() {
        Some(format!("{program:?} is not on the PATH; write ./{program}, or name its interpreter before it"))
    } else if program.contains('=') {
        Some(format!("{program:?} is no program; to set a variable, write env before it"))
    } else {
        Some(format!("there is no program {program:?} on the PATH"))
    }
}

/// The first Python that has this package and igraph: the one that is given, or else one beside this program or on the PATH.
pub(super) fn python_for_baselines(given: Option<&Path>) -> Result<PathBuf> {
    let names = ["python3", "python"];
    let pythons: Vec<PathBuf> = match given {
        Some(given) => vec![given.to_owned()],
        None => {
            let own = env::current_exe().unwrap_or_default();
            let beside = names.map(|name| own.with_file_name(name)).into_iter().filter(|path| path.is_file());
            beside.chain(names.into_iter().filter_map(on_path)).collect()
        }
    };
    let imports = |python: &Path, modules: &str| {
        let mut probe = Command::new(python);
        probe.args(["-c", &format!("{OWN_MODULES_ONLY}import {modules}")]);
        probe.stdin(Stdio::null()).output().is_ok_and(|output| output.status.success())
    };
    if let Some(python) = pythons.iter().find(|python| imports(python, "abcdgen._attempt, igraph")) {
        return Ok(python.clone());
    }
    let refusal = match pythons.iter().find(|python| imports(python, "abcdgen._attempt")) {
        Some(python) => Message::new(format!("the baselines come from igraph, which {} lacks", python.display()))
            .remedy("install it with: pip install igraph"),
        None => Message::new("the baselines run in Python, and no Python on the PATH has this version of abcdgen")
            .remedy("install it with igraph, from a clone of abcd: pip install '.[igraph]'"),
    };
    Err(Error::refused(refusal))
}

/// The file that a command's first word runs.
pub(super) fn file(program: &str) -> Option<PathBuf> {
    let path = Path::new(program);
    if path.components().count() > 1 { candidates(path).find(|path| path.is_file()) } else { on_path(program) }
}

/// A command that runs this file under the name that the user gave. It spares each attempt a search of the PATH.
#[cfg(unix)]
pub(super) fn command(name: &str, file: Option<&Path>) -> Command {
    use std::os::unix::process::CommandExt;
    let mut command = Command::new(file.unwrap_or(Path::new(name)));
    command.arg0(name);
    command
}

#[cfg(not(unix))]
pub(super) fn command(name: &str, _file: Option<&Path>) -> Command {
    Command::new(name)
}

fn on_path(program: &str) -> Option<PathBuf> {
    which::which(program).ok()
}

/// The files that a program's name may mean.
fn candidates(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let mut with_suffix = path.as_os_str().to_owned();
    with_suffix.push(env::consts::EXE_SUFFIX);
    [path.to_owned(), with_suffix.into()].into_iter()
}

#[cfg(unix)]
fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata().is_ok_and(|found| found.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
fn is_executable(_: &Path) -> bool {
    true
}
