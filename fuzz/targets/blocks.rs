//! A file as an affinity, of a membership's labels and of sizes, and as inside degrees.
#![no_main]

use abcd_io::Options;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = Some(abcd_fuzz::file("blocks", bytes));
    let mut with_degrees = Options::default();
    with_degrees.degrees = Some(abcd_fuzz::file("degrees", b"3\n3\n3\n3\n2\n2\n2\n2\n2\n"));
    let mut with_membership = with_degrees.clone();
    with_membership.membership = Some(abcd_fuzz::file("membership", b"a\na\na\nb\nb\nb\n3\n3\n3\n"));

    let mut options = [with_degrees, with_membership.clone(), with_membership];
    options[0].sizes = Some(abcd_fuzz::file("sizes", b"3\n3\n3\n"));
    options[0].affinity = path.clone();
    options[1].affinity = path.clone();
    options[2].inside_degrees = path;
    for options in options {
        _ = options.builder().map(|builder| builder.seed(1).build().map(|parameters| parameters.generate()));
    }
});
