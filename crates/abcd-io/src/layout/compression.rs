//! The compressions, and their names.

use std::fmt;
use std::str::FromStr;

use abcd_read::error::Error;
use serde::{Deserialize, Serialize};

use crate::formats::choose;

/// How text is compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Compression {
    /// One gzip member.
    Gzip,
    /// A series of Zstandard frames.
    Zstd,
}

impl Compression {
    /// Every compression.
    pub const ALL: &[Self] = &[Self::Gzip, Self::Zstd];

    /// The name that users give.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        }
    }

    pub(crate) fn suffix(self) -> &'static str {
        match self {
            Self::Gzip => ".gz",
            Self::Zstd => ".zst",
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Compression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        choose("compress", text, Self::ALL, Self::name)
    }
}
