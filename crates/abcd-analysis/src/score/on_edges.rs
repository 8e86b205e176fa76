//! The measures that need the graph: modularity, and Poulin and Théberge's adjusted graph-aware Rand index ("Comparing
//! Graph Clusterings: Set partition measures vs. Graph-aware measures").

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::counters::Counters;
use abcd_base::vector::prefetch;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, Observer};
use abcd_io::Error;
use abcd_io::internal::Strengths;
use abcd_read::ids::NONE;
use abcd_read::network::Direction;
use abcd_system::memory::with_capacity;

use super::own_clusters::OwnClusters;
use super::{Scores, adjusted_rand};
use crate::chance::Sample;
use crate::edges::Edges;

const AHEAD: usize = 48;

/// A vertex's community and its cluster, side by side, so that an edge's far end costs one cache miss.
type Labels = [u32; 2];

/// Counts of edges. The first four leave out those that are ignored.
#[derive(Default)]
struct Tally {
    compared: AtomicU64,
    inside: [AtomicU64; 2],
    inside_both: AtomicU64,
    all: AtomicU64,
    all_inside_found: AtomicU64,
}

/// With `ignores`, the index leaves out the edges of vertices that are in no community. Every edge is offered to `sample`.
pub(super) fn measure(
    edges: &Edges,
    direction: Direction,
    truth: &Communities,
    found: &Communities,
    ignores: bool,
    sample: &Sample,
    observer: &dyn Observer,
) -> Result<Scores, Error> {
    let mut numbering = OwnClusters::after(found);
    let mut vertices: Vec<Labels> = with_capacity(truth.labels().len());
    vertices.extend(
        truth.labels().iter().zip(found.labels()).map(|(&community, &cluster)| [community, numbering.or_new(cluster)]),
    );
    let volumes = Counters::new(numbering.count());
    let tally = Tally::default();
    // Undirected edges without weights need only the clusters' volumes, which are quicker to count.
    let strengths = match direction {
        Direction::Kept => Some(Strengths::of_arcs(found.vertex_count())),
        Direction::Dropped => edges.has_weights().then(|| Strengths::new(found.vertex_count())),
    };
    edges.weighted_pass("edges", observer, &|edges, weights| {
        if let Some(strengths) = &strengths {
            let weights = if weights.is_empty() { &vec![1; edges.len()] } else { weights };
            strengths.add(edges, weights, 0, |vertex| found.of(vertex));
        }
        tally.add(edges, &vertices, ignores, &mut volumes.own());
        sample.offer(edges);
    })?;
    let all = tally.all.into_inner();
    let compared = tally.compared.into_inner();

    let squares: u128 = volumes.totals().into_iter().map(|volume| u128::from(volume).pow(2)).sum();
    let modularity = || match strengths {
        Some(strengths) => strengths.modularity(found.label_count() as usize, |vertex| found.of(vertex)),
        None => tally.all_inside_found.into_inner() as f64 / all as f64 - squares as f64 / (2.0 * all as f64).powi(2),
    };
    let agri = || adjusted_rand(compared, tally.inside.map(AtomicU64::into_inner), tally.inside_both.into_inner());
    Ok(Scores { agri: (compared > 0).then(agri), modularity: (all > 0).then(modularity), ..Scores::default() })
}

impl Tally {
    fn add(&self, edges: &[[u32; 2]], vertices: &[Labels], ignores: bool, volumes: &mut [u64]) {
        // By whether the edge is compared, is inside a community, and is inside a cluster.
        let mut counts = [0u64; 8];
        for (place, &[u, v]) in edges.iter().enumerate() {
            if let Some(&[_, later]) = edges.get(place + AHEAD) {
                prefetch(&vertices[later as usize]);
            }
            let [a, b] = [u, v].map(|end| vertices[end as usize]);
            let in_community = (a[0] == b[0]) & (a[0] != NONE) | (u == v);
            let is_compared = !ignores | (a[0] != NONE) & (b[0] != NONE);
            counts[4 * usize::from(is_compared) + 2 * usize::from(in_community) + usize::from(a[1] == b[1])] += 1;
            volumes[a[1] as usize] += 1;
            volumes[b[1] as usize] += 1;
        }
        let add = |total: &AtomicU64, bits: usize| {
            total.fetch_add((0..8).filter(|kind| kind & bits == bits).map(|kind| counts[kind]).sum(), Relaxed)
        };
        add(&self.compared, 0b100);
        add(&self.inside[0], 0b110);
        add(&self.inside[1], 0b101);
        add(&self.inside_both, 0b111);
        add(&self.all, 0b000);
        add(&self.all_inside_found, 0b001);
    }
}
