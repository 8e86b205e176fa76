//! `floor EDGES` prints the floor's best time on one thread, in seconds.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::Instant;

const RUNS: u64 = 6;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).map(|argument| argument.parse()).collect();
    let [Ok(count)] = arguments[..] else {
        eprintln!("usage: floor EDGES");
        return ExitCode::from(2);
    };
    // Only the first run takes page faults. Counting them would raise the floor, and flatter every ratio to it.
    let mut edges = vec![(0, 0); count];
    let times = (0..RUNS).map(|seed| {
        let start = Instant::now();
        abcd_bench::floor::fill(black_box(&mut edges), seed);
        black_box(&edges);
        start.elapsed().as_secs_f64()
    });
    println!("{:.9}", times.fold(f64::INFINITY, f64::min));
    ExitCode::SUCCESS
}
