//! The files around an ABCD graph: options and sequences in, run folders out, and a check of what was written.
//!
//! Parallel work runs on the caller's rayon pool.
//!
//! ```
//! use abcd_core::Parameters;
//! use abcd_io::{Config, Layout, RunFolder};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let path = scratch.path().join("graph");
//! let parameters = Parameters::builder().vertices(1_000).seed(1).build()?;
//! let folder = RunFolder::claim(&path, &parameters, Layout::default(), false)?;
//! let manifest = folder.write(&parameters.generate()?, &())?;
//!
//! let report = abcd_io::check(&path, &())?;
//! assert!(report.ok);
//! assert_eq!(report.measures.map(|measures| measures.edges), Some(manifest.edges));
//!
//! let again = Config::read(&path)?.options.builder()?.build()?.generate()?;
//! assert_eq!(format!("{:016x}", again.fingerprint()), manifest.fingerprint);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// From the bottom up. A module uses only those above it here.
mod disk;
mod names;
mod planted;

mod records;
mod vertex_lines;

mod formats;

mod layout;

mod options;
mod write;

mod manifest;

mod config;
mod read;

mod audit;

mod outputs;

mod families;

mod run;
mod scripts;

mod network;

pub use abcd_core::Family;
pub use abcd_read::clustering::{Form, Reading};
pub use abcd_read::error::{Error, Violation};
pub use abcd_read::network::Ends;
pub use abcd_time::{Event, EventKind, Step};
pub use audit::Measures;
pub use config::Config;
pub use families::{Generated, GeneratedRef};
pub use formats::Format;
pub use layout::{Compression, Layout};
pub use manifest::{Manifest, Repairs};
pub use options::Options;
pub use outputs::{Column, Columns};
pub use run::{
    Footprint, HypergraphRun, Memberships, Report, Run, RunFolder, RunSteps, check, read_hypergraph, read_run,
    write_edges,
};

/// What abcd's other crates need. Like every hidden item, it may change in any version.
#[doc(hidden)]
pub mod internal {
    pub use crate::audit::{Listener, Majorities, Strengths, Vertices};
    pub use crate::config::{ConfigInternals, SamplerConfig};
    pub use crate::disk::{DISK_WAY_ROUND, disk_shortage, examine_scratch};
    pub use crate::families::GeneratedInternals;
    pub use crate::formats::panic_will_be_caught;
    pub use crate::layout::{LayoutInternals, require_importable};
    pub use crate::manifest::ManifestInternals;
    pub use crate::names::our_name;
    pub use crate::network::{read_arcs, read_network};
    pub use crate::options::{ByDeclaration, OptionsInternals, give_affinity};
    pub use crate::outputs::steps::{StepRecord, step_count, step_records};
    pub use crate::read::{VisitEdges, VisitHyperedges, purity_of_run, read_communities, read_macro_communities};
    pub use crate::records::{parts_of_weight, weight_of_parts};
    pub use crate::run::{
        Regeneration, RunEdges, RunFiles, RunFolderInternals, SharedFolder, check_with, files_of_edges, lacks_edges,
        missing_beside_edges, path_of_edges, read_columns, tidy_folder, unwritten_run, write_run,
    };
    pub use crate::scripts::{AbcdhFiles, ReferenceFiles, SizeOrder};
    pub use crate::vertex_lines::{PIECE_LINES, line_pieces};
    pub use crate::write::{Content, LooseFile, Quiet};
}
