//! The pass over the edges: each block is judged and tallied by one task.

use abcd_base::vector::widest;
use abcd_core::edge_hash;
use abcd_system::spread::spread;

use super::{Audit, EdgeTotals, Evidence, Findings, Listener, Percent, Strengths, Vertices};
use crate::read::{Block, Halt, weight_checksum};

impl Audit<'_> {
    /// Streams a graph's edges, and adds what they tell to the evidence.
    pub fn edges(&self, evidence: &mut Evidence) -> Result<(), Halt> {
        if let Some(listener) = &mut evidence.listener {
            listener.start(&evidence.sizes, &evidence.parents, self.manifest.overlap.is_some());
        }
        let tally = self.tally_edges(evidence)?;
        evidence.has_recorded_degrees = evidence.recorded_ends == Some(tally.ends);
        if evidence.recorded_ends.is_some() && !evidence.has_recorded_degrees {
            self.count_degrees(&mut evidence.vertices)?;
        }
        if let Some(listener) = &mut evidence.listener {
            for (degree, id) in evidence.vertices.each_degree().zip(0..) {
                listener.vertex(evidence.vertices.communities(id), degree);
                if let Some(degree) = evidence.vertices.out_degree(id) {
                    listener.out_degree(degree);
                }
            }
        }
        let share = |edges: u64| edges as f64 / tally.edges.max(1) as f64;
        let numbers = u32::from(self.manifest.has_outlier_slot())..evidence.sizes.len() as u32;
        let totals = EdgeTotals { edges: tally.edges, mixing: share(tally.crossing), fingerprint: tally.fingerprint };
        let inside_by_chance = evidence.measure(self.manifest, numbers, totals);
        evidence.measures.modularity = share(tally.edges - tally.crossing) - inside_by_chance;
        evidence.macro_crossing = tally.macro_crossing;
        evidence.weight_checksum = tally.weight_checksum;
        Ok(())
    }

    fn tally_edges(&self, evidence: &mut Evidence) -> Result<Tally, Halt> {
        let mut tally = Tally::default();
        let mut last = None;
        let mut percent = Percent::new(self);
        let read = self.reader.edge_sources().iter().try_for_each(|file| {
            let pass = EdgePass {
                file,
                first_id: self.manifest.layout.first_id,
                multigraph: self.manifest.parameters.multigraph,
                is_directed: self.manifest.is_directed(),
                vertices: &evidence.vertices,
                parents: &evidence.parents,
                strengths: evidence.strengths.as_ref(),
                listener: evidence.listener.as_deref(),
            };
            self.reader.edges(file, &mut |blocks| {
                pass.add(blocks, &mut last, &mut tally);
                percent.reach(tally.edges);
                self.proceed()
            })
        });
        evidence.findings.merge(std::mem::take(&mut tally.findings));
        read.map(|()| tally)
    }

    /// Reads the edges again, for the degrees that they really give.
    fn count_degrees(&self, vertices: &mut Vertices) -> Result<(), Halt> {
        let first_id = self.manifest.layout.first_id;
        vertices.set_degrees(std::iter::repeat(0));
        let is_known = |edge: &[u32; 2]| edge.iter().all(|end| end.wrapping_sub(first_id) < self.manifest.vertices);
        self.reader.edge_sources().iter().try_for_each(|file| {
            self.reader.edges(file, &mut |blocks| {
                spread(blocks, |block| {
                    vertices.add_degrees(&block.records.iter().copied().filter(is_known).collect::<Vec<_>>(), first_id);
                });
                self.proceed()
            })
        })
    }
}

#[derive(Default)]
struct Tally {
    pub edges: u64,
    pub crossing: u64,
    pub macro_crossing: u64,
    pub fingerprint: u64,
    pub weight_checksum: u64,
    /// The wrapping sum of [`end_hash`] over the ends of the edges, or the targets of the arcs.
    pub ends: u64,
    pub findings: Findings,
}

impl Tally {
    fn merge(&mut self, later: Self) {
        self.edges += later.edges;
        self.crossing += later.crossing;
        self.fingerprint = self.fingerprint.wrapping_add(later.fingerprint);
        self.ends = self.ends.wrapping_add(later.ends);
        self.macro_crossing += later.macro_crossing;
        self.weight_checksum = self.weight_checksum.wrapping_add(later.weight_checksum);
        self.findings.merge(later.findings);
    }
}

/// Degrees that give the same sum of these as the edges do are the edges' own, but for a chance of about 2⁻⁶⁰.
#[inline(always)]
pub(super) fn end_hash(vertex: u32) -> u64 {
    edge_hash(u32::MAX, vertex)
}

struct EdgePass<'a> {
    pub file: &'a str,
    pub first_id: u32,
    pub multigraph: bool,
    pub is_directed: bool,
    pub vertices: &'a Vertices,
    /// With two levels, each community's macro community. Otherwise empty.
    pub parents: &'a [u32],
    pub strengths: Option<&'a Strengths>,
    pub listener: Option<&'a dyn Listener>,
}

impl EdgePass<'_> {
    /// Adds a batch to `tally`. `last` is the edge before the batch, and is moved to its end.
    pub fn add(&self, blocks: &[Block<[u32; 2]>], last: &mut Option<[u32; 2]>, tally: &mut Tally) {
        let before: Vec<_> =
            blocks.iter().map(|block| std::mem::replace(last, block.records.last().copied())).collect();
        let tallies = spread(blocks.iter().zip(before), |(block, before)| self.block(block, before));
        for later in tallies {
            tally.merge(later);
        }
    }

    fn block(&self, block: &Block<[u32; 2]>, before: Option<[u32; 2]>) -> Tally {
        let mut tally = Tally { edges: block.records.len() as u64, ..Tally::default() };
        tally.weight_checksum = weight_checksum(block, self.first_id);
        if self.is_flawless(&block.records, before) {
            self.count(&block.records, self.first_id, &mut tally);
            if let Some(strengths) = self.strengths {
                strengths
                    .add(&block.records, &block.weights, self.first_id, |vertex| self.vertices.communities(vertex));
            }
        } else {
            let edges = self.judge(block, before, &mut tally.findings);
            self.count(&edges, 0, &mut tally);
        }
        tally
    }

    /// Whether [`judge`](Self::judge) would find nothing. It has no branch, and so runs in vector registers.
    fn is_flawless(&self, edges: &[[u32; 2]], before: Option<[u32; 2]>) -> bool {
        let vertices = self.vertices.count_all() as u32;
        let is_sound = |[u, v]: [u32; 2]| {
            let is_known = (u.wrapping_sub(self.first_id) < vertices) & (v.wrapping_sub(self.first_id) < vertices);
            is_known & ((u < v) | (u > v) & self.is_directed | (u == v) & self.multigraph)
        };
        let ascend = |[a, b]: [u32; 2], [u, v]: [u32; 2]| (a < u) | (a == u) & ((b < v) | (b == v) & self.multigraph);
        let pairs = edges.iter().zip(&edges[1..]);
        is_sound(edges[0])
            && before.is_none_or(|before| ascend(before, edges[0]))
            && widest(
                #[inline(always)]
                || pairs.fold(true, |all, (&last, &edge)| all & is_sound(edge) & ascend(last, edge)),
            )
    }

    /// Notes each fault, and returns the edges that can be counted, numbered from 0.
    fn judge(&self, block: &Block<[u32; 2]>, mut before: Option<[u32; 2]>, findings: &mut Findings) -> Vec<[u32; 2]> {
        let name = if self.is_directed { "arc" } else { "edge" };
        let mut countable = Vec::new();
        for (line, edge) in block.numbered() {
            let [u, v] = edge.map(|end| end.wrapping_sub(self.first_id));
            let in_range = (u.max(v) as usize) < self.vertices.count_all();
            let fault = if in_range { self.misplaced(edge, before) } else { Some("names a vertex that the run lacks") };
            if let Some(fault) = fault {
                findings.add(self.file, Some(line), || format!("the {name} {} {} {fault}", edge[0], edge[1]));
            }
            before = Some(edge);
            if in_range {
                countable.push(if self.is_directed { [u, v] } else { [u.min(v), u.max(v)] });
            }
        }
        countable
    }

    /// In a sorted list a repeat follows its twin, so simplicity needs no set of edges.
    fn misplaced(&self, edge @ [u, v]: [u32; 2], before: Option<[u32; 2]>) -> Option<&'static str> {
        if u > v && !self.is_directed {
            Some("has its larger end first")
        } else if u == v && !self.multigraph {
            Some("is a loop")
        } else if Some(edge) == before && !self.multigraph {
            Some("is repeated")
        } else if Some(edge) < before {
            Some("is out of order")
        } else {
            None
        }
    }

    fn count(&self, edges: &[[u32; 2]], first_id: u32, tally: &mut Tally) {
        let vertices = self.vertices;
        let from_zero = |edge: &[u32; 2]| edge.map(|end| end - first_id);
        let fingerprint = widest(
            #[inline(always)]
            || edges.iter().map(from_zero).map(|[u, v]| edge_hash(u, v)).fold(0, u64::wrapping_add),
        );
        tally.fingerprint = tally.fingerprint.wrapping_add(fingerprint);
        let hash = |end: &u32| end_hash(end - first_id);
        tally.ends = widest(
            #[inline(always)]
            || {
                if self.is_directed {
                    edges.iter().map(|[_, target]| hash(target)).fold(tally.ends, u64::wrapping_add)
                } else {
                    edges.as_flattened().iter().map(hash).fold(tally.ends, u64::wrapping_add)
                }
            },
        );
        tally.crossing += vertices.count(edges, first_id);
        if !self.parents.is_empty() {
            let parent = |end: u32| self.parents[vertices.communities(end)[0] as usize];
            tally.macro_crossing += edges.iter().map(from_zero).filter(|&[u, v]| parent(u) != parent(v)).count() as u64;
        }
        if let Some(listener) = self.listener {
            let ends = edges.iter().map(|edge| from_zero(edge).map(|end| (end, vertices.communities(end))));
            listener.edges(&ends.collect::<Vec<_>>());
        }
    }
}
