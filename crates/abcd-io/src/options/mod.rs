//! Raw options, and the one place where they become the generator's parameters.

mod json;
#[cfg(test)]
mod tests_of_pairs;

use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message};
use abcd_core::internal::{
    Asked, BuilderInternals as _, CommunitiesInternals as _, Declaration, Field, Kind, PARAMETERS,
    ParametersInternals as _, Reals, Sequence, Typed, Value, traits_of,
};
use abcd_core::{Amount, Builder, Model, Order, OutDegrees, Parameters, Preset, Purity};
use abcd_read::affinity::{Affinity, flattened};
use abcd_read::clustering::Listing;
use abcd_read::error::Result;
use abcd_read::identity::Frame;
use abcd_read::purity::read_purity;
use abcd_read::sequence;

use crate::layout;

macro_rules! options {
    ($($name:ident: $kind:ident $(in $bounds:tt)?, $help:literal $declared:tt)*) => {
        /// Everything that decides a graph, under the names of the long flags. `None` asks for the default.
        ///
        /// This is also a manifest's `parameters`. There the defaults are resolved, `None` marks what does not apply, and
        /// the sequence files are those of the run folder.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct Options {
            $(
                #[doc = concat!($help, ".")]
                pub $name: abcd_core::unvalidated!($kind),
            )*
            /// Set if these options are from a twin's manifest. It decides no graph, so it is not among the `parameters`.
            pub(crate) fitted: Option<Fitted>,
        }

        impl ByDeclaration for Options {
            fn get(&self, parameter: &Declaration) -> Option<Value> {
                match parameter.name {
                    $(stringify!($name) => self.$name.value(),)*
                    _ => unreachable!("every declaration has a field"),
                }
            }

            fn set(&mut self, parameter: &Declaration, value: Option<Value>) {
                let parameter = value.as_ref().map_or(parameter, |value| parameter.holder(value));
                match parameter.name {
                    $(stringify!($name) => self.$name = value.and_then($kind::of_value).map(Into::into).unwrap_or_default(),)*
                    _ => unreachable!("every declaration has a field"),
                }
            }
        }
    };
}
abcd_core::with_parameters!(options);

/// The parameters of [`Options`] as values of any kind, for code that walks the declarations.
pub trait ByDeclaration {
    /// A parameter's value, if it is set. A switch that is off is not.
    fn get(&self, parameter: &Declaration) -> Option<Value>;

    /// Gives a parameter a value of its kind, or none.
    fn set(&mut self, parameter: &Declaration, value: Option<Value>);

    /// The parameters that are set, with their values.
    fn given(&self) -> impl Iterator<Item = (&'static Declaration, Value)> {
        PARAMETERS.iter().filter_map(|parameter| Some((parameter, self.get(parameter)?)))
    }

    /// Rewrites the path of each file.
    fn map_files(&mut self, rewrite: impl Fn(&Declaration, &Path) -> PathBuf) {
        for parameter in PARAMETERS.iter().filter(|parameter| parameter.kind == Kind::File) {
            if let Some(Value::File(path)) = self.get(parameter) {
                self.set(parameter, Some(Value::File(rewrite(parameter, &path))));
            }
        }
    }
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
        let files =
            [&self.degrees, &self.out_degrees_file, &self.sizes, &self.xi_file, &self.inside_degrees, &self.affinity];
        sequence::require_one_stdin(files.into_iter().filter_map(Option::as_deref))?;
        let mut builder = Parameters::builder();
        for (parameter, value) in self.given() {
            builder = builder.with(parameter, value);
        }
        if let Some(fitted) = self.fitted
            && fitted.xi == self.xi
            && self.mu.is_none()
        {
            builder = builder.fitted_to(fitted.mixing);
        }
        let mut warnings = Vec::new();
        if let Some(path) = &self.degrees {
            builder = builder.degrees(self.read_degrees(path, &mut warnings)?);
        }
        if let Some(path) = &self.out_degrees_file {
            builder = builder.given_out_degrees(sequence::out_degrees(path, &mut warnings)?);
        }
        if let Some(path) = &self.sizes {
            builder = builder.sizes(sequence::sizes(path, &mut warnings)?);
        }
        if let Some(path) = &self.xi_file {
            builder = builder.community_xi(sequence::community_xi(path, &mut warnings)?);
        }
        if let Some(path) = &self.inside_degrees {
            builder = builder.inside_degrees(sequence::inside_degrees(path, &mut warnings)?);
        }
        if let Some(path) = &self.purity_file {
            builder = builder.purity_weights(read_purity(path)?);
        }
        for warning in warnings {
            builder = builder.warning(Message::new(warning));
        }
        if let Some(path) = &self.membership {
            builder = Listing::read_membership(path)?.give_to(builder)?;
        }
        match &self.affinity {
            Some(path) => give_affinity(path, builder),
            None => Ok(builder),
        }
    }

    /// Reads the file of `degrees`, which in a directed graph are the in-degrees.
    fn read_degrees(&self, path: &Path, warnings: &mut Vec<String>) -> Result<Vec<f64>> {
        if self.directed {
            return sequence::in_degrees(path, warnings);
        }
        sequence::degrees(path, self.model.unwrap_or_default(), warnings)
    }

    /// These options, and those of `base` that they neither set nor replace: `mu` replaces `xi`, for instance.
    ///
    /// An option of `base` also goes if what it needs was replaced. `warnings` then says so, unless it had its default.
    pub(crate) fn over(self, base: Self, warnings: &mut Vec<String>) -> Self {
        let is_implied = |parameter: &Declaration| self.given().any(|(own, _)| own.implies.contains(&parameter.name));
        let mut merged = self.clone();
        for (parameter, value) in base.given() {
            if self.get(parameter).is_none() && !self.replaces(parameter) && !is_implied(parameter) {
                merged.set(parameter, Some(value));
            }
        }
        let first_orphan = |merged: &Self| {
            let inherited = merged.given().filter(|(parameter, _)| self.get(parameter).is_none());
            let mut once_met = inherited.filter(|(parameter, _)| base.missing_for(parameter).is_none());
            once_met.find_map(|(parameter, value)| Some((parameter, value, merged.missing_for(parameter)?)))
        };
        while let Some((orphan, value, needed)) = first_orphan(&merged) {
            merged.set(orphan, None);
            if orphan.default_value() != Some(value) {
                let replaced = needed.iter().find(|name| base.has_in_force(name)).unwrap_or(&needed[0]);
                warnings.push(format!(
                    "the config's {} is left out, since it needs {replaced}, which is replaced",
                    orphan.name
                ));
            }
        }
        if merged.without_draw_options() == base.without_draw_options() {
            merged.fitted = base.fitted;
        }
        merged
    }

    /// Without what only picks one graph of the model, or numbers its vertices.
    fn without_draw_options(&self) -> Self {
        Self { seed: None, order: None, max_iter: None, fitted: None, ..self.clone() }
    }
}

/// What abcd's other crates need of options. It is not promised to users.
pub trait OptionsInternals: Sized {
    /// The file that gives one of the builder's parameters, for messages about it.
    fn file(&self, setter: &str) -> Option<PathBuf>;

    /// Each given sequence under its option's name, in an order that only changes when the graph does.
    fn sequences(&self, parameters: &Parameters) -> Result<Vec<(&'static str, Vec<f64>)>>;

    /// The options that ask for these parameters, with every default spelled out.
    fn resolved(parameters: &Parameters) -> Self;
}

impl OptionsInternals for Options {
    fn file(&self, setter: &str) -> Option<PathBuf> {
        PathBuf::of_value(self.get(Declaration::find(setter)?)?)
    }

    fn sequences(&self, parameters: &Parameters) -> Result<Vec<(&'static str, Vec<f64>)>> {
        let mut sequences = Vec::new();
        if let Some(path) = &self.degrees {
            // The parameters have the warnings already.
            let mut degrees = self.read_degrees(path, &mut Vec::new())?;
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
            let bounds = clusters.bounds().unwrap_or_default();
            let values = clusters.labels().iter().chain(bounds).copied().chain(order.bytes().map(u32::from));
            sequences.push(("membership", values.map(f64::from).collect()));
        }
        if let Some(path) = &self.inside_degrees {
            // The parameters have them in an order that may depend on the seed.
            let degrees = sequence::inside_degrees(path, &mut Vec::new())?;
            sequences.push(("inside_degrees", degrees.into_iter().map(f64::from).collect()));
        }
        if let Some(degrees) = parameters.given_out_degrees() {
            sequences.push(("out_degrees_file", degrees.iter().copied().map(f64::from).collect()));
        }
        sequences.extend(parameters.affinity().map(|rows| ("affinity", flattened(rows))));
        sequences.extend(parameters.community_xi().map(|values| ("xi_file", values.to_vec())));
        sequences.extend(parameters.purity_weights().map(|rows| ("purity_file", rows.concat())));
        Ok(sequences)
    }

    fn resolved(parameters: &Parameters) -> Self {
        let has_primary_sizes = parameters.overlap().is_some() && parameters.outliers() < parameters.vertices();
        let sizes = if has_primary_sizes { layout::PRIMARY_SIZES } else { layout::SIZES };
        let (sizes, membership) = match parameters.snapshot() {
            Some(_) => (layout::FIRST_SIZES, layout::FIRST_COMMUNITIES),
            None => (sizes, layout::COMMUNITIES),
        };
        let degrees = if traits_of(parameters.family()).pads_degrees { layout::ASKED_DEGREES } else { layout::DEGREES };
        let mut options = Self::default();
        for parameter in PARAMETERS {
            options.set(parameter, parameter.value_in(parameters));
        }
        Self {
            degrees: parameters.gamma().is_none().then(|| degrees.into()),
            out_degrees_file: parameters.given_out_degrees().map(|_| layout::OUT_DEGREES.into()),
            sizes: (parameters.beta().is_none() && !parameters.has_membership()).then(|| sizes.into()),
            membership: parameters.has_membership().then(|| membership.into()),
            xi_file: parameters.community_xi().map(|_| layout::XI.into()),
            inside_degrees: parameters.has_inside_degrees().then(|| layout::INSIDE_DEGREES.into()),
            affinity: parameters.has_affinity().then(|| layout::AFFINITY.into()),
            purity_file: parameters.purity_weights().map(|_| layout::PURITY.into()),
            ..options
        }
    }
}

/// Reads an affinity's file for a builder that has its membership or its sizes already.
///
/// Sizes are counted from 1, except that a run's own file counts as that run's other files do.
pub fn give_affinity(path: &Path, builder: Builder) -> Result<Builder> {
    let first_id = || {
        let manifest: serde_json::Value =
            serde_json::from_slice(&std::fs::read(path.with_file_name(layout::MANIFEST)).ok()?).ok()?;
        Some(u32::from(manifest["first_id"] != 0))
    };
    let first_place = path.ends_with(layout::AFFINITY).then(first_id).flatten();
    Affinity::read(path)?.give_to(builder, first_place.unwrap_or(1))
}

impl Asked for Options {
    fn value(&self, parameter: &Declaration) -> Option<Value> {
        self.get(parameter)
    }

    /// Options only name the membership's file. The builder, which has its content, enforces the rules of covers.
    fn has_given_cover(&self) -> bool {
        false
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
    fn a_twin_stays_fitted_only_under_options_that_pick_another_draw() {
        let fitted = Some(Fitted { mixing: 0.3, xi: Some(0.4) });
        let twin = Options { xi: Some(0.4), fitted, ..Options::default() };
        let stays_fitted = |options: Options| options.over(twin.clone(), &mut Vec::new()).fitted.is_some();

        assert!(stays_fitted(Options { seed: Some(2), ..Options::default() }));
        assert!(stays_fitted(Options { max_iter: Some(7), ..Options::default() }));
        assert!(stays_fitted(Options { order: Some(Order::Random), ..Options::default() }));
        assert!(!stays_fitted(Options { gamma: Some(2.2), ..Options::default() }));
    }

    #[test]
    fn json_that_is_no_map_is_refused_with_what_was_expected() {
        let error = serde_json::from_str::<Options>("[1]").unwrap_err();
        assert!(error.to_string().contains("expected a map of parameters"), "{error}");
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
