//! Scores of a clustering against the ground truth. Two clusterings go in, and [`Scores`] come out.
//!
//! `cells` counts the vertices that each true community shares with each found cluster. `partitions` and `covers` turn
//! those counts into measures, and `on_edges` adds the measures that need the graph. Every sum over the cells is exact, or
//! has a fixed order.

mod cells;
mod covers;
mod deep;
mod expectation;
mod on_edges;
mod partitions;
mod side;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::str::FromStr;

use abcd_core::internal::refusal;
use abcd_core::{Graph, Observer};
use abcd_engine::Runner;
use abcd_io::internal::{Clusters, Frame, Listing, NONE, Words, read_communities};
use abcd_io::{Error, Manifest, Reading};
use rayon::prelude::*;
use serde::Serialize;
use side::Side;

use crate::edges::{self, Edges, failure};

const STAGE: &str = "score";

/// What a detector found, or any other clustering.
#[derive(Clone, Debug)]
pub struct Clustering(Listing);

impl Clustering {
    /// Reads a file of labels, pairs or sets, as the manual's page on scoring describes them.
    pub fn read(path: &Path, reading: Reading, observer: &dyn Observer) -> Result<Self, Error> {
        Runner::new(observer).once("read", || Ok(Listing::read(path, reading, observer))).map_err(failure)?.map(Self)
    }

    /// Of each vertex's label, in order. `u32::MAX` is for a vertex in no cluster.
    pub fn from_labels(mut labels: Vec<u32>) -> Self {
        let words = as_ids(&mut labels);
        Self(Listing::new(Path::new("the labels"), None, labels, words))
    }

    /// Of each cluster's vertices, numbered from 0. A vertex may be in several, or in none.
    pub fn from_sets<Set: IntoIterator<Item = u32>>(sets: impl IntoIterator<Item = Set>) -> Self {
        let entries =
            sets.into_iter().zip(0u32..).flat_map(|(set, label)| set.into_iter().map(move |vertex| (vertex, label)));
        let (mut vertices, labels): (Vec<u32>, _) = entries.unzip();
        let words = as_ids(&mut vertices);
        Self(Listing::new(Path::new("the sets"), Some(vertices), labels, words).counting_from(0))
    }
}

/// Large numbers are words to a listing.
fn as_ids(numbers: &mut [u32]) -> Words {
    let mut words = Words::default();
    let large = numbers.iter_mut().filter(|number| (abcd_io::internal::WORD..NONE).contains(number));
    large.for_each(|number| *number = words.id(&number.to_string()));
    words
}

#[doc(hidden)]
impl From<Listing> for Clustering {
    fn from(listing: Listing) -> Self {
        Self(listing)
    }
}

/// How a graph's outliers count. Papers do all three.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outliers {
    /// They are one community, as in a run's `communities.tsv`.
    #[default]
    Class,
    /// Each is a community of one.
    Singletons,
    /// They are left out of both clusterings, with their edges.
    Ignore,
}

impl FromStr for Outliers {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "class" => Ok(Self::Class),
            "singletons" => Ok(Self::Singletons),
            "ignore" => Ok(Self::Ignore),
            _ => Err(refusal("outliers", format!("is {name:?}; it must be class, singletons or ignore")).into()),
        }
    }
}

/// The measures of one clustering. One that does not apply is `None`: with a cover on either side only `onmi` does.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scores {
    /// The vertices that were compared.
    pub vertices: u64,
    /// The clusters that were found among them. A vertex in none counts as a cluster of one.
    pub clusters: u64,
    /// Mutual information less its exact expectation, over the mean entropy less the same.
    pub ami: Option<f64>,
    /// Mutual information over the arithmetic mean of the entropies.
    pub nmi: Option<f64>,
    /// The adjusted Rand index.
    pub ari: Option<f64>,
    /// Of the pairs in one cluster, the share that are in one community.
    pub pair_precision: Option<f64>,
    /// Of the pairs in one community, the share that are in one cluster.
    pub pair_recall: Option<f64>,
    /// The adjusted Rand index over the edges alone. It needs the graph.
    pub agri: Option<f64>,
    /// Newman's modularity of the clustering, on the whole graph.
    pub modularity: Option<f64>,
    /// McDaid's overlapping NMI, over the larger entropy.
    pub onmi: Option<f64>,
    /// What was assumed about the clusterings.
    pub notes: Vec<String>,
}

/// The ground truth: communities, and the graph's edges if they are known.
pub struct Truth<'a> {
    communities: Communities,
    edges: Option<Edges<'a>>,
    /// Whether community 0 is the outliers'.
    has_outliers: bool,
    outliers: Outliers,
    notes: Vec<String>,
}

enum Communities {
    Placed(Frame, Clusters),
    /// Its ids have gaps, so the vertices are those that it or the other clustering lists.
    Listed(Listing),
}

impl<'a> Truth<'a> {
    /// A graph's communities and edges.
    pub fn of_graph(graph: &'a Graph) -> Self {
        let (clusters, has_outliers) = edges::communities(graph);
        Self::placed(clusters, Some(0), has_outliers, Some(Edges::Graph(graph)))
    }

    /// Reads a run folder's communities, whose edges are read when they are needed, or else a clustering file.
    pub fn read(path: &Path, reading: Reading, observer: &dyn Observer) -> Result<Self, Error> {
        if !path.is_dir() {
            return Self::new(Clustering::read(path, reading, observer)?);
        }
        let manifest = Manifest::read(path)?;
        let clusters = read_communities(path, &manifest)?;
        let has_outliers = manifest.has_outlier_slot();
        let first_id = Some(manifest.layout.first_id);
        Ok(Self::placed(clusters, first_id, has_outliers, Some(Edges::Run(path.to_owned(), manifest.into()))))
    }

    /// Any clustering, with no graph.
    pub fn new(Clustering(listing): Clustering) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let communities = match listing.frame() {
            Some(frame) => Communities::Placed(frame, listing.place(frame, &mut notes)?),
            None => Communities::Listed(listing),
        };
        Ok(Self { communities, edges: None, has_outliers: false, outliers: Outliers::Class, notes })
    }

    /// Of a graph that is held as arrays.
    #[doc(hidden)]
    pub fn of_arrays(communities: Clusters, has_outliers: bool, edges: &'a [[u32; 2]]) -> Self {
        Self::placed(communities, Some(0), has_outliers, Some(Edges::List(edges)))
    }

    fn placed(clusters: Clusters, first_id: Option<u32>, has_outliers: bool, edges: Option<Edges<'a>>) -> Self {
        let communities = Communities::Placed(Frame { vertices: clusters.vertices(), first_id }, clusters);
        Self { communities, edges, has_outliers, outliers: Outliers::Class, notes: Vec::new() }
    }

    /// Sets how the outliers count. In a truth that is no run, [`Outliers::Ignore`] leaves out the vertices in no community.
    #[must_use]
    pub fn outliers(self, outliers: Outliers) -> Self {
        Self { outliers, ..self }
    }

    /// The number of the graph's outliers.
    pub fn outlier_count(&self) -> u64 {
        match &self.communities {
            Communities::Placed(_, truth) if self.has_outliers => {
                truth.labels.par_iter().filter(|&&label| label == 0).count() as u64
            }
            _ => 0,
        }
    }

    /// Scores a clustering.
    ///
    /// # Errors
    /// [`Error::Refused`] if the clustering cannot be of this graph's vertices.
    pub fn score(&self, Clustering(found): Clustering, observer: &dyn Observer) -> Result<Scores, Error> {
        let mut notes = self.notes.clone();
        let name = found.path().display().to_string();
        let joined;
        let (truth, found) = match &self.communities {
            Communities::Placed(frame, truth) => (truth, found.place(*frame, &mut notes)?),
            Communities::Listed(truth) => {
                let [truth, found] = truth.clone().place_with(found, &mut notes)?;
                joined = truth;
                (&joined, found)
            }
        };
        for (clusters, name) in [(truth, "the truth"), (&found, &*name)] {
            let fate = if std::ptr::eq(clusters, truth) && self.outliers == Outliers::Ignore {
                "they are left out"
            } else {
                "each counts as a cluster of one"
            };
            let unlisted = clusters.unlisted();
            notes.extend(
                (unlisted > 0).then(|| {
                    format!("{name}: {unlisted} of {} vertices are in no cluster; {fate}", clusters.vertices())
                }),
            );
        }
        if found.bounds.is_some() && truth.bounds.is_none() {
            notes.push(format!("{name}: a vertex is in several clusters, so only onmi applies"));
        }
        let scores = self.compare(truth, found, observer)?;
        Ok(Scores { notes, ..scores })
    }

    fn compare(&self, truth: &Clusters, mut found: Clusters, observer: &dyn Observer) -> Result<Scores, Error> {
        let all = || 0..truth.vertices();
        let is_outlier = |own: &[u32]| if self.has_outliers { own == [0] } else { own.is_empty() };
        let unless_outlier = |own: &[u32], list: &mut Vec<u32>| list.extend(own.iter().filter(|_| !is_outlier(own)));
        let alone = (self.outliers != Outliers::Class).then(|| truth.rewritten(all(), truth.count, unless_outlier));
        let mut truth = alone.as_ref().unwrap_or(truth);
        let ignores = self.outliers == Outliers::Ignore;
        let on_edges = match &self.edges {
            Some(edges) if truth.bounds.is_none() && found.bounds.is_none() => {
                on_edges::measure(edges, truth, &found, ignores, observer)?
            }
            _ => Scores::default(),
        };

        let members;
        if ignores {
            let kept = || all().filter(|&vertex| !truth.of(vertex).is_empty());
            found = found.rewritten(kept(), found.count, |own, list| list.extend(own));
            members = truth.rewritten(kept(), truth.count, |own, list| list.extend(own));
            truth = &members;
        }
        let runner = &Runner::new(observer);
        let scores = if truth.bounds.is_none() && found.bounds.is_none() {
            partitions::compare(&Side::of_partition(truth), &Side::of_partition(&found), runner)
        } else {
            covers::compare(&Side::of_cover(truth), &Side::of_cover(&found), runner)
        };
        Ok(Scores { agri: on_edges.agri, modularity: on_edges.modularity, ..scores.map_err(failure)? })
    }
}

/// (T − AB/P) / ((A + B)/2 − AB/P), for P pairs of which A are together in the truth, B in the result, and T in both.
///
/// All four are below 2⁶³, so the products are exact.
fn adjusted_rand(all: u64, [truth, found]: [u64; 2], both: u64) -> f64 {
    if truth == both && found == both {
        return 1.0;
    }
    let [all, truth, found, both] = [all, truth, found, both].map(i128::from);
    2.0 * (both * all - truth * found) as f64 / (truth * (all - found) + found * (all - truth)) as f64
}
