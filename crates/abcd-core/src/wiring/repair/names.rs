//! What a repair calls its vertices. A short one uses their ids. A long one uses their ranks by weight, which put the
//! hubs side by side.

use abcd_base::cuts::counts_to_starts;
use abcd_base::edge::Edge;
use abcd_base::vector;
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;
use bytemuck::{Pod, Zeroable};

use super::EDGES_PER_ITEM;
use super::places::Places;
use crate::wiring::rows::Ids;

/// Weights that agree above this bit of an `f32` are ranked as equal. That leaves four classes for each doubling.
const CLASS_SHIFT: u32 = 21;
const CLASSES: usize = 1 << (31 - CLASS_SHIFT);

/// The names of a pair's ends: that of the smaller id above that of the larger. A switching's draw picks an end by id.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Named(pub u64);

impl Named {
    #[inline(always)]
    pub fn ends(self) -> [u32; 2] {
        Edge(self.0).ends()
    }

    /// The edge between the names.
    #[inline(always)]
    pub fn key(self) -> Edge {
        Edge(self.0.min(self.0.rotate_left(32)))
    }
}

pub(super) enum Names {
    Ids,
    Ranks {
        places: Places,
        /// The rank at each place.
        ranks: Vec<u32>,
        /// The id at each rank.
        ids: Vec<u32>,
    },
}

/// Vertices of about one weight.
#[derive(Clone, Copy)]
pub(super) struct Class {
    pub weight: f64,
    /// The rank after its last.
    pub end: u32,
}

impl Names {
    /// Ranks by descending class, and the classes that have any vertex.
    pub fn ranked(vertices: Ids, weights: &[f32]) -> (Self, Vec<Class>) {
        let class_of = |weight: &f32| CLASSES - 1 - (weight.abs().to_bits() >> CLASS_SHIFT) as usize;
        let mut cursors = [0; CLASSES];
        for weight in weights {
            cursors[class_of(weight)] += 1;
        }
        let counts = cursors;
        counts_to_starts(&mut cursors);
        let mut ranks = zeroed(weights.len());
        let mut ids = zeroed(weights.len());
        for (place, (weight, rank)) in weights.iter().zip(&mut ranks).enumerate() {
            *rank = cursors[class_of(weight)];
            cursors[class_of(weight)] += 1;
            ids[*rank as usize] = vertices.get(place);
        }
        let class = |index: usize| {
            let weight = f32::from_bits(((CLASSES - 1 - index) as u32) << CLASS_SHIFT);
            Class { weight: weight.into(), end: cursors[index] }
        };
        let classes = (0..CLASSES).filter(|&index| counts[index] > 0).map(class).collect();
        (Self::Ranks { places: Places::new(vertices), ranks, ids }, classes)
    }

    /// A value for each name, from one for each place.
    pub fn by_rank(&self, values: &[u32]) -> Vec<u32> {
        let Self::Ranks { ranks, .. } = self else { return values.to_vec() };
        let mut ranked = zeroed(values.len());
        for (&rank, &value) in ranks.iter().zip(values) {
            ranked[rank as usize] = value;
        }
        ranked
    }

    /// Turns edges between ids into their names, in place.
    pub fn name<'a>(&self, edges: &'a mut [Edge]) -> &'a mut [Named] {
        if let Self::Ranks { places, ranks, .. } = self {
            places.replace_all(edges);
            let ranks = &ranks[..];
            for edge in edges.iter_mut() {
                edge.0 = u64::from(ranks[edge.low() as usize]) << 32 | u64::from(ranks[edge.high() as usize]);
            }
        }
        bytemuck::cast_slice_mut(edges)
    }

    /// Turns edges between ids into edges between names.
    pub fn name_keys(&self, edges: &mut [Edge]) {
        let named = self.name(edges);
        vector::widest(
            #[inline(always)]
            || named.iter_mut().for_each(|pair| pair.0 = pair.key().0),
        );
    }

    /// The edge between the ids of these names, in whichever order they are.
    #[inline(always)]
    pub fn edge(&self, names: Edge) -> Edge {
        match self {
            Self::Ids => names,
            Self::Ranks { ids, .. } => Edge::new(ids[names.low() as usize], ids[names.high() as usize]),
        }
    }

    /// Turns pairs of names back into edges between ids.
    pub fn restore(&self, pairs: &mut [Edge]) {
        if matches!(self, Self::Ranks { .. }) {
            spread(pairs.chunks_mut(EDGES_PER_ITEM), |pairs| {
                pairs.iter_mut().for_each(|pair| *pair = self.edge(*pair))
            });
        }
    }

    /// Asks the cache for what [`by_id`](Self::by_id) reads of the lighter end.
    #[inline(always)]
    pub fn prefetch(&self, key: Edge) {
        if let Self::Ranks { ids, .. } = self {
            vector::prefetch(&ids[key.high() as usize]);
        }
    }

    #[inline(always)]
    pub fn by_id(&self, key: Edge) -> Named {
        match self {
            Self::Ids => Named(key.0),
            Self::Ranks { ids, .. } => {
                let is_turned = ids[key.low() as usize] > ids[key.high() as usize];
                Named(key.0.rotate_left(32 * u32::from(is_turned)))
            }
        }
    }
}
