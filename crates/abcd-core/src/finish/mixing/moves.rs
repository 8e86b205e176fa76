//! The switchings that a community proposes to change its mixing.
//!
//! | to | it takes |
//! |---|---|
//! | lower it | two outside edges |
//! | lower it, if their members are neighbours already | those, and an inside edge |
//! | raise it | an inside edge, and an edge with no end in it |
//!
//! Each is uniform among the edges of its kind. If it can, a switching changes no other community's mixing.

use abcd_base::edge::{Edge, WordMap};
use abcd_base::random::{Key, Rng};
use abcd_base::vector;
use abcd_engine::Result;
use abcd_system::spread::spread;

use super::ends::Ends;
use crate::finish::draft::Draft;
use crate::finish::forest::Forest;
use crate::finish::sample::{Entry, Sample, refine, turned};
use crate::finish::switching::Switching;
use crate::kinds::lottery::{Lottery, Rate};
use crate::kinds::marks::Marks;
use crate::kinds::{CROSSING, INSIDE, Reach};
use crate::tuning::{PARTNERS_PER_PROPOSAL, QUOTA_PER_TASK, TRIES_PER_TURN, sample_size};

/// The lottery's draws. Those of an edge's two ends, as outside ends of their communities, are 0 and 1.
const AS_INSIDE: usize = 2;
const AS_PARTNER: usize = 3;

/// The most vertices that a task asks the cache for before it starts. A small task has too few tries to warm it.
const MOST_PREFETCHED: usize = 128;

/// The chances with which edges are sampled.
struct Rates {
    lottery: Lottery,
    stubs: Vec<Rate>,
    inside: Vec<Rate>,
    /// As partners for raising: the edges between communities, and the others.
    partners: [Rate; 2],
}

impl Rates {
    fn new(draft: &Draft, ends: &Ends, quotas: &[i64], fruitless: &[u32], key: Key) -> Self {
        let mut stubs = vec![Rate::NONE; quotas.len()];
        let mut inside = stubs.clone();
        let mut raising = 0;
        let mut effort = 0;
        for (community, &quota) in quotas.iter().enumerate().filter(|&(_, &quota)| quota != 0) {
            let wanted = sample_size(quota.unsigned_abs(), fruitless[community]);
            if quota < 0 {
                stubs[community] = Rate::giving(wanted, ends.outside[community]);
            } else {
                raising += quota as u64;
                effort = effort.max(fruitless[community]);
            }
            if quota > 0 || fruitless[community] > 0 {
                inside[community] = Rate::giving(wanted, ends.inside_edges(community));
            }
        }
        let wanted = if raising == 0 { 0 } else { sample_size(PARTNERS_PER_PROPOSAL * raising, effort) };
        let others = if effort > 0 || wanted > draft.crossing { wanted } else { 0 };
        let partners =
            [Rate::giving(wanted, draft.crossing), Rate::giving(others, draft.graph.edge_count() - draft.crossing)];
        Self { lottery: Lottery::new(key), stubs, inside, partners }
    }

    /// Lists each community that has drawn an edge of this kind, with the end that is its member.
    #[inline(always)]
    fn route(&self, draft: &Draft, kind: usize, edge: Edge, mut list: impl FnMut(u32, u32)) {
        if kind == INSIDE {
            return draft.for_each_holder(edge, |community, _| {
                if self.lottery.wins(edge, AS_INSIDE, self.inside[community as usize]) {
                    list(community, 0);
                }
            });
        }
        for (end, vertex) in edge.ends().into_iter().enumerate() {
            for &community in draft.homes().of(vertex) {
                if self.lottery.wins(edge, end, self.stubs[community as usize]) {
                    list(community, end as u32);
                }
            }
        }
    }

    #[inline(always)]
    fn is_partner(&self, kind: usize, edge: Edge) -> bool {
        self.lottery.wins(edge, AS_PARTNER, self.partners[list_of(kind)])
    }

    fn sample(&self, draft: &Draft, key: Key) -> Result<Sample> {
        // For each kind, the communities that draw any edge, and their members if there are any.
        let is_drawing =
            [&self.inside, &self.stubs].map(|rates| rates.iter().map(|&rate| rate > Rate::NONE).collect::<Vec<_>>());
        let members =
            is_drawing.each_ref().map(|own| own.contains(&true).then(|| Marks::of_members(draft.homes(), own)));
        let sieve = |kind: usize, edges: &[Edge], marks: &mut [bool]| {
            self.sift(draft, members[kind].as_ref(), kind, edges, marks)
        };
        if members[INSIDE].is_none() {
            return Sample::unguarded(draft, None, sieve);
        }
        let has_partners = self.partners[list_of(INSIDE)] > Rate::NONE;
        let reach = if has_partners { Reach::All } else { Reach::Within(&is_drawing[INSIDE]) };
        if !draft.plan.parameters.connected() {
            return Sample::unguarded(draft, Some(reach), sieve);
        }
        Sample::guarded(draft, reach, &is_drawing[INSIDE], &Forest::new(draft.node_count()), key, sieve)
    }

    /// Marks the edges that are drawn. Only those at `members` of a drawing community need their communities looked up.
    fn sift(&self, draft: &Draft, members: Option<&Marks>, kind: usize, edges: &[Edge], marks: &mut [bool]) {
        if let Some(members) = members {
            for (mark, edge) in marks.iter_mut().zip(edges) {
                *mark = members.has(edge.low()) | (kind == CROSSING && members.has(edge.high()));
            }
            let ask = |edge: Edge| draft.edges.prefetch(if kind == CROSSING { edge.high() } else { edge.low() });
            refine(edges, marks, ask, |edge| {
                let mut is_drawn = false;
                self.route(draft, kind, edge, |_, _| is_drawn = true);
                is_drawn
            });
        }
        if self.partners[list_of(kind)] > Rate::NONE {
            vector::widest(
                #[inline(always)]
                || {
                    for (mark, &edge) in marks.iter_mut().zip(edges) {
                        *mark |= self.is_partner(kind, edge);
                    }
                },
            );
        }
    }
}

/// The list of partners that edges of a kind go to. Those between communities are tried first.
#[inline(always)]
fn list_of(kind: usize) -> usize {
    usize::from(kind == INSIDE)
}

/// Part of one community's quota, with its share of that community's sample.
struct Task {
    community: u32,
    quota: i64,
    stubs: Vec<[u32; 2]>,
    inside: Vec<[u32; 2]>,
    key: Key,
}

/// Switchings that the graph allows, each by itself.
pub(super) fn propose(
    draft: &Draft,
    ends: &Ends,
    quotas: &[i64],
    fruitless: &[u32],
    key: Key,
) -> Result<Vec<Switching>> {
    let rates = Rates::new(draft, ends, quotas, fruitless, key.at(0));
    let sample = rates.sample(draft, key.at(1))?;
    let mut partners: [Vec<Edge>; 2] = Default::default();
    if rates.partners[0] > Rate::NONE {
        for (&edge, place) in sample.edges.iter().zip(0..) {
            if rates.is_partner(sample.kind(place), edge) && sample.is_free(place) {
                partners[list_of(sample.kind(place))].push(edge);
            }
        }
        partners.iter_mut().for_each(|list| abcd_base::edge::sort(list));
    }
    let entries = sample.by_community(draft, |kind, edge, routes| {
        rates.route(draft, kind, edge, |community, end| routes.push(community, end));
    });
    let tasks = entries.map(draft, &sample, |community, entries| {
        entries.retain(|entry| sample.is_free(entry.place));
        tasks(draft, &sample, community, quotas[community as usize], entries, key.at(2).at(community.into()))
    });
    drop(sample);
    // Many tasks are a few proposals only, and so go together.
    let mut items: Vec<Vec<Task>> = Vec::new();
    let mut load = QUOTA_PER_TASK;
    for task in tasks.into_iter().flatten() {
        if load >= QUOTA_PER_TASK {
            items.push(Vec::new());
            load = 0;
        }
        load += task.quota.unsigned_abs();
        items.last_mut().expect("one was just pushed").push(task);
    }
    let of_item = |tasks: Vec<Task>| {
        draft.runner.check_cancelled()?;
        let of_task = |task: Task| if task.quota < 0 { task.lower(draft) } else { task.raise(draft, &partners) };
        Ok(tasks.into_iter().flat_map(of_task).collect::<Vec<_>>())
    };
    Ok(spread(items, of_item).into_iter().collect::<Result<Vec<_>>>()?.concat())
}

/// A large quota is dealt out, so that a giant is not left to one thread.
fn tasks(draft: &Draft, sample: &Sample, community: u32, quota: i64, entries: &mut [Entry], key: Key) -> Vec<Task> {
    let count = quota.unsigned_abs().div_ceil(QUOTA_PER_TASK).max(1);
    let task = |place: u64| Task {
        community,
        quota: quota.signum() * ((quota.unsigned_abs() + place) / count) as i64,
        stubs: Vec::new(),
        inside: Vec::new(),
        key: key.at(place),
    };
    let mut tasks: Vec<Task> = (0..count).map(task).collect();
    let mut rng = key.rng();
    rng.shuffle(entries);
    for (place, entry) in entries.iter().enumerate() {
        let task = &mut tasks[place % count as usize];
        if sample.lies_within(draft, *entry, community) {
            task.inside.push(turned(entry.ends, &mut rng));
        } else {
            task.stubs.push(entry.ends);
        }
    }
    tasks
}

impl Task {
    fn lower(mut self, draft: &Draft) -> Vec<Switching> {
        for &end in self.stubs.as_flattened().iter().take(MOST_PREFETCHED) {
            draft.edges.prefetch(end);
            draft.edges.prefetch_row(end);
        }
        let mut rng = self.key.rng();
        let quota = self.quota.unsigned_abs() as usize;
        let mut switchings = Vec::new();
        let mut unpaired = Vec::new();
        // A member that has found no partner will find none for its other edges.
        let mut has_failed = WordMap::<u32, ()>::default();
        while switchings.len() < quota
            && let Some(own) = self.stubs.pop()
        {
            let tries = if has_failed.contains_key(&own[0]) { 0 } else { 4 * TRIES_PER_TURN };
            let with = |other: [u32; 2], attempt: u64| {
                let is_fussy = attempt < TRIES_PER_TURN;
                let switching = Switching::new(self.community, own, other);
                let fits = !is_fussy || draft.crosses(Edge::new(own[1], other[1]));
                (fits && draft.allows(&switching)).then_some(switching)
            };
            match take_partner(&mut self.stubs, tries, &mut rng, with) {
                Some(switching) => switchings.push(switching),
                None => {
                    has_failed.insert(own[0], ());
                    unpaired.push(own);
                }
            }
        }

        let mut patience = TRIES_PER_TURN;
        for &[first, second] in unpaired.as_chunks().0 {
            if switchings.len() == quota || patience == 0 {
                break;
            }
            let through = |edge: [u32; 2], attempt: u64| {
                let edge = if attempt.is_multiple_of(2) { edge } else { [edge[1], edge[0]] };
                Some(Switching::through(self.community, first, second, edge))
                    .filter(|switching| draft.allows(switching))
            };
            let found = take_partner(&mut self.inside, 4 * TRIES_PER_TURN, &mut rng, through);
            patience = if found.is_some() { TRIES_PER_TURN } else { patience - 1 };
            switchings.extend(found);
        }
        switchings
    }

    fn raise(self, draft: &Draft, partners: &[Vec<Edge>; 2]) -> Vec<Switching> {
        let mut rng = self.key.rng();
        let mut with = |[u, v]: [u32; 2]| {
            let lists = partners.iter().filter(|list| !list.is_empty());
            lists.flat_map(|list| (0..TRIES_PER_TURN).map(move |_| list)).find_map(|list| {
                let [x, y] = turned(list[rng.index(list.len())].ends(), &mut rng);
                let switching = Switching::new(self.community, [u, v], [x, y]);
                let is_apart = draft.crosses(Edge::new(u, x)) && draft.crosses(Edge::new(v, y));
                (is_apart && draft.allows(&switching)).then_some(switching)
            })
        };
        self.inside.iter().filter_map(|&edge| with(edge)).take(self.quota as usize).collect()
    }
}

/// Removes the first of some random edges that `with` makes a switching of. It also gets the number of the attempt.
fn take_partner(
    edges: &mut Vec<[u32; 2]>,
    tries: u64,
    rng: &mut Rng,
    with: impl Fn([u32; 2], u64) -> Option<Switching>,
) -> Option<Switching> {
    for attempt in 0..if edges.is_empty() { 0 } else { tries } {
        let drawn = rng.index(edges.len());
        if let Some(switching) = with(edges[drawn], attempt) {
            edges.swap_remove(drawn);
            return Some(switching);
        }
    }
    None
}
