//! The check of a hypergraph. Beside the vertices, it keeps 8 bytes for each edge, to find those that repeat.

use std::collections::{HashMap, HashSet};

use abcd_core::internal::{hyperedge_hash, sort};
use rayon::prelude::*;

use super::edges::end_hash;
use super::vertices::{Vertex, Vertices};
use super::{Audit, Findings, Majorities, Measures, Percent};
use crate::error::{Error, Violation};
use crate::layout::PURITY;
use crate::manifest::hex;
use crate::read::{Block, Halt, purity_of_run};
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
    /// The vertices have their communities already.
    pub(super) fn hypergraph(
        &self,
        mut vertices: Vertices,
        communities: u32,
        findings: &mut Findings,
    ) -> Result<Measures, Halt> {
        let purity = purity_of_run(self.reader.folder, self.manifest).map_err(|error| match error {
            Error::Refused(violation) => Violation::new(PURITY, violation.line, violation.cause),
            other => Violation::new(PURITY, None, other),
        })?;
        vertices.set_degrees(std::iter::repeat(0));
        let recorded_ends = self.assume_degrees(&mut vertices);
        let mut tally = Tally::default();
        let mut percent = Percent::new(self);
        let read = self.each_batch(&mut |file, blocks| {
            for own in blocks.par_iter().map(|block| self.tally(file, block, &vertices)).collect::<Vec<_>>() {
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
        let has_recorded_degrees = recorded_ends == Some(tally.ends);
        if !has_recorded_degrees {
            vertices.set_degrees(self.count_members()?);
        }
        let mut volumes = vec![0; communities as usize];
        for (degree, vertex) in vertices.all.iter().map(Vertex::degree).zip(0..) {
            volumes[vertices.communities(vertex)[0] as usize] += u64::from(degree);
        }
        let shape = vertices.shape(0..communities);
        let measures = Measures {
            vertices: vertices.all.len() as u64,
            edges: tally.majorities.edges(),
            communities: communities.into(),
            mixing: tally.majorities.mixing(),
            macro_mixing: None,
            weight_mixing: None,
            modularity: tally.majorities.modularity(&purity, volumes),
            components: shape.components,
            isolated_vertices: shape.isolated_vertices,
            disconnected_communities: shape.disconnected_communities,
            fingerprint: hex(fingerprint),
        };
        self.compare(&measures, findings);
        if !has_recorded_degrees {
            self.degrees(&vertices, findings)?;
        }
        Ok(measures)
    }

    /// One pass over all files of edges.
    fn each_batch(&self, visit: &mut (dyn FnMut(&str, &[Block<Stretch>]) + Send)) -> Result<(), Halt> {
        self.manifest.edge_files().iter().try_for_each(|file| {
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
