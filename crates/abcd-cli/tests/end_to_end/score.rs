//! `abcd score` on one truth.

use serde_json::Value;

use crate::networks::{self, EDGES, write_table};
use crate::sandbox::Sandbox;

fn score(here: &Sandbox, args: &str) -> Value {
    here.succeed(&format!("score {args} --json")).json()[0].take()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!(found.as_f64().is_some_and(|found| (found - expected).abs() < 1e-6), "{found} is not {expected}");
}

#[test]
fn a_column_is_chosen_in_a_table_or_in_gml() {
    let here = networks::sandbox();
    for found in ["both.csv", "rings.gml"] {
        assert_near(&score(&here, &format!("rings.csv {found} --column ring"))["ami"], 1.0);
        // Of a ring's 66 pairs, 30 have one parity.
        assert_near(&score(&here, &format!("rings.csv {found} --column parity"))["pair_recall"], 30.0 / 66.0);
    }
    here.run("score rings.csv rings.csv --column club").assert_ends(2, "club");
}

#[test]
fn edges_add_the_measures_that_need_them() {
    let here = networks::sandbox();
    assert!(score(&here, "rings.csv rings.csv")["modularity"].is_null());
    for edges in ["edges.csv", "rings.gml"] {
        let scores = score(&here, &format!("rings.csv rings.csv --edges {edges}"));
        assert_near(&scores["modularity"], 1.0 - 3.0 / EDGES as f64 - 1.0 / 3.0);
        assert_near(&scores["agri"], 1.0);
    }
}

#[test]
fn unclustered_vertices_count_as_asked() {
    let here = networks::sandbox();
    write_table(&here, "two.csv", "vertex,label", |vertex| ["0", "1", "-1"][vertex / 12].to_owned());
    let singletons = score(&here, "rings.csv two.csv");
    assert_eq!(singletons["clusters"], 14);
    assert_near(&singletons["pair_recall"], 2.0 / 3.0);
    assert_near(&score(&here, "rings.csv two.csv --unclustered class")["ami"], 1.0);
    let none = score(&here, "rings.csv two.csv --unclustered none");
    assert!(none["ami"].is_null() && none["onmi"].is_number(), "{none}");
}

#[test]
fn a_run_folder_brings_its_edges_and_its_outliers() {
    let here = Sandbox::new();
    here.succeed("generate -n 500 --outliers 10 --seed 1 -o graph");
    let scores = score(&here, "graph graph/communities.tsv");
    assert_near(&scores["ami"], 1.0);
    assert_near(&scores["agri"], 1.0);
    assert_eq!(score(&here, "graph graph/communities.tsv --outliers ignore")["vertices"], 490);
    here.run("score graph graph/communities.tsv --edges graph/edges.tsv").assert_ends(2, "--edges");
}

#[test]
fn a_cover_has_only_onmi() {
    let here = networks::sandbox();
    let same = score(&here, "cover.csv cover.csv");
    assert!(same["ami"].is_null());
    assert_near(&same["onmi"], 1.0);
    let onmi = score(&here, "cover.csv rings.csv")["onmi"].as_f64().unwrap();
    assert!(0.5 < onmi && onmi < 1.0, "{onmi}");
}
