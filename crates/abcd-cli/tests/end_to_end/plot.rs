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
    here.run("check absent --plot plot.png").assert_ends(2, "end in .svg");
    assert!(here.list(".").is_empty());
}
