//! A run folder as a network.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use abcd_core::internal::Message;
use abcd_core::{Communities, Observer};

use super::Arcs;
use crate::clustering::Listing;
use crate::error::{Error, Result};
use crate::ids::{NONE, WORD, Words};
use crate::manifest::Manifest;
use crate::read::{read_communities, read_edges};

fn manifest(folder: &Path) -> Result<Manifest> {
    let manifest = Manifest::read(folder)?;
    if manifest.vertices >= WORD {
        return Err(Error::refused(
            folder,
            None,
            format!("has too many vertices for a network; the limit is {}", WORD - 1),
        ));
    }
    Ok(manifest)
}

/// Its edges, with the ids of its files.
pub(super) fn arcs(folder: &Path, observer: &dyn Observer) -> Result<Arcs> {
    let manifest = manifest(folder)?;
    let first_id = manifest.layout.first_id;
    let ends = Mutex::new(Vec::new());
    read_edges(folder, &manifest, observer, &|edges, _| {
        let mut ends = ends.lock().unwrap_or_else(PoisonError::into_inner);
        ends.extend(edges.as_flattened().iter().map(|end| end + first_id));
    })?;
    let ends = ends.into_inner().unwrap_or_else(PoisonError::into_inner);
    let arcs = Arcs::new(folder, ends, first_id..first_id + manifest.vertices, Words::default());
    Ok(arcs.without_weights(manifest.has_weights()))
}

/// Its communities. The outliers are in none.
pub(super) fn listing(folder: &Path) -> Result<Listing> {
    let manifest = manifest(folder)?;
    Ok(listing_of(&read_communities(folder, &manifest)?, folder, manifest.layout.first_id))
}

/// The same of communities in memory. `name` stands for a path in messages.
pub(super) fn listing_of(communities: &Communities, name: &Path, first_id: u32) -> Listing {
    let mut vertices = Vec::new();
    let mut labels = Vec::new();
    for vertex in 0..communities.vertex_count() {
        for &community in communities.of(vertex) {
            vertices.push(vertex + first_id);
            labels.push(if communities.is_outlier(vertex) { NONE } else { community });
        }
    }
    Listing::new(name, Some(vertices), labels, Words::default())
}

/// Refuses the file of a run's hyperedges, whose first two columns would pass for an edge list.
pub(super) fn refuse_hyperedges(path: &Path) -> Result<()> {
    let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    if !name.starts_with("hyperedges") {
        return Ok(());
    }
    match Manifest::read(&path.with_file_name(".")) {
        Ok(manifest) if manifest.files.iter().any(|file| file == name) => manifest.require_graph(path),
        _ => Ok(()),
    }
}

/// A doubt, if the file is one of several that hold a run's edges.
pub(super) fn doubt_about_part(path: &Path) -> Option<Message> {
    let name = path.file_name()?.to_str().filter(|name| name.starts_with("edges-"))?;
    let files = Manifest::read(path.parent()?).ok()?.edge_files();
    let is_part = files.len() > 1 && files.iter().any(|file| file == name);
    is_part.then(|| {
        Message::new(format!("it is only one of the run's {} parts", files.len())).remedy("name the run's folder")
    })
}
