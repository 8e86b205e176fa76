//! Which files a run has, and how they are encoded. Nothing here changes the graph.

mod compression;
mod widths;

use abcd_core::internal::{ParametersInternals as _, refusal, traits_of};
use abcd_core::{Family, Parameters};
use abcd_read::error::Error;
pub(crate) use abcd_read::run_files::{
    AFFINITY, DEGREES, FIRST_SIZES, INSIDE_DEGREES, MANIFEST, OUT_DEGREES, PRIMARY_SIZES, SIZES, XI,
};
pub use compression::Compression;
use serde::{Deserialize, Serialize};
pub(crate) use widths::Widths;

use crate::formats::{Format, Lists, Properties, WeightPlace};

pub(crate) const COMMUNITIES: &str = "communities.tsv";
pub(crate) const FIRST_COMMUNITIES: &str = "first-communities.tsv";
pub(crate) const MACRO_COMMUNITIES: &str = "macro-communities.tsv";
pub(crate) const ASKED_DEGREES: &str = "asked-degrees.tsv";
pub(crate) const PURITY: &str = "purity.csv";
/// The folder that has one for each step.
pub(crate) const STEPS: &str = "steps";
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
    /// One uncompressed file of this format, numbered from 0 if it is binary, and otherwise from 1.
    pub fn new(format: Format) -> Self {
        Self { format, compress: None, parts: None, first_id: format.properties().first_ids[0] }
    }

    /// Refuses a layout that contradicts itself, or cannot hold the graph of these parameters.
    pub fn validate(&self, parameters: &Parameters) -> Result<(), Error> {
        self.admit(parameters.family(), parameters.multigraph())?;
        if parameters.is_imported() {
            require_importable(*self)?;
        }
        let format = self.format;
        let properties = format.properties();
        let others = |would_do: &dyn Fn(&Properties) -> bool| Format::names_where(parameters.family(), would_do);
        let cause = if parameters.weight_mu().is_some() && properties.weights == WeightPlace::Nowhere {
            let others = others(&|other| other.weights != WeightPlace::Nowhere);
            format!("{format} cannot hold the weights of `weight_mu`; choose {others}")
        } else if parameters.vertices() > properties.most_vertices {
            let others = others(&|other| other.most_vertices >= parameters.vertices());
            format!("{format} holds at most {} vertices; choose {others}", properties.most_vertices)
        } else {
            return Ok(());
        };
        Err(refusal("format", cause).into())
    }

    pub(crate) fn admit(&self, family: Family, multigraph: bool) -> Result<(), abcd_core::Error> {
        let Self { format, compress, parts, first_id } = *self;
        let properties = format.properties();
        let refuse = |name, cause: String| Err(refusal(name, cause));
        if !Format::of_family(family).any(|own| own == format) {
            return Err(format.refusal_for(family));
        }
        if first_id > 1 {
            return refuse("first_id", format!("is {first_id}, not 0 or 1"));
        }
        if !properties.first_ids.contains(&first_id) {
            let cause = format!(
                "is {first_id}, but `format` {format} counts from {}; leave it out, or choose another format",
                1 - first_id
            );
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
        let properties = self.format.properties();
        if properties.lists == Lists::Nothing {
            return Vec::new();
        }
        if let Some([_, indexed]) = properties.indexed_files {
            return vec![indexed.to_owned()];
        }
        let stem = traits_of(family).edges;
        let ending = format!("{}{}", self.format, self.compress.map_or("", Compression::suffix));
        match self.parts {
            None => vec![format!("{stem}.{ending}")],
            Some(parts) => (0..parts).map(|part| format!("{stem}-{part:05}.{ending}")).collect(),
        }
    }

    /// The file that has the weights of an edge file, if the format keeps them apart.
    pub(crate) fn weight_file(&self, edge_file: &str) -> Option<String> {
        let properties = self.format.properties();
        let name = if properties.indexed_files.is_some() {
            "weights.npy".to_owned()
        } else {
            edge_file.replacen("edges", "weights", 1)
        };
        (properties.weights == WeightPlace::Apart).then_some(name)
    }

    /// The file that tells where each row of the edge file starts, if the format has one.
    pub(crate) fn index_file(&self) -> Option<&'static str> {
        self.format.properties().indexed_files.map(|[index, _]| index)
    }
}

/// What abcd's other crates need of a layout. It is not promised to users.
pub trait LayoutInternals {
    /// Refuses a layout whose edges, with their weights, are not one file, as a stream needs.
    fn require_one_file(&self, parameters: &Parameters) -> Result<(), Error>;
}

impl LayoutInternals for Layout {
    fn require_one_file(&self, parameters: &Parameters) -> Result<(), Error> {
        if let Some(parts) = self.parts {
            return Err(refusal("parts", format!("{parts} needs a folder; a stream is one file")).into());
        }
        let has_weights = parameters.weight_mu().is_some();
        let holds_all = |format: &Properties| {
            format.indexed_files.is_none() && (!has_weights || format.weights == WeightPlace::WithEdges)
        };
        let properties = self.format.properties();
        let fault = if properties.lists == Lists::Nothing {
            "has no file of edges"
        } else if properties.indexed_files.is_some() {
            "has its offsets in a second file"
        } else if !holds_all(&properties) {
            "has the weights in a second file"
        } else {
            return Ok(());
        };
        let others = Format::names_where(parameters.family(), holds_all);
        Err(refusal("format", format!("{} {fault}, and a stream is one; choose {others}", self.format)).into())
    }
}

/// Refuses a layout that can hold no imported network.
pub fn require_importable(layout: Layout) -> Result<(), Error> {
    layout.admit(Family::Graph, false)?;
    if layout.format.properties().lists == Lists::Nothing {
        let cause = "none keeps no edges, and an imported network cannot be regenerated; choose another format";
        return Err(refusal("format", cause.to_owned()).into());
    }
    Ok(())
}
