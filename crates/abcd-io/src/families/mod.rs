//! The families of models. Each has a file here, with its pipeline, its outputs and its part of the manifest.
//!
//! [`FAMILIES`] is the one place where a run's family is resolved. Code above this module serves all of them alike.

use crate::options::OptionsInternals as _;
mod digraph;
mod generated;
mod graph;
mod hypergraph;

use abcd_base::message::Message;
use abcd_core::internal::{Asked, refusal};
use abcd_core::{Digraph, Family, Graph, Observer, Parameters};
use abcd_engine::Runner;
use abcd_hyper::Hypergraph;
use abcd_read::error::Error;
pub(crate) use generated::Contents;
pub use generated::{Generated, GeneratedInternals, GeneratedRef};

use crate::formats::Format;
use crate::layout::{Layout, Widths};
use crate::manifest::Manifest;
use crate::options::Options;
use crate::outputs::{Output, OutputOf, Writing};
use crate::planted::Planted;
use crate::read::Regenerated;

const FAMILIES: &[Entry] = &[Entry::of::<Graph>(), Entry::of::<Hypergraph>(), Entry::of::<Digraph>()];

/// A family of models, as the type of the graphs that it generates.
pub(crate) trait FamilyOfModels: Planted + Sized {
    const FAMILY: Family;

    /// All that a run of this family can hold, in the order of the manifest's `files`. The edges come first.
    const OUTPUTS: &[&dyn OutputOf<Self>];

    /// Runs the family's stages.
    fn generate(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Self>;

    /// Cuts the edges into the pieces of their files. The cut depends only on the graph and the layout.
    fn cut(&self, layout: Layout, observer: &dyn Observer) -> Result<Self::Cut, Error>;

    /// Fills in the manifest's figures that belong to no one output, such as the mixing and the repairs.
    fn record(&self, manifest: &mut Manifest);

    /// Where the graph departs from what was asked. The parameters' own warnings come first.
    fn messages(&self) -> &[Message];

    /// A warning if the programs that read this format may fail on the graph's file.
    fn format_warning(&self, _format: Format) -> Option<Message> {
        None
    }

    /// The sum of the degrees, or of the in-degrees.
    fn stub_count(&self) -> u64;

    /// The ξ that was used in each community, if they can differ.
    fn community_xi(&self) -> &[f64] {
        &[]
    }

    /// The memory budget that the graph was generated under, which its writers keep to.
    fn memory_budget(&self) -> Option<u64>;

    /// The graph as a source of edges, for a run that has no files of them.
    fn as_regenerated(&self) -> Regenerated<'_>;

    /// Prepares to write the graph.
    fn writing(&self, layout: Layout, observer: &dyn Observer) -> Result<Writing<'_, Self>, Error> {
        Ok(Writing { graph: self, layout, cut: self.cut(layout, observer)?, widths: Widths::of(self) })
    }
}

/// What a family offers before there is a graph of it.
struct Entry {
    family: Family,
    generate: fn(&Parameters, &Runner) -> abcd_engine::Result<Generated>,
    outputs: fn() -> Vec<&'static dyn Output>,
}

impl Entry {
    const fn of<G: FamilyOfModels>() -> Self {
        Self {
            family: G::FAMILY,
            generate: |parameters, runner| G::generate(parameters, runner).map(Generated::of),
            outputs: || G::OUTPUTS.iter().map(|&output| output as &dyn Output).collect(),
        }
    }

    /// The entry of a family. The core declares the families, so this crate cannot prove that it has them all.
    fn find(family: Family) -> Result<&'static Self, abcd_core::Error> {
        let entry = FAMILIES.iter().find(|entry| entry.family == family);
        entry.ok_or_else(|| refusal("output", format!("cannot hold a {}", family.noun())))
    }
}

/// The outputs of a run with these resolved options, in the order of its files.
pub(crate) fn outputs(options: &Options) -> Result<Vec<&'static dyn Output>, Error> {
    let mut outputs = (Entry::find(options.family())?.outputs)();
    outputs.retain(|output| output.is_in(options));
    Ok(outputs)
}

/// The outputs of a run with these resolved options, in the order in which they are loaded and checked.
pub(crate) fn outputs_in_turn(options: &Options) -> Result<Vec<&'static dyn Output>, Error> {
    let mut outputs = outputs(options)?;
    outputs.sort_by_key(|output| output.turn());
    Ok(outputs)
}

/// The names of the files of a run's sequels.
pub(crate) fn sequel_names(parameters: &Parameters, layout: Layout) -> Result<Vec<String>, Error> {
    let options = Options::resolved(parameters);
    Ok(outputs(&options)?.iter().flat_map(|output| output.sequel_files(&options, layout)).collect())
}

/// The names of a run's files, but for the manifest and the sequels'. The edges come first.
pub(crate) fn file_names(parameters: &Parameters, layout: Layout) -> Result<Vec<String>, Error> {
    Ok(outputs(&Options::resolved(parameters))?.iter().flat_map(|output| output.files(layout)).collect())
}
