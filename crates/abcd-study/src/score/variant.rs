//! A *variant*: a detector with one choice of its parameters.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::order;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Variant {
    pub detector: String,
    pub parameters: Map<String, Value>,
}

impl Variant {
    /// A copy of this variant that lacks the parameter of this name.
    pub fn without(&self, name: &str) -> Self {
        let mut variant = self.clone();
        variant.parameters.remove(name);
        variant
    }

    /// Those of these parameters that it has, with their values.
    pub fn values(&self, parameters: &BTreeSet<String>) -> String {
        let own = self.parameters.iter().filter(|(name, _)| parameters.contains(*name));
        own.map(|(name, value)| format!("{name} = {}", shown(value))).collect::<Vec<_>>().join(", ")
    }

    /// The detector's name, with its [`values`](Self::values).
    pub fn name(&self, parameters: &BTreeSet<String>) -> String {
        let values = self.values(parameters);
        if values.is_empty() { self.detector.clone() } else { format!("{} ({values})", self.detector) }
    }

    /// As the option `against` takes it.
    pub fn spelled(&self) -> String {
        let values: Vec<String> =
            self.parameters.iter().map(|(name, value)| format!("{name}={}", shown(value))).collect();
        if values.is_empty() { self.detector.clone() } else { format!("{}:{}", self.detector, values.join(",")) }
    }
}

impl Ord for Variant {
    fn cmp(&self, other: &Self) -> Ordering {
        let pairs = self.parameters.iter().zip(&other.parameters);
        let mut orders =
            pairs.map(|(ours, theirs)| ours.0.cmp(theirs.0).then_with(|| order::of_values(ours.1, theirs.1)));
        (self.detector.cmp(&other.detector))
            .then_with(|| orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
            .then(self.parameters.len().cmp(&other.parameters.len()))
    }
}

impl PartialOrd for Variant {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The parameters that are worth naming: those with several values, or that only some variants of a detector have.
pub(super) fn varied<'a>(variants: impl IntoIterator<Item = &'a Variant>) -> BTreeSet<String> {
    let mut varied = BTreeSet::new();
    let mut first_values = BTreeMap::new();
    let mut first_variants = BTreeMap::new();
    for variant in variants {
        let first = *first_variants.entry(&variant.detector).or_insert(variant);
        for (name, value) in variant.parameters.iter().chain(&first.parameters) {
            let is_in_both = first.parameters.contains_key(name) && variant.parameters.contains_key(name);
            if *first_values.entry(name).or_insert(value) != value || !is_in_both {
                varied.insert(name.clone());
            }
        }
    }
    varied
}

/// A parameter's value, for people to read.
pub(super) fn shown(value: &Value) -> String {
    match value {
        Value::Null => "none".to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
