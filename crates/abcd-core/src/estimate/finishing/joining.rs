//! The first round of joining pieces, which is the busiest.

use super::Round;
use super::outline::Outline;
use crate::estimate::crowding::Class;
use crate::params::Model;
use crate::tuning::sample_size;

pub(super) const COSTS: Round = Round { edges: 16.0, entries: 12.0, most_entries: 40.0, switchings: 80.0 };
/// The most steps towards the chance that an edge leads into a small piece, and the change at which they end.
const MOST_STEPS: usize = 32;
const SETTLED: f64 = 1e-3;

/// Vertices of one kind, in a graph that may be in pieces.
struct Vertices {
    count: f64,
    /// The part of their degree that is rounded up or down at random.
    fixed_degree: f64,
    /// The mean of the part that has Poisson's law.
    poisson_degree: f64,
    /// All their edges, with those that leave this graph.
    whole_degree: f64,
}

impl Vertices {
    fn new(count: f64, degree: f64, model: Model) -> Self {
        let fixed_degree = if model == Model::ChungLu { 0.0 } else { degree };
        Self { count, fixed_degree, poisson_degree: degree - fixed_degree, whole_degree: degree }
    }

    /// The generating function of their degree at `u`, and its derivative.
    fn generating(&self, u: f64) -> (f64, f64) {
        let (whole, fraction) = (self.fixed_degree.floor(), self.fixed_degree.fract());
        let power = libm::pow(u, whole);
        let rounding = 1.0 - fraction + fraction * u;
        let value = power * rounding * libm::exp(self.poisson_degree * (u - 1.0));
        (value, value * (whole / u + fraction / rounding + self.poisson_degree))
    }
}

/// What a random graph has beside its largest piece.
struct SmallPieces {
    count: f64,
    /// Their vertices' share of the whole degrees.
    share_of_ends: f64,
}

impl SmallPieces {
    /// By the branching process of the configuration model. Small pieces are trees, so they number their vertices less
    /// their edges.
    fn of(kinds: &[Vertices]) -> Self {
        let sum = |of: &dyn Fn(&Vertices) -> f64| kinds.iter().map(|kind| kind.count * of(kind)).sum::<f64>();
        let ends = sum(&|kind| kind.fixed_degree + kind.poisson_degree).max(f64::MIN_POSITIVE);
        // The chance that an edge leads into a small piece.
        let mut u = f64::EPSILON;
        for _ in 0..MOST_STEPS {
            let next = (sum(&|kind| kind.generating(u).1) / ends).clamp(f64::EPSILON, 1.0);
            let change = next - u;
            u = next;
            if change < SETTLED {
                break;
            }
        }
        let whole_ends = sum(&|kind| kind.whole_degree).max(f64::MIN_POSITIVE);
        Self {
            count: (sum(&|kind| kind.generating(u).0) - ends * u * u / 2.0).max(0.0),
            share_of_ends: sum(&|kind| kind.whole_degree * kind.generating(u).0) / whole_ends,
        }
    }
}

/// The share of `available` edges that is sampled for so many joins.
fn rate(joins: f64, available: f64) -> f64 {
    (sample_size(joins.ceil() as u64, 0) as f64 / available.max(1.0)).min(1.0)
}

/// Each community samples every edge of its small pieces, and enough of the others to find edges on cycles.
pub(super) fn of_communities(outline: &Outline) -> Round {
    let mut round = Round::default();
    for community in &outline.communities {
        let mut kinds = Vec::new();
        for class in &community.members {
            let mut kind = Vertices::new(class.count, (class.degree - class.background_degree).max(0.0), outline.model);
            kind.poisson_degree += class.background_degree * community.share;
            kind.whole_degree = class.degree;
            kinds.push(kind);
        }
        let mut pieces = SmallPieces::of(&kinds);
        // With degrees of 2, the pieces are cycles, which the branching process does not count.
        if community.inside_edges() < community.size + 1.0 {
            pieces.count = pieces.count.max(libm::log(community.size) / 2.0);
        }
        let chance_in_pieces = -libm::expm1(-pieces.count);
        let spares = (community.inside_edges() + pieces.count + 1.0 - community.size).max(0.0);
        let unsampled = (1.0 - pieces.share_of_ends) * (1.0 - rate(pieces.count, spares));
        let sampled = chance_in_pieces * (1.0 - unsampled);
        // A vertex that is sampled for one of its communities brings its edges in the others too.
        let sampled = (sampled * outline.depth).min(1.0);
        let entries = sampled * (community.inside_edges() + community.outside_ends());
        // An edge between communities is sampled if either of them wants it.
        let edges = sampled * (community.inside_edges() + community.outside_ends() * (1.0 - sampled / 2.0));
        round.edges += community.count * edges;
        round.entries += community.count * entries * outline.depth;
        round.most_entries = round.most_entries.max(community.count.min(1.0) * entries);
        // A community with too few ends for a tree only spends its spare edges.
        let can_be_connected = community.volume() >= 2.0 * (community.size - 1.0);
        round.switchings += community.count * if can_be_connected { pieces.count } else { spares.min(pieces.count) };
    }
    round
}

/// The graph samples every edge outside its largest component. Those are the edges of vertices with low degrees, and of
/// communities with no edge to another.
pub(super) fn of_graph(outline: &Outline, degrees: &[Class]) -> Round {
    let kinds: Vec<_> = degrees.iter().map(|&(degree, count)| Vertices::new(count, degree, outline.model)).collect();
    let pieces = SmallPieces::of(&kinds);
    let vertices: f64 = degrees.iter().map(|&(_, count)| count).sum();
    let mut edges = outline.edges * (pieces.share_of_ends + rate(pieces.count, vertices));
    for community in outline.communities.iter().filter(|community| community.asked > 0.0) {
        edges += community.count * community.inside_edges() * libm::exp(-community.outside_ends());
    }
    let edges = edges.min(outline.edges);
    let spares = (outline.edges + pieces.count - vertices).max(0.0);
    Round { edges, entries: edges, most_entries: 0.0, switchings: pieces.count.min(spares) }
}
