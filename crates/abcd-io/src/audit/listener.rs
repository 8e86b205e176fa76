//! A way to learn more from a check's pass over a run, without another pass.

use abcd_core::internal::LocalCoefficients;

/// It is told of the sizes, then of every edge, and then of every vertex.
pub trait Listener: Sync {
    /// Each community's size, its macro community if there are two levels, and whether a vertex can be in several.
    fn start(&mut self, sizes: &[u32], parents: &[u32], overlapping: bool);
    /// Some edges, each as its ends, numbered from 0, with their communities. Calls come from many threads, in any order.
    fn edges(&self, ends: &[[(u32, &[u32]); 2]]);
    /// The next vertex. In a directed graph its degree is its in-degree.
    fn vertex(&mut self, communities: &[u32], degree: u32);
    /// In a directed graph, the out-degree of the vertex that came last.
    fn out_degree(&mut self, degree: u32);
    /// In a run with so many `steps`, the snapshot of this number: each community's size, and the mixing.
    fn snapshot(&mut self, number: u64, steps: u64, sizes: &[u32], mixing: f64);
    /// The vertices' clustering coefficients. They come last, and only if the check measures them.
    fn coefficients(&mut self, coefficients: LocalCoefficients);
}
