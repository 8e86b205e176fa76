//! The local clustering coefficients of a simple graph, wherever its edges are.

use std::ops::Range;

use abcd_core::Observer;
use abcd_core::internal::{EdgeStream, LocalCoefficients, VisitEnds};
use abcd_io::Error;

use super::STAGE;
use crate::edges::Edges;

/// Measures a simple graph with these degrees. In a large graph, the seed picks the sample.
pub(crate) fn local_coefficients(
    edges: &Edges,
    degrees: &[u32],
    seed: u64,
    observer: &dyn Observer,
) -> Result<LocalCoefficients, Error> {
    LocalCoefficients::of(&Stream { edges, degrees, observer }, seed)
}

struct Stream<'a> {
    edges: &'a Edges<'a>,
    degrees: &'a [u32],
    observer: &'a dyn Observer,
}

impl EdgeStream for Stream<'_> {
    type Error = Error;

    fn counts(&self) -> (u32, u64) {
        (self.degrees.len() as u32, self.edges.count())
    }

    fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
        vertices.map(|vertex| self.degrees[vertex as usize].into()).collect()
    }

    fn read(&self, visit: VisitEnds) -> Result<(), Error> {
        self.edges.pass(STAGE, self.observer, &|edges| {
            let (lows, highs): (Vec<u32>, Vec<u32>) = edges.iter().map(|&[u, v]| (u, v)).unzip();
            visit(&lows, &highs);
        })
    }
}
