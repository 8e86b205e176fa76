//! A run's snapshots, one after another. Each step is held against its record as it is applied.

use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, Observer, edge_hash};
use abcd_read::error::{Violation, excerpt};
use abcd_time::Step;
use rayon::prelude::*;

use super::adjacency::Adjacency;
use super::events::{self, EVENTS};
use super::files::{edge_files, moved_file, read_edges};
use super::truth::Truth;
use super::{StepRecord, step_records};
use crate::layout::{Layout, MANIFEST};
use crate::manifest::{Manifest, hex, verify_checksum};
use crate::read::{Halt, Reader};

/// A snapshot of a run. It follows the edges only once they have been loaded.
pub(crate) struct Replay {
    layout: Layout,
    records: Vec<StepRecord>,
    steps_taken: usize,
    truth: Truth,
    fingerprint: u64,
    adjacency: Option<Adjacency>,
}

impl Replay {
    /// Starts at step 0, which has these communities.
    pub fn new(manifest: &Manifest, communities: Communities) -> Result<Self, Violation> {
        let damaged = |cause: &str| Violation::new(MANIFEST, None, cause);
        let records = step_records(manifest)?;
        if !records.is_empty() && (manifest.overlap.is_some() || manifest.parameters.multigraph) {
            return Err(damaged("has steps, which only a simple graph with no overlap can have"));
        }
        let fingerprint =
            u64::from_str_radix(&manifest.fingerprint, 16).map_err(|_| damaged("has a damaged fingerprint"))?;
        let sizes = communities.sizes();
        let truth = Truth::new(communities.into_arrays().1, sizes);
        Ok(Self { layout: manifest.layout, records, steps_taken: 0, truth, fingerprint, adjacency: None })
    }

    pub fn steps_taken(&self) -> u64 {
        self.steps_taken as u64
    }

    pub fn step_count(&self) -> u64 {
        self.records.len() as u64
    }

    /// The record of the step that comes next, unless all have been taken.
    pub fn next_record(&self) -> Option<&StepRecord> {
        self.records.get(self.steps_taken)
    }

    pub fn communities(&self) -> &[u32] {
        &self.truth.communities
    }

    pub fn sizes(&self) -> &[u32] {
        &self.truth.sizes
    }

    /// A copy of the edges, if they have been loaded.
    pub fn edges(&self) -> Option<Vec<[u32; 2]>> {
        self.adjacency.as_ref().map(Adjacency::edges)
    }

    /// Reads the first edges, and the changes of the steps that have been taken.
    pub fn load_edges(&mut self, reader: Reader, observer: &dyn Observer) -> Result<(), Halt> {
        let mut adjacency = Adjacency::read(reader)?;
        for record in &self.records[..self.steps_taken] {
            if observer.cancelled() {
                return Err(Halt::Cancelled);
            }
            let [removed, added] = read_edges(reader, record)?;
            exchange(&mut adjacency, [&removed, &added], self.layout, record.step)?;
        }
        self.adjacency = Some(adjacency);
        Ok(())
    }

    /// Applies the next step. After an error the snapshot is of no use.
    ///
    /// If the edges have been loaded, it returns how many more of them lie between communities.
    pub fn take(&mut self, step: &Step) -> Result<i64, Violation> {
        let record = &self.records[self.steps_taken];
        let Step { number, removed, added, moved, .. } = step;
        if let Some(adjacency) = &mut self.adjacency {
            exchange(adjacency, [removed, added], self.layout, *number)?;
        }
        self.fingerprint = self.fingerprint.wrapping_sub(fingerprint(removed)).wrapping_add(fingerprint(added));
        if hex(self.fingerprint) != record.fingerprint {
            let [of_removed, of_added] = edge_sources(self.layout, *number);
            let cause = format!(
                "with {of_added}, gives step {number} the fingerprint {:?}, and the manifest records {}",
                hex(self.fingerprint),
                excerpt(record.fingerprint.as_bytes())
            );
            return Err(Violation::new(of_removed, None, cause));
        }

        self.truth.admit(step, self.layout.first_id)?;
        let by_edges = crossing(added, &self.truth.communities) - crossing(removed, &self.truth.communities);
        let before_moves = self.crossing_at(moved);
        self.truth.apply(step);
        let gain = by_edges + self.crossing_at(moved) - before_moves;

        verify_checksum(&moved_file(*number), "moves", Some(&record.membership_checksum), self.truth.checksum)?;
        if events::checksum(&step.events) != record.event_checksum {
            let cause = format!("does not hold the events that were generated in step {number}");
            return Err(Violation::new(EVENTS, None, cause));
        }
        if self.truth.living != record.communities {
            let cause = format!(
                "records {} communities for step {number}, which has {}",
                record.communities, self.truth.living
            );
            return Err(Violation::new(MANIFEST, None, cause));
        }
        self.steps_taken += 1;
        Ok(gain)
    }

    /// The loaded edges between communities that have an end among the moved vertices.
    fn crossing_at(&self, moved: &[[u32; 2]]) -> i64 {
        let Some(adjacency) = &self.adjacency else { return 0 };
        let community = |vertex: u32| self.truth.communities[vertex as usize];
        let has_moved = |vertex: u32| moved.binary_search_by_key(&vertex, |pair| pair[0]).is_ok();
        let count = |&[vertex, _]: &[u32; 2]| {
            let outside = adjacency.row(vertex).iter().filter(|&&other| community(other) != community(vertex));
            // An edge between two moved vertices counts at the smaller.
            outside.filter(|&&other| vertex < other || !has_moved(other)).count() as i64
        };
        moved.par_iter().map(count).sum()
    }
}

/// The files that a step's removed and added edges come from. Regenerated edges come from the manifest.
fn edge_sources(layout: Layout, step: u64) -> [String; 2] {
    edge_files(layout, step).unwrap_or_else(|| [MANIFEST.to_owned(), "the sequence files".to_owned()])
}

/// Removes and adds a step's edges, if that leaves a simple graph with the same degrees.
fn exchange(
    adjacency: &mut Adjacency,
    [removed, added]: [&[[u32; 2]]; 2],
    layout: Layout,
    step: u64,
) -> Result<(), Violation> {
    let [of_removed, of_added] = edge_sources(layout, step);
    let shown = |edge: &[u32; 2]| edge.map(|end| end + layout.first_id);
    if let Some([u, v]) = removed.par_iter().find_first(|&&edge| !adjacency.has(edge)).map(shown) {
        let cause = format!("step {step} removes the edge {u} {v}, which the snapshot before it lacks");
        return Err(Violation::new(of_removed, None, cause));
    }
    if let Some([u, v]) = added.par_iter().find_first(|&&edge| adjacency.has(edge)).map(shown) {
        let cause = format!("step {step} adds the edge {u} {v}, which the snapshot before it has already");
        return Err(Violation::new(of_added, None, cause));
    }
    adjacency.exchange(removed, added).map_err(|vertex| {
        let cause = format!("with {of_added}, changes the degree of vertex {}", vertex + layout.first_id);
        Violation::new(of_removed, None, cause)
    })
}

fn fingerprint(edges: &[[u32; 2]]) -> u64 {
    edges.iter().map(|&[u, v]| edge_hash(u, v)).fold(0, u64::wrapping_add)
}

/// How many of these edges lie between communities.
fn crossing(edges: &[[u32; 2]], communities: &[u32]) -> i64 {
    edges.par_iter().filter(|&&[u, v]| communities[u as usize] != communities[v as usize]).count() as i64
}
