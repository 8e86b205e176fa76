//! Checks a graph in the reference's four files, which have no manifest and whose edges may be in any order.

use std::path::Path;

use abcd_core::Model;
use rayon::slice::ParallelSliceMut;

use crate::error::{Error, Result, Violation, excerpt};
use crate::input::{Lines, push};
use crate::sequence;
use crate::table::{Line, Subject};

/// What [`check_loose`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LooseReport {
    /// The number of vertices.
    pub vertices: u64,
    /// The number of edges.
    pub edges: u64,
    /// The number of communities.
    pub communities: u64,
    /// The mean of the degrees that were asked for.
    pub asked_mean_degree: f64,
    /// The share of edges between communities; 0 with no edges.
    pub mixing: f64,
    /// The first fault of each kind.
    pub violations: Vec<Violation>,
    /// Doubts about how the degrees and sizes were read.
    pub warnings: Vec<String>,
}

/// Verifies that the graph is simple, and has the sizes and, unless Chung-Lu, the degrees asked. It keeps 8 bytes
/// an edge. A file that cannot be parsed is an error.
pub fn check_loose(
    degrees: &Path,
    sizes: &Path,
    communities: &Path,
    edges: &Path,
    model: Model,
) -> Result<LooseReport> {
    sequence::require_one_stdin([degrees, sizes])?;
    let mut warnings = Vec::new();
    let mut asked = sequence::degrees(degrees, model, &mut warnings)?;
    let mut asked_sizes = sequence::sizes(sizes, &mut warnings)?;
    let vertices = asked.len();
    let mut violations = Vec::new();
    let mut noted = Vec::new();
    let mut note = |kind: &'static str, file: &Path, line: Option<u64>, subject: std::fmt::Arguments| {
        if !noted.contains(&kind) {
            noted.push(kind);
            violations.push(Violation::new(file.display(), line, format!("{subject} {kind}")));
        }
    };
    let index = |id: u32, count: usize| (id as usize).checked_sub(1).filter(|&index| index < count);

    let mut membership = vec![None; vertices];
    let mut found_sizes = vec![0u64; asked_sizes.len()];
    pairs(communities, |line, [vertex, community]| {
        let kind = match (index(vertex, vertices), index(community, found_sizes.len())) {
            (None, _) => "is not among the degrees",
            (_, None) => "has a community that is not among the sizes",
            (Some(vertex), Some(place)) if membership[vertex].is_none() => {
                membership[vertex] = Some(community);
                found_sizes[place] += 1;
                return Ok(());
            }
            _ => "is listed twice",
        };
        note(kind, communities, Some(line), format_args!("vertex {vertex}"));
        Ok(())
    })?;
    if let Some(vertex) = membership.iter().position(Option::is_none) {
        note("has no community", communities, None, format_args!("vertex {}", vertex + 1));
    }
    // The generator sorts both sequences, so the files may have them in any order.
    asked_sizes.sort_unstable();
    found_sizes.sort_unstable();
    if let Some((found, size)) = found_sizes.iter().zip(&asked_sizes).find(|(found, size)| found != size) {
        note("were asked", communities, None, format_args!("a community has {found} vertices where {size}"));
    }

    let mut all = Vec::new();
    let mut found = vec![0.0; vertices];
    let mut crossing = 0u64;
    pairs(edges, |line, [u, v]| {
        let mut note = |kind| note(kind, edges, Some(line), format_args!("the edge {u} {v}"));
        let (Some(a), Some(b)) = (index(u, vertices), index(v, vertices)) else {
            note("names a vertex that is not among the degrees");
            return Ok(());
        };
        if a == b {
            note("is a loop");
        }
        found[a] += 1.0;
        found[b] += 1.0;
        crossing += u64::from(membership[a] != membership[b]);
        push(&mut all, (u.min(v), u.max(v)))
    })?;
    all.par_sort_unstable();
    if let Some([(u, v), _]) = all.windows(2).find(|pair| pair[0] == pair[1]) {
        note("is repeated", edges, None, format_args!("the edge {u} {v}"));
    }
    if model == Model::Configuration && found != asked {
        asked.par_sort_unstable_by(|a, b| b.total_cmp(a));
        if let Some(at) = found.iter().zip(&asked).position(|(found, degree)| found != degree) {
            note(
                "was asked",
                edges,
                None,
                format_args!("vertex {} has degree {} where {}", at + 1, found[at], asked[at]),
            );
        }
    }
    Ok(LooseReport {
        vertices: vertices as u64,
        edges: all.len() as u64,
        communities: found_sizes.iter().filter(|&&size| size > 0).count() as u64,
        asked_mean_degree: asked.iter().sum::<f64>() / vertices as f64,
        mixing: crossing as f64 / all.len().max(1) as f64,
        violations,
        warnings,
    })
}

fn pairs(path: &Path, mut visit: impl FnMut(u64, [u32; 2]) -> std::result::Result<(), String>) -> Result<()> {
    let mut lines = Lines::open(path)?;
    while let Some((line, bytes)) = lines.next()? {
        let text = String::from_utf8_lossy(bytes);
        let Line::Row(text) = Line::of(&text, Subject::Numbers) else { continue };
        let mut fields = text.split(['\t', ' ', ',']).filter(|field| !field.is_empty()).map(str::parse);
        let visited = match (fields.next(), fields.next(), fields.next()) {
            (Some(Ok(left)), Some(Ok(right)), None) => visit(line, [left, right]),
            _ => Err(format!("{} is not two whole numbers", excerpt(bytes))),
        };
        visited.map_err(|cause| Error::refused(path, Some(line), cause))?;
    }
    Ok(())
}
