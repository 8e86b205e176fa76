//! A graph's clustering coefficient, if one was asked for.

use std::ops::Range;

use abcd_base::message::{Compose as _, Fact, Message, Remedy};
use abcd_engine::Runner;
use abcd_system::spread::spread;

use super::Graph;
use crate::triangles::{EdgeStream, VisitEnds};

/// How near the coefficient is promised to come.
const TOLERANCE: f64 = 0.01;
/// Outliers have no triangles, and over this share of the vertices they are the first thing to blame.
const MANY_OUTLIERS: f64 = 0.2;

impl Graph {
    /// With `clustering_coefficient`, the mean local clustering coefficient that was reached.
    ///
    /// A vertex of degree under 2 counts as 0. Past 2²⁰ edges it comes from a seeded sample, to within 0.002.
    pub fn clustering_coefficient(&self) -> Option<f64> {
        self.clustering_coefficient
    }

    pub(crate) fn with_clustering_coefficient(self, coefficient: f64) -> Self {
        Self { clustering_coefficient: Some(coefficient), ..self }
    }

    /// Its edges, for a task that measures them.
    pub(crate) fn stream<'a>(&'a self, runner: &'a Runner) -> impl EdgeStream<Error = abcd_engine::Error> {
        Stream { graph: self, runner }
    }

    pub(super) fn clustering_warning(&self) -> Option<Message> {
        let parameters = self.parameters();
        let (expected, reached) = parameters.clustering_coefficient().zip(self.clustering_coefficient)?;
        let warning = if reached < expected - TOLERANCE {
            let has_many_outliers = f64::from(parameters.outliers()) > MANY_OUTLIERS * f64::from(self.vertex_count());
            let mixing = match (parameters.mu(), parameters.xi()) {
                _ if has_many_outliers && !parameters.has_inside_degrees() => Some(Remedy::Lower("outliers")),
                (Some(_), _) => Some(Remedy::Lower("mu")),
                (None, Some(xi)) if xi > 0.0 => Some(Remedy::Lower("xi")),
                _ => None,
            };
            let fact =
                format!("a clustering coefficient of {expected} is out of reach; the nearest found is {reached:.4}");
            Message::new(fact)
                .with_remedies(mixing)
                .with_remedies([self.larger_degrees(), Remedy::Lower("clustering_coefficient")])
        } else if reached > expected + TOLERANCE {
            let fact = format!(
                "the clustering coefficient is {reached:.4}, above the {expected} that was asked for, and geometry only raises it"
            );
            Message::new(fact).with_remedies([Remedy::Raise("clustering_coefficient"), self.lighter_degrees()])
        } else {
            return None;
        };
        Some(warning.stating(Fact::MissedClusteringCoefficient { expected, reached }))
    }
}

struct Stream<'a> {
    graph: &'a Graph,
    runner: &'a Runner<'a>,
}

impl EdgeStream for Stream<'_> {
    type Error = abcd_engine::Error;

    fn counts(&self) -> (u32, u64) {
        (self.graph.vertex_count(), self.graph.edge_count())
    }

    fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
        self.graph.degrees(vertices)
    }

    fn read(&self, visit: VisitEnds) -> abcd_engine::Result<()> {
        let of_range = |vertices| {
            let mut sources = Vec::new();
            self.graph.merge_batches(vertices, &mut |batch| visit(batch.sources(&mut sources), batch.targets));
            self.runner.check_cancelled()
        };
        spread(self.graph.plan.ranges.ranges(), of_range).into_iter().collect()
    }
}
