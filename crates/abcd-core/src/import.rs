//! A network that was not generated, held as a [`Graph`], so that whatever writes or measures a graph serves it too.

use std::ops::Range;
use std::sync::Arc;

use abcd_engine::Observer;

use crate::assign::assign;
use crate::communities::Communities;
use crate::error::{Error, refusal};
use crate::graph::{Graph, Outcome};
use crate::in_memory::InMemory as _;
use crate::params::{Builder, Parameters};
use crate::plan::Plan;
use crate::wiring::{Spill, given};

/// It decides nothing of the graph. Detectors get it, as they get a generated graph's.
const SEED: u64 = 1;

/// The graph of these edges, which are sorted and have the smaller end first. Every vertex needs a community, or the
/// outliers' number. The communities are numbered anew, by descending size.
pub fn import(edges: &[[u32; 2]], communities: Communities, observer: &dyn Observer) -> Result<Graph, Error> {
    let degrees = degrees(edges, communities.vertex_count())?;
    store(Parameters::builder().degrees(degrees), edges, communities, observer)
}

/// Stores sorted pairs as the rows of their first ends. `builder` has their degrees.
pub(crate) fn store(
    builder: Builder,
    edges: &[[u32; 2]],
    communities: Communities,
    observer: &dyn Observer,
) -> Result<Graph, Error> {
    let parameters = builder.communities(communities).seed(SEED).build()?;
    let parameters = Parameters { is_imported: true, ..parameters };
    let communities = parameters.membership.as_deref().expect("they were just given");
    let runner = &parameters.runner(observer)?;

    let plan = Plan::new(&parameters, runner)?;
    let assignment = assign(&plan, runner)?;
    let edges_of = |ids: Range<u32>| {
        let [start, end] = [ids.start, ids.end].map(|id| edges.partition_point(|edge| edge[0] < id));
        &edges[start..end]
    };
    let outcome = Outcome {
        shares: assignment.shares.get(),
        roster: given::roster(&plan, communities, &[], runner)?,
        cover: assignment.cover.map(Arc::new),
        layers: given::layers(&plan, communities, edges_of, runner)?,
        spill: Spill::default(),
        strays: None,
        checksum: given::membership_checksum(communities),
    };
    Ok(Graph::new(Arc::new(plan), outcome, None).without_xi())
}

/// Each vertex's degree, or a refusal if the edges are not those of a simple graph in their order.
fn degrees(edges: &[[u32; 2]], vertices: u32) -> Result<Vec<f64>, Error> {
    if !edges.is_sorted_by(|a, b| a < b) || edges.iter().any(|&[u, v]| u >= v || v >= vertices) {
        return Err(refusal("edges", format!("are not the sorted edges of a simple graph of {vertices} vertices")));
    }
    let mut degrees = vec![0.0; vertices as usize];
    for &end in edges.as_flattened() {
        degrees[end as usize] += 1.0;
    }
    Ok(degrees)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_generated_graph_comes_back_as_it_was() {
        let builder = || Parameters::builder().vertices(30_000).seed(1);
        for builder in [builder(), builder().outliers(20), builder().overlap(1.5).outliers(20)] {
            let first = builder.build().unwrap().generate().unwrap();
            let edges: Vec<[u32; 2]> = first.edges().map(Into::into).collect();
            let second = import(&edges, first.to_communities(), &()).unwrap();
            assert!(second.edges().eq(first.edges()));
            assert_eq!(second.to_communities(), first.to_communities());
            assert_eq!((second.fingerprint(), second.mixing()), (first.fingerprint(), first.mixing()));
            assert_eq!(second.membership_checksum(), first.membership_checksum());
            assert_eq!(second.xi(), None);
        }
    }

    #[test]
    fn edges_that_are_no_simple_graph_in_order_are_refused() {
        for edges in [[[0, 2], [0, 1]], [[0, 1], [0, 1]], [[0, 1], [2, 2]], [[0, 1], [1, 3]]] {
            assert!(import(&edges, Communities::from_labels([0, 0, 1]), &()).is_err(), "{edges:?}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(300))]

        #[test]
        fn any_simple_graph_keeps_its_edges_and_its_communities(
            lists in prop::collection::vec(prop::collection::vec(0u32..9, 0..3), 2..20),
            pairs in prop::collection::vec((0u32..20, 0u32..20), 1..150),
        ) {
            let given = Communities::from_lists(lists);
            prop_assume!(!given.numbers().is_empty());
            let vertices = given.vertex_count();
            let edges: BTreeSet<_> = pairs.iter().map(|&(u, v)| [u % vertices, v % vertices]).filter(|[u, v]| u < v).collect();
            let edges = Vec::from_iter(edges);
            let graph = import(&edges, given.clone(), &()).unwrap();
            prop_assert_eq!(graph.edges().map(Into::into).collect::<Vec<[u32; 2]>>(), edges);

            let members = |all: &Communities| {
                let of = |number| (0..vertices).filter(|&vertex| all.of(vertex).contains(&number)).collect::<Vec<_>>();
                let mut members: Vec<_> = all.numbers().map(of).collect();
                members.sort();
                members
            };
            prop_assert_eq!(members(&graph.to_communities()), members(&given));
        }
    }
}
