//! A check of a run that does more on request: it measures the clustering coefficient, or draws the run.

use std::path::{Path, PathBuf};

use abcd_core::Observer;
use abcd_io::{Error, Report};

use crate::plot::check_and_draw;

/// What a check does beyond [`abcd_io::check`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Whether to measure the clustering coefficient of a run that was not generated with one. It reads the edges
    /// again, and is refused unless the graph is simple.
    pub clustering_coefficient: bool,
    /// The file to draw the run to, which is replaced. Its name ends in `.svg`, `.pdf` or `.png`.
    pub plot: Option<PathBuf>,
}

/// Does what [`abcd_io::check`] does, and what the options add.
///
/// ```
/// use abcd_analysis::{CheckOptions, check_with};
/// use abcd_io::{Layout, RunFolder};
///
/// # let scratch = tempfile::tempdir()?;
/// # let path = scratch.path().join("graph");
/// let parameters = abcd_core::Parameters::builder().vertices(1_000).seed(1).build()?;
/// RunFolder::claim(&path, &parameters, Layout::default(), false)?.write(&parameters.generate()?, &())?;
///
/// let mut options = CheckOptions::default();
/// options.clustering_coefficient = true;
/// let measures = check_with(&path, &options, &())?.measures.unwrap();
/// assert!(measures.clustering_coefficient > Some(0.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check_with(folder: &Path, options: &CheckOptions, observer: &dyn Observer) -> Result<Report, Error> {
    match &options.plot {
        Some(file) => check_and_draw(folder, file, options.clustering_coefficient, observer),
        None => abcd_io::internal::check_with(folder, options.clustering_coefficient, observer, None),
    }
}
