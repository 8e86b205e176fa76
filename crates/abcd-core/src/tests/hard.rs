//! The corners where plain implementations hang, or lose edges.

use super::invariants::assert_valid;
use super::{ROUTES, generate, given};
use crate::{Builder, Graph, Model, Parameters};

/// Valid graphs for a few seeds on every route.
fn graphs(builder: Builder) -> impl Iterator<Item = Graph> {
    let cases = ROUTES.into_iter().flat_map(|route| (0..3).map(move |seed| (route, seed)));
    cases.map(move |(route, seed)| generate(builder.clone().seed(seed), route).unwrap()).inspect(assert_valid)
}

fn warns(graph: &Graph, words: &str) -> bool {
    graph.warnings().iter().filter(|warning| warning.contains(words)).count() == 1
}

#[test]
fn cliques_come_out_as_cliques() {
    for model in [Model::Configuration, Model::ChungLu] {
        for graph in graphs(given(&[(39, 120)], &[(40, 3)]).xi(0.0).model(model)) {
            assert_eq!((graph.edge_count(), graph.mixing()), (3 * 780, 0.0));
        }
    }
}

#[test]
fn sequences_with_one_realisation_get_it() {
    for graph in graphs(given(&[(49, 50)], &[(10, 5)]).xi(0.5)) {
        assert_eq!(graph.edge_count(), 1225);
    }
    for graph in graphs(given(&[(1, 499), (499, 1)], &[(50, 10)])) {
        assert!(graph.edges().all(|(_, v)| v == 499));
    }
    let staircase: Vec<_> = (1..60).map(|degree| (degree, 1 + usize::from(degree == 30))).collect();
    for graph in graphs(given(&staircase, &[(20, 3)]).xi(0.4)) {
        assert!(graph.edges().all(|(u, v)| u + v >= 59));
        assert!(graph.repairs().any_edge_switchings + graph.repairs().trails > 0);
    }
}

#[test]
fn at_xi_zero_no_edge_leaves_its_community() {
    let laws = Parameters::builder().vertices(3_000).max_degree(25).min_size(40).max_size(120);
    for builder in [laws.clone(), given(&[(3, 140), (4, 70)], &[(7, 30)]), laws.outliers(200)] {
        for graph in graphs(builder.xi(0.0)) {
            assert_eq!(graph.mixing(), 0.0);
        }
    }
}

#[test]
fn what_cannot_stay_inside_is_counted() {
    for graph in graphs(given(&[(3, 10)], &[(5, 2)]).xi(0.0)) {
        assert!(warns(&graph, "1 of 15 edges could not be kept inside"), "{:?}", graph.warnings());
    }
}

#[test]
fn misfits_go_to_the_largest_communities_with_one_warning() {
    for model in [Model::Configuration, Model::ChungLu] {
        for graph in graphs(given(&[(60, 14), (3, 286)], &[(12, 1), (8, 1), (5, 56)]).xi(0.1).model(model)) {
            assert_eq!(graph.communities(0..14), [[0; 12].as_slice(), &[1; 2]].concat());
            assert!(warns(&graph, "14 vertices fit no community"));
        }
    }
}

#[test]
fn a_chung_lu_misfit_s_surplus_stays_its_own_at_xi_zero() {
    for graph in graphs(given(&[(300, 1), (4, 999)], &[(100, 10)]).xi(0.0).model(Model::ChungLu)) {
        let community = graph.communities(0..1_000);
        let mut crossing = graph.edges().filter(|&(u, v)| community[u as usize] != community[v as usize]).peekable();
        assert!(crossing.peek().is_some() && crossing.all(|(u, _)| u == 0));
    }
}

#[test]
fn switchings_leave_about_as_little_as_the_paper_s_where_hubs_fill_their_communities() {
    // With no limit on its tries, the paper's loop moves about 40 edges in a million here. Short turns alone move 170.
    let laws = Parameters::builder().vertices(200_000).avg_degree(25.0).max_degree(500).max_size(1_000).mu(0.2);
    let repairs = laws.seed(1).build().unwrap().generate().unwrap().repairs();
    assert!(repairs.moved_to_background + repairs.trails < 200, "{repairs:?}");
}

#[test]
fn degenerate_graphs_are_valid() {
    for graph in graphs(given(&[(0, 30)], &[(10, 3)])) {
        assert_eq!(graph.edge_count(), 0);
    }
    for graph in graphs(given(&[(3, 20)], &[(1, 20)])) {
        assert_eq!(graph.mixing(), 1.0);
    }
    for graph in graphs(given(&[(3, 20)], &[(20, 1)]).xi(0.5)) {
        assert_eq!(graph.mixing(), 0.0);
    }
    for graph in graphs(given(&[(8, 1), (2, 3)], &[(4, 1)]).multigraph(true)) {
        assert_eq!(graph.edge_count(), 7);
    }
    for vertices in 1..40 {
        assert_valid(&Parameters::builder().vertices(vertices).seed(1).build().unwrap().generate().unwrap());
    }
}

#[test]
fn an_odd_sum_lowers_the_first_largest_degree() {
    for graph in graphs(given(&[(2, 3), (3, 3)], &[(6, 1)])) {
        assert_eq!(graph.degrees(0..6), [2.0, 2.0, 2.0, 2.0, 3.0, 3.0]);
        assert!(warns(&graph, "lowered from 3 to 2"));
    }
}

#[test]
fn laws_that_are_rarely_graphical_still_succeed() {
    let builder = Parameters::builder().vertices(300).gamma(0.8).min_degree(1).max_degree(299).max_iter(1);
    assert!(graphs(builder).any(|graph| warns(&graph, "capped")));
}

#[test]
fn outliers_that_fill_the_background_are_warned_of() {
    let warned = |xi| {
        graphs(Parameters::builder().vertices(1_000).outliers(100).xi(xi))
            .any(|graph| warns(&graph, "outlier nodes form a community"))
    };
    assert!(warned(0.05) && !warned(0.5));
}
