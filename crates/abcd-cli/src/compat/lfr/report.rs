//! What a finished call says on standard error.

use abcd_base::message::{Compose as _, Fact, Message};
use abcd_core::{Digraph, Graph};
use abcd_io::{GeneratedRef, Layout};

use super::settings::Settings;
use super::{Network, Program};
use crate::console::{self, count};
use crate::summary;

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
    let rows = match network {
        Network::Undirected(graph) => {
            summary::rows(graph.into(), &GeneratedRef::from(graph).manifest(Layout::default()))
        }
        Network::Directed(digraph) => directed_rows(digraph),
    };
    console::note(&console::table(&rows));
}

fn directed_rows(digraph: &Digraph) -> Vec<(&'static str, String)> {
    let mut rows = vec![
        ("vertices", count(digraph.vertex_count())),
        ("arcs", count(digraph.arc_count())),
        ("communities", count(digraph.sizes().len() as u64)),
        ("mixing", format!("{:.4}", digraph.mixing())),
    ];
    rows.extend(digraph.weight_mixing().map(|mixing| ("weight mixing", format!("{mixing:.4}"))));
    rows.push(("seed", digraph.parameters().seed().to_string()));
    rows.push(("fingerprint", format!("{:016x}", digraph.fingerprint())));
    rows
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
