//! A whole run, read into memory.

use std::path::Path;

use abcd_core::Observer;
use abcd_core::internal::traits_of;
use abcd_read::error::{Error, Result};
use abcd_system::memory::available_memory;

use super::{RunEdges, missing_beside_edges};
use crate::families::outputs_in_turn;
use crate::manifest::Manifest;
use crate::outputs::{Columns, take};
use crate::read::Halt;

/// A run as its files hold it. Vertices and communities are numbered from 0, whatever the files' first id.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The run's manifest.
    pub manifest: Manifest,
    /// Every edge as `[u, v]` with u ≤ v, sorted. In a directed run each is an arc from u to v.
    pub edges: Vec<[u32; 2]>,
    /// Each edge's weight, if they have any. In METIS they are rounded to the manifest's `weight_factor`.
    pub weights: Option<Vec<f64>>,
    /// With two levels, each vertex's macro community.
    pub macro_communities: Option<Vec<u32>>,
    /// Each vertex's community. Empty with overlap.
    pub communities: Vec<u32>,
    /// With overlap, each vertex's communities.
    pub memberships: Option<Memberships>,
    /// The degree asked of each vertex. A directed run has its in-degrees here, and its `out_degrees` in `columns`.
    pub degrees: Vec<f64>,
    /// Each community's size.
    pub sizes: Vec<u32>,
    /// The run's other arrays by their names, such as `features`.
    pub columns: Columns,
}

/// A list of communities for each vertex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memberships {
    /// Vertex v is in `communities[bounds[v]..bounds[v + 1]]`.
    pub bounds: Vec<u32>,
    /// Numbered from 0, and ascending for each vertex.
    pub communities: Vec<u32>,
}

/// A hypergraph's run as its files hold it. Vertices and communities are numbered from 0, whatever the files' first id.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HypergraphRun {
    /// The run's manifest.
    pub manifest: Manifest,
    /// Where each edge starts in `members`, and where the last ends.
    pub offsets: Vec<u64>,
    /// The vertices of every edge, end to end. Those of one edge ascend.
    pub members: Vec<u32>,
    /// Each vertex's community.
    pub communities: Vec<u32>,
    /// Each vertex's degree.
    pub degrees: Vec<u32>,
    /// Each community's size.
    pub sizes: Vec<u32>,
    /// The run's other arrays by their names, such as `features`.
    pub columns: Columns,
}

/// Every array of the run in `folder`, of any family, held against its manifest.
pub fn read_columns(folder: &Path, manifest: &Manifest, observer: &dyn Observer) -> Result<Columns> {
    let outputs = outputs_in_turn(&manifest.parameters)?;
    if let Some(missing) = missing_beside_edges(folder, manifest) {
        return Err(missing.refusal(folder));
    }
    let run = RunEdges::open(folder, manifest, observer)?;
    let load = || {
        let bytes = outputs.iter().map(|output| output.loaded_bytes(manifest)).fold(0, u64::saturating_add);
        if available_memory().is_some_and(|available| bytes > available) {
            return Err(Halt::OutOfMemory(bytes));
        }
        let mut columns = Columns::new();
        for output in outputs {
            output.load(run.reader(), &mut columns)?;
        }
        Ok(columns)
    };
    load().map_err(|halt| halt.into_error(folder))
}

/// Reads the run in `folder`, directed or not, in any format. It takes 8 bytes an edge and 12 a vertex, and 8 more for
/// a weight.
///
/// If the run has no edge files, its graph is generated again, which takes memory of its own.
///
/// A run whose files, counts, sizes, memberships or fingerprint do not match its manifest is refused.
/// [`check`](crate::check()) goes further. A hypergraph's run is for [`read_hypergraph`].
pub fn read_run(folder: &Path) -> Result<Run> {
    let manifest = Manifest::read(folder)?;
    manifest.require_pairs(folder)?;
    let mut columns = read_columns(folder, &manifest, &())?;
    let lists = take(&mut columns, "bounds").zip(take(&mut columns, "lists"));
    Ok(Run {
        manifest,
        edges: bytemuck::cast_vec(take::<u32>(&mut columns, "edges").unwrap_or_default()),
        weights: take(&mut columns, "weights"),
        macro_communities: take(&mut columns, "macro_membership"),
        communities: take(&mut columns, "membership").unwrap_or_default(),
        memberships: lists.map(|(bounds, communities)| Memberships { bounds, communities }),
        degrees: take(&mut columns, "degrees").unwrap_or_default(),
        sizes: take(&mut columns, "sizes").unwrap_or_default(),
        columns,
    })
}

/// Reads the run of a hypergraph, in any format. It takes 4 bytes a member, 8 an edge and 8 a vertex.
///
/// If the run has no edge files, its hypergraph is generated again, which takes memory of its own.
///
/// A run whose files, memberships or fingerprint do not match its manifest is refused. [`check`](crate::check()) goes
/// further.
pub fn read_hypergraph(folder: &Path) -> Result<HypergraphRun> {
    let manifest = Manifest::read(folder)?;
    if traits_of(manifest.family).has_pairs {
        return Err(Error::refused(folder, None, format!("holds a {}, and not a hypergraph", manifest.family.noun())));
    }
    let mut columns = read_columns(folder, &manifest, &())?;
    Ok(HypergraphRun {
        manifest,
        offsets: take(&mut columns, "offsets").unwrap_or_default(),
        members: take(&mut columns, "members").unwrap_or_default(),
        communities: take(&mut columns, "membership").unwrap_or_default(),
        degrees: take(&mut columns, "degrees").unwrap_or_default(),
        sizes: take(&mut columns, "sizes").unwrap_or_default(),
        columns,
    })
}
