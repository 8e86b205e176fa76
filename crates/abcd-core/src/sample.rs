//! The sequences of a graph, without the graph.

use crate::error::Error;
use crate::params::{Degrees, Parameters, Sizes};
use crate::random::{Key, Purpose};
use crate::run::{Observer, Runner};
use crate::sequences::{PowerLaw, sample_degrees, sample_sizes};

/// A graph's degrees or community sizes. It takes memory only for each different value.
#[derive(Clone, Debug)]
pub struct Sequence {
    runs: Vec<(f64, u32)>,
    warnings: Vec<String>,
}

impl Sequence {
    /// The values in descending order. Sizes start with the outliers, if there are any.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.runs.iter().flat_map(|&(value, count)| std::iter::repeat_n(value, count as usize))
    }

    /// Where the values depart from what was asked.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Parameters {
    /// The degrees that [`generate`](Self::generate) would use.
    pub fn sample_degrees(&self, observer: &dyn Observer) -> Result<Sequence, Error> {
        let mut warnings = self.warnings.clone();
        let runs = match &self.degrees {
            Degrees::Law { law, .. } => {
                sample_degrees(law, self, &Runner::new(observer), &mut warnings)?.iter().collect()
            }
            Degrees::Given { levels, .. } => levels.iter().collect(),
        };
        Ok(Sequence { runs, warnings })
    }

    /// The community sizes that [`generate`](Self::generate) would use. With overlap, these are before growth.
    pub fn sample_sizes(&self, observer: &dyn Observer) -> Result<Sequence, Error> {
        let sizes = self.member_sizes(&Runner::new(observer))?;
        let outliers = (self.outliers > 0).then_some((self.outliers.into(), 1));
        let runs = sizes.chunk_by(|a, b| a == b).map(|run| (run[0].into(), run.len() as u32));
        Ok(Sequence { runs: outliers.into_iter().chain(runs).collect(), warnings: self.warnings.clone() })
    }

    /// The sizes in descending order, without the outliers.
    pub(crate) fn member_sizes(&self, runner: &Runner) -> Result<Vec<u32>, Error> {
        let (members, key) = (self.vertices - self.outliers, Key::new(self.seed).of(Purpose::Sizes));
        match &self.sizes {
            Sizes::Law(law) => {
                let bounds =
                    self.overlap.filter(|_| members > 0).map(|overlap| overlap.primary_bounds(law.min, law.max));
                let primary = bounds.map(|(min, max)| PowerLaw::new(law.exponent, min, max));
                sample_sizes(primary.as_ref().unwrap_or(law), members, self.max_iter, key, runner)
            }
            Sizes::Given(sizes) => Ok(sizes.to_vec()),
        }
    }
}
