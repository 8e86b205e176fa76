//! What one pass over the edges keeps for each vertex: its community, its degree so far, and what it is connected to.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::common::common_places;
use abcd_base::vector::prefetch;
use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_system::memory::{available_memory, fallibly, prefer_huge_pages};
use rayon::prelude::*;

use crate::forest::Forest;

/// Few enough edges that their far ends stay in the first-level cache through two loops over them.
const GROUP: usize = 128;
/// How many edges ahead the cache is asked for a far end.
const AHEAD: usize = 96;

/// The fields are side by side, so that an edge's far end costs one cache miss.
#[repr(align(16))]
struct Vertex {
    community: u32,
    degree: AtomicU32,
    /// In the forest of the edges between communities, and in that of the edges inside one.
    parents: [AtomicU32; 2],
}

impl Vertex {
    pub fn degree(&self) -> u32 {
        self.degree.load(Relaxed)
    }
}

/// A graph's vertices, as far as its edges have been counted.
#[derive(Default)]
pub struct Vertices {
    all: Vec<Vertex>,
    /// Each vertex's communities, if it can have several, and a forest with a node for each membership.
    cover: Option<(Communities, Vec<AtomicU32>)>,
    /// Whether the degrees were given. Counting them would write to every far end, which doubles a pass's time.
    has_degrees: bool,
    /// If the edges are arcs, how many have left each vertex. Its degree then counts only those that enter it.
    out_degrees: Option<Vec<AtomicU32>>,
}

/// What the vertices show once every edge is counted.
pub struct Shape {
    /// The sum of the squares of the communities' shares of all degrees. With arcs, each term is the product of a
    /// community's shares of the in-degrees and of the out-degrees.
    pub inside_by_chance: f64,
    /// The connected components.
    pub components: u64,
    /// The vertices with no edge.
    pub isolated_vertices: u64,
    /// The communities whose own edges do not connect them.
    pub disconnected_communities: u64,
}

impl Vertices {
    /// No vertices yet, with room for so many. The error is the bytes of that room, if the memory lacks them.
    pub fn with_room(count: u64) -> Result<Self, u64> {
        let bytes = count * size_of::<Vertex>() as u64;
        let mut vertices = Self::default();
        if available_memory().is_some_and(|available| bytes > available)
            || fallibly(|| vertices.all.try_reserve_exact(count as usize)).is_err()
        {
            return Err(bytes);
        }
        prefer_huge_pages(&mut vertices.all);
        Ok(vertices)
    }

    /// Each vertex's degree so far.
    pub fn each_degree(&self) -> impl Iterator<Item = u32> {
        self.all.iter().map(Vertex::degree)
    }

    /// The number of vertices.
    pub fn count_all(&self) -> usize {
        self.all.len()
    }

    /// A vertex's degree, if there is such a vertex.
    pub fn degree(&self, vertex: usize) -> Option<u32> {
        self.all.get(vertex).map(Vertex::degree)
    }

    /// Every vertex must be in a community.
    pub fn of(communities: &Communities) -> Self {
        let mut vertices =
            Self { all: abcd_system::memory::with_capacity(communities.vertex_count() as usize), ..Self::default() };
        vertices.extend(communities);
        vertices
    }

    /// Takes the edges that it will count for arcs. A vertex's degree is then its in-degree.
    pub fn expect_arcs(&mut self) {
        self.out_degrees = Some(self.all.iter().map(|_| AtomicU32::new(0)).collect());
    }

    /// A vertex's out-degree so far, if the edges are arcs.
    pub fn out_degree(&self, vertex: u32) -> Option<u32> {
        Some(self.out_degrees.as_ref()?[vertex as usize].load(Relaxed))
    }

    /// Takes these as the degrees, so that [`count`](Self::count) need not find them.
    pub fn set_degrees(&mut self, degrees: impl IntoIterator<Item = u32>) {
        for (vertex, degree) in self.all.iter_mut().zip(degrees) {
            vertex.degree = degree.into();
        }
        self.has_degrees = true;
    }

    pub fn extend(&mut self, communities: &Communities) {
        for vertex in 0..communities.vertex_count() {
            self.push(communities.of(vertex)[0]);
        }
        let forest = || (0..communities.labels().len() as u32).map(AtomicU32::new).collect();
        self.cover = communities.is_cover().then(|| (communities.clone(), forest()));
    }

    #[inline]
    pub fn push(&mut self, community: u32) {
        let parents = [self.all.len() as u32; 2].map(AtomicU32::new);
        self.all.push(Vertex { community, degree: AtomicU32::new(0), parents });
    }

    fn get(&self, vertex: u32) -> &Vertex {
        &self.all[vertex as usize]
    }

    fn forest<'a>(&'a self, is_inside: bool) -> Forest<impl Fn(u32) -> &'a AtomicU32> {
        Forest(move |vertex| &self.get(vertex).parents[usize::from(is_inside)])
    }

    pub fn communities(&self, vertex: u32) -> &[u32] {
        match &self.cover {
            Some((lists, _)) => lists.of(vertex),
            None => std::slice::from_ref(&self.get(vertex).community),
        }
    }

    /// Each vertex's degree so far.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees = abcd_system::memory::with_capacity(self.all.len());
        degrees.extend(self.each_degree());
        degrees
    }

    /// Counts edges whose ids start at `first_id`. Returns how many have ends with no community in common.
    pub fn count(&self, edges: &[[u32; 2]], first_id: u32) -> u64 {
        let mut crossing = 0;
        for (first, group) in (0..).step_by(GROUP).zip(edges.chunks(GROUP)) {
            for (place, edge) in (first..).zip(group) {
                if let Some(later) = edges.get(place + AHEAD) {
                    prefetch(self.get(later[1] - first_id));
                }
                crossing += u64::from(!self.join(edge.map(|end| end - first_id)));
            }
            // Atomic updates come last, since their cache misses would not overlap.
            if !self.has_degrees {
                self.add_degrees(group, first_id);
            }
        }
        if let Some(out_degrees) = &self.out_degrees {
            add_rows(edges, |source| &out_degrees[(source - first_id) as usize]);
        }
        crossing
    }

    /// Joins an edge's ends in their forest, and tells whether they have a community in common.
    #[inline(always)]
    fn join(&self, [u, v]: [u32; 2]) -> bool {
        let ends = [self.get(u), self.get(v)];
        let is_inside = self.cover.is_none() & (ends[0].community == ends[1].community);
        let [own, other] = ends.map(|end| end.parents[usize::from(is_inside)].load(Relaxed));
        // After the first few edges of a tree, nearly all its nodes have one parent.
        if own != other {
            self.forest(is_inside).join(u, v);
        }
        match &self.cover {
            Some((lists, parents)) => join_memberships(lists, parents, [u, v]),
            None => is_inside,
        }
    }

    /// Adds edges whose ids start at `first_id` to their ends' degrees. An arc adds only to its target's.
    pub fn add_degrees(&self, edges: &[[u32; 2]], first_id: u32) {
        if self.out_degrees.is_none() {
            add_rows(edges, |end| &self.get(end - first_id).degree);
        }
        for edge in edges {
            self.get(edge[1] - first_id).degree.fetch_add(1, Relaxed);
        }
    }

    /// Measures the components and volumes, once every edge is counted. The communities have these [numbers](Communities::numbers).
    pub fn shape(&self, numbers: Range<u32>) -> Shape {
        let communities = numbers.end as usize;
        let ids = || (0..self.all.len() as u32).into_par_iter().with_min_len(1 << 12);
        ids().for_each(|id| self.forest(false).join(self.get(id).parents[1].load(Relaxed), id));
        let mut volumes = vec![[0.0; 2]; communities];
        let mut pieces = vec![0u32; communities];
        for (vertex, id) in self.all.iter().zip(0..) {
            let own = self.communities(id);
            let degrees = [vertex.degree(), self.out_degree(id).unwrap_or(vertex.degree())];
            for &community in own {
                for (volume, degree) in volumes[community as usize].iter_mut().zip(degrees) {
                    *volume += f64::from(degree) / own.len() as f64;
                }
            }
            pieces[vertex.community as usize] += u32::from(self.cover.is_none() && self.forest(true).is_root(id));
        }
        if let Some((lists, parents)) = &self.cover {
            let forest = Forest(|node: u32| &parents[node as usize]);
            for (&community, node) in lists.labels().iter().zip(0..) {
                pieces[community as usize] += u32::from(forest.is_root(node));
            }
        }
        let volume = self.all.par_iter().map(|vertex| u64::from(vertex.degree())).sum::<u64>().max(1) as f64;
        let is_isolated = |&id: &u32| self.get(id).degree() == 0 && self.out_degree(id).unwrap_or(0) == 0;
        Shape {
            inside_by_chance: volumes.iter().map(|[entering, leaving]| (entering / volume) * (leaving / volume)).sum(),
            components: ids().filter(|&id| self.forest(false).is_root(id)).count() as u64,
            isolated_vertices: ids().filter(is_isolated).count() as u64,
            disconnected_communities: pieces.iter().skip(numbers.start as usize).filter(|&&pieces| pieces > 1).count()
                as u64,
        }
    }
}

/// Adds each edge to the counter of its first end. Sorted edges share that end, so one update serves many.
fn add_rows<'a>(edges: &[[u32; 2]], counter: impl Fn(u32) -> &'a AtomicU32) {
    for row in edges.chunk_by(|a, b| a[0] == b[0]) {
        counter(row[0][0]).fetch_add(row.len() as u32, Relaxed);
    }
}

/// Joins the ends in each community that has both, and tells whether any has.
fn join_memberships(lists: &Communities, parents: &[AtomicU32], ends: [u32; 2]) -> bool {
    let forest = Forest(|node: u32| &parents[node as usize]);
    let [first, other_first] = ends.map(|end| lists.bounds().map_or(end, |bounds| bounds[end as usize]));
    let mut is_shared = false;
    for [place, other_place] in common_places(ends.map(|end| lists.of(end))) {
        forest.join(first + place as u32, other_first + other_place as u32);
        is_shared = true;
    }
    is_shared
}
