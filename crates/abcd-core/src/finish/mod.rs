//! Finishing a graph: switchings that connect its communities, and make its mixing exact. These are not in the paper.
//! A graph goes in, and a last patch comes out. Every degree and membership stays.
//!
//! The work goes in rounds. A round reads the graph on all threads and keeps a random `sample` of its edges. Each community
//! then proposes switchings among those. The `draft` commits the proposals that touch no edge twice, in a random order that
//! follows from the seed alone. There is a limit on the rounds, so every run ends.

mod claims;
mod connect;
mod draft;
mod forest;
mod hubs;
mod mixing;
mod sample;
mod switching;

use abcd_base::random::Purpose;
use abcd_engine::{Result, Runner};
use draft::Draft;

use crate::graph::{Finished, Graph};
use crate::tuning::MOST_JOININGS;

/// Gives the graph what its parameters promise beyond the model.
pub(crate) fn finish(graph: Graph, runner: &Runner) -> Result<Graph> {
    let parameters = graph.parameters();
    if !parameters.connected() && !parameters.exact_mixing() {
        return Ok(graph);
    }
    let changes = runner.single("finish", |sink| {
        let mut draft = Draft::new(&graph, runner)?;
        let figures = switch(&mut draft)?;
        draft.save(figures, sink)
    })?;
    Ok(graph.finished(changes))
}

fn switch(draft: &mut Draft) -> Result<Finished> {
    let plan = draft.plan;
    let key = plan.key.of(Purpose::Finish);
    let (is_connected, is_exact) = (plan.parameters.connected(), plan.parameters.exact_mixing());
    let mut figures = Finished::default();
    let mut in_pieces = Vec::new();
    if is_connected {
        in_pieces = connect::communities(draft, key.of(Purpose::Clusters))?;
        figures.connecting_switchings = draft.take_count();
    }
    // Lowering the mixing can cut the graph in two, and joining it can raise the mixing. The last word is the graph's.
    for turn in 0..MOST_JOININGS {
        if is_exact {
            figures.communities_off = mixing::meet(draft, key.of(Purpose::Quotas).at(turn))?;
            figures.mixing_switchings += draft.take_count();
        }
        if !is_connected {
            break;
        }
        figures.components = connect::graph(draft, !in_pieces.contains(&true), key.of(Purpose::Background).at(turn))?;
        let joinings = draft.take_count();
        figures.connecting_switchings += joinings;
        if joinings == 0 || !is_exact {
            break;
        }
        if turn + 1 == MOST_JOININGS {
            figures.communities_off = mixing::count_off(draft)?;
        }
    }
    if is_connected {
        connect::count_failures(draft, &in_pieces, &mut figures)?;
    }
    Ok(figures)
}
