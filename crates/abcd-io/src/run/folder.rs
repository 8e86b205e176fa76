//! A run folder. Files are written in a hidden folder inside it, and moved to their names when all are whole.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::internal::refusal;
use abcd_core::{Family, Graph, Observer, Parameters};
use abcd_engine::OpenError;
use abcd_hyper::Hypergraph;
use abcd_read::error::{Error, Result};
use abcd_system::claim::{Claim, State, claims};
use abcd_system::disk::{confirm_written, require_writable};
use abcd_system::memory::Partial;
use tempfile::TempDir;

use super::RunFiles;
use crate::disk::{disk_shortage, lack};
use crate::families::{GeneratedRef, file_names, sequel_names};
use crate::formats::Format;
use crate::layout::{Layout, MANIFEST, NAMES};
use crate::manifest::Manifest;
use crate::outputs::Place;
use crate::write::publish::{publish, recover, require_vacant, stage};
use crate::write::{CreatedFolders, Target};

const OTHER_FILE_ENDINGS: [&str; 13] =
    ["txt", "dat", "edges", "edgelist", "el", "gml", "graph", "json", "net", "npz", "gz", "zst", "zip"];

/// A folder that is ready to take a run. Dropping it unwritten leaves the disk as it was.
#[derive(Debug)]
pub struct RunFolder {
    path: PathBuf,
    layout: Layout,
    family: Family,
    replace: bool,
    budget: Option<u64>,
    has_names: bool,
    // These three are dropped in this order: the partial files, the claim, the folders made for them.
    staging: TempDir,
    claim: Claim,
    created: CreatedFolders,
    _partial: Partial,
}

impl RunFolder {
    /// Creates and claims the folder, and proves that it can be written and has room. Call it before generating, so
    /// that no work is lost to a bad path. `replace` allows an earlier run's files to be replaced, and the partial
    /// files of a run on another machine to be removed.
    pub fn claim(path: &Path, parameters: &Parameters, layout: Layout, replace: bool) -> Result<Self> {
        require_folder(path, parameters, layout)?;
        let unwritable = |error: io::Error| unusable(path, error.into());
        let created = CreatedFolders::create_all(path).map_err(unwritable)?;
        let claim = match Claim::take(path, replace) {
            Err(OpenError::InUse) => {
                created.keep();
                return Err(unusable(path, OpenError::InUse));
            }
            taken => taken.map_err(|error| unusable(path, error))?,
        };
        recover(path, &claim, replace).map_err(unwritable)?;
        require_room(path, parameters, layout, replace)?;
        let staging = stage(path, &claim).map_err(unwritable)?;
        let _partial = Partial::tree(staging.path());
        let family = parameters.family();
        Ok(Self {
            path: path.to_owned(),
            layout,
            family,
            replace,
            budget: None,
            has_names: false,
            staging,
            claim,
            created,
            _partial,
        })
    }

    /// Keeps the process's private memory within this many bytes while it writes.
    pub fn within(self, budget: Option<u64>) -> Self {
        Self { budget, ..self }
    }

    /// Writes the graph and any steps of its parameters, on all the pool's threads. An earlier run stays whole until every new file is.
    pub fn write(self, graph: &Graph, observer: &dyn Observer) -> Result<Manifest> {
        self.write_any(graph.into(), observer)
    }

    /// Writes a hypergraph as [`write`](Self::write) does a graph.
    pub fn write_hypergraph(self, hypergraph: &Hypergraph, observer: &dyn Observer) -> Result<Manifest> {
        self.write_any(hypergraph.into(), observer)
    }

    /// Writes a graph of any family as [`write`](Self::write) does.
    pub fn write_any(self, graph: GeneratedRef, observer: &dyn Observer) -> Result<Manifest> {
        Ok(write_run(self, graph, observer)?.0)
    }

    /// A warning if another run may be writing here, or if the folder is new and its name looks like a file's.
    pub fn warning(&self) -> Option<Message> {
        let folder = self.path.display();
        if let Some(owner) = self.claim.doubt() {
            let doubt =
                format!("{folder} has partial files of a run that may be live, as {owner}, so they are left alone");
            return Some(Message::guess(doubt).remedy(Remedy::Give("force")));
        }
        if let Some(owner) = self.claim.overruled() {
            let deed = format!("removed the partial files in {folder} of a run that may be live, as {owner}");
            return Some(Message::of_option("force", deed));
        }
        let ending = self.path.extension()?.to_str()?.to_lowercase();
        let is_format = Format::every().any(|format| format.name() == ending);
        let looks_like_file = is_format || OTHER_FILE_ENDINGS.contains(&ending.as_str());
        if !(self.created.is_new() && looks_like_file) {
            return None;
        }
        let edges = self.path.join(self.layout.edge_files(self.family).first()?);
        Some(Message::new(format!("{folder} is made a folder, not a file; the edges go to {}", edges.display())))
    }

    /// The hidden folder in which the files are written.
    fn staging(&self) -> &Path {
        self.staging.path()
    }

    /// The names of the run's files, but for the manifest.
    fn names(&self, parameters: &Parameters) -> Result<Vec<String>> {
        let mut names = file_names(parameters, self.layout)?;
        names.extend(sequel_names(parameters, self.layout)?);
        if self.has_names {
            names.push(NAMES.to_owned());
        }
        Ok(names)
    }

    /// Publishes the files in the hidden folder, with their manifest.
    fn adopt(self, parameters: &Parameters, manifest: Manifest) -> Result<Manifest> {
        let manifest = Manifest { files: self.names(parameters)?, ..manifest };
        for path in manifest.files.iter().map(|name| self.staging().join(name)) {
            path.metadata().map_err(Error::io("find", &path))?;
        }
        let json = serde_json::to_string_pretty(&manifest).expect("a manifest is plain data") + "\n";
        File::create(self.staging().join(MANIFEST))
            .and_then(|mut file| file.write_all(json.as_bytes()).and_then(|()| confirm_written(&file)))
            .map_err(Error::io("write", &self.path.join(MANIFEST)))?;
        self.publish(&manifest.files)?;
        self.created.keep();
        Ok(manifest)
    }

    fn publish(&self, files: &[String]) -> Result<()> {
        require_vacant(&self.path, files.iter().map(String::as_str), self.replace)?;
        publish(&self.path, self.staging.path())
    }
}

/// What abcd's other crates need of a run folder. It is not promised to users.
pub trait RunFolderInternals: Sized {
    /// Refuses what [`claim`](RunFolder::claim) would, and changes nothing.
    fn examine(path: &Path, parameters: &Parameters, layout: Layout, replace: bool) -> Result<()>;

    /// Adds `names.tsv` to the run: each vertex of a twin with its name in the network, and its copy if there are several.
    fn with_names<Names: Iterator<Item = String>>(
        self,
        names: impl Fn() -> Names,
        copies: u32,
        observer: &dyn Observer,
    ) -> Result<Self>;
}

impl RunFolderInternals for RunFolder {
    fn examine(path: &Path, parameters: &Parameters, layout: Layout, replace: bool) -> Result<()> {
        require_folder(path, parameters, layout)?;
        require_writable(path).map_err(|error| unusable(path, error.into()))?;
        if claims(path).iter().any(|rival| rival.state == State::Live) {
            return Err(unusable(path, OpenError::InUse));
        }
        require_room(path, parameters, layout, replace)
    }

    fn with_names<Names: Iterator<Item = String>>(
        self,
        names: impl Fn() -> Names,
        copies: u32,
        observer: &dyn Observer,
    ) -> Result<Self> {
        require_vacant(&self.path, [NAMES].into_iter(), self.replace)?;
        let first_id = self.layout.first_id;
        let write = || {
            let mut rows = super::names::table(File::create(self.staging().join(NAMES))?);
            let mut vertices = u64::from(first_id)..;
            for copy in (first_id..).take(copies as usize).take_while(|_| !observer.cancelled()) {
                for (name, vertex) in names().zip(&mut vertices) {
                    let name = super::names::as_text(name);
                    if copies > 1 { rows.serialize((vertex, name, copy))? } else { rows.serialize((vertex, name))? }
                }
            }
            confirm_written(&rows.into_inner().map_err(csv::IntoInnerError::into_error)?)
        };
        write().map_err(Error::io("write", &self.path.join(NAMES)))?;
        if observer.cancelled() {
            Err(abcd_core::Error::Cancelled.into())
        } else {
            Ok(Self { has_names: true, ..self })
        }
    }
}

/// Writes a run. Returns its manifest, and the warnings that its steps add to the graph's own.
pub fn write_run(folder: RunFolder, graph: GeneratedRef, observer: &dyn Observer) -> Result<(Manifest, Vec<Message>)> {
    let files = RunFiles::new(graph, folder.layout, folder.budget, observer)?;
    let names: Vec<&str> = files.names().collect();
    let targets = names.iter().map(|name| Target::New(folder.staging().join(name))).enumerate().collect();
    files.write(targets, &|index| folder.path.join(names[index]), observer)?;
    let place =
        Place { staging: folder.staging(), shown: &folder.path, budget: folder.budget.or(graph.memory_budget()) };
    let (manifest, messages) = graph.with_sequels(folder.layout, Some(place), observer)?;
    Ok((folder.adopt(graph.parameters(), manifest)?, messages))
}

/// The manifest of a run that is not written. Any steps are taken for it.
pub fn unwritten_run(graph: GeneratedRef, layout: Layout, observer: &dyn Observer) -> Result<Manifest> {
    Ok(graph.with_sequels(layout, None, observer)?.0)
}

/// A run folder whose files other processes write, each with [`RunFiles::write_into`].
#[derive(Debug)]
pub struct SharedFolder(pub RunFolder);

impl SharedFolder {
    /// The hidden folder that the files are to be written in.
    pub fn staging(&self) -> &Path {
        self.0.staging()
    }

    /// The number of files that are to be written. A run with steps is refused, since no process can write those apart.
    pub fn file_count(&self, parameters: &Parameters) -> Result<usize> {
        if !sequel_names(parameters, self.0.layout)?.is_empty() {
            let cause = "are taken in turn, in one machine's memory, so a cluster cannot write them; generate this run \
                         on one machine";
            return Err(refusal("steps", cause.to_owned()).into());
        }
        Ok(self.0.names(parameters)?.len())
    }

    /// Publishes the files in the hidden folder, with their manifest.
    pub fn adopt(self, graph: GeneratedRef) -> Result<Manifest> {
        let manifest = graph.manifest(self.0.layout);
        self.0.adopt(graph.parameters(), manifest)
    }
}

/// Removes what a process left in a finished run, if it was killed just as it ended. A failure does no harm.
pub fn tidy_folder(path: &Path) {
    if claims(path).iter().any(|rival| rival.state == State::Dead)
        && let Ok(claim) = Claim::take(path, false)
    {
        _ = recover(path, &claim, false);
    }
}

fn unusable(path: &Path, error: OpenError) -> Error {
    match error {
        OpenError::InUse => Error::refused(path, None, "another run is writing to this folder"),
        error => Error::refused(path, None, format!("cannot write a run folder here: {error}")),
    }
}

fn require_folder(path: &Path, parameters: &Parameters, layout: Layout) -> Result<()> {
    layout.validate(parameters)?;
    if path.as_os_str().is_empty() {
        return Err(Error::refused(Path::new("\"\""), None, "is no folder's name; for the working folder, give ."));
    }
    if path.exists() && !path.is_dir() {
        return Err(Error::refused(path, None, "is not a folder; a run needs a folder for its files"));
    }
    Ok(())
}

/// Requires the run's names to be free, and its disk to have room.
fn require_room(path: &Path, parameters: &Parameters, layout: Layout, replace: bool) -> Result<()> {
    let footprint = layout.footprint(parameters)?;
    let names = [file_names(parameters, layout)?, sequel_names(parameters, layout)?].concat();
    require_vacant(path, names.iter().map(String::as_str), replace)?;
    if let Some(free) = disk_shortage(path, footprint.least_disk) {
        return Err(Error::refused(path, None, lack(free, footprint.disk)));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    struct Cancelled;

    impl Observer for Cancelled {
        fn cancelled(&self) -> bool {
            true
        }
    }

    fn graph(seed: u64) -> Graph {
        Parameters::builder().vertices(500).seed(seed).build().unwrap().generate().unwrap()
    }

    fn claim(path: &Path, graph: &Graph) -> Result<RunFolder> {
        RunFolder::claim(path, graph.parameters(), Layout::default(), true)
    }

    #[test]
    fn a_cancelled_write_leaves_the_earlier_run_whole() {
        let here = TempDir::new().unwrap();
        let first = graph(1);
        let second = graph(2);
        let manifest = claim(here.path(), &first).unwrap().write(&first, &()).unwrap();
        let result = claim(here.path(), &second).unwrap().write(&second, &Cancelled);
        assert!(matches!(result, Err(Error::Core(abcd_core::Error::Cancelled))));
        assert_eq!(fs::read_dir(&here).unwrap().count(), manifest.files.len() + 1);
        assert_eq!(Manifest::read(here.path()).unwrap(), manifest);
        assert!(crate::check(here.path(), &()).unwrap().ok);
    }

    #[test]
    fn a_folder_takes_one_run_at_a_time() {
        let here = TempDir::new().unwrap();
        let graph = graph(1);
        let first = claim(here.path(), &graph).unwrap();
        assert!(claim(here.path(), &graph).unwrap_err().to_string().contains("another run"));
        first.write(&graph, &()).unwrap();
        assert!(claim(here.path(), &graph).is_ok());
    }
}
