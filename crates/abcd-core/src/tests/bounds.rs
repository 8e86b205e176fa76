//! Validation at each bound and just past it, and the figures that its messages give.

use crate::internal::{Declaration, ParametersInternals as _, PurityRule, Value};
use crate::{Builder, Communities, Model, Order, Parameters, Preset, Purity};

/// The builder with parameters from words of the form `name=value`.
fn with(mut builder: Builder, words: &str) -> Builder {
    for (name, text) in words.split(' ').filter_map(|word| word.split_once('=')) {
        let parameter = Declaration::of(name);
        builder = builder.with(parameter, parameter.parse(text).unwrap());
    }
    builder
}

fn hundred(words: &str) -> Builder {
    with(Parameters::builder().vertices(100).min_size(10).seed(1), words)
}

fn refusal(builder: Builder) -> String {
    builder.build().unwrap_err().to_string()
}

#[test]
fn each_bound_is_taken_and_the_next_value_refused() {
    for (last, past, words) in [
        ("outliers=100", "outliers=101", "at most the 100"),
        ("max_iter=1", "max_iter=0", "from 1 to 1000000"),
        ("max_iter=1M", "max_iter=1000001", "from 1 to 1000000"),
        ("gamma=0", "gamma=-0.1", "from 0 up"),
        ("min_degree=99", "min_degree=100", "at most 99, the largest degree among 100 vertices"),
        ("min_degree=9 max_degree=9", "min_degree=10 max_degree=9", "at most `max_degree`, 9"),
        ("min_degree=0 gamma=0", "min_degree=0 gamma=0.1", "infinite"),
        ("avg_degree=99 max_degree=99", "avg_degree=99.5 max_degree=99", "from 1 to `max_degree`, 99"),
        ("min_size=100", "min_size=101", "at most the 100 vertices"),
        ("min_size=20 max_size=20", "min_size=21 max_size=20", "at most `max_size`, 20"),
        ("min_size=1", "min_size=0", "at least one vertex"),
        ("xi=1", "xi=1.5", "from 0 to 1: for 1.5%, write 0.015"),
        ("overlap=1", "overlap=0.99", "from 1 to 100 here"),
        ("overlap=10 max_size=10", "overlap=11 max_size=10", "at most `max_size`, 10"),
        ("overlap=2 dimensions=1024", "overlap=2 dimensions=1025", "from 1 to 1024"),
        ("overlap=2 rho=-1", "overlap=2 rho=-1.01", "from -1 to 1"),
        ("macro_xi=0.2", "macro_xi=0.21", "at most `xi`, 0.2"),
        ("macro_max_size=100", "macro_max_size=101", "from 1 to the 100"),
        ("macro_min_size=50 macro_max_size=50", "macro_min_size=51 macro_max_size=50", "at most `macro_max_size`, 50"),
        ("macro_min_size=10", "macro_min_size=9", "at most `macro_min_size`, 9"),
        ("weight_mu=0.01", "weight_mu=0", "above 0 and below 1"),
        ("weight_mu=0.99", "weight_mu=1", "above 0 and below 1"),
        ("weight_mu=0.2 strength_exponent=0", "weight_mu=0.2 strength_exponent=-1", "from 0 up"),
        (
            "weight_mu=0.2 max_degree=20 strength_exponent=6.91",
            "weight_mu=0.2 max_degree=20 strength_exponent=6.92",
            "works is 6.91",
        ),
        ("features=65536", "features=65537", "from 1 to 65536"),
        ("features=1 feature_signal=0", "features=1 feature_signal=-1", "is -1; it must be from 0"),
        ("edge_sizes=0,1", "edge_sizes=1,0", "only edges of one vertex"),
        ("vertices=3 min_size=1 edge_sizes=0,0,1,0", "vertices=3 min_size=1 edge_sizes=0,0,1,1", "edges of 4 vertices"),
        (
            "model=configuration edge_sizes=0,1",
            "model=chung-lu edge_sizes=0,1",
            "`model` chung-lu cannot be used with `edge_sizes`",
        ),
        ("outliers=0 mu=0.2", "outliers=1 mu=0.2", "leave one of them out, or add `exact_mixing`"),
        ("overlap=2 order=random", "overlap=2 order=community", "`order` community cannot be used with `overlap`"),
        ("edge_sizes=0,1 purity=strict", "purity=strict", "`purity` needs `edge_sizes`, which makes a hypergraph"),
    ] {
        assert!(hundred(last).build().is_ok(), "{last}: {}", refusal(hundred(last)));
        let refusal = refusal(hundred(past));
        assert!(refusal.contains(words), "{past}: {refusal}");
    }
    for value in ["-1", "101"] {
        assert!(refusal(hundred(&format!("xi={value}"))).ends_with("from 0 to 1"));
    }
}

#[test]
fn given_degrees_may_reach_what_a_vertex_can_have() {
    let degrees = |values: &[f64], words| with(Parameters::builder().degrees(values.to_vec()), words);
    assert!(degrees(&[3.0; 4], "").build().is_ok() && degrees(&[3.0; 4], "edge_sizes=0,0,1").build().is_ok());
    assert!(refusal(degrees(&[4.0; 4], "")).contains("only 3 other vertices"));
    assert!(refusal(degrees(&[4.0; 4], "edge_sizes=0,0,1")).contains("only 3 different edges"));
    assert!(degrees(&[4.0; 4], "multigraph=true").build().is_ok());
}

#[test]
fn a_bound_is_lowered_with_a_warning_only_if_it_is_too_high() {
    let lowered =
        |words| hundred(words).build().unwrap().warnings().iter().filter(|text| text.contains("lowered")).count();
    assert_eq!(["max_degree=99", "max_degree=100", "max_size=100", "max_size=101"].map(lowered), [0, 1, 0, 1]);
}

#[test]
fn every_number_reads_back_as_it_was_given() {
    for words in [
        "gamma=2.2 min_degree=3 max_degree=9 beta=1.1 max_size=40 xi=0.3 outliers=2 max_iter=7 model=chung-lu order=random",
        "avg_degree=6.5 mu=0.3 local=true exact_mixing=true connected=true weight_mu=0.4 strength_exponent=1.2",
        "overlap=1.5 dimensions=3 rho=0.25 features=3 feature_signal=0.5 seed=9",
        "macro_min_size=20 macro_max_size=60 macro_xi=0.05",
        "mu=0.4 macro_mu=0.15",
        "edge_sizes=0,2,1 purity=majority multigraph=true",
    ] {
        let parameters = hundred(words).build().unwrap();
        for (name, text) in words.split(' ').filter_map(|word| word.split_once('=')) {
            assert_eq!(Declaration::of(name).value_in(&parameters).unwrap().to_string(), text, "{name}");
        }
    }
}

#[test]
fn a_preset_fills_in_only_what_is_left_open() {
    let preset = |words| with(Parameters::builder().vertices(500).preset(Preset::LfrBig), words).build().unwrap();
    let own = preset("gamma=3 min_degree=4 mu=0.3 local=false order=degree");
    assert_eq!((own.gamma(), own.avg_degree(), own.max_degree()), (Some(3.0), None, Some(50)));
    assert_eq!((own.local(), own.exact_mixing(), own.order()), (false, true, Order::Degree));
    let finished = |words| (preset(words).local(), preset(words).exact_mixing());
    assert_eq!(finished("mu=0.3 multigraph=true"), (true, false));
    assert_eq!(finished("mu=0.3 macro_mu=0.1"), (false, false));
    assert_eq!(finished("mu=0.3 overlap=2"), (false, true));
    assert_eq!(preset("").model(), Model::Configuration);
}

#[test]
fn a_row_of_purity_needs_a_weight_for_each_majority() {
    let rows = |last: Vec<f64>| hundred("edge_sizes=0,0,1,1,1").purity_weights(vec![vec![1.0; 2], vec![1.0; 2], last]);
    assert!(rows(vec![1.0; 3]).build().is_ok());
    assert!(refusal(rows(vec![1.0; 2])).contains("it needs 3, for majorities of 3 to 5"));
}

#[test]
fn the_laws_of_hyperedges_have_the_paper_s_weights() {
    let weights = |purity| PurityRule::Named(purity).weights(5);
    assert_eq!(
        [Purity::Strict, Purity::Linear, Purity::Majority].map(weights),
        [[0.0, 0.0, 1.0], [3.0, 4.0, 5.0], [1.0; 3]]
    );
    assert_eq!(PurityRule::Named(Purity::Linear).weights(2), [1.0]);
    let law = hundred("edge_sizes=0,1,0,3,0").build().unwrap().hyperedges.unwrap();
    assert_eq!((law.shares(), law.mean_size()), (vec![(2, 0.25), (4, 0.75)], 3.2));
}

#[test]
fn a_seed_that_is_left_open_is_drawn_afresh() {
    // Two draws of 53 bits agree once in 10¹⁶ runs.
    let seed = || Parameters::builder().vertices(100).build().unwrap().seed();
    assert_ne!(seed(), seed());
}

#[test]
fn a_word_that_is_no_choice_is_a_file_only_if_one_has_that_name() {
    let purity = Declaration::of("purity");
    let existing = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    assert_eq!(purity.parse(existing), Ok(Value::File(existing.into())));
    assert!(purity.parse("no such file").unwrap_err().ends_with("or a file"));
}

#[test]
fn a_refusal_names_the_choice_that_is_at_fault() {
    let text = refusal(hundred("overlap=2 order=community"));
    assert!(text.contains("`order` community"), "{text}");
}

#[test]
fn narrow_sizes_are_not_blamed_on_a_largest_size_that_cannot_rise() {
    let parameters = Parameters::builder().vertices(60).min_size(60).seed(1).build().unwrap();
    assert!(parameters.warnings().iter().all(|text| !text.contains("raise")), "{:?}", parameters.warnings());
}

#[test]
fn a_given_cover_has_its_mean_number_of_communities() {
    let cover = Communities::from_lists((0..20).map(|vertex| if vertex < 10 { vec![1, 2] } else { vec![2] }));
    let parameters = Parameters::builder().communities(cover).degrees(vec![2.0; 20]).seed(1).build().unwrap();
    assert_eq!(parameters.cover_depth(), Some(1.5));
}
