//! The formats of an edge file. Each has a file here with all that is particular to it, behind [`Codec`].

mod codec;
mod delimited;
mod graphml;
mod metis;
mod mtx;
mod npy;
mod parquet;

use std::fmt;
use std::str::FromStr;

use abcd_core::internal::refusal;
pub(crate) use codec::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, Shape, StoredEdges};
pub(crate) use metis::rounded_checksum;
use serde::{Deserialize, Serialize};

pub use self::parquet::panic_will_be_caught;
pub(crate) use self::parquet::scan as scan_parquet;
use crate::error::Error;

/// How the edges are encoded. In every format but metis they are sorted by their smaller end, then their larger.
///
/// Every format carries a graph's weights: in a third column `weight`, or in its own way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// `u<TAB>v` with u ≤ v, with no header.
    #[default]
    Tsv,
    /// `u,v` under the header `source,target`.
    Csv,
    /// A line for each vertex, with all its neighbours.
    Metis,
    /// Matrix Market's `coordinate pattern symmetric`, with row > column.
    Mtx,
    /// GraphML, with each vertex's community.
    Graphml,
    /// A NumPy array of `uint32`, of shape (m, 2).
    Npy,
    /// Parquet, with the `uint32` columns `source` and `target`.
    Parquet,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Tsv, Self::Csv, Self::Metis, Self::Mtx, Self::Graphml, Self::Npy, Self::Parquet];

    pub(crate) fn codec(self) -> &'static dyn Codec {
        match self {
            Self::Tsv => &delimited::TSV,
            Self::Csv => &delimited::CSV,
            Self::Metis => &metis::Metis,
            Self::Mtx => &mtx::Mtx,
            Self::Graphml => &graphml::Graphml,
            Self::Npy => &npy::Npy,
            Self::Parquet => &parquet::Parquet,
        }
    }

    pub(crate) fn properties(self) -> Properties {
        self.codec().properties()
    }

    /// The name that users give, which is also the file's extension.
    pub fn name(self) -> &'static str {
        self.properties().name
    }

    /// Whether its files are text.
    pub fn is_text(self) -> bool {
        self.properties().is_text
    }

    /// Whether an edge list in it can be split into parts.
    #[doc(hidden)]
    pub fn can_have_parts(self) -> bool {
        self.properties().can_have_parts
    }

    /// The formats that would do, for a message: `tsv, csv or npy`.
    pub(crate) fn names_where(would_do: impl Fn(&Properties) -> bool) -> String {
        let all = Self::ALL.iter().map(|format| format.properties());
        let names: Vec<_> = all.filter(would_do).map(|properties| properties.name).collect();
        match &names[..] {
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            _ => names.concat(),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        choose("format", text, Self::ALL, Self::name)
    }
}

/// The choice of this name, or a refusal of the parameter.
pub(crate) fn choose<T: Copy>(
    parameter: &'static str,
    text: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, Error> {
    all.iter().copied().find(|&choice| name(choice) == text).ok_or_else(|| {
        let names: Vec<_> = all.iter().copied().map(name).collect();
        // A refusal takes what stands in backticks for a parameter's name.
        refusal(parameter, format!("is {:?}, not one of {}", text.replace('`', "'"), names.join(", "))).into()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_has_one_name_in_flags_and_manifests() {
        for &format in Format::ALL {
            assert_eq!(format.name().parse::<Format>().unwrap(), format);
            assert_eq!(serde_json::to_value(format).unwrap(), format.name());
        }
    }

    #[test]
    fn advice_lists_the_formats_that_would_do() {
        assert_eq!(Format::names_where(|format| format.name == "npy"), "npy");
        assert_eq!(Format::names_where(|format| ["tsv", "mtx", "npy"].contains(&format.name)), "tsv, mtx or npy");
    }
}
