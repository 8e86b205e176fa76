use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_engine::Runner;
use abcd_read::ids::NONE;
use proptest::prelude::*;

use super::side::Side;
use super::*;

fn score(truth: &[u32], found: &[u32]) -> Scores {
    Truth::new(Clustering::from_labels(truth.to_vec()))
        .unwrap()
        .score(Clustering::from_labels(found.to_vec()), &())
        .unwrap()
}

fn symmetric(scores: &Scores) -> [Option<f64>; 5] {
    [scores.ami, scores.nmi, scores.ari, scores.onmi, scores.omega]
}

fn labels() -> impl Strategy<Value = (Vec<u32>, Vec<u32>)> {
    (1u32..30, 1u32..30)
        .prop_flat_map(|(a, b)| prop::collection::vec((0..a, 0..b), 1..80))
        .prop_map(|pairs| pairs.into_iter().unzip())
}

fn permutations(items: &[u32]) -> Vec<Vec<u32>> {
    let led_by = |place: usize| {
        permutations(&[&items[..place], &items[place + 1..]].concat())
            .into_iter()
            .map(move |rest| [vec![items[place]], rest].concat())
    };
    if items.is_empty() { vec![Vec::new()] } else { (0..items.len()).flat_map(led_by).collect() }
}

proptest! {
    #![proptest_config(crate::seeded_cases(100))]

    #[test]
    fn scores_are_symmetric_and_ignore_labels_and_threads_to_the_last_digit((truth, found) in labels()) {
        let scores = score(&truth, &found);
        let turned = score(&found, &truth);
        prop_assert_eq!(symmetric(&scores), symmetric(&turned));
        prop_assert_eq!(scores.pair_precision, turned.pair_recall);
        let relabelled: Vec<u32> = found.iter().rev().map(|label| u32::MAX - 1 - 7 * label).collect();
        let reversed: Vec<u32> = truth.iter().rev().copied().collect();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        prop_assert_eq!(&scores, &pool.install(|| score(&reversed, &relabelled)));
        prop_assert!(symmetric(&scores).iter().all(|score| (-1.0..=1.0).contains(&score.unwrap())));
    }

    #[test]
    fn the_route_for_covers_agrees_on_partitions((truth, found) in labels()) {
        let [a, b] = [&truth, &found].map(|labels| Communities::of_cover((0..=labels.len() as u32).collect(), labels.clone(), 30));
        let as_covers = covers::compare(&Side::of_cover(&a), &Side::of_cover(&b), &Runner::new(&())).unwrap().0;
        prop_assert!((as_covers.onmi.unwrap() - score(&truth, &found).onmi.unwrap()).abs() < 1e-12);
    }

    #[test]
    fn a_cover_equals_itself(sets in prop::collection::vec(prop::collection::btree_set(0u32..12, 1..12), 1..14)) {
        let cover = || Clustering::from_sets(sets.clone());
        let scores = Truth::new(cover()).unwrap().score(cover(), &()).unwrap();
        prop_assert!((scores.onmi.unwrap() - 1.0).abs() < 1e-12, "{scores:?}");
    }
}

#[test]
fn over_all_shuffles_the_adjusted_scores_average_zero() {
    let all = permutations(&[0, 0, 0, 1, 1, 2]);
    let scores: Vec<_> = all.iter().map(|found| score(&[0, 0, 0, 0, 1, 1], found)).collect();
    assert!(scores.iter().map(|scores| scores.ami.unwrap()).sum::<f64>().abs() < 1e-10);
    assert!(scores.iter().map(|scores| scores.ari.unwrap()).sum::<f64>().abs() < 1e-10);
}

#[test]
fn degenerate_clusterings_score_one_or_zero() {
    let [one, singletons] = [[7; 4], [0, 1, 2, 3]];
    for equal in [&one[..], &singletons, &[3]] {
        let scores = score(equal, equal);
        assert_eq!(symmetric(&scores), [Some(1.0); 5]);
        assert_eq!([scores.pair_precision, scores.pair_recall], [Some(1.0); 2]);
    }
    let scores = score(&one, &singletons);
    assert_eq!(symmetric(&scores), [Some(0.0); 5]);
    assert_eq!([scores.pair_precision, scores.pair_recall], [None, Some(0.0)]);
    assert_eq!(score(&singletons, &[NONE; 4]).ami, Some(1.0));
}

#[test]
fn products_of_pair_counts_may_pass_64_bits() {
    let pairs = |vertices: u64| vertices * (vertices - 1) / 2;
    let n = 4_000_000_000;
    // Halves against quarters.
    let ari = adjusted_rand(pairs(n), [2 * pairs(n / 2), 4 * pairs(n / 4)], 4 * pairs(n / 4));
    assert!((ari - 0.5).abs() < 1e-9, "{ari}");
}

#[test]
fn outliers_count_in_three_ways() {
    let graph =
        abcd_core::Parameters::builder().vertices(300).outliers(30).seed(1).build().unwrap().generate().unwrap();
    let labels = graph.communities(0..300);
    let apart: Vec<u32> = labels.iter().map(|&label| if label == 0 { NONE } else { label }).collect();
    let score = |outliers, labels: &[u32]| {
        let scores =
            Truth::of_graph(&graph).outliers(outliers).score(Clustering::from_labels(labels.to_vec()), &()).unwrap();
        (scores.vertices, scores.ami == Some(1.0), scores.agri == Some(1.0))
    };
    assert_eq!(
        [score(Outliers::Class, &labels), score(Outliers::Class, &apart)],
        [(300, true, true), (300, false, false)]
    );
    assert_eq!(
        [score(Outliers::Singletons, &labels), score(Outliers::Singletons, &apart)],
        [(300, false, false), (300, true, true)]
    );
    assert_eq!([score(Outliers::Ignore, &labels), score(Outliers::Ignore, &apart)], [(270, true, true); 2]);
}

#[test]
fn unclustered_vertices_count_in_three_ways_and_a_clash_with_the_outliers_is_said() {
    let parameters = abcd_core::Parameters::builder().vertices(300).outliers(30).seed(1).build().unwrap();
    let graph = parameters.generate().unwrap();
    let apart: Vec<u32> =
        graph.communities(0..300).iter().map(|&label| if label == 0 { NONE } else { label }).collect();
    for (outliers, unclustered, is_perfect) in [
        (Outliers::Class, Unclustered::Singletons, false),
        (Outliers::Class, Unclustered::Class, true),
        (Outliers::Class, Unclustered::None, false),
        (Outliers::Singletons, Unclustered::Singletons, true),
        (Outliers::Singletons, Unclustered::Class, false),
        (Outliers::Ignore, Unclustered::None, true),
    ] {
        let truth = Truth::of_graph(&graph).outliers(outliers).unclustered(unclustered);
        let scores = truth.score(Clustering::from_labels(apart.clone()), &()).unwrap();
        assert_eq!(scores.onmi == Some(1.0), is_perfect, "{outliers:?} {unclustered:?}");
        assert_eq!(scores.notes.iter().any(|note| note.contains("--unclustered")), !is_perfect, "{:?}", scores.notes);
    }
}

#[test]
fn a_partial_cover_gets_networkits_figure() {
    let halves = Truth::new(Clustering::from_labels(vec![0, 0, 0, 0, 1, 1, 1, 1])).unwrap();
    let partial = Clustering::from_sets([vec![0, 1, 2], vec![2, 3, 4, 5]]);
    let onmi = halves.unclustered(Unclustered::None).score(partial, &()).unwrap().onmi.unwrap();
    assert!((onmi - 0.274397).abs() < 1e-6, "{onmi}");
}

#[test]
fn vertices_of_the_graph_that_the_truth_lacks_are_counted() {
    use abcd_read::clustering::Listing;
    use abcd_read::network::{Arcs, Direction};

    let name = std::path::Path::new("truth");
    let listing = || Clustering(Listing::new(name, Some(vec![1, 2, 3, 4]), vec![1, 1, 2, NONE], Default::default()));
    let notes = |ends: &[u32]| {
        let arcs = Arcs::new(name, ends.to_vec(), [], Default::default());
        Truth::with_arcs(listing(), arcs, Direction::Dropped).unwrap().score(listing(), &()).unwrap().notes.join("\n")
    };
    assert!(!notes(&[1, 2, 3, 4]).contains("lacks"));
    assert!(notes(&[1, 2, 3, 4, 4, 9]).contains("it lacks 1 of the graph's 5 vertices"));
}
