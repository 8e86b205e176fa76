//! The plain and the fast generator make graphs with the same mixing, triangles and degree assortativity.
//!
//! Each comparison is a t-test on two samples of equal size, and wrongly fails on about one random stream in a million.
//! There are 26. Run with `--nocapture` to see the figures.

use std::sync::atomic::{AtomicUsize, Ordering};

use abcd_bench::plain::{self, Edge, Graph};
use abcd_core::{Builder, Model, Observer, Parameters};

const FIGURES: [&str; 3] = ["mixing", "triangles", "assortativity"];
/// The two-sided quantile of 10⁻⁶ on 58 degrees of freedom, which two samples of 30 have.
const T: f64 = 5.5;
/// The same on the 29 of 30 pairs.
const PAIRED_T: f64 = 6.2;

struct Case {
    name: &'static str,
    degrees: Vec<u32>,
    sizes: Vec<u32>,
    xi: f64,
    /// How many graphs each generator makes: at least 30.
    graphs: u64,
}

impl Case {
    fn builder(&self) -> Builder {
        let degrees = self.degrees.iter().map(|&degree| degree.into()).collect();
        Parameters::builder().degrees(degrees).sizes(self.sizes.iter().map(|&size| size.into()).collect()).xi(self.xi)
    }

    fn fast(&self, model: Model, seed: u64) -> Graph {
        let graph = self.builder().model(model).seed(seed).build().unwrap().generate().unwrap();
        Graph { edges: graph.edges().collect(), communities: graph.communities(0..graph.vertex_count()) }
    }

    fn plain(&self, model: Model, seed: u64) -> Graph {
        plain::generate(&self.degrees, &self.sizes, self.xi, model, seed)
    }

    /// The [`FIGURES`] of a graph, once it is seen to be simple and to have the degrees asked for.
    fn measure(&self, model: Model, Graph { edges, communities }: Graph) -> [f64; 3] {
        let mut later = vec![Vec::new(); communities.len()];
        let mut degrees = vec![0; communities.len()];
        for &(u, v) in &edges {
            assert!(u < v && !later[u as usize].contains(&v), "the graph is not simple");
            later[u as usize].push(v);
            degrees[u as usize] += 1;
            degrees[v as usize] += 1;
        }
        assert_eq!(2 * edges.len() as u32, self.degrees.iter().sum());
        assert!(model == Model::ChungLu || degrees == self.degrees, "some degrees are not those asked for");
        let between = edges.iter().filter(|&&(u, v)| communities[u as usize] != communities[v as usize]).count();
        [between as f64 / edges.len() as f64, triangles(&later) as f64, assortativity(&edges, &degrees)]
    }

    fn assert_agreement(&self) {
        let mut agree = true;
        for model in [Model::Configuration, Model::ChungLu] {
            let [plain, fast] = [Self::plain, Self::fast].map(|generate| {
                (0..self.graphs).map(|seed| self.measure(model, generate(self, model, seed))).collect::<Vec<_>>()
            });
            for (index, figure) in FIGURES.iter().enumerate() {
                let [(plain, plain_error), (fast, fast_error)] =
                    [&plain, &fast].map(|graphs| mean_and_error(graphs.iter().map(|graph| graph[index]).collect()));
                let error = plain_error.hypot(fast_error);
                let t = (fast - plain) / error;
                println!("{}, {model}, {figure}: plain {plain:.5}, fast {fast:.5}, ± {error:.5}, t {t:.1}", self.name);
                agree &= t.abs() < T;
            }
        }
        assert!(agree, "some |t| is above {T}");
    }
}

/// `later` has each vertex's neighbours of higher number.
fn triangles(later: &[Vec<u32>]) -> usize {
    let mut marked_by = vec![usize::MAX; later.len()];
    let mut count = 0;
    for (u, row) in later.iter().enumerate() {
        row.iter().for_each(|&v| marked_by[v as usize] = u);
        count += row.iter().flat_map(|&v| &later[v as usize]).filter(|&&w| marked_by[w as usize] == u).count();
    }
    count
}

/// Pearson's correlation of the degrees at the two ends of an edge.
fn assortativity(edges: &[Edge], degrees: &[u32]) -> f64 {
    let mean = |of: fn(f64, f64) -> f64| {
        let values = edges.iter().map(|&(u, v)| of(degrees[u as usize].into(), degrees[v as usize].into()));
        values.sum::<f64>() / edges.len() as f64
    };
    let centre = mean(|a, b| (a + b) / 2.0).powi(2);
    (mean(|a, b| a * b) - centre) / (mean(|a, b| (a * a + b * b) / 2.0) - centre)
}

/// The mean and its standard error.
fn mean_and_error(values: Vec<f64>) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0) / count).sqrt())
}

/// Evenly spaced quantiles of a power law of exponent 2.5, with an even sum.
fn power_law(count: u32, min: u32, max: u32) -> Vec<u32> {
    let [light, heavy] = [min, max + 1].map(|degree| f64::from(degree).powf(-1.5));
    let quantile = |rank| (heavy + (light - heavy) * (f64::from(rank) + 0.5) / f64::from(count)).powf(-1.0 / 1.5);
    let mut degrees: Vec<u32> = (0..count).map(|rank| quantile(rank) as u32).collect();
    degrees[0] -= degrees.iter().sum::<u32>() % 2;
    degrees
}

#[test]
fn they_agree_in_sparse_communities() {
    let sizes = vec![600, 400, 300, 200, 200, 100, 100, 50, 50];
    Case { name: "sparse", degrees: power_law(2_000, 4, 80), sizes, xi: 0.3, graphs: 100 }.assert_agreement();
}

#[test]
fn they_agree_in_dense_communities() {
    // A cluster graph has from a quarter to over half of its possible edges, and hubs fit only the larger ones.
    let sizes = [vec![60; 3], vec![40; 6], vec![30; 4], vec![20; 3]].concat();
    Case { name: "dense", degrees: power_law(600, 10, 40), sizes, xi: 0.2, graphs: 100 }.assert_agreement();
}

#[test]
fn they_agree_in_large_communities_with_a_sharded_background() {
    struct Shards(AtomicUsize);
    impl Observer for Shards {
        fn stage_started(&self, name: &'static str, tasks: usize) {
            if name == "pair" {
                self.0.store(tasks, Ordering::Relaxed);
            }
        }
    }
    // Above 2,048 vertices, a sparse community's collisions are found by sorting.
    let sizes = vec![6_000, 4_000, 2_500, 2_500];
    let case = Case { name: "large", degrees: power_law(15_000, 4, 300), sizes, xi: 0.4, graphs: 30 };
    let shards = Shards(0.into());
    case.builder().seed(0).build().unwrap().generate_with(&shards).unwrap();
    assert!(shards.0.into_inner() >= 3, "the background should be cut into shards");
    case.assert_agreement();
}

/// The assignment is that of one level, so the plain generator wires the fast one's communities.
#[test]
fn they_agree_on_two_levels() {
    let small = Parameters::builder().vertices(2_000).max_degree(40).min_size(40).max_size(100).macro_max_size(400);
    let giants =
        Parameters::builder().vertices(132_000).min_degree(2).max_degree(20).macro_min_size(66_000).max_size(500);
    for (name, builder, graphs) in [("small macros", small.avg_degree(15.0), 100), ("giant macros", giants, 30)] {
        let differences = |seed: u64| {
            let graph = builder.clone().xi(0.5).macro_xi(0.15).seed(seed).build().unwrap().generate().unwrap();
            let all = 0..graph.vertex_count();
            let degrees: Vec<u32> = graph.degrees(all.clone()).iter().map(|&degree| degree as u32).collect();
            let communities = graph.communities(all);
            let macros: Vec<u32> = communities.iter().map(|&own| graph.macro_parents()[own as usize]).collect();
            let plain = plain::wire_two_levels(&degrees, [(&communities, 0.5), (&macros, 0.15)], seed);
            let case = Case { name, degrees, sizes: Vec::new(), xi: 0.5, graphs };
            let [plain, fast] = [plain, graph.edges().collect()].map(|edges: Vec<Edge>| {
                let apart = edges.iter().filter(|&&(u, v)| macros[u as usize] != macros[v as usize]).count();
                let macro_mixing = apart as f64 / edges.len() as f64;
                let [mixing, triangles, assortativity] =
                    case.measure(Model::Configuration, Graph { edges, communities: communities.clone() });
                [mixing, triangles, assortativity, macro_mixing]
            });
            [0, 1, 2, 3].map(|figure| fast[figure] - plain[figure])
        };
        let pairs: Vec<[f64; 4]> = (0..graphs).map(differences).collect();
        for (index, figure) in FIGURES.iter().chain(&["macro mixing"]).enumerate() {
            let (mean, error) = mean_and_error(pairs.iter().map(|pair| pair[index]).collect());
            println!("{name}, {figure}: the fast one is above by {mean:.5} ± {error:.5}");
            assert!(mean.abs() < PAIRED_T * error, "{name}, {figure}");
        }
    }
}

#[test]
fn the_figures_of_known_graphs_are_right() {
    assert_eq!(triangles(&[vec![1, 2, 3], vec![2, 3], vec![3], vec![]]), 4);
    assert!((assortativity(&[(0, 1), (1, 2), (2, 3)], &[1, 2, 2, 1]) + 0.5).abs() < 1e-12);
}
