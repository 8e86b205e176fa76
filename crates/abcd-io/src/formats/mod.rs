//! The formats of an edge file. Each has a file here with all that is particular to it, behind [`Codec`],
//! or for a hypergraph [`HyperCodec`].

mod codec;
mod delimited;
mod graphml;
mod hif;
mod hyper_codec;
mod lists;
mod metis;
mod mtx;
mod npy;
mod parquet;

use std::fmt;
use std::str::FromStr;

use abcd_core::Family;
use abcd_core::internal::refusal;
pub(crate) use codec::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, Shape, StoredEdges};
pub(crate) use hyper_codec::{HyperCodec, HyperedgePart, StoredHyperedges};
pub(crate) use metis::rounded_checksum;
use serde::{Deserialize, Serialize};

pub use self::parquet::panic_will_be_caught;
pub(crate) use self::parquet::scan as scan_parquet;
use crate::error::Error;

/// How the edges are encoded. A graph's are sorted by their smaller end, then their larger, in every format but metis.
///
/// Every format of a graph carries its weights: in a third column `weight`, or in its own way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// `u<TAB>v` with u ≤ v, with no header. A hypergraph has all of an edge's vertices on its line.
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
    /// The Hypergraph Interchange Format, which is JSON, with each vertex's community. Only for a hypergraph.
    Hif,
    /// hMETIS's: the numbers of edges and vertices, and then an edge a line. Only for a hypergraph.
    Hmetis,
}

impl Format {
    /// Every format of a graph.
    pub const ALL: &[Self] = &[Self::Tsv, Self::Csv, Self::Metis, Self::Mtx, Self::Graphml, Self::Npy, Self::Parquet];

    /// Every format of a hypergraph.
    pub const OF_HYPERGRAPHS: &[Self] = &[Self::Tsv, Self::Hif, Self::Hmetis];

    /// Those of both, each once.
    #[doc(hidden)]
    pub fn every() -> impl Iterator<Item = Self> {
        let further = Self::OF_HYPERGRAPHS.iter().filter(|format| !Self::ALL.contains(format));
        Self::ALL.iter().chain(further).copied()
    }

    pub(crate) fn of_family(family: Family) -> &'static [Self] {
        match family {
            Family::Graph => Self::ALL,
            Family::Hypergraph => Self::OF_HYPERGRAPHS,
            _ => &[],
        }
    }

    pub(crate) fn codec(self) -> &'static dyn Codec {
        match self {
            Self::Tsv => &delimited::TSV,
            Self::Csv => &delimited::CSV,
            Self::Metis => &metis::Metis,
            Self::Mtx => &mtx::Mtx,
            Self::Graphml => &graphml::Graphml,
            Self::Npy => &npy::Npy,
            Self::Parquet => &parquet::Parquet,
            Self::Hif | Self::Hmetis => unreachable!("a layout was validated, and {self} holds no graph"),
        }
    }

    pub(crate) fn hyper_codec(self) -> &'static dyn HyperCodec {
        match self {
            Self::Tsv => &lists::TSV,
            Self::Hif => &hif::Hif,
            Self::Hmetis => &lists::HMETIS,
            _ => unreachable!("a layout was validated, and {self} holds no hypergraph"),
        }
    }

    pub(crate) fn properties(self) -> Properties {
        match self {
            Self::Hif => hif::PROPERTIES,
            Self::Hmetis => lists::HMETIS_PROPERTIES,
            _ => self.codec().properties(),
        }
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
    pub(crate) fn names_where(family: Family, would_do: impl Fn(&Properties) -> bool) -> String {
        let all = Self::of_family(family).iter().map(|format| format.properties());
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
        choose("format", text, &Self::every().collect::<Vec<_>>(), Self::name)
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
        for format in Format::every() {
            assert_eq!(format.name().parse::<Format>().unwrap(), format);
            assert_eq!(serde_json::to_value(format).unwrap(), format.name());
        }
    }

    #[test]
    fn advice_lists_the_formats_that_would_do() {
        assert_eq!(Format::names_where(Family::Graph, |format| format.name == "npy"), "npy");
        assert_eq!(
            Format::names_where(Family::Graph, |format| ["tsv", "mtx", "npy"].contains(&format.name)),
            "tsv, mtx or npy"
        );
    }
}
