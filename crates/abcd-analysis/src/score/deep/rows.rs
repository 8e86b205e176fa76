//! Each cluster's row of the contingency table, which is counted, searched for the best match, and forgotten.

use std::collections::BinaryHeap;

use abcd_base::vector::prefetch;
use abcd_engine::{Result, Runner};

use super::hubs::Hubs;
use crate::score::STAGE;
use crate::score::counts::Counts;
use crate::score::covers::Matches;
use crate::score::jaccard::jaccard;
use crate::score::lists::Lists;
use crate::score::side::Side;

/// Each task starts on a kind afresh, so more of them would repeat more work.
const MOST_TASKS: usize = if cfg!(test) { 3 } else { 256 };
/// How many members ahead the cache is asked for their clusters.
const AHEAD: usize = 8;

pub(super) fn find_matches(sides: [&Side; 2], hubs: &Hubs, matches: &Matches, runner: &Runner) -> Result<()> {
    for [own, other] in [[0, 1], [1, 0]] {
        let unless_hub = |vertex: u32| if hubs.is_hub[vertex as usize] { &[] } else { sides[own].clusters.of(vertex) };
        let members = Lists::transposed(sides[own].label_count(), (0..sides[own].vertices()).map(unless_hub));
        let table = Table { sides, own, other, hubs, members, matches };
        let kind_of = |label: u32| hubs.kinds[own].of_cluster[label as usize];
        let mut by_kind: Vec<u32> = (0..sides[own].label_count() as u32).collect();
        by_kind.sort_by_key(|&label| kind_of(label));
        let tasks: Vec<&[u32]> = by_kind.chunks(by_kind.len().div_ceil(MOST_TASKS).max(1)).collect();
        runner.each(STAGE, tasks.len(), |task, row: &mut Row| {
            for alike in tasks[task].chunk_by(|&a, &b| kind_of(a) == kind_of(b)) {
                row.count_hubs(&table, alike[0]);
                for &label in alike {
                    runner.check_cancelled()?;
                    matches.settle(own, label, row.best_match(&table, label));
                    matches.overlaps.settle(own, label, row.best_jaccard(&table));
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// The table, with a row for each cluster of the side `own`.
struct Table<'a> {
    sides: [&'a Side<'a>; 2],
    own: usize,
    other: usize,
    hubs: &'a Hubs,
    /// Each row's vertices, without the hubs.
    members: Lists,
    matches: &'a Matches<'a>,
}

impl Table<'_> {
    /// Two clusters that hold most vertices must share many.
    fn can_share_only(&self, label: u32, other_label: u32, shared: u32) -> bool {
        let own = self.sides[self.own];
        self.sides[self.other].size(other_label) - shared <= own.vertices() - own.size(label)
    }

    fn information(&self, label: u32, other_label: u32, shared: u32) -> f64 {
        self.matches.information([self.sides[self.own].size(label), self.sides[self.other].size(other_label)], shared)
    }
}

/// What one cluster shares with the other side.
#[derive(Default)]
struct Row {
    /// Its size.
    size: u32,
    /// The best Jaccard index that its hubs alone give. Sharing more only raises it.
    jaccard_by_hubs: f64,
    /// The hubs that it shares with each kind.
    shared_hubs: Counts,
    /// The other vertices that it shares with each cluster.
    shared_members: Counts,
    /// For each kind, the clusters with which it shares more than hubs.
    met: Counts,
    /// Each kind, after the bits of what its hubs alone tell. Most rows need only the best, so they are ranked on demand.
    ranked: Vec<(u64, u32)>,
    unranked: BinaryHeap<(u64, u32)>,
}

impl Row {
    /// Prepares for the clusters of this one's kind.
    fn count_hubs(&mut self, table: &Table, label: u32) {
        let others = &table.hubs.kinds[table.other];
        self.shared_hubs.reset(others.all.len());
        for &group in table.hubs.kinds[table.own].groups.of(label) {
            for &kind in others.holding.of(group) {
                self.shared_hubs.add(kind, table.hubs.group_sizes[group as usize]);
            }
        }
        self.size = table.sides[table.own].size(label);
        self.jaccard_by_hubs = 0.0;
        let mut told = Vec::new();
        for (kind, shared) in self.shared_hubs.iter() {
            let example = others.all[kind as usize].example;
            let sizes = [self.size, table.sides[table.other].size(example)];
            self.jaccard_by_hubs = self.jaccard_by_hubs.max(jaccard(sizes, shared));
            if table.can_share_only(label, example, shared) {
                told.push((table.information(label, example, shared).to_bits(), kind));
            }
        }
        self.unranked = told.into();
        self.ranked.clear();
    }

    /// What the best match tells about this cluster.
    fn best_match(&mut self, table: &Table, label: u32) -> f64 {
        let other = table.sides[table.other];
        let kinds = &table.hubs.kinds[table.other];
        self.shared_members.reset(other.label_count());
        let members = table.members.of(label);
        for (place, &vertex) in members.iter().enumerate() {
            if let Some(first) = members.get(place + AHEAD).and_then(|&later| other.clusters.of(later).first()) {
                prefetch(first);
            }
            for &other_label in other.clusters.of(vertex) {
                self.shared_members.add(other_label, 1);
            }
        }
        self.met.reset(kinds.all.len());
        let mut best = 0f64;
        for (other_label, shared) in self.shared_members.iter() {
            let kind = kinds.of_cluster[other_label as usize];
            self.met.add(kind, 1);
            best = best.max(table.information(label, other_label, shared + self.shared_hubs.get(kind)));
        }
        best.max(self.best_by_hubs_alone(table))
    }

    /// The best Jaccard index of the cluster whose match was just found.
    fn best_jaccard(&self, table: &Table) -> f64 {
        let kinds = &table.hubs.kinds[table.other];
        let mut best = self.jaccard_by_hubs;
        for (other_label, members) in self.shared_members.iter() {
            let hubs = self.shared_hubs.get(kinds.of_cluster[other_label as usize]);
            best = best.max(jaccard([self.size, table.sides[table.other].size(other_label)], members + hubs));
        }
        best
    }

    /// Sharing fewer vertices can tell more, so a kind counts only if one of its clusters does share nothing but hubs.
    fn best_by_hubs_alone(&mut self, table: &Table) -> f64 {
        let kinds = &table.hubs.kinds[table.other].all;
        let mut rank = 0;
        loop {
            if rank == self.ranked.len() {
                let Some(next) = self.unranked.pop() else { return 0.0 };
                self.ranked.push(next);
            }
            let (bits, kind) = self.ranked[rank];
            if self.met.get(kind) < kinds[kind as usize].clusters {
                return f64::from_bits(bits);
            }
            rank += 1;
        }
    }
}
