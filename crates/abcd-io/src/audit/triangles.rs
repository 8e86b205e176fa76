//! The further passes over a graph's edges that give its clustering coefficient.

use std::ops::Range;

use abcd_core::internal::{EdgeStream, LocalCoefficients, VisitEnds};

use super::{Audit, Evidence, Vertices};
use crate::layout::MANIFEST;
use crate::read::Halt;

const KEY: &str = "clustering_coefficient";

impl Audit<'_> {
    /// Measures a simple graph whose files are sound. The run's seed picks the sample that gave the manifest's figure.
    pub fn triangles(self, evidence: &mut Evidence) -> Result<(), Halt> {
        let asked = &self.manifest.parameters;
        let stream = Stream { audit: self, vertices: &evidence.vertices };
        let coefficients = LocalCoefficients::of(&stream, asked.seed.unwrap_or_default())?;
        let mean = coefficients.mean();
        let recorded = self.manifest.entry(KEY).and_then(|entry| entry.as_f64());
        if recorded.is_none() && asked.clustering_coefficient.is_some() {
            evidence.findings.add(MANIFEST, None, || format!("lacks the {KEY} that was reached"));
        }
        evidence.findings.compare(KEY, recorded, mean);
        evidence.measures.clustering_coefficient = Some(mean);
        if let Some(listener) = &mut evidence.listener {
            listener.coefficients(coefficients);
        }
        Ok(())
    }
}

struct Stream<'a> {
    audit: Audit<'a>,
    vertices: &'a Vertices,
}

impl EdgeStream for Stream<'_> {
    type Error = Halt;

    fn counts(&self) -> (u32, u64) {
        (self.audit.manifest.vertices, self.audit.manifest.edges)
    }

    fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
        vertices
            .map(|vertex| self.vertices.degree(vertex as usize).expect("the sample is of these vertices").into())
            .collect()
    }

    fn read(&self, visit: VisitEnds) -> Result<(), Halt> {
        self.audit.reader.sound_edges(self.audit.observer, &|edges, _| {
            let (lows, highs): (Vec<u32>, Vec<u32>) = edges.iter().map(|&[u, v]| (u, v)).unzip();
            visit(&lows, &highs);
        })
    }
}
