//! Scoring.

use abcd_analysis::{Level, Outliers, Reading, Truth, Unclustered};
use abcd_core::Observer;
use abcd_core::internal::refusal;
use abcd_io::Error;
use abcd_read::network::Direction;
use pyo3::prelude::*;

use crate::digraph::Digraph;
use crate::errors::{Keywords, raise};
use crate::given::{Clustering, GivenClustering, GivenNetwork, GivenReading, GraphArrays};
use crate::graph::Graph;
use crate::hypergraph::HypergraphArrays;
use crate::work::Running;

#[derive(FromPyObject)]
pub enum GivenTruth<'py> {
    Graph(Bound<'py, Graph>),
    Digraph(Bound<'py, Digraph>),
    Arrays(GraphArrays<'py>),
    Hypergraph(HypergraphArrays<'py>),
    Clustering(GivenClustering<'py>),
}

/// How the outliers and the unclustered vertices count, whether a side in memory has had the column, and the level.
#[derive(FromPyObject)]
pub struct Conventions(String, String, bool, String);

/// The scores, as JSON. `edges` are a network, and whether its direction is kept.
#[pyfunction]
pub fn score(
    py: Python<'_>,
    truth: GivenTruth<'_>,
    found: GivenClustering<'_>,
    edges: Option<(GivenNetwork<'_>, bool)>,
    conventions: Conventions,
    given: GivenReading,
    running: Running,
) -> PyResult<String> {
    let outliers: Outliers = conventions.0.parse().map_err(raise)?;
    let unclustered: Unclustered = conventions.1.parse().map_err(raise)?;
    let level: Level = conventions.3.parse().map_err(raise)?;
    let reading = given.reading()?;
    let found = Clustering::from(found);
    let score = |truth: Truth, has_column: bool, observer: &dyn Observer| -> Result<_, Error> {
        let found = found.listing(reading, given.column(), observer)?;
        given.require_column(conventions.2 || has_column || found.has_column)?;
        truth.at_level(level)?.outliers(outliers).unclustered(unclustered).score(found.into(), observer)
    };
    let is_clustering = match &truth {
        GivenTruth::Clustering(GivenClustering::File(path)) => !path.is_dir(),
        truth => matches!(truth, GivenTruth::Clustering(_)),
    };
    if edges.is_some() && !is_clustering {
        return Err(raise(refusal("edges", "is for a truth that has none of its own; leave it out".to_owned())));
    }
    let mut scores = match truth {
        GivenTruth::Graph(graph) => {
            let graph = &graph.get().0;
            running.run(py, |observer| score(Truth::of_graph(graph), false, observer))
        }
        GivenTruth::Digraph(digraph) => {
            let digraph = &digraph.get().0;
            running.run(py, |observer| score(Truth::of_digraph(digraph), false, observer))
        }
        GivenTruth::Arrays(arrays) => {
            let truth = abcd_analysis::internal::truth_of_arrays(
                arrays.communities(),
                arrays.edges()?,
                arrays.weights()?,
                arrays.direction(),
            );
            running.run(py, |observer| score(truth, false, observer))
        }
        GivenTruth::Hypergraph(arrays) => {
            let truth = arrays.truth()?;
            running.run(py, |observer| score(truth, false, observer))
        }
        GivenTruth::Clustering(GivenClustering::File(folder)) if !is_clustering => running.run(py, |observer| {
            let truth = Truth::read(&folder, Reading::default(), observer)?;
            score(truth, false, observer).map_err(|error| abcd_study::internal::explain_input_ids(error, &folder))
        }),
        GivenTruth::Clustering(communities) => {
            let communities = Clustering::from(communities);
            let edges = edges.map(|(edges, is_directed)| (edges.detach("`edges`"), Direction::kept_if(is_directed)));
            running.run(py, |observer| {
                let listing = communities.listing(Reading::default(), given.column(), observer)?;
                let has_column = listing.has_column;
                let truth = match edges {
                    Some((edges, direction)) => {
                        let arcs = edges.arcs(&listing, observer)?;
                        abcd_analysis::internal::truth_with_arcs(listing.into(), arcs, direction)?
                    }
                    None => Truth::new(listing.into())?,
                };
                score(truth, has_column, observer)
            })
        }
    }?;
    scores.notes = scores.messages.iter().map(|note| note.worded(&Keywords::lacking(&[]))).collect();
    Ok(serde_json::to_string(&scores).expect("scores are plain data"))
}
