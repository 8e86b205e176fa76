//! The numbers that are valid anywhere between two declared bounds. Their declaration gives them validation and a getter.

use super::{Asked, Builder, Declaration, PARAMETERS, Parameters, Typed, Value};
use crate::error::{Result, refuse};

/// The values of those that apply, by their names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bounded(Vec<(&'static str, Value)>);

impl Bounded {
    /// A number that is not given takes its default, if it has one and what it needs is there.
    pub(super) fn resolve(asked: &Builder) -> Result<Self> {
        let mut values = Vec::new();
        for parameter in PARAMETERS {
            let Some(bounds) = parameter.bounds else { continue };
            let default = || parameter.default_value().filter(|_| asked.missing_for(parameter).is_none());
            if let Some(value) = asked.value(parameter).or_else(default) {
                values.push((parameter.name, within(parameter, value, bounds)?));
            }
        }
        let bounded = Self(values);
        if let (Some(snapshot), Some(steps)) = (bounded.get::<u64>("snapshot"), bounded.get::<u64>("steps"))
            && snapshot > steps
        {
            refuse!("snapshot", "is {snapshot}; it must be at most the {steps} `steps`");
        }
        Ok(bounded)
    }

    /// Replaces or removes a value. It checks nothing.
    pub(super) fn set(&mut self, name: &'static str, value: Option<Value>) {
        self.0.retain(|(own, _)| *own != name);
        self.0.extend(value.map(|value| (name, value)));
    }

    fn get<T: Typed>(&self, name: &str) -> Option<T> {
        let (_, value) = self.0.iter().find(|(own, _)| *own == name)?;
        T::of_value(value.clone())
    }
}

fn within(parameter: &Declaration, value: Value, [least, greatest]: [f64; 2]) -> Result<Value> {
    let is_within = |number: f64| (least..=greatest).contains(&number);
    match value {
        Value::Count(count) if is_within(count as f64) => Ok(value),
        // Adding 0 turns −0 into 0, so that both have one manifest.
        Value::Real(real) if is_within(real) => Ok(Value::Real(real + 0.0)),
        _ => refuse!(parameter.setter, "is {value}; it must be from {least} to {greatest}"),
    }
}

macro_rules! getters {
    ($($name:ident: $kind:ident $(in $bounds:tt)?, $help:literal $declared:tt)*) => {
        impl Parameters {$($(
            #[doc = concat!($help, ". It is within `", stringify!($bounds), "`.")]
            pub fn $name(&self) -> Option<$kind> {
                self.bounded.get(stringify!($name))
            }
        )?)*}
    };
}
crate::with_parameters!(getters);
