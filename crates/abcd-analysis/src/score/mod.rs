//! Scores of a clustering against the ground truth. Two clusterings go in, and [`Scores`] come out.
//!
//! `cells` counts the vertices that each true community shares with each found cluster. `partitions` and `covers` turn
//! those counts into measures, and `on_edges` adds the measures that need the graph. Every sum over the cells is exact, or
//! has a fixed order.

mod cells;
mod clustering;
mod conventions;
mod counts;
mod covers;
mod deep;
mod expectation;
mod information;
mod jaccard;
mod lists;
mod longitudinal;
mod omega;
mod on_edges;
mod on_hyperedges;
mod outliers;
mod own_clusters;
mod partitions;
#[cfg(test)]
mod plain;
mod side;
#[cfg(test)]
mod tests;
mod truth;

use abcd_base::message::Message;
pub use clustering::Clustering;
pub use conventions::{Level, Outliers, Unclustered};
pub use longitudinal::Longitudinal;
use serde::Serialize;
pub use truth::{Truth, note_on_first_truth};

const STAGE: &str = "score";
/// Sums are taken in whole units of this much, so that their order cannot matter.
const UNIT: f64 = 1.0 / (1u64 << 60) as f64;

/// The measures of one clustering. One that does not apply is `None`: those from `ami` to `modularity` need two partitions.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scores {
    /// The vertices that were compared.
    pub vertices: u64,
    /// The clusters that were found among them. A vertex in none counts as [`Unclustered`] says.
    pub clusters: u64,
    /// Mutual information less its exact expectation, over the mean entropy less the same.
    pub ami: Option<f64>,
    /// Mutual information over the arithmetic mean of the entropies.
    pub nmi: Option<f64>,
    /// The adjusted Rand index.
    pub ari: Option<f64>,
    /// Of the pairs in one cluster, the share that are in one community.
    pub pair_precision: Option<f64>,
    /// Of the pairs in one community, the share that are in one cluster.
    pub pair_recall: Option<f64>,
    /// The adjusted Rand index over the edges alone, or over the arcs. It needs the graph.
    pub agri: Option<f64>,
    /// Newman's modularity of the clustering, on the whole graph, with its weights if it has any. In a directed graph it
    /// is Leicht and Newman's. In a hypergraph it is HyperNetX's, under the hypergraph's purity.
    pub modularity: Option<f64>,
    /// McDaid's overlapping NMI, over the larger entropy.
    pub onmi: Option<f64>,
    /// The mean of each group's best F1 on the other side, averaged over the two sides.
    pub f1: Option<f64>,
    /// The share of pairs that are together equally often on both sides, corrected for chance. It is `ari` for partitions.
    pub omega: Option<f64>,
    /// F*wo: each group's best Jaccard index, weighted by size, with the outliers matched among themselves.
    pub fstar: Option<f64>,
    /// Of the vertices in no cluster, the share that are outliers.
    pub outlier_precision: Option<f64>,
    /// Of the outliers, the share that are in no cluster.
    pub outlier_recall: Option<f64>,
    /// What was assumed about the clusterings.
    pub notes: Vec<String>,
    /// The notes as data, for a program to inspect or to word.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// (T − AB/P) / ((A + B)/2 − AB/P), for P pairs of which A are together in the truth, B in the result, and T in both.
///
/// All four are below 2⁶³, so the products are exact.
fn adjusted_rand(all: u64, [truth, found]: [u64; 2], both: u64) -> f64 {
    if truth == both && found == both {
        return 1.0;
    }
    let [all, truth, found, both] = [all, truth, found, both].map(i128::from);
    2.0 * (both * all - truth * found) as f64 / (truth * (all - found) + found * (all - truth)) as f64
}

fn units(value: f64) -> u128 {
    (value / UNIT) as u128
}
