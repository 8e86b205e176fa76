//! What abcd's other crates need. It may change in any version.

use abcd_core::Communities;
use abcd_core::internal::PurityRule;
use abcd_read::network::{Arcs, Direction};

pub use crate::measure::measure_arrays;
pub use crate::plot::{Across, Curves, Facet, Line, PlotFile, Spot, Up, draw_graph};
pub use crate::score::{Longitudinal, note_on_first_truth};
use crate::{Clustering, Error, Laws, Truth, TwinModel};

/// Whether the fitted network has outliers.
pub fn has_outliers(laws: &Laws) -> bool {
    laws.has_outliers()
}

/// Whether the fitted law's mean degree is far from the network's.
pub fn is_mean_degree_far_off(laws: &Laws) -> bool {
    laws.is_mean_degree_far_off()
}

/// What twins take from their network, each under the name of a parameter. A sweep's seeds depend on it, so it never changes.
pub fn twin_sequences(model: &TwinModel) -> Vec<(&'static str, Vec<f64>)> {
    model.sequences()
}

/// The truth of a network whose edges have been read already.
pub fn truth_with_arcs<'a>(communities: Clustering, arcs: Arcs, direction: Direction) -> Result<Truth<'a>, Error> {
    Truth::with_arcs(communities, arcs, direction)
}

/// The truth of a graph that is held as arrays.
pub fn truth_of_arrays<'a>(
    communities: Communities,
    edges: &'a [[u32; 2]],
    weights: Option<&'a [f64]>,
    direction: Direction,
) -> Truth<'a> {
    Truth::of_arrays(communities, edges, weights, direction)
}

/// The truth of a hypergraph that is held as arrays.
pub fn truth_of_hyperedges<'a>(
    communities: Communities,
    offsets: &'a [u64],
    members: &'a [u32],
    purity: PurityRule,
) -> Truth<'a> {
    Truth::of_hyperedges(communities, offsets, members, purity)
}

/// Tells a run's truth the id of the first vertex in the file that the next clusterings were found in.
pub fn number_truth_from(truth: &mut Truth, first_id: u32) {
    truth.number_from(first_id);
}
