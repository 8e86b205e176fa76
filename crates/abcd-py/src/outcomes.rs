//! A study's summary, table and figure.

use std::path::PathBuf;

use abcd_study::internal::{self, TableFile};
use abcd_study::{PlotOptions, SummaryOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::worded;
use crate::study::{GivenTable, Study, given, raise_of_study};

/// A study's attempts by setting. Each method that makes something also returns its warnings.
#[pyclass(frozen)]
pub struct Outcomes(internal::Outcomes);

#[pymethods]
impl Outcomes {
    #[new]
    fn new(study: &Study) -> Self {
        Self(internal::outcomes(&study.0))
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        let unreadable = |error| PyValueError::new_err(format!("this version cannot read these results: {error}"));
        serde_json::from_str(text).map(Self).map_err(unreadable)
    }

    fn to_json(&self) -> String {
        serde_json::to_string(&self.0).expect("outcomes are plain data")
    }

    fn summary(&self, measure: Option<String>, against: Option<String>) -> PyResult<(GivenTable, Vec<String>)> {
        let (table, warnings) = self.0.summary(&summary_options(measure, against)).map_err(raise_of_study)?;
        Ok((given(&table), worded(&warnings)))
    }

    fn short_summary(&self) -> PyResult<String> {
        Ok(self.0.short_summary(&SummaryOptions::default()).map_err(raise_of_study)?.0)
    }

    fn write_table(&self, path: PathBuf, measure: Option<String>, against: Option<String>) -> PyResult<Vec<String>> {
        let file = TableFile::claim(&path).map_err(raise_of_study)?;
        let (text, warnings) = self.0.table(file.markup, &summary_options(measure, against)).map_err(raise_of_study)?;
        file.write(&text).map_err(raise_of_study)?;
        Ok(worded(&warnings))
    }

    fn plot(
        &self,
        measure: Option<String>,
        x: Option<String>,
        band: &str,
        bare: bool,
    ) -> PyResult<(String, Vec<String>)> {
        let mut options = PlotOptions::default();
        options.measure = measure;
        options.x = x;
        options.band = band.parse().map_err(raise_of_study)?;
        options.bare = bare;
        let (svg, warnings) = self.0.plot(&options).map_err(raise_of_study)?;
        Ok((svg, worded(&warnings)))
    }
}

fn summary_options(measure: Option<String>, against: Option<String>) -> SummaryOptions {
    let mut options = SummaryOptions::default();
    options.measure = measure;
    options.against = against;
    options
}
