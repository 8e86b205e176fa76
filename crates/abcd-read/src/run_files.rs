//! The names of those files of a run that users also give as sequences. Readers must tell them from other people's.

/// Each vertex's degree.
pub const DEGREES: &str = "degrees.tsv";
/// Each community's size.
pub const SIZES: &str = "sizes.tsv";
/// With overlap, each community's size before it grew.
pub const PRIMARY_SIZES: &str = "primary-sizes.tsv";
/// Each community's ξ.
pub const XI: &str = "xi.tsv";
/// The record that makes a folder a run.
pub const MANIFEST: &str = "manifest.json";
