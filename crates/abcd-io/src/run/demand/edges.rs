//! A run's edges, from its files or from its graph in memory.

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

use abcd_core::Observer;
use abcd_read::error::Result;

use super::{Regeneration, lacks_edges};
use crate::families::Generated;
use crate::manifest::Manifest;
use crate::read::{Reader, VisitEdges, VisitHyperedges};

/// A run whose edges can be streamed any number of times.
pub struct RunEdges {
    folder: PathBuf,
    manifest: Manifest,
    /// The graph, if it stands in for the files. Nothing changes it, so a panic leaves it whole.
    regenerated: AssertUnwindSafe<Option<Generated>>,
}

impl RunEdges {
    /// Opens the run in `folder`. If it lacks its edges, they are generated now, and held until this is dropped.
    pub fn open(folder: &Path, manifest: &Manifest, observer: &dyn Observer) -> Result<Self> {
        let mut run = Self::in_files(folder, manifest);
        if lacks_edges(folder, manifest) {
            *run.regenerated = Some(Regeneration::plan(folder, manifest)?.generate(observer)?);
        }
        Ok(run)
    }

    /// The run as its files have it. A missing one fails when it is read.
    pub(crate) fn in_files(folder: &Path, manifest: &Manifest) -> Self {
        Self { folder: folder.to_owned(), manifest: manifest.clone(), regenerated: AssertUnwindSafe(None) }
    }

    /// The run's folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The run's manifest.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// Streams a graph's edges or arcs, and then holds them against its manifest.
    pub fn read_edges(&self, observer: &dyn Observer, visit: VisitEdges) -> Result<()> {
        self.manifest.require_pairs(&self.folder)?;
        self.reader().sound_edges(observer, visit).map_err(|halt| halt.into_error(&self.folder))
    }

    /// Streams a hypergraph's edges from many threads, in any order, and then holds them against its manifest.
    pub fn read_hyperedges(&self, observer: &dyn Observer, visit: VisitHyperedges) -> Result<()> {
        self.reader().sound_hyperedges(observer, visit, &mut |_| {}).map_err(|halt| halt.into_error(&self.folder))
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        let regenerated = self.regenerated.as_ref().map(|graph| graph.view().as_regenerated());
        Reader { folder: &self.folder, manifest: &self.manifest, regenerated }
    }
}
