//! Re-reads a run, verifies it against itself and its manifest, and measures it.
//!
//! Each file of a sound run is streamed once. The memory is 16 bytes a vertex, whatever the number of edges, and 8 more with weights.

mod edges;
mod forest;
mod hypergraph;
mod listener;
mod majorities;
mod percent;
mod strengths;
mod vertices;

use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::Path;

use abcd_core::Family;
use abcd_core::{Model, Observer};
use edges::{EdgePass, Tally, end_hash};
pub use listener::Listener;
pub use majorities::Majorities;
use percent::Percent;
use rayon::prelude::*;
use serde::Serialize;
pub use strengths::Strengths;
use vertices::Vertex;
pub use vertices::Vertices;

use crate::error::{Error, Violation};
use crate::layout::{COMMUNITIES, DEGREES, MACRO_COMMUNITIES, MANIFEST, SIZES};
use crate::manifest::{Manifest, hex};
use crate::read::{Block, Halt, Reader, membership_checksum};

/// One fault tends to cause many more, so only the first are worth reading.
const VIOLATIONS_KEPT: usize = 10;
const MIXING_TOLERANCE: f64 = 1e-9;

/// The result of a [`check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether the run has no violation.
    pub ok: bool,
    /// What the files hold; `None` if they are too damaged to be read through.
    #[serde(flatten)]
    pub measures: Option<Measures>,
    /// How many violations were found.
    pub violation_count: u64,
    /// The first few of them.
    pub violations: Vec<Violation>,
}

/// A graph as measured from its files. The outliers, if there are any, count as one community.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Measures {
    /// The number of vertices.
    pub vertices: u64,
    /// The number of edges.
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
    /// Newman's modularity of the planted communities, with any weights; 0 with no edges. With overlap, a degree is shared evenly among
    /// its vertex's communities. A hypergraph has HyperNetX's, under its purity.
    pub modularity: f64,
    /// The number of connected components, isolated vertices included.
    pub components: u64,
    /// The number of vertices with no edge.
    pub isolated_vertices: u64,
    /// The number of communities whose own edges do not connect them. The outliers are left aside.
    pub disconnected_communities: u64,
    /// The fingerprint of the edges, as 16 hex digits.
    pub fingerprint: String,
}

/// Checks the run in `folder`. A damaged run gives a report with violations; an error means no verdict.
///
/// The observer sees one stage, "check", with one task for each hundredth of the edges.
pub fn check(folder: &Path, observer: &dyn Observer) -> Result<Report, Error> {
    check_with(folder, observer, None)
}

/// A check that also tells a listener what it reads.
pub fn check_with(
    folder: &Path,
    observer: &dyn Observer,
    listener: Option<&mut dyn Listener>,
) -> Result<Report, Error> {
    if !folder.is_dir() {
        let cause = if folder.exists() { "is not a folder; name the run's folder" } else { "no such folder" };
        return Err(Error::refused(folder, None, cause));
    }
    let mut findings = Findings::default();
    let outcome = match Manifest::examine(folder)? {
        Ok(manifest) => {
            let vertices = reserve(folder, &manifest)?;
            for violation in manifest.missing_files(folder) {
                findings.push(violation);
            }
            let reader = Reader { folder, manifest: &manifest };
            observer.stage_started("check", 100);
            let outcome = Audit { manifest: &manifest, reader, observer }.run(vertices, listener, &mut findings);
            observer.stage_finished();
            outcome
        }
        Err(violation) => Err(violation.into()),
    };
    let measures = match outcome {
        Ok(measures) => Some(measures),
        Err(Halt::Cancelled) => return Err(abcd_core::Error::Cancelled.into()),
        Err(Halt::Damaged(violation)) => {
            findings.push(violation);
            None
        }
    };
    Ok(Report { ok: findings.count == 0, measures, violation_count: findings.count, violations: findings.first })
}

/// Room for the vertices, or an error at once if the memory lacks it.
fn reserve(folder: &Path, manifest: &Manifest) -> Result<Vertices, Error> {
    // A line takes four bytes or more, which bounds what a damaged manifest can make us ask for.
    let lines = folder.join(COMMUNITIES).metadata().map_or(0, |file| file.len() / 4);
    let count = lines.min(manifest.vertices.into());
    let bytes = count * size_of::<Vertex>() as u64;
    let mut vertices = Vertices::default();
    if abcd_engine::memory::available_memory().is_some_and(|available| bytes > available)
        || abcd_engine::memory::fallibly(|| vertices.all.try_reserve_exact(count as usize)).is_err()
    {
        let cause = format!("its vertices need {} MB of memory, more than is available", bytes.div_ceil(1_000_000));
        return Err(Error::io("check", folder)(io::Error::new(ErrorKind::OutOfMemory, cause)));
    }
    abcd_engine::memory::prefer_huge_pages(&mut vertices.all);
    Ok(vertices)
}

/// Violations in the order found: all counted, the first few kept.
#[derive(Default)]
struct Findings {
    first: Vec<Violation>,
    count: u64,
}

impl Findings {
    #[cold]
    fn add(&mut self, file: impl std::fmt::Display, line: Option<u64>, cause: impl FnOnce() -> String) {
        self.count += 1;
        if self.first.len() < VIOLATIONS_KEPT {
            self.first.push(Violation::new(file, line, cause()));
        }
    }

    fn push(&mut self, violation: Violation) {
        self.merge(Self { first: vec![violation], count: 1 });
    }

    fn merge(&mut self, later: Self) {
        self.count += later.count;
        self.first.extend(later.first);
        self.first.truncate(VIOLATIONS_KEPT);
    }
}

struct Audit<'a> {
    manifest: &'a Manifest,
    reader: Reader<'a>,
    observer: &'a dyn Observer,
}

impl Audit<'_> {
    fn run(
        &self,
        mut vertices: Vertices,
        mut listener: Option<&mut dyn Listener>,
        findings: &mut Findings,
    ) -> Result<Measures, Halt> {
        let sizes = self.sizes()?;
        self.communities(&sizes, &mut vertices, findings)?;
        let checksum = membership_checksum(self.manifest.vertices, |vertex| vertices.communities(vertex));
        if let Err(violation) = self.manifest.verify_memberships(checksum) {
            findings.push(violation);
        }
        if self.manifest.family == Family::Hypergraph {
            return self.hypergraph(vertices, sizes.len() as u32, findings);
        }
        let parents = self.parents(&vertices, sizes.len(), findings)?;
        if let Some(listener) = &mut listener {
            listener.start(&sizes, &parents, self.manifest.overlap.is_some());
        }
        let strengths = self.manifest.has_weights().then(|| Strengths::new(self.manifest.vertices));
        let asked_ends = self.assume_degrees(&mut vertices);
        let tally = self.edges(&vertices, &parents, strengths.as_ref(), listener.as_deref(), findings)?;
        let has_asked_degrees = asked_ends == Some(tally.ends);
        if asked_ends.is_some() && !has_asked_degrees {
            self.count_degrees(&mut vertices)?;
        }
        if let Some(listener) = listener {
            for (vertex, id) in vertices.all.iter().zip(0..) {
                listener.vertex(vertices.communities(id), vertex.degree());
            }
        }
        let mut measures = measure(&vertices, u32::from(self.manifest.has_outlier_slot())..sizes.len() as u32, &tally);
        measures.macro_mixing =
            self.manifest.macro_communities.map(|_| tally.macro_crossing as f64 / tally.edges.max(1) as f64);
        if let Some(strengths) = strengths {
            measures.weight_mixing = Some(strengths.mixing());
            measures.modularity = strengths.modularity(sizes.len(), |vertex| vertices.communities(vertex));
        }
        self.compare(&measures, findings);
        if let Err(violation) = self.manifest.verify_weights(tally.weight_checksum) {
            findings.push(violation);
        }
        if !has_asked_degrees {
            self.degrees(&vertices, findings)?;
        }
        Ok(measures)
    }

    fn proceed(&self) -> Result<(), Halt> {
        if self.observer.cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
    }

    fn sizes(&self) -> Result<Vec<u32>, Halt> {
        let mut sizes = Vec::new();
        self.reader.sizes(&mut |blocks| {
            for block in blocks.iter() {
                sizes.extend(&block.records);
            }
            self.proceed()
        })?;
        require_lines(SIZES, sizes.len() as u64, self.manifest.communities, "communities")?;
        Ok(sizes)
    }

    /// Fills `vertices`. Nothing else can be judged without them, so most faults here end the check.
    fn communities(&self, sizes: &[u32], vertices: &mut Vertices, findings: &mut Findings) -> Result<(), Halt> {
        let first_id = self.manifest.layout.first_id;
        let expected = u64::from(self.manifest.vertices);
        let mut members = vec![0u32; sizes.len()];
        let mut lines = 0;
        let mut single = |blocks: &[Block<[u32; 2]>]| {
            for (line, [vertex, community]) in blocks.iter().flat_map(Block::numbered) {
                let damaged = |cause| Err(Violation::new(COMMUNITIES, Some(line), cause).into());
                let due = lines + u64::from(first_id);
                let index = community.wrapping_sub(first_id);
                if u64::from(vertex) != due {
                    return damaged(format!("vertex {vertex} stands where vertex {due} should"));
                }
                let Some(count) = members.get_mut(index as usize) else {
                    return damaged(format!("community {community} is not among the {} of {SIZES}", sizes.len()));
                };
                lines += 1;
                if lines <= expected {
                    *count += 1;
                    vertices.push(index);
                }
            }
            self.proceed()
        };
        if self.manifest.overlap.is_some() {
            let lists = self.reader.memberships()?;
            for &community in lists.labels().iter() {
                members[community as usize] += 1;
            }
            vertices.extend(&lists);
        } else {
            self.reader.communities(&mut single)?;
            require_lines(COMMUNITIES, lines, expected, "vertices")?;
        }
        for (index, (size, found)) in (0..).zip(sizes.iter().zip(&members)).filter(|(_, (size, found))| size != found) {
            let community = index + u64::from(first_id);
            findings.add(SIZES, Some(index + 1), || format!("community {community} has {found} members, not {size}"));
        }
        Ok(())
    }

    /// With two levels, each community's macro community: that of its first member. The others' must be the same.
    fn parents(&self, vertices: &Vertices, communities: usize, findings: &mut Findings) -> Result<Vec<u32>, Halt> {
        let labels = self.reader.macro_labels()?;
        if labels.is_empty() {
            return Ok(Vec::new());
        }
        let mut parents = vec![None; communities];
        for (&label, vertex) in labels.iter().zip(0u32..) {
            let community = vertices.communities(vertex)[0];
            let parent = *parents[community as usize].get_or_insert(label);
            if parent != label {
                let [community, parent, label] =
                    [community, parent, label].map(|id| id + self.manifest.layout.first_id);
                findings.add(MACRO_COMMUNITIES, Some(u64::from(vertex) + 1), || {
                    format!("community {community} lies in two macro communities, {parent} and {label}")
                });
            }
        }
        if let Err(violation) = self.reader.verify_macro_labels(&labels) {
            findings.push(violation);
        }
        Ok(parents.into_iter().map(Option::unwrap_or_default).collect())
    }

    fn edges(
        &self,
        vertices: &Vertices,
        parents: &[u32],
        strengths: Option<&Strengths>,
        listener: Option<&dyn Listener>,
        findings: &mut Findings,
    ) -> Result<Tally, Halt> {
        let Manifest { layout, parameters, .. } = self.manifest;
        let mut tally = Tally::default();
        let mut last = None;
        let mut percent = Percent::new(self);
        let read = self.manifest.edge_files().iter().try_for_each(|file| {
            let pass = EdgePass {
                file,
                first_id: layout.first_id,
                multigraph: parameters.multigraph,
                vertices,
                parents,
                strengths,
                listener,
            };
            self.reader.edges(file, &mut |blocks| {
                pass.add(blocks, &mut last, &mut tally);
                percent.reach(tally.edges);
                self.proceed()
            })
        });
        findings.merge(std::mem::take(&mut tally.findings));
        read.map(|()| tally)
    }

    fn compare(&self, found: &Measures, findings: &mut Findings) {
        let Manifest { edges, mixing, fingerprint, .. } = self.manifest;
        let mut differs = |cause: String| findings.add(MANIFEST, None, || cause);
        if found.edges != *edges {
            differs(format!("records {edges} edges, but the files hold {}", found.edges));
        }
        if found.fingerprint != *fingerprint {
            differs(format!("records the fingerprint {fingerprint:?}, but the edges give {:?}", found.fingerprint));
        }
        // Weights that were rounded have a mixing of their own.
        let weight_mixing = self.manifest.weight_mixing.filter(|_| self.manifest.weight_factor.is_none());
        for (name, figures) in [
            ("mixing", Some((*mixing, found.mixing))),
            ("macro mixing", self.manifest.macro_mixing.zip(found.macro_mixing)),
            ("mixing of weight", weight_mixing.zip(found.weight_mixing)),
        ] {
            if let Some((recorded, found)) =
                figures.filter(|(recorded, found)| (recorded - found).abs() > MIXING_TOLERANCE)
            {
                differs(format!("records the {name} {recorded}, but the files give {found}"));
            }
        }
    }

    /// Gives the vertices the degrees that were asked, if they are to be exact and their file is sound.
    ///
    /// Returns the sum of hashes that the edges' ends must then have.
    fn assume_degrees(&self, vertices: &mut Vertices) -> Option<u64> {
        if self.manifest.parameters.model == Some(Model::ChungLu) {
            return None;
        }
        let mut degrees = Vec::with_capacity(vertices.all.len());
        let read = self.reader.degrees(&mut |blocks| {
            for &asked in blocks.iter().flat_map(|block| &block.records) {
                if f64::from(asked as u32) != asked || degrees.len() == vertices.all.len() {
                    return Err(Halt::Cancelled);
                }
                degrees.push(asked as u32);
            }
            self.proceed()
        });
        read.ok().filter(|()| degrees.len() == vertices.all.len())?;
        let term = |(vertex, &degree): (usize, &u32)| end_hash(vertex as u32).wrapping_mul(degree.into());
        let sum = degrees.par_iter().enumerate().map(term).reduce(|| 0, u64::wrapping_add);
        vertices.set_degrees(degrees);
        Some(sum)
    }

    /// Reads the edges again, for the degrees that they really give.
    fn count_degrees(&self, vertices: &mut Vertices) -> Result<(), Halt> {
        let first_id = self.manifest.layout.first_id;
        vertices.set_degrees(std::iter::repeat(0));
        let is_known = |edge: &[u32; 2]| edge.iter().all(|end| end.wrapping_sub(first_id) < self.manifest.vertices);
        self.manifest.edge_files().iter().try_for_each(|file| {
            self.reader.edges(file, &mut |blocks| {
                blocks.par_iter().for_each(|block| {
                    vertices.add_degrees(&block.records.iter().copied().filter(is_known).collect::<Vec<_>>(), first_id);
                });
                self.proceed()
            })
        })
    }

    fn degrees(&self, vertices: &Vertices, findings: &mut Findings) -> Result<(), Halt> {
        // Chung-Lu meets the degrees only in expectation.
        let exact = self.manifest.parameters.model != Some(Model::ChungLu);
        let mut lines = 0;
        self.reader.degrees(&mut |blocks| {
            for (line, asked) in blocks.iter().flat_map(Block::numbered) {
                let degree = vertices.all.get(lines as usize).map(Vertex::degree);
                if let Some(degree) = degree.filter(|&degree| exact && f64::from(degree) != asked) {
                    let vertex = lines + u64::from(self.manifest.layout.first_id);
                    findings.add(DEGREES, Some(line), || format!("vertex {vertex} has degree {degree}, not {asked}"));
                }
                lines += 1;
            }
            self.proceed()
        })?;
        require_lines(DEGREES, lines, self.manifest.vertices.into(), "vertices")
    }
}

fn require_lines(file: &str, lines: u64, expected: u64, of: &str) -> Result<(), Halt> {
    if lines == expected {
        return Ok(());
    }
    Err(Violation::new(file, None, format!("has {lines} lines, but the manifest records {expected} {of}")).into())
}

fn measure(vertices: &Vertices, numbers: Range<u32>, tally: &Tally) -> Measures {
    let shape = vertices.shape(numbers.clone());
    let edges = tally.edges.max(1) as f64;
    Measures {
        vertices: vertices.all.len() as u64,
        edges: tally.edges,
        communities: numbers.end.into(),
        mixing: tally.crossing as f64 / edges,
        macro_mixing: None,
        weight_mixing: None,
        modularity: (tally.edges - tally.crossing) as f64 / edges - shape.inside_by_chance,
        components: shape.components,
        isolated_vertices: shape.isolated_vertices,
        disconnected_communities: shape.disconnected_communities,
        fingerprint: hex(tally.fingerprint),
    }
}
