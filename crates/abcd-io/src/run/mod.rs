//! A whole run: its folder is written, loaded and checked by walking its family's outputs.

mod check;
mod demand;
mod files;
mod folder;
mod footprint;
mod load;
mod names;
mod steps;

pub use check::{Report, check, check_with};
pub use demand::{Regeneration, RunEdges, files_of_edges, lacks_edges, missing_beside_edges, path_of_edges};
pub use files::{RunFiles, write_edges};
pub use folder::{RunFolder, RunFolderInternals, SharedFolder, tidy_folder, unwritten_run, write_run};
pub use footprint::Footprint;
pub use load::{HypergraphRun, Memberships, Run, read_columns, read_hypergraph, read_run};
pub(crate) use names::read_names;
pub use steps::RunSteps;
