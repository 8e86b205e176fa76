//! Keywords, validated by the same code as the command's flags.

use std::path::PathBuf;

use abcd_core::internal::{Declaration, Kind, PARAMETERS, Unfinished};
use abcd_io::internal::{ByDeclaration, ConfigInternals as _, give_affinity};
use abcd_io::{Config, Generated, Options, Reading};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::Value;

use crate::digraph::Digraph;
use crate::errors::{keyword, raise, worded};
use crate::given::{Clustering, GivenAffinity, GivenClustering, Ids};
use crate::graph::Graph;
use crate::hypergraph::Hypergraph;
use crate::work::Running;

/// The parameter that an unknown keyword probably means.
#[pyfunction]
pub fn our_name(keyword: &str) -> Option<&'static str> {
    abcd_io::internal::our_name(keyword)
}

/// Each parameter's name, kind, choices and help, section by section.
#[pyfunction]
pub fn declarations() -> Vec<(&'static str, &'static str, &'static [&'static str], String)> {
    let describe = |declared: &'static Declaration| {
        let (kind, choices) = match declared.kind {
            Kind::Count => ("count", &[][..]),
            Kind::Amount => ("amount", &[][..]),
            Kind::Real => ("real", &[][..]),
            Kind::Reals => ("reals", &[][..]),
            Kind::Switch => ("switch", &[][..]),
            Kind::Choice(names) => ("choice", names),
            Kind::File => ("file", &[][..]),
        };
        (declared.name, kind, choices, declared.described(keyword))
    };
    Declaration::by_section().into_iter().map(describe).collect()
}

#[pyclass(frozen)]
pub struct Parameters {
    pub inner: abcd_core::Parameters,
    config: Config,
}

#[pymethods]
impl Parameters {
    /// `options` is [`Options`] as JSON. A sequence that is given here takes the place of the file named there.
    #[new]
    #[expect(clippy::too_many_arguments, reason = "each sequence is an array of its own type")]
    fn new(
        py: Python<'_>,
        options: &str,
        config: Option<PathBuf>,
        degrees: Option<PyReadonlyArray1<'_, f64>>,
        sizes: Option<PyReadonlyArray1<'_, u64>>,
        xi: Option<PyReadonlyArray1<'_, f64>>,
        membership: Option<GivenClustering<'_>>,
        inside_degrees: Option<Ids<'_>>,
        affinity: Option<GivenAffinity<'_>>,
        out_degrees: Option<Ids<'_>>,
    ) -> PyResult<Self> {
        let invalid = |error: serde_json::Error| PyValueError::new_err(error.to_string());
        let given: Value = serde_json::from_str(options).map_err(invalid)?;
        let options: Options = serde_json::from_str(options).map_err(invalid)?;
        let [degrees, xi] = [degrees, xi].map(|array| array.map(|array| array.as_array().to_vec()));
        let sizes = sizes.map(|array| array.as_array().to_vec());
        let purity_weights: Option<Vec<Vec<f64>>> =
            serde_json::from_value(given["purity_weights"].clone()).map_err(invalid)?;
        let membership = membership.map(Clustering::from);
        let [inside_degrees, out_degrees] =
            [inside_degrees, out_degrees].map(|array| array.map(|array| array.as_array().to_vec()));
        let affinity = affinity.map(|given| given.detach());
        let resolve = || -> Result<Self, abcd_io::Error> {
            let mut config = Config::resolve(options, config.as_deref())?;
            let options = &mut config.options;
            // Unlike a flag, a keyword can turn a config's switch off.
            for parameter in PARAMETERS {
                if given[parameter.name] == false && options.get(parameter).is_some() {
                    options.set(parameter, None);
                    config.fingerprint = None;
                }
            }
            options.degrees.take_if(|_| degrees.is_some());
            options.sizes.take_if(|_| sizes.is_some());
            options.xi_file.take_if(|_| xi.is_some());
            options.purity_file.take_if(|_| purity_weights.is_some());
            options.inside_degrees.take_if(|_| inside_degrees.is_some());
            options.out_degrees_file.take_if(|_| out_degrees.is_some());
            let affinity_file = options.affinity.take();
            let file = options.membership.take().map(Clustering::File);
            let mut builder = options.builder()?;
            for parameter in PARAMETERS.iter().filter(|parameter| given[parameter.name] == false) {
                builder = builder.with(parameter, abcd_core::internal::Value::Switch(false));
            }
            if let Some(degrees) = degrees {
                builder = builder.degrees(degrees);
            }
            if let Some(sizes) = sizes {
                builder = builder.sizes(sizes);
            }
            if let Some(xi) = xi {
                builder = builder.community_xi(xi);
            }
            if let Some(degrees) = inside_degrees {
                builder = builder.inside_degrees(degrees);
            }
            if let Some(degrees) = out_degrees {
                builder = builder.given_out_degrees(degrees);
            }
            if let Some(rows) = purity_weights {
                builder = builder.purity_weights(rows);
            }
            if let Some(given) = membership.or(file) {
                builder = given.listing(Reading::default(), None, &())?.give_to(builder)?;
            }
            if let Some(affinity) = affinity {
                builder = affinity.give_to(builder, 0)?;
            } else if let Some(path) = affinity_file {
                builder = give_affinity(&path, builder)?;
            }
            Ok(Self { inner: builder.build()?, config })
        };
        py.detach(resolve).map_err(raise)
    }

    /// What was ignored in the config file, and whether it records another fingerprint.
    fn warnings(&self, fingerprint: &str) -> Vec<String> {
        self.config.warnings.iter().cloned().chain(self.config.mismatch(fingerprint)).collect()
    }

    /// The expected edges, and bytes of scratch files.
    fn estimate(&self) -> (u64, u64) {
        let estimate = self.inner.estimate();
        (estimate.edges, estimate.scratch)
    }

    fn seed(&self) -> u64 {
        self.inner.seed()
    }

    /// If no seed was given, that of an unfinished run in `scratch`, and notes on the runs there.
    fn seed_to_resume(&self, scratch: PathBuf) -> (Option<u64>, Vec<String>) {
        let is_seeded = self.config.options.seed.is_some();
        let unfinished = if is_seeded { Unfinished::default() } else { Unfinished::find(&scratch, &self.inner) };
        (unfinished.seed, worded(&unfinished.notes))
    }

    fn generate(&self, py: Python<'_>, running: Running) -> PyResult<Made> {
        let generated = running.run(py, |observer| Ok(Generated::new(&self.inner, observer)?))?;
        let generated = match generated.downcast() {
            Ok(graph) => return Ok(Made::Graph(Py::new(py, Graph(graph))?)),
            Err(other) => other,
        };
        let generated = match generated.downcast() {
            Ok(digraph) => return Ok(Made::Digraph(Py::new(py, Digraph(digraph))?)),
            Err(other) => other,
        };
        match generated.downcast() {
            Ok(hypergraph) => Ok(Made::Hypergraph(Py::new(py, Hypergraph(hypergraph))?)),
            Err(_) => {
                Err(PyValueError::new_err(format!("this package has no class for a {}", self.inner.family().noun())))
            }
        }
    }
}

#[derive(IntoPyObject)]
enum Made {
    Graph(Py<Graph>),
    Digraph(Py<Digraph>),
    Hypergraph(Py<Hypergraph>),
}
