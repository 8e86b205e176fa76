//! `abcd check --plot`.

use crate::sandbox::Sandbox;

#[test]
#[cfg(unix)]
fn the_plot_is_small_escaped_and_the_same_on_any_thread_count() {
    let here = Sandbox::new();
    here.succeed("generate -n 100k --min-size 10 --max-size 20 --max-degree 8 --seed 1 -o a<b>&");
    let plain = here.succeed("check a<b>&").stdout;
    assert_eq!(here.succeed("check a<b>& --plot one.svg -j 1").stdout, plain);
    here.succeed("check a<b>& --plot three.svg -j 3");
    let svg = here.read("one.svg");
    assert!(svg == here.read("three.svg") && svg.len() < 300_000);
    assert!(svg.contains("a&lt;b&gt;&amp;") && svg.contains("predicted") && !svg.contains("NaN"));
    assert_eq!(here.list("."), ["a<b>&", "one.svg", "three.svg"]);
}

#[test]
fn a_bad_path_is_refused_before_the_run_is_read() {
    let here = Sandbox::new();
    here.run("check absent --plot missing/plot.svg").assert_ends(2, "missing/plot.svg");
    here.run("check absent --plot plot.jpg").assert_ends(2, "end in .svg, .pdf or .png");
    assert!(here.list(".").is_empty());
}

#[test]
fn the_summary_the_table_and_the_plot_count_communities_without_the_outliers() {
    let here = Sandbox::new();
    let row = |table: &str, label: &str| {
        table.lines().find_map(|line| Some(line.strip_prefix(label)?.split_whitespace().next()?.to_owned()))
    };
    here.write_column("sizes", [300, 200, 400, 100]);
    for (flags, outliers, slots) in [
        ("", None, 4),
        ("-n 1020 --outliers 20", Some("20"), 5),
        ("--overlap 1.5", None, 5),
        ("--overlap 1.5 -n 1020 --outliers 20", Some("20"), 5),
    ] {
        let summary = here.succeed(&format!("generate --sizes sizes {flags} --seed 1 -o run --force")).stderr;
        let table = here.succeed("check run --plot run.svg").stdout;
        for text in [summary, table] {
            assert_eq!(row(&text, "communities").as_deref(), Some("4"), "{flags}");
            assert_eq!(row(&text, "outliers").as_deref(), outliers, "{flags}");
        }
        let svg = here.read("run.svg");
        assert!(svg.contains("communities 4 ·") && !svg.contains("NaN"), "{flags}");
        assert_eq!(svg.contains("outliers"), outliers.is_some(), "{flags}");
        assert_eq!(here.succeed("check run --json").json()["communities"], slots, "{flags}");
    }
}
