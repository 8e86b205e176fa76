//! Runs the `abcd` binary as a user would, and judges its files with no code in common with it.

mod candour;
mod check;
mod compat;
mod completions;
mod config;
mod detect;
mod fit;
mod folders;
mod formats;
mod generate;
mod limits;
mod networks;
mod other_nodes;
mod overlap;
mod parameters;
mod plot;
mod refusals;
mod released;
mod sandbox;
mod score;
mod scratch;
mod sweep;
mod sweep_scores;
mod twins;
