//! ABCD and its variants, whose edges have two ends.

use abcd_base::message::Message;
use abcd_core::internal::ParametersInternals as _;
use abcd_core::{Family, Graph, Observer, Parameters};
use abcd_engine::Runner;
use abcd_pieces::Pairs;
use abcd_read::error::Result;

use super::FamilyOfModels;
use crate::formats::Format;
use crate::layout::Layout;
use crate::manifest::{Manifest, Repairs};
use crate::outputs::{
    Affinity, Communities, CommunityXi, Degrees, Edges, Features, FirstGraph, InsideDegrees, MacroCommunities,
    OutputOf, PrimarySizes, Sizes, Steps, Weights,
};
use crate::planted::Paired;
use crate::read::Regenerated;

impl FamilyOfModels for Graph {
    const FAMILY: Family = Family::Graph;

    const OUTPUTS: &[&dyn OutputOf<Self>] = &[
        &Edges,
        &Weights,
        &Communities,
        &Degrees,
        &Sizes,
        &FirstGraph::Sizes,
        &FirstGraph::Communities,
        &CommunityXi,
        &PrimarySizes,
        &MacroCommunities,
        &Features,
        &InsideDegrees,
        &Affinity,
        &Steps,
    ];

    fn generate(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Self> {
        let first = abcd_core::internal::generate(&parameters.with_snapshot(None), runner)?;
        let Some(step) = parameters.snapshot() else { return Ok(first) };
        abcd_time::snapshot(first, step, runner.observer()).map_err(Into::into)
    }

    fn cut(&self, layout: Layout, observer: &dyn Observer) -> Result<Self::Cut> {
        layout.format.codec()?.plan(self, layout.parts.unwrap_or(1) as usize, observer)
    }

    fn record(&self, manifest: &mut Manifest) {
        let asked = self.parameters();
        let repairs = self.repairs();
        manifest.xi = self.xi();
        manifest.mixing = self.mixing();
        manifest.fitted_mixing = asked.fitted_mixing();
        if let Some(coefficient) = self.clustering_coefficient() {
            manifest.entries.insert("clustering_coefficient".to_owned(), coefficient.into());
        }
        manifest.rho = self.rho();
        manifest.repairs = Repairs {
            moved_to_background: repairs.moved_to_background,
            background_switchings: repairs.background_switchings,
            any_edge_switchings: repairs.any_edge_switchings,
            trails: repairs.trails,
            connecting_switchings: asked.connected().then_some(repairs.connecting_switchings),
            mixing_switchings: asked.exact_mixing().then_some(repairs.mixing_switchings),
            stray_edges: (asked.has_inside_degrees() || asked.has_affinity()).then_some(repairs.stray_edges),
            ..Repairs::default()
        };
        if asked.is_imported() {
            manifest.mark_imported();
        }
    }

    fn messages(&self) -> &[Message] {
        self.messages()
    }

    fn memory_budget(&self) -> Option<u64> {
        self.memory_budget()
    }

    fn format_warning(&self, format: Format) -> Option<Message> {
        format.codec().ok()?.warning(self)
    }

    fn as_regenerated(&self) -> Regenerated<'_> {
        Regenerated::Graph(self)
    }

    fn stub_count(&self) -> u64 {
        2 * self.edge_count()
    }

    fn community_xi(&self) -> &[f64] {
        self.community_xi()
    }
}

impl Paired for Graph {
    fn pairs(&self) -> Pairs<'_> {
        Pairs::Edges(self)
    }
}
