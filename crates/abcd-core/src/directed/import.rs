//! A directed network that was not generated, held as a [`Digraph`].

use abcd_engine::Observer;

use super::Digraph;
use super::vertices::OutDegreesByRange;
use crate::communities::Communities;
use crate::error::{Error, refuse};
use crate::import::store;
use crate::in_memory::InMemory as _;
use crate::params::Parameters;

/// The directed graph of these sorted arcs. Every vertex needs one community, or the outliers' number. The communities are
/// numbered anew, by descending size.
pub fn import(arcs: &[[u32; 2]], communities: Communities, observer: &dyn Observer) -> Result<Digraph, Error> {
    let vertices = communities.vertex_count();
    if !arcs.is_sorted_by(|a, b| a < b) || arcs.iter().any(|&[u, v]| u == v || u.max(v) >= vertices) {
        refuse!("edges", "are not the sorted arcs of a simple directed graph of {vertices} vertices");
    }
    let mut out_degrees = vec![0; vertices as usize];
    let mut in_degrees = vec![0.0; vertices as usize];
    for &[source, target] in arcs {
        out_degrees[source as usize] += 1;
        in_degrees[target as usize] += 1.0;
    }
    let builder = Parameters::builder().directed(true).degrees(in_degrees).given_out_degrees(out_degrees.clone());
    let rows = store(builder, arcs, communities, observer)?;
    let out_degrees = OutDegreesByRange::store(rows.plan(), &out_degrees, &rows.parameters().runner(observer)?)?;
    Ok(Digraph::new(rows, out_degrees))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_generated_digraph_comes_back_as_it_was() {
        let parameters = Parameters::builder().vertices(20_000).outliers(20).directed(true).seed(1).build().unwrap();
        let first = Digraph::generate(&parameters, &()).unwrap();
        let arcs: Vec<[u32; 2]> = first.arcs().map(Into::into).collect();
        let second = import(&arcs, first.to_communities(), &()).unwrap();
        assert!(second.arcs().eq(first.arcs()));
        assert_eq!(second.to_communities(), first.to_communities());
        assert_eq!((second.fingerprint(), second.mixing()), (first.fingerprint(), first.mixing()));
        assert_eq!(second.in_degrees(0..20_000), first.in_degrees(0..20_000));
        assert_eq!(second.out_degrees(0..20_000), first.out_degrees(0..20_000));
        assert!(Digraph::generate(second.parameters(), &()).is_err());
    }

    #[test]
    fn arcs_that_are_no_simple_digraph_in_order_are_refused() {
        for arcs in [[[1, 0], [0, 1]], [[0, 1], [0, 1]], [[0, 1], [2, 2]], [[0, 1], [3, 1]]] {
            assert!(import(&arcs, Communities::from_labels([0, 0, 1]), &()).is_err(), "{arcs:?}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(300))]

        #[test]
        fn any_simple_digraph_keeps_its_arcs(
            lists in prop::collection::vec(prop::collection::vec(0u32..5, 0..2), 2..20),
            pairs in prop::collection::vec((0u32..20, 0u32..20), 1..300),
        ) {
            let given = Communities::from_lists(lists);
            prop_assume!(!given.numbers().is_empty());
            let vertices = given.vertex_count();
            let arcs: BTreeSet<_> = pairs.iter().map(|&(u, v)| [u % vertices, v % vertices]).filter(|[u, v]| u != v).collect();
            let arcs = Vec::from_iter(arcs);
            let digraph = import(&arcs, given, &()).unwrap();
            prop_assert_eq!(digraph.arcs().map(Into::into).collect::<Vec<[u32; 2]>>(), arcs);
        }
    }
}
