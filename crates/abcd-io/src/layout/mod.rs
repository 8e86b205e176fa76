//! Which files a run has, and how they are encoded. Nothing here changes the graph.

mod compression;
mod estimate;

use abcd_core::Family;
use abcd_core::Parameters;
use abcd_core::internal::refusal;
pub use compression::Compression;
pub(crate) use estimate::Costs;
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::formats::Format;

pub(crate) const COMMUNITIES: &str = "communities.tsv";
pub(crate) const MACRO_COMMUNITIES: &str = "macro-communities.tsv";
pub(crate) const DEGREES: &str = "degrees.tsv";
pub(crate) const ASKED_DEGREES: &str = "asked-degrees.tsv";
pub(crate) const PURITY: &str = "purity.csv";
pub(crate) const SIZES: &str = "sizes.tsv";
pub(crate) const PRIMARY_SIZES: &str = "primary-sizes.tsv";
pub(crate) const XI: &str = "xi.tsv";
pub(crate) const NAMES: &str = "names.tsv";
pub(crate) const MANIFEST: &str = "manifest.json";

/// Parts are numbered with five digits, so that their names sort in their order.
const MAX_PARTS: u32 = 100_000;

/// The form of a run's files. The default is one plain tsv file, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layout {
    /// How the edges are encoded. The other files are plain tsv in every format.
    pub format: Format,
    /// How the edges are compressed, if they are text.
    pub compress: Option<Compression>,
    /// How many numbered files an edge list is split into. Each is a whole file of its format.
    pub parts: Option<u32>,
    /// The number of the first vertex and of the first community: 0 or 1.
    pub first_id: u32,
}

impl Default for Layout {
    fn default() -> Self {
        Self::new(Format::default())
    }
}

/// What one file of a run holds.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Content {
    Edges { part: usize },
    Weights { part: usize },
    Communities,
    MacroCommunities,
    Degrees,
    Sizes,
    PrimarySizes,
    Xi,
    AskedDegrees,
    Purity,
}

impl Layout {
    /// One uncompressed file of this format, numbered from 0 for npy and parquet, and otherwise from 1.
    pub fn new(format: Format) -> Self {
        Self { format, compress: None, parts: None, first_id: format.is_text().into() }
    }

    /// Refuses a layout that contradicts itself, or cannot hold the graph of these parameters.
    pub fn validate(&self, parameters: &Parameters) -> Result<(), Error> {
        Ok(self.admit(parameters.family(), parameters.multigraph())?)
    }

    pub(crate) fn admit(&self, family: Family, multigraph: bool) -> Result<(), abcd_core::Error> {
        let Self { format, compress, parts, first_id } = *self;
        let properties = format.properties();
        let refuse = |name, cause: String| Err(refusal(name, cause));
        if !Format::of_family(family).contains(&format) {
            let others = Format::names_where(family, |_| true);
            let cause = match family {
                Family::Graph => format!("{format} is for a hypergraph; choose {others}, or give `edge_sizes`"),
                _ => format!("{format} cannot hold the hypergraph of `edge_sizes`; choose {others}"),
            };
            return refuse("format", cause);
        }
        if first_id > 1 {
            return refuse("first_id", format!("is {first_id}, not 0 or 1"));
        }
        if first_id == 0 && !properties.can_count_from_zero {
            let cause = format!("is 0, but `format` {format} counts from 1; leave it out, or choose another format");
            return refuse("first_id", cause);
        }
        if multigraph && !properties.can_hold_multigraph {
            let others = Format::names_where(family, |other| other.can_hold_multigraph);
            return refuse(
                "format",
                format!("{format} cannot hold the repeated edges of `multigraph`; choose {others}"),
            );
        }
        if let Some(compress) = compress
            && !properties.is_text
        {
            // The binary formats are edge lists, so the advice names those of text.
            let others = Format::names_where(family, |other| other.is_text && other.can_have_parts);
            let cause =
                format!("{compress} is for text, and `format` {format} is binary; leave it out, or choose {others}");
            return refuse("compress", cause);
        }
        if let Some(parts) = parts {
            if !(1..=MAX_PARTS).contains(&parts) {
                return refuse("parts", format!("is {parts}, not from 1 to {MAX_PARTS}"));
            }
            if !properties.can_have_parts {
                let others = Format::names_where(family, |other| other.can_have_parts);
                let cause = format!("{parts} splits an edge list, and `format` {format} is not one; choose {others}");
                return refuse("parts", cause);
            }
        }
        Ok(())
    }

    /// The files that hold the edges, in order.
    pub(crate) fn edge_files(&self, family: Family) -> Vec<String> {
        let stem = if family == Family::Hypergraph { "hyperedges" } else { "edges" };
        let ending = format!("{}{}", self.format, self.compress.map_or("", Compression::suffix));
        match self.parts {
            None => vec![format!("{stem}.{ending}")],
            Some(parts) => (0..parts).map(|part| format!("{stem}-{part:05}.{ending}")).collect(),
        }
    }

    /// The file that has the weights of an edge file, if the format keeps them apart.
    pub(crate) fn weight_file(&self, edge_file: &str) -> Option<String> {
        self.format.properties().keeps_weights_apart.then(|| edge_file.replacen("edges", "weights", 1))
    }

    /// Refuses a layout whose edges, with their weights, are not one file.
    #[doc(hidden)]
    pub fn require_one_file(&self, parameters: &Parameters) -> Result<(), Error> {
        if let Some(parts) = self.parts {
            return Err(refusal("parts", format!("{parts} needs a folder; a stream is one file")).into());
        }
        if parameters.weight_mu().is_some() && self.format.properties().keeps_weights_apart {
            let others = Format::names_where(Family::Graph, |other| !other.keeps_weights_apart);
            let cause =
                format!("{} has the weights in a second file, and a stream is one; choose {others}", self.format);
            return Err(refusal("format", cause).into());
        }
        Ok(())
    }

    /// Every file of a run but the manifest. The edges come first.
    pub(crate) fn files(&self, parameters: &Parameters) -> Vec<(String, Content)> {
        let edge_files = self.edge_files(parameters.family());
        let edges = edge_files.iter().cloned().enumerate().map(|(part, name)| (name, Content::Edges { part }));
        let mut edges: Vec<_> = edges.collect();
        if parameters.weight_mu().is_some() {
            let weights = edge_files.iter().filter_map(|name| self.weight_file(name));
            edges.extend(weights.enumerate().map(|(part, name)| (name, Content::Weights { part })));
        }
        let mut others =
            vec![(COMMUNITIES, Content::Communities), (DEGREES, Content::Degrees), (SIZES, Content::Sizes)];
        if parameters.community_xi().is_some() {
            others.push((XI, Content::Xi));
        }
        if parameters.overlap().is_some() {
            others.push((PRIMARY_SIZES, Content::PrimarySizes));
        }
        if parameters.macro_min_size().is_some() {
            others.push((MACRO_COMMUNITIES, Content::MacroCommunities));
        }
        if parameters.edge_sizes().is_some() && parameters.gamma().is_none() {
            others.push((ASKED_DEGREES, Content::AskedDegrees));
        }
        if parameters.purity_weights().is_some() {
            others.push((PURITY, Content::Purity));
        }
        edges.into_iter().chain(others.into_iter().map(|(name, content)| (name.to_owned(), content))).collect()
    }
}
