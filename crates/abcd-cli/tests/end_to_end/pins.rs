//! Pins of the program that ships. The libraries' own pins run with the smaller constants of their test builds.
//!
//! A line of `pins.txt` has a fingerprint, the CRC-32 of the run's files and steps end to end, and the flags. It never changes. To
//! pin a new case, add its flags after two dummy words, and then put the line that the failure prints in its place.

use crate::sandbox::Sandbox;

const PINS: &str = include_str!("../pins.txt");

/// The ways to run that may not change a byte: further flags, and the widest vector instructions.
const WAYS: [(&str, &str); 3] = [("-j 1", "avx512"), ("-j 5", "portable"), ("-j 2 --scratch work", "avx2")];

/// The files that the cases name. They never change either.
fn write_inputs(here: &Sandbox) {
    here.write("sizes", "70000\n3000\n7000\n");
    here.write("affinity", "1 2 1\n3 1 2.5\n1 1 9\n2 3 0.25\n");
    here.write_column("degrees", (0..9_000).map(|vertex| 8 + 600 / (4 + vertex * 37 % 101)));
    here.write_column("membership", (0..9_000).map(|vertex| 1 + vertex % 3));
    here.write_column("inside", (0..9_000).map(|vertex| vertex % 5));
}

/// Runs every third case, in the way of this number.
fn assert_pinned(way: usize) {
    let mut strays = String::new();
    for pinned in PINS.lines().skip(way).step_by(WAYS.len()) {
        let here = Sandbox::new();
        write_inputs(&here);
        let flags = pinned.splitn(3, ' ').nth(2).unwrap();
        let (further, vectors) = WAYS[way];
        // Overlap never runs on files.
        let has_cover = flags.contains("--overlap") || flags.contains("--shared-vertices");
        let further = if has_cover { further.trim_end_matches("--scratch work") } else { further };
        let mut command = here.command(&format!("generate {flags} --seed 7 {further} -o run"));
        let output = command.env("ABCD_VECTORS", vectors).output().unwrap();
        assert!(output.status.success(), "{flags}: {}", String::from_utf8_lossy(&output.stderr));

        let manifest = here.manifest("run");
        let mut sum = crc32fast::Hasher::new();
        for name in manifest["files"].as_array().unwrap() {
            sum.update(&std::fs::read(here.path("run").join(name.as_str().unwrap())).unwrap());
        }
        // Each step's record has the checksums of its snapshot and its events.
        for step in manifest["steps"].as_array().into_iter().flatten() {
            for key in ["fingerprint", "membership_checksum", "event_checksum"] {
                sum.update(step[key].as_str().unwrap_or_default().as_bytes());
            }
        }
        let found = format!("{} {:08x} {flags}", manifest["fingerprint"].as_str().unwrap(), sum.finalize());
        if found != pinned {
            strays += &format!("{found}\n");
        }
    }
    assert!(strays.is_empty(), "these are not in pins.txt:\n{strays}");
}

#[test]
fn one_thread_writes_the_pinned_files() {
    assert_pinned(0);
}

#[test]
fn five_threads_without_vector_instructions_write_the_pinned_files() {
    assert_pinned(1);
}

#[test]
fn scratch_files_give_the_pinned_files() {
    assert_pinned(2);
}
