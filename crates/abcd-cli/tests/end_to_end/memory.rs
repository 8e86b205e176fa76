//! Memory: the estimate covers the peak, and a run that passes its budget or runs out says so.
#![cfg(target_os = "linux")]

use crate::sandbox::Sandbox;

fn figure(here: &Sandbox, args: &str, name: &str) -> f64 {
    here.succeed(&format!("generate {args} --seed 1 -j 1 --json")).json()[name].as_f64().unwrap()
}

#[test]
fn the_estimate_is_near_the_peak_of_finishing_and_of_a_hypergraph_s_repair() {
    let here = Sandbox::new();
    let of_process = figure(&here, "-n 100 --no-output", "peak_memory");
    for args in [
        "-n 100k --xi 0.9 --connected",
        "-n 200k --min-degree 2 --xi 0.5 --connected",
        "-n 100k --mu 1 --exact-mixing --min-size 25k --max-size 25k",
        "-n 30k --edge-sizes 0,1,1 --gamma 2 --max-degree 10k",
    ] {
        let estimate = figure(&here, &format!("{args} --dry-run"), "memory");
        let peak = figure(&here, &format!("{args} --no-output"), "peak_memory") - of_process;
        assert!((0.7..2.5).contains(&(estimate / peak)), "{args}: {estimate} for a peak of {peak}");
    }
}

#[test]
fn a_run_that_runs_out_of_memory_says_so_and_leaves_nothing() {
    for args in [
        "generate -n 50k --compress zstd -j 2 --seed 1 -o new/run",
        "compat -j 2 benchmark -N 20000 -k 10 -maxk 30 -mu 1",
    ] {
        let mut failures = 0;
        for mebibytes in (8..28).step_by(2) {
            let here = Sandbox::new();
            let finished = here.run_limited(&format!("-d {}", mebibytes << 10), args);
            if finished.code == Some(0) {
                break;
            }
            assert!(matches!(finished.code, Some(1 | 2)), "{args} in {mebibytes} MiB: {}", finished.stderr);
            assert!(
                finished.stderr.starts_with("error: ") && finished.stderr.contains("memory"),
                "{}",
                finished.stderr
            );
            assert_eq!(here.list("."), [""; 0], "{args} in {mebibytes} MiB");
            failures += usize::from(finished.code == Some(1));
        }
        assert!(failures > 0, "{args} never ran out of memory");
    }
}

#[test]
fn a_peak_above_the_budget_gets_a_warning() {
    let here = Sandbox::new();
    // The estimate leaves out the process itself.
    here.run("generate -n 1k -j 1 --memory 1MB --no-output -q").assert_ends(0, "more than the 1.00 MB of --memory");
    for scratch in ["", "--scratch work"] {
        assert_eq!(here.succeed(&format!("generate -n 1k -j 1 --memory 1GB {scratch} --no-output -q")).stderr, "");
    }
}
