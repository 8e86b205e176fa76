//! Why a sweep or a study ends without its result.

use std::fmt;

use abcd_base::message::{Flags, Message, Wording};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a sweep or a study ends without its result.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// What was asked cannot be done. Found before the work.
    Refused(Refusal),
    /// A graph or its files failed, or were refused. Cancelled work ends with this too, unless part of it is kept.
    Run(abcd_io::Error),
    /// The observer asked to stop. The same call does the rest.
    #[non_exhaustive]
    Interrupted {
        /// The graphs or attempts that are whole.
        whole: u64,
        /// Their number in all.
        all: u64,
    },
}

/// What cannot be done, and what would work.
#[derive(Debug)]
pub struct Refusal(Box<Cause>);

#[derive(Debug)]
enum Cause {
    Message(Message),
    /// A point's own error, and its parameters as they were given.
    Point(abcd_io::Error, Vec<(&'static str, String)>),
}

impl Error {
    pub(crate) fn refused(message: impl Into<Message>) -> Self {
        Self::Refused(Refusal(Box::new(Cause::Message(message.into()))))
    }

    pub(crate) fn at_point(error: abcd_io::Error, point: Vec<(&'static str, String)>) -> Self {
        if error.is_refusal() { Self::Refused(Refusal(Box::new(Cause::Point(error, point)))) } else { Self::Run(error) }
    }
}

impl Refusal {
    /// The text, with a front end's names for the options.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        match &*self.0 {
            Cause::Message(message) => message.worded(wording),
            Cause::Point(error, point) if point.is_empty() => error.worded(wording),
            Cause::Point(error, point) => {
                let settings: Vec<String> =
                    point.iter().filter_map(|(name, value)| wording.setting(name, value)).collect();
                format!("{}\n  at the point {}", error.worded(wording), settings.join(" "))
            }
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Flags))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(refusal) => refusal.fmt(f),
            Self::Run(error) => error.fmt(f),
            Self::Interrupted { whole, all } => write!(f, "interrupted when {whole} of {all} were whole"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Self::Run(error) = self { error.source() } else { None }
    }
}

impl From<abcd_io::Error> for Error {
    fn from(error: abcd_io::Error) -> Self {
        Self::Run(error)
    }
}

impl From<abcd_core::Error> for Error {
    fn from(error: abcd_core::Error) -> Self {
        Self::Run(error.into())
    }
}
