//! Keywords, validated by the same code as the command's flags.

use std::path::PathBuf;

use abcd_io::{Config, Options};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::raise;
use crate::graph::Graph;
use crate::work::Running;

#[pyclass(frozen)]
pub struct Parameters {
    pub inner: abcd_core::Parameters,
    /// What was ignored in the config file.
    #[pyo3(get)]
    warnings: Vec<String>,
    has_seed: bool,
}

#[pymethods]
impl Parameters {
    /// `options` is [`Options`] as JSON. A sequence that is given here takes the place of the file named there.
    #[new]
    fn new(
        py: Python<'_>,
        options: &str,
        config: Option<PathBuf>,
        degrees: Option<PyReadonlyArray1<'_, f64>>,
        sizes: Option<PyReadonlyArray1<'_, u64>>,
        xi: Option<PyReadonlyArray1<'_, f64>>,
    ) -> PyResult<Self> {
        let mut options: Options =
            serde_json::from_str(options).map_err(|error| PyValueError::new_err(error.to_string()))?;
        let [degrees, xi] = [degrees, xi].map(|array| array.map(|array| array.as_array().to_vec()));
        let sizes = sizes.map(|array| array.as_array().to_vec());
        let resolve = || -> Result<Self, abcd_io::Error> {
            let mut warnings = Vec::new();
            if let Some(config) = config.as_deref().map(Config::read).transpose()? {
                (options, warnings) = (options.over(config.options), config.warnings);
            }
            options.degrees.take_if(|_| degrees.is_some());
            options.sizes.take_if(|_| sizes.is_some());
            options.xi_file.take_if(|_| xi.is_some());
            let builder = degrees.into_iter().fold(options.builder()?, |builder, degrees| builder.degrees(degrees));
            let builder = sizes.into_iter().fold(builder, |builder, sizes| builder.sizes(sizes));
            Ok(Self {
                inner: xi.into_iter().fold(builder, |builder, xi| builder.community_xi(xi)).build()?,
                warnings,
                has_seed: options.seed.is_some(),
            })
        };
        py.detach(resolve).map_err(raise)
    }

    fn edges(&self) -> u64 {
        self.inner.estimate().edges
    }

    /// The seed given, or else that of an unfinished run in `scratch`, or else a random one.
    fn seed_to_resume(&self, scratch: PathBuf) -> u64 {
        abcd_core::Scratch::unfinished_seed(&scratch, &self.inner)
            .filter(|_| !self.has_seed)
            .unwrap_or(self.inner.seed())
    }

    fn generate(&self, py: Python<'_>, running: Running) -> PyResult<Graph> {
        running.run(py, |observer| Ok(Graph(self.inner.generate_with(observer)?)))
    }
}
