//! Generation out of core: the same stages, with their results in a folder.

mod homes;

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use abcd_base::message::{Compose as _, Message};
use abcd_engine::{Limits, Observer, OpenError, Pending, Runner, Store};
use abcd_system::claim::{State, claims};
use abcd_system::disk::require_writable;
use abcd_system::memory::{address_room, available_memory, mapping_room, show_bytes};
use homes::Home;
pub use homes::Unfinished;

use crate::error::{Error, refusal, refuse};
use crate::graph::Graph;
use crate::params::{Parameters, ParametersInternals as _};
use crate::pipeline;

/// The stages of one model, from its parameters to what it makes.
pub type Pipeline<T> = fn(&Parameters, &Runner) -> abcd_engine::Result<T>;

/// A folder that holds one graph's partial results, so that the graph can be larger than memory.
///
/// The graph is the one that [`Parameters::generate`] makes. The files stay until [`remove`](Self::remove), so a run
/// that is stopped or killed goes on from its finished tasks. Damaged files are found and never used.
pub struct Scratch {
    parameters: Parameters,
    store: Store,
    memory: Option<u64>,
    /// Which of the graph's folders it has.
    home: usize,
    /// What the user has yet to be told of the folders that it passed over.
    doubts: Mutex<Vec<Message>>,
}

impl Scratch {
    /// Creates and claims this graph's own folder inside `directory`. `memory` is a budget for private memory, in bytes.
    ///
    /// # Errors
    /// [`Error::Refused`] if the folder cannot be used, or one task would not fit the memory.
    pub fn open(directory: &Path, parameters: &Parameters, memory: Option<u64>) -> Result<Self, Error> {
        Self::take(directory, parameters, memory, false)
    }

    /// Generates the graph, or what is left of it, on the current rayon pool. The graph reads its edges from the files.
    pub fn generate(&self, observer: &dyn Observer) -> Result<Graph, Error> {
        self.run(pipeline::generate, observer)
    }

    /// Deletes its files, and its folder if nothing else is in it.
    pub fn remove(self) -> Result<(), Error> {
        Ok(self.store.clear()?)
    }

    fn limits(&self) -> Limits {
        let needs = self.parameters.needs();
        let beside_files = address_room().map(|room| room.saturating_sub(needs.estimate.scratch));
        let room = self.memory.into_iter().chain(available_memory()).chain(beside_files).min();
        let mut limits = Limits::default();
        limits.memory = self.memory;
        limits.threads = room.map(|room| needs.threads_within(room));
        limits
    }
}

fn unusable(folder: &Path, error: OpenError) -> Error {
    let shown = folder.display().to_string().replace('`', "'");
    let cause = match error {
        OpenError::InUse => format!("is in use by another run of the same graph, at {shown}"),
        error => format!("cannot be written at {shown}: {error}"),
    };
    refusal("scratch", cause)
}

/// Refuses a graph that cannot be made on files, or not within this process's limits.
fn require_fit(parameters: &Parameters, memory: Option<u64>) -> Result<(), Error> {
    let drawn_cover = parameters.overlap.map(|_| "overlap").or(parameters.sharing.map(|_| "shared_vertices"));
    if let Some(parameter) = drawn_cover {
        refuse!(parameter, "works only in memory, so it cannot be used with `scratch`");
    }
    if parameters.cover_depth().is_some() {
        refuse!("membership", "puts a vertex in several communities, which works only in memory; leave out `scratch`");
    }
    let needs = parameters.needs();
    needs.require_countable()?;
    let least = needs.estimate.least_memory;
    let mapped = needs.estimate.scratch + least;
    if let Some(room) = address_room().filter(|&room| room < mapped) {
        let [mapped, room] = [mapped, room].map(show_bytes);
        refuse!(
            "scratch",
            "maps its files, which needs about {mapped} of addresses, and ulimit -v allows {room}; raise that limit, or set ulimit -d in its place"
        );
    }
    if let Some(room) = memory.into_iter().chain(available_memory()).min().filter(|&room| room < least) {
        let [least, room] = [least, room].map(show_bytes);
        let remedy = if needs.has_heavy_shard { "leave out `order` community" } else { "lower `vertices`" };
        refuse!(
            "memory",
            "allows {room}, and even with `scratch` this graph needs about {least}; allow more, or {remedy}"
        );
    }
    if let Some((_, limit)) = mapping_room().filter(|&(room, _)| room < needs.mappings) {
        refuse!(
            "scratch",
            "would map about {} files at once, and vm.max_map_count is {limit}; raise it with sysctl, or ask for fewer \
             communities of over 65535 vertices",
            needs.mappings
        );
    }
    Ok(())
}

impl std::fmt::Debug for Scratch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scratch").field("folder", &self.store.folder()).finish_non_exhaustive()
    }
}

/// What abcd's other crates need of a scratch folder. It is not promised to users.
pub trait ScratchInternals: Sized {
    /// Opens the graph's folder. With `force`, it takes over a folder whose owner may be live. Without, it starts another beside it.
    fn take(directory: &Path, parameters: &Parameters, memory: Option<u64>, force: bool) -> Result<Self, Error>;

    /// Adds to what the user should know.
    fn note(&self, message: Message);

    /// What the user should know of the folders, since the last call.
    fn take_notes(&self) -> Vec<Message>;

    /// Refuses what [`open`](Scratch::open) would, and changes nothing. Returns the bytes that an earlier run has left.
    fn examine(directory: &Path, parameters: &Parameters, memory: Option<u64>) -> Result<u64, Error>;

    /// The folder's results.
    fn store(&self) -> &Store;

    /// Runs the stages of any model, or what is left of them, on the folder's files.
    fn run<T>(&self, pipeline: Pipeline<T>, observer: &dyn Observer) -> Result<T, Error>;

    /// Which of the graph's folders it has.
    fn home(&self) -> usize;

    /// A worker's view of the folder that the coordinator opened.
    fn join(directory: &Path, parameters: &Parameters, memory: Option<u64>, home: usize) -> Self;

    /// The graph, or else the work to do next.
    fn survey<T>(&self, pipeline: Pipeline<T>, observer: &dyn Observer) -> Result<Result<T, Pending>, Error>;

    /// Runs these tasks unless their results exist. With a stage past the last, it returns the graph.
    fn work<T>(
        &self,
        pipeline: Pipeline<T>,
        stage: usize,
        tasks: &[usize],
        observer: &dyn Observer,
    ) -> Result<Option<T>, Error>;
}

impl ScratchInternals for Scratch {
    fn take(directory: &Path, parameters: &Parameters, memory: Option<u64>, force: bool) -> Result<Self, Error> {
        require_fit(parameters, memory)?;
        let mut doubts = Vec::new();
        for (home, Home { folder, identity }) in Home::all(directory, parameters).enumerate() {
            match Store::take(folder.clone(), identity, force) {
                Ok(store) => {
                    return Ok(Self { parameters: parameters.clone(), store, memory, home, doubts: doubts.into() });
                }
                Err(OpenError::InUse) => match homes::doubt(&folder, parameters.seed) {
                    Some(doubt) => doubts.push(doubt),
                    None => return Err(unusable(&folder, OpenError::InUse)),
                },
                Err(error) => return Err(unusable(&folder, error)),
            }
        }
        unreachable!("a graph's folders have no end")
    }

    fn note(&self, message: Message) {
        self.doubts.lock().unwrap_or_else(PoisonError::into_inner).push(message);
    }

    fn take_notes(&self) -> Vec<Message> {
        let mut notes = std::mem::take(&mut *self.doubts.lock().unwrap_or_else(PoisonError::into_inner));
        notes.extend(self.store.take_notes().into_iter().map(Message::new));
        notes
    }

    fn examine(directory: &Path, parameters: &Parameters, memory: Option<u64>) -> Result<u64, Error> {
        require_fit(parameters, memory)?;
        let store = Self::join(directory, parameters, memory, 0).store;
        require_writable(store.folder()).map_err(|error| unusable(store.folder(), error.into()))?;
        if claims(store.folder()).iter().any(|rival| rival.state == State::Live) {
            return Err(unusable(store.folder(), OpenError::InUse));
        }
        Ok(store.bytes())
    }

    fn store(&self) -> &Store {
        &self.store
    }

    fn run<T>(&self, pipeline: Pipeline<T>, observer: &dyn Observer) -> Result<T, Error> {
        Ok(self.store.run(&|runner| pipeline(&self.parameters, runner), self.limits(), observer)?)
    }

    fn home(&self) -> usize {
        self.home
    }

    fn join(directory: &Path, parameters: &Parameters, memory: Option<u64>, home: usize) -> Self {
        let Home { folder, identity } =
            Home::all(directory, parameters).nth(home).expect("a graph's folders have no end");
        Self {
            parameters: parameters.clone(),
            store: Store::join(folder, identity),
            memory,
            home,
            doubts: Mutex::default(),
        }
    }

    fn survey<T>(&self, pipeline: Pipeline<T>, observer: &dyn Observer) -> Result<Result<T, Pending>, Error> {
        Ok(self.store.survey(&|runner| pipeline(&self.parameters, runner), self.limits(), observer)?)
    }

    fn work<T>(
        &self,
        pipeline: Pipeline<T>,
        stage: usize,
        tasks: &[usize],
        observer: &dyn Observer,
    ) -> Result<Option<T>, Error> {
        Ok(self.store.work(stage, tasks, &|runner| pipeline(&self.parameters, runner), self.limits(), observer)?)
    }
}
