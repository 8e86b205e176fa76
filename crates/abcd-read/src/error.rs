//! What can go wrong with files.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use abcd_base::message::{Compose as _, Message, Remedy, Wording};
use serde::Serialize;

/// A result whose error is usually about a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why options could not be read, or a run could not be written or checked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The generator refused, failed or was cancelled. A cancelled write or check ends with this too.
    #[error(transparent)]
    Core(#[from] abcd_core::Error),
    /// A file or folder that the caller named cannot be used. Found before the work.
    #[error("{0}")]
    Refused(Violation),
    /// This file would be replaced, and the caller has not allowed that.
    #[error("{} exists already", .0.display())]
    Occupied(PathBuf),
    /// The system failed during the work.
    #[error("cannot {action} {}: {source}", .path.display())]
    #[non_exhaustive]
    Io {
        /// What was tried, as a verb.
        action: &'static str,
        /// The file or folder that it was tried on.
        path: PathBuf,
        /// The system's answer.
        source: io::Error,
    },
}

impl Error {
    /// Whether the input is at fault, and not the machine.
    pub fn is_refusal(&self) -> bool {
        matches!(self, Self::Core(abcd_core::Error::Refused(_)) | Self::Refused(_) | Self::Occupied(_))
    }

    /// The text, with a front end's names for the options and the remedies that it offers.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        match self {
            Self::Core(abcd_core::Error::Refused(refusal)) => {
                refusal.render(|name| wording.option(name).unwrap_or_else(|| name.to_owned()))
            }
            Self::Refused(violation) => violation.worded(wording),
            Self::Occupied(_) => {
                Message::new(self).with_remedies([Remedy::Give("force"), Remedy::Change("output")]).worded(wording)
            }
            Self::Io { action, path, source } => {
                match source.get_ref().and_then(|cause| cause.downcast_ref::<Message>()) {
                    Some(message) => format!("cannot {action} {}: {}", path.display(), message.worded(wording)),
                    None => self.to_string(),
                }
            }
            Self::Core(_) => self.to_string(),
        }
    }

    /// A refusal of this file, with its remedies.
    pub(crate) fn advised(path: &Path, line: Option<u64>, message: Message) -> Self {
        let violation = Violation::new(path.display(), line, &message);
        Self::Refused(Violation { message: Some(Box::new(message)), ..violation })
    }

    /// Rewords the error for a user who has no options. If it advised one, it now advises `instead`.
    pub(crate) fn without_options(self, instead: &str) -> Self {
        match self {
            Self::Refused(Violation { file, line, message: Some(message), .. }) => {
                Self::advised(Path::new(&file), line, message.without_options(instead))
            }
            other => other,
        }
    }
}

/// What abcd's other crates need. It is not promised to users.
#[doc(hidden)]
impl Error {
    /// A refusal of this file.
    pub fn refused(path: &Path, line: Option<u64>, cause: impl fmt::Display) -> Self {
        Self::Refused(Violation::new(path.display(), line, cause))
    }

    /// What turns the system's answer into a failure to do `action` with this file.
    pub fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { action, path: path.to_owned(), source }
    }
}

/// Something wrong with a file, and where.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The file's name.
    pub file: String,
    /// The line, counted from 1, if one line is at fault.
    pub line: Option<u64>,
    /// What is wrong.
    pub cause: String,
    /// The cause with its remedies as data, if it has any.
    #[serde(skip)]
    message: Option<Box<Message>>,
}

impl Violation {
    /// The whole text, with the remedies that a front end offers.
    fn worded(&self, wording: &dyn Wording) -> String {
        match &self.message {
            Some(message) => Self::new(&self.file, self.line, message.worded(wording)).to_string(),
            None => self.to_string(),
        }
    }
}

/// What abcd's other crates need. It is not promised to users.
#[doc(hidden)]
impl Violation {
    /// A violation in this file, on this line if one is at fault.
    pub fn new(file: impl fmt::Display, line: Option<u64>, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), line, cause: cause.to_string(), message: None }
    }

    /// The refusal of a run in `folder` that has this violation.
    pub fn refusal(self, folder: &Path) -> Error {
        Error::refused(&folder.join(self.file), self.line, self.cause)
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

/// The start of a line of any bytes, made safe to show on a terminal.
pub fn excerpt(line: &[u8]) -> String {
    const SHOWN: usize = 40;
    let start = String::from_utf8_lossy(&line[..line.len().min(SHOWN)]);
    format!("{start:?}{}", if line.len() > SHOWN { "..." } else { "" })
}
