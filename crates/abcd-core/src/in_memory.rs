//! Running a pipeline whose results stay in memory.

use abcd_engine::{Observer, Runner};

use crate::error::{Error, refuse};
use crate::estimate::Estimate;
use crate::params::Parameters;

/// Running any model's stages in memory.
pub trait InMemory: Sized {
    /// A runner that keeps its results in memory, or a refusal if they would not fit.
    fn runner<'a>(&self, observer: &'a dyn Observer) -> Result<Runner<'a>, Error>;
}

impl InMemory for Parameters {
    fn runner<'a>(&self, observer: &'a dyn Observer) -> Result<Runner<'a>, Error> {
        let needs = self.needs();
        needs.require_countable()?;
        let Estimate { edges, memory, .. } = needs.estimate;
        let runner = Runner::new(observer);
        if let Err(shortage) = runner.has_room(memory) {
            refuse!("vertices", "is {}: about {edges} edges need {shortage}; lower it, or the degrees", self.vertices);
        }
        Ok(runner)
    }
}
