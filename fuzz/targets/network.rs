//! Two files, which a form feed separates, as a network and its communities.
#![no_main]

use abcd_analysis::{Fit, FitOptions, Network, Reading};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == 0x0c);
    let edges = abcd_fuzz::file("edges", parts.next().unwrap_or_default());
    let communities = abcd_fuzz::file("communities", parts.next().unwrap_or(b"1 a\n2 a\n3 b\n4 b\n"));
    let mut options = FitOptions::default();
    options.reassign = bytes.len() % 2 == 1;
    options.seed = Some(1);
    let network = Network::read(&edges, Some(&communities), Reading::default(), &());
    _ = network.and_then(|network| Fit::new(network, options, &()));
});
