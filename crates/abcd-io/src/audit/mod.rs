//! The passes that a check makes over a run's edges, and what the outputs share during one.
//!
//! Each file of a sound run is streamed once. The memory is 16 bytes a vertex, whatever the number of edges, and 8 more
//! with weights. Arcs add 8, and with weights 16. Only the clustering coefficient reads the edges again.

mod edges;
mod findings;
mod hypergraph;
mod listener;
mod percent;
mod triangles;

use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::Path;

use abcd_core::Observer;
use abcd_read::error::{Error, Violation};
pub use abcd_tally::{Majorities, Strengths, Vertices};
use edges::end_hash;
pub(crate) use findings::Findings;
pub use listener::Listener;
use percent::Percent;
use rayon::prelude::*;
use serde::Serialize;

use crate::layout::{COMMUNITIES, MANIFEST};
use crate::manifest::{Manifest, hex};
use crate::read::{Halt, Reader};

/// A graph as measured from its files. The outliers, if there are any, count as one community.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Measures {
    /// The number of vertices.
    pub vertices: u64,
    /// The number of edges, or of arcs.
    pub edges: u64,
    /// The number of communities.
    pub communities: u64,
    /// The share of edges between communities, or in a hypergraph of those with no majority; 0 with no edges.
    pub mixing: f64,
    /// With two levels, the share of edges between macro communities.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub macro_mixing: Option<f64>,
    /// With weights, the share of all weight that is between communities.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_mixing: Option<f64>,
    /// Newman's modularity of the planted communities, with any weights; 0 with no edges. With overlap, a degree is
    /// shared evenly among its vertex's communities. A directed graph has Leicht and Newman's, and a hypergraph
    /// HyperNetX's, under its purity.
    pub modularity: f64,
    /// The mean local clustering coefficient, if the run or the check asks for it and the edges are sound. Past 2²⁰
    /// edges it comes from a sample, which the run's seed picks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clustering_coefficient: Option<f64>,
    /// The number of connected components, isolated vertices included. An arc connects its ends both ways.
    pub components: u64,
    /// The number of vertices with no edge.
    pub isolated_vertices: u64,
    /// The number of communities whose own edges do not connect them. The outliers are left aside.
    pub disconnected_communities: u64,
    /// The fingerprint of the edges, as 16 hex digits.
    pub fingerprint: String,
    /// If the run has steps, how many of them were replayed. The other measures are those of step 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<u64>,
}

/// The run that is being checked.
#[derive(Clone, Copy)]
pub(crate) struct Audit<'a> {
    pub manifest: &'a Manifest,
    pub reader: Reader<'a>,
    pub observer: &'a dyn Observer,
}

impl Audit<'_> {
    /// Ends the check if it was cancelled.
    pub fn proceed(&self) -> Result<(), Halt> {
        if self.observer.cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
    }
}

/// What a check has learnt so far. Each output adds to it in its turn.
#[derive(Default)]
pub(crate) struct Evidence<'a> {
    pub findings: Findings,
    pub listener: Option<&'a mut dyn Listener>,
    /// Each community's size, as the run records it.
    pub sizes: Vec<u32>,
    pub vertices: Vertices,
    /// With two levels, each community's macro community. Otherwise empty.
    pub parents: Vec<u32>,
    /// With weights, the sums to which the pass over the edges adds them.
    pub strengths: Option<Strengths>,
    /// The sum of hashes that the edges' ends must have, if the vertices were given the recorded degrees.
    pub recorded_ends: Option<u64>,
    /// Whether the edges bore out the recorded degrees.
    pub has_recorded_degrees: bool,
    /// The edges between macro communities.
    pub macro_crossing: u64,
    /// The checksum of the weights that the edges had.
    pub weight_checksum: u64,
    pub measures: Measures,
}

impl Evidence<'_> {
    /// Gives the vertices these degrees, which spares the pass over the edges from counting them.
    pub fn assume_degrees(&mut self, degrees: Vec<u32>) {
        let term = |(vertex, &degree): (usize, &u32)| end_hash(vertex as u32).wrapping_mul(degree.into());
        self.recorded_ends = Some(degrees.par_iter().enumerate().map(term).reduce(|| 0, u64::wrapping_add));
        self.vertices.set_degrees(degrees);
    }

    /// Keeps what a pass found of the edges, and holds it against the manifest. `numbers` are the communities'.
    ///
    /// Returns the share of the edges that would lie inside communities by chance.
    fn measure(&mut self, manifest: &Manifest, numbers: Range<u32>, totals: EdgeTotals) -> f64 {
        let EdgeTotals { edges, mixing, fingerprint } = totals;
        let shape = self.vertices.shape(numbers.clone());
        let fingerprint = hex(fingerprint);
        if edges != manifest.edges {
            self.findings
                .add(MANIFEST, None, || format!("records {} edges, but the files hold {edges}", manifest.edges));
        }
        if fingerprint != manifest.fingerprint {
            self.findings.add(MANIFEST, None, || {
                format!("records the fingerprint {:?}, but the edges give {fingerprint:?}", manifest.fingerprint)
            });
        }
        self.findings.compare("mixing", Some(manifest.mixing), mixing);
        self.measures = Measures {
            vertices: self.vertices.count_all() as u64,
            edges,
            communities: u64::from(numbers.end) - manifest.ended_communities.unwrap_or(0),
            mixing,
            components: shape.components,
            isolated_vertices: shape.isolated_vertices,
            disconnected_communities: shape.disconnected_communities,
            fingerprint,
            ..Measures::default()
        };
        shape.inside_by_chance
    }
}

/// What a pass over edges of any kind finds.
struct EdgeTotals {
    edges: u64,
    mixing: f64,
    fingerprint: u64,
}

/// Room for the vertices, or an error at once if the memory lacks it.
pub(crate) fn reserve(folder: &Path, manifest: &Manifest) -> Result<Vertices, Error> {
    // A line takes four bytes or more, which bounds what a damaged manifest can make us ask for.
    let lines = folder.join(COMMUNITIES).metadata().map_or(0, |file| file.len() / 4);
    let count = lines.min(manifest.vertices.into());
    Vertices::with_room(count).map_err(|bytes| {
        let cause = format!("its vertices need {} MB of memory, more than is available", bytes.div_ceil(1_000_000));
        Error::io("check", folder)(io::Error::new(ErrorKind::OutOfMemory, cause))
    })
}

/// Ends the check unless a file has as many lines as the manifest records things `of` some kind.
pub(crate) fn require_lines(file: &str, lines: u64, expected: u64, of: &str) -> Result<(), Halt> {
    if lines == expected {
        return Ok(());
    }
    Err(Violation::new(file, None, format!("has {lines} lines, but the manifest records {expected} {of}")).into())
}
