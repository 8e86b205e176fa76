//! How a graph differs from its stored rows.

use abcd_base::edge::Edge;
use abcd_system::spread::spread;

use super::filter::Filter;
use super::stored::Stored;
use super::{EDGES_PER_BATCH, INSIDE, KINDS, kind_of, looking_ahead, prefetch_home};
use crate::communities::{Communities, CommunitiesInternals as _};
use crate::plan::Plan;
use crate::wiring::{Changes, merge_into};

/// Each list is sorted, and has an edge at most once.
#[derive(Clone)]
pub(super) struct Amendments {
    /// For each kind, the edges that count in no stored row.
    hidden: [Vec<Edge>; 2],
    /// The hidden inside edges of each group, if groups have rows. A group's rows would otherwise pass all the others.
    hidden_by_group: Vec<Vec<Edge>>,
    /// For each kind, the graph's edges that are hidden or are in no stored row.
    loose: [Vec<Edge>; 2],
    /// It has each edge that is listed, or once was.
    filter: Filter,
}

impl Amendments {
    /// Those of the patches, whose settled changes these are.
    pub fn new(patches: Changes, stored: &Stored, plan: &Plan, homes: &Communities) -> Self {
        let groups = if stored.has_groups() { plan.groups.len() } else { 0 };
        let mut amendments = Self {
            hidden: Default::default(),
            hidden_by_group: vec![Vec::new(); groups],
            loose: Default::default(),
            filter: Filter::with_room(0),
        };
        // A patch may remove an edge from one set of rows while another holds it too. Hiding it hides both.
        let removals: Vec<&[Edge]> = patches.removed.chunk_by(|a, b| a == b).collect();
        let survivors = spread(removals.chunks(EDGES_PER_BATCH), |removals| {
            let survives = |equal: &&&[Edge]| stored.copies(equal[0], kind_of(homes, equal[0]), homes) > equal.len();
            removals.iter().filter(survives).map(|equal| equal[0]).collect::<Vec<_>>()
        });
        let mut loose = patches.added;
        merge_into(&mut loose, &survivors.concat());
        let hidden: Vec<Edge> = removals.iter().map(|equal| equal[0]).collect();
        for (kind, (hidden, loose)) in by_kind(&hidden, homes).into_iter().zip(by_kind(&loose, homes)).enumerate() {
            amendments.extend(kind, Changes { added: loose, removed: hidden }, plan, homes);
        }
        amendments
    }

    pub fn loose(&self, kind: usize) -> &[Edge] {
        &self.loose[kind]
    }

    /// The hidden edges of a kind that a group's rows may hold, or that any other rows may.
    pub fn hidden(&self, kind: usize, group: Option<usize>) -> &[Edge] {
        group.map_or(&self.hidden[kind], |group| &self.hidden_by_group[group])
    }

    /// Whether the graph has this edge, unless the stored rows must tell.
    #[inline]
    pub fn verdict(&self, edge: Edge, kind: usize) -> Option<bool> {
        if !self.filter.may_have(edge) {
            return None;
        }
        if self.loose[kind].binary_search(&edge).is_ok() {
            return Some(true);
        }
        self.hidden[kind].binary_search(&edge).is_ok().then_some(false)
    }

    pub fn apply(&mut self, changes: [Changes; 2], plan: &Plan, homes: &Communities) {
        for (kind, Changes { added, removed }) in changes.into_iter().enumerate() {
            // A loose edge that is removed only leaves its list. Any other is hidden.
            let mut rest = Changes { added: std::mem::take(&mut self.loose[kind]), removed };
            rest.cancel();
            self.loose[kind] = rest.added;
            self.extend(kind, Changes { added, removed: rest.removed }, plan, homes);
        }
    }

    /// The loose edges as added, and the hidden ones as removed.
    pub fn into_changes(self) -> Changes {
        let [added, removed] = [self.loose, self.hidden].map(|[mut inside, crossing]| {
            merge_into(&mut inside, &crossing);
            inside
        });
        Changes { added, removed }
    }

    /// Lists the added edges as loose, and the removed ones as hidden.
    fn extend(&mut self, kind: usize, Changes { added, removed }: Changes, plan: &Plan, homes: &Communities) {
        merge_into(&mut self.loose[kind], &added);
        merge_into(&mut self.hidden[kind], &removed);
        if kind == INSIDE && !self.hidden_by_group.is_empty() {
            let mut by_group = vec![Vec::new(); self.hidden_by_group.len()];
            for &edge in &removed {
                by_group[plan.groups.of_community[homes.labels()[edge.low() as usize] as usize] as usize].push(edge);
            }
            for (hidden, new) in self.hidden_by_group.iter_mut().zip(by_group) {
                merge_into(hidden, &new);
            }
        }

        let mut unfiltered = vec![&added, &removed];
        if !self.filter.has_room(added.len() + removed.len()) {
            unfiltered = self.loose.iter().chain(&self.hidden).collect();
            self.filter = Filter::with_room(unfiltered.iter().map(|list| list.len()).sum());
        }
        for list in unfiltered {
            self.filter.extend(list);
        }
    }
}

fn by_kind(edges: &[Edge], homes: &Communities) -> [Vec<Edge>; 2] {
    let parts = spread(edges.chunks(EDGES_PER_BATCH), |edges| {
        let mut lists = [Vec::new(), Vec::new()];
        looking_ahead(edges, |edge| prefetch_home(homes, edge.high()), |edge| lists[kind_of(homes, edge)].push(edge));
        lists
    });
    KINDS.map(|kind| parts.iter().flat_map(|lists| &lists[kind]).copied().collect())
}

/// Moves the sorted edges that are not hidden to the front, and returns their number. `hidden` loses those that it passes.
pub(super) fn leave_out(edges: &mut [Edge], hidden: &mut &[Edge]) -> usize {
    let (Some(&first), Some(&last)) = (edges.first(), edges.last()) else { return 0 };
    if hidden.first().is_some_and(|&edge| edge < first) {
        *hidden = &hidden[hidden.partition_point(|&edge| edge < first)..];
    }
    let mut read = 0;
    let mut kept = 0;
    while let [next, later @ ..] = *hidden
        && *next <= last
    {
        while read < edges.len() && edges[read] < *next {
            edges[kept] = edges[read];
            kept += 1;
            read += 1;
        }
        read += usize::from(edges.get(read) == Some(next));
        *hidden = later;
    }
    if read > kept {
        edges.copy_within(read.., kept);
    }
    kept + edges.len() - read
}
