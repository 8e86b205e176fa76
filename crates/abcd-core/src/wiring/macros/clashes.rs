//! A *clash* is an edge of a macro graph that a cluster graph has too. It is switched within its macro community, so
//! that the macro mixing stays.

use abcd_base::edge::{Edge, WordMap};
use abcd_base::random::{Purpose, Rng};
use abcd_engine::{Result, Runner, result};
use abcd_system::spread::spread;

use super::STAGE;
use crate::plan::{Kind, MacroLevel, Plan};
use crate::tuning::TRIES_PER_CLASH;
use crate::wiring::changes::Changes;
use crate::wiring::repair::Patch;
use crate::wiring::rows::{NumberedEdges, Rows};
use crate::wiring::{Homes, Inside};

/// The edges that are read at once, and how many edges ahead the cache is asked for a far end.
const BATCH: usize = if cfg!(test) { 20 } else { 1 << 11 };
const AHEAD: usize = 24;

result! {
    /// What became of the clashes in one group of macro communities.
    pub(super) struct Clashes as SavedClashes {
        /// The edges between communities that the group's graphs then have.
        pub crossing: u64,
        pub switchings: u64,
        pub added: [Edge],
        pub removed: [Edge],
        /// The vertex of each stub that is left to the background, sorted.
        pub leftover: [u32],
    }
}

/// The lower level.
pub(super) struct Below<'a> {
    pub plan: &'a Plan,
    pub inside: Inside<'a>,
    pub homes: Homes<'a>,
}

impl Below<'_> {
    #[inline(always)]
    fn crosses(&self, edge: Edge) -> bool {
        self.homes.of(edge.low()) != self.homes.of(edge.high())
    }

    fn has(&self, edge: Edge) -> bool {
        !self.crosses(edge) && self.inside.contains(self.homes.of(edge.low()), self.plan.ranges.find(edge.low()), edge)
    }

    /// How many of these edges cross, and those that a cluster graph has.
    fn survey(&self, rows: Rows) -> (u64, Vec<Edge>) {
        let mut within = Vec::new();
        rows.for_each_batch(BATCH, |edges| {
            for (place, &edge) in edges.iter().enumerate() {
                if let Some(later) = edges.get(place + AHEAD) {
                    later.ends().into_iter().for_each(|end| self.homes.prefetch(end));
                }
                if !self.crosses(edge) {
                    within.push(edge);
                }
            }
        });
        ((rows.len() - within.len()) as u64, self.inside.found_among(&within, |edge| self.homes.of(edge.low())))
    }
}

/// The [`Clashes`] of each group.
pub(super) fn switch(level: &MacroLevel, runner: &Runner, graphs: &Inside, below: &Below) -> Result<Vec<SavedClashes>> {
    let plan = &level.plan;
    runner.stage(STAGE, plan.groups.len(), |index, (), sink| {
        let stored = &graphs.portions[plan.groups.portions_of(index)];
        let mut group = Group { level, graphs, below, toggled: WordMap::default(), changes: Changes::default() };
        let (mut crossing, mut clashes) = survey(below, stored, graphs.patches[index]);
        clashes.retain(|&edge| group.has(edge));
        clashes.sort_unstable();
        for &clash in &clashes {
            group.set(clash, false);
        }

        let partners = match plan.groups.kinds[index] {
            Kind::Block if !clashes.is_empty() => Partners::by_macro(stored[0], |edge| group.macro_of(edge)),
            _ => Partners::Any(NumberedEdges::new(stored.to_vec())),
        };
        let mut rng = plan.key.of(Purpose::Repair).at(index as u64).rng();
        let mut leftover = Vec::new();
        for &clash in &clashes {
            runner.check_cancelled()?;
            if !group.place(clash, &partners, &mut rng) {
                leftover.extend(clash.ends());
            }
        }
        leftover.sort_unstable();

        group.changes.settle();
        let Changes { added, removed } = &group.changes;
        crossing += added.iter().filter(|&&edge| below.crosses(edge)).count() as u64;
        crossing -= removed.iter().filter(|&&edge| below.crosses(edge)).count() as u64;
        let switchings = (clashes.len() - leftover.len() / 2) as u64;
        Clashes { crossing, switchings, added, removed, leftover: &leftover }.save(sink)
    })
}

/// The edges that cross after the patch, and the clashes before or after it.
fn survey(below: &Below, stored: &[Rows], patch: Option<Patch>) -> (u64, Vec<Edge>) {
    let parts = stored.iter().copied().chain(patch.map(|patch| patch.added()));
    let (counts, clashes): (Vec<u64>, Vec<Vec<Edge>>) = spread(parts, |rows| below.survey(rows)).into_iter().unzip();
    let removed = patch.map_or(0, |patch| below.survey(patch.removed()).0);
    (counts.iter().sum::<u64>() - removed, clashes.concat())
}

/// The edges that a clash may exchange ends with: those first paired in its macro community.
enum Partners<'a> {
    /// In a group of one.
    Any(NumberedEdges<'a>),
    /// Each with its macro community, sorted.
    ByMacro(Vec<(u32, Edge)>),
}

impl Partners<'_> {
    fn by_macro(rows: Rows, macro_of: impl Fn(Edge) -> u32) -> Self {
        let mut edges = Vec::new();
        rows.append_to(&mut edges);
        let mut listed: Vec<_> = edges.into_iter().map(|edge| (macro_of(edge), edge)).collect();
        listed.sort_by_key(|&(own, _)| own);
        Self::ByMacro(listed)
    }

    fn draw(&self, own: u32, rng: &mut Rng) -> Option<Edge> {
        match self {
            Self::Any(edges) => (edges.len() > 0).then(|| edges.edge(rng.below(edges.len()))),
            Self::ByMacro(listed) => {
                let [start, end] = [own, own + 1].map(|bound| listed.partition_point(|&(other, _)| other < bound));
                Some(listed[start + rng.index(end - start)].1)
            }
        }
    }
}

/// A group's graphs while they are switched.
struct Group<'a> {
    level: &'a MacroLevel,
    graphs: &'a Inside<'a>,
    below: &'a Below<'a>,
    /// Whether each edge that has changed is there.
    toggled: WordMap<u64, bool>,
    changes: Changes,
}

impl Group<'_> {
    fn macro_of(&self, edge: Edge) -> u32 {
        self.level.parents[self.below.homes.of(edge.low()) as usize]
    }

    fn has(&self, edge: Edge) -> bool {
        let stored = || self.graphs.contains(self.macro_of(edge), self.level.plan.ranges.find(edge.low()), edge);
        self.toggled.get(&edge.0).copied().unwrap_or_else(stored)
    }

    fn set(&mut self, edge: Edge, is_there: bool) {
        self.toggled.insert(edge.0, is_there);
        let list = if is_there { &mut self.changes.added } else { &mut self.changes.removed };
        list.push(edge);
    }

    /// Whether a switching with a random partner has placed the clash's two stubs.
    fn place(&mut self, clash: Edge, partners: &Partners, rng: &mut Rng) -> bool {
        let own = self.macro_of(clash);
        for _ in 0..TRIES_PER_CLASH {
            let Some(partner) = partners.draw(own, rng) else { break };
            let turn = rng.index(2);
            let ends = partner.ends();
            let new = [Edge::new(clash.low(), ends[turn]), Edge::new(clash.high(), ends[1 - turn])];
            let is_taken = |&edge: &Edge| edge.is_loop() || self.has(edge) || self.below.has(edge);
            if self.has(partner) && !new.iter().any(is_taken) {
                self.set(partner, false);
                self.set(new[0], true);
                self.set(new[1], true);
                return true;
            }
        }
        false
    }
}
