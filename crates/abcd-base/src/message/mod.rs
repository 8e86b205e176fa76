//! Warnings and their remedies as data, so that each front end can word them with its own names.

mod fact;

use std::fmt;
use std::hash::{Hash, Hasher};

pub use fact::Fact;

/// Something that the user can do about a warning or a refusal. Options go by their names in a manifest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remedy {
    /// Give the option a higher value.
    Raise(&'static str),
    /// Give the option a lower value.
    Lower(&'static str),
    /// Give the option, with a value of the user's choice.
    Give(&'static str),
    /// Give the option this value.
    Set(&'static str, String),
    /// Give the option another value.
    Change(&'static str),
    /// Leave the option out.
    Omit(&'static str),
    /// Do both.
    Both(Box<[Remedy; 2]>),
    /// Something that needs no option, such as a change to a file.
    Other(String),
}

/// How a front end names its options.
pub trait Wording {
    /// The option as the user types it, or `None` if this front end lacks it.
    ///
    /// `name` is a long flag with underscores, such as `max_degree`. A refusal of a given sequence may instead have the
    /// name of the builder's method that takes it, such as `community_xi`.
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
        // A refusal calls a file by the builder's method that takes its content.
        let flag = match name {
            "community_xi" => "xi_file",
            "given_out_degrees" => "out_degrees_file",
            "purity_weights" => "purity_file",
            _ => name,
        };
        Some(format!("--{}", flag.replace('_', "-")))
    }
}

impl Remedy {
    /// The option that it needs.
    pub fn option(&self) -> Option<&'static str> {
        match self {
            Self::Raise(name)
            | Self::Lower(name)
            | Self::Give(name)
            | Self::Change(name)
            | Self::Set(name, _)
            | Self::Omit(name) => Some(name),
            Self::Both(both) => both[0].option(),
            Self::Other(_) => None,
        }
    }

    /// The remedy's verb, and the words after it.
    fn worded(&self, wording: &dyn Wording) -> Option<(&'static str, String)> {
        Some(match self {
            Self::Raise(name) => ("raise ", wording.option(name)?),
            Self::Lower(name) => ("lower ", wording.option(name)?),
            Self::Give(name) => ("give ", wording.option(name)?),
            Self::Set(name, value) => ("give ", wording.setting(name, value)?),
            Self::Change(name) => ("change ", wording.option(name)?),
            Self::Omit(name) => ("leave out ", wording.option(name)?),
            Self::Both(both) => {
                let (verb, first) = both[0].worded(wording)?;
                let (other_verb, second) = both[1].worded(wording)?;
                (verb, format!("{first} and {}{second}", if other_verb == verb { "" } else { other_verb }))
            }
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
///
/// It displays with the names of the command's flags. Two messages are equal if their words and remedies are.
#[derive(Clone, Debug)]
pub struct Message {
    fact: Fact,
    /// What it is said of, with a colon, or nothing.
    subject: Box<str>,
    /// The option whose name goes before the fact.
    option: Option<&'static str>,
    text: Box<str>,
    /// Whether the fact is a guess, so that the remedies are needed only if it is wrong.
    is_guess: bool,
    remedies: Vec<Remedy>,
}

impl Message {
    /// What the message says, with its figures.
    pub fn fact(&self) -> Fact {
        self.fact
    }

    /// What the user can do about it. Any one remedy will do.
    pub fn remedies(&self) -> &[Remedy] {
        &self.remedies
    }

    /// Everything that decides the message's words.
    fn words(&self) -> (&str, Option<&str>, &str, bool, &[Remedy]) {
        (&self.subject, self.option, &self.text, self.is_guess, &self.remedies)
    }

    /// The fact, and the remedies that this front end offers.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        let option = self.option.map(|name| wording.option(name).unwrap_or_else(|| name.to_owned()) + " ");
        let mut text = format!("{}{}{}", self.subject, option.unwrap_or_default(), self.text);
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

impl PartialEq for Message {
    fn eq(&self, other: &Self) -> bool {
        self.words() == other.words()
    }
}

impl Eq for Message {}

impl Hash for Message {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.words().hash(state);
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

impl std::error::Error for Message {}

/// Messages, each with its text for the accessors that give strings.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    messages: Vec<Message>,
    texts: Vec<String>,
}

impl Warnings {
    /// Adds a message.
    pub fn push(&mut self, message: impl Into<Message>) {
        let message = message.into();
        self.texts.push(message.to_string());
        self.messages.push(message);
    }

    /// The messages, in the order in which they were added.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The messages, in the wording of the command.
    pub fn texts(&self) -> &[String] {
        &self.texts
    }
}

impl Extend<Message> for Warnings {
    fn extend<I: IntoIterator<Item = Message>>(&mut self, messages: I) {
        for message in messages {
            self.push(message);
        }
    }
}

/// How abcd's crates put a message together. It is not promised to users.
pub trait Compose: Sized {
    /// A message that states something certain.
    fn new(fact: impl fmt::Display) -> Self;

    /// A message that starts with an option's name, and goes on with `rest`.
    fn of_option(option: &'static str, rest: impl fmt::Display) -> Self;

    /// A message that states an assumption.
    fn guess(fact: impl fmt::Display) -> Self;

    /// Sets the fact that the text states.
    #[must_use]
    fn stating(self, fact: Fact) -> Self;

    /// Adds these remedies.
    #[must_use]
    fn with_remedies(self, remedies: impl IntoIterator<Item = Remedy>) -> Self;

    /// The fact alone.
    #[must_use]
    fn without_remedies(self) -> Self;

    /// Adds one remedy.
    #[must_use]
    fn remedy(self, remedy: impl Into<Remedy>) -> Self;

    /// Puts a subject, such as a file, before the text.
    #[must_use]
    fn about(self, subject: impl fmt::Display) -> Self;

    /// Replaces the remedies by `instead` if any needs an option, for a user who has no options.
    #[must_use]
    fn without_options(self, instead: &str) -> Self;
}

impl Compose for Message {
    fn new(fact: impl fmt::Display) -> Self {
        Self {
            fact: Fact::Other,
            subject: Box::default(),
            option: None,
            text: fact.to_string().into(),
            is_guess: false,
            remedies: Vec::new(),
        }
    }

    fn of_option(option: &'static str, rest: impl fmt::Display) -> Self {
        Self { option: Some(option), ..Self::new(rest) }
    }

    fn guess(fact: impl fmt::Display) -> Self {
        Self { fact: Fact::Guess, is_guess: true, ..Self::new(fact) }
    }

    fn stating(self, fact: Fact) -> Self {
        Self { fact, ..self }
    }

    fn with_remedies(mut self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        self.remedies.extend(remedies);
        self
    }

    fn without_remedies(self) -> Self {
        Self { remedies: Vec::new(), ..self }
    }

    fn remedy(mut self, remedy: impl Into<Remedy>) -> Self {
        self.remedies.push(remedy.into());
        self
    }

    fn about(self, subject: impl fmt::Display) -> Self {
        Self { subject: format!("{subject}: {}", self.subject).into(), ..self }
    }

    fn without_options(mut self, instead: &str) -> Self {
        if self.remedies.iter().any(|remedy| remedy.option().is_some()) {
            self.remedies = vec![instead.into()];
        }
        self
    }
}

#[test]
fn each_front_end_shows_only_the_remedies_that_it_offers() {
    struct OnlyForm;
    impl Wording for OnlyForm {
        fn option(&self, name: &str) -> Option<String> {
            (name == "form").then(|| "FORM".to_owned())
        }
    }
    let message = Message::guess("`a` was read as --b")
        .remedy(Remedy::Give("first_id"))
        .remedy(Remedy::Give("form"))
        .remedy("sort it");
    assert_eq!(message.to_string(), "`a` was read as --b; if that is wrong, give --first-id or --form, or sort it");
    assert_eq!(message.worded(&OnlyForm), "`a` was read as --b; if that is wrong, give FORM, or sort it");
}
