//! The families of models.

use abcd_core::Parameters;
use serde::{Deserialize, Serialize};

/// The family of models that made a run, which decides what its files mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Family {
    /// ABCD and its variants, whose edges have two ends.
    #[default]
    Graph,
    /// h-ABCD, whose edges have any number of vertices.
    Hypergraph,
}

impl Family {
    pub(crate) fn of(parameters: &Parameters) -> Self {
        if parameters.edge_sizes().is_some() { Self::Hypergraph } else { Self::Graph }
    }
}
