//! The sequences of a graph, without the graph.

use abcd_base::message::Warnings;
use abcd_engine::{Observer, Runner};

use crate::error::Error;
use crate::params::Parameters;

/// A graph's degrees or community sizes. It takes memory only for each different value.
#[derive(Clone, Debug)]
pub struct Sequence {
    counts: Vec<(f64, u32)>,
    warnings: Warnings,
}

impl Sequence {
    /// The degrees that [`Parameters::generate`] would use.
    pub fn degrees(parameters: &Parameters, observer: &dyn Observer) -> Result<Self, Error> {
        let mut warnings = parameters.warnings.clone();
        let counts = super::degrees(parameters, &Runner::new(observer), &mut warnings)?.iter().collect();
        Ok(Self { counts, warnings })
    }

    /// The community sizes that [`Parameters::generate`] would use. With overlap, these are before growth.
    pub fn sizes(parameters: &Parameters, observer: &dyn Observer) -> Result<Self, Error> {
        let (sizes, _) = super::sizes(parameters, &Runner::new(observer))?;
        let outliers = (parameters.outliers > 0).then_some((parameters.outliers.into(), 1));
        let counts = sizes.chunk_by(|a, b| a == b).map(|equal| (equal[0].into(), equal.len() as u32));
        Ok(Self { counts: outliers.into_iter().chain(counts).collect(), warnings: parameters.warnings.clone() })
    }

    /// The values in descending order. Sizes start with the outliers, if there are any.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.counts.iter().flat_map(|&(value, count)| std::iter::repeat_n(value, count as usize))
    }

    /// Where the values depart from what was asked.
    pub fn warnings(&self) -> &[String] {
        self.warnings.texts()
    }
}
