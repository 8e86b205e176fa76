//! A file as degrees, as sizes, as values of ξ, and as in-degrees with out-degrees.
#![no_main]

use abcd_io::Options;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = Some(abcd_fuzz::file("sequence", bytes));
    let mut options: [Options; 4] = Default::default();
    options[0].degrees = path.clone();
    options[1].sizes = path.clone();
    options[2].xi_file = path.clone();
    options[3].directed = true;
    options[3].degrees = path.clone();
    options[3].out_degrees_file = path;
    for options in options {
        _ = options.builder().map(|builder| builder.seed(1).build());
    }
});
