//! Warnings and their remedies as data, so that each front end can word them with its own names.

use std::fmt;

/// Something that the user can do about a warning or a refusal. Options go by their names in a manifest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Remedy {
    /// Give the option a higher value.
    Raise(&'static str),
    /// Give the option a lower value.
    Lower(&'static str),
    /// Give the option, with a value of the user's choice.
    Give(&'static str),
    /// Give the option this value.
    Set(&'static str, String),
    /// Leave the option out.
    Omit(&'static str),
    /// Something that needs no option, such as a change to a file.
    Other(String),
}

/// How a front end names its options.
pub trait Wording {
    /// The option as the user types it, or `None` if this front end lacks it.
    fn option(&self, name: &str) -> Option<String>;

    /// The option with a value.
    fn setting(&self, name: &str, value: &str) -> Option<String> {
        Some(format!("{} {value}", self.option(name)?))
    }
}

/// The wording of the command line, which manifests also store.
#[derive(Clone, Copy, Debug)]
pub struct Flags;

impl Wording for Flags {
    fn option(&self, name: &str) -> Option<String> {
        Some(format!("--{}", name.replace('_', "-")))
    }
}

impl Remedy {
    /// The option that it needs.
    pub fn option(&self) -> Option<&'static str> {
        match self {
            Self::Raise(name) | Self::Lower(name) | Self::Give(name) | Self::Set(name, _) | Self::Omit(name) => {
                Some(name)
            }
            Self::Other(_) => None,
        }
    }

    /// Its verb, and the rest.
    fn worded(&self, wording: &dyn Wording) -> Option<(&'static str, String)> {
        Some(match self {
            Self::Raise(name) => ("raise ", wording.option(name)?),
            Self::Lower(name) => ("lower ", wording.option(name)?),
            Self::Give(name) => ("give ", wording.option(name)?),
            Self::Set(name, value) => ("give ", wording.setting(name, value)?),
            Self::Omit(name) => ("leave out ", wording.option(name)?),
            Self::Other(text) => ("", text.clone()),
        })
    }
}

impl From<&str> for Remedy {
    fn from(text: &str) -> Self {
        Self::Other(text.to_owned())
    }
}

/// A fact that the user should know, and the remedies for it, of which any one will do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Message {
    fact: String,
    /// Whether the fact is a guess, so that the remedies are needed only if it is wrong.
    is_guess: bool,
    remedies: Vec<Remedy>,
}

impl Message {
    /// Of something that is certain.
    pub fn new(fact: impl fmt::Display) -> Self {
        Self { fact: fact.to_string(), is_guess: false, remedies: Vec::new() }
    }

    /// Of something that was assumed.
    pub fn guess(fact: impl fmt::Display) -> Self {
        Self { is_guess: true, ..Self::new(fact) }
    }

    /// The same with one more remedy.
    #[must_use]
    pub fn remedy(mut self, remedy: impl Into<Remedy>) -> Self {
        self.remedies.push(remedy.into());
        self
    }

    /// The same, said of a file or of another subject.
    #[must_use]
    pub fn about(self, subject: impl fmt::Display) -> Self {
        Self { fact: format!("{subject}: {}", self.fact), ..self }
    }

    /// The same for a user who has no options. If it advised one, it now advises `instead`.
    #[must_use]
    pub fn without_options(mut self, instead: &str) -> Self {
        if self.remedies.iter().any(|remedy| remedy.option().is_some()) {
            self.remedies = vec![instead.into()];
        }
        self
    }

    /// The fact, and the remedies that this front end offers.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        let mut text = self.fact.clone();
        let mut last_verb = None;
        for (verb, rest) in self.remedies.iter().filter_map(|remedy| remedy.worded(wording)) {
            text += &match last_verb.replace(verb) {
                None if self.is_guess => format!("; if that is wrong, {verb}{rest}"),
                None => format!("; {verb}{rest}"),
                Some(last) if last == verb && !verb.is_empty() => format!(" or {rest}"),
                Some(_) => format!(", or {verb}{rest}"),
            };
        }
        text
    }
}

impl From<String> for Message {
    fn from(fact: String) -> Self {
        Self::new(fact)
    }
}

impl From<&str> for Message {
    fn from(fact: &str) -> Self {
        Self::new(fact)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Flags))
    }
}
