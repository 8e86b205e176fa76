//! Graphs and clusterings as Python hands them over.

use std::path::{Path, PathBuf};

use abcd_core::internal::{CommunitiesInternals as _, refusal};
use abcd_core::{Communities, Observer};
use abcd_io::{Ends, Error, Reading};
use abcd_read::affinity::Affinity;
use abcd_read::clustering::Listing;
use abcd_read::ids::{Directory, Id, IdSet, NONE, Naming, Positions, WORD, Words};
use abcd_read::network::{Arcs, Declared, Direction};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Ids<'py> = PyReadonlyArray1<'py, u32>;

/// Python's list of words, as the ids that those have among ours.
struct Spelled {
    words: Words,
    ids: Vec<Id>,
}

impl Spelled {
    fn new(given: &[String]) -> Self {
        let mut words = Words::default();
        let ids = given.iter().map(|word| words.id(word)).collect();
        Self { words, ids }
    }

    /// Rewrites each place in the list of words as the id of that word.
    fn ids(&self, given: &Ids) -> Vec<Id> {
        let id = |&id: &Id| if id < WORD { id } else { self.ids.get((id - WORD) as usize).copied().unwrap_or(NONE) };
        given.as_array().iter().map(id).collect()
    }
}

/// What the positions mean, their number, and each naming with its title.
#[derive(FromPyObject)]
pub struct GivenDirectory<'py>(String, u32, Vec<(String, Ids<'py>)>);

/// A directory of vertices, copied so that it can be used without the interpreter.
struct DirectoryParts {
    positions: Positions,
    len: u32,
    namings: Vec<Naming>,
}

impl GivenDirectory<'_> {
    fn parts(&self, spelled: &Spelled) -> DirectoryParts {
        let positions = match self.0.as_str() {
            "order" => Positions::Order,
            "closed_order" => Positions::ClosedOrder,
            "ids" => Positions::Ids,
            "rows" => Positions::Rows,
            _ => Positions::Lines,
        };
        let namings = self.2.iter().map(|(title, ids)| Naming::new(title, spelled.ids(ids))).collect();
        DirectoryParts { positions, len: self.1, namings }
    }
}

impl DirectoryParts {
    fn directory(self, words: &Words) -> Directory {
        // A table may have several lines for one vertex.
        let vertices = match self.namings.first() {
            Some(first) if self.positions == Positions::Lines => IdSet::of(&first.ids, words).count(),
            _ => self.len,
        };
        Directory::new(self.namings, self.positions, self.len, vertices, words)
    }
}

/// A file; or a name, the vertices, their labels, the words that all ids refer to, and a directory.
#[derive(FromPyObject)]
pub enum GivenClustering<'py> {
    File(PathBuf),
    Arrays(String, Option<Ids<'py>>, Ids<'py>, Vec<String>, Option<GivenDirectory<'py>>),
}

/// A clustering, free of the interpreter. Its listing is made later, on the threads that were asked for.
pub enum Clustering {
    File(PathBuf),
    Arrays(Box<dyn FnOnce() -> Listing + Send>),
}

impl From<GivenClustering<'_>> for Clustering {
    fn from(given: GivenClustering) -> Self {
        let (name, vertices, labels, words, directory) = match given {
            GivenClustering::File(path) => return Self::File(path),
            GivenClustering::Arrays(name, vertices, labels, words, directory) => {
                (name, vertices, labels, words, directory)
            }
        };
        let spelled = Spelled::new(&words);
        let vertices = vertices.map(|ids| spelled.ids(&ids));
        let labels = spelled.ids(&labels);
        let directory = directory.map(|directory| directory.parts(&spelled));
        Self::Arrays(Box::new(move || {
            let directory = directory.map(|parts| parts.directory(&spelled.words));
            let listing = Listing::new(Path::new(&name), vertices, labels, spelled.words);
            match directory {
                Some(directory) => listing.with_directory(directory),
                None => listing,
            }
        }))
    }
}

impl Clustering {
    pub fn listing(self, reading: Reading, column: Option<&str>, observer: &dyn Observer) -> Result<Listing, Error> {
        match (self, reading.first_id) {
            (Self::File(path), _) => Listing::read(&path, reading, column, observer),
            (Self::Arrays(listing), Some(first_id)) => Ok(listing().counting_from(first_id)),
            (Self::Arrays(listing), None) => Ok(listing()),
        }
    }
}

/// An affinity's first communities, its second ones, its weights, and the words that the ids refer to.
#[derive(FromPyObject)]
pub struct GivenAffinity<'py>(Ids<'py>, Ids<'py>, PyReadonlyArray1<'py, f64>, Vec<String>);

impl GivenAffinity<'_> {
    /// A copy that can be used without the interpreter.
    pub fn detach(&self) -> Affinity {
        let spelled = Spelled::new(&self.3);
        let pairs = spelled.ids(&self.0).into_iter().zip(spelled.ids(&self.1));
        let rows = pairs.zip(self.2.as_array()).map(|((a, b), &weight)| (a, b, weight)).collect();
        Affinity::new(Path::new("affinity"), rows, spelled.words)
    }
}

/// A file and the columns of its ends; or the ends of the edges, the vertices that there are in any case, the words,
/// a directory, and whether the graph says that it is directed.
#[derive(FromPyObject)]
pub enum GivenNetwork<'py> {
    File(PathBuf, Option<[String; 2]>),
    Arrays(Ids<'py>, Ids<'py>, Vec<String>, Option<GivenDirectory<'py>>, Option<bool>),
}

/// A network's edges, copied so that they can be used without the interpreter.
pub enum Edges {
    File(PathBuf, Option<[String; 2]>),
    Arrays(Box<dyn FnOnce() -> Arcs + Send>),
}

impl GivenNetwork<'_> {
    /// `name` is the argument's, for messages.
    pub fn detach(self, name: &'static str) -> Edges {
        let (ends, vertices, words, directory, is_directed) = match self {
            Self::File(path, ends) => return Edges::File(path, ends),
            Self::Arrays(ends, vertices, words, directory, is_directed) => {
                (ends, vertices, words, directory, is_directed)
            }
        };
        let spelled = Spelled::new(&words);
        let [ends, vertices] = [ends, vertices].map(|ids| spelled.ids(&ids));
        let directory = directory.map(|directory| directory.parts(&spelled));
        Edges::Arrays(Box::new(move || {
            let arcs = match directory {
                Some(parts) => {
                    Arcs::of_positions(Path::new(name), ends, parts.directory(&spelled.words), spelled.words)
                }
                None => Arcs::new(Path::new(name), ends, vertices, spelled.words),
            };
            arcs.declaring(is_directed.map_or(Declared::Nothing, Declared::directed_if))
        }))
    }
}

impl Edges {
    /// The vertices of `listing` help to find the ends among a file's columns.
    pub fn arcs(self, listing: &Listing, observer: &dyn Observer) -> Result<Arcs, Error> {
        match self {
            Self::File(path, ends) => abcd_io::internal::read_arcs(&path, borrowed(&ends), listing, observer),
            Self::Arrays(arcs) => Ok(arcs()),
        }
    }
}

/// The columns of the ends, as the readers take them.
pub fn borrowed(ends: &Option<[String; 2]>) -> Option<Ends<'_>> {
    ends.as_ref().map(|[first, second]| [first.as_str(), second.as_str()])
}

/// A form, a first id and a column.
#[derive(FromPyObject)]
pub struct GivenReading(Option<String>, Option<u32>, Option<String>);

impl GivenReading {
    pub fn reading(&self) -> PyResult<Reading> {
        let mut reading = Reading::default();
        if let Some(form) = &self.0 {
            reading.form = Some(form.parse().map_err(|cause: Error| PyValueError::new_err(cause.to_string()))?);
        }
        reading.first_id = self.1;
        Ok(reading)
    }

    pub fn column(&self) -> Option<&str> {
        self.2.as_deref()
    }

    /// Refuses a column that neither side has.
    pub fn require_column(&self, is_found: bool) -> Result<(), Error> {
        let (Some(column), false) = (self.column(), is_found) else { return Ok(()) };
        let cause = format!(
            "is {:?}, but neither side has a column or an attribute of that name or number",
            column.replace('`', "'")
        );
        Err(refusal("column", cause).into())
    }
}

/// Of a table's columns, those that are called like a vertex, and the one that holds the labels.
#[pyfunction]
pub fn columns(names: Vec<String>, label: Option<&str>) -> (Vec<String>, Option<String>) {
    let (vertices, label) = abcd_read::clustering::named_columns(&names, label);
    (vertices.into_iter().map(|column| names[column].clone()).collect(), label.map(|column| names[column].clone()))
}

/// A graph that was read or unpickled: its edges end to end, its communities, their bounds if they overlap, their
/// number, whether the first is the outliers', any weights, and whether it is directed.
#[derive(FromPyObject)]
pub struct GraphArrays<'py>(Ids<'py>, Ids<'py>, Option<Ids<'py>>, u32, bool, Option<PyReadonlyArray1<'py, f64>>, bool);

impl GraphArrays<'_> {
    pub fn direction(&self) -> Direction {
        Direction::kept_if(self.6)
    }

    pub fn edges(&self) -> PyResult<&[[u32; 2]]> {
        Ok(self.0.as_slice()?.as_chunks().0)
    }

    pub fn weights(&self) -> PyResult<Option<&[f64]>> {
        let Some(weights) = &self.5 else { return Ok(None) };
        Ok(Some(weights.as_slice()?))
    }

    pub fn communities(&self) -> Communities {
        let labels = self.1.as_array().to_vec();
        let clusters = match &self.2 {
            Some(bounds) => Communities::of_lists(bounds.as_array().to_vec(), labels, self.3),
            None => Communities::of_partition(labels, self.3),
        };
        clusters.with_outlier_slot(self.4)
    }
}
