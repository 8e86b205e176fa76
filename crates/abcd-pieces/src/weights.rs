//! The weights of a batch of edges.

use abcd_core::Graph;
use abcd_core::internal::{RowBatch, WEIGHT_PARTS, WeighEdges as _};

use crate::digits::{Digits, Number};

/// The digits after a weight's point.
pub const DECIMALS: usize = WEIGHT_PARTS.ilog10() as usize;

/// A thread's buffers.
#[derive(Default)]
pub struct Weights {
    sources: Vec<u32>,
    parts: Vec<u64>,
    numbers: Vec<u32>,
    wholes: Digits,
    fractions: Digits,
}

impl Weights {
    /// The weight of each target's edge, in parts.
    pub fn of(&mut self, graph: &Graph, batch: RowBatch) -> &[u64] {
        graph.weigh(batch.sources(&mut self.sources), batch.targets, &mut self.parts);
        &self.parts
    }

    /// Spells the batch's weights, and returns their total length.
    pub(crate) fn spell(&mut self, graph: &Graph, batch: RowBatch) -> usize {
        self.of(graph, batch);
        self.numbers.clear();
        self.numbers.extend(self.parts.iter().map(|parts| (parts % WEIGHT_PARTS) as u32));
        self.fractions.spell(&self.numbers, 0);
        self.numbers.clear();
        self.numbers.extend(self.parts.iter().map(|parts| (parts / WEIGHT_PARTS) as u32));
        self.wholes.spell(&self.numbers, 0) + (1 + DECIMALS) * self.parts.len()
    }

    /// The digits before and after the point of each weight that was spelled, from the last to the first.
    #[inline(always)]
    pub(crate) fn backwards(&self) -> impl Iterator<Item = (Number, Number)> {
        let all = 0..self.parts.len();
        let fractions = self.fractions.backwards::<false>(all.clone()).map(|number| Number { len: DECIMALS, ..number });
        self.wholes.backwards::<true>(all).zip(fractions)
    }
}
