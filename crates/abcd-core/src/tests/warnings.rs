//! A result that is far from what was asked is warned of, and an ordinary one is not.

use super::given;
use crate::params::BuilderInternals as _;
use crate::{Builder, Fact, Model, Parameters, Remedy};

fn warnings(builder: Builder, seed: u64) -> Vec<String> {
    builder.seed(seed).build().unwrap().generate().unwrap().warnings().to_vec()
}

fn sized(vertices: u64) -> Builder {
    Parameters::builder().vertices(vertices)
}

#[test]
fn a_warning_holds_its_figures_and_its_remedies_as_data() {
    let graph = sized(10_000).gamma(2.0).max_degree(1_000).mu(0.1).seed(1).build().unwrap().generate().unwrap();
    let missed = Fact::MissedMixing { expected: 0.1, reached: graph.mixing() };
    let message = graph.messages().iter().find(|message| message.fact() == missed).unwrap();
    assert!(message.remedies().contains(&Remedy::Lower("max_degree")));
    assert!(graph.warnings().contains(&message.to_string()));

    let parameters = sized(1_000).max_size(5_000).build().unwrap();
    assert_eq!(parameters.messages()[0].fact(), Fact::LoweredBound { parameter: "max_size", from: 5_000, to: 1_000 });
}

#[test]
fn a_missed_mixing_gets_one_warning_with_both_figures_a_cause_and_a_flag() {
    let hubs = || sized(10_000).gamma(2.0).max_degree(1_000).mu(0.1);
    let overlap = sized(1_000).overlap(3.0).min_size(10).max_size(100).xi(0.05);
    for (builder, words) in [
        (hubs(), ["predict 0.1000", "lower --max-degree"]),
        (given(&[(30, 20), (3, 80)], &[(50, 2)]).mu(0.1), ["too small to hold", "give larger sizes"]),
        (
            given(&[(30, 20), (3, 80)], &[(10, 10)]).xi(0.1),
            ["20 vertices fit no community", "lower the largest degrees"],
        ),
        (overlap, ["predict 0.04", "lower --overlap"]),
        (sized(10_000).sizes(vec![7_000, 3_000]).mu(0.2).local(true), ["predict 0.2000", "leave out --local"]),
    ] {
        let graph = builder.seed(1).build().unwrap().generate().unwrap();
        let about: Vec<_> = graph.warnings().iter().filter(|warning| warning.contains("mixing")).collect();
        assert_eq!(about.len(), 1, "{words:?}: {about:?}");
        assert!(about[0].contains(&format!("{:.4}", graph.mixing())), "{about:?}");
        assert!(words.iter().all(|word| about[0].contains(word)), "{words:?}: {about:?}");
    }
}

/// Each graph raises a false alarm with a chance under 10⁻⁴, so the 270 do on fewer than 3% of random streams.
#[test]
fn ordinary_graphs_are_quiet() {
    for builder in [
        sized(100),
        sized(300).xi(0.4),
        sized(300).xi(0.9).model(Model::ChungLu),
        sized(1_000).mu(0.05),
        sized(1_000).mu(0.3).local(true),
        sized(5_000).sizes(vec![3_500, 1_500]).xi(0.5),
        sized(5_000).outliers(250).xi(0.3),
        sized(2_000).sizes(vec![1_000, 600, 400]).community_xi(vec![0.1, 0.8, 0.4]),
        sized(5_000).overlap(2.0).min_size(500).max_size(2_500).xi(0.6),
    ] {
        for seed in 0..30 {
            assert_eq!(warnings(builder.clone(), seed), [""; 0], "{builder:?}");
        }
    }
}

#[test]
fn a_default_that_removes_a_power_law_is_warned_of_and_a_given_bound_is_not() {
    for (builder, words) in [
        (sized(400).avg_degree(20.0), "every degree at 20, which is no power law; raise --max-degree"),
        (sized(400).min_degree(18), "every degree between 18 and 20"),
        (sized(400).max_degree(5), "lower --min-degree"),
        (sized(10_000).min_size(1_000), "every community size at 1000, which is no power law; raise --max-size"),
        (sized(10_000).max_size(50), "lower --min-size"),
    ] {
        let parameters = builder.build().unwrap();
        assert!(matches!(parameters.warnings(), [only] if only.contains(words)), "{:?}", parameters.warnings());
    }
    let regular = sized(400).min_degree(20).max_degree(20).min_size(100).max_size(100);
    assert!(regular.build().unwrap().warnings().is_empty());
}

#[test]
fn a_local_mu_is_limited_by_the_largest_community() {
    let builder = given(&[(4, 100)], &[(50, 1), (10, 5)]).mu(0.6).local(true);
    let refusal = builder.build().unwrap().generate().unwrap_err().to_string();
    assert!(refusal.contains("largest community") && refusal.contains("works is 0.5"), "{refusal}");
}

#[test]
fn a_twin_is_held_against_the_mixing_that_it_was_fitted_to() {
    let builder = || given(&[(30, 20), (3, 80)], &[(50, 2)]).xi(0.1);
    let plain = builder().seed(1).build().unwrap().generate().unwrap();
    assert!(plain.warnings()[0].contains("predict"));
    let twin = builder().fitted_to(plain.mixing()).seed(1).build().unwrap().generate().unwrap();
    assert_eq!(twin.fingerprint(), plain.fingerprint());
    assert!(twin.warnings().is_empty(), "{:?}", twin.warnings());
    assert!(warnings(builder().fitted_to(0.01), 1)[0].contains("fitted to 0.0100"));
}
