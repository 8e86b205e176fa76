//! The edges that a repair has added and removed.

use abcd_base::edge::{self, Edge};
use abcd_system::memory::with_capacity;

const LONG_STRETCH: usize = if cfg!(test) { 2 } else { 16 };

/// An edge stands in a list once for each time that it was added or removed.
#[derive(Clone, Default)]
pub(crate) struct Changes {
    pub added: Vec<Edge>,
    pub removed: Vec<Edge>,
}

impl Changes {
    /// With room for placing this many collisions by switchings.
    pub fn expecting(collisions: usize) -> Self {
        Self { added: with_capacity(2 * collisions), removed: with_capacity(collisions) }
    }

    /// Sorts both lists, and cancels each removal against an addition of the same edge.
    pub fn settle(&mut self) {
        edge::sort(&mut self.added);
        edge::sort(&mut self.removed);
        self.cancel();
    }

    /// Settled changes, followed by other settled ones.
    pub fn followed_by(mut self, later: Self) -> Self {
        merge_into(&mut self.added, &later.added);
        merge_into(&mut self.removed, &later.removed);
        self.cancel();
        self
    }

    /// Takes from both sorted lists what they have in common.
    pub fn cancel(&mut self) {
        let Self { added, removed } = self;
        let mut read = [0; 2];
        let mut kept = [0; 2];
        while let (Some(&addition), Some(&removal)) = (added.get(read[0]), removed.get(read[1])) {
            added[kept[0]] = addition;
            removed[kept[1]] = removal;
            kept[0] += usize::from(addition < removal);
            kept[1] += usize::from(removal < addition);
            read[0] += usize::from(addition <= removal);
            read[1] += usize::from(removal <= addition);
        }
        added.drain(kept[0]..read[0]);
        removed.drain(kept[1]..read[1]);
    }

    /// Applies settled changes to sorted edges.
    pub fn apply(&self, edges: &mut Vec<Edge>) {
        let mut removals = 0;
        let mut kept = 0;
        for index in 0..edges.len() {
            let is_removed = self.removed.get(removals) == Some(&edges[index]);
            edges[kept] = edges[index];
            removals += usize::from(is_removed);
            kept += usize::from(!is_removed);
        }
        edges.truncate(kept);
        merge_into(edges, &self.added);
    }
}

/// Merges sorted edges into sorted edges. It goes from the back, so that it needs no second buffer.
pub(crate) fn merge_into(edges: &mut Vec<Edge>, others: &[Edge]) {
    let mut own = edges.len();
    let mut other = others.len();
    edges.extend(others);
    // Between a few others lie long stretches, which move whole.
    while other > 0 && own > LONG_STRETCH * other {
        let stay = edges[..own].iter().rposition(|&edge| edge <= others[other - 1]).map_or(0, |last| last + 1);
        edges.copy_within(stay..own, stay + other);
        own = stay;
        other -= 1;
        edges[own + other] = others[other];
    }
    while own > 0 && other > 0 {
        let takes_own = edges[own - 1] > others[other - 1];
        edges[own + other - 1] = edges[own - 1].max(others[other - 1]);
        own -= usize::from(takes_own);
        other -= usize::from(!takes_own);
    }
    edges[..other].copy_from_slice(&others[..other]);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        #[test]
        fn settled_changes_lead_from_the_first_graph_to_the_last(
            first in prop::collection::btree_set(0u64..30, 0..30),
            steps in prop::array::uniform2(prop::collection::vec(0u64..30, 0..60)),
        ) {
            let mut edges: Vec<Edge> = first.into_iter().map(Edge).collect();
            let mut graph = BTreeSet::from_iter(edges.clone());
            let [earlier, later] = steps.map(|toggles| {
                let mut changes = Changes::default();
                for edge in toggles.into_iter().map(Edge) {
                    if graph.remove(&edge) {
                        changes.removed.push(edge);
                    } else {
                        graph.insert(edge);
                        changes.added.push(edge);
                    }
                }
                changes.settle();
                changes
            });
            earlier.followed_by(later).apply(&mut edges);
            prop_assert_eq!(edges, Vec::from_iter(graph));
        }
    }
}
