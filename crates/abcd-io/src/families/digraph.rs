//! Directed graphs, whose edges are arcs. Their store of rows serves all that is alike in an undirected graph.

use abcd_base::message::Message;
use abcd_core::internal::DigraphInternals as _;
use abcd_core::{Digraph, Family, Observer, Parameters};
use abcd_engine::Runner;
use abcd_pieces::Pairs;
use abcd_read::error::Result;

use super::FamilyOfModels;
use crate::layout::Layout;
use crate::manifest::{DIRECTION_VERSION, Manifest};
use crate::outputs::{Communities, CommunityXi, Degrees, Edges, Features, OutDegrees, OutputOf, Sizes, Weights};
use crate::planted::Paired;
use crate::read::Regenerated;

impl FamilyOfModels for Digraph {
    const FAMILY: Family = Family::Digraph;

    const OUTPUTS: &[&dyn OutputOf<Self>] =
        &[&Edges, &Weights, &Communities, &Degrees, &OutDegrees, &Sizes, &CommunityXi, &Features];

    fn generate(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Self> {
        abcd_core::internal::generate_directed(parameters, runner)
    }

    fn cut(&self, layout: Layout, observer: &dyn Observer) -> Result<Self::Cut> {
        self.rows().cut(layout, observer)
    }

    fn record(&self, manifest: &mut Manifest) {
        self.rows().record(manifest);
        manifest.require_version(DIRECTION_VERSION);
    }

    fn messages(&self) -> &[Message] {
        self.messages()
    }

    fn memory_budget(&self) -> Option<u64> {
        self.rows().memory_budget()
    }

    fn as_regenerated(&self) -> Regenerated<'_> {
        Regenerated::Graph(self.rows())
    }

    fn stub_count(&self) -> u64 {
        self.arc_count()
    }

    fn community_xi(&self) -> &[f64] {
        self.rows().community_xi()
    }
}

impl Paired for Digraph {
    fn pairs(&self) -> Pairs<'_> {
        Pairs::Arcs(self)
    }
}
