//! The paper's Algorithms 1 and 2. Parameters go in, and the degrees and the community sizes come out.

mod degrees;
mod nested;
mod sequence;
mod sizes;

use std::sync::Arc;

use abcd_base::laws::{Levels, PowerLaw};
use abcd_base::message::Warnings;
use abcd_base::random::{Key, Purpose};
use abcd_engine::{Result, Runner};
pub(crate) use nested::Nesting;
pub use sequence::Sequence;

use crate::error::refusal;
use crate::params::{Degrees, Parameters, Sharing, Sizes};
use crate::tuning::MOST_SIZE_DRAWS;

/// What a model of another family starts from.
pub struct Sequences {
    /// The degrees.
    pub levels: Arc<Levels>,
    /// The communities' sizes, in descending order.
    pub sizes: Vec<u32>,
    /// Those of the parameters, and any of the sampling.
    pub warnings: Warnings,
}

impl Sequences {
    /// Samples those that were not given.
    pub fn new(parameters: &Parameters, runner: &Runner) -> Result<Self> {
        let mut warnings = parameters.warnings.clone();
        let levels = degrees(parameters, runner, &mut warnings)?;
        Ok(Self { levels, sizes: sizes(parameters, runner)?.0, warnings })
    }
}

/// The degrees, given or sampled.
pub(crate) fn degrees(parameters: &Parameters, runner: &Runner, warnings: &mut Warnings) -> Result<Arc<Levels>> {
    match &parameters.degrees {
        Degrees::Law { law, .. } => degrees::sample_degrees(law, parameters, runner, warnings).map(Arc::new),
        Degrees::Given { levels, .. } => Ok(Arc::clone(levels)),
    }
}

/// The sizes in descending order, without the outliers. With overlap, they are those before growth. With two levels,
/// it also tells how they nest.
pub(crate) fn sizes(parameters: &Parameters, runner: &Runner) -> Result<(Vec<u32>, Option<Nesting>)> {
    let law = match &parameters.sizes {
        Sizes::Law(law) => law,
        Sizes::Given(sizes) => return Ok((sizes.to_vec(), None)),
    };
    let members = parameters.vertices - parameters.outliers;
    let bounds = parameters.overlap.filter(|_| members > 0).map(|overlap| overlap.primary_bounds(law.min, law.max));
    let primary = bounds.map(|(min, max)| PowerLaw::new(law.exponent, min, max));
    let key = Key::new(parameters.seed).of(Purpose::Sizes);
    if let Some(macros) = &parameters.macros {
        let (sizes, nesting) = nested::sample([law, &macros.sizes], members, parameters.max_iter, key, runner)?;
        return Ok((sizes, Some(nesting)));
    }
    if let Some(sharing) = parameters.sharing {
        return Ok((sizes_to_share(parameters, sharing, law, key, runner)?, None));
    }
    Ok((sizes::sample_sizes(primary.as_ref().unwrap_or(law), members, parameters.max_iter, key, runner)?, None))
}

/// The first draw of sizes that can seat the shared vertices.
fn sizes_to_share(
    parameters: &Parameters,
    sharing: Sharing,
    law: &PowerLaw,
    key: Key,
    runner: &Runner,
) -> Result<Vec<u32>> {
    let mut last_cause = String::new();
    for draw in 0..MOST_SIZE_DRAWS {
        let key = key.of(Purpose::Sharing).at(draw);
        let sizes = sizes::sample_sizes(law, parameters.size_total(), parameters.max_iter, key, runner)?;
        match sharing.obstacle(&sizes) {
            Some(cause) => last_cause = cause,
            None => return Ok(sizes),
        }
    }
    let cause = format!(
        "is {}, which is too many in each of {MOST_SIZE_DRAWS} draws of the sizes: in the last, {last_cause}; lower it or \
         `max_size`",
        sharing.by
    );
    Err(abcd_engine::Error::Rejected(refusal("shared_by", cause).into()))
}
