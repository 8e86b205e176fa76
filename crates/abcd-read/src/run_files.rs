//! The names of those files of a run that users also give as sequences. Readers must tell them from other people's.

/// Each vertex's degree.
pub const DEGREES: &str = "degrees.tsv";
/// In a directed graph, each vertex's out-degree.
pub const OUT_DEGREES: &str = "out-degrees.tsv";
/// Each community's size.
pub const SIZES: &str = "sizes.tsv";
/// With overlap, each community's size before it grew.
pub const PRIMARY_SIZES: &str = "primary-sizes.tsv";
/// In a snapshot, the sizes that its first graph was given.
pub const FIRST_SIZES: &str = "first-sizes.tsv";
/// Each community's ξ.
pub const XI: &str = "xi.tsv";
/// Each vertex's inside degree.
pub const INSIDE_DEGREES: &str = "inside-degrees.tsv";
/// The weight of each pair of communities.
pub const AFFINITY: &str = "affinity.tsv";
/// The record that makes a folder a run.
pub const MANIFEST: &str = "manifest.json";

/// Whether the file has this name, and stands in a run folder.
pub fn is_in_run(path: &std::path::Path, name: &str) -> bool {
    path.ends_with(name) && path.with_file_name(MANIFEST).is_file()
}
