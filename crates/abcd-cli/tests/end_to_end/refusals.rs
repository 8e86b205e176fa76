//! Bad input ends with exit 2, a message that names the cause, and no files.

use crate::sandbox::Sandbox;

#[test]
fn bad_flags_are_named() {
    let here = Sandbox::new();
    for (flags, named) in [
        ("", "--vertices"),
        ("-n -5", "--vertices"),
        ("-n 2.5", "--vertices"),
        ("-n ten", "--vertices"),
        ("-n 5G", "--vertices"),
        ("-n 1k --xi 20", "--xi"),
        ("-n 1k --xi -0.1", "--xi"),
        ("-n 1k --xi NaN", "--xi"),
        ("-n 1k --mu -inf", "--mu"),
        ("-n 1k --xi 0.2 --mu 0.2", "--mu"),
        ("-n 1k --local", "--local"),
        ("-n 1k --gamma NaN", "--gamma"),
        ("-n 1k --min-degree -1", "--min-degree"),
        ("-n 1k --min-degree 30 --max-degree 20", "-degree"),
        ("-n 1k --avg-degree 80 --max-degree 50", "--avg-degree"),
        ("-n 100 --min-size 60 --max-size 70", "-size"),
        ("-n 1k --min-size 500 --max-size 500 --mu 0.9", "--mu"),
        ("-n 1k --outliers 2k", "--outliers"),
        ("-n 1k --model lfr", "chung-lu"),
        ("-n 1k --order size", "--order"),
        ("-n 1k --seed -1", "--seed"),
        ("-n 1k -j 0", "--threads"),
        ("-n 1k --first-id 2", "--first-id"),
        ("-n 1k --no-output", "--no-output"),
        ("-n 3G --avg-degree 500 --max-degree 5000", "memory"),
        ("-n 3G --avg-degree 500 --max-degree 5000 --dry-run", "memory"),
    ] {
        let run = here.run(&format!("generate {flags} -o deep/run"));
        run.assert_ends(2, named);
        assert_eq!(run.stdout, "", "{flags}");
        assert!(here.list(".").is_empty(), "{flags} left files");
    }
}

#[test]
fn a_destination_is_required() {
    let here = Sandbox::new();
    here.run("generate -n 1k").assert_ends(2, "--no-output");
}

#[test]
fn bad_files_are_named() {
    let here = Sandbox::new();
    here.write("words", "3\n3\nthree\n");
    here.write("empty", "");
    here.write_column("hubs", [4, 4, 1, 1, 1, 1]);
    here.write_column("halves", [50, 50]);
    here.write_column("one-xi", [0.5]);
    for (flags, named) in [
        ("--degrees words", "words:3: \"three\""),
        ("-n 9 --sizes words", "words:3"),
        ("--degrees empty", "empty: holds no values"),
        ("--degrees absent", "absent: cannot be read"),
        ("--degrees .", "cannot be read"),
        ("--degrees hubs", "--degrees hubs is not graphical"),
        ("-n 101 --sizes halves", "--sizes"),
        ("-n 100 --sizes halves --xi-file one-xi", "--xi-file"),
    ] {
        here.run(&format!("generate {flags} -o run")).assert_ends(2, named);
        assert!(!here.path("run").exists(), "{flags} left files");
    }
}
