//! The two sides of a distributed run. They meet only in the scratch folder and the run's hidden folder.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use abcd_core::internal::ScratchInternals as _;
use abcd_core::{Observer, Scratch};
use abcd_io::internal::{GeneratedInternals as _, RunFiles, SharedFolder, examine_scratch};
use abcd_io::{Generated, RunFolder};
use abcd_system::memory::believe;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{raise, worded};
use crate::parameters::Parameters;
use crate::runs::{Form, json};
use crate::work::Running;

/// Holds its claims on both folders until it finishes or is closed.
#[pyclass(frozen)]
pub struct Coordinator {
    folders: Mutex<Option<(Scratch, SharedFolder)>>,
    /// The graph's own scratch folder, the run's hidden folder, and the number of files to write there.
    #[pyo3(get)]
    places: (PathBuf, PathBuf, usize),
    /// Which of the graph's scratch folders it has.
    #[pyo3(get)]
    home: usize,
}

#[pymethods]
impl Coordinator {
    #[new]
    fn new(
        parameters: &Parameters,
        scratch: PathBuf,
        memory: Option<u64>,
        output: PathBuf,
        form: Form,
        force: bool,
    ) -> PyResult<Self> {
        let parameters = &parameters.inner;
        let layout = form.layout()?;
        let folder = SharedFolder(RunFolder::claim(&output, parameters, layout, force).map_err(raise)?);
        let file_count = folder.file_count(parameters).map_err(raise)?;
        let beside = Some((output.as_path(), layout.footprint(parameters).map_err(raise)?.least_disk));
        if let Some(memory) = memory {
            believe(memory);
        }
        examine_scratch(&scratch, parameters, memory, beside).map_err(raise)?;
        let scratch = Scratch::take(&scratch, parameters, memory, force).map_err(raise)?;
        if let Some(warning) = folder.0.warning() {
            scratch.note(warning);
        }
        let places = (scratch.store().folder().to_owned(), folder.staging().to_owned(), file_count);
        Ok(Self { home: scratch.home(), folders: Mutex::new(Some((scratch, folder))), places })
    }

    /// The next stage's number, name and missing tasks, or `None` once the graph is whole.
    fn pending(&self, py: Python<'_>, running: Running) -> PyResult<Option<(usize, &'static str, Vec<usize>)>> {
        running.run(py, |observer| match &*self.folders.lock().unwrap_or_else(PoisonError::into_inner) {
            Some((scratch, _)) => {
                Ok(scratch.survey(Generated::pipeline, observer)?.err().map(|next| (next.stage, next.name, next.tasks)))
            }
            None => Err(abcd_core::Error::Cancelled.into()),
        })
    }

    /// Publishes the files that the workers wrote, removes the scratch files, and returns the manifest and the warnings.
    fn finish(&self, py: Python<'_>, running: Running) -> PyResult<(String, Vec<String>)> {
        running.run(py, |observer| {
            let (scratch, folder) = self.take().ok_or(abcd_core::Error::Cancelled)?;
            let generated = scratch.run(Generated::pipeline, observer)?;
            let manifest = folder.adopt(generated.view())?;
            let of_format = generated.view().format_warning(manifest.layout.format);
            let warnings = worded(generated.view().messages().iter().chain(&of_format));
            drop(generated);
            scratch.remove()?;
            Ok((json(&manifest), warnings))
        })
    }

    /// What the user should know of the folders, since the last call.
    fn take_notes(&self) -> Vec<String> {
        let folders = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        match &*folders {
            Some((scratch, _)) => worded(&scratch.take_notes()),
            None => Vec::new(),
        }
    }

    fn close(&self) {
        self.take();
    }
}

impl Coordinator {
    fn take(&self) -> Option<(Scratch, SharedFolder)> {
        self.folders.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

#[pyclass(frozen)]
pub struct Worker(Scratch);

#[pymethods]
impl Worker {
    #[new]
    fn new(parameters: &Parameters, scratch: PathBuf, memory: Option<u64>, home: usize) -> Self {
        if let Some(memory) = memory {
            believe(memory);
        }
        Self(Scratch::join(&scratch, &parameters.inner, memory, home))
    }

    fn folder(&self) -> PathBuf {
        self.0.store().folder().to_owned()
    }

    fn work(&self, py: Python<'_>, stage: usize, tasks: Vec<usize>, running: Running) -> PyResult<()> {
        running.run(py, |observer| Ok(self.0.work(Generated::pipeline, stage, &tasks, observer).map(drop)?))
    }

    fn write(&self, py: Python<'_>, staging: PathBuf, form: Form, files: Vec<usize>, running: Running) -> PyResult<()> {
        let layout = form.layout()?;
        running.run(py, |observer: &dyn Observer| {
            let generated =
                self.0.work(Generated::pipeline, usize::MAX, &[], observer)?.ok_or(abcd_core::Error::Cancelled)?;
            RunFiles::new(generated.view(), layout, None, observer)?.write_into(&files, &staging, observer)
        })
    }
}

/// The graph's flags of `abcd generate`, as JSON.
#[pyfunction]
pub fn options(flags: Vec<OsString>) -> PyResult<String> {
    let options = abcd_cli::internal::options(flags).map_err(PyValueError::new_err)?;
    Ok(serde_json::to_string(&options).expect("options that were typed are plain data"))
}

#[pyfunction]
pub fn size(text: &str) -> PyResult<u64> {
    abcd_cli::internal::size(text).map_err(|cause| PyValueError::new_err(format!("`memory` is {text:?}: {cause}")))
}
