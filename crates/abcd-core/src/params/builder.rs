//! Raw parameters, and their validation.

use std::sync::Arc;

use abcd_engine::entropy::system_word;
use abcd_engine::memory::show_bytes;

use super::{Degrees, Mixing, Model, Order, Overlap, Parameters, Sizes};
use crate::MAX_VERTICES;
use crate::communities::Communities;
use crate::error::{Error, Result, refuse};
use crate::tuning::Tuning;

const MAX_TRIES: u64 = 1_000_000;
/// Beyond this the shards could not be numbered in 16 bits.
const MAX_EDGES: u64 = 1 << 40;

/// Collects parameters for [`build`](Self::build), which validates them together.
///
/// Only the number of vertices is needed. The defaults shrink to fit a small graph and the other parameters.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    pub(super) vertices: Option<u64>,
    pub(super) gamma: Option<f64>,
    pub(super) min_degree: Option<u64>,
    pub(super) avg_degree: Option<f64>,
    pub(super) max_degree: Option<u64>,
    pub(super) degrees: Option<Vec<f64>>,
    pub(super) beta: Option<f64>,
    pub(super) min_size: Option<u64>,
    pub(super) max_size: Option<u64>,
    pub(super) sizes: Option<Vec<u64>>,
    pub(super) membership: Option<Communities>,
    pub(super) xi: Option<f64>,
    pub(super) mu: Option<f64>,
    pub(super) local: bool,
    pub(super) community_xi: Option<Vec<f64>>,
    pub(super) model: Model,
    pub(super) multigraph: bool,
    pub(super) outliers: u64,
    pub(super) overlap: Option<f64>,
    pub(super) dimensions: Option<u64>,
    pub(super) rho: Option<f64>,
    pub(super) order: Option<Order>,
    max_iter: Option<u64>,
    seed: Option<u64>,
    fitted_mixing: Option<f64>,
    warnings: Vec<String>,
}

macro_rules! setters {
    ($($(#[$doc:meta])+ $name:ident: $kind:ty,)+) => {$(
        $(#[$doc])+
        pub fn $name(mut self, $name: $kind) -> Self {
            self.$name = $name.into();
            self
        }
    )+};
}

impl Builder {
    setters! {
        /// The number of vertices, n. By default it comes from `degrees`, or else from `sizes`.
        vertices: u64,
        /// The exponent γ ≥ 0 of the degrees' power law. The default is 2.5.
        gamma: f64,
        /// The smallest degree. The default is 5.
        min_degree: u64,
        /// The expected mean degree, in place of `min_degree`.
        avg_degree: f64,
        /// The largest degree. The default is ⌈√n⌉.
        max_degree: u64,
        /// The degrees themselves, in place of their power law. Only Chung-Lu takes fractions.
        degrees: Vec<f64>,
        /// The exponent β ≥ 0 of the community sizes' power law. The default is 1.5.
        beta: f64,
        /// The smallest community size. The default is 50.
        min_size: u64,
        /// The largest community size. The default is ⌈n^0.75⌉.
        max_size: u64,
        /// The sizes themselves, in any order. They sum to n less the outliers, or start with the outliers and sum to n.
        sizes: Vec<u64>,
        /// The share ξ of each degree that goes to the background graph. The default is 0.2.
        xi: f64,
        /// The expected share μ of edges between communities, in place of `xi`.
        mu: f64,
        /// Whether `mu` holds in each community, and not only overall.
        local: bool,
        /// One ξ for each of `sizes`, in place of `xi`.
        community_xi: Vec<f64>,
        /// Exact or expected degrees. The default is exact.
        model: Model,
        /// Whether loops and repeated edges are kept.
        multigraph: bool,
        /// The number of vertices that belong to no community.
        outliers: u64,
        /// The mean number η ≥ 1 of communities of a vertex that is no outlier. `sizes` are then the sizes before growth.
        overlap: f64,
        /// With `overlap`, the dimension of the ball in which communities overlap. The default is 2.
        dimensions: u64,
        /// With `overlap`, the correlation ρ of degree and number of communities. The default is 0.
        rho: f64,
        /// How vertices are numbered. The default is [`Order::Input`] with `degrees`, and else [`Order::Degree`].
        order: Order,
        /// The tries for each sampled sequence. The default is 100.
        max_iter: u64,
        /// The seed. The default is random; [`Parameters::seed`] tells it.
        seed: u64,
    }

    /// Each vertex's community, under any labels, in place of `sizes` and a random assignment. It needs `degrees`.
    ///
    /// With `outliers`, the lowest label marks them. `community_xi` then goes by ascending label. An `order` other than
    /// [`Order::Input`] reorders both sequences first.
    pub fn membership(self, labels: Vec<u32>) -> Self {
        Self { membership: Some(Communities::unresolved(labels)), ..self }
    }

    /// Each vertex's communities, in place of `sizes` and a random assignment. It needs `degrees`.
    ///
    /// It is [`membership`](Self::membership) for communities that may overlap, and that tell their own outliers.
    pub fn communities(self, communities: Communities) -> Self {
        Self { membership: Some(communities), ..self }
    }

    /// As [`Parameters::fitted_to`].
    #[doc(hidden)]
    pub fn fitted_to(self, mixing: f64) -> Self {
        Self { fitted_mixing: Some(mixing), ..self }
    }

    /// The number of `degrees`, if they are set.
    #[doc(hidden)]
    pub fn degree_count(&self) -> Option<usize> {
        self.degrees.as_ref().map(Vec::len)
    }

    /// The number of `outliers`.
    #[doc(hidden)]
    pub fn outlier_count(&self) -> u64 {
        self.outliers
    }

    /// Adds a doubt about how the input was read. It stands first among the parameters' warnings.
    #[doc(hidden)]
    pub fn warning(mut self, warning: String) -> Self {
        self.warnings.push(warning);
        self
    }

    /// Validates the parameters and resolves their defaults.
    ///
    /// # Errors
    /// [`Error::Refused`] names the first parameter that cannot be used.
    pub fn build(mut self) -> Result<Parameters, Error> {
        if self.membership.is_some() && self.degrees.is_none() {
            refuse!("membership", "needs `degrees`: one for each of its vertices");
        }
        let vertices = self.vertex_count()?;
        if self.outliers > vertices.into() {
            refuse!("outliers", "is {}; it must be at most the {vertices} vertices", self.outliers);
        }
        let max_iter = self.max_iter.unwrap_or(100);
        if !(1..=MAX_TRIES).contains(&max_iter) {
            refuse!("max_iter", "is {max_iter}; it must be from 1 to {MAX_TRIES}");
        }
        let seed = self.seed.unwrap_or_else(random_seed);
        let membership = Communities::resolve(&mut self, seed)?;
        let order = match (self.order, &self.degrees) {
            (Some(Order::Input), None) => refuse!("order", "is input, which needs `degrees`"),
            (Some(order), _) => order,
            (None, Some(_)) => Order::Input,
            (None, None) => Order::Degree,
        };
        let mut warnings = self.warnings.clone();
        let degrees = Degrees::resolve(&self, vertices, order, &mut warnings)?;
        let overlap = Overlap::resolve(&self, vertices, order)?;
        let sizes = match membership.as_ref().and(self.sizes.as_ref()) {
            Some(sizes) => Sizes::descending(&sizes[usize::from(self.outliers > 0)..]),
            None => Sizes::resolve(&self, vertices, overlap, &mut warnings)?,
        };
        let mixing = Mixing::resolve(&self, &sizes)?;
        let edges = degrees.volume(vertices) / 2.0;
        if edges > MAX_EDGES as f64 {
            let memory = show_bytes((4.0 * edges) as u64);
            refuse!(
                "vertices",
                "and the degrees give {edges:.2e} edges, over {memory} of memory; the limit is 2^40 edges"
            );
        }
        Ok(Parameters {
            vertices,
            degrees,
            sizes,
            membership: membership.map(Arc::new),
            mixing,
            fitted_mixing: self.fitted_mixing,
            overlap,
            model: self.model,
            multigraph: self.multigraph,
            outliers: self.outliers as u32,
            order,
            max_iter: max_iter as u32,
            seed,
            warnings,
            tuning: Tuning::STANDARD,
        })
    }

    fn vertex_count(&self) -> Result<u32> {
        let count = match (self.vertices, &self.degrees, &self.sizes) {
            (_, Some(degrees), _) if degrees.is_empty() => {
                refuse!("degrees", "is empty; it needs one degree for each vertex")
            }
            (Some(count), Some(degrees), _) if count != degrees.len() as u64 => {
                refuse!("vertices", "is {count}, but `degrees` has {}; leave `vertices` out", degrees.len())
            }
            (Some(count), ..) => count,
            (None, Some(degrees), _) => degrees.len() as u64,
            (None, None, Some(sizes)) if self.outliers == 0 => sizes.iter().copied().fold(0, u64::saturating_add),
            _ => refuse!("vertices", "is missing; give the number of vertices, or `degrees`"),
        };
        if !(1..=MAX_VERTICES).contains(&count) {
            refuse!("vertices", "is {count}; a graph has from 1 to {MAX_VERTICES} vertices");
        }
        Ok(count as u32)
    }
}

/// A seed of 53 bits, which survives jq, R and other readers that hold numbers as doubles.
pub fn random_seed() -> u64 {
    system_word() >> 11
}

/// Refuses the first of `others` that is set, because `given` takes its place.
pub(super) fn exclude(given: &str, others: &[(&'static str, bool)]) -> Result<()> {
    match others.iter().find(|(_, set)| *set) {
        Some((other, _)) => refuse!(other, "cannot be used with `{given}`; leave one of them out"),
        None => Ok(()),
    }
}

pub(super) fn exponent(parameter: &'static str, value: f64) -> Result<f64> {
    if !(value.is_finite() && value >= 0.0) {
        refuse!(parameter, "is {value}; an exponent must be a number from 0 up, since P(k) falls as k^-exponent");
    }
    Ok(value.abs())
}
