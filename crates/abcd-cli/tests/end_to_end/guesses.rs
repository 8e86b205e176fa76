//! The flags that overrule a guess about a file.

use crate::networks::{self, EDGES};

#[test]
fn fit_and_score_take_the_ends_and_the_column_by_name_or_number() {
    let here = networks::sandbox();
    let rows = networks::edges().into_iter().map(|(u, v)| format!("v{},v{u},v{v}", (u + 5) % 36));
    here.write_column("seen.csv", ["witness,who,whom".to_owned()].into_iter().chain(rows));
    let plain = here.succeed("fit edges.csv rings.csv --no-output --json").json();
    assert_eq!(plain["real"]["edges"], EDGES);
    let modularity = &here.succeed("score rings.csv rings.csv --edges edges.csv --json").json()[0]["modularity"];

    for flags in ["--ends who,whom --column ring", "--ends 3,2 --column 3"] {
        let fitted = here.succeed(&format!("fit seen.csv both.csv {flags} --no-output --json")).json();
        assert_eq!(fitted["real"], plain["real"]);
        let scores = here.succeed(&format!("score rings.csv both.csv --edges seen.csv {flags} --json")).json();
        assert_eq!((&scores[0]["ami"], &scores[0]["modularity"]), (&1.0.into(), modularity));
    }
}

#[test]
fn a_choice_that_no_file_has_is_refused() {
    let here = networks::sandbox();
    for (args, cause) in [
        ("score rings.csv both.csv --column 4", "of that name or number"),
        ("score rings.csv both.csv --ends 1,2", "two columns of --edges"),
        ("fit edges.csv rings.csv --ends 1 --no-output", "expected two columns"),
        ("fit edges.csv rings.csv --ends source,to --no-output", "--ends has \"to\""),
        ("fit rings.gml --ends 1,2 --no-output", "leave out --ends"),
    ] {
        here.run(args).assert_ends(2, cause);
    }
}
