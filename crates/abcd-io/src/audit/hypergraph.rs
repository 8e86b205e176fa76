//! The check of a hypergraph. Beside the vertices, it keeps 8 bytes for each edge, to find those that repeat.

use std::collections::{HashMap, HashSet};

use abcd_base::edge::hyperedge_hash;
use abcd_base::sort::sort;
use abcd_system::spread::spread;

use super::edges::end_hash;
use super::{Audit, EdgeTotals, Evidence, Findings, Majorities, Percent, Vertices};
use crate::read::{Block, Halt};
use crate::records::Stretch;

#[derive(Default)]
struct Tally {
    majorities: Majorities,
    hashes: Vec<u64>,
    /// The wrapping sum of [`end_hash`] over the members of the edges.
    ends: u64,
    findings: Findings,
}

impl Tally {
    fn merge(&mut self, later: Self) {
        self.majorities.merge(later.majorities);
        self.hashes.extend(later.hashes);
        self.ends = self.ends.wrapping_add(later.ends);
        self.findings.merge(later.findings);
    }
}

impl Audit<'_> {
    /// Streams a hypergraph's edges, and adds what they tell to the evidence.
    pub fn hyperedges(&self, evidence: &mut Evidence) -> Result<(), Halt> {
        let purity = self.reader.purity()?;
        let communities = evidence.sizes.len() as u32;
        let Evidence { vertices, findings, .. } = evidence;
        if evidence.recorded_ends.is_none() {
            vertices.set_degrees(std::iter::repeat(0));
        }
        let mut tally = Tally::default();
        let mut percent = Percent::new(self);
        let read = self.each_batch(&mut |file, blocks| {
            for own in spread(blocks, |block| self.tally(file, block, vertices)) {
                tally.merge(own);
            }
            percent.reach(tally.hashes.len() as u64);
        });
        findings.merge(tally.findings);
        read?;

        let fingerprint = tally.hashes.iter().copied().fold(0, u64::wrapping_add);
        if !self.manifest.parameters.multigraph {
            self.find_repeated(tally.hashes, findings)?;
        }
        evidence.has_recorded_degrees = evidence.recorded_ends == Some(tally.ends);
        if !evidence.has_recorded_degrees {
            vertices.set_degrees(self.count_members()?);
        }
        let mut volumes = vec![0; communities as usize];
        for (degree, vertex) in vertices.each_degree().zip(0..) {
            volumes[vertices.communities(vertex)[0] as usize] += u64::from(degree);
        }
        let totals = EdgeTotals { edges: tally.majorities.edges(), mixing: tally.majorities.mixing(), fingerprint };
        evidence.measure(self.manifest, 0..communities, totals);
        evidence.measures.modularity = tally.majorities.modularity(&purity, volumes);
        Ok(())
    }

    /// One pass over all files of edges.
    fn each_batch(&self, visit: &mut (dyn FnMut(&str, &[Block<Stretch>]) + Send)) -> Result<(), Halt> {
        self.reader.edge_sources().iter().try_for_each(|file| {
            self.reader.hyperedges(file, &mut |blocks| {
                visit(file, blocks);
                self.proceed()
            })
        })
    }

    fn tally(&self, file: &str, block: &Block<Stretch>, vertices: &Vertices) -> Tally {
        let may_repeat = self.manifest.parameters.multigraph;
        let mut tally = Tally::default();
        let mut by_community = Vec::new();
        let mut links = Vec::new();
        for (first_line, &Stretch { size, ref members }) in block.stretches() {
            let labels: Vec<u32> = members.iter().map(|&vertex| vertices.communities(vertex)[0]).collect();
            tally.majorities.add(size, &labels);
            tally.ends = members.iter().copied().map(end_hash).fold(tally.ends, u64::wrapping_add);
            for ((edge, labels), line) in members.chunks_exact(size).zip(labels.chunks_exact(size)).zip(first_line..) {
                tally.hashes.push(hyperedge_hash(edge));
                if !edge.is_sorted_by(|a, b| a < b || may_repeat && a == b) {
                    let cause = if edge.is_sorted() { "has a vertex twice" } else { "its vertices do not ascend" };
                    tally.findings.add(file, Some(line), || cause.to_owned());
                }
                // A path through the members connects what the edge does, within each community too.
                by_community.clear();
                by_community.extend(
                    labels.iter().zip(edge).map(|(&label, &vertex)| u64::from(label) << 32 | u64::from(vertex)),
                );
                by_community.sort_unstable();
                links.extend(by_community.windows(2).map(|pair| [pair[0] as u32, pair[1] as u32]));
            }
        }
        vertices.count(&links, 0);
        tally
    }

    /// Different edges may share a hash, so those that do are read again and compared.
    fn find_repeated(&self, mut hashes: Vec<u64>, findings: &mut Findings) -> Result<(), Halt> {
        sort(&mut hashes);
        let suspects: HashSet<u64> = hashes.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        drop(hashes);
        if suspects.is_empty() {
            return Ok(());
        }
        let mut seen = HashMap::<Vec<u32>, String>::new();
        self.each_batch(&mut |file, blocks| {
            for (first_line, stretch) in blocks.iter().flat_map(Block::stretches) {
                let edges = stretch.members.chunks_exact(stretch.size).zip(first_line..);
                for (edge, line) in edges.filter(|(edge, _)| suspects.contains(&hyperedge_hash(edge))) {
                    match seen.get(edge) {
                        Some(earlier) => findings.add(file, Some(line), || format!("repeats the edge on {earlier}")),
                        None => _ = seen.insert(edge.to_vec(), format!("line {line} of {file}")),
                    }
                }
            }
        })
    }

    /// Reads the edges again, for the degrees that they really give.
    fn count_members(&self) -> Result<Vec<u32>, Halt> {
        let mut degrees = vec![0u32; self.manifest.vertices as usize];
        self.each_batch(&mut |_, blocks| {
            for &vertex in blocks.iter().flat_map(|block| &block.records).flat_map(|stretch| &stretch.members) {
                degrees[vertex as usize] = degrees[vertex as usize].saturating_add(1);
            }
        })?;
        Ok(degrees)
    }
}
