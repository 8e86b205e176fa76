//! The edges of one snapshot after another. No degree ever changes, so each vertex's neighbours are rewritten in place.

use abcd_base::cuts::{carve, running_sums};
use abcd_base::edge::{self, Edge};
use abcd_system::memory::{available_memory, fallibly, prefer_huge_pages, zeroed};
use bytemuck::allocation::try_zeroed_vec;
use rayon::prelude::*;

use crate::read::{Halt, Reader};

/// Each task that fills rows scans all the edges, so more than these would only wait for the memory.
const MOST_SCANS: usize = 16;
/// The vertices, or the changed ends, that one task takes.
const GRAIN: usize = if cfg!(test) { 8 } else { 1 << 11 };

/// Each vertex's sorted neighbours, in 8 bytes an edge.
pub(super) struct Adjacency {
    /// Where each vertex's row starts, and where the last ends.
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

impl Adjacency {
    /// The run's step 0. While this reads, it takes 8 more bytes an edge.
    pub fn read(reader: Reader) -> Result<Self, Halt> {
        let bytes = reader.manifest.edges.saturating_mul(16).saturating_add(12 * u64::from(reader.manifest.vertices));
        if available_memory().is_some_and(|available| bytes > available) {
            return Err(Halt::OutOfMemory(bytes));
        }
        let edges = reader.all_edges(None)?;
        let vertices = reader.manifest.vertices as usize;
        let scans = rayon::current_num_threads().min(MOST_SCANS);
        let share = vertices.div_ceil(scans).max(1);
        let mut degrees: Vec<u32> = zeroed(vertices);
        degrees.par_chunks_mut(share).enumerate().for_each(|(scan, degrees)| {
            for_each_end(&edges, scan * share, degrees.len(), |place, _| degrees[place] += 1);
        });
        let starts = running_sums(degrees.into_iter().map(|degree| degree as usize));

        let mut neighbours: Vec<u32> =
            fallibly(|| try_zeroed_vec(2 * edges.len())).map_err(|()| Halt::OutOfMemory(bytes))?;
        prefer_huge_pages(&mut neighbours);
        let firsts: Vec<usize> = (0..vertices).step_by(share).chain([vertices]).collect();
        let stretches: Vec<_> =
            carve(&mut neighbours, firsts.windows(2).map(|ends| starts[ends[1]] - starts[ends[0]])).collect();
        stretches.into_par_iter().zip(firsts.par_windows(2)).for_each(|(stretch, ends)| {
            let mut free: Vec<usize> = starts[ends[0]..ends[1]].iter().map(|start| start - starts[ends[0]]).collect();
            // The edges are sorted, so each vertex meets its neighbours in ascending order.
            for_each_end(&edges, ends[0], free.len(), |place, neighbour| {
                stretch[free[place]] = neighbour;
                free[place] += 1;
            });
        });
        Ok(Self { starts, neighbours })
    }

    pub fn row(&self, vertex: u32) -> &[u32] {
        &self.neighbours[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    pub fn has(&self, [u, v]: [u32; 2]) -> bool {
        self.row(u).binary_search(&v).is_ok()
    }

    /// A copy of the edges, sorted, each with its smaller end first.
    pub fn edges(&self) -> Vec<[u32; 2]> {
        let vertices = self.starts.len() as u32 - 1;
        let larger = |vertex: u32| {
            let row = self.row(vertex);
            row[row.partition_point(|&other| other <= vertex)..].iter().map(move |&other| [vertex, other])
        };
        let blocks: Vec<_> = (0..vertices).step_by(GRAIN).map(|first| (first..vertices).take(GRAIN)).collect();
        let lengths: Vec<usize> =
            blocks.par_iter().map(|block| block.clone().map(|vertex| larger(vertex).len()).sum()).collect();
        let mut edges = zeroed(lengths.iter().sum());
        carve(&mut edges, lengths).collect::<Vec<_>>().into_par_iter().zip(blocks).for_each(|(places, block)| {
            for (place, edge) in places.iter_mut().zip(block.flat_map(larger)) {
                *place = edge;
            }
        });
        edges
    }

    /// Replaces edges that it has by edges that it lacks. If a vertex's degree would change, that vertex is the error.
    pub fn exchange(&mut self, removed: &[[u32; 2]], added: &[[u32; 2]]) -> Result<(), u32> {
        let [gone, new] = [removed, added].map(|edges| {
            let mut arcs: Vec<Edge> = edges.iter().flat_map(|&[u, v]| [Edge::arc(u, v), Edge::arc(v, u)]).collect();
            edge::sort(&mut arcs);
            arcs
        });
        for place in 0..gone.len().max(new.len()) {
            let [loser, gainer] = [&gone, &new].map(|arcs| arcs.get(place).map_or(u32::MAX, |arc| arc.low()));
            if loser != gainer {
                return Err(loser.min(gainer));
            }
        }
        rewrite(&self.starts, 0, &mut self.neighbours, &gone, &new);
        Ok(())
    }
}

/// Visits each end that is one of `count` vertices from `first` on, with its place among those and its neighbour.
fn for_each_end(edges: &[[u32; 2]], first: usize, count: usize, mut visit: impl FnMut(usize, u32)) {
    for &[u, v] in &edges[..edges.partition_point(|edge| (edge[0] as usize) < first + count)] {
        for [end, neighbour] in [[u, v], [v, u]] {
            let place = (end as usize).wrapping_sub(first);
            if place < count {
                visit(place, neighbour);
            }
        }
    }
}

/// Exchanges sorted arcs in the rows that `stretch` holds, which starts at `offset` among all the neighbours.
fn rewrite(starts: &[usize], offset: usize, stretch: &mut [u32], gone: &[Edge], new: &[Edge]) {
    if gone.len() > GRAIN {
        let middle = gone[gone.len() / 2].low();
        let cut = gone.partition_point(|arc| arc.low() < middle);
        if cut > 0 {
            let start = starts[middle as usize];
            let (before, after) = stretch.split_at_mut(start - offset);
            rayon::join(
                || rewrite(starts, offset, before, &gone[..cut], &new[..cut]),
                || rewrite(starts, start, after, &gone[cut..], &new[cut..]),
            );
            return;
        }
    }
    let share_a_row = |a: &Edge, b: &Edge| a.low() == b.low();
    for (gone, new) in gone.chunk_by(share_a_row).zip(new.chunk_by(share_a_row)) {
        let vertex = gone[0].low() as usize;
        rewrite_row(&mut stretch[starts[vertex] - offset..starts[vertex + 1] - offset], gone, new);
    }
}

/// Closes the gaps that the gone arcs leave, and then merges in the new ones from the back.
fn rewrite_row(row: &mut [u32], gone: &[Edge], new: &[Edge]) {
    let mut kept = 0;
    let mut next = 0;
    for arc in gone {
        let length = row[next..].partition_point(|&neighbour| neighbour < arc.high());
        row.copy_within(next..next + length, kept);
        kept += length;
        next += length + 1;
    }
    row.copy_within(next.., kept);
    kept += row.len() - next;
    for (earlier, arc) in new.iter().enumerate().rev() {
        let smaller = row[..kept].partition_point(|&neighbour| neighbour < arc.high());
        row.copy_within(smaller..kept, smaller + earlier + 1);
        row[smaller + earlier] = arc.high();
        kept = smaller;
    }
}
