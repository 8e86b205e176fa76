//! What is declared of a parameter. `declared.rs` has the list.

use std::path::{Path, PathBuf};

use super::rules::Term::{Chosen, Cover, Given};
use super::value::{Field, Kind, Reals, Typed, Value};
use super::{Amount, Family, Model, Order, OutDegrees, Parameters, Preset, Purity, Rule};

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
    Features,
    Direction,
    Time,
    Hypergraph,
}

/// What a parameter is when it is not given. A value is spelled as its flag takes it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fallback {
    /// It does not apply.
    None,
    /// This value.
    Fixed(&'static str),
    /// This value, which asks for nothing. The rules treat it as if the parameter were not given.
    Neutral(&'static str),
    /// A value that follows from the other parameters, as this text says.
    Derived(&'static str),
}

/// The rules of each parameter that asks for two levels.
const ONE_LEVEL_ONLY: Rule = Rule::excludes(&[
    Given("sizes"),
    Given("membership"),
    Given("overlap"),
    Given("shared_vertices"),
    Given("xi_file"),
    Given("local"),
    Given("exact_mixing"),
    Given("multigraph"),
    Given("model"),
]);
const NO_OUTLIERS_BESIDE_MU: Rule = Rule::excludes(&[Given("outliers")])
    .when(Given("mu"))
    .because("two levels have outliers only beside `xi`, and not beside `mu`");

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
    /// What it is when it is not given.
    pub default: Fallback,
    /// The least and the greatest value of a number that needs no other validation. `bounded.rs` then does the rest.
    pub bounds: Option<[f64; 2]>,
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
    /// Parameters whose values follow from its own. They may be given too, but a flag drops them from a config.
    pub implies: &'static [&'static str],
    /// What it needs, and what it cannot work with.
    pub rules: &'static [Rule],
    /// The families of models that take it. The others refuse it. By default only graphs take it.
    pub families: &'static [Family],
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
    ($($name:ident: $kind:ident $(in $bounds:tt)?, $help:literal { $($field:ident: $value:expr,)* })*) => {
        /// Every parameter, in the order of a manifest.
        pub const PARAMETERS: &[Declaration] = &[$(Declaration {
            $($field: $value,)*
            $(bounds: Some($bounds),)?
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
            default: Fallback::None,
            bounds: None,
            symbol: name,
            setter: name,
            reference: "",
            aliases: &[],
            replaces: &[],
            implies: &[],
            rules: &[],
            families: &[Family::Graph],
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

    /// The parameter of a name that the code itself spells.
    ///
    /// # Panics
    /// If no parameter has that name.
    pub fn of(name: &str) -> &'static Self {
        Self::find(name).unwrap_or_else(|| panic!("{name} is not declared"))
    }

    /// Its default, if that does not depend on the other parameters.
    pub fn default_value(&self) -> Option<Value> {
        match self.default {
            Fallback::Fixed(text) | Fallback::Neutral(text) => self.kind.parse(text).ok(),
            Fallback::None | Fallback::Derived(_) => None,
        }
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
        let is_file = || text == "-" || Path::new(text).exists();
        match self.kind.parse(text) {
            Err(_) if !self.or_file.is_empty() && is_file() => Ok(Value::File(text.into())),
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
        let default = match self.default {
            Fallback::None => String::new(),
            Fallback::Fixed(text) | Fallback::Neutral(text) | Fallback::Derived(text) => format!(" [default: {text}]"),
        };
        crate::error::render(&format!("{}{default}", self.help), spell)
    }
}

/// The declared default of the parameter of this name.
///
/// # Panics
/// If it has no default of this type.
pub(super) fn default_of<T: Typed>(name: &str) -> T {
    let value = Declaration::of(name).default_value();
    value.and_then(T::of_value).unwrap_or_else(|| panic!("{name} has no such default"))
}

#[test]
fn every_name_in_a_declaration_is_declared() {
    for declared in PARAMETERS {
        for name in declared.replaces.iter().chain(declared.implies) {
            assert!(Declaration::find(name).is_some(), "{name} in {}", declared.name);
        }
        declared.described(|name| Declaration::of(name).name.to_owned());
    }
}

#[test]
fn every_fixed_default_is_the_value_that_validation_gives() {
    let large = || Parameters::builder().vertices(10_000);
    let all = [
        large(),
        large().overlap(2.0),
        large().shared_vertices(Amount::Count(10)),
        large().directed(true),
        large().steps(1),
        large().weight_mu(0.2).features(2),
        large().edge_sizes(vec![0.0, 1.0]),
    ];
    let all = all.map(|builder| builder.build().unwrap());
    for declared in PARAMETERS {
        if let Fallback::Fixed(_) | Fallback::Neutral(_) = declared.default {
            let found = all.iter().find_map(|parameters| declared.value_in(parameters));
            assert!(found.is_some() && found == declared.default_value(), "{}", declared.name);
        }
    }
}
