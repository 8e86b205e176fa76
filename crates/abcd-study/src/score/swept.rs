//! The parameters that tell a study's settings apart.

use std::collections::{BTreeSet, HashMap};

use abcd_core::internal::Declaration;
use abcd_io::Options;
use abcd_io::internal::ByDeclaration;

use super::settings::{self, Replicates};
use crate::graphs::StudiedRun;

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
pub(super) fn swept(settings: &[Replicates], across: Option<&Declaration>) -> Vec<Swept> {
    let mut swept = Vec::new();
    let mut never_given = Vec::new();
    for parameter in settings::candidates() {
        let values: Vec<String> = settings.iter().map(|setting| setting.shown(parameter.name)).collect();
        if across.is_some_and(|across| across.name == parameter.name) || values.iter().all(|own| *own == values[0]) {
            continue;
        }
        let mut given = BTreeSet::new();
        let mut defaults = BTreeSet::new();
        for (setting, value) in settings.iter().zip(&values) {
            if setting.first().parameters[parameter.name].is_null() || given.contains(value) {
                continue;
            }
            let kind = if is_default(setting.first(), parameter) { &mut defaults } else { &mut given };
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

/// Whether the run's other parameters give this one its value. Where that cannot be told, they do not.
fn is_default(run: &StudiedRun, parameter: &Declaration) -> bool {
    default_of(run, parameter).is_some_and(|default| default == run.parameters[parameter.name])
}

fn default_of(run: &StudiedRun, parameter: &Declaration) -> Option<serde_json::Value> {
    let mut others = serde_json::to_value(&run.manifest.parameters).ok()?;
    others.as_object_mut()?.remove(parameter.name);
    let mut others: Options = serde_json::from_value(others).ok()?;
    others.map_files(|_, file| run.path.join(file));
    let resolved = Options::resolved(&others.builder().ok()?.build().ok()?);
    Some(serde_json::to_value(resolved).ok()?.get(parameter.name)?.clone())
}
