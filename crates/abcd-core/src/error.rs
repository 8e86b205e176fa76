//! The ways in which generation can end without a graph.

use std::fmt;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no graph.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The parameters ask for something impossible, or for more than the machine holds.
    #[error("{0}")]
    Refused(Refusal),
    /// The [`Observer`](crate::Observer) asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// The machine let the work down, for instance by running out of memory.
    #[error("{0}")]
    Failed(String),
}

impl From<abcd_engine::Error> for Error {
    fn from(error: abcd_engine::Error) -> Self {
        match error {
            abcd_engine::Error::Cancelled => Self::Cancelled,
            abcd_engine::Error::Rejected(cause) => {
                cause.downcast().map_or_else(|other| Self::Failed(other.to_string()), |ours| *ours)
            }
            other => Self::Failed(other.to_string()),
        }
    }
}

/// Only a refusal is a rejection, after which a pipeline's scratch files are of no use.
impl From<Error> for abcd_engine::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused(_) => Self::Rejected(error.into()),
            Error::Cancelled => Self::Cancelled,
            Error::Failed(cause) => Self::Failed(cause),
        }
    }
}

/// A parameter that cannot be used, with its value and what would work.
#[derive(Clone, Debug)]
pub struct Refusal {
    parameter: &'static str,
    /// Parameters stand in backticks.
    message: String,
}

impl Refusal {
    /// The [`Builder`](crate::Builder) method that set the parameter at fault, or the argument at fault.
    pub fn parameter(&self) -> &'static str {
        self.parameter
    }

    /// The message, with each builder method's name replaced by `spell(name)`: a flag or a keyword, say.
    pub fn render(&self, spell: impl Fn(&str) -> String) -> String {
        render(&self.message, spell)
    }
}

/// The text with each name in backticks replaced by `spell(name)`.
pub(crate) fn render(text: &str, spell: impl Fn(&str) -> String) -> String {
    let pieces = text.split('`').enumerate();
    pieces.map(|(index, piece)| if index % 2 == 1 { spell(piece) } else { piece.to_owned() }).collect()
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// A refusal whose message starts with the parameter's name and goes on with `rest`.
pub fn refusal(parameter: &'static str, rest: String) -> Error {
    Error::Refused(Refusal { parameter, message: format!("`{parameter}` {rest}") })
}

/// Returns a [`refusal`] with a formatted message.
macro_rules! refuse {
    ($parameter:expr, $($rest:tt)*) => {
        return Err($crate::error::refusal($parameter, format!($($rest)*)))
    };
}
pub(crate) use refuse;
