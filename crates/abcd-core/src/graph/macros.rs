//! The macro communities of a graph with two levels.

use abcd_base::edge::Edge;
use abcd_base::message::{Compose as _, Fact, Message, Remedy};
use abcd_system::spread::spread;

use super::Graph;
use super::mixing::is_far;
use crate::assign::Shares;
use crate::communities::{Communities, CommunitiesInternals as _};
use crate::plan::MacroLevel;
use crate::wiring::Homes;

/// The edges that one item of a parallel loop takes.
const EDGES_PER_ITEM: usize = if cfg!(test) { 10 } else { 1 << 14 };

pub(super) struct MacroFigures {
    sizes: Vec<u32>,
    xi: f64,
    /// The edges between macro communities.
    crossing: u64,
}

impl Graph {
    /// With two levels, each community's macro community. Otherwise empty.
    ///
    /// Macro communities are numbered as [`macro_sizes`](Self::macro_sizes) is.
    pub fn macro_parents(&self) -> &[u32] {
        self.plan.macros.as_ref().map_or(&[], |level| &level.parents)
    }

    /// With two levels, each macro community's size: the outliers first, if there are any, and then descending.
    /// Otherwise empty.
    pub fn macro_sizes(&self) -> &[u32] {
        self.macro_figures.as_ref().map_or(&[], |figures| &figures.sizes)
    }

    /// With two levels, a copy of every vertex's macro community.
    pub fn to_macro_communities(&self) -> Option<Communities> {
        let level = self.plan.macros.as_ref()?;
        let mut labels = self.communities(0..self.vertex_count());
        for label in &mut labels {
            *label = level.parents[*label as usize];
        }
        let macros = Communities::of_partition(labels, self.macro_sizes().len() as u32);
        Some(macros.with_outlier_slot(self.plan.is_outliers(0)))
    }

    /// With two levels, the share of edges between macro communities. The outliers count as one.
    pub fn macro_mixing(&self) -> Option<f64> {
        self.macro_figures.as_ref().map(|figures| figures.crossing as f64 / self.tally.edges.max(1) as f64)
    }

    /// With two levels, the background's ξ that was used.
    pub fn macro_xi(&self) -> Option<f64> {
        self.macro_figures.as_ref().map(|figures| figures.xi)
    }

    /// The wrapping sum of [`edge_hash`](crate::edge_hash) over each vertex with its macro community, if there are two levels.
    pub fn macro_checksum(&self) -> Option<u64> {
        self.layers.macro_graphs().map(|graphs| graphs.checksum)
    }

    /// The edges must be final.
    pub(crate) fn with_macro_figures(self, shares: Shares) -> Self {
        let macro_figures = self.plan.macros.as_ref().map(|level| MacroFigures {
            sizes: level.plan.communities.iter().map(|community| community.size).collect(),
            xi: shares.macro_xi,
            crossing: self.count_macro_crossing(level),
        });
        Self { macro_figures, ..self }
    }

    /// Only the background has such edges, and the changes that were made after it.
    fn count_macro_crossing(&self, level: &MacroLevel) -> u64 {
        let paired = self.layers.ranges().iter().map(|rows| rows.get());
        let in_background: u64 = paired.map(|rows| rows.tally.crossing - rows.siblings).sum();
        let [mut added, mut removed] = self.finishing_changes(&(0..self.vertex_count())).map(<[Edge]>::to_vec);
        if let Some(patch) = self.layers.last_patch() {
            patch.added().append_to(&mut added);
            patch.removed().append_to(&mut removed);
        }
        let homes = Homes::new(&self.plan, &self.roster);
        let parent = |id: u32| level.parents[homes.of(id) as usize];
        let of_item =
            |edges: &[Edge]| edges.iter().filter(|edge| parent(edge.low()) != parent(edge.high())).count() as u64;
        let count = |edges: &[Edge]| spread(edges.chunks(EDGES_PER_ITEM), of_item).iter().sum::<u64>();
        in_background + count(&added) - count(&removed)
    }

    pub(super) fn macro_mixing_warning(&self, shares: Shares) -> Option<Message> {
        let MacroFigures { crossing, xi, sizes } = self.macro_figures.as_ref()?;
        let (measured, edges) = (self.macro_mixing()?, self.tally.edges);
        let predicted = shares.macro_mixing;
        let figures = if *xi == 0.0 && *crossing > 0 && self.parameters().outliers() == 0 {
            format!(
                "no macro mixing was asked for, but {crossing} of {edges} edges could not be kept inside a macro community"
            )
        } else if is_far(measured, predicted, edges) {
            format!("the macro mixing came out at {measured:.4}, where the parameters predict {predicted:.4}")
        } else {
            return None;
        };
        let warning = if *xi == 0.0 && *crossing <= sizes.len() as u64 {
            Message::new(format!("{figures}: one whose degrees have an odd sum has an edge that leaves it"))
        } else if measured > predicted {
            let cause = "the macro communities are too small to hold their heaviest vertices' edges without repeats";
            Message::new(format!("{figures}: {cause}"))
                .with_remedies([self.lighter_degrees(), Remedy::Raise("macro_min_size")])
        } else if self.repairs().connecting_switchings > 0 {
            Message::new(format!("{figures}: connecting the communities moved edges inside"))
                .remedy(self.larger_degrees())
        } else {
            let cause = "the degrees leave so little choice that repairs moved edges into macro communities";
            Message::new(format!("{figures}: {cause}")).remedy(self.lighter_degrees())
        };
        Some(warning.stating(Fact::MissedMacroMixing { expected: predicted, reached: measured }))
    }
}
