//! The hubs' neighbours as rows of bits. Where a mixing is out of reach, nearly every try fails on an edge at a hub.

use std::cmp::Reverse;
use std::num::NonZeroU32;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::Edge;
use abcd_engine::Result;
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use crate::graph::Graph;
use crate::kinds::{KINDS, Kinds, Reach};

/// The most that the rows take, for each edge of the graph.
const BYTES_PER_EDGE: u64 = 4;
/// A shorter row is searched quickly enough.
const LEAST_DEGREE: f64 = if cfg!(test) { 8.0 } else { 32.0 };

/// A row covers its hub's community, or in a cover all the vertices.
#[derive(Default)]
pub(super) struct HubRows {
    /// It is empty if there is no row.
    vertices: Vec<Vertex>,
    words: Vec<AtomicU64>,
}

#[derive(Clone, Copy)]
struct Vertex {
    /// Its community, or 0 in a cover.
    community: u32,
    /// Its bit in its community's rows.
    column: u32,
    /// The first word of its row, if it has one.
    row: Option<NonZeroU32>,
}

impl HubRows {
    /// Rows for the heaviest vertices, or none if memory is short.
    pub fn new(graph: &Graph, edges: &Kinds) -> Result<Self> {
        let mut hubs = spread(graph.plan().ranges.ranges(), |ids| {
            let heavy = graph.degrees(ids.clone()).into_iter().zip(ids).filter(|&(degree, _)| degree >= LEAST_DEGREE);
            heavy.map(|(degree, id)| (Reverse(degree as u32), id)).collect::<Vec<_>>()
        })
        .concat();
        let bytes = BYTES_PER_EDGE * graph.edge_count();
        let vertex_bytes = size_of::<Vertex>() as u64 * u64::from(graph.vertex_count());
        if hubs.is_empty() || !edges.runner.can_spare(bytes + vertex_bytes) {
            return Ok(Self::default());
        }

        let mut sizes = vec![0u32; graph.plan().communities.len()];
        let vertex = |id: u32| {
            let community = if edges.homes.is_cover() { 0 } else { edges.homes.of(id)[0] };
            sizes[community as usize] += 1;
            Vertex { community, column: sizes[community as usize] - 1, row: None }
        };
        let mut vertices: Vec<Vertex> = (0..graph.vertex_count()).map(vertex).collect();
        let most_words = (bytes / 8).min((u32::MAX / 2).into()) as u32;
        let mut next = NonZeroU32::MIN;
        hubs.sort_unstable();
        for (_, hub) in hubs {
            let hub = &mut vertices[hub as usize];
            let end = next.saturating_add(sizes[hub.community as usize].div_ceil(64));
            if end.get() <= most_words {
                hub.row = Some(next);
                next = end;
            }
        }
        let words = zeroed::<u64>(next.get() as usize).into_iter().map(AtomicU64::new).collect();
        let all = Self { vertices, words };
        for kind in KINDS {
            edges.scan(kind, Reach::All, |(), edges| all.toggle(edges))?;
        }
        Ok(all)
    }

    /// Whether the graph has this edge, if a row covers it.
    #[inline(always)]
    pub fn verdict(&self, edge: Edge) -> Option<bool> {
        let (word, bit) = self.bit_of(edge)?;
        Some(word.load(Relaxed) & bit != 0)
    }

    /// Notes that each of these edges has come or gone.
    pub fn toggle(&self, edges: &[Edge]) {
        for (word, bit) in edges.iter().filter_map(|&edge| self.bit_of(edge)) {
            word.fetch_xor(bit, Relaxed);
        }
    }

    /// An edge between two hubs is in the row of its smaller end.
    #[inline(always)]
    fn bit_of(&self, edge: Edge) -> Option<(&AtomicU64, u64)> {
        let low = self.vertices.get(edge.low() as usize)?;
        let high = &self.vertices[edge.high() as usize];
        if low.community != high.community {
            return None;
        }
        let (row, column) = match low.row {
            Some(row) => (row, high.column),
            None => (high.row?, low.column),
        };
        Some((&self.words[(row.get() + column / 64) as usize], 1 << (column % 64)))
    }
}
