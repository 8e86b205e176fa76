//! Which of a run's files hold its edges, and whether they are there.

use std::path::{Path, PathBuf};

use abcd_read::error::Violation;

use crate::layout::Layout;
use crate::manifest::{Manifest, ManifestInternals as _};
use crate::outputs::steps::is_file_of_step;

/// The files that hold a run's edges in this layout: the edge files, and then any index and weights.
pub fn files_of_edges(manifest: &Manifest, layout: Layout) -> Vec<String> {
    let edge_files = layout.edge_files(manifest.family);
    let mut files = edge_files.clone();
    files.extend(layout.index_file().map(str::to_owned));
    if manifest.has_weights() {
        files.extend(edge_files.iter().filter_map(|name| layout.weight_file(name)));
    }
    files
}

/// What a program is given for a run's edges in `folder`: the edge file, or the folder if that file needs an index.
pub fn path_of_edges(folder: &Path, manifest: &Manifest, layout: Layout) -> PathBuf {
    match layout.edge_files(manifest.family).first() {
        Some(file) if layout.index_file().is_none() => folder.join(file),
        _ => folder.to_owned(),
    }
}

/// Whether the run's edges must be generated again, since it has no files of them or one of those is gone.
pub fn lacks_edges(folder: &Path, manifest: &Manifest) -> bool {
    let files = files_of_edges(manifest, manifest.layout);
    files.is_empty() || files.iter().any(|name| !folder.join(name).is_file())
}

/// The first missing file of a run that cannot be generated again, as those of the edges and the steps can.
pub fn missing_beside_edges(folder: &Path, manifest: &Manifest) -> Option<Violation> {
    let mut of_edges = files_of_edges(manifest, manifest.layout);
    of_edges.sort();
    let can_be_regenerated = |name: &String| of_edges.binary_search(name).is_ok() || is_file_of_step(name);
    manifest.missing_files(folder).find(|missing| !can_be_regenerated(&missing.file))
}
