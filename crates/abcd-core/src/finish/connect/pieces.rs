//! The *pieces* of communities: the components that their own edges leave.

use abcd_base::counters::Counters;
use abcd_base::edge::WordMap;
use abcd_engine::Result;
use abcd_system::spread::spread;

use crate::communities::CommunitiesInternals as _;
use crate::finish::draft::Draft;
use crate::finish::forest::Forest;
use crate::kinds::lottery::Rate;
use crate::kinds::marks::{Marks, items};
use crate::kinds::{INSIDE, Reach};

pub(super) struct Pieces {
    forest: Forest,
    /// Each community's pieces, or 0 if it was not looked at.
    pub counts: Vec<u64>,
    /// Each community's edges beyond those of a spanning forest.
    pub spares: Vec<u64>,
    /// For a community in pieces, the root of its *core*: its largest piece.
    cores: Vec<u32>,
}

impl Pieces {
    pub fn find(draft: &Draft, is_open: &[bool]) -> Result<Self> {
        let forest = Forest::new(draft.node_count());
        let members = Marks::of_members(draft.homes(), is_open);
        let inside = Counters::new(is_open.len());
        draft.edges.scan(INSIDE, Reach::Within(is_open), |(), edges| {
            let counts = &mut inside.own()[..];
            forest.join_inside(draft, edges, &members, |community| {
                counts[community as usize] += u64::from(is_open[community as usize]);
                is_open[community as usize]
            });
        })?;

        let labels = draft.homes().labels();
        let roots = Counters::new(is_open.len());
        spread(items(labels.len()), |nodes| {
            let mut counts = roots.own();
            for node in nodes.filter(|&node| forest.is_root(node) && is_open[labels[node as usize] as usize]) {
                counts[labels[node as usize] as usize] += 1;
            }
        });
        let counts = roots.totals();
        let spares = inside.totals().into_iter().zip(&counts).zip(&draft.plan.communities);
        let spares =
            spares.map(|((edges, pieces), community)| (edges + pieces).saturating_sub(community.size.into())).collect();
        let cores = cores(&forest, labels, &counts);
        Ok(Self { forest, counts, spares, cores })
    }

    /// The vertices of which every edge is sampled: those outside a core, and the members of communities at the full rate.
    pub fn sampled_whole(&self, draft: &Draft, rates: &[Rate]) -> Marks {
        let is_marked = |node: u32| {
            let community = draft.homes().labels()[node as usize] as usize;
            rates[community] == Rate::ALL
                || rates[community] > Rate::NONE && self.forest.root(node) != self.cores[community]
        };
        Marks::of(draft.homes(), |vertex| draft.nodes_of(vertex).any(is_marked))
    }

    pub fn into_cores(self) -> Vec<u32> {
        self.cores
    }
}

fn cores(forest: &Forest, labels: &[u32], counts: &[u64]) -> Vec<u32> {
    if counts.iter().all(|&pieces| pieces <= 1) {
        return Vec::new();
    }
    let sizes = spread(items(labels.len()), |nodes| {
        let mut sizes = WordMap::<u32, u32>::default();
        // A lone node is a core only where all are, and then any will do.
        for node in nodes.filter(|&node| counts[labels[node as usize] as usize] > 1) {
            match forest.root(node) {
                root if root == node => {}
                root => *sizes.entry(root).or_default() += 1,
            }
        }
        sizes.into_iter().map(|(root, size)| u64::from(root) << 32 | u64::from(size)).collect::<Vec<_>>()
    });
    let mut sizes = sizes.concat();
    abcd_base::sort::sort(&mut sizes);
    // Each core's size above its root.
    let mut best = vec![u64::from(u32::MAX); counts.len()];
    for parts in sizes.chunk_by(|a, b| a >> 32 == b >> 32) {
        let root = parts[0] >> 32;
        let size: u64 = parts.iter().map(|&part| u64::from(part as u32)).sum();
        let own = &mut best[labels[root as usize] as usize];
        *own = (size << 32 | root).max(*own);
    }
    best.into_iter().map(|best| best as u32).collect()
}
