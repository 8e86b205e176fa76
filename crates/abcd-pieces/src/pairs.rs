//! A graph whose edges have two ends, with or without direction.

use std::ops::Range;

use abcd_core::internal::{BothWays, DigraphInternals as _, UpperRows};
use abcd_core::{Digraph, Graph, Observer};
use abcd_read::error::Result;

/// A graph of either family whose edges have two ends.
#[derive(Clone, Copy)]
pub enum Pairs<'a> {
    /// Each is stored in the row of its smaller end.
    Edges(&'a Graph),
    /// Each is stored in the row of its source.
    Arcs(&'a Digraph),
}

/// Which of a vertex's neighbours a row has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Neighbours {
    /// Those that the graph stores for it: the larger ones, or the targets of its arcs.
    Stored,
    /// Those that the graph stores it for: the smaller ones, or the sources of the arcs into it.
    Transposed,
    /// The transposed ones, and then the stored ones.
    All,
}

impl<'a> Pairs<'a> {
    /// The store of its edges, communities and weights. A directed graph's has the in-degrees as its degrees.
    pub fn rows(self) -> &'a Graph {
        match self {
            Self::Edges(graph) => graph,
            Self::Arcs(digraph) => digraph.rows(),
        }
    }

    /// The rows that have every vertex that an edge leads to.
    pub fn outgoing(self) -> Neighbours {
        match self {
            Self::Edges(_) => Neighbours::All,
            Self::Arcs(_) => Neighbours::Stored,
        }
    }

    /// The asked length of these vertices' rows. An undirected graph knows only that of [`Neighbours::All`].
    pub(crate) fn degrees(self, neighbours: Neighbours, vertices: Range<u32>) -> Vec<u32> {
        match (self, neighbours) {
            (Self::Arcs(digraph), Neighbours::Stored) => digraph.out_degrees(vertices),
            (Self::Arcs(digraph), Neighbours::Transposed) => digraph.in_degrees(vertices),
            (Self::Arcs(digraph), Neighbours::All) => {
                UpperRows::degrees(digraph, vertices).into_iter().map(|degree| degree as u32).collect()
            }
            (Self::Edges(graph), _) => {
                assert!(neighbours == Neighbours::All, "only a pass tells how many neighbours are larger");
                graph.degrees(vertices).into_iter().map(|degree| degree as u32).collect()
            }
        }
    }

    pub(crate) fn both_ways(self, observer: &dyn Observer) -> Result<BothWays<'a>> {
        match self {
            Self::Edges(graph) => Ok(BothWays::new(graph, observer)?),
            Self::Arcs(digraph) => Ok(BothWays::new(digraph, observer)?),
        }
    }
}
