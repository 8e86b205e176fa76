//! Raw options, and the one place where they become the generator's parameters.

use std::path::{Path, PathBuf};

use abcd_core::internal::Sequence;
use abcd_core::{Builder, Model, Order, Parameters};
use serde::{Deserialize, Serialize};

use crate::clustering::Listing;
use crate::error::Result;
use crate::identity::Frame;
use crate::{layout, sequence};

/// Everything that decides a graph, under the names of the long flags. `None` asks for the default.
///
/// This is also a manifest's `parameters`. There the defaults are resolved, `None` marks what does not apply, and
/// the sequence files are those of the run folder.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The number of vertices, n.
    pub vertices: Option<u64>,
    /// The exponent γ of the degrees' power law.
    pub gamma: Option<f64>,
    /// The smallest degree.
    pub min_degree: Option<u64>,
    /// The mean degree, in place of the smallest.
    pub avg_degree: Option<f64>,
    /// The largest degree.
    pub max_degree: Option<u64>,
    /// A file of degrees, in place of their power law.
    pub degrees: Option<PathBuf>,
    /// The exponent β of the community sizes' power law.
    pub beta: Option<f64>,
    /// The smallest community size.
    pub min_size: Option<u64>,
    /// The largest community size.
    pub max_size: Option<u64>,
    /// A file of community sizes, in place of their power law.
    pub sizes: Option<PathBuf>,
    /// A file of each vertex's community or communities, in place of the sizes and a random assignment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub membership: Option<PathBuf>,
    /// The share ξ of each degree that goes to the background graph.
    pub xi: Option<f64>,
    /// The share μ of edges between communities, in place of ξ.
    pub mu: Option<f64>,
    /// Whether μ holds in each community, and not only overall.
    pub local: bool,
    /// A file with one ξ for each line of `sizes`.
    pub xi_file: Option<PathBuf>,
    /// Exact or expected degrees.
    #[serde(with = "spelled")]
    pub model: Option<Model>,
    /// Whether loops and repeated edges are kept.
    pub multigraph: bool,
    /// The number of vertices that belong to no community.
    pub outliers: Option<u64>,
    /// The mean number η of communities of a vertex, if they overlap.
    pub overlap: Option<f64>,
    /// The dimension in which communities overlap.
    pub dimensions: Option<u64>,
    /// The correlation ρ of degree and number of communities.
    pub rho: Option<f64>,
    /// How the vertices are numbered.
    #[serde(with = "spelled")]
    pub order: Option<Order>,
    /// The tries for each sampled sequence.
    pub max_iter: Option<u64>,
    /// The seed; random by default.
    pub seed: Option<u64>,
    /// Set if these options are from a twin's manifest. It decides no graph, so it is not among the `parameters`.
    #[serde(skip)]
    pub(crate) fitted: Option<Fitted>,
}

/// The mixing that a twin was fitted to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fitted {
    pub mixing: f64,
    /// The ξ that gave it, or `None` if each community has its own. With another, the mixing no longer holds.
    pub xi: Option<f64>,
}

impl Options {
    /// Reads the sequence files, and hands everything to a builder, whose `build` does the validation.
    ///
    /// The path `-` is standard input. It is read once, and every call sees the same values.
    pub fn builder(&self) -> Result<Builder> {
        let files = [&self.degrees, &self.sizes, &self.xi_file];
        sequence::require_one_stdin(files.into_iter().filter_map(Option::as_deref))?;
        let mut builder = Parameters::builder().local(self.local).multigraph(self.multigraph);
        macro_rules! forward {
            ($($name:ident),*) => {$(
                if let Some(value) = self.$name {
                    builder = builder.$name(value);
                }
            )*};
        }
        forward!(vertices, gamma, min_degree, avg_degree, max_degree, beta, min_size, max_size);
        forward!(xi, mu, model, outliers, overlap, dimensions, rho, order, max_iter, seed);
        if let Some(fitted) = self.fitted
            && fitted.xi == self.xi
            && self.mu.is_none()
        {
            builder = builder.fitted_to(fitted.mixing);
        }
        let mut warnings = Vec::new();
        if let Some(path) = &self.degrees {
            builder = builder.degrees(sequence::degrees(path, self.model.unwrap_or_default(), &mut warnings)?);
        }
        if let Some(path) = &self.sizes {
            builder = builder.sizes(sequence::sizes(path, &mut warnings)?);
        }
        if let Some(path) = &self.xi_file {
            builder = builder.community_xi(sequence::community_xi(path, &mut warnings)?);
        }
        builder = warnings.into_iter().fold(builder, Builder::warning);
        match &self.membership {
            Some(path) => Listing::read_membership(path)?.give_to(builder),
            None => Ok(builder),
        }
    }

    /// The file that gives one of the builder's parameters, for messages about it.
    #[doc(hidden)]
    pub fn file(&self, parameter: &str) -> Option<&Path> {
        match parameter {
            "degrees" => self.degrees.as_deref(),
            "sizes" => self.sizes.as_deref(),
            "membership" => self.membership.as_deref(),
            "community_xi" => self.xi_file.as_deref(),
            _ => None,
        }
    }

    /// These options, and those of `base` that they neither set nor replace: `mu` replaces `xi`, for instance.
    pub(crate) fn over(mut self, mut base: Self) -> Self {
        let base_model = base.model_alone();
        macro_rules! replace {
            ($($given:ident),+ => $($dropped:ident),+) => {
                if $(self.$given.is_some())||+ {
                    $(base.$dropped = Default::default();)+
                }
            };
        }
        replace!(degrees => vertices, gamma, min_degree, avg_degree, max_degree);
        replace!(gamma, min_degree, avg_degree, max_degree => degrees);
        replace!(min_degree => avg_degree);
        replace!(avg_degree => min_degree);
        replace!(sizes => beta, min_size, max_size);
        replace!(beta, min_size, max_size => sizes);
        replace!(membership => beta, min_size, max_size, sizes, overlap, dimensions, rho);
        replace!(beta, min_size, max_size, sizes, overlap => membership);
        replace!(xi, xi_file => mu, local);
        replace!(xi, mu => xi_file);
        replace!(mu, xi_file => xi);
        if self.degrees.is_none() && base.degrees.is_none() {
            base.order.take_if(|order| *order == Order::Input);
        }
        macro_rules! inherit {
            ($($name:ident),*) => {$(self.$name = self.$name.or(base.$name);)*};
        }
        inherit!(vertices, gamma, min_degree, avg_degree, max_degree, degrees, beta, min_size, max_size, sizes);
        inherit!(membership, xi, mu, xi_file, model, outliers, overlap, dimensions, rho, order, max_iter, seed);
        self.local |= base.local;
        self.multigraph |= base.multigraph;
        if self.model_alone() == base_model {
            self.fitted = base.fitted;
        }
        self
    }

    /// Without what only picks one graph of the model, or numbers its vertices.
    fn model_alone(&self) -> Self {
        Self { seed: None, order: None, max_iter: None, fitted: None, ..self.clone() }
    }

    /// Each given sequence under its option's name, in an order that only changes when the graph does.
    #[doc(hidden)]
    pub fn sequences(&self, parameters: &Parameters) -> Result<Vec<(&'static str, Vec<f64>)>> {
        let mut sequences = Vec::new();
        if let Some(path) = &self.degrees {
            // The parameters have the warnings already.
            let mut degrees = sequence::degrees(path, parameters.model(), &mut Vec::new())?;
            if parameters.order() != Order::Input {
                degrees.sort_by(|a, b| b.total_cmp(a));
            }
            sequences.push(("degrees", degrees));
        }
        if self.sizes.is_some() {
            sequences.push(("sizes", Sequence::sizes(parameters, &())?.values().collect()));
        }
        if let Some(path) = &self.membership {
            let frame = Frame { vertices: parameters.vertices(), first_id: None };
            let clusters = Listing::read_membership(path)?.place(frame, &mut Vec::new())?;
            // The parameters do not tell the order that was asked for, since it is applied to the input.
            let order =
                self.order.filter(|&order| order != Order::Input).map(|order| order.to_string()).unwrap_or_default();
            let values = clusters
                .labels()
                .iter()
                .copied()
                .chain(clusters.bounds().unwrap_or_default().iter().copied())
                .chain(order.bytes().map(u32::from));
            sequences.push(("membership", values.map(f64::from).collect()));
        }
        sequences.extend(parameters.community_xi().map(|values| ("xi_file", values.to_vec())));
        Ok(sequences)
    }

    /// The options that ask for these parameters, with every default spelled out.
    #[doc(hidden)]
    pub fn resolved(parameters: &Parameters) -> Self {
        let has_primary_sizes = parameters.overlap().is_some() && parameters.outliers() < parameters.vertices();
        Self {
            vertices: Some(parameters.vertices().into()),
            gamma: parameters.gamma(),
            // A minimum that was derived from the mean cannot be given beside it.
            min_degree: parameters.min_degree().filter(|_| parameters.avg_degree().is_none()).map(u64::from),
            avg_degree: parameters.avg_degree(),
            max_degree: parameters.max_degree().map(u64::from),
            degrees: parameters.gamma().is_none().then(|| layout::DEGREES.into()),
            beta: parameters.beta(),
            min_size: parameters.min_size().map(u64::from),
            max_size: parameters.max_size().map(u64::from),
            sizes: (parameters.beta().is_none() && !parameters.has_membership())
                .then(|| if has_primary_sizes { layout::PRIMARY_SIZES } else { layout::SIZES }.into()),
            membership: parameters.has_membership().then(|| layout::COMMUNITIES.into()),
            xi: parameters.xi(),
            mu: parameters.mu(),
            local: parameters.local(),
            xi_file: parameters.community_xi().map(|_| layout::XI.into()),
            model: Some(parameters.model()),
            multigraph: parameters.multigraph(),
            outliers: Some(parameters.outliers().into()),
            overlap: parameters.overlap(),
            dimensions: parameters.dimensions().map(u64::from),
            rho: parameters.rho(),
            order: Some(parameters.order()),
            max_iter: Some(parameters.max_iter().into()),
            seed: Some(parameters.seed()),
            fitted: None,
        }
    }
}

/// Stores a choice as it is spelled on the command line.
mod spelled {
    use std::fmt::Display;
    use std::str::FromStr;

    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    pub fn serialize<T: Display, S: Serializer>(choice: &Option<T>, serializer: S) -> Result<S::Ok, S::Error> {
        choice.as_ref().map(T::to_string).serialize(serializer)
    }

    pub fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(from: D) -> Result<Option<T>, D::Error> {
        Option::<String>::deserialize(from)?.map(|name| name.parse().map_err(de::Error::custom)).transpose()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn options_survive_json_to_the_last_bit(xi in 0.0..1.0, gamma in prop::num::f64::NORMAL, seed: u64) {
            let options = Options {
                xi: Some(xi),
                gamma: Some(gamma),
                seed: Some(seed),
                model: Some(Model::ChungLu),
                ..Options::default()
            };
            let json = serde_json::to_string(&options).unwrap();
            prop_assert_eq!(serde_json::from_str::<Options>(&json).unwrap(), options);
        }
    }

    #[test]
    fn resolved_options_ask_for_the_same_graph() {
        let options = Options {
            vertices: Some(2_000),
            avg_degree: Some(9.3),
            mu: Some(0.3),
            seed: Some(1),
            ..Options::default()
        };
        let first = options.builder().unwrap().build().unwrap();
        let second = Options::resolved(&first).builder().unwrap().build().unwrap();
        assert_eq!(first.generate().unwrap().fingerprint(), second.generate().unwrap().fingerprint());
    }
}
