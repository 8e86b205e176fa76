//! What is declared of a parameter. `declared.rs` has the list.

use std::path::{Path, PathBuf};

use super::value::{Field, Kind, Reals, Typed, Value};
use super::{Model, Order, Parameters, Preset, Purity};

/// The heading under which a parameter stands. A sweep's last section changes fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "each is its own heading")]
pub enum Section {
    Graph,
    Degrees,
    Communities,
    Mixing,
    Levels,
    Weights,
    Hypergraph,
}

/// What two levels cannot work with.
const ONE_LEVEL_ONLY: &[&str] = &["sizes", "membership", "overlap", "xi_file", "local", "exact_mixing", "multigraph"];

/// What means nothing in a hypergraph.
const GRAPHS_ONLY: &[&str] = &[
    "preset",
    "membership",
    "mu",
    "local",
    "xi_file",
    "overlap",
    "dimensions",
    "rho",
    "connected",
    "exact_mixing",
    "macro_min_size",
    "macro_max_size",
    "macro_xi",
    "macro_mu",
    "weight_mu",
    "strength_exponent",
];

/// One parameter. A text that is not declared is empty, unless its field says otherwise.
#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    /// As in a manifest and in Python. The flag has dashes.
    pub name: &'static str,
    /// The type of its values.
    pub kind: Kind,
    /// One line, in which other parameters stand in backticks.
    pub help: &'static str,
    /// Its heading in the help.
    pub section: Section,
    /// A one-letter flag.
    pub short: Option<char>,
    /// What stands for its value in the help, if not the one of its kind.
    pub placeholder: &'static str,
    /// Its default, for the help. Validation applies it.
    pub default: &'static str,
    /// Its name in a plot. By default it is the name.
    pub symbol: &'static str,
    /// The builder's method, by which refusals call it. By default it is the name.
    pub setter: &'static str,
    /// Its key in the reference generator's configs.
    pub reference: &'static str,
    /// Further names that other generators give it, in lower case and without dashes. They lead to a hint.
    pub aliases: &'static [&'static str],
    /// Other ways to say the same thing. Given together they are refused, and a flag drops them from a config.
    pub replaces: &'static [&'static str],
    /// Parameters that it cannot work with. They are refused, from a config too.
    pub conflicts: &'static [&'static str],
    /// A parameter without which it means nothing. It is dropped from a config with that one.
    pub needs: &'static str,
    /// The parameter that gets a file which is given in place of one of its choices.
    pub or_file: &'static str,
    /// Whether a manifest leaves it out when it is not set. Every new parameter must: older versions refuse its key.
    pub is_omitted_if_unset: bool,
    /// Its value among valid parameters, if the getter of its name does not give that.
    pub resolved: Option<Getter>,
    getter: Getter,
}

type Getter = fn(&Parameters) -> Option<Value>;

macro_rules! getter {
    ($name:ident: PathBuf) => {
        |_| None
    };
    ($name:ident: Preset) => {
        |_| None
    };
    ($name:ident: Reals) => {
        |parameters| parameters.$name().map(<[f64]>::to_vec).value()
    };
    ($name:ident: $kind:ident) => {
        |parameters| parameters.$name().value()
    };
}

macro_rules! table {
    ($($name:ident: $kind:ident, $help:literal { $($field:ident: $value:expr,)* })*) => {
        /// Every parameter, in the order of a manifest.
        pub const PARAMETERS: &[Declaration] = &[$(Declaration {
            $($field: $value,)*
            ..Declaration::new(stringify!($name), <$kind as Typed>::KIND, $help, getter!($name: $kind))
        }),*];
    };
}
crate::with_parameters!(table);

impl Declaration {
    const fn new(name: &'static str, kind: Kind, help: &'static str, getter: Getter) -> Self {
        Self {
            name,
            kind,
            help,
            section: Section::Graph,
            short: None,
            placeholder: "",
            default: "",
            symbol: name,
            setter: name,
            reference: "",
            aliases: &[],
            replaces: &[],
            conflicts: &[],
            needs: "",
            or_file: "",
            is_omitted_if_unset: false,
            resolved: None,
            getter,
        }
    }

    /// The parameter of this name, or of this setter.
    pub fn find(name: &str) -> Option<&'static Self> {
        PARAMETERS.iter().find(|declared| declared.name == name || declared.setter == name)
    }

    /// Every parameter, section by section.
    pub fn by_section() -> Vec<&'static Self> {
        let mut all: Vec<&Self> = PARAMETERS.iter().collect();
        all.sort_by_key(|declared| declared.section);
        all
    }

    /// Its value among valid parameters, if it applies. A file or a preset has none, since only its content is kept.
    pub fn value_in(&self, parameters: &Parameters) -> Option<Value> {
        self.resolved.unwrap_or(self.getter)(parameters)
    }

    /// The value that a flag spells. The error says what was expected.
    pub fn parse(&self, text: &str) -> Result<Value, String> {
        match self.kind.parse(text) {
            Err(_) if !self.or_file.is_empty() && Path::new(text).exists() => Ok(Value::File(text.into())),
            Err(cause) if !self.or_file.is_empty() => Err(format!("{cause}, or a file")),
            parsed => parsed,
        }
    }

    /// The parameter that holds this value of its flag: itself, unless the value is a file in place of a choice.
    pub fn holder(&self, value: &Value) -> &Self {
        match (value, Self::find(self.or_file)) {
            (Value::File(_), Some(file)) => file,
            _ => self,
        }
    }

    /// Whether the two say the same thing in different ways.
    pub fn is_rival_of(&self, other: &Self) -> bool {
        self.replaces.contains(&other.name) || other.replaces.contains(&self.name)
    }

    /// The help with its default, and with each parameter in it as `spell` names that.
    pub fn described(&self, spell: impl Fn(&str) -> String) -> String {
        let default = if self.default.is_empty() { String::new() } else { format!(" [default: {}]", self.default) };
        crate::error::render(&format!("{}{default}", self.help), spell)
    }
}

#[test]
fn every_name_in_a_declaration_is_declared() {
    for declared in PARAMETERS {
        let needed = Some(&declared.needs).filter(|needed| !needed.is_empty());
        for name in declared.replaces.iter().chain(declared.conflicts).chain(needed) {
            assert!(Declaration::find(name).is_some(), "{name} in {}", declared.name);
        }
        declared.described(|name| Declaration::find(name).unwrap_or_else(|| panic!("{name}")).name.to_owned());
    }
}
