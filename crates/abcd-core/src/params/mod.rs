//! Parameters: collected by a builder, validated once, and then trusted.

mod affinity;
mod amount;
mod bounded;
mod builder;
mod choices;
mod count;
mod declaration;
mod declared;
mod degrees;
mod direction;
mod family;
mod hyperedges;
mod inside_degrees;
mod macros;
mod membership;
mod mixing;
mod names;
mod overlap;
mod presets;
mod rules;
mod sharing;
mod sizes;
mod value;
mod weights;

use std::sync::Arc;

use abcd_base::laws::PowerLaw;
use abcd_base::message::{Message, Warnings};
pub(crate) use affinity::Affinity;
pub use affinity::AffinityRow;
pub use amount::Amount;
pub use builder::{Builder, BuilderInternals, random_seed};
pub use choices::{Model, Order, OutDegrees, Preset, Purity};
pub use count::{doubt_of_thousands, parse_count, split_power};
pub use declaration::{Declaration, Fallback, PARAMETERS, Section};
pub(crate) use degrees::Degrees;
pub(crate) use direction::{Direction, obstacle};
pub use family::{Family, traits_of};
pub use hyperedges::{Hyperedges, MAX_EDGE_SIZE, PurityRule, majorities, subsets};
use inside_degrees::InsideDegrees;
pub(crate) use macros::Macros;
pub(crate) use mixing::Mixing;
use names::CommunityNames;
pub(crate) use overlap::{MAX_DIMENSIONS, Overlap};
pub use rules::{Asked, Rule};
pub(crate) use sharing::Sharing;
pub(crate) use sizes::Sizes;
pub use sizes::sizes_can_sum_to;
pub use value::{Field, Kind, Reals, Typed, Value};
pub(crate) use weights::Weighting;

use crate::communities::Communities;
use crate::tuning::Tuning;

/// The whole number that `x` misses only by a rounding error, as (1 − 0.8) × 5 misses 1, or else `x`.
pub fn snap(x: f64) -> f64 {
    if (x - x.round()).abs() <= 1e-12 * x { x.round() } else { x }
}

/// Valid parameters with their defaults and seed resolved. They decide one graph.
///
/// Each getter is named after its [`Builder`] method, and gives `None` where that parameter does not apply.
#[derive(Clone, Debug)]
pub struct Parameters {
    pub(crate) family: Family,
    pub(crate) vertices: u32,
    pub(crate) degrees: Degrees,
    pub(crate) sizes: Sizes,
    pub(crate) membership: Option<Arc<Communities>>,
    pub(crate) mixing: Mixing,
    pub(crate) affinity: Option<Arc<Affinity>>,
    /// For warnings. Only parameters that [steer the background](Self::steers_background) have any.
    pub(crate) names: Arc<CommunityNames>,
    /// It decides only a warning, and nothing of the graph.
    pub(crate) fitted_mixing: Option<f64>,
    /// Whether they only describe a network that was imported, and generate nothing.
    pub(crate) is_imported: bool,
    pub(crate) overlap: Option<Overlap>,
    pub(crate) sharing: Option<Sharing>,
    pub(crate) macros: Option<Macros>,
    pub(crate) weighting: Option<Weighting>,
    pub(crate) hyperedges: Option<Hyperedges>,
    pub(crate) direction: Option<Direction>,
    pub(crate) bounded: bounded::Bounded,
    pub(crate) model: Model,
    pub(crate) multigraph: bool,
    pub(crate) connected: bool,
    pub(crate) exact_mixing: bool,
    pub(crate) outliers: u32,
    pub(crate) order: Order,
    pub(crate) max_iter: u32,
    pub(crate) seed: u64,
    pub(crate) warnings: Warnings,
    pub(crate) tuning: Tuning,
}

impl Parameters {
    /// A builder with nothing set.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The family of the model that the parameters ask for.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        self.vertices
    }

    /// The exponent of the degrees' power law.
    pub fn gamma(&self) -> Option<f64> {
        self.degree_law().map(|law| law.exponent)
    }

    /// The smallest degree of the power law, whether given or derived from the mean.
    pub fn min_degree(&self) -> Option<u32> {
        self.degree_law().map(|law| law.min)
    }

    /// The mean degree, if it was given.
    pub fn avg_degree(&self) -> Option<f64> {
        if let Degrees::Law { mean, .. } = self.degrees { mean } else { None }
    }

    /// The largest degree of the power law.
    pub fn max_degree(&self) -> Option<u32> {
        self.degree_law().map(|law| law.max)
    }

    /// The exponent of the community sizes' power law.
    pub fn beta(&self) -> Option<f64> {
        self.size_law().map(|law| law.exponent)
    }

    /// The smallest size of the power law.
    pub fn min_size(&self) -> Option<u32> {
        self.size_law().map(|law| law.min)
    }

    /// The largest size of the power law.
    pub fn max_size(&self) -> Option<u32> {
        self.size_law().map(|law| law.max)
    }

    /// Whether each vertex's community was given.
    pub fn has_membership(&self) -> bool {
        self.membership.is_some()
    }

    /// ξ, if one value was asked for. [`Graph::xi`](crate::Graph::xi) gives the value that a μ led to.
    pub fn xi(&self) -> Option<f64> {
        if let Mixing::Xi(xi) = self.mixing { Some(xi) } else { None }
    }

    /// μ, if it was given.
    pub fn mu(&self) -> Option<f64> {
        if let Mixing::Mu { mu, .. } = self.mixing { Some(mu) } else { None }
    }

    /// Whether μ holds in each community.
    pub fn local(&self) -> bool {
        matches!(self.mixing, Mixing::Mu { local: true, .. })
    }

    /// Each community's given ξ, by descending size, without the outliers.
    pub fn community_xi(&self) -> Option<&[f64]> {
        if let Mixing::ByCommunity(values) = &self.mixing { Some(values) } else { None }
    }

    /// Whether each vertex's inside degree was given.
    pub fn has_inside_degrees(&self) -> bool {
        matches!(self.mixing, Mixing::Inside(_))
    }

    /// Whether an affinity between the communities was given.
    pub fn has_affinity(&self) -> bool {
        self.affinity.is_some()
    }

    /// Whether the background's stubs are paired by their communities, and not uniformly.
    pub(crate) fn steers_background(&self) -> bool {
        self.has_inside_degrees() || self.has_affinity()
    }

    /// Whether the background is steered so that all its edges join different communities.
    pub(crate) fn has_only_crossing_background(&self) -> bool {
        self.affinity.as_ref().map_or(self.has_inside_degrees(), |affinity| !affinity.has_diagonal)
    }

    /// The mean number of communities of a vertex, if they overlap.
    pub fn overlap(&self) -> Option<f64> {
        self.overlap.map(|overlap| overlap.eta)
    }

    /// The dimension in which the communities overlap, if they do.
    pub fn dimensions(&self) -> Option<u32> {
        self.overlap.map(|overlap| overlap.dimensions)
    }

    /// The correlation asked for, if the communities overlap.
    pub fn rho(&self) -> Option<f64> {
        self.overlap.map(|overlap| overlap.rho)
    }

    /// The number of vertices that several communities share, whether it was given as a count or as a percentage.
    pub fn shared_vertices(&self) -> Option<u32> {
        self.sharing.map(|sharing| sharing.vertices)
    }

    /// The number of communities of each shared vertex.
    pub fn shared_by(&self) -> Option<u32> {
        self.sharing.map(|sharing| sharing.by)
    }

    /// What the sizes sum to without the outliers, unless a membership is given. With `overlap`, it is before growth.
    pub(crate) fn size_total(&self) -> u32 {
        self.vertices - self.outliers + self.sharing.map_or(0, Sharing::further_seats)
    }

    /// The smallest macro community, if there are two levels.
    pub fn macro_min_size(&self) -> Option<u32> {
        self.macros.as_ref().map(|macros| macros.sizes.min)
    }

    /// The largest macro community, if there are two levels.
    pub fn macro_max_size(&self) -> Option<u32> {
        self.macros.as_ref().map(|macros| macros.sizes.max)
    }

    /// The background's ξ, if there are two levels and a ξ was asked for.
    pub fn macro_xi(&self) -> Option<f64> {
        self.xi().and(self.macros.as_ref()).map(|macros| macros.mixing)
    }

    /// The macro level's μ, if there are two levels and a μ was asked for.
    pub fn macro_mu(&self) -> Option<f64> {
        self.mu().and(self.macros.as_ref()).map(|macros| macros.mixing)
    }

    /// The share of all weight that is to be between communities, if the edges have weights.
    pub fn weight_mu(&self) -> Option<f64> {
        self.weighting.map(|weighting| weighting.mu)
    }

    /// The power of its degree that a vertex's edges are to weigh in all, if they have weights.
    pub fn strength_exponent(&self) -> Option<f64> {
        self.weighting.map(|weighting| weighting.exponent)
    }

    /// The shares of the stubs in edges of each size from 1, as they were given, if it is a hypergraph.
    pub fn edge_sizes(&self) -> Option<&[f64]> {
        self.hyperedges.as_ref().map(|hyperedges| &*hyperedges.asked)
    }

    /// A hypergraph's purity, unless its weights were given.
    pub fn purity(&self) -> Option<Purity> {
        if let PurityRule::Named(purity) = self.hyperedges.as_ref()?.purity { Some(purity) } else { None }
    }

    /// The weights of a hypergraph's purity, if they were given.
    pub fn purity_weights(&self) -> Option<&[Vec<f64>]> {
        if let PurityRule::Given(rows) = &self.hyperedges.as_ref()?.purity { Some(rows) } else { None }
    }

    /// Whether the edges are arcs.
    pub fn directed(&self) -> bool {
        self.direction.is_some()
    }

    /// How a directed graph's out-degrees follow from its in-degrees, unless they were given.
    pub fn out_degrees(&self) -> Option<OutDegrees> {
        if let Direction::Named(rule) = self.direction.as_ref()? { Some(*rule) } else { None }
    }

    /// A directed graph's out-degrees, if they were given.
    pub fn given_out_degrees(&self) -> Option<&[u32]> {
        if let Direction::Given(degrees) = self.direction.as_ref()? { Some(degrees) } else { None }
    }

    /// Exact or expected degrees.
    pub fn model(&self) -> Model {
        self.model
    }

    /// Whether loops and repeated edges are kept.
    pub fn multigraph(&self) -> bool {
        self.multigraph
    }

    /// Whether each community, and the graph, is to be connected.
    pub fn connected(&self) -> bool {
        self.connected
    }

    /// Whether the mixing is to be met exactly.
    pub fn exact_mixing(&self) -> bool {
        self.exact_mixing
    }

    /// The number of vertices that belong to no community.
    pub fn outliers(&self) -> u32 {
        self.outliers
    }

    /// How vertices are numbered.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The tries for each sampled sequence.
    pub fn max_iter(&self) -> u32 {
        self.max_iter
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// What validation changed, such as a largest degree that it lowered.
    pub fn warnings(&self) -> &[String] {
        self.warnings.texts()
    }

    /// The warnings, each with its fact and its remedies.
    pub fn messages(&self) -> &[Message] {
        self.warnings.messages()
    }

    fn degree_law(&self) -> Option<&PowerLaw> {
        if let Degrees::Law { law, .. } = &self.degrees { Some(law) } else { None }
    }

    fn size_law(&self) -> Option<&PowerLaw> {
        if let Sizes::Law(law) = &self.sizes { Some(law) } else { None }
    }
}

/// What abcd's other crates need of the parameters. It is not promised to users.
pub trait ParametersInternals: Sized {
    /// The mean number of communities of a vertex that is no outlier, if one can have several: as asked, or as given.
    fn cover_depth(&self) -> Option<f64>;

    /// A copy with another seed, and another ξ: one, or one for each community by descending size. It checks nothing.
    ///
    /// Given inside degrees stay, in place of any ξ.
    fn varied(&self, xi: &[f64], seed: u64) -> Self;

    /// A copy with another seed. A given membership keeps the order that it has.
    #[must_use]
    fn reseeded(&self, seed: u64) -> Self;

    /// A copy that asks for this snapshot, or for the first graph and its steps. It checks nothing.
    #[must_use]
    fn with_snapshot(&self, step: Option<u64>) -> Self;

    /// The labels of a given membership, or else the given sizes, descending and without the outliers, or else nothing.
    fn given_communities(&self) -> &[u32];

    /// Whether they only describe a network that was imported.
    fn is_imported(&self) -> bool;

    /// Marks the parameters as those of a twin whose ξ was fitted to this mixing. The graph is held against that, and not against the formula.
    #[must_use]
    fn fitted_to(self, mixing: f64) -> Self;

    /// The mixing that ξ was fitted to, if these are a twin's parameters.
    fn fitted_mixing(&self) -> Option<f64>;

    /// The law of the edges, if it is a hypergraph.
    fn hyperedges(&self) -> Option<&Hyperedges>;

    /// Each vertex's inside degree, by id, if those were given.
    fn inside_degrees(&self) -> Option<&[u32]>;

    /// The affinity under the graph's numbers, if one was given: sorted, with each pair once and its smaller number first.
    fn affinity(&self) -> Option<&[AffinityRow]>;
}

impl ParametersInternals for Parameters {
    fn cover_depth(&self) -> Option<f64> {
        let given = self.membership.as_ref().filter(|given| given.bounds.is_some());
        let depth = |given: &Arc<Communities>| {
            (given.labels.len() - self.outliers as usize) as f64 / f64::from(self.vertices - self.outliers)
        };
        let members = (self.vertices - self.outliers).max(1);
        let shared = self.sharing.map(|sharing| 1.0 + f64::from(sharing.further_seats()) / f64::from(members));
        self.overlap().or(shared).or(given.map(depth))
    }

    fn varied(&self, xi: &[f64], seed: u64) -> Self {
        let mixing = match self.mixing {
            Mixing::ByCommunity(_) => Mixing::ByCommunity(xi.into()),
            Mixing::Inside(_) => self.mixing.clone(),
            Mixing::Xi(_) | Mixing::Mu { .. } => Mixing::Xi(xi[0]),
        };
        Self { mixing, seed, ..self.clone() }
    }

    fn reseeded(&self, seed: u64) -> Self {
        Self { seed, ..self.clone() }
    }

    fn with_snapshot(&self, step: Option<u64>) -> Self {
        let mut copy = self.clone();
        copy.bounded.set("snapshot", step.map(Value::Count));
        copy
    }

    fn given_communities(&self) -> &[u32] {
        match (&self.membership, &self.sizes) {
            (Some(membership), _) => &membership.labels,
            (None, Sizes::Given(sizes)) => sizes,
            (None, Sizes::Law(_)) => &[],
        }
    }

    fn is_imported(&self) -> bool {
        self.is_imported
    }

    fn fitted_to(self, mixing: f64) -> Self {
        Self { fitted_mixing: Some(mixing), ..self }
    }

    fn fitted_mixing(&self) -> Option<f64> {
        self.fitted_mixing
    }

    fn hyperedges(&self) -> Option<&Hyperedges> {
        self.hyperedges.as_ref()
    }

    fn inside_degrees(&self) -> Option<&[u32]> {
        if let Mixing::Inside(given) = &self.mixing { Some(&given.degrees) } else { None }
    }

    fn affinity(&self) -> Option<&[AffinityRow]> {
        Some(&self.affinity.as_ref()?.rows)
    }
}
