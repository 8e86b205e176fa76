//! The parameters that tell a study's settings apart.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use abcd_core::internal::Declaration;
use abcd_io::Options;
use abcd_io::internal::{ByDeclaration, OptionsInternals as _};
use serde_json::Value;

use super::settings::{self, Setting};

/// The label of a default that follows other parameters, as the largest degree follows n.
const FOLLOWING: &str = "default";

/// A parameter that is not the same in all settings.
pub(super) struct Swept {
    pub parameter: &'static Declaration,
    /// For each setting, the value for people to read, or [`FOLLOWING`].
    pub labels: Vec<String>,
}

/// The parameters, other than files and `across`, in the order of [`settings::candidates`].
///
/// Settings that agree in all their labels differ only in files, in `across`, and in the defaults that follow those.
pub(super) fn swept(settings: &[&Setting], across: Option<&str>) -> Vec<Swept> {
    let mut swept = Vec::new();
    let mut never_given = Vec::new();
    for parameter in settings::candidates() {
        let values: Vec<String> = settings.iter().map(|setting| setting.shown(parameter.name)).collect();
        if across == Some(parameter.name) || values.iter().all(|own| *own == values[0]) {
            continue;
        }
        let mut given = BTreeSet::new();
        let mut defaults = BTreeSet::new();
        for (setting, value) in settings.iter().zip(&values) {
            if setting.parameters[parameter.name].is_null() || given.contains(value) {
                continue;
            }
            let kind = if is_default(setting, parameter) { &mut defaults } else { &mut given };
            kind.insert(value);
        }
        // A value that was given for several settings may happen to be the default of one.
        let following = &defaults - &given;
        let is_following = |value: &String| following.len() > 1 && following.contains(value);
        let label = |value: &String| if is_following(value) { FOLLOWING.to_owned() } else { value.clone() };
        let labels = values.iter().map(label).collect();
        let list = if given.is_empty() { &mut never_given } else { &mut swept };
        list.push(Swept { parameter, labels });
    }
    // A default that some settings lack is worth naming only if nothing else tells those apart.
    for candidate in never_given {
        if !is_implied(&candidate, &swept) {
            swept.push(candidate);
        }
    }
    swept
}

/// Whether settings that agree in `others` agree in `candidate`.
fn is_implied(candidate: &Swept, others: &[Swept]) -> bool {
    let mut seen = HashMap::new();
    candidate.labels.iter().enumerate().all(|(place, label)| {
        let key: Vec<&String> = others.iter().map(|other| &other.labels[place]).collect();
        *seen.entry(key).or_insert(label) == label
    })
}

/// Whether the setting's other parameters give this one its value. Where that cannot be told, they do not.
fn is_default(setting: &Setting, parameter: &Declaration) -> bool {
    default_of(setting, parameter).is_some_and(|default| default == setting.parameters[parameter.name])
}

fn default_of(setting: &Setting, parameter: &Declaration) -> Option<Value> {
    let mut others = setting.recorded.clone();
    others.as_object_mut()?.remove(parameter.name);
    Some(resolved(others, Path::new(&setting.path))?.get(parameter.name)?.clone())
}

/// These options with their defaults filled in, if they are valid. Their files are in `folder`.
pub(super) fn resolved(options: Value, folder: &Path) -> Option<Value> {
    let mut options: Options = serde_json::from_value(options).ok()?;
    options.map_files(|_, file| folder.join(file));
    serde_json::to_value(Options::resolved(&options.builder().ok()?.build().ok()?)).ok()
}
