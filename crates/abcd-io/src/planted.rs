//! What a generated graph of any family can tell of its vertices and communities.

use std::any::Any;
use std::fmt::Debug;
use std::ops::Range;

use abcd_core::Parameters;
use abcd_pieces::{Pairs, Span};

/// A generated graph of any family. The outputs that all families share are written from this alone.
pub(crate) trait Planted: Any + Debug + Send + Sync {
    /// How its edges are cut into the pieces of its files.
    type Cut: Sync;

    fn parameters(&self) -> &Parameters;

    fn edge_count(&self) -> u64;

    /// Each community's size, after the outliers' if a number is kept for them.
    fn sizes(&self) -> &[u32];

    /// The community of each of these vertices, or with overlap its primary one.
    fn communities(&self, vertices: Range<u32>) -> Vec<u32>;

    /// The mean number of communities of a vertex, if one can have several.
    fn overlap(&self) -> Option<f64> {
        None
    }

    /// Calls `visit` with each of these vertices in turn, and its ascending communities.
    fn for_each_membership(&self, vertices: Range<u32>, mut visit: impl FnMut(u32, &[u32])) {
        for (vertex, community) in vertices.clone().zip(self.communities(vertices)) {
            visit(vertex, &[community]);
        }
    }

    /// The wrapping sum of [`abcd_core::edge_hash`] over each vertex with each of its communities.
    fn membership_checksum(&self) -> u64;

    /// The degree that the run records for each of these vertices.
    fn degrees(&self, vertices: Range<u32>) -> Vec<f64>;
}

/// A generated graph whose edges have two ends. The edges and the weights are written from this alone.
pub(crate) trait Paired: Any + Debug + Send + Sync {
    fn pairs(&self) -> Pairs<'_>;
}

impl<G: Paired> Planted for G {
    /// The spans of each edge file.
    type Cut = Vec<Vec<Span>>;

    fn parameters(&self) -> &Parameters {
        self.pairs().rows().parameters()
    }

    fn edge_count(&self) -> u64 {
        self.pairs().rows().edge_count()
    }

    fn sizes(&self) -> &[u32] {
        self.pairs().rows().sizes()
    }

    fn communities(&self, vertices: Range<u32>) -> Vec<u32> {
        self.pairs().rows().communities(vertices)
    }

    fn membership_checksum(&self) -> u64 {
        self.pairs().rows().membership_checksum()
    }

    fn overlap(&self) -> Option<f64> {
        self.pairs().rows().overlap()
    }

    fn for_each_membership(&self, vertices: Range<u32>, visit: impl FnMut(u32, &[u32])) {
        self.pairs().rows().for_each_membership(vertices, visit);
    }

    fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
        self.pairs().rows().degrees(vertices)
    }
}
