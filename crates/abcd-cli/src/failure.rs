//! How a command ends when it does not succeed.

use abcd_base::message::Flags;
use indicatif::HumanCount;

use crate::spelling::spell;

pub enum Failure {
    /// The input cannot be used. Exit 2.
    Refused(String),
    /// Anything else, a failed check included. Exit 1.
    Failed(String),
    /// A signal stopped the work. Exit 128 and the signal's number, as a shell would.
    Interrupted,
    /// An interruption after which part of the work is kept. The text says which.
    InterruptedAfter(String),
}

impl Failure {
    /// The cause alone, for a caller that has no exit code.
    pub fn into_cause(self) -> String {
        match self {
            Self::Refused(cause) | Self::Failed(cause) => cause,
            Self::Interrupted | Self::InterruptedAfter(_) => "interrupted".to_owned(),
        }
    }
}

impl From<abcd_core::Error> for Failure {
    fn from(error: abcd_core::Error) -> Self {
        match error {
            abcd_core::Error::Refused(refusal) => Self::Refused(refusal.render(spell)),
            abcd_core::Error::Cancelled => Self::Interrupted,
            other => Self::Failed(other.to_string()),
        }
    }
}

impl From<abcd_io::Error> for Failure {
    fn from(error: abcd_io::Error) -> Self {
        match error {
            abcd_io::Error::Core(error) => error.into(),
            refusal if refusal.is_refusal() => Self::Refused(refusal.worded(&Flags)),
            other => Self::Failed(other.to_string()),
        }
    }
}

impl From<abcd_study::Error> for Failure {
    fn from(error: abcd_study::Error) -> Self {
        match error {
            abcd_study::Error::Run(error) => error.into(),
            abcd_study::Error::Refused(refusal) => Self::Refused(refusal.worded(&Flags)),
            abcd_study::Error::Interrupted { whole, all, .. } => Self::InterruptedAfter(format!(
                "{} of {} are whole, and the same command does the rest",
                HumanCount(whole),
                HumanCount(all)
            )),
            other => Self::Failed(other.to_string()),
        }
    }
}
