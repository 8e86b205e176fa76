//! Weights for a finished graph. They are not in the paper. A graph goes in, and two factors for each vertex come out.
//!
//! An edge is of one of two *kinds*: it lies inside a community, or it crosses. It weighs the product of its ends' factors
//! for that kind. `aims` divides each vertex's strength between the kinds, and `steps` lead to one kind's factors.
//! `lockstep` makes those steps for any graph, and `by_group` makes them faster for the inside edges of most.
//!
//! Every sum over edges is of integers, so neither its order nor the method can matter. Sums over vertices go range by
//! range.

mod aims;
mod by_group;
mod lists;
mod lockstep;
mod steps;

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::Edge;
use abcd_base::vector::{self, prefetch};
use abcd_engine::{Error, Result, Runner, Sink};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;
use aims::Aims;
use by_group::Groups;
use lockstep::by_range;
use steps::{ONE, Solution};

use crate::communities::CommunitiesInternals as _;
use crate::estimate::WEIGHING_BYTES_PER_VERTEX;
use crate::graph::{
    Factors, Graph, STRENGTH_TOLERANCE, SavedWeights, WEIGHT_PARTS, WeightFigures, Weights, parts_of, weight_hash,
};
use crate::kinds::{CROSSING, INSIDE, KINDS, Kinds, Reach, looking_ahead};
use crate::params::{Model, Weighting};

/// Which of the methods that take more memory may be used, if there is room. All give the same weights.
#[derive(Clone, Copy, Debug)]
struct Methods {
    by_group: bool,
    lists: bool,
}

/// Gives the graph its weights, if its parameters ask for any.
pub(crate) fn weigh(graph: Graph, runner: &Runner) -> Result<Graph> {
    let Some(asked) = graph.parameters().weighting else { return Ok(graph) };
    let methods = Methods { by_group: true, lists: true };
    let weights = runner.single("weights", |sink| find(&graph, asked, methods, runner, sink))?;
    Ok(graph.weighted(weights))
}

fn find(graph: &Graph, asked: Weighting, methods: Methods, runner: &Runner, sink: &Sink) -> Result<SavedWeights> {
    let count = graph.vertex_count() as usize;
    runner
        .has_room(WEIGHING_BYTES_PER_VERTEX * count as u64)
        .map_err(|shortage| Error::Failed(format!("finding the weights needs {shortage}")))?;
    let kinds = Kinds::new(graph, runner)?;
    let counts = count_edges(graph, &kinds)?;
    let aims = Aims::new(graph.plan(), asked, &kinds.homes, &counts);
    let [inside_counts, crossing_counts] = counts;

    let mut solution = Solution { factors: zeroed(count), sums: zeroed(count), places: None };
    let groups = if methods.by_group { Groups::new(graph, &kinds, &aims, &inside_counts)? } else { None };
    match groups {
        Some(groups) => {
            groups.solve(&mut solution)?;
            drop(inside_counts);
        }
        None => lockstep::solve(&kinds, INSIDE, &aims, inside_counts, methods.lists, &mut solution)?,
    }
    let mut misses = zeroed(count);
    let inside = conclude(&kinds, INSIDE, &aims, &solution, &mut misses);
    lockstep::solve(&kinds, CROSSING, &aims, crossing_counts, methods.lists, &mut solution)?;
    let crossing = conclude(&kinds, CROSSING, &aims, &solution, &mut misses);
    drop(solution);

    let is_missed = |&id: &usize| f64::from(misses[id].abs()) > STRENGTH_TOLERANCE * aims.strength(id);
    let missed = spread(graph.plan().ranges.ranges(), |ids| ids.map(|id| id as usize).filter(is_missed).count() as u64);
    drop((aims, misses));
    let figures = add_up(&kinds, [&inside, &crossing], missed.into_iter().sum())?;
    Weights { figures, words: &[] }.save_filling(sink, count * size_of::<Factors>() / size_of::<u32>(), |words| {
        spread(by_range(bytemuck::cast_slice_mut(words), &graph.plan().ranges), |(first, vertices)| {
            for (vertex, id) in vertices.iter_mut().zip(first..) {
                let community = if kinds.homes.is_cover() { 0 } else { kinds.homes.labels()[id] };
                *vertex = Factors { community, by_kind: [inside[id], crossing[id]] };
            }
        });
    })
}

/// Each vertex's edges of each kind.
fn count_edges(graph: &Graph, kinds: &Kinds) -> Result<[Vec<u32>; 2]> {
    let count_kind = |kind| -> Result<Vec<u32>> {
        let counts: Vec<AtomicU32> = atomic(zeroed::<u32>(graph.vertex_count() as usize));
        kinds.scan(kind, Reach::All, |(), edges| {
            looking_ahead(
                edges,
                |edge| prefetch(&counts[edge.high() as usize]),
                |edge| {
                    counts[edge.low() as usize].fetch_add(1, Relaxed);
                    counts[edge.high() as usize].fetch_add(1, Relaxed);
                },
            );
        })?;
        Ok(plain(counts))
    };
    let crossing = count_kind(CROSSING)?;
    if graph.parameters().model() == Model::ChungLu || graph.parameters().directed() {
        return Ok([count_kind(INSIDE)?, crossing]);
    }
    let mut inside = zeroed(crossing.len());
    spread(by_range(&mut inside, &graph.plan().ranges), |(first, inside)| {
        let degrees = graph.degrees(first as u32..(first + inside.len()) as u32);
        for ((inside, degree), crossing) in inside.iter_mut().zip(degrees).zip(&crossing[first..]) {
            *inside = degree as u32 - crossing;
        }
    });
    Ok([inside, crossing])
}

/// One kind's final factors. It adds to `misses` how far each strength is above its aim.
fn conclude(kinds: &Kinds, kind: usize, aims: &Aims, solution: &Solution, misses: &mut [f32]) -> Vec<f32> {
    let ranges = &kinds.plan.ranges;
    let totals = spread(ranges.ranges(), |ids| ids.fold(0.0, |total, id| total + solution.of(id).1));
    let total = totals.into_iter().fold(0.0, |total, own| total + own);
    // Whatever the strengths have reached, their sum is made exact, and with it the mixing.
    let scale = if total > 0.0 { aims.totals[kind] / total } else { 0.0 };
    let mut factors = zeroed(misses.len());
    spread(by_range(&mut factors, ranges).zip(by_range(misses, ranges)), |((first, factors), (_, misses))| {
        for ((factor, miss), id) in factors.iter_mut().zip(misses).zip(first..) {
            let (fixed, strength) = solution.of(id as u32);
            *miss += (scale * strength - f64::from(aims.by_kind[kind][id])) as f32;
            *factor = (scale.sqrt() * fixed as f64 / ONE) as f32;
        }
    });
    factors
}

/// The sums over some edges' weights.
#[derive(Default)]
struct Sums {
    parts: u128,
    checksum: u64,
}

/// The figures of the final weights.
fn add_up(kinds: &Kinds, factors: [&[f32]; 2], missed: u64) -> Result<WeightFigures> {
    let mut figures = WeightFigures { missed, ..WeightFigures::default() };
    for kind in KINDS {
        let factors = factors[kind];
        let sums = kinds.scan(kind, Reach::All, |sums: &mut Sums, edges| {
            let mut weights = [0; crate::kinds::EDGES_PER_BATCH];
            let mut places = weights.iter_mut();
            looking_ahead(
                edges,
                |edge| prefetch(&factors[edge.high() as usize]),
                |edge| *places.next().expect("a batch fits") = parts_of(edge.ends().map(|end| factors[end as usize])),
            );
            sums.add(edges, &weights[..edges.len()]);
        })?;
        figures.totals[kind] = sums.iter().map(|sum| sum.parts).sum::<u128>() as f64 / WEIGHT_PARTS as f64;
        figures.checksum = sums.iter().map(|sum| sum.checksum).fold(figures.checksum, u64::wrapping_add);
    }
    Ok(figures)
}

impl Sums {
    /// Adds one batch, whose weights cannot overflow a word.
    fn add(&mut self, edges: &[Edge], weights: &[u64]) {
        vector::widest(
            #[inline(always)]
            || {
                self.parts += u128::from(weights.iter().sum::<u64>());
                let hashes =
                    edges.iter().zip(weights).map(|(edge, &parts)| weight_hash(edge.low(), edge.high(), parts));
                self.checksum = hashes.fold(self.checksum, u64::wrapping_add);
            },
        );
    }
}

/// Numbers that threads can share. They stay in their memory.
fn atomic<T, Atomic: From<T>>(values: Vec<T>) -> Vec<Atomic> {
    values.into_iter().map(Atomic::from).collect()
}

fn plain(values: Vec<AtomicU32>) -> Vec<u32> {
    values.into_iter().map(AtomicU32::into_inner).collect()
}

#[test]
fn every_method_gives_the_same_weights() {
    use crate::tests::{ROUTES, generate};

    let laws = || crate::Parameters::builder().vertices(2_000).max_size(200).weight_mu(0.3).seed(1);
    let builders =
        [laws(), laws().min_degree(12).outliers(50), laws().min_degree(2).connected(true), laws().overlap(1.5)];
    for (builder, route) in builders.iter().flat_map(|builder| ROUTES.map(|route| (builder.clone(), route))) {
        let graph = generate(builder, route).unwrap();
        let asked = graph.parameters().weighting.unwrap();
        for lists in [false, true] {
            let weights = find(&graph, asked, Methods { by_group: false, lists }, &Runner::new(&()), &Sink::default());
            assert_eq!(Some(weights.unwrap().get().figures.checksum), graph.weight_checksum(), "{route:?}");
        }
    }
}
