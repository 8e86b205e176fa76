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

mod attributed;
mod check;
mod clustering;
mod config;
mod digits;
mod disk;
mod error;
mod formats;
mod generated;
mod identity;
mod ids;
mod input;
mod layout;
mod loose_check;
mod manifest;
mod names;
mod network;
mod npy;
mod options;
mod origin;
mod pieces;
mod purity;
mod read;
mod records;
mod sequence;
mod spelling;
mod table;
mod write;

pub use abcd_core::Family;
pub use check::{Measures, Report, check};
pub use clustering::{Form, Reading};
pub use config::Config;
pub use error::{Error, Violation};
pub use formats::Format;
pub use layout::{Compression, Layout};
pub use manifest::{Manifest, Repairs};
pub use options::Options;
pub use read::{HypergraphRun, Memberships, Run, read_hypergraph, read_run};
pub use write::{RunFolder, write_edges};

/// What abcd's other crates need. Like every hidden item, it may change in any version.
#[doc(hidden)]
pub mod internal {
    pub use crate::check::{Listener, Majorities, Strengths, Vertices, check_with};
    pub use crate::clustering::{Listing, named_columns};
    pub use crate::config::SamplerConfig;
    pub use crate::disk::{DISK_WAY_ROUND, disk_shortage, examine_scratch};
    pub use crate::formats::panic_will_be_caught;
    pub use crate::generated::{Generated, Subject};
    pub use crate::identity::{Frame, GraphVertices, VertexNames};
    pub use crate::ids::{Directory, Id, IdSet, NONE, Naming, Positions, WORD, Words};
    pub use crate::loose_check::{LooseReport, check_loose};
    pub use crate::names::{not_offered, our_name};
    pub use crate::network::{Arcs, Ends, Network, SimpleGraph};
    pub use crate::purity::read_purity;
    pub use crate::read::{
        VisitEdges, VisitHyperedges, purity_of_run, read_communities, read_edges, read_hyperedges,
        read_macro_communities,
    };
    pub use crate::records::{parts_of_weight, weight_of_parts};
    pub use crate::sequence::xi as read_xi;
    pub use crate::write::{AbcdhFiles, LfrFiles, LooseFile, RunFiles, SizeOrder};
}
