//! Studies: a [`Sweep`] builds a graph for each point of a grid, a [`Detection`] runs detectors on them, and a [`Study`]
//! scores what those found.
//!
//! Parallel work runs on the caller's rayon pool.
//!
//! ```
//! use abcd_io::Layout;
//! use abcd_study::{DetectOptions, Detection, Detector, Grid, ScoreOptions, Study, Sweep};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path().join("grid");
//! let grid = Grid::default().values("vertices", [1_000])?.list("xi", "0.1:0.3:0.1")?.repeats(2).seed(1);
//! let swept = Sweep::plan(&grid, &folder, Layout::default(), false)?.build(&())?;
//! assert_eq!(swept.runs.len(), 6);
//!
//! # if cfg!(unix) {
//! // It puts each vertex in a cluster of its own.
//! let detectors = [Detector::command("alone", "seq {vertices}")?];
//! Detection::plan(&folder, &detectors, &DetectOptions::default())?.run(&())?;
//!
//! let summary = Study::score(&folder, &ScoreOptions::default(), &())?.summary();
//! assert_eq!(summary.rows().len(), 3);
//! assert_eq!(summary.rows()[0]["ari"], 0.0);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod detect;
mod error;
mod graphs;
mod names;
mod record;
mod rerun;
mod score;
mod script;
mod sources;
mod steps;
mod sweep;
mod table;

pub use check::{CheckedRun, SweepReport, check_sweep};
pub use detect::{DetectOptions, Detected, Detection, Detector, DetectorParameter, Metric};
pub use error::{Error, Refusal};
pub use score::{Band, Markup, PlotOptions, ScoreOptions, Study, SummaryOptions};
pub use sweep::{Forecast, Grid, Sweep, Swept, SweptRun};
pub use table::Table;

#[doc(hidden)]
pub mod internal;
