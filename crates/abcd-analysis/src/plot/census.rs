//! What a plot needs from a check's pass: 20 to 30 bytes a community, and a small matrix for each thread.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use abcd_base::common::common_places;
use abcd_base::edge::WordMap;
use abcd_core::internal::LocalCoefficients;
use abcd_io::internal::Listener;

use super::distribution::Histogram;
use super::history::History;

/// The most rows that the density matrix has.
pub(super) const BANDS: usize = 48;
/// A vertex in more communities than this is a hub. It tells them of its edges once, and not edge by edge.
const HUB: usize = if cfg!(test) { 2 } else { 64 };

#[derive(Default)]
pub(crate) struct Census {
    pub(super) sizes: Vec<u32>,
    /// Each community's row of the matrix. Neighbours in the order of sizes share one.
    pub(super) bands: Vec<u8>,
    pub(super) volumes: Vec<u64>,
    pub(super) degrees: Histogram,
    /// If the edges are arcs, the out-degrees. The degrees and the volumes then count the arcs that enter.
    pub(super) out_degrees: Option<Histogram>,
    inside: Vec<AtomicU64>,
    between: Vec<Mutex<Vec<u64>>>,
    /// With overlap, each community's edge ends whose edge joins vertices that have no community in common.
    apart: Option<Vec<AtomicU64>>,
    /// Such edge ends of each hub, until the hub itself is counted.
    apart_at_hubs: Mutex<WordMap<u32, u64>>,
    vertices_counted: u32,
    /// For two bands, the lower first: how often one vertex is in two communities, one of each.
    common: Vec<u64>,
}

/// A census of the communities, and with two levels one of the macro communities.
#[derive(Default)]
pub(super) struct Censuses {
    pub communities: Census,
    pub macros: Option<Census>,
    pub parents: Vec<u32>,
    /// The vertices' clustering coefficients, if they were measured.
    pub coefficients: Option<LocalCoefficients>,
    /// The snapshots, if the run has steps.
    pub history: Option<History>,
}

impl Censuses {
    fn parent(&self, communities: &[u32]) -> &[u32] {
        std::slice::from_ref(&self.parents[communities[0] as usize])
    }
}

impl Listener for Censuses {
    fn start(&mut self, sizes: &[u32], parents: &[u32], overlapping: bool) {
        let mut macro_sizes = vec![0u32; parents.iter().max().map_or(0, |&last| last as usize + 1)];
        for (&parent, &size) in parents.iter().zip(sizes) {
            macro_sizes[parent as usize] = macro_sizes[parent as usize].saturating_add(size);
        }
        self.communities = Census::new(sizes, overlapping);
        self.macros = (!parents.is_empty()).then(|| Census::new(&macro_sizes, false));
        self.parents = parents.to_vec();
    }

    fn edges(&self, ends: &[[(u32, &[u32]); 2]]) {
        self.communities.add_edges(ends.iter().copied());
        if let Some(macros) = &self.macros {
            macros.add_edges(ends.iter().map(|edge| edge.map(|(end, own)| (end, self.parent(own)))));
        }
    }

    fn vertex(&mut self, communities: &[u32], degree: u32) {
        self.communities.add_vertex(communities, degree);
        if let Some(macros) = &mut self.macros {
            macros.add_vertex(&[self.parents[communities[0] as usize]], degree);
        }
    }

    fn out_degree(&mut self, degree: u32) {
        self.communities.out_degrees.get_or_insert_default().add(degree);
    }

    fn snapshot(&mut self, number: u64, steps: u64, sizes: &[u32], mixing: f64) {
        self.history.get_or_insert_with(|| History::new(steps, sizes.len())).add(number, sizes, mixing);
    }

    fn coefficients(&mut self, coefficients: LocalCoefficients) {
        self.coefficients = Some(coefficients);
    }
}

impl Census {
    pub fn new(sizes: &[u32], overlapping: bool) -> Self {
        // A band closes before it passes this. Any two in a row hold more, which bounds their number.
        let width = sizes.iter().map(|&size| u64::from(size)).sum::<u64>().div_ceil(BANDS as u64 / 2 - 1);
        let mut band = 0;
        let mut filled = 0;
        let place = |(index, &size): (usize, &u32)| {
            // The first community stands alone, because it may be the outliers.
            if index == 1 || index > 0 && (sizes.len() <= BANDS || filled + u64::from(size) > width) {
                band = (band + 1).min(BANDS as u8 - 1);
                filled = 0;
            }
            filled += u64::from(size);
            band
        };
        let counters = || sizes.iter().map(|_| AtomicU64::new(0)).collect();
        Self {
            sizes: sizes.to_vec(),
            bands: sizes.iter().enumerate().map(place).collect(),
            volumes: vec![0; sizes.len()],
            degrees: Histogram::default(),
            out_degrees: None,
            inside: counters(),
            between: (0..rayon::current_num_threads()).map(|_| Mutex::new(vec![0; BANDS * BANDS])).collect(),
            apart: overlapping.then(counters),
            apart_at_hubs: Mutex::default(),
            vertices_counted: 0,
            common: vec![0; BANDS * BANDS],
        }
    }

    /// Counts edges, each given as its ends with their communities.
    pub fn add_edges<'a>(&self, edges: impl Iterator<Item = [(u32, &'a [u32]); 2]>) {
        let own = &self.between[rayon::current_thread_index().unwrap_or(0) % self.between.len()];
        let mut between = own.lock().unwrap_or_else(PoisonError::into_inner);
        // Sorted edges stay in one community for a while, so one atomic update serves many.
        let mut current = 0;
        let mut streak = 0;
        let flush = |community: usize, streak| {
            if streak > 0 {
                self.inside[community].fetch_add(streak, Relaxed);
            }
        };
        let mut add_inside = |community: usize| {
            if community != current {
                flush(current, streak);
                current = community;
                streak = 0;
            }
            streak += 1;
        };
        for ends @ [(_, left), (_, right)] in edges {
            let mut is_apart = true;
            if let (&[a], &[b]) = (left, right) {
                is_apart = a != b;
                if is_apart {
                    between[self.cell(a, b)] += 1;
                } else {
                    add_inside(a as usize);
                }
            } else {
                for (a, left_count) in self.by_band(left) {
                    for (b, right_count) in self.by_band(right) {
                        between[self.cell(a, b)] += left_count * right_count;
                    }
                }
                for [place, _] in common_places([left, right]) {
                    between[self.cell(left[place], left[place])] -= 1;
                    add_inside(left[place] as usize);
                    is_apart = false;
                }
            }
            if is_apart && self.apart.is_some() {
                for end in ends {
                    self.add_apart_end(end);
                }
            }
        }
        flush(current, streak);
    }

    fn add_apart_end(&self, (vertex, communities): (u32, &[u32])) {
        if communities.len() > HUB {
            *self.apart_at_hubs.lock().unwrap_or_else(PoisonError::into_inner).entry(vertex).or_default() += 1;
        } else {
            self.add_apart(communities, 1);
        }
    }

    fn add_apart(&self, communities: &[u32], ends: u64) {
        let Some(apart) = &self.apart else { return };
        for &community in communities {
            apart[community as usize].fetch_add(ends, Relaxed);
        }
    }

    /// Counts the next vertex, once all edges are counted.
    pub fn add_vertex(&mut self, communities: &[u32], degree: u32) {
        self.degrees.add(degree);
        for &community in communities {
            self.volumes[community as usize] += u64::from(degree);
        }
        let hubs = self.apart_at_hubs.get_mut().unwrap_or_else(PoisonError::into_inner);
        if let Some(&ends) = hubs.get(&self.vertices_counted) {
            self.add_apart(communities, ends);
        }
        self.vertices_counted += 1;
        if communities.len() > 1 {
            self.add_common(communities);
        }
    }

    fn add_common(&mut self, communities: &[u32]) {
        let bands: Vec<_> = self.by_band(communities).collect();
        for (place, &(a, count)) in bands.iter().enumerate() {
            let cell = self.cell(a, a);
            self.common[cell] += count * (count - 1) / 2;
            for &(b, later_count) in &bands[place + 1..] {
                let cell = self.cell(a, b);
                self.common[cell] += count * later_count;
            }
        }
    }

    /// The first of these communities in each band, and their number there. It does not walk a hub's long list.
    fn by_band(&self, mut communities: &[u32]) -> impl Iterator<Item = (u32, u64)> {
        std::iter::from_fn(move || {
            let &first = communities.first()?;
            let count = communities.partition_point(|&other| self.bands[other as usize] == self.bands[first as usize]);
            communities = &communities[count..];
            Some((first, count as u64))
        })
    }

    /// Where two communities meet in a matrix of bands.
    fn cell(&self, a: u32, b: u32) -> usize {
        usize::from(self.bands[a as usize]) * BANDS + usize::from(self.bands[b as usize])
    }

    /// Whether the edges are arcs. It is known once a vertex is counted.
    pub(super) fn is_directed(&self) -> bool {
        self.out_degrees.is_some()
    }

    /// The share of the members' edge ends that lead to a vertex with no community in common.
    ///
    /// An arc counts only at its target.
    pub(super) fn mixing(&self, community: usize) -> f64 {
        let volume = self.volumes[community] as f64;
        match &self.apart {
            Some(apart) => apart[community].load(Relaxed) as f64 / volume,
            None if self.is_directed() => 1.0 - self.inside(community) as f64 / volume,
            None => 1.0 - 2.0 * self.inside(community) as f64 / volume,
        }
    }

    /// The pairs of members of different communities, one in each of these bands, that are one and the same vertex.
    pub(super) fn common(&self, a: usize, b: usize) -> u64 {
        self.common[a.min(b) * BANDS + a.max(b)]
    }

    pub(super) fn inside(&self, community: usize) -> u64 {
        self.inside[community].load(Relaxed)
    }

    /// The edges that join different communities, one in each of these bands.
    pub(super) fn between(&self, a: usize, b: usize) -> u64 {
        let count = |matrix: &Mutex<Vec<u64>>| {
            let matrix = matrix.lock().unwrap_or_else(PoisonError::into_inner);
            matrix[a * BANDS + b] + if a == b { 0 } else { matrix[b * BANDS + a] }
        };
        self.between.iter().map(count).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_are_counted_inside_and_between() {
        let census = Census::new(&[5, 4, 3], false);
        let edges = [[1, 1], [1, 0], [1, 1], [0, 0], [0, 1], [2, 0], [1, 1]];
        census.add_edges(edges.iter().map(|edge| edge.each_ref().map(|own| (0, std::slice::from_ref(own)))));
        assert_eq!([0, 1, 2].map(|community| census.inside(community)), [1, 3, 0]);
        assert_eq!([census.between(0, 1), census.between(0, 2), census.between(1, 2)], [2, 1, 0]);
    }

    #[test]
    fn a_community_s_mixing_counts_the_arcs_that_enter_it() {
        let mut censuses = Censuses::default();
        censuses.start(&[2, 1], &[], false);
        let own: [&[u32]; 3] = [&[0], &[0], &[1]];
        censuses.edges(&[[0, 1], [0, 2], [1, 0], [1, 2], [2, 0]].map(|arc| arc.map(|end| (end, own[end as usize]))));
        for (communities, [into, out]) in own.into_iter().zip([[2, 2], [1, 2], [2, 1]]) {
            censuses.vertex(communities, into);
            censuses.out_degree(out);
        }
        assert_eq!([0, 1].map(|community| censuses.communities.mixing(community)), [1.0 - 2.0 / 3.0, 1.0]);
    }

    #[test]
    fn with_overlap_a_vertex_counts_in_each_of_its_communities() {
        // A triangle, of which one vertex is in both communities.
        let [first, both, second]: [&[u32]; 3] = [&[1], &[1, 2], &[2]];
        let mut census = Census::new(&[0, 2, 2], true);
        census.add_edges([[(0, first), (1, both)], [(1, both), (2, second)], [(0, first), (2, second)]].into_iter());
        for communities in [first, both, second] {
            census.add_vertex(communities, 2);
        }
        assert_eq!([census.inside(1), census.inside(2)], [1, 1]);
        assert_eq!([census.mixing(1), census.mixing(2)], [0.25, 0.25]);
        assert_eq!([census.between(1, 2), census.common(2, 1)], [3, 1]);
    }

    #[test]
    fn a_hub_counts_as_if_each_pair_of_communities_were_walked() {
        let lists: [Vec<u32>; 4] = [vec![100], (1..100).collect(), vec![7, 101], (50..102).step_by(3).collect()];
        let edges = [[0, 1], [1, 2], [1, 3], [0, 3], [0, 2]];
        let mut census = Census::new(&[2; 102], true);
        census.add_edges(edges.iter().map(|edge| edge.map(|end| (end, &*lists[end as usize]))));
        for own in lists.iter() {
            census.add_vertex(own, 3);
        }

        let pairs = |[u, v]: [u32; 2]| {
            let lists = &lists;
            lists[u as usize].iter().flat_map(move |&a| lists[v as usize].iter().map(move |&b| [a, b]))
        };
        let bands = |pair: [u32; 2]| pair.map(|community| usize::from(census.bands[community as usize]));
        for [a, b] in [[0, 101], [1, 2], [7, 7], [7, 60], [60, 60], [60, 100]].map(bands) {
            let is_here = |&pair: &[u32; 2]| pair[0] != pair[1] && [[a, b], [b, a]].contains(&bands(pair));
            assert_eq!(census.between(a, b), edges.into_iter().flat_map(pairs).filter(is_here).count() as u64);
            assert_eq!(2 * census.common(a, b), (0..4).flat_map(|own| pairs([own; 2])).filter(is_here).count() as u64);
        }
        assert_eq!([7, 50, 51, 101].map(|community| census.inside(community)), [1, 1, 0, 0]);
        assert_eq!([1, 50, 100].map(|community| census.mixing(community)), [1.0 / 3.0, 2.0 / 6.0, 1.0]);
    }
}
