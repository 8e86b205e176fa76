//! The stages' results that together are the graph's edges. Nothing is copied into a final form.

use super::macros::MacroGraphs;
use super::repair::{Patch, SavedPatch};
use super::rows::{Ids, Rows, Tally};
use super::sharded::SavedPaired;
use super::{ClusterGraphs, Inside};
use crate::plan::Plan;

pub(crate) struct Layers {
    base: Base,
    /// With two levels, a third set of rows.
    macros: Option<MacroGraphs>,
    /// The last repair of a simple graph. It applies to all of the base together.
    patch: Option<SavedPatch>,
}

enum Base {
    /// A vertex's row is its cluster row merged with its background row.
    Stacked { clusters: ClusterGraphs, background: Vec<SavedPaired> },
    /// One set of rows holds every edge, because a vertex can have several cluster rows.
    United(Vec<SavedPaired>),
}

impl Layers {
    pub fn stacked(clusters: ClusterGraphs, macros: Option<MacroGraphs>, background: Vec<SavedPaired>) -> Self {
        Self { base: Base::Stacked { clusters, background }, macros, patch: None }
    }

    pub(super) fn united(rows: Vec<SavedPaired>) -> Self {
        Self { base: Base::United(rows), macros: None, patch: None }
    }

    pub fn patched(self, patch: Option<SavedPatch>) -> Self {
        Self { patch, ..self }
    }

    /// The cluster graphs, unless the ranges' rows hold them.
    pub fn inside<'a>(&'a self, plan: &'a Plan) -> Option<Inside<'a>> {
        self.clusters().map(|clusters| Inside::new(plan, clusters))
    }

    pub(super) fn clusters(&self) -> Option<&ClusterGraphs> {
        match &self.base {
            Base::Stacked { clusters, .. } => Some(clusters),
            Base::United(_) => None,
        }
    }

    /// The other rows, by range.
    pub fn ranges(&self) -> &[SavedPaired] {
        match &self.base {
            Base::Stacked { background: rows, .. } | Base::United(rows) => rows,
        }
    }

    pub fn range_rows(&self, plan: &Plan, range: usize) -> Rows<'_> {
        self.ranges()[range].get().rows(Ids::From(plan.ranges.range(range).start))
    }

    pub fn macro_graphs(&self) -> Option<&MacroGraphs> {
        self.macros.as_ref()
    }

    pub fn macro_rows(&self, plan: &Plan, range: usize) -> Option<Rows<'_>> {
        self.macros.as_ref().map(|graphs| graphs.rows_in(plan, range))
    }

    pub fn last_patch(&self) -> Option<Patch<'_>> {
        self.patch.as_ref().map(SavedPatch::get)
    }

    /// The patches that a reader of the rows must apply.
    pub fn patches(&self) -> impl Iterator<Item = Patch<'_>> {
        let giants = self.clusters().into_iter().flat_map(|clusters| &clusters.giant_patches);
        giants.map(SavedPatch::get).chain(self.last_patch())
    }

    pub fn tally(&self) -> Tally {
        let ranges = self.ranges().iter().map(|rows| rows.get().tally);
        let earlier =
            self.clusters().map(ClusterGraphs::tally).into_iter().chain(self.macros.as_ref().map(MacroGraphs::tally));
        ranges.chain(earlier).chain(self.last_patch().map(|patch| patch.tally)).sum()
    }
}
