//! `abcd sweep`.

use crate::sandbox::Sandbox;

#[test]
fn a_longer_grid_keeps_the_old_graphs_and_a_rerun_skips_them() {
    let here = Sandbox::new();
    here.succeed("sweep -n 500 --xi 0.3 --seed 1 -o short -j 1");
    let grid = "sweep -n 500,1k --xi 0.1:0.3:0.1 --gamma 2.5 --repeats 2 -j 3";
    here.succeed(&format!("{grid} --seed 1 -o long")).assert_ends(0, "built       12");
    here.assert_same_runs("short/n-500_xi-0.3_r1", "long/n-500_xi-0.3_r1");
    assert_eq!(here.read("long/index.csv").lines().count(), 13);
    here.succeed(&format!("{grid} -o short")).assert_ends(0, "skipped     1\n");
    assert_eq!(here.read("short/index.csv"), here.read("long/index.csv"));
}

#[test]
fn the_seed_is_the_documented_hash() {
    let here = Sandbox::new();
    let rows = here.succeed("sweep -n 400 --seed 7 -o grid --json").json();
    let text = "beta=1.5\ngamma=2.5\nmax_degree=20\nmax_iter=100\nmax_size=90\nmin_degree=5\nmin_size=50\n\
                model=configuration\norder=degree\noutliers=0\nvertices=400\nxi=0.2\nseed=7\nrepeat=1\n";
    let x = text.bytes().fold(0xcbf29ce484222325, |x: u64, byte| (x ^ u64::from(byte)).wrapping_mul(0x100000001b3));
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58476d1ce4e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d049bb133111eb);
    assert_eq!(rows[0]["seed"], (x ^ (x >> 31)) >> 11, "{rows}");
    here.succeed(&format!("generate -n 400 --seed {} -o alone", rows[0]["seed"]));
    here.assert_same_runs("alone", "grid/n-400_xi-0.2_r1");
}

#[test]
fn a_random_seed_is_kept_and_another_seed_s_runs_are_not_finished() {
    let here = Sandbox::new();
    here.succeed("sweep -n 500 -o grid");
    here.succeed("sweep -n 500 -o grid").assert_ends(0, "skipped     1");
    here.run("sweep -n 500 --seed 1 -o grid").assert_ends(2, "--force");
    here.succeed("sweep -n 500 --seed 1 -o grid --force").assert_ends(0, "built       1");
}

#[test]
fn a_folder_keeps_one_base_seed() {
    let here = Sandbox::new();
    here.succeed("sweep -n 500 --xi 0.1 --seed 1 -o grid");
    here.run("sweep -n 500 --xi 0.9 --seed 2 -o grid").assert_ends(2, "has the seed 1");
}

#[test]
fn the_order_of_lines_changes_a_point_only_if_it_changes_the_graph() {
    let here = Sandbox::new();
    for (name, values) in [("rising", [20, 30, 50]), ("falling", [50, 30, 20])] {
        here.write_column(&format!("{name}.sizes"), values);
        here.write_column(&format!("{name}.xi"), values.map(|size| f64::from(size) / 100.0));
        here.write_column(&format!("{name}.degrees"), values.iter().flat_map(|&size| vec![size / 5; size as usize]));
    }
    for (order, same) in [("degree", true), ("input", false)] {
        let [first, second] = ["rising", "falling"].map(|name| {
            let files = format!("--degrees {name}.degrees --sizes {name}.sizes --xi-file {name}.xi");
            here.succeed(&format!("sweep {files} --order {order} --seed 1 -o {name} --json")).json()[0]["seed"].clone()
        });
        assert_eq!(first == second, same);
    }
}

#[test]
fn a_run_folder_is_a_config_and_the_index_has_the_overlap_reached() {
    let here = Sandbox::new();
    here.succeed("generate -n 500 --overlap 2 --seed 1 -o run");
    let row = &here.succeed("sweep --config run --rho 1 -o grid --json").json()[0];
    let manifest = here.manifest(&format!("grid/{}", row["folder"].as_str().unwrap()));
    assert_eq!([&row["overlap_reached"], &row["rho_reached"]], [&manifest["overlap"], &manifest["rho"]]);
    assert!(row["rho_reached"].is_f64() && row["rho_reached"] != row["rho"]);
}

#[test]
fn bad_grids_are_refused_before_any_work() {
    let here = Sandbox::new();
    for (flags, cause) in [
        ("--xi 0.5,1.5", "1.5"),
        ("--xi 0:1:1e-15", "100,000"),
        ("--xi 0:1:0", "step"),
        ("--xi 0.1,", "empty"),
        ("--model configuration,lfr", "lfr"),
        ("--repeats 0", "--repeats"),
    ] {
        here.run(&format!("sweep -n 500 {flags} -o grid")).assert_ends(2, cause);
        assert!(here.list(".").is_empty());
    }
}

#[test]
fn a_file_s_name_stays_text_in_the_index() {
    let here = Sandbox::new();
    here.write_column("=SUM(1,2)", [3; 200]);
    here.succeed("sweep --degrees =SUM(1,2) --seed 1 -o grid");
    assert!(here.read("grid/index.csv").contains(",\"./=SUM(1,2)\","));
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_only_whole_points() {
    use rustix::process::{Pid, Signal, kill_process};
    let here = Sandbox::new();
    let mut child = here.command("sweep -n 5k --repeats 2000 --seed 1 -j 2 -o grid").spawn().unwrap();
    while !here.path("grid/n-5000_xi-0.2_r1/manifest.json").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let runs: Vec<_> = here.list("grid").into_iter().filter(|name| name.starts_with("n-")).collect();
    assert_eq!(runs.len() + 1, here.read("grid/index.csv").lines().count());
    runs.iter().for_each(|run| drop(here.succeed(&format!("check grid/{run}"))));
}

#[test]
fn check_gives_each_run_a_verdict() {
    let here = Sandbox::new();
    here.succeed("sweep -n 500 --xi 0.1:0.3:0.1 --seed 1 -o grid");
    let [first, second, third] = [1, 2, 3].map(|tenths| format!("n-500_xi-0.{tenths}_r1"));
    assert_eq!(here.succeed("check grid").stdout, format!("ok  {first}\nok  {second}\nok  {third}\n"));
    here.run("check grid --plot grid.svg").assert_ends(2, "is a sweep");

    here.write(&format!("grid/{second}/edges.tsv"), "1\t1\n");
    std::fs::remove_dir_all(here.path(&format!("grid/{third}"))).unwrap();
    let table = here.run("check grid");
    table.assert_ends(1, "in 2 of 3 runs");
    let in_pieces = "(6 disconnected communities)";
    assert_eq!(table.stdout, format!("ok         {first}\ndamaged    {second}  {in_pieces}\nunchecked  {third}\n"));
    let report = here.run("check grid --json").json();
    assert_eq!(report["ok"], false);
    assert_eq!([0, 1, 2].map(|run| report["runs"][run]["ok"].clone()), [true, false, false]);
    assert_eq!(report["runs"][0]["folder"], first);
    assert_eq!(report["runs"][0]["edges"], here.manifest(&format!("grid/{first}"))["edges"]);
}

#[test]
fn an_index_that_leaves_out_finished_points_says_so() {
    let here = Sandbox::new();
    here.succeed("sweep -n 500 --xi 0.1,0.2 --seed 1 -o grid");
    here.run("sweep -n 500 --xi 0.3 -o grid").assert_ends(0, "leaves out 2 finished points, such as n-500_xi-0.1_r1");
    assert_eq!(here.succeed("check grid").stdout.lines().count(), 3);
    assert!(!here.succeed("sweep -n 500 --xi 0.1:0.3:0.1 -o grid").stderr.contains("leaves out"));
}

#[test]
fn a_run_in_the_way_is_refused_with_its_own_cause() {
    let here = Sandbox::new();
    here.succeed("sweep -n 500 --seed 1 -o grid");
    here.run("sweep -n 500 --format csv -o grid").assert_ends(2, "holds a run with another layout");
    std::fs::remove_file(here.path("grid/n-500_xi-0.2_r1/sizes.tsv")).unwrap();
    here.run("sweep -n 500 -o grid").assert_ends(2, "lacks \"sizes.tsv\"");
}

#[test]
#[cfg(target_os = "linux")]
fn a_resumed_sweep_removes_a_dead_owner_s_file_from_a_finished_run() {
    let here = Sandbox::new();
    let sweep = "sweep -n 300 --seed 1 -o grid --json";
    let run = format!("grid/{}", here.succeed(sweep).json()[0]["folder"].as_str().unwrap());
    let files = here.list(&run);

    std::fs::create_dir(here.path("killed")).unwrap();
    let mut killed = here.command("generate -n 5M -j 1 -q -o killed").spawn().unwrap();
    let owner = loop {
        assert!(killed.try_wait().unwrap().is_none());
        if let Some(name) = here.list("killed").into_iter().find(|name| name.starts_with(".abcd-owner-")) {
            break name;
        }
    };
    killed.kill().unwrap();
    killed.wait().unwrap();
    std::fs::rename(here.path("killed").join(&owner), here.path(&run).join(&owner)).unwrap();
    here.succeed(sweep).assert_ends(0, "skipped");
    assert_eq!(here.list(&run), files);
}
