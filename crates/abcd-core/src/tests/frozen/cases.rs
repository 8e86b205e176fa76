//! The frozen graphs. They are kept apart from the other tests' cases, which are free to change.

use crate::tests::{ROUTES, Route};
use crate::{Amount, Builder, Model, Order, OutDegrees, Parameters, Preset};

pub struct Case {
    pub name: String,
    pub builder: Builder,
    pub route: Route,
}

const MODELS: [Model; 2] = [Model::Configuration, Model::ChungLu];

fn laws(vertices: u64) -> Builder {
    Parameters::builder().vertices(vertices).seed(1)
}

fn given(degrees: &[(u32, usize)], sizes: &[(u64, usize)]) -> Builder {
    crate::tests::given(degrees, sizes).seed(1)
}

fn paper(vertices: u64) -> Builder {
    laws(vertices).avg_degree(25.0).max_degree(500).min_size(500).max_size(10_000).mu(0.2)
}

fn by_model(cases: impl IntoIterator<Item = (impl std::fmt::Display, Builder)>) -> Vec<(String, Builder)> {
    let both =
        |(name, builder): (_, Builder)| MODELS.map(|model| (format!("{name}, {model}"), builder.clone().model(model)));
    cases.into_iter().flat_map(both).collect()
}

fn on(routes: &[Route], cases: impl IntoIterator<Item = (String, Builder)>) -> Vec<Case> {
    let each = |(name, builder): (String, Builder)| {
        routes.iter().map(move |&route| Case { name: format!("{name}, {route:?}"), builder: builder.clone(), route })
    };
    cases.into_iter().flat_map(each).collect()
}

/// Every variant in every order, and the corners, on every route.
pub fn small() -> Vec<Case> {
    on(
        &ROUTES,
        [variants(), overlaps(), blocks(), corners(), finishes(), extensions(), geometries(), directions(), sharings()]
            .into_iter()
            .flatten(),
    )
}

fn variants() -> Vec<(String, Builder)> {
    let sampled = laws(1_500).avg_degree(11.3).max_degree(120).min_size(25).max_size(400);
    let degrees = (0..1_500).map(|at| f64::from(2 + 300 / (4 + at * 37 % 101)));
    let listed = Parameters::builder().degrees(degrees.collect()).seed(u64::MAX);
    let mut cases = Vec::new();
    for order in [Order::Degree, Order::Input, Order::Random, Order::Community] {
        let base = if order == Order::Input { &listed } else { &sampled };
        let by_community = listed.clone().sizes(vec![200, 700, 100, 500]).community_xi(vec![0.1, 0.6, 0.0, 1.0]);
        let variants = [
            ("xi", base.clone().xi(0.3)),
            ("xi 0", base.clone().xi(0.0)),
            ("xi 1", base.clone().xi(1.0)),
            ("mu", base.clone().mu(0.25)),
            ("local mu", base.clone().mu(0.25).local(true)),
            ("xi by community", by_community),
            ("outliers", base.clone().xi(0.4).outliers(60)),
            ("multigraph", base.clone().xi(0.3).multigraph(true)),
        ];
        cases
            .extend(by_model(variants.map(|(name, builder)| (format!("{name}, {order} order"), builder.order(order)))));
    }
    let lopsided = listed.clone().degrees([[59.0; 20].as_slice(), &[0.01; 80]].concat()).sizes(vec![100]);
    cases.push(("weights that stall the draws".to_owned(), lopsided.model(Model::ChungLu)));
    let weights = listed.degrees((0..600).map(|at| 0.3 + f64::from(at * 7 % 50) / 3.0).collect());
    cases.push(("real weights".to_owned(), weights.model(Model::ChungLu)));
    cases
}

fn geometries() -> Vec<(String, Builder)> {
    let base = laws(1_000).min_degree(6).min_size(60).clustering_coefficient(0.3);
    let cases = [
        ("defaults", base.clone()),
        ("out of reach", base.clone().xi(0.6).outliers(30).order(Order::Random)),
        ("finished", base.clone().mu(0.2).exact_mixing(true).connected(true)),
        ("overlap", base.overlap(1.3).clustering_coefficient(0.2)),
    ];
    cases.map(|(name, builder)| (format!("geometry, {name}"), builder)).into()
}

fn directions() -> Vec<(String, Builder)> {
    let base = laws(1_200).max_degree(60).min_size(30).max_size(400);
    let staircase = || (0..50).map(f64::from).collect();
    let cases = [
        ("defaults", laws(1_000)),
        ("the same degrees", base.clone().out_degrees(OutDegrees::Same).order(Order::Random).outliers(30)),
        ("even degrees", base.clone().out_degrees(OutDegrees::Even).order(Order::Community).xi(0.0)),
        ("exact mixing and weights", base.clone().mu(0.1).exact_mixing(true).weight_mu(0.3)),
        ("exact local mixing", base.mu(0.7).local(true).exact_mixing(true)),
        ("hubs", laws(1_000).gamma(2.0).min_degree(2).max_degree(300)),
        ("cliques", given(&[(39, 120)], &[(40, 3)]).xi(0.05)),
        ("a staircase", laws(50).degrees(staircase()).given_out_degrees((0..50).rev().collect()).sizes(vec![25, 25])),
    ];
    cases.map(|(name, builder)| (format!("directed, {name}"), builder.directed(true))).into()
}

fn sharings() -> Vec<(String, Builder)> {
    let base = laws(1_500).max_degree(100).min_size(30).max_size(400).shared_vertices(Amount::Percent(30.0));
    let cases = [
        ("mu", base.clone().mu(0.3)),
        ("outliers in random order", base.clone().shared_by(4).outliers(40).order(Order::Random)),
        ("finished", base.clone().mu(0.3).exact_mixing(true).connected(true).weight_mu(0.2)),
        ("geometry", base.clustering_coefficient(0.2)),
        ("misfits", given(&[(80, 12), (4, 288)], &[(50, 1), (10, 35)]).shared_vertices(Amount::Count(100))),
        ("the only cover", given(&[(6, 100)], &[(100, 1), (60, 2)]).shared_vertices(Amount::Count(60)).shared_by(3)),
    ];
    cases.map(|(name, builder)| (format!("shared vertices, {name}"), builder)).into()
}

fn overlaps() -> Vec<(String, Builder)> {
    let base = laws(1_500).max_degree(100).min_size(30).max_size(400).xi(0.3).overlap(2.3);
    let cases = [
        ("degree order", base.clone().rho(0.3)),
        ("random order", base.clone().rho(-0.2).dimensions(3).order(Order::Random).outliers(40)),
        ("input order", given(&[(3, 200), (60, 10), (8, 190)], &[(20, 10), (100, 2)]).overlap(1.6)),
        ("1 dimension", base.clone().dimensions(1).xi(0.0)),
        ("64 dimensions", base.clone().dimensions(64).rho(1.0)),
        ("eta 1", base.overlap(1.0)),
        ("only outliers", laws(50).outliers(50).overlap(2.0)),
        ("misfits", given(&[(80, 12), (4, 288)], &[(6, 50)]).overlap(1.5).xi(0.1)),
    ];
    cases.map(|(name, builder)| (format!("overlap, {name}"), builder)).into()
}

/// Every move of finishing, and the presets.
fn finishes() -> Vec<(String, Builder)> {
    let sparse = || laws(1_500).min_degree(2).min_size(20).max_size(600);
    let exact = |builder: Builder, mu| builder.mu(mu).exact_mixing(true);
    let mut cases = by_model([
        ("connected", sparse().xi(0.3).connected(true)),
        ("connected with too few edges", sparse().min_degree(1).xi(0.9).outliers(30).connected(true)),
        ("connected with hardly any mixing", laws(1_500).max_size(60).xi(0.001).connected(true)),
        ("exact mixing", exact(laws(1_500).gamma(2.0).max_degree(150), 0.15)),
        ("exact mixing of two communities", exact(laws(600).sizes(vec![300, 300]), 0.7)),
        ("exact local mixing with outliers", exact(laws(1_500).local(true).outliers(20), 0.3)),
        ("connected with exact mixing", exact(sparse().connected(true).outliers(20), 0.3)),
    ]);
    cases.push(("overlap, finished".to_owned(), exact(laws(1_500).overlap(2.0).connected(true), 0.2)));
    for (preset, vertices) in [(Preset::LfrSmall, 1_000), (Preset::LfrBig, 1_000), (Preset::GirvanNewman, 128)] {
        cases.push((format!("the preset {preset}"), laws(vertices).preset(preset).mu(0.25)));
    }
    cases
}

/// Two levels and weights.
fn extensions() -> Vec<(String, Builder)> {
    let nested = || laws(1_500).min_size(20).max_size(120).macro_min_size(100).macro_max_size(500);
    let mut cases = by_model([
        ("weights", laws(1_500).xi(0.3).outliers(30).weight_mu(0.15)),
        ("weights out of reach", laws(1_500).min_degree(1).connected(true).weight_mu(0.6).strength_exponent(2.2)),
    ]);
    let others = [
        ("weights with overlap", laws(1_500).overlap(2.0).weight_mu(0.3)),
        ("two levels by default", laws(1_000).macro_xi(0.1)),
        ("two levels by mu", nested().mu(0.4).macro_mu(0.1).order(Order::Random)),
        ("two closed levels with hubs", nested().gamma(1.8).max_degree(600).xi(0.3).macro_xi(0.0)),
        (
            "two levels and all else",
            nested().xi(0.6).outliers(30).connected(true).weight_mu(0.2).order(Order::Community),
        ),
    ];
    cases.extend(others.map(|(name, builder)| (name.to_owned(), builder)));
    cases
}

/// Inside degrees and affinities.
fn blocks() -> Vec<(String, Builder)> {
    let degrees =
        || Parameters::builder().degrees((0..1_500).map(|at| f64::from(4 + 300 / (4 + at * 37 % 101))).collect());
    let labels = || (0..1_500).map(|at| if at % 3 == 0 { 5 } else { at * at % 211 }).collect();
    let inside = || degrees().membership(labels()).inside_degrees((0..1_500).map(|at| at % 4).collect()).seed(1);
    let chain =
        |count: u32| (0..3 * count).map(|at| (at % count, at * 7 % 11 % count, 0.3 + f64::from(at % 5))).collect();
    let cases = [
        ("inside degrees", inside()),
        ("inside degrees with outliers", inside().outliers(5).order(Order::Random)),
        ("inside degrees and an affinity", inside().affinity(vec![(5, 1, 1.0), (4, 9, 2.0), (5, 4, 0.5)])),
        ("an affinity", laws(1_200).sizes(vec![100; 12]).xi(0.6).affinity(chain(12))),
        (
            "a crowded affinity with outliers",
            given(&[(30, 40), (6, 90)], &[(20, 6)]).outliers(10).xi(0.9).affinity(chain(6)),
        ),
    ];
    cases.map(|(name, builder)| (name.to_owned(), builder)).into()
}

/// Complements, trails, exchanges, clocks, and the sequences' fallbacks.
fn corners() -> Vec<(String, Builder)> {
    let staircase =
        |size: u32| (1..size).map(|degree| (degree, 1 + usize::from(degree == size / 2))).collect::<Vec<_>>();
    by_model([
        ("defaults", laws(1_000)),
        ("one vertex", laws(1)),
        ("seven vertices", laws(7)),
        ("no edges", given(&[(0, 30)], &[(10, 3)])),
        ("lone vertices", given(&[(3, 20)], &[(1, 20)])),
        ("odd sum", given(&[(2, 3), (3, 3)], &[(6, 1)])),
        ("cliques", given(&[(39, 120)], &[(40, 3)]).xi(0.0)),
        ("near cliques", given(&[(38, 60), (30, 45), (12, 15)], &[(40, 3)]).xi(0.05)),
        ("dense and lopsided", given(&[(39, 100), (3, 20)], &[(40, 3)]).xi(0.02)),
        ("complete", given(&[(49, 50)], &[(10, 5)]).xi(0.5)),
        ("star", given(&[(1, 499), (499, 1)], &[(50, 10)])),
        ("staircase", given(&staircase(60), &[(20, 3)]).xi(0.4)),
        ("staircase in one community", given(&staircase(60), &[(60, 1)]).xi(0.0)),
        ("odd communities", given(&[(3, 140), (4, 70)], &[(7, 30)]).xi(0.0)),
        ("nothing to exchange", given(&[(3, 10)], &[(5, 2)]).xi(0.0)),
        ("misfits", given(&[(60, 14), (3, 286)], &[(12, 1), (8, 1), (5, 56)]).xi(0.1)),
        ("hubs", laws(2_000).gamma(2.0).min_degree(2).max_degree(1_000)),
        ("capped degrees", laws(300).gamma(0.8).min_degree(1).max_degree(299).max_iter(1)),
        ("exponents 0 and 1", laws(800).gamma(0.0).max_degree(20).beta(1.0).min_size(10).max_size(200)),
        ("narrow sizes", laws(1_013).min_size(50).max_size(53).max_iter(1)),
        ("closed with outliers", laws(1_000).outliers(100).xi(0.0)),
        ("few outliers qualify", given(&[(33, 50), (30, 44), (20, 6)], &[(45, 2)]).outliers(10).xi(0.001)),
        ("outliers and misfits", given(&[(30, 50), (20, 450)], &[(100, 1), (10, 25)]).outliers(150).xi(0.2)),
        ("outliers and lone misfits", laws(1_000).gamma(1.5).max_degree(96).sizes(vec![30; 30]).outliers(100)),
        ("a misfit and no background", given(&[(300, 1), (4, 999)], &[(100, 10)]).xi(0.0)),
        ("no edges and a mu", given(&[(0, 30)], &[(10, 3)]).mu(0.2)),
        ("a closed multigraph", laws(300).xi(0.0).multigraph(true)),
        ("one closed community", given(&[(3, 100), (4, 1)], &[(35, 1), (33, 2)]).community_xi(vec![0.5, 0.0, 0.5])),
        ("closed communities of one parity", given(&[(3, 20), (2, 1)], &[(7, 3)]).xi(0.0)),
        ("one parity and a helper", given(&[(9, 22), (2, 8)], &[(11, 2), (8, 1)]).xi(0.0)),
        ("a large staircase", given(&staircase(300), &[(300, 1)]).xi(0.0)),
        ("an open multigraph", laws(300).xi(1.0).multigraph(true)),
        ("one community and a local mu", laws(60).sizes(vec![60]).mu(0.0).local(true)),
        ("steep laws", laws(500).gamma(900.0).max_degree(400).beta(30.0)),
    ])
}

/// Graphs that cross the standard tuning's thresholds.
pub fn large() -> Vec<Case> {
    let mut cases = by_model([
        ("the paper's laws", paper(150_000)),
        ("defaults in community order", laws(100_000).outliers(1_000).order(Order::Community)),
        ("giants by size", laws(150_000).min_size(30_000).max_size(90_000).order(Order::Random)),
        ("a giant by volume", laws(40_000).sizes(vec![39_000, 1_000]).avg_degree(75.0).max_degree(900)),
        ("dense communities", laws(12_000).min_degree(60).max_degree(2_000).gamma(2.0).min_size(1_100).max_size(2_500)),
        (
            "a computed order and more communities than tags",
            laws(1_100_000).min_degree(1).max_degree(40).min_size(2).max_size(8).order(Order::Random),
        ),
        ("a clique with hubs", laws(1_500).gamma(1.0).min_degree(20).max_degree(1_499).sizes(vec![1_500]).xi(0.1)),
        ("many collisions", laws(20_000).gamma(2.0).max_degree(5_000).xi(0.7)),
    ]);
    cases.push(("overlap".to_owned(), laws(40_000).overlap(2.0).rho(0.3).dimensions(4)));
    cases.push(("shared vertices".to_owned(), paper(150_000).shared_vertices(Amount::Percent(20.0)).shared_by(3)));
    let giants = laws(200_000).min_degree(2).gamma(2.1).max_degree(4_000).sizes(vec![70_000, 70_000, 60_000]);
    cases.push(("finished giants".to_owned(), giants.mu(0.3).exact_mixing(true).connected(true)));
    let nested = laws(200_000).max_size(20_000).macro_min_size(30_000).macro_max_size(120_000);
    cases.push(("weights on giant macro communities".to_owned(), nested.mu(0.4).weight_mu(0.2)));
    let rows = vec![(0, 1, 3.0), (0, 0, 1.0), (1, 2, 0.5), (0, 2, 0.5), (1, 1, 1.0)];
    cases.push((
        "an affinity of giants".to_owned(),
        laws(150_000).sizes(vec![70_000, 70_000, 10_000]).xi(0.7).affinity(rows),
    ));
    let ringed = laws(350_000).sizes([vec![100_000], vec![1_000; 250]].concat()).clustering_coefficient(0.3);
    cases.push(("geometry with a pilot, a giant and a sample".to_owned(), ringed));
    let giants = laws(150_000).gamma(2.1).max_degree(3_000).min_size(20_000).max_size(90_000).xi(0.5);
    cases.push(("directed, with giants and many collisions".to_owned(), giants.directed(true)));
    cases.push(("directed, with hubs".to_owned(), laws(20_000).gamma(2.0).max_degree(2_000).directed(true)));
    let sparse = laws(1_100_000).min_degree(1).max_degree(10).max_size(100);
    cases.push(("directed, in a computed order".to_owned(), sparse.directed(true)));
    on(&[Route::Plain], cases)
}

/// Graphs whose tasks have reached, and outgrown, the cache's size.
pub fn huge() -> Vec<Case> {
    on(
        &[Route::Plain],
        by_model([
            ("the paper's 10M", paper(10_000_000)),
            ("defaults at 10M", laws(10_000_000)),
            ("the paper's 100M", paper(100_000_000)),
        ]),
    )
}
