//! h-ABCD, whose edges have any number of vertices.

use std::ops::Range;

use abcd_base::message::Message;
use abcd_core::{Family, Observer, Parameters};
use abcd_engine::Runner;
use abcd_hyper::Hypergraph;
use abcd_hyper::internal::{Batch, HypergraphInternals as _};
use abcd_read::error::Result;

use super::FamilyOfModels;
use crate::layout::Layout;
use crate::manifest::{Manifest, Repairs};
use crate::outputs::{AskedDegrees, Communities, Degrees, Features, Hyperedges, OutputOf, Purity, Sizes};
use crate::planted::Planted;
use crate::read::Regenerated;

impl FamilyOfModels for Hypergraph {
    const FAMILY: Family = Family::Hypergraph;

    const OUTPUTS: &[&dyn OutputOf<Self>] =
        &[&Hyperedges, &Communities, &Degrees, &Sizes, &AskedDegrees, &Purity, &Features];

    fn generate(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Self> {
        abcd_hyper::internal::generate(parameters, runner)
    }

    fn cut(&self, _: Layout, _: &dyn Observer) -> Result<Self::Cut> {
        Ok(self.batches())
    }

    fn record(&self, manifest: &mut Manifest) {
        manifest.xi = self.parameters().xi();
        manifest.mixing = self.mixing();
        manifest.mixing_before_repair = Some(self.mixing_before_repair());
        manifest.repairs = Repairs {
            moved_to_background: self.moved_to_background(),
            recuts: Some(self.effort().recuts),
            member_swaps: Some(self.effort().swaps),
            ..Repairs::default()
        };
    }

    fn messages(&self) -> &[Message] {
        self.messages()
    }

    fn memory_budget(&self) -> Option<u64> {
        self.memory_budget()
    }

    fn as_regenerated(&self) -> Regenerated<'_> {
        Regenerated::Hypergraph(self)
    }

    fn stub_count(&self) -> u64 {
        self.stub_count()
    }
}

impl Planted for Hypergraph {
    type Cut = Vec<Batch>;

    fn parameters(&self) -> &Parameters {
        self.parameters()
    }

    fn edge_count(&self) -> u64 {
        self.edge_count()
    }

    fn sizes(&self) -> &[u32] {
        self.sizes()
    }

    fn communities(&self, vertices: Range<u32>) -> Vec<u32> {
        self.communities(vertices)
    }

    fn membership_checksum(&self) -> u64 {
        self.membership_checksum()
    }

    fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
        self.degrees(vertices).into_iter().map(f64::from).collect()
    }
}
