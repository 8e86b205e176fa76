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
    /// Directed graphs, whose edges are arcs.
    Digraph,
}

impl Family {
    pub(super) const ALL: &[Self] = &[Self::Graph, Self::Hypergraph, Self::Digraph];
    /// Those whose edges have two ends.
    pub(super) const OF_PAIRS: &[Self] = &[Self::Graph, Self::Digraph];

    /// What the family makes, as messages call it.
    pub fn noun(self) -> &'static str {
        traits_of(self).noun
    }
}

/// What the code that all families share must know of each.
#[derive(Clone, Copy, Debug)]
pub struct Traits {
    /// What it makes, as messages call it.
    pub noun: &'static str,
    /// What its edges are called, which is also how their file's name starts.
    pub edges: &'static str,
    /// The parameter that asks for it. The default family has none.
    pub selector: Option<&'static str>,
    /// What generates it, for a Rust program.
    pub generator: &'static str,
    /// Whether every edge has two ends.
    pub has_pairs: bool,
    /// Whether exact degrees must have an even sum.
    pub needs_even_volume: bool,
    /// Whether its last edge may be padded, so that its degrees are not quite those that were asked.
    pub pads_degrees: bool,
}

/// The traits of a family.
pub fn traits_of(family: Family) -> Traits {
    match family {
        Family::Graph => Traits {
            noun: "graph",
            edges: "edges",
            selector: None,
            generator: "the crate abcd-core",
            has_pairs: true,
            needs_even_volume: true,
            pads_degrees: false,
        },
        Family::Digraph => Traits {
            noun: "directed graph",
            edges: "edges",
            selector: Some("directed"),
            generator: "the type Digraph",
            has_pairs: true,
            needs_even_volume: false,
            pads_degrees: false,
        },
        Family::Hypergraph => Traits {
            noun: "hypergraph",
            edges: "hyperedges",
            selector: Some("edge_sizes"),
            generator: "the crate abcd-hyper",
            has_pairs: false,
            needs_even_volume: false,
            pads_degrees: true,
        },
    }
}
