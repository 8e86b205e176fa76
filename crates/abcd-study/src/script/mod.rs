//! `commands.sh`. A command that builds or detects a folder goes in; a script that gives that folder again comes out.
//!
//! We never run the script. Nothing depends on it either, so a failure to write it is only a warning.

mod command;
mod file;
mod invocation;
mod quoting;
mod sibling;
mod step;
mod steps;
mod syntax;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{fs, io};

use abcd_base::message::{Compose as _, Message};
pub use invocation::Invocation;
pub(crate) use invocation::{flag_words, layout_words};
pub(crate) use step::Step;
pub(crate) use steps::Steps;

const SCRIPT: &str = "commands.sh";
/// The start of a sweep's or a run's script.
const OWN_HEADER: &str = "#!/bin/sh\n\
    # The commands that built and detected this folder. Run in an empty folder, they give it again.\n";
/// The start of the script of a study over several folders.
const JOINED_HEADER: &str = "#!/bin/sh\n\
    # The scripts of this study's folders, joined. Run in an empty folder, they give the study again.\n";

/// Changes the steps of a sweep's or a run's script. The script of a study that holds the folder follows.
pub(crate) fn record(folder: &Path, change: impl FnOnce(&mut Steps)) -> Option<Message> {
    let warning = edit(folder, change);
    let study = named(folder).parent()?.to_owned();
    if is_joined(&study) { warning.or(join(&study)) } else { warning }
}

/// Changes the steps of a sweep's or a run's script, and of no other.
pub(crate) fn edit(folder: &Path, change: impl FnOnce(&mut Steps)) -> Option<Message> {
    let name = name_of(folder);
    rewrite(folder, OWN_HEADER, |text| {
        let mut steps = Steps::parse(text);
        change(&mut steps);
        Steps::script([(&*name, &steps)])
    })
}

/// Writes the script of a study over several folders, from those of its folders.
pub(crate) fn join(study: &Path) -> Option<Message> {
    rewrite(study, JOINED_HEADER, |_| {
        let entries = fs::read_dir(study).into_iter().flatten().flatten();
        let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
        names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
        names.sort();
        let mut waiting = Vec::new();
        for name in &names {
            if let Some(own) = body(&study.join(name), OWN_HEADER) {
                waiting.push((name.as_os_str(), Steps::parse(&own)));
            }
        }
        let study_name = name_of(study);
        let mut built = Vec::new();
        let mut folders = Vec::new();
        while !waiting.is_empty() {
            let (name, steps) = waiting.remove(first_ready(&waiting));
            let folder = [&study_name, name].join(OsStr::new("/"));
            folders.push((folder, steps.in_study(&study_name, &built)));
            built.push(name);
        }
        Steps::script(folders.iter().map(|(folder, steps)| (folder.as_os_str(), steps)))
    })
}

/// The place of the first of these named folders that reads from none of the others. If all do, no order works.
fn first_ready(waiting: &[(&OsStr, Steps)]) -> usize {
    waiting.iter().position(|(_, steps)| !waiting.iter().any(|(other, _)| steps.reads(other))).unwrap_or(0)
}

/// Whether this folder has a script of its own, or lies in a study that has a joined one.
pub(crate) fn is_scripted(folder: &Path) -> bool {
    body(folder, OWN_HEADER).is_some() || named(folder).parent().is_some_and(is_joined)
}

/// A whole path of the folder that ends with its name.
pub(crate) fn named(folder: &Path) -> PathBuf {
    let whole = if folder.file_name().is_some() { std::path::absolute(folder) } else { folder.canonicalize() };
    whole.unwrap_or_else(|_| folder.to_owned())
}

/// The folder's name as a relative path, which no command takes for a flag.
fn name_of(folder: &Path) -> OsString {
    let name = named(folder).file_name().unwrap_or("study".as_ref()).to_owned();
    if name.as_encoded_bytes().starts_with(b"-") { Path::new(".").join(name).into() } else { name }
}

fn is_joined(study: &Path) -> bool {
    body(study, JOINED_HEADER).is_some()
}

/// What follows the header, if the folder has a script with this one.
fn body(folder: &Path, header: &str) -> Option<Vec<u8>> {
    let path = Some(folder.join(SCRIPT)).filter(|path| path.is_file())?;
    Some(fs::read(path).ok()?.strip_prefix(header.as_bytes())?.to_vec())
}

/// Replaces what follows the header. A script that has another header is the user's, and stays as it is.
fn rewrite(folder: &Path, header: &str, new_body: impl FnOnce(&[u8]) -> Vec<u8>) -> Option<Message> {
    let path = folder.join(SCRIPT);
    let written = file::replace(&path, |text| {
        let body = match text.strip_prefix(header.as_bytes()) {
            Some(body) => body,
            None if text.is_empty() => text,
            None => return Err(io::Error::other("it does not start as abcd writes it")),
        };
        Ok([header.as_bytes(), &new_body(body)].concat())
    });
    let fact = format!("this command is not recorded, since {}", written.err()?);
    Some(Message::new(fact).about(path.display()))
}
