//! A twin's warnings, for someone who gave a network and no parameters.

use abcd_base::message::{Compose as _, Fact, Message};
use abcd_core::Graph;

/// The graph's warnings, said of its network. They lose their advice, which names parameters that a twin takes from there.
///
/// Where a ξ was fitted, that on the mixing is left out: the solver tells of a miss, and from many graphs.
pub(super) fn of_twin(twin: &Graph) -> impl Iterator<Item = Message> {
    twin.messages().iter().filter_map(|warning| {
        let text = match warning.fact() {
            Fact::MissedMixing { .. } if !twin.parameters().has_inside_degrees() => return None,
            Fact::MissedMacroMixing { .. } | Fact::Misfits { .. } => return None,
            Fact::MissedClusteringCoefficient { expected, reached } => missed_coefficient(expected, reached),
            Fact::StrayEdges { edges } | Fact::UnusedStubs { edges, .. } => format!(
                "{edges} of the twin's {} edges found no room between the communities that they join in the network, \
                 and lie elsewhere",
                twin.edge_count()
            ),
            Fact::MissedInsideDegrees { stubs } => format!(
                "{stubs} edge ends that stay in their community in the network found no room there in the twin, and leave it"
            ),
            _ => return Some(warning.clone().without_remedies()),
        };
        Some(Message::new(text).stating(warning.fact()))
    })
}

/// Says why a faithful twin lacks its network's clustering coefficient.
fn missed_coefficient(network: f64, twin: f64) -> String {
    let (side, cause) = if twin < network {
        ("below", "a twin adds triangles only inside its communities, and no more were found there")
    } else {
        ("above", "these degrees and communities give that many triangles even when they are wired at random")
    };
    format!("the twin's clustering coefficient is {twin:.4}, {side} the network's {network:.4}: {cause}")
}
