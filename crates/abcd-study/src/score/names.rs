//! What to call each setting: its source, its preset, and the parameters that tell it from the others of its source.

use std::collections::BTreeMap;
use std::path::Path;

use abcd_core::internal::{Kind, PARAMETERS};
use serde_json::{Value, json};

use super::settings::{self, Setting};
use super::swept::{resolved, swept};

pub(super) const SOURCE: &str = "source";
const PRESET: &str = "preset";
/// The parameters by which a preset is known, since a manifest does not name it.
const OF_PRESETS: [&str; 7] = ["gamma", "min_degree", "avg_degree", "max_degree", "beta", "min_size", "max_size"];
/// A size that every preset can have.
const PRESET_VERTICES: u64 = 1024;

/// One thing that tells settings apart.
pub(super) struct Aspect {
    pub key: &'static str,
    pub symbol: &'static str,
    /// Its value in each setting that needs it.
    pub labels: Vec<Option<String>>,
}

/// The names of some settings, which go by their places.
pub(super) struct Names {
    pub aspects: Vec<Aspect>,
    count: usize,
}

impl Names {
    /// Settings have the same name only if they differ in nothing but `across` and the defaults that follow it.
    pub fn of(settings: &[&Setting], across: Option<&str>) -> Self {
        let mut names = Self { aspects: Vec::new(), count: settings.len() };
        let mut by_source = BTreeMap::<&Option<String>, Vec<usize>>::new();
        for (place, setting) in settings.iter().enumerate() {
            by_source.entry(&setting.source).or_default().push(place);
            if let Some(source) = &setting.source {
                names.set([SOURCE; 2], place, source);
            }
        }
        for places in by_source.values() {
            names.tell_apart(&places.iter().map(|&place| settings[place]).collect::<Vec<_>>(), places, across);
        }
        names.aspects.sort_by_key(|aspect| (aspect.key != SOURCE, aspect.key != PRESET));
        names
    }

    /// Adds what differs among the settings of one source, which stand at these places.
    fn tell_apart(&mut self, settings: &[&Setting], places: &[usize], across: Option<&str>) {
        let swept = swept(settings, across);
        // One value of a single swept parameter may happen to be a preset's.
        let differing = swept.iter().filter(|swept| OF_PRESETS.contains(&swept.parameter.name)).count();
        let has_presets = differing > 1 && across.is_none_or(|across| !OF_PRESETS.contains(&across));
        let presets = if has_presets { presets() } else { Vec::new() };
        let files = settings::swept_files(settings);
        for (own, (setting, &place)) in settings.iter().zip(places).enumerate() {
            let is_own = |values: &Value| OF_PRESETS.iter().all(|&key| values[key] == setting.parameters[key]);
            let preset = presets.iter().find(|(_, values)| is_own(values));
            if let Some((name, _)) = preset {
                self.set([PRESET; 2], place, name);
            }
            for swept in swept.iter().filter(|swept| preset.is_none() || !OF_PRESETS.contains(&swept.parameter.name)) {
                self.set([swept.parameter.name, swept.parameter.symbol], place, &swept.labels[own]);
            }
            for (key, names) in &files {
                self.set([key; 2], place, &names[own]);
            }
        }
    }

    fn set(&mut self, [key, symbol]: [&'static str; 2], place: usize, label: &str) {
        let known = self.aspects.iter().position(|aspect| aspect.key == key).unwrap_or(self.aspects.len());
        if known == self.aspects.len() {
            self.aspects.push(Aspect { key, symbol, labels: vec![None; self.count] });
        }
        self.aspects[known].labels[place] = Some(label.to_owned());
    }

    /// Whether the settings are of several sources or presets.
    pub fn has_several_kinds(&self) -> bool {
        let mut kinds = self.aspects.iter().filter(|aspect| [SOURCE, PRESET].contains(&aspect.key));
        kinds.any(|aspect| aspect.labels.iter().any(|label| *label != aspect.labels[0]))
    }

    /// A setting's name in one line, such as `lfr-small, n = 1000`.
    pub fn title(&self, place: usize) -> String {
        let part = |aspect: &Aspect| {
            let label = aspect.labels[place].as_ref()?;
            Some(if [SOURCE, PRESET].contains(&aspect.key) {
                label.clone()
            } else {
                format!("{} = {label}", aspect.symbol)
            })
        };
        self.aspects.iter().filter_map(part).collect::<Vec<_>>().join(", ")
    }

    /// A setting's cell for each aspect.
    pub fn cells(&self, place: usize) -> impl Iterator<Item = String> {
        self.aspects.iter().map(move |aspect| aspect.labels[place].clone().unwrap_or_default())
    }
}

/// Each preset's name and parameters.
fn presets() -> Vec<(&'static str, Value)> {
    let declared = PARAMETERS.iter().find(|parameter| parameter.name == PRESET);
    let Some(Kind::Choice(names)) = declared.map(|parameter| parameter.kind) else { return Vec::new() };
    let values = |name: &str| resolved(json!({ PRESET: name, "vertices": PRESET_VERTICES }), Path::new(""));
    names.iter().filter_map(|&name| Some((name, values(name)?))).collect()
}
