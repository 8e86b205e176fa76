//! Weights for a finished graph. They are not in the paper. A graph goes in, and two factors for each vertex come out.
//!
//! An edge is of one of two *kinds*: it lies inside a community, or it crosses. It weighs the product of its ends' factors
//! for that kind. `aims` divides each vertex's strength between the kinds, and `solve` finds one kind's factors.
//!
//! Every sum over edges is of integers, so its order cannot matter. Sums over vertices go range by range.

mod aims;
mod kinds;
mod solve;

use abcd_base::vector::prefetch;
use abcd_engine::{Error, Result, Runner, Sink};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;
use aims::Aims;
use kinds::{KINDS, Kinds};
use solve::Solver;

use crate::communities::CommunitiesInternals as _;
use crate::estimate::WEIGHING_BYTES_PER_VERTEX;
use crate::graph::{
    Factors, Graph, STRENGTH_TOLERANCE, SavedWeights, WEIGHT_PARTS, WeightFigures, Weights, parts_of, weight_hash,
};
use crate::params::Weighting;

/// Gives the graph its weights, if its parameters ask for any.
pub(crate) fn weigh(graph: Graph, runner: &Runner) -> Result<Graph> {
    let Some(asked) = graph.parameters().weighting else { return Ok(graph) };
    let weights = runner.single("weights", |sink| find(&graph, asked, runner, sink))?;
    Ok(graph.weighted(weights))
}

fn find(graph: &Graph, asked: Weighting, runner: &Runner, sink: &Sink) -> Result<SavedWeights> {
    let count = graph.vertex_count() as usize;
    runner
        .has_room(WEIGHING_BYTES_PER_VERTEX * count as u64)
        .map_err(|shortage| Error::Failed(format!("finding the weights needs {shortage}")))?;
    let mut vertices: Vec<Factors> = zeroed(count);
    let homes = graph.homes();
    let kinds = Kinds::new(graph, &homes, runner)?;
    if !homes.is_cover() {
        let labels = homes.labels().chunks(kinds::EDGES_PER_ITEM);
        spread(vertices.chunks_mut(kinds::EDGES_PER_ITEM).zip(labels), |(vertices, labels)| {
            vertices.iter_mut().zip(labels).for_each(|(vertex, &label)| vertex.community = label);
        });
    }
    let mut solver = Solver::new(graph.plan(), &kinds);
    for kind in KINDS {
        solver.count_edges(kind, &mut vertices)?;
    }
    let aims = Aims::new(graph.plan(), asked, &homes, &vertices);
    drop(homes);

    let mut misses: Vec<f32> = zeroed(count);
    for kind in KINDS {
        solver.solve(kind, &aims, &mut vertices, &mut misses)?;
    }
    drop(solver);
    let is_missed = |&id: &usize| f64::from(misses[id].abs()) > STRENGTH_TOLERANCE * aims.strength(id);
    let missed = (0..count).filter(is_missed).count() as u64;
    drop((aims, misses));
    Weights { figures: add_up(&kinds, &vertices, missed)?, vertices: &vertices }.save(sink)
}

/// The figures of the final weights.
fn add_up(kinds: &Kinds, vertices: &[Factors], missed: u64) -> Result<WeightFigures> {
    let mut figures = WeightFigures { missed, ..WeightFigures::default() };
    for kind in KINDS {
        let sums = kinds.scan(kind, |(total, checksum): &mut (i128, u64), batch| {
            for (place, edge) in batch.edges.iter().enumerate() {
                if let Some(later) = batch.edges.get(place + kinds::AHEAD) {
                    later.ends().into_iter().for_each(|end| prefetch(&vertices[end as usize]));
                }
                let parts = parts_of(edge.ends().map(|end| vertices[end as usize].by_kind[kind]));
                let hash = weight_hash(edge.low(), edge.high(), parts);
                *total += i128::from(batch.sign * parts as i64);
                *checksum = checksum.wrapping_add(hash.wrapping_mul(batch.sign as u64));
            }
        })?;
        figures.totals[kind] = sums.iter().map(|sum| sum.0).sum::<i128>() as f64 / WEIGHT_PARTS as f64;
        figures.checksum = sums.iter().map(|sum| sum.1).fold(figures.checksum, u64::wrapping_add);
    }
    Ok(figures)
}
