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
mod none;
mod npy;
mod parquet;
mod rows;
mod whole_weights;

use std::fmt;
use std::str::FromStr;

use abcd_core::Family;
use abcd_core::internal::{refusal, traits_of};
use abcd_read::error::Error;
pub(crate) use codec::{Codec, EdgeCosts, EdgePart, Lists, MeanDigits, Properties, Shape, StoredEdges, WeightPlace};
pub(crate) use hyper_codec::{HyperCodec, HyperedgePart, StoredHyperedges};
pub(crate) use npy::npy_header;
pub(crate) use rows::read_lone;
use serde::{Deserialize, Serialize};
pub(crate) use whole_weights::rounded_checksum;

pub use self::parquet::panic_will_be_caught;
pub(crate) use self::parquet::scan as scan_parquet;

/// How the edges are encoded. A graph's are sorted by their smaller end, then their larger, in every list of edges.
/// A directed graph's are sorted by source, then target. Every format of a graph but `metis` and `parhip` holds those.
///
/// Every format of a graph but `sg` carries its weights: in a third column `weight`, or in its own way.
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
    /// Matrix Market's `coordinate pattern symmetric`, with row > column. A directed graph's is `general`, with the
    /// sources as rows.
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
    /// Compressed sparse rows in two NumPy arrays: `offsets.npy` and `neighbours.npy`. Each edge stands in both its
    /// rows, and an arc in its source's.
    Csr,
    /// The serialized graph of the GAP benchmark suite. It has no weights.
    Sg,
    /// NetworKit's binary format, which it loads in parallel.
    Networkit,
    /// The binary format of KaHIP's ParHIP, which KaMinPar reads too.
    Parhip,
    /// No file of edges. Whatever needs them generates them again from the manifest.
    None,
}

/// A format's limits, and its codec for each kind of edge that it can hold.
struct Entry {
    properties: Properties,
    codec: Option<&'static dyn Codec>,
    hyper_codec: Option<&'static dyn HyperCodec>,
}

impl Entry {
    fn of_graphs(codec: &'static dyn Codec) -> Self {
        Self { properties: codec.properties(), codec: Some(codec), hyper_codec: None }
    }

    fn of_hypergraphs(properties: Properties, hyper_codec: &'static dyn HyperCodec) -> Self {
        Self { properties, codec: None, hyper_codec: Some(hyper_codec) }
    }
}

impl Format {
    /// The formats that hold any simple graph as one stream. [`of_family`](Self::of_family) gives every format.
    pub const ALL: &[Self] = &[Self::Tsv, Self::Csv, Self::Metis, Self::Mtx, Self::Graphml, Self::Npy, Self::Parquet];

    /// The formats that hold a hypergraph's edges.
    pub const OF_HYPERGRAPHS: &[Self] = &[Self::Tsv, Self::Hif, Self::Hmetis];

    /// Every format of any family, each once.
    pub fn every() -> impl Iterator<Item = Self> {
        let further = Self::OF_HYPERGRAPHS.iter().filter(|format| !Self::ALL.contains(format));
        Self::ALL.iter().chain(Self::OF_ROWS).chain(further).chain([&Self::None]).copied()
    }

    /// The binary formats of rows.
    const OF_ROWS: &[Self] = &[Self::Csr, Self::Sg, Self::Networkit, Self::Parhip];

    /// Every format that a run of this family can have.
    pub fn of_family(family: Family) -> impl Iterator<Item = Self> {
        let has_pairs = traits_of(family).has_pairs;
        Self::every().filter(move |format| {
            let entry = format.entry();
            let has_codec = if has_pairs { entry.codec.is_some() } else { entry.hyper_codec.is_some() };
            has_codec && (entry.properties.can_hold_arcs || family != Family::Digraph)
        })
    }

    fn entry(self) -> Entry {
        match self {
            Self::Tsv => Entry { hyper_codec: Some(&lists::TSV), ..Entry::of_graphs(&delimited::TSV) },
            Self::Csv => Entry::of_graphs(&delimited::CSV),
            Self::Metis => Entry::of_graphs(&metis::Metis),
            Self::Mtx => Entry::of_graphs(&mtx::Mtx),
            Self::Graphml => Entry::of_graphs(&graphml::Graphml),
            Self::Npy => Entry::of_graphs(&npy::Npy),
            Self::Parquet => Entry::of_graphs(&parquet::Parquet),
            Self::Csr => Entry::of_graphs(&rows::Csr),
            Self::Sg => Entry::of_graphs(&rows::Sg),
            Self::Networkit => Entry::of_graphs(&rows::Networkit),
            Self::Parhip => Entry::of_graphs(&rows::Parhip),
            Self::None => Entry { hyper_codec: Some(&none::NoEdges), ..Entry::of_graphs(&none::NoEdges) },
            Self::Hif => Entry::of_hypergraphs(hif::PROPERTIES, &hif::Hif),
            Self::Hmetis => Entry::of_hypergraphs(lists::HMETIS_PROPERTIES, &lists::HMETIS),
        }
    }

    /// How it encodes a graph's edges, or a refusal if it cannot.
    pub(crate) fn codec(self) -> Result<&'static dyn Codec, abcd_core::Error> {
        self.entry().codec.ok_or_else(|| self.refusal_for(Family::Graph))
    }

    /// How it encodes a hypergraph's edges, or a refusal if it cannot.
    pub(crate) fn hyper_codec(self) -> Result<&'static dyn HyperCodec, abcd_core::Error> {
        self.entry().hyper_codec.ok_or_else(|| self.refusal_for(Family::Hypergraph))
    }

    /// The refusal of this format for a family whose edges it cannot hold.
    pub(crate) fn refusal_for(self, family: Family) -> abcd_core::Error {
        let others = Self::names_where(family, |_| true);
        let noun = family.noun();
        let cause = match traits_of(family).selector {
            Some(selector) if traits_of(family).has_pairs && self.entry().codec.is_some() => {
                format!(
                    "{self} lists each edge at both its ends, so it cannot hold the arcs of `{selector}`; choose {others}"
                )
            }
            Some(selector) => format!("{self} cannot hold the {noun} of `{selector}`; choose {others}"),
            None => format!("{self} is for a hypergraph; choose {others}, or give `edge_sizes`"),
        };
        refusal("format", cause)
    }

    pub(crate) fn properties(self) -> Properties {
        self.entry().properties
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
    pub fn can_have_parts(self) -> bool {
        self.properties().can_have_parts
    }

    /// The formats that would do, for a message: `tsv, csv or npy`.
    pub(crate) fn names_where(family: Family, would_do: impl Fn(&Properties) -> bool) -> String {
        let all = Self::of_family(family).map(Self::properties).filter(|properties| properties.lists != Lists::Nothing);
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
