//! A run folder. Files are written in a hidden folder inside it, and moved to their names when all are whole.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use abcd_core::Family;
use abcd_core::internal::{Message, Remedy};
use abcd_core::{Graph, Observer, Parameters};
use abcd_engine::OpenError;
use abcd_engine::claim::{Claim, State, claims};
use abcd_engine::disk::{confirm_written, require_writable};
use abcd_engine::memory::Partial;
use abcd_hyper::Hypergraph;
use tempfile::TempDir;

use super::RunFiles;
use super::created::CreatedFolders;
use super::output::Target;
use super::publish::{publish, recover, require_vacant, stage};
use crate::disk::{disk_shortage, lack};
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::generated::Subject;
use crate::layout::{Layout, MANIFEST, NAMES};
use crate::manifest::Manifest;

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

    /// Removes what a process left in a finished run, if it was killed just as it ended. A failure does no harm.
    #[doc(hidden)]
    pub fn tidy(path: &Path) {
        if claims(path).iter().any(|rival| rival.state == State::Dead)
            && let Ok(claim) = Claim::take(path, false)
        {
            _ = recover(path, &claim, false);
        }
    }

    /// Refuses what [`claim`](Self::claim) would, and changes nothing.
    #[doc(hidden)]
    pub fn examine(path: &Path, parameters: &Parameters, layout: Layout, replace: bool) -> Result<()> {
        require_folder(path, parameters, layout)?;
        require_writable(path).map_err(|error| unusable(path, error.into()))?;
        if claims(path).iter().any(|rival| rival.state == State::Live) {
            return Err(unusable(path, OpenError::InUse));
        }
        require_room(path, parameters, layout, replace)
    }

    /// Keeps the process's private memory within this many bytes while it writes.
    #[doc(hidden)]
    pub fn within(self, budget: Option<u64>) -> Self {
        Self { budget, ..self }
    }

    /// Adds `names.tsv` to the run: each vertex of a twin with its name in the network, and its copy if there are several.
    #[doc(hidden)]
    pub fn with_names<Names: Iterator<Item = String>>(
        self,
        names: impl Fn() -> Names,
        copies: u32,
        observer: &dyn Observer,
    ) -> Result<Self> {
        require_vacant(&self.path, [NAMES].into_iter(), self.replace)?;
        let first_id = self.layout.first_id;
        let write = || {
            let mut file = BufWriter::with_capacity(1 << 20, File::create(self.staging().join(NAMES))?);
            let mut vertices = u64::from(first_id)..;
            for copy in (first_id..).take(copies as usize).take_while(|_| !observer.cancelled()) {
                let ending = if copies > 1 { format!("\t{copy}") } else { String::new() };
                for (name, vertex) in names().zip(&mut vertices) {
                    writeln!(file, "{vertex}\t{}{ending}", super::names::cell(name))?;
                }
            }
            confirm_written(&file.into_inner()?)
        };
        write().map_err(Error::io("write", &self.path.join(NAMES)))?;
        if observer.cancelled() {
            Err(abcd_core::Error::Cancelled.into())
        } else {
            Ok(Self { has_names: true, ..self })
        }
    }

    /// Writes the graph, on all the pool's threads. An earlier run stays whole until every new file is.
    pub fn write(self, graph: &Graph, observer: &dyn Observer) -> Result<Manifest> {
        self.write_subject(graph.into(), observer)
    }

    /// The same for a hypergraph.
    pub fn write_hypergraph(self, hypergraph: &Hypergraph, observer: &dyn Observer) -> Result<Manifest> {
        self.write_subject(hypergraph.into(), observer)
    }

    /// The same for either.
    #[doc(hidden)]
    pub fn write_subject(self, subject: Subject, observer: &dyn Observer) -> Result<Manifest> {
        let files = RunFiles::new(subject, self.layout, self.budget, observer)?;
        let names: Vec<&str> = files.names().collect();
        let targets = names.iter().map(|name| Target::New(self.staging().join(name))).enumerate().collect();
        files.write(targets, &|index| self.path.join(names[index]), observer)?;
        self.adopt(subject)
    }

    /// A warning if another run may be writing here, or if the folder is new and its name looks like a file's.
    #[doc(hidden)]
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
        let edges = self.path.join(&self.layout.edge_files(self.family)[0]);
        Some(Message::new(format!("{folder} is made a folder, not a file; the edges go to {}", edges.display())))
    }

    /// The hidden folder, for other processes to write the files in.
    #[doc(hidden)]
    pub fn staging(&self) -> &Path {
        self.staging.path()
    }

    /// The names of the run's files, but for the manifest.
    #[doc(hidden)]
    pub fn names(&self, parameters: &Parameters) -> Vec<String> {
        let mut names: Vec<String> = self.layout.files(parameters).into_iter().map(|(name, _)| name).collect();
        if self.has_names {
            names.push(NAMES.to_owned());
        }
        names
    }

    /// Publishes the files in the hidden folder, with their manifest.
    #[doc(hidden)]
    pub fn adopt(self, subject: Subject) -> Result<Manifest> {
        let manifest = Manifest { files: self.names(subject.parameters()), ..Manifest::new(subject, self.layout) };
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
    require_vacant(path, layout.files(parameters).iter().map(|(name, _)| name.as_str()), replace)?;
    if let Some(free) = disk_shortage(path, layout.least_disk(parameters)) {
        return Err(Error::refused(path, None, lack(free, layout.disk_estimate(parameters))));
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
