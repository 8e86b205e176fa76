//! Overlapping communities, through every command.

use crate::sandbox::Sandbox;

#[test]
fn memberships_are_written_as_lists_checked_and_regenerated() {
    let here = Sandbox::new();
    here.write_column("sizes", [300, 200, 400, 100]);
    for format in ["tsv", "graphml"] {
        here.succeed(&format!(
            "generate --sizes sizes --overlap 1.5 --rho 0.1 --seed 1 --format {format} -o run --force"
        ));
        here.succeed("check run");
        here.succeed(&format!("generate --config run --format {format} -o again --force"));
        here.assert_same_runs("run", "again");
    }
    assert_eq!(here.column::<u32>("run/sizes.tsv"), [0, 600, 450, 300, 150]);
    assert_eq!(here.manifest("run")["overlap"], 1.5);
    let text = here.read("run/communities.tsv");
    let lists = text.lines().map(|line| serde_json::from_str::<Vec<u32>>(line.split_once('\t').unwrap().1).unwrap());
    assert!(lists.flatten().filter(|community| (2..=5).contains(community)).count() == 1500 && text.contains(", "));

    here.write("run/communities.tsv", &text.replacen("\t[", "\t[1, ", 1));
    here.run("check run").assert_ends(1, "community 1 has 1 members");
    here.run("generate -n 1k --overlap 2 --scratch work --no-output").assert_ends(2, "--overlap");
}

#[test]
fn sweeps_and_the_reference_s_script_take_overlap() {
    let here = Sandbox::new();
    here.succeed("sweep -n 1k --overlap 1,2 --rho 0.1 --seed 1 -o grid");
    assert_eq!(here.read("grid/index.csv").lines().count(), 3);
    let laws = "n = 1000\nt1 = 2.5\nd_min = 5\nd_max = 30\nt2 = 1.5\nc_min = 20\nc_max = 200\nxi = 0.2\nseed = 1\n";
    let files = "degreefile = 'd'\ncommunitysizesfile = 's'\ncommunityfile = 'c'\nnetworkfile = 'e'\n";
    here.write("config", &format!("{laws}{files}eta = '2'\nd = '3'\nrho = '0.2'\nnout = '0'\n"));
    here.succeed("compat abcd_oo_sampler.jl config");
    let sizes = here.column::<u32>("s");
    assert!(sizes[0] == 0 && sizes.iter().sum::<u32>() == 2000 && here.read("c").starts_with("1\t["));
}
