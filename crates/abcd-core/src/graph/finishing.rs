//! What finishing reads of a graph, and what it leaves there.

use std::borrow::Cow;
use std::ops::Range;

use abcd_base::cuts::carve;
use abcd_base::edge::Edge;
use abcd_base::message::{Compose as _, Fact, Message, Remedy};
use abcd_engine::result;
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;
use bytemuck::{Pod, Zeroable};

use super::Graph;
use crate::communities::{Communities, CommunitiesInternals as _};
use crate::params::Model;
use crate::plan::Plan;
use crate::wiring::{Changes, Layers, Tally};

result! {
    /// The last changes to a graph. They apply to all of its layers together.
    pub(crate) struct Finishing as SavedFinishing {
        /// The change that it makes to the graph's tally.
        pub tally: Tally,
        pub figures: Finished,
        pub added: [Edge],
        pub removed: [Edge],
    }
}

/// What finishing did, and what it left.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Finished {
    pub connecting_switchings: u64,
    pub mixing_switchings: u64,
    pub disconnected_communities: u64,
    /// The disconnected communities whose degrees are too low to connect them.
    pub communities_short_of_edges: u64,
    pub components: u64,
    /// 1 if the degrees are too low to connect the whole graph, and otherwise 0.
    pub is_short_of_edges: u64,
    /// The communities that miss their own mixing.
    pub communities_off: u64,
}

impl Graph {
    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(crate) fn layers(&self) -> &Layers {
        &self.layers
    }

    pub(crate) fn tally(&self) -> Tally {
        self.tally
    }

    /// Each vertex's communities, by their places in the plan.
    pub(crate) fn homes(&self) -> Cow<'_, Communities> {
        if let Some(cover) = &self.cover {
            return Cow::Borrowed(&cover.places);
        }
        let mut places = zeroed(self.vertex_count() as usize);
        let ranges = carve(&mut places, self.plan.ranges.ranges().map(|ids| ids.len()));
        spread(ranges.zip(&self.roster.0), |(places, stored)| places.copy_from_slice(stored.get().communities));
        let homes = Communities::of_partition(places, self.plan.communities.len() as u32);
        Cow::Owned(homes.with_outlier_slot(self.plan.is_outliers(0)))
    }

    /// What the patches and any finishing change in the stored rows, all together and settled.
    pub(crate) fn patch_changes(&self) -> Changes {
        let [added, removed] = self.finishing_changes(&(0..self.vertex_count())).map(<[Edge]>::to_vec);
        let mut changes = Changes { added, removed };
        for patch in self.layers.patches() {
            patch.append_to(&mut changes);
        }
        changes.settle();
        changes
    }

    pub(crate) fn finished(self, finishing: SavedFinishing) -> Self {
        Self { tally: self.tally.plus(finishing.get().tally), finishing: Some(finishing), ..self }
    }

    pub(super) fn finishing(&self) -> Option<Finishing<'_>> {
        self.finishing.as_ref().map(SavedFinishing::get)
    }

    /// The edges from these vertices that finishing added, and those that it removed.
    pub(super) fn finishing_changes(&self, ids: &Range<u32>) -> [&[Edge]; 2] {
        let Some(Finishing { added, removed, .. }) = self.finishing() else { return [&[]; 2] };
        [added, removed].map(|edges| abcd_base::edge::from_vertices(edges, ids))
    }

    /// What `connected` promises and the graph lacks.
    pub(super) fn connection_warning(&self) -> Option<Message> {
        let figures = self.finishing()?.figures;
        let Finished { disconnected_communities, communities_short_of_edges: short, components, .. } = figures;
        let all = self.plan.communities.len() - self.plan.first_community();
        let fact = match (disconnected_communities, components) {
            (0, 0 | 1) => return None,
            (0, _) => format!("the graph has {components} components"),
            (count, 1) => format!("{count} of {all} communities are not connected"),
            (count, _) => {
                format!("{count} of {all} communities are not connected, and the graph has {components} components")
            }
        };
        let pieces = Fact::Disconnected { communities: disconnected_communities, components };
        let parameters = self.parameters();
        let is_closed = (0..self.plan.communities.len()).any(|community| self.plan.is_closed(community));
        if disconnected_communities == 0 && is_closed {
            let mixing = if parameters.mu().is_some() { "mu" } else { "xi" };
            let remedy =
                if parameters.community_xi().is_some() { Remedy::Change("xi_file") } else { Remedy::Raise(mixing) };
            return Some(
                Message::new(format!("{fact}: a community with no mixing has no edge to the others"))
                    .stating(pieces)
                    .remedy(remedy),
            );
        }
        let are_degrees_low = if disconnected_communities > 0 { short > 0 } else { figures.is_short_of_edges == 1 };
        if !are_degrees_low {
            let cause = "the search for switchings gave up, though there are edges enough";
            return Some(Message::new(format!("{fact}: {cause}")).stating(pieces).remedy(Remedy::Change("seed")));
        }
        let mut remedies = vec![self.larger_degrees()];
        let cause = if parameters.model() == Model::ChungLu {
            remedies.push(Remedy::Omit("model"));
            "Chung-Lu leaves some vertices with too few edges, or none"
        } else if self.cover.is_some() {
            if !parameters.has_membership() {
                remedies.push(self.less_overlap());
            }
            "some vertices have too few edges for all their communities"
        } else {
            "the degrees are too low for that"
        };
        let fact = match disconnected_communities - short {
            0 => format!("{fact}: {cause}"),
            others => format!("{fact}: in {short}, {cause}, and in {others} the search for switchings gave up"),
        };
        Some(Message::new(fact).stating(pieces).with_remedies(remedies))
    }
}
