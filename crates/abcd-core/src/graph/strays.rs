//! Where a graph departs from its affinity, or from its given inside degrees.

use abcd_base::message::{Compose as _, Fact, Message, Remedy};

use super::Graph;
use super::mixing::is_far;
use crate::wiring::affinity::{Shortfall, Strays};

/// Unused stubs and stray edges are many when they are over this share of all.
const MANY: f64 = 0.01;
/// The most communities that one warning names.
const MOST_NAMED: usize = 3;

impl Graph {
    /// What a message calls the community at this place in the plan.
    fn name_of(&self, community: u32) -> String {
        self.parameters().names.of(self.plan.communities[community as usize].number)
    }

    /// At most one warning on the background's edges that lie elsewhere than was asked.
    pub(super) fn stray_warning(&self) -> Option<Message> {
        let strays = self.strays.as_ref()?;
        self.unused_stubs_warning(strays).or_else(|| self.crowding_warning(strays))
    }

    fn unused_stubs_warning(&self, strays: &Strays) -> Option<Message> {
        // Parity alone can leave a community with one stub.
        let counts =
            |own: &&Shortfall| own.unused == own.stubs || own.unused as f64 > (MANY * own.stubs as f64).max(1.0);
        let short: Vec<&Shortfall> = strays.shortfalls.iter().filter(counts).collect();
        if short.is_empty() || strays.edges == 0 {
            return None;
        }
        let describe =
            |own: &&Shortfall| format!("{} ({} of {})", self.name_of(own.community as u32), own.unused, own.stubs);
        let mut named = short.iter().take(MOST_NAMED).map(describe).collect::<Vec<_>>().join(", ");
        if short.len() > MOST_NAMED {
            named += &format!(" and {} more", short.len() - MOST_NAMED);
        }
        let edges = strays.edges;
        let warning = if self.parameters().has_affinity() {
            let mut text =
                format!("the affinity cannot use up the background stubs of {named}, so {edges} edges lie elsewhere");
            let inside = strays.background_edges.saturating_sub(self.layers.tally().crossing);
            if inside > 0 && self.parameters().has_only_crossing_background() {
                let asked = strays.background_edges as f64 / self.tally.edges as f64;
                let mixing = self.mixing();
                text += &format!(
                    ", and {inside} of them inside a community: that raises inside degrees, and lowers the mixing \
                     from {asked:.4} to {mixing:.4}"
                );
            }
            Message::new(text).remedy("list further partners for them")
        } else {
            let text = format!(
                "the other communities cannot take all the outside stubs of {named}, so {edges} more edges lie inside"
            );
            Message::new(text).remedy("raise its inside degrees")
        };
        Some(warning.stating(Fact::UnusedStubs { communities: short.len() as u64, edges }))
    }

    fn crowding_warning(&self, strays: &Strays) -> Option<Message> {
        let Strays { edges, background_edges, .. } = *strays;
        if edges as f64 <= (MANY * background_edges as f64).max(1.0) {
            return None;
        }
        let asker = if self.parameters().has_affinity() { "the affinity asks" } else { "the inside degrees ask" };
        let cause = match (strays.most_crowded, strays.shortfalls.first()) {
            (Some([a, b]), _) if a == b => format!("no room was found for them within {}", self.name_of(a)),
            (Some([a, b]), _) => {
                format!("no room was found for them between {} and {}", self.name_of(a), self.name_of(b))
            }
            (None, Some(own)) => {
                format!("whole edges cannot use up the stubs of {}", self.name_of(own.community as u32))
            }
            (None, None) => "whole edges cannot use up the stubs".to_owned(),
        };
        let text = format!(
            "{edges} edges lie elsewhere than {asker}, in a background of {background_edges}: above all, {cause}"
        );
        Some(Message::new(text).stating(Fact::StrayEdges { edges }))
    }

    /// With given inside degrees, it takes the place of the warning on the mixing.
    pub(super) fn inside_degrees_warning(&self) -> Option<Message> {
        if let Some(community) = self.strays.as_ref()?.first_spilling {
            let stubs = self.spill.moved_stubs;
            let text = format!(
                "no simple graph has the inside degrees of {}; in all, {stubs} edge ends left their communities instead",
                self.name_of(community)
            );
            return Some(Message::new(text).stating(Fact::MissedInsideDegrees { stubs }).remedy("lower its largest"));
        }
        let expected = self.layers.tally().crossing as f64 / self.tally.edges.max(1) as f64;
        let reached = self.mixing();
        if !is_far(reached, expected, self.tally.edges) {
            return None;
        }
        let text = format!(
            "the mixing came out at {reached:.4}, where the inside degrees give {expected:.4}: they are too low to connect \
             the communities, so edges were moved"
        );
        Some(Message::new(text).stating(Fact::MissedMixing { expected, reached }).remedy(Remedy::Omit("connected")))
    }
}
