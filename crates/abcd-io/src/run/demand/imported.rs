//! An imported network's graph. No seed gives it, so it comes from its run's own files.

use std::path::Path;

use abcd_core::internal::{import, import_directed};
use abcd_core::{Observer, Parameters};
use abcd_read::error::{Error, Result};

use super::lacks_edges;
use crate::families::Generated;
use crate::manifest::Manifest;
use crate::options::ByDeclaration as _;
use crate::read::{Reader, read_communities};

/// Parameters with the network's degrees and communities, which tell what it takes. A run that lacks its edges is refused.
pub(super) fn parameters(folder: &Path, manifest: &Manifest) -> Result<Parameters> {
    if lacks_edges(folder, manifest) {
        let cause = "lacks its edges, and an imported network cannot be regenerated; import it again";
        return Err(Error::refused(folder, None, cause));
    }
    let mut options = manifest.parameters.clone();
    options.map_files(|_, file| folder.join(file));
    Ok(options.builder()?.build()?)
}

/// Reads the graph, and holds it against the manifest.
pub(super) fn read(folder: &Path, manifest: &Manifest, observer: &dyn Observer) -> Result<Generated> {
    let communities = read_communities(folder, manifest)?;
    let edges = Reader::of_files(folder, manifest).all_edges(None).map_err(|halt| halt.into_error(folder))?;
    Ok(if manifest.is_directed() {
        Generated::of(import_directed(&edges, communities, observer)?)
    } else {
        Generated::of(import(&edges, communities, observer)?)
    })
}
