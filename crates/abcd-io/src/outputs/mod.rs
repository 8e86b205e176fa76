//! What a run holds: sets of edges, truths and columns. Each is an [`Output`] with a file or folder here.
//!
//! A family lists its outputs. Writing, reading and checking walk that list, and know none of them by name.
//!
//! An output may have a *sequel*: further work on the finished graph, whose files are written as it goes.

mod blocks;
mod columns;
mod communities;
mod degrees;
mod edges;
mod features;
mod first_graph;
mod hyperedges;
mod macros;
mod out_degrees;
mod purity;
mod sizes;
pub(crate) mod steps;
mod weights;
mod writing;

use std::path::Path;

use abcd_core::{Estimate, Message, Observer, Parameters};
use abcd_read::error::Result;
pub(crate) use blocks::{Affinity, InsideDegrees};
pub(crate) use columns::take;
pub use columns::{Column, Columns};
pub(crate) use communities::Communities;
pub(crate) use degrees::{AskedDegrees, Degrees};
pub(crate) use edges::Edges;
pub(crate) use features::Features;
pub(crate) use first_graph::FirstGraph;
pub(crate) use hyperedges::Hyperedges;
pub(crate) use macros::MacroCommunities;
pub(crate) use out_degrees::OutDegrees;
pub(crate) use purity::Purity;
pub(crate) use sizes::{CommunityXi, PrimarySizes, Sizes};
pub(crate) use steps::Steps;
pub(crate) use weights::Weights;
pub(crate) use writing::Writing;

use crate::audit::{Audit, Evidence};
use crate::layout::{Layout, Widths};
use crate::manifest::Manifest;
use crate::options::Options;
use crate::planted::Planted;
use crate::read::{Halt, Reader};
use crate::write::Content;

/// One thing that a run holds, as its files have it.
pub(crate) trait Output: Sync {
    /// Whether a run with these resolved options has it.
    fn is_in(&self, _options: &Options) -> bool {
        true
    }

    /// The names of its files. It has none if it lies within another output's.
    fn files(&self, layout: Layout) -> Vec<String>;

    /// The names of its sequel's files, which may lie in subfolders.
    fn sequel_files(&self, _options: &Options, _layout: Layout) -> Vec<String> {
        Vec::new()
    }

    /// What writing it is expected to take. The default suits a small file.
    fn cost(&self, _forecast: &Forecast) -> Result<Cost> {
        Ok(Cost::default())
    }

    /// When it is loaded and checked.
    fn turn(&self) -> Turn {
        Turn::Columns
    }

    /// About the bytes that [`load`](Self::load) takes, if they can be many.
    fn loaded_bytes(&self, _manifest: &Manifest) -> u64 {
        0
    }

    /// Adds its arrays to those of earlier turns, and holds them against the manifest.
    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt>;

    /// Verifies its files against the manifest and the evidence of earlier turns, and adds what later turns need.
    fn check(&self, _audit: Audit, _evidence: &mut Evidence) -> Result<(), Halt> {
        Ok(())
    }

    /// Verifies what only the pass over the edges could tell of it.
    fn conclude(&self, _audit: Audit, _evidence: &mut Evidence) -> Result<(), Halt> {
        Ok(())
    }

    /// Verifies its sequel, in a stage of its own, once all else has been found sound.
    fn check_sequel(&self, _audit: Audit, _evidence: &mut Evidence) -> Result<(), Halt> {
        Ok(())
    }
}

/// How an output comes from a generated graph of the type `G`.
pub(crate) trait OutputOf<G: Planted>: Output {
    /// Fills in its part of the manifest: its figures and its checksum.
    fn record(&self, _graph: &G, _manifest: &mut Manifest) {}

    /// The bytes of the file at this place among its [`files`](Output::files).
    fn content<'a>(&self, writing: &'a Writing<G>, file: usize, observer: &dyn Observer) -> Result<Content<'a>>;

    /// Computes the output's values, if it has this name and the graph has no method of its own for them.
    fn column(&self, _graph: &G, _name: &str, _observer: &dyn Observer) -> Result<Option<Column>> {
        Ok(None)
    }

    /// Does the work of its sequel and records it, with its files if they have a place. Returns its warnings.
    fn make_sequel(
        &self,
        _graph: &G,
        _place: Option<Place>,
        _manifest: &mut Manifest,
        _observer: &dyn Observer,
    ) -> Result<Vec<Message>> {
        Ok(Vec::new())
    }
}

/// Where a sequel's files go.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    /// The hidden folder that they are written in.
    pub staging: &'a Path,
    /// The run's folder, which messages name.
    pub shown: &'a Path,
    /// A bound on the process's private memory.
    pub budget: Option<u64>,
}

/// The order in which outputs are loaded and checked. Each may rely on those of earlier turns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Turn {
    Sizes,
    Communities,
    Columns,
    Edges,
}

/// What is known of a run before it is generated.
pub(crate) struct Forecast<'a> {
    pub parameters: &'a Parameters,
    pub layout: Layout,
    pub estimate: Estimate,
    pub widths: Widths,
}

/// The bytes that writing an output takes.
#[derive(Default)]
pub(crate) struct Cost {
    pub disk: f64,
    /// Further disk, whose amount depends on how the work turns out.
    pub likely_disk: f64,
    /// Beside the graph and each thread's buffers.
    pub memory: u64,
}

impl Forecast<'_> {
    /// The cost of a file with so many bytes for each vertex.
    fn per_vertex(&self, bytes: f64) -> Cost {
        Cost { disk: f64::from(self.parameters.vertices()) * bytes, ..Cost::default() }
    }
}
