//! `--inside-degrees` and `--affinity`, from their files to a run folder and back.

use crate::sandbox::Sandbox;

#[test]
fn a_run_keeps_its_affinity_in_its_own_numbering_and_is_made_again() {
    let here = Sandbox::new();
    here.write("sizes", "100\n300\n200\n");
    here.write("pairs", "2 1 0.5\n2 3 1\n");
    for (first_id, stored) in [(1, "1\t2\t1\n1\t3\t0.5\n"), (0, "0\t1\t1\n0\t2\t0.5\n")] {
        here.succeed(&format!("generate --sizes sizes --affinity pairs --first-id {first_id} --seed 1 -o run --force"));
        assert_eq!(here.read("run/affinity.tsv"), stored);
        here.succeed("check run");
        here.succeed(&format!("generate --config run --first-id {first_id} -o again --force"));
        assert_eq!(here.read("run/edges.tsv"), here.read("again/edges.tsv"));
    }
    here.write("run/affinity.tsv", "0\t1\t1\n0\t2\t0.25\n");
    let checked = here.run("check run");
    assert!(checked.code != Some(0) && (checked.stdout + &checked.stderr).contains("affinity.tsv: does not hold"));
}

#[test]
fn named_communities_are_warned_of_by_name_and_damaged_inside_degrees_are_found() {
    let here = Sandbox::new();
    here.write_column("degrees", [4; 90]);
    here.write_column("inside", [2; 90]);
    here.write_column("labels", (0..90).map(|vertex| ["law", "art", "maths"][vertex % 3]));
    here.write("pairs", "from,to,weight\nlaw,art,1\n");
    let flags = "--degrees degrees --membership labels --inside-degrees inside --affinity pairs --seed 1";
    let made = here.succeed(&format!("generate {flags} --order random -o run"));
    assert!(made.stderr.contains("stubs of community maths (60 of 60)"), "{}", made.stderr);
    assert_eq!(here.manifest("run")["repairs"]["stray_edges"], 30);
    here.succeed("check run");
    here.succeed("generate --config run -o again");
    assert_eq!(here.read("run/edges.tsv"), here.read("again/edges.tsv"));

    here.write_column("run/inside-degrees.tsv", [1; 90]);
    let checked = here.run("check run");
    assert!(
        checked.code != Some(0) && (checked.stdout + &checked.stderr).contains("inside-degrees.tsv: does not hold")
    );
}
