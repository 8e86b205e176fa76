//! The files around an ABCD graph: options and sequences in, run folders out, and a check of what was written.
//!
//! Parallel work runs on the caller's rayon pool.
//!
//! ```
//! use abcd_io::{Layout, Options, RunFolder};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let path = scratch.path().join("graph");
//! let options = Options { vertices: Some(1_000), seed: Some(1), ..Options::default() };
//! let parameters = options.builder()?.build()?;
//! let folder = RunFolder::claim(&path, &parameters, Layout::default(), false)?;
//! let manifest = folder.write(&parameters.generate()?, &())?;
//!
//! let report = abcd_io::check(&path, &())?;
//! assert!(report.ok);
//! assert_eq!(report.measures.map(|measures| measures.edges), Some(manifest.edges));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod config;
mod error;
mod input;
mod layout;
mod loose_check;
mod manifest;
mod options;
mod plot;
mod read;
mod scratch;
mod sequence;
mod write;

pub use check::{Measures, Report, check};
pub use config::{Config, SamplerConfig};
pub use error::{Error, Violation};
pub use layout::{Compression, Format, Layout};
pub use loose_check::{LooseReport, check_loose};
pub use manifest::{Manifest, Repairs};
pub use options::Options;
pub use plot::check_and_plot;
pub use read::{Memberships, Run, read_run};
pub use scratch::open_scratch;
#[doc(hidden)]
pub use write::RunFiles;
pub use write::{LooseFile, RunFolder, free_space, write_edges};
