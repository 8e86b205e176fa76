//! What must hold of every graph.

use crate::graph::weight_hash;
use crate::params::ParametersInternals as _;
use crate::{Graph, Model, Order, edge_hash};

/// Checks a graph against its parameters and against its own summary figures.
#[track_caller]
pub fn assert_valid(graph: &Graph) {
    let parameters = graph.parameters();
    let all = 0..graph.vertex_count();
    let (edges, communities, asked): (Vec<_>, _, _) =
        (graph.edges().collect(), graph.communities(all.clone()), graph.degrees(all));
    if parameters.multigraph() {
        assert!(edges.is_sorted() && edges.iter().all(|(u, v)| u <= v), "the edges are out of order");
    } else {
        assert!(
            edges.is_sorted_by(|a, b| a < b) && edges.iter().all(|(u, v)| u < v),
            "the graph is not simple and sorted"
        );
    }
    assert_eq!(edges.len() as u64, graph.edge_count());
    assert_eq!(edges.iter().fold(0u64, |sum, &(u, v)| sum.wrapping_add(edge_hash(u, v))), graph.fingerprint());
    let mut lists = Vec::new();
    graph.for_each_membership(0..graph.vertex_count(), |_, list| lists.push(list.to_vec()));
    assert!(
        lists.iter().zip(&communities).all(|(list, primary)| list.contains(primary) && list.is_sorted_by(|a, b| a < b))
    );
    let crossing =
        edges.iter().filter(|&&(u, v)| !lists[u as usize].iter().any(|of| lists[v as usize].contains(of))).count();
    assert_eq!(crossing as f64 / edges.len().max(1) as f64, graph.mixing());
    assert_nested(graph, &edges, &communities);
    if let Some(mixing) = graph.weight_mixing() {
        let weight = |&(u, v): &(u32, u32)| graph.weight(u, v).unwrap();
        let crosses = |&&(u, v): &&(u32, u32)| !lists[u as usize].iter().any(|of| lists[v as usize].contains(of));
        let total = edges.iter().map(weight).sum::<f64>();
        assert!((edges.iter().filter(crosses).map(weight).sum::<f64>() - mixing * total).abs() <= 1e-9 * total);
        assert!(edges.iter().all(|&(u, v)| weight(&(u, v)) > 0.0 && weight(&(u, v)) == weight(&(v, u))));
        let hashes = edges.iter().map(|edge| weight_hash(edge.0, edge.1, (weight(edge) * 1e6).round() as u64));
        assert_eq!(Some(hashes.fold(0, u64::wrapping_add)), graph.weight_checksum());
    }
    for chunk in graph.chunks() {
        let before = |id| edges.partition_point(|edge| edge.0 < id) as u64;
        assert_eq!(chunk.edges, before(chunk.vertices.end) - before(chunk.vertices.start));
    }

    let mut sizes = vec![0; graph.sizes().len()];
    lists.iter().flatten().for_each(|&community| sizes[community as usize] += 1);
    assert_eq!(sizes, graph.sizes());
    let (outliers, proper) =
        sizes.split_at(usize::from(parameters.outliers() > 0 || parameters.cover_depth().is_some()));
    assert!(outliers.iter().sum::<u32>() == parameters.outliers() && proper.is_sorted_by(|a, b| a >= b));

    let mut degrees = vec![0.0; asked.len()];
    edges.iter().flat_map(|&(u, v)| [u, v]).for_each(|end| degrees[end as usize] += 1.0);
    match parameters.model() {
        Model::Configuration => assert!(degrees == asked, "some degrees are not those asked for"),
        Model::ChungLu => {
            assert!(degrees.iter().zip(&asked).all(|(&degree, &weight)| degree == 0.0 || weight > 0.0));
            assert!(parameters.multigraph() || (edges.len() as f64 - asked.iter().sum::<f64>() / 2.0).abs() < 1.0);
        }
    }
    match parameters.order() {
        Order::Degree => assert!(asked.is_sorted_by(|a, b| a >= b)),
        Order::Community => {
            assert!(communities.iter().zip(&asked).map(|(community, degree)| (community, -degree)).is_sorted())
        }
        Order::Input | Order::Random => {}
    }
}

#[track_caller]
fn assert_nested(graph: &Graph, edges: &[(u32, u32)], communities: &[u32]) {
    let parameters = graph.parameters();
    let Some((least, most)) = parameters.macro_min_size().zip(parameters.macro_max_size()) else { return };
    let parent = |vertex: u32| graph.macro_parents()[communities[vertex as usize] as usize];
    let crossing = edges.iter().filter(|&&(u, v)| parent(u) != parent(v)).count();
    assert_eq!(Some(crossing as f64 / edges.len().max(1) as f64), graph.macro_mixing());
    let hashes = (0..graph.vertex_count()).map(|vertex| edge_hash(vertex, parent(vertex)));
    assert_eq!(Some(hashes.fold(0, u64::wrapping_add)), graph.macro_checksum());

    let sizes = graph.to_macro_communities().unwrap().sizes();
    assert_eq!(sizes, graph.macro_sizes());
    let first = usize::from(parameters.outliers() > 0);
    assert_eq!(sizes[..first].iter().sum::<u32>(), parameters.outliers());
    assert!(
        sizes[first..].is_sorted_by(|a, b| a >= b) && sizes[first..].iter().all(|size| (least..=most).contains(size))
    );
    assert!(
        graph.sizes()[first..]
            .iter()
            .all(|&size| (parameters.min_size()..=parameters.max_size()).contains(&Some(size)))
    );
}
