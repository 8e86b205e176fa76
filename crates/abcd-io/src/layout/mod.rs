//! Which files a run has, and how they are encoded. Nothing here changes the graph.

mod compression;
mod widths;

use abcd_core::internal::{refusal, traits_of};
use abcd_core::{Family, Parameters};
use abcd_read::error::Error;
pub(crate) use abcd_read::run_files::{DEGREES, MANIFEST, PRIMARY_SIZES, SIZES, XI};
pub use compression::Compression;
use serde::{Deserialize, Serialize};
pub(crate) use widths::Widths;

use crate::formats::Format;

pub(crate) const COMMUNITIES: &str = "communities.tsv";
pub(crate) const MACRO_COMMUNITIES: &str = "macro-communities.tsv";
pub(crate) const ASKED_DEGREES: &str = "asked-degrees.tsv";
pub(crate) const PURITY: &str = "purity.csv";
pub(crate) const NAMES: &str = "names.tsv";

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
            return Err(format.refusal_for(family));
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
        let stem = traits_of(family).edges;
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

    /// Refuses a layout whose edges, with their weights, are not one file, as a stream needs.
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
}
