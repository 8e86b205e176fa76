//! Runs the `abcd` binary as a user would, and judges its files with no code in common with it.

mod blocks;
mod candour;
mod check;
mod coefficient;
mod compat;
mod completions;
mod config;
mod detect;
mod directed;
mod faithful;
mod fit;
mod folders;
mod formats;
mod generate;
mod guesses;
mod hypergraphs;
mod import;
mod levels;
mod lfr;
mod limits;
mod memory;
mod networks;
mod on_demand;
mod other_nodes;
mod overlap;
mod parameters;
mod pins;
mod plot;
mod refusals;
mod released;
#[cfg(unix)]
mod rerun;
mod sandbox;
mod score;
mod scratch;
mod snapshots;
#[cfg(unix)]
mod sources;
mod steps;
mod summaries;
mod sweep;
mod sweep_scores;
#[cfg(unix)]
mod tracking;
mod trials;
mod twins;
mod weights;
