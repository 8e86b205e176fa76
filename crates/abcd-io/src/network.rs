//! A network from any path. Our own folders and binary formats are read here, and all other files by `abcd-read`.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;
use abcd_read::clustering::{Listing, Reading};
use abcd_read::error::{Error, Result};
use abcd_read::identity::VertexNames;
use abcd_read::ids::{Id, WORD, Words};
use abcd_read::network::{Arcs, Declared, Ends, Network, lacks_communities, listing_of, refuse_ends};

use crate::formats::read_lone;
use crate::layout::NAMES;
use crate::manifest::{Manifest, ManifestInternals as _};
use crate::read::{Halt, read_communities, scan_parquet};
use crate::run::{RunEdges, read_names};

/// Reads a network and its communities. Without a file of those, `edges` must hold them too.
pub fn read_network(
    edges: &Path,
    ends: Option<Ends>,
    communities: Option<&Path>,
    reading: Reading,
    column: Option<&str>,
    observer: &dyn Observer,
) -> Result<Network> {
    if let Some(path) = communities.filter(|&path| path != edges) {
        let listing = if path.is_dir() { listing(path)? } else { Listing::read(path, reading, column, observer)? };
        return read_arcs(edges, ends, &listing, observer)?.with(listing);
    }
    refuse_ends(edges, ends, "read for its communities too")?;
    if edges.is_dir() {
        return of_run(edges, observer);
    }
    if is_parquet(edges) || from_rows(edges, observer)?.is_some() {
        return Err(lacks_communities(edges));
    }
    Network::read_attributed(edges, column)
}

/// Reads the edges of a run folder, of any edge file of one, or of another program's file.
///
/// The vertices of `listing` tell which columns of an edge list hold the ends, unless `ends` does.
pub fn read_arcs(path: &Path, ends: Option<Ends>, listing: &Listing, observer: &dyn Observer) -> Result<Arcs> {
    if path.is_dir() {
        refuse_ends(path, ends, "a folder")?;
        return arcs(path, observer);
    }
    refuse_hyperedges(path)?;
    let mut arcs = if is_parquet(path) {
        refuse_ends(path, ends, "Parquet")?;
        as_its_run_says(from_parquet(path, observer)?, path)
    } else if let Some(arcs) = from_rows(path, observer)? {
        refuse_ends(path, ends, "a binary file of rows")?;
        arcs
    } else {
        as_its_run_says(Arcs::read(path, ends, listing, observer)?, path)
    };
    if let Some(doubt) = doubt_about_part(path) {
        arcs.note(doubt);
    }
    Ok(arcs)
}

/// A list of edges does not tell whether they are arcs, but the manifest of a run that holds it does.
fn as_its_run_says(arcs: Arcs, path: &Path) -> Arcs {
    let Ok(manifest) = Manifest::read(&path.with_file_name(".")) else { return arcs };
    let is_its_file = manifest.edge_files().iter().any(|name| path.ends_with(name));
    if is_its_file { arcs.declaring(Declared::directed_if(manifest.is_directed())) } else { arcs }
}

/// A pipe is never taken for Parquet, which cannot be read from one.
fn is_parquet(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"PAR1"
}

/// The edges of a file in one of the binary formats of rows, if it is in one.
fn from_rows(path: &Path, observer: &dyn Observer) -> Result<Option<Arcs>> {
    let mut ends: Vec<Id> = Vec::new();
    let read = read_lone(path, &mut |blocks| {
        ends.extend(blocks.iter().flat_map(|block| block.records.as_flattened()));
        if observer.cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
    });
    let Some(lone) = read.map_err(|halt| halt.into_error(&path.with_file_name("")))? else { return Ok(None) };
    require_few_vertices(path, lone.vertices)?;
    let arcs = Arcs::new(path, ends, 0..lone.vertices, Words::default()).without_weights(lone.has_weights);
    Ok(Some(arcs.declaring(Declared::directed_if(lone.is_directed))))
}

fn from_parquet(path: &Path, observer: &dyn Observer) -> Result<Arcs> {
    let name = path.display().to_string();
    let mut ends: Vec<Id> = Vec::new();
    let mut has_weights = false;
    let scanned = scan_parquet(&name, path, &mut |blocks| {
        has_weights |= blocks.iter().any(|block| !block.weights.is_empty());
        ends.extend(blocks.iter().flat_map(|block| block.records.as_flattened()));
        if observer.cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
    });
    match scanned {
        Ok(()) => {}
        Err(Halt::Damaged(fault)) => {
            let cause = format!("{}; Parquet is read only as abcd writes it, so save other tables as csv", fault.cause);
            return Err(Error::refused(path, None, cause));
        }
        Err(other) => return Err(other.into_error(path)),
    }
    let mut words = Words::default();
    for end in ends.iter_mut().filter(|end| **end >= WORD) {
        *end = words.id_of_number((*end).into());
    }
    Ok(Arcs::new(path, ends, [], words).without_weights(has_weights))
}

fn manifest(folder: &Path) -> Result<Manifest> {
    let manifest = Manifest::read(folder)?;
    require_few_vertices(folder, manifest.vertices)?;
    Ok(manifest)
}

fn require_few_vertices(path: &Path, vertices: u32) -> Result<()> {
    if vertices < WORD {
        return Ok(());
    }
    Err(Error::refused(path, None, format!("has too many vertices for a network; the limit is {}", WORD - 1)))
}

/// A run's edges and communities. An imported run's vertices keep the names that its network gave them.
fn of_run(folder: &Path, observer: &dyn Observer) -> Result<Network> {
    let mut network = arcs(folder, observer)?.with(listing(folder)?)?;
    let manifest = manifest(folder)?;
    if manifest.is_imported() {
        network.names = VertexNames::Listed(read_names(&folder.join(NAMES), manifest.vertices)?);
    }
    Ok(network)
}

/// A run's edges, with the ids of its files.
fn arcs(folder: &Path, observer: &dyn Observer) -> Result<Arcs> {
    let manifest = manifest(folder)?;
    manifest.require_pairs(folder)?;
    let first_id = manifest.layout.first_id;
    let ends = Mutex::new(Vec::new());
    RunEdges::open(folder, &manifest, observer)?.read_edges(observer, &|edges, _| {
        let mut ends = ends.lock().unwrap_or_else(PoisonError::into_inner);
        ends.extend(edges.as_flattened().iter().map(|end| end + first_id));
    })?;
    let ends = ends.into_inner().unwrap_or_else(PoisonError::into_inner);
    let arcs = Arcs::new(folder, ends, first_id..first_id + manifest.vertices, Words::default());
    Ok(arcs.without_weights(manifest.has_weights()).declaring(Declared::directed_if(manifest.is_directed())))
}

/// A run's communities. The outliers are in none.
fn listing(folder: &Path) -> Result<Listing> {
    let manifest = manifest(folder)?;
    Ok(listing_of(&read_communities(folder, &manifest)?, folder, manifest.layout.first_id))
}

/// Refuses the file of a run's hyperedges, whose first two columns would pass for an edge list.
fn refuse_hyperedges(path: &Path) -> Result<()> {
    let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    if !name.starts_with("hyperedges") {
        return Ok(());
    }
    if let Ok(manifest) = Manifest::read(&path.with_file_name("."))
        && manifest.files.iter().any(|file| file == name)
    {
        manifest.require_graph(path)?;
    }
    Ok(())
}

/// A doubt, if the file is one of several that hold a run's edges.
fn doubt_about_part(path: &Path) -> Option<Message> {
    let name = path.file_name()?.to_str().filter(|name| name.starts_with("edges-"))?;
    let files = Manifest::read(path.parent()?).ok()?.edge_files();
    let is_part = files.len() > 1 && files.iter().any(|file| file == name);
    is_part.then(|| {
        Message::new(format!("it is only one of the run's {} parts", files.len())).remedy("name the run's folder")
    })
}
