//! Trails inside the symmetric difference with a Havel-Hakimi realisation.
//!
//! At each vertex, the edges that only the realisation has outnumber those that only the graph has by exactly what the
//! vertex lacks. So a walk that takes the two kinds in turn can stop only at a vertex that lacks an edge.

use std::cmp::Reverse;

use abcd_base::edge::{self, Edge};
use abcd_base::random::Rng;
use abcd_engine::Result;

use crate::wiring::changes::Changes;

/// Adds the changes after which nothing is missing, or none if the degrees are not graphical.
pub(super) fn trails(
    mut edges: Vec<Edge>,
    missing: &mut [u32],
    rng: &mut Rng,
    changes: &mut Changes,
    check_cancelled: &dyn Fn() -> Result<()>,
) -> Result<()> {
    let mut degrees = missing.to_vec();
    for edge in &edges {
        for end in edge.ends() {
            degrees[end as usize] += 1;
        }
    }
    let Some(mut realisation) = havel_hakimi(degrees, rng) else { return Ok(()) };
    check_cancelled()?;
    edge::sort(&mut edges);
    edge::sort(&mut realisation);
    let mut difference = Changes { added: realisation, removed: edges };
    difference.cancel();
    check_cancelled()?;
    // The walk adds edges of the first kind, and removes edges of the second.
    let mut kinds = [difference.added, difference.removed].map(|edges| UnusedEdges::new(edges, missing.len(), rng));

    // Where on the path each vertex was last reached, after an even and after an odd number of edges.
    let mut reached = vec![[usize::MAX; 2]; missing.len()];
    for start in 0..missing.len() {
        while missing[start] > 0 {
            check_cancelled()?;
            missing[start] -= 1;
            let mut path = vec![start as u32];
            loop {
                let at = path[path.len() - 1] as usize;
                let kind = (path.len() - 1) % 2;
                if kind == 1 && missing[at] > 0 {
                    missing[at] -= 1;
                    break;
                }
                // A closed stretch of even length changes no degree, so it is left out.
                match reached[at][kind] {
                    earlier if earlier % 2 == kind && path.get(earlier) == Some(&(at as u32)) => {
                        path.truncate(earlier + 1)
                    }
                    _ => reached[at][kind] = path.len() - 1,
                }
                path.push(kinds[kind].take(at));
            }
            let steps = path.windows(2).map(|step| Edge::new(step[0], step[1]));
            changes.added.extend(steps.clone().step_by(2));
            changes.removed.extend(steps.skip(1).step_by(2));
        }
    }
    Ok(())
}

/// Edges by vertex, each of which can be taken once from either end.
struct UnusedEdges {
    edges: Vec<Option<Edge>>,
    /// Each vertex's next place in `incident`.
    cursors: Vec<usize>,
    incident: Vec<usize>,
}

impl UnusedEdges {
    fn new(mut edges: Vec<Edge>, size: usize, rng: &mut Rng) -> Self {
        rng.shuffle(&mut edges);
        let mut cursors = vec![0; size];
        for edge in &edges {
            for end in edge.ends() {
                cursors[end as usize] += 1;
            }
        }
        for vertex in 1..size {
            cursors[vertex] += cursors[vertex - 1];
        }
        let mut incident = vec![0; 2 * edges.len()];
        for (index, end) in
            edges.iter().enumerate().flat_map(|(index, edge)| edge.ends().map(|end| (index, end as usize)))
        {
            cursors[end] -= 1;
            incident[cursors[end]] = index;
        }
        Self { edges: edges.into_iter().map(Some).collect(), cursors, incident }
    }

    /// Takes one of the vertex's edges, which must have one left, and returns its other end.
    fn take(&mut self, vertex: usize) -> u32 {
        loop {
            self.cursors[vertex] += 1;
            if let Some(edge) = self.edges[self.incident[self.cursors[vertex] - 1]].take() {
                return edge.low() ^ edge.high() ^ vertex as u32;
            }
        }
    }
}

/// A simple graph with these degrees, if there is one: the lightest vertex joins the heaviest, again and again.
fn havel_hakimi(degrees: Vec<u32>, rng: &mut Rng) -> Option<Vec<Edge>> {
    let mut left: Vec<(u32, u32)> = degrees.into_iter().zip(0..).collect();
    rng.shuffle(&mut left);
    left.sort_by_key(|&(degree, _)| Reverse(degree));
    let mut edges = Vec::new();
    while let Some((degree, vertex)) = left.pop() {
        let Some(last) = (degree as usize).checked_sub(1) else { continue };
        let least = left.get(last).filter(|entry| entry.0 > 0)?.0;
        // Among equal degrees the last are taken, which keeps the list sorted.
        let heavier = left.partition_point(|entry| entry.0 > least);
        let tied = left.partition_point(|entry| entry.0 >= least);
        for place in (0..heavier).chain(tied - (degree as usize - heavier)..tied) {
            left[place].0 -= 1;
            edges.push(Edge::new(vertex, left[place].1));
        }
    }
    Some(edges)
}
