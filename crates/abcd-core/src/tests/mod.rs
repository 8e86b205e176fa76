//! Tests of the whole pipeline. They live inside the crate so that they can shrink its tasks.

mod assignment;
mod blocks;
mod bounds;
mod directed;
mod finishing;
mod formulas;
mod frozen;
mod geometry;
mod hard;
mod invariants;
mod levels;
mod membership;
mod overlap;
mod pairing;
mod properties;
mod refusals;
mod sampling;
mod scratch;
mod sharing;
mod variants;
mod walkthrough;
mod warnings;
mod weights;

use crate::tuning::Tuning;
use crate::{Builder, Error, Graph, Parameters};

/// The routes through the code that a graph can take. Every one has the same distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Route {
    /// What a small graph does: one task a stage, and bit matrices.
    Plain,
    /// Many blocks and background shards, with collisions found by sorting.
    Sharded,
    /// Every community of more than one vertex is a giant.
    Giants,
}

pub(crate) const ROUTES: [Route; 3] = [Route::Plain, Route::Sharded, Route::Giants];

/// Sequences from runs of a value and its count.
fn given(degrees: &[(u32, usize)], sizes: &[(u64, usize)]) -> Builder {
    let degrees = degrees.iter().flat_map(|&(degree, count)| vec![f64::from(degree); count]);
    let sizes = sizes.iter().flat_map(|&(size, count)| vec![size; count]);
    Parameters::builder().degrees(degrees.collect()).sizes(sizes.collect())
}

pub(crate) fn generate(builder: Builder, route: Route) -> Result<Graph, Error> {
    on_route(builder, route)?.generate()
}

/// The frozen stream's pins depend on these tunings.
fn on_route(builder: Builder, route: Route) -> Result<Parameters, Error> {
    let mut parameters = builder.build()?;
    let vertices = parameters.vertices;
    let volume = parameters.degrees.volume(parameters.vertices);
    let task = (volume / 12.0).max(10.0);
    let tiny = Tuning {
        least_task: task,
        cache_task: task,
        small_volume: f64::INFINITY,
        matrix_size: 0,
        label_chunk: (vertices / 8).max(2),
        table_band: 2,
        stored_order: 50,
        ring_stretch: 13,
        ..Tuning::STANDARD
    };
    parameters.tuning = match route {
        Route::Plain => Tuning::STANDARD,
        Route::Sharded => tiny,
        Route::Giants => Tuning { small_size: 1, ..tiny },
    };
    Ok(parameters)
}
