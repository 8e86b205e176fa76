//! A build may read from a *sibling*: a run or a sweep beside its own folder, as twins read their network's.
//!
//! A comment records that, since only the command that was typed knows where its paths lead. A study's joined script
//! then builds the sibling first, and names it by its place in the study.

use std::ffi::OsStr;
use std::path::Path;

use abcd_io::Manifest;

use super::quoting::quoted;
use super::syntax;

const COMMENT: &[u8] = b"# Needs from beside this folder: ";

/// A path into a sibling. Each form is a word of the script.
pub(super) struct SiblingPath<'a> {
    /// As the command has it.
    pub typed: &'a [u8],
    /// From the folder that holds both, with each component quoted by itself.
    pub in_study: &'a [u8],
}

impl<'a> SiblingPath<'a> {
    /// The comment for a path that the build of `folder` reads, if that leads into a sibling.
    pub fn comment(path: &str, folder: &Path) -> Option<Vec<u8>> {
        let folder = super::named(folder);
        let study = folder.parent()?.canonicalize().ok()?;
        let whole = Path::new(path).canonicalize().ok()?;
        let in_study = whole.strip_prefix(&study).ok()?;
        let sibling = in_study.iter().next()?;
        let sibling_folder = study.join(sibling);
        let is_ours = sibling_folder.join(super::SCRIPT).is_file() || Manifest::read(&sibling_folder).is_ok();
        if !is_ours || Some(sibling) == folder.file_name() {
            return None;
        }
        let components: Vec<Vec<u8>> = in_study.iter().map(quoted).collect();
        Some([COMMENT, &components.join(&b'/'), b" as ", &quoted(path.as_ref())].concat())
    }

    /// The path that a line records, if it is such a comment.
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        let [in_study, b"as", typed] = syntax::words(line.strip_prefix(COMMENT)?)[..] else { return None };
        Some(Self { typed, in_study })
    }

    /// Whether it leads into the sibling of this name.
    pub fn is_in(&self, sibling: &OsStr) -> bool {
        self.in_study.split(|&byte| byte == b'/').next() == Some(&quoted(sibling))
    }
}
