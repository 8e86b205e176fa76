//! Two files, which a form feed separates, as a network and its communities.
#![no_main]

use abcd_analysis::internal::{Original, Request};
use abcd_io::Reading;
use abcd_io::internal::Network;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == 0x0c);
    let edges = abcd_fuzz::file("edges", parts.next().unwrap_or_default());
    let communities = abcd_fuzz::file("communities", parts.next().unwrap_or(b"1 a\n2 a\n3 b\n4 b\n"));
    let read = || Network::read(&edges, Some(&communities), Reading::default(), None, &());
    let request = Request { reassign: bytes.len() % 2 == 1, scale: 1, local: false, seed: 1 };
    _ = read().and_then(|network| Original::new(network, request, &())?.draft(request));
});
