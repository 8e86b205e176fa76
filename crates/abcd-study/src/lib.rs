//! Sweeps: a run folder for each point of a grid of parameters.
//!
//! Parallel work runs on the caller's rayon pool.
//!
//! ```
//! use abcd_io::Layout;
//! use abcd_study::{Grid, Sweep};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path().join("grid");
//! let grid = Grid::default().values("vertices", [1_000])?.list("xi", "0.1:0.3:0.1")?.repeats(2).seed(1);
//! let swept = Sweep::plan(&grid, &folder, Layout::default(), false)?.build(&())?;
//! assert_eq!(swept.runs.len(), 6);
//! assert_eq!(swept.runs[0].manifest.parameters.xi, Some(0.1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod sweep;
mod table;

pub use error::{Error, Refusal};
pub use sweep::{Forecast, Grid, Sweep, Swept, SweptRun};

/// What abcd's other crates need. Like every hidden item, it may change in any version.
#[doc(hidden)]
pub mod internal {
    pub use crate::sweep::check::{Checked, SweepReport, check};
    pub use crate::sweep::file_names::{FileNames, digest};
    pub use crate::sweep::index::{csv_ending_with, file_parameters};
    pub use crate::sweep::runs::{is_sweep, runs_in_order};
    pub use crate::table::{Row, cells, first_few};
}
