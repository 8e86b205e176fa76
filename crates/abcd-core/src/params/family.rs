//! The families of models.

use serde::{Deserialize, Serialize};

/// A family of models. Each has its own parameters, its own wiring and its own files.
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
    pub(super) const ALL: &[Self] = &[Self::Graph, Self::Hypergraph];

    /// The parameter that asks for this family. The default family has none.
    pub(super) fn selector(self) -> Option<&'static str> {
        match self {
            Self::Graph => None,
            Self::Hypergraph => Some("edge_sizes"),
        }
    }

    /// What the family makes, as messages call it.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Graph => "graph",
            Self::Hypergraph => "hypergraph",
        }
    }
}
