//! The rules between parameters. They are declared as data, and enforced here alone.

use super::{Declaration, Fallback, Family, PARAMETERS, Value, traits_of};
use crate::error::{Error, Result, refusal};

/// Something that a set of parameters may ask for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    /// The parameter of this name is given, with a value that asks for something.
    Given(&'static str),
    /// The parameter of this name has this one of its choices.
    Chosen(&'static str, &'static str),
    /// `membership` puts a vertex in several communities.
    Cover,
}

/// What a parameter needs, or cannot be used with.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// If it is set, the rule holds only where this is asked for too.
    condition: Option<Term>,
    /// What the parameter cannot be used with, unless one of `needed` is there.
    excluded: &'static [Term],
    /// The parameters of which any one meets the rule.
    needed: &'static [&'static str],
    /// Why the rule holds, as the end of a refusal.
    reason: &'static str,
}

impl Rule {
    /// The parameter means nothing without one of these.
    pub(super) const fn needs(needed: &'static [&'static str]) -> Self {
        Self { condition: None, excluded: &[], needed, reason: "" }
    }

    /// The parameter cannot work with any of these.
    pub(super) const fn excludes(excluded: &'static [Term]) -> Self {
        Self { condition: None, excluded, needed: &[], reason: "" }
    }

    /// Lifts an exclusion where one of these parameters is given.
    pub(super) const fn unless(self, needed: &'static [&'static str]) -> Self {
        Self { needed, ..self }
    }

    /// Confines the rule to parameters that ask for `condition`.
    pub(super) const fn when(self, condition: Term) -> Self {
        Self { condition: Some(condition), ..self }
    }

    /// Gives the rule the reason that its refusal states.
    pub(super) const fn because(self, reason: &'static str) -> Self {
        Self { reason, ..self }
    }

    /// Whether the rule applies to these parameters, and none that it needs is among them.
    fn is_unmet(&self, asked: &impl Asked) -> bool {
        let applies = self.condition.is_none_or(|condition| asked.asks_for(condition));
        applies && !self.needed.iter().any(|name| asked.has_in_force(name))
    }

    /// The refusal of `owner`, which has this rule, if the parameters break it.
    fn refusal(&self, owner: &Declaration, asked: &impl Asked) -> Option<Error> {
        if !self.is_unmet(asked) {
            return None;
        }
        let reason = if self.reason.is_empty() { String::new() } else { format!(": {}", self.reason) };
        let needed: Vec<_> = self.needed.iter().map(|name| format!("`{}`", Declaration::of(name).setter)).collect();
        let needed = needed.join(" or ");
        if self.excluded.is_empty() {
            let choice = self.condition.map(|condition| condition.choice(asked)).unwrap_or_default();
            return Some(refusal(owner.setter, format!("{choice}needs {needed}{reason}")));
        }
        let excluded = self.excluded.iter().find(|&&term| asked.asks_for(term))?;
        let has_way_round = self.needed.iter().any(|name| asked.has_room_for(Declaration::of(name)));
        let way_round = if has_way_round { format!(", or add {needed}") } else { String::new() };
        let choice = excluded.choice(asked);
        let rest = format!("{choice}cannot be used with `{}`{reason}; leave one of them out{way_round}", owner.setter);
        Some(refusal(excluded.parameter().setter, rest))
    }
}

impl Term {
    fn parameter(self) -> &'static Declaration {
        match self {
            Self::Given(name) | Self::Chosen(name, _) => Declaration::of(name),
            Self::Cover => Declaration::of("membership"),
        }
    }

    /// The choice that is at fault and a space, or nothing if the parameter is at fault whatever its value.
    fn choice(self, asked: &impl Asked) -> String {
        let allows_another =
            matches!(self, Self::Chosen(..)) || matches!(self.parameter().default, Fallback::Neutral(_));
        match asked.value(self.parameter()) {
            Some(Value::Choice(name)) if allows_another => format!("{name} "),
            _ => String::new(),
        }
    }
}

/// Parameters that are not validated yet, as the rules see them.
pub trait Asked: Sized {
    /// The parameter's value, if it is set. A switch that is off is not set.
    fn value(&self, parameter: &Declaration) -> Option<Value>;

    /// Whether `membership` is known to put a vertex in several communities.
    fn has_given_cover(&self) -> bool;

    /// Whether the parameter is set to a value that asks for something, as 0 outliers do not.
    fn is_given(&self, parameter: &Declaration) -> bool {
        let is_neutral = matches!(parameter.default, Fallback::Neutral(_));
        self.value(parameter).is_some_and(|value| !is_neutral || parameter.default_value() != Some(value))
    }

    /// Whether the parameters ask for this.
    fn asks_for(&self, term: Term) -> bool {
        match term {
            Term::Given(_) => self.is_given(term.parameter()),
            Term::Chosen(_, choice) => self.value(term.parameter()) == Some(Value::Choice(choice)),
            Term::Cover => self.has_given_cover(),
        }
    }

    /// Whether the parameter is given, or has a fixed default that no other parameter replaces.
    fn has_in_force(&self, name: &str) -> bool {
        let parameter = Declaration::of(name);
        self.is_given(parameter) || matches!(parameter.default, Fallback::Fixed(_)) && !self.replaces(parameter)
    }

    /// Whether a parameter is given that says what this one says, in another way.
    fn replaces(&self, parameter: &Declaration) -> bool {
        PARAMETERS.iter().any(|other| other.is_rival_of(parameter) && self.is_given(other))
    }

    /// The parameters of which this one needs any one, if they are all missing.
    fn missing_for(&self, parameter: &Declaration) -> Option<&'static [&'static str]> {
        let unmet = parameter.rules.iter().find(|rule| rule.excluded.is_empty() && rule.is_unmet(self));
        unmet.map(|rule| rule.needed)
    }

    /// Whether this parameter could be added, with none of the given ones replacing it or excluding it outright.
    fn has_room_for(&self, parameter: &Declaration) -> bool {
        let outright = |owner: &Declaration| {
            let rules = owner.rules.iter().filter(|rule| rule.needed.is_empty() && rule.is_unmet(self));
            rules.flat_map(|rule| rule.excluded).copied()
        };
        let mut given = PARAMETERS.iter().filter(|other| self.is_given(other));
        let is_excluded = given.any(|other| outright(other).any(|term| term == Term::Given(parameter.name)));
        let excludes = outright(parameter).any(|term| self.asks_for(term));
        !self.replaces(parameter) && !is_excluded && !excludes
    }

    /// The family that the parameters ask for.
    fn family(&self) -> Family {
        let is_selected =
            |family: &Family| traits_of(*family).selector.is_some_and(|name| self.is_given(Declaration::of(name)));
        Family::ALL.iter().copied().find(is_selected).unwrap_or_default()
    }

    /// The first given parameter that is not declared for the family.
    fn first_foreign(&self) -> Option<&'static Declaration> {
        let family = self.family();
        PARAMETERS.iter().find(|parameter| self.is_given(parameter) && !parameter.families.contains(&family))
    }
}

/// Refuses the first given parameter that is not declared for the family.
pub(super) fn enforce_family(asked: &impl Asked) -> Result<()> {
    let family = asked.family();
    let Some(foreign) = asked.first_foreign() else { return Ok(()) };
    let choice = Term::Given(foreign.name).choice(asked);
    let rest = match traits_of(family).selector {
        Some(selector) => format!("{choice}cannot be used with `{selector}`; leave one of them out"),
        None => {
            let ways = foreign.families.iter().filter_map(|own| Some((traits_of(*own).selector?, own.noun())));
            let ways: Vec<_> = ways.map(|(selector, noun)| format!("`{selector}`, which makes a {noun}")).collect();
            format!("needs {}", ways.join(", or "))
        }
    };
    Err(refusal(foreign.setter, rest))
}

/// Refuses parameters that break a rule.
///
/// Rules that no further parameter can meet come first, so that a refusal never advises what would be refused too.
pub(super) fn enforce(asked: &impl Asked) -> Result<()> {
    let given = || PARAMETERS.iter().filter(|parameter| asked.is_given(parameter));
    for owner in given() {
        let mut rivals = owner.replaces.iter().map(|name| Declaration::of(name));
        if let Some(rival) = rivals.find(|rival| asked.is_given(rival)) {
            let rest = format!("cannot be used with `{}`; leave one of them out", owner.setter);
            return Err(refusal(rival.setter, rest));
        }
    }
    let mut rules: Vec<_> = given().flat_map(|owner| owner.rules.iter().map(move |rule| (owner, rule))).collect();
    rules.sort_by_key(|(_, rule)| !rule.needed.is_empty());
    match rules.into_iter().find_map(|(owner, rule)| rule.refusal(owner, asked)) {
        Some(error) => Err(error),
        None => Ok(()),
    }
}

#[test]
fn every_name_in_a_rule_is_declared() {
    for rule in PARAMETERS.iter().flat_map(|parameter| parameter.rules) {
        for name in rule.needed {
            assert!(Declaration::find(name).is_some(), "{name}");
        }
        for term in rule.excluded.iter().chain(&rule.condition) {
            let parameter = term.parameter();
            if let Term::Chosen(_, choice) = term {
                assert_eq!(parameter.parse(choice), Ok(Value::Choice(choice)));
            }
        }
        crate::error::render(rule.reason, |name| Declaration::of(name).name.to_owned());
    }
}
