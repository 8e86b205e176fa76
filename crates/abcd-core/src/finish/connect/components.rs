//! Joining the graph's components, without cutting a community.
//!
//! Each component exchanges ends with an edge of the largest, and one of the two edges must lie on a cycle. Edges between
//! communities are taken first, since two of those leave the mixing as it is.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::{Edge, WordMap};
use abcd_base::random::{Key, Rng};
use abcd_engine::Result;

use crate::communities::CommunitiesInternals as _;
use crate::finish::draft::Draft;
use crate::finish::forest::Forest;
use crate::finish::sample::{Sample, turned};
use crate::finish::switching::Switching;
use crate::kinds::lottery::{Lottery, Rate};
use crate::kinds::marks::Marks;
use crate::kinds::{CROSSING, KINDS, Reach, looking_ahead};
use crate::tuning::{MOST_FINISHING_ROUNDS, sample_size};

/// How many vertices ahead the cache is asked for a parent.
const ROOTS_AHEAD: u32 = 64;

/// A sampled edge that no community needs, by how much it is preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// It lies on a cycle within a community.
    Inside,
    /// It is the spanning forest's.
    Tree,
    /// It lies on a cycle.
    Spare,
}

/// Returns the components that are left. A community that was asked for no mixing stays apart.
pub(in crate::finish) fn connect(draft: &mut Draft, are_communities_connected: bool, key: Key) -> Result<u64> {
    if are_communities_connected && are_communities_linked(draft)? {
        return Ok(1);
    }
    let is_all_closed = (0..draft.community_count()).all(|community| draft.plan.is_closed(community));
    let is_open: Vec<bool> = (0..draft.community_count()).map(|community| !draft.plan.is_closed(community)).collect();
    let open = Marks::of(draft.homes(), |vertex| is_open[draft.homes().of(vertex)[0] as usize]);
    let mut effort = 0;
    let mut round = 0;
    loop {
        let (forest, count) = components(draft, &|_| true)?;
        if count == 1 || is_all_closed || round == MOST_FINISHING_ROUNDS {
            return Ok(count);
        }
        let key = key.at(round);
        let Some(core) = Core::find(draft, &forest, &open) else { return Ok(count) };
        let rate = Rate::giving(sample_size(core.others, effort), core.vertices);
        let (proposals, has_handles) = propose(draft, &forest, &open, core.root, rate, key)?;
        if proposals.is_empty() && (rate == Rate::ALL || !has_handles) {
            return Ok(count);
        }
        effort += u32::from(proposals.is_empty());
        // The new edges lead between components, so none of them can be there yet.
        draft.commit(proposals, key.at(0), |_, _, _| true)?;
        round += 1;
    }
}

/// Whether the edges between communities join them all. It is a quick test, which fails with outliers or a cover.
fn are_communities_linked(draft: &Draft) -> Result<bool> {
    if draft.homes().is_cover() || draft.plan.is_outliers(0) {
        return Ok(false);
    }
    let forest = Forest::new(draft.community_count());
    let left = AtomicU64::new(draft.community_count() as u64);
    draft.edges.scan(CROSSING, Reach::All, |(), edges| {
        if left.load(Relaxed) > 1 {
            let joins =
                edges.iter().filter(|edge| forest.join(edge.ends().map(|end| draft.homes().labels()[end as usize])));
            left.fetch_sub(joins.count() as u64, Relaxed);
        }
    })?;
    Ok(left.into_inner() == 1)
}

/// The components that the edges leave which `is_kept` takes, and their number.
fn components(draft: &Draft, is_kept: &(impl Fn(Edge) -> bool + Sync)) -> Result<(Forest, u64)> {
    let vertices = draft.homes().vertex_count();
    let forest = Forest::new(vertices as usize);
    let left = AtomicU64::new(vertices.into());
    for kind in KINDS {
        draft.edges.scan(kind, Reach::All, |(), edges| {
            if left.load(Relaxed) == 1 {
                return;
            }
            let mut joins = 0;
            let ask = |edge: Edge| edge.ends().into_iter().for_each(|end| forest.prefetch(end));
            looking_ahead(edges, ask, |edge| joins += u64::from(is_kept(edge) && forest.join(edge.ends())));
            if joins > 0 {
                left.fetch_sub(joins, Relaxed);
            }
        })?;
    }
    Ok((forest, left.into_inner()))
}

/// The largest component that may be joined.
struct Core {
    root: u32,
    vertices: u64,
    /// The other components that have an edge and may be joined.
    others: u64,
}

impl Core {
    /// If there is something to join it to.
    fn find(draft: &Draft, forest: &Forest, open: &Marks) -> Option<Self> {
        let mut sizes = vec![0u32; draft.homes().vertex_count() as usize];
        let all = 0..draft.homes().vertex_count();
        for vertex in all.clone() {
            forest.prefetch_parent(vertex.saturating_add(ROOTS_AHEAD).min(all.end - 1));
            sizes[forest.root(vertex) as usize] += u32::from(open.has(vertex));
        }
        let (root, &vertices) = sizes.iter().enumerate().max_by_key(|&(_, size)| size)?;
        let others = sizes.iter().filter(|&&size| size > 1).count().checked_sub(1).filter(|&others| others > 0)?;
        Some(Self { root: root as u32, vertices: vertices.into(), others: others as u64 })
    }
}

/// The switchings, and whether any component but the core has an edge to give.
fn propose(
    draft: &Draft,
    forest: &Forest,
    open: &Marks,
    core: u32,
    rate: Rate,
    key: Key,
) -> Result<(Vec<Switching>, bool)> {
    let lottery = Lottery::new(key.at(1));
    let in_core = Marks::of(draft.homes(), |vertex| forest.root(vertex) == core);
    let keep = |edge: Edge| {
        let is_drawn = !in_core.has(edge.low()) | lottery.wins(edge, 0, rate);
        is_drawn & open.has(edge.low()) & open.has(edge.high())
    };
    let sieve = |_, edges: &[Edge], marks: &mut [bool]| {
        for (mark, &edge) in marks.iter_mut().zip(edges) {
            *mark = keep(edge);
        }
    };
    let is_guarded: Vec<bool> =
        (0..draft.community_count()).map(|community| !draft.plan.is_outliers(community)).collect();
    let sample = Sample::guarded(draft, Reach::All, &is_guarded, &Forest::new(draft.node_count()), key.at(2), sieve)?;
    let mut rng = key.at(3).rng();
    let mut of_core: [Vec<[u32; 2]>; 3] = Default::default();
    let mut places = WordMap::<u32, usize>::default();
    let mut handles: Vec<(Kind, [u32; 2])> = Vec::new();
    for (kind, ends) in free_edges(draft, &sample, &keep, &mut rng)? {
        if in_core.has(ends[0]) {
            of_core[kind as usize].push(ends);
            continue;
        }
        let root = forest.root(ends[0]);
        let place = *places.entry(root).or_insert(handles.len());
        match handles.get_mut(place) {
            Some(handle) if handle.0 < kind => *handle = (kind, ends),
            Some(_) => {}
            None => handles.push((kind, ends)),
        }
    }
    for edges in &mut of_core {
        rng.shuffle(edges);
    }
    let mut proposals = Vec::new();
    for &(kind, own) in &handles {
        let partners: &[Kind] =
            if kind == Kind::Tree { &[Kind::Spare, Kind::Inside] } else { &[Kind::Spare, Kind::Tree, Kind::Inside] };
        if let Some(partner) = partners.iter().find_map(|&kind| of_core[kind as usize].pop()) {
            proposals.push(Switching::new(0, own, partner));
        }
    }
    Ok((proposals, !handles.is_empty()))
}

/// The sampled edges that no community needs, in a random order.
fn free_edges(
    draft: &Draft,
    sample: &Sample,
    is_sampled: &(impl Fn(Edge) -> bool + Sync),
    rng: &mut Rng,
) -> Result<Vec<(Kind, [u32; 2])>> {
    let (forest, _) = components(draft, &|edge| !is_sampled(edge))?;
    let ask = |edge: Edge| edge.ends().into_iter().for_each(|end| forest.prefetch(end));
    let mut free = Vec::new();
    let mut place = 0;
    looking_ahead(&sample.edges, ask, |edge| {
        if sample.is_free(place) {
            free.push(edge);
        } else {
            forest.join_alone(edge.ends());
        }
        place += 1;
    });
    abcd_base::edge::sort(&mut free);
    rng.shuffle(&mut free);
    let mut classified = Vec::with_capacity(free.len());
    looking_ahead(&free, ask, |edge| {
        let kind = match forest.join_alone(edge.ends()) {
            true => Kind::Tree,
            false if !draft.crosses(edge) && !draft.homes().is_outlier(edge.low()) => Kind::Inside,
            false => Kind::Spare,
        };
        classified.push((kind, turned(edge.ends(), rng)));
    });
    Ok(classified)
}
