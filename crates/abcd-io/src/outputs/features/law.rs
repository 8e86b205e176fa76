//! The law of the features. Each centre and each vertex has a generator of its own, so rows can be made in any order.

use std::ops::Range;

use abcd_base::random::{Key, Purpose};
use rayon::prelude::*;

use crate::planted::Planted;

/// The centres are kept if they have at most so many numbers. Otherwise each is drawn again for each of its members.
const MOST_KEPT: usize = 1 << 20;

/// What a generator is for. The numbers are part of the random stream.
#[derive(Clone, Copy)]
enum Draw {
    CommunityCentre = 0,
    OutlierCentre = 1,
    Noise = 2,
}

/// The features of one graph.
pub(super) struct Law<'a, G> {
    graph: &'a G,
    pub dimensions: usize,
    signal: f64,
    key: Key,
    /// Each community's centre before it is scaled, or nothing if they are too many to keep.
    centres: Vec<f32>,
}

impl<'a, G: Planted> Law<'a, G> {
    /// The graph's parameters must ask for features.
    pub fn new(graph: &'a G) -> Self {
        Self::keeping(graph, MOST_KEPT)
    }

    pub(super) fn keeping(graph: &'a G, most_kept: usize) -> Self {
        let parameters = graph.parameters();
        let dimensions = parameters.features().unwrap_or(1) as usize;
        let signal = parameters.feature_signal().unwrap_or_default();
        let key = Key::new(parameters.seed()).of(Purpose::Features);
        let law = Self { graph, dimensions, signal, key, centres: Vec::new() };
        let count = graph.sizes().len() * dimensions;
        if count > most_kept {
            return law;
        }
        let mut centres = vec![0.0; count];
        let numbered = centres.par_chunks_mut(dimensions).enumerate();
        numbered.for_each(|(community, centre)| law.draw(Draw::CommunityCentre, community as u32, centre));
        Self { centres, ..law }
    }

    pub fn vertex_count(&self) -> u32 {
        self.graph.parameters().vertices()
    }

    /// Writes the features of these vertices, row after row.
    pub fn fill(&self, vertices: Range<u32>, rows: &mut [f32]) {
        let has_outliers = self.graph.parameters().outliers() > 0;
        let first = vertices.start;
        let mut drawn = vec![0.0; self.dimensions];
        self.graph.for_each_membership(vertices, |vertex, communities| {
            let row = &mut rows[(vertex - first) as usize * self.dimensions..][..self.dimensions];
            self.draw(Draw::Noise, vertex, row);
            let scale = (self.signal / communities.len() as f64).sqrt() as f32;
            for &community in communities {
                let centre = if has_outliers && community == 0 {
                    self.draw(Draw::OutlierCentre, vertex, &mut drawn);
                    &drawn
                } else if self.centres.is_empty() {
                    self.draw(Draw::CommunityCentre, community, &mut drawn);
                    &drawn
                } else {
                    &self.centres[community as usize * self.dimensions..][..self.dimensions]
                };
                for (value, coordinate) in row.iter_mut().zip(centre) {
                    *value += scale * coordinate;
                }
            }
        });
    }

    fn draw(&self, draw: Draw, number: u32, values: &mut [f32]) {
        self.key.at((draw as u64) << 32 | u64::from(number)).rng().fill_normal(values);
    }
}
