//! What would surprise a user is said at run time.

use crate::sandbox::Sandbox;

#[test]
fn other_generators_names_get_a_hint_at_ours() {
    let here = Sandbox::new();
    for (typed, ours) in [
        ("--tau1 2", "--gamma"),
        ("-mu 0.3", "--mu"),
        ("--nodes=5", "--vertices"),
        ("-N 5", "--vertices"),
        ("-on 100", "--shared-vertices"),
        ("--min_community 20", "--min-size"),
        ("--gama 2", "--gamma"),
    ] {
        for command in ["generate", "sweep"] {
            here.run(&format!("{command} {typed} --dry-run")).assert_ends(2, &format!("did you mean {ours}?"));
        }
    }
    assert!(!here.run("check run --nodes 5").stderr.contains("--vertices"));
}

#[test]
fn a_point_that_may_separate_thousands_is_warned_of_once() {
    let here = Sandbox::new();
    let run = here.succeed("generate -n 10.000 --no-output --json");
    assert_eq!(run.json()["vertices"], 10);
    run.assert_ends(0, "thousands, write 10000");
    for list in ["100.000", "100.000:200:100"] {
        let sweep = here.succeed(&format!("sweep -n {list} --xi 0.1,0.2 --dry-run"));
        assert_eq!(sweep.stderr.matches("thousands").count(), 1, "{list}");
    }
    assert!(!here.succeed("generate -n 1000.000 --xi 1.000 --no-output").stderr.contains("thousands"));
}

#[test]
fn a_folder_named_like_a_file_is_warned_of() {
    let here = Sandbox::new();
    here.succeed("generate -n 1k -o edges.csv").assert_ends(0, "edges.csv is made a folder");
    assert!(!here.succeed("generate -n 1k -o xi-0.3").stderr.contains("made a folder"));
}

#[test]
fn overlap_is_not_advised_to_use_scratch_files() {
    let run = Sandbox::new().run("generate -n 10M --overlap 2 --memory 100MB --no-output");
    run.assert_ends(2, "allowed by --memory");
    assert!(!run.stderr.contains("--scratch"));
}

/// Two isolated vertices trade communities, which changes no count.
#[test]
fn swapped_labels_fail_the_check_unless_the_run_has_no_checksum() {
    for flags in ["", "--overlap 1.5"] {
        let here = Sandbox::new();
        here.write_column("degrees", [[0; 40], [3; 40]].concat());
        here.write_column("sizes", [40, 40]);
        here.succeed(&format!("generate --degrees degrees --sizes sizes --seed 1 {flags} -o run"));
        here.succeed("check run");
        let text = here.read("run/communities.tsv");
        let mut labels: Vec<_> = text.lines().map(|line| line.split_once('\t').unwrap().1).collect();
        let other = labels[..40].iter().position(|label| *label != labels[0]).unwrap();
        labels.swap(0, other);
        here.write_column("run/communities.tsv", (1..).zip(labels).map(|(id, label)| format!("{id}\t{label}")));
        here.run("check run").assert_ends(1, "communities.tsv: does not hold the communities");
        assert!(abcd_io::read_run(&here.path("run")).unwrap_err().to_string().contains("checksum"));

        let mut manifest = here.manifest("run");
        manifest.as_object_mut().unwrap().remove("membership_checksum").unwrap();
        here.write("run/manifest.json", &manifest.to_string());
        here.succeed("check run");
        abcd_io::read_run(&here.path("run")).unwrap();
    }
}

#[test]
fn low_degrees_are_blamed_only_where_they_keep_a_community_in_pieces() {
    let warning = |args: &str| Sandbox::new().succeed(&format!("generate {args} --connected --no-output -q")).stderr;
    let ample = warning("-n 100 --min-degree 5 --max-degree 99 --gamma 1 --mu 0.99 --exact-mixing --seed 281");
    assert!(ample.contains("gave up") && !ample.contains("too low"), "{ample}");
    let low = warning("-n 1k --min-degree 1 --max-degree 2 --seed 1");
    assert!(low.contains("too low") && !low.contains("gave up"), "{low}");
}
