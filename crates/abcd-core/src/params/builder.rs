//! Raw parameters, and their validation.

use std::sync::Arc;

use abcd_base::message::{Message, Warnings};
use abcd_system::entropy::system_word;
use abcd_system::memory::show_bytes;

use super::bounded::Bounded;
use super::declaration::default_of;
use super::macros::Bounds;
use super::rules::{self, Asked};
use super::{
    Affinity, AffinityRow, Amount, CommunityNames, Declaration, Degrees, Direction, Field, Hyperedges, InsideDegrees,
    Macros, Mixing, Model, Order, OutDegrees, Overlap, Parameters, Preset, Purity, Reals, Sharing, Sizes, Typed, Value,
    Weighting,
};
use crate::MAX_VERTICES;
use crate::communities::Communities;
use crate::error::{Error, Result, refuse};
use crate::tuning::Tuning;

const MAX_TRIES: u64 = 1_000_000;
/// Beyond this the shards could not be numbered in 16 bits.
const MAX_EDGES: u64 = 1 << 40;

/// Makes the builder, with a field and a setter for each declared parameter but the files.
macro_rules! builder {
    (@[$($done:tt)*] $name:ident: PathBuf, $help:literal $declared:tt $($rest:tt)*) => {
        builder!(@[$($done)*] $($rest)*);
    };
    (@[$($done:tt)*] $name:ident: $kind:ident $(in $bounds:tt)?, $help:literal $declared:tt $($rest:tt)*) => {
        builder!(@[$($done)* $name $kind $help] $($rest)*);
    };
    (@[$($name:ident $kind:ident $help:literal)*]) => {
        /// Collects parameters for [`build`](Self::build), which validates them together.
        ///
        /// Only the number of vertices is needed. The defaults are those of the command, and shrink to fit a small graph
        /// and the other parameters.
        #[derive(Clone, Debug, Default)]
        #[must_use]
        pub struct Builder {
            $(pub(super) $name: crate::unvalidated!($kind),)*
            pub(super) degrees: Option<Vec<f64>>,
            pub(super) sizes: Option<Vec<u64>>,
            pub(super) membership: Option<Communities>,
            pub(super) community_xi: Option<Vec<f64>>,
            pub(super) inside_degrees: Option<Vec<u32>>,
            pub(super) affinity: Option<Vec<AffinityRow>>,
            pub(super) names: CommunityNames,
            pub(super) given_out_degrees: Option<Vec<u32>>,
            pub(super) purity_weights: Option<Vec<Vec<f64>>>,
            /// The setters that were called. A preset leaves a switch alone that was turned off.
            pub(super) named: Vec<&'static str>,
            fitted_mixing: Option<f64>,
            warnings: Warnings,
        }

        impl Builder {
            $(
                #[doc = concat!($help, ".")]
                pub fn $name(mut self, $name: $kind) -> Self {
                    self.$name = $name.into();
                    self.named.push(stringify!($name));
                    self
                }
            )*

            /// Sets a parameter to a value of its kind. A file is passed over, since the builder takes its content.
            #[doc(hidden)]
            pub fn with(self, parameter: &Declaration, value: Value) -> Self {
                match parameter.name {
                    $(stringify!($name) => self.$name(Typed::of_value(value).expect("the value has its parameter's kind")),)*
                    _ => self,
                }
            }

            /// The value of the parameter of this name. A file has its name in place of a path, if its content was given.
            fn field(&self, name: &str) -> Option<Value> {
                match name {
                    $(stringify!($name) => self.$name.value(),)*
                    file => self.has_content(file).then(|| Value::File(file.into())),
                }
            }
        }
    };
    ($($all:tt)*) => {
        builder!(@[] $($all)*);
    };
}
crate::with_parameters!(builder);

impl Builder {
    /// The degrees themselves, in place of their power law. Only Chung-Lu takes fractions.
    pub fn degrees(self, degrees: Vec<f64>) -> Self {
        Self { degrees: Some(degrees), ..self }
    }

    /// The sizes themselves, in any order. They sum to n less the outliers, or start with the outliers and sum to n.
    ///
    /// With `shared_vertices`, a vertex counts in each of its communities.
    pub fn sizes(self, sizes: Vec<u64>) -> Self {
        Self { sizes: Some(sizes), ..self }
    }

    /// One ξ for each of `sizes`, in place of `xi`.
    pub fn community_xi(self, community_xi: Vec<f64>) -> Self {
        Self { community_xi: Some(community_xi), ..self }
    }

    /// How many of each vertex's edges stay in its community, in the order of `degrees`, in place of `xi`.
    ///
    /// It needs a `membership`. The other edges leave the community. The outliers count as one community.
    pub fn inside_degrees(self, inside_degrees: Vec<u32>) -> Self {
        Self { inside_degrees: Some(inside_degrees), ..self }
    }

    /// Rows of two communities and a weight. The background joins only those pairs, in proportion to the weights,
    /// which are scaled so that each community's stubs are used up.
    ///
    /// A community is its label in `membership`, or its place from 0 in `sizes`. The outliers are also `u32::MAX`. A row
    /// may name one community twice, and the rows of one pair add up, in either order.
    ///
    /// ```
    /// // Every edge joins the first community to one of the others.
    /// let builder = abcd_core::Parameters::builder().degrees(vec![4.0; 400]).sizes(vec![200, 100, 100]).xi(1.0);
    /// let graph = builder.affinity(vec![(0, 1, 1.0), (0, 2, 1.0)]).seed(1).build()?.generate()?;
    /// let community = graph.communities(0..400);
    /// assert!(graph.edges().all(|(u, v)| (community[u as usize] == 0) != (community[v as usize] == 0)));
    /// # Ok::<(), abcd_core::Error>(())
    /// ```
    pub fn affinity(self, rows: Vec<(u32, u32, f64)>) -> Self {
        Self { affinity: Some(rows), ..self }
    }

    /// The out-degrees themselves, in place of `out_degrees`: one for each of `degrees`, with the same sum.
    pub fn given_out_degrees(self, out_degrees: Vec<u32>) -> Self {
        Self { given_out_degrees: Some(out_degrees), ..self }
    }

    /// In place of `purity`: a row for each edge size from 3, with a weight for each majority from the smallest.
    pub fn purity_weights(self, rows: Vec<Vec<f64>>) -> Self {
        Self { purity_weights: Some(rows), ..self }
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

    pub(super) fn is_exact(&self) -> bool {
        self.model.unwrap_or_default() == Model::Configuration
    }

    /// Validates the parameters and resolves their defaults.
    ///
    /// # Errors
    /// [`Error::Refused`] names the first parameter that cannot be used.
    pub fn build(mut self) -> Result<Parameters, Error> {
        // A preset would fill in parameters that the family's refusal would then name.
        rules::enforce_family(&self)?;
        self = self.with_preset_filled_in();
        rules::enforce(&self)?;
        let vertices = self.vertex_count()?;
        let outliers = self.outlier_count();
        if outliers > vertices.into() {
            refuse!("outliers", "is {outliers}; it must be at most the {vertices} vertices");
        }
        let max_iter = self.max_iter.unwrap_or_else(|| default_of("max_iter"));
        if !(1..=MAX_TRIES).contains(&max_iter) {
            refuse!("max_iter", "is {max_iter}; it must be from 1 to {MAX_TRIES}");
        }
        let seed = self.seed.unwrap_or_else(random_seed);
        let membership = Communities::resolve(&mut self, seed)?;
        // A membership may tell its own outliers.
        let outliers = self.outlier_count();
        let order = match (self.order, &self.degrees) {
            (Some(order), _) => order,
            (None, Some(_)) => Order::Input,
            (None, None) => Order::Degree,
        };
        let mut warnings = self.warnings.clone();
        let hyperedges = Hyperedges::resolve(&self, vertices, &mut warnings)?;
        let degrees = Degrees::resolve(&self, vertices, order, hyperedges.as_ref(), &mut warnings)?;
        let overlap = Overlap::resolve(&self, vertices)?;
        let sharing = Sharing::resolve(&self, vertices)?;
        let macro_bounds = Bounds::resolve(&mut self, vertices)?;
        let sizes = match membership.as_ref().and(self.sizes.as_ref()) {
            Some(sizes) => Sizes::descending(&sizes[usize::from(outliers > 0)..]),
            None => Sizes::resolve(&self, vertices, overlap, sharing, &mut warnings)?,
        };
        if let Some(sharing) = sharing {
            sharing.require_possible(&sizes, vertices - outliers as u32)?;
        }
        let inside_degrees =
            membership.as_ref().and_then(|given| InsideDegrees::resolve(&mut self, given, &mut warnings));
        let mixing = match inside_degrees {
            Some(given) => Mixing::Inside(given),
            None => Mixing::resolve(&self, &sizes)?,
        };
        if let (Some(_), None, Some(lines), Sizes::Given(sizes)) = (&self.affinity, &membership, &self.sizes, &sizes) {
            self.names.label_by_place(lines, sizes.len(), outliers > 0);
        }
        let affinity = Affinity::resolve(&mut self, &mixing, &mut warnings)?;
        let needs_names = affinity.is_some() || matches!(mixing, Mixing::Inside(_));
        let names = if needs_names { std::mem::take(&mut self.names) } else { CommunityNames::default() };
        let macros = match macro_bounds {
            Some(bounds) => Some(Macros::resolve(&self, bounds, &sizes, &mixing)?),
            None => None,
        };
        let direction = Direction::resolve(&self)?;
        let largest_out = direction.as_ref().map_or(0.0, |direction| direction.largest(&degrees));
        let weighting = Weighting::resolve(&self, degrees.largest() + largest_out)?;
        let edges = degrees.volume(vertices) / if direction.is_some() { 1.0 } else { 2.0 };
        if edges > MAX_EDGES as f64 {
            let memory = show_bytes((4.0 * edges) as u64);
            refuse!(
                "vertices",
                "and the degrees give {edges:.2e} edges, over {memory} of memory; the limit is 2^40 edges"
            );
        }
        Ok(Parameters {
            family: self.family(),
            vertices,
            degrees,
            sizes,
            membership: membership.map(Arc::new),
            mixing,
            affinity: affinity.map(Arc::new),
            names: Arc::new(names),
            fitted_mixing: self.fitted_mixing,
            is_imported: false,
            overlap,
            sharing,
            macros,
            weighting,
            hyperedges,
            direction,
            bounded: Bounded::resolve(&self)?,
            model: self.model.unwrap_or_default(),
            multigraph: self.multigraph,
            connected: self.connected,
            exact_mixing: self.exact_mixing,
            outliers: outliers as u32,
            order,
            max_iter: max_iter as u32,
            seed,
            warnings,
            tuning: Tuning::STANDARD,
        })
    }

    /// Whether the content of a file was given.
    fn has_content(&self, file: &str) -> bool {
        match file {
            "degrees" => self.degrees.is_some(),
            "sizes" => self.sizes.is_some(),
            "membership" => self.membership.is_some(),
            "xi_file" => self.community_xi.is_some(),
            "inside_degrees" => self.inside_degrees.is_some(),
            "affinity" => self.affinity.is_some(),
            "out_degrees_file" => self.given_out_degrees.is_some(),
            "purity_file" => self.purity_weights.is_some(),
            _ => unreachable!("the builder has a field for each file"),
        }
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
            (None, None, Some(sizes)) if self.outlier_count() == 0 && self.shared_vertices.is_none() => {
                sizes.iter().copied().fold(0, u64::saturating_add)
            }
            _ => refuse!("vertices", "is missing; give the number of vertices, or `degrees`"),
        };
        if !(1..=MAX_VERTICES).contains(&count) {
            refuse!("vertices", "is {count}; a graph has from 1 to {MAX_VERTICES} vertices");
        }
        Ok(count as u32)
    }
}

impl Asked for Builder {
    fn value(&self, parameter: &Declaration) -> Option<Value> {
        match &self.membership {
            // A membership may tell its own outliers.
            Some(given) if parameter.name == "outliers" && self.outlier_count() == 0 => {
                Some(Value::Count(given.outlier_count().into()))
            }
            _ => self.field(parameter.name),
        }
    }

    fn has_given_cover(&self) -> bool {
        self.membership.as_ref().is_some_and(Communities::is_cover)
    }
}

/// A seed of 53 bits, which survives jq, R and other readers that hold numbers as doubles.
pub fn random_seed() -> u64 {
    system_word() >> 11
}

pub(super) fn exponent(parameter: &'static str, value: f64) -> Result<f64> {
    if !(value.is_finite() && value >= 0.0) {
        refuse!(parameter, "is {value}; an exponent must be a number from 0 up, since P(k) falls as k^-exponent");
    }
    Ok(value.abs())
}

/// What abcd's other crates need of a builder. It is not promised to users.
pub trait BuilderInternals: Sized {
    /// Marks the parameters as those of a twin whose ξ was fitted to this mixing.
    fn fitted_to(self, mixing: f64) -> Self;

    /// The number of `degrees`, if they are set.
    fn degree_count(&self) -> Option<usize>;

    /// The number of `sizes`, if they are set.
    fn size_count(&self) -> Option<usize>;

    /// How the user spells each label of `membership`, or each place among `sizes`. It is empty unless it was set.
    fn spellings(&self) -> &[String];

    /// Sets the [`spellings`](Self::spellings), by which messages name the communities.
    fn spelled(self, spellings: Vec<String>) -> Self;

    /// The number of `outliers`.
    fn outlier_count(&self) -> u64;

    /// Adds a doubt about how the input was read. It stands first among the parameters' warnings.
    fn warning(self, warning: Message) -> Self;
}

impl BuilderInternals for Builder {
    fn fitted_to(self, mixing: f64) -> Self {
        Self { fitted_mixing: Some(mixing), ..self }
    }

    fn degree_count(&self) -> Option<usize> {
        self.degrees.as_ref().map(Vec::len)
    }

    fn size_count(&self) -> Option<usize> {
        self.sizes.as_ref().map(Vec::len)
    }

    fn spellings(&self) -> &[String] {
        &self.names.spellings
    }

    fn spelled(mut self, spellings: Vec<String>) -> Self {
        self.names.spellings = spellings.into();
        self
    }

    fn outlier_count(&self) -> u64 {
        self.outliers.unwrap_or_else(|| default_of("outliers"))
    }

    fn warning(mut self, warning: Message) -> Self {
        self.warnings.push(warning);
        self
    }
}
