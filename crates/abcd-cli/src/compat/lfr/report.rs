//! What a finished call says on standard error.

use abcd_base::message::{Compose as _, Fact, Message};
use abcd_core::Graph;
use abcd_io::{GeneratedRef, Layout};

use super::settings::Settings;
use super::{Network, Program};
use crate::{console, summary};

/// LFR meets its mixing in every graph, so a greater miss gets a warning even where chance explains it.
const MOST_QUIET_MISS: f64 = 0.02;

pub fn print(network: &Network, program: &Program, settings: &Settings) {
    let graph = network.rows();
    // A -muw of 0 or 1 reaches the generator as a value just beside it.
    let is_met = |warning: &Message| matches!(warning.fact(), Fact::MissedWeightMixing { reached, .. } if settings.real("-muw") == Some(reached));
    console::warn(graph.messages().iter().filter(|warning| !is_met(warning)).map(|warning| warning.worded(program)));
    console::warn(missed_levels(graph, settings));
    if program.is_directed && !settings.has("-directed") {
        console::note(
            "By the program's path, the graph is directed. For an undirected one, call undirected/benchmark.",
        );
    }
    console::note("This is an ABCD graph with LFR's parameters, and not an LFR graph.");
    let generated = match network {
        Network::Undirected(graph) => GeneratedRef::from(graph),
        Network::Directed(digraph) => GeneratedRef::from(digraph),
    };
    console::note(&console::table(&summary::rows(generated, &generated.manifest(Layout::default()))));
}

/// A warning if a graph of two levels is far from either mixing, or from their sum.
fn missed_levels(graph: &Graph, settings: &Settings) -> Option<Message> {
    let [mu1, mu2] = [settings.real("-mu1")?, settings.real("-mu2")?];
    let outside = graph.macro_mixing()?;
    let within = graph.mixing() - outside;
    let misses = [outside - mu1, within - mu2, graph.mixing() - mu1 - mu2];
    if misses.iter().all(|miss| miss.abs() <= MOST_QUIET_MISS) {
        return None;
    }
    Some(Message::new(format!(
        "-mu1 {mu1} and -mu2 {mu2} came out at {outside:.4} and {within:.4}: two levels meet their mixing only \
         approximately, and least well in small graphs and small communities"
    )))
}
