//! The parameters of a sweep, each with several values.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::internal::{Declaration, Kind, Section, Value, doubt_of_thousands};
use abcd_io::Options;
use abcd_io::internal::ByDeclaration;

use super::range::Range;
use crate::error::{Error, Result};

/// The most graphs in one sweep, repeats included.
const MAX_POINTS: u128 = 100_000;

/// The parameters of a sweep. It has a graph for every combination of their values, and for every repeat.
#[derive(Clone, Debug)]
pub struct Grid {
    pub(super) axes: BTreeMap<&'static str, Vec<Value>>,
    /// The command's text for the axes that were read from one.
    pub(super) lists: BTreeMap<&'static str, OsString>,
    pub(super) configs: Vec<PathBuf>,
    pub(super) repeats: u64,
    /// Doubts about how the values were read.
    pub(super) warnings: Vec<Message>,
}

/// One value of each parameter.
#[derive(Clone, Default)]
pub(super) struct Combination {
    pub options: Options,
    pub config: Option<PathBuf>,
}

impl Default for Grid {
    fn default() -> Self {
        Self { axes: BTreeMap::new(), lists: BTreeMap::new(), configs: Vec::new(), repeats: 1, warnings: Vec::new() }
    }
}

impl Grid {
    /// Gives a parameter, named as in a manifest, these values. Each is read as its flag would read it.
    pub fn values(self, name: &str, values: impl IntoIterator<Item: Display>) -> Result<Self> {
        let parameter = find(name)?;
        let values = values.into_iter().map(|value| parse(parameter, &value.to_string())).collect::<Result<_>>()?;
        self.with_axis(parameter, values)
    }

    /// Sets a parameter's values from the command's text: a list `A,B,C`, whose items may be ranges `START:STOP:STEP`.
    /// The whole list is one value of `edge_sizes`.
    pub fn list(self, name: &str, list: impl AsRef<OsStr>) -> Result<Self> {
        let parameter = find(name)?;
        let mut grid = self.with_list(parameter, list.as_ref())?;
        grid.lists.insert(parameter.name, list.as_ref().to_owned());
        Ok(grid)
    }

    fn with_list(mut self, parameter: &'static Declaration, list: &OsStr) -> Result<Self> {
        if parameter.kind == Kind::File {
            let files = files(parameter.name, list)?;
            return self.with_axis(parameter, files.into_iter().map(Value::File).collect());
        }
        let list = list.to_string_lossy();
        if parameter.kind == Kind::Reals {
            return self.values(parameter.name, [list]);
        }
        let refused = |cause: &str| Error::refused(Message::of_option(parameter.name, format!("is {list:?}: {cause}")));
        let mut values = Vec::new();
        for item in list.split(',').map(str::trim) {
            if matches!(parameter.kind, Kind::Count | Kind::Amount) {
                self.warnings.extend(item.split(':').filter_map(doubt_of_thousands));
            }
            if item.is_empty() {
                return Err(refused(EMPTY_ITEM));
            }
            if !item.contains(':') {
                values.push(parse(parameter, item)?);
                continue;
            }
            let unit = if parameter.kind == Kind::Amount && item.contains('%') { "%" } else { "" };
            let range = Range::parse(&item.replace(unit, "")).map_err(refused)?;
            require_few(range.count.saturating_add(values.len() as u128))?;
            for index in 0..range.count {
                values.push(parse(parameter, &(range.value(index) + unit))?);
            }
        }
        self.with_axis(parameter, values)
    }

    /// Lays the parameters over each of these configs or manifests in turn.
    #[must_use]
    pub fn configs(self, paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self { configs: paths.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets the config files from a list as the command takes it.
    pub(crate) fn config_list(self, list: &OsStr) -> Result<Self> {
        Ok(self.configs(files("config", list)?))
    }

    /// Sets the number of graphs for each combination. The default is 1.
    #[must_use]
    pub fn repeats(self, repeats: u64) -> Self {
        Self { repeats, ..self }
    }

    /// Sets the base seed, from which each graph's own follows. By default it is that of the folder, or else random.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.axes.insert("seed", vec![Value::Count(seed)]);
        self
    }

    fn with_axis(mut self, parameter: &'static Declaration, values: Vec<Value>) -> Result<Self> {
        if values.is_empty() {
            return Err(Error::refused(Message::of_option(parameter.name, "has no values")));
        }
        if parameter.name == "seed" && values.len() > 1 {
            let fact = Message::of_option("seed", "has several values, but a sweep has one base seed");
            return Err(Error::refused(fact.remedy(Remedy::Give("repeats"))));
        }
        for value in &values {
            if let Value::File(path) = value {
                require_regular(parameter.name, path)?;
            }
        }
        self.axes.insert(parameter.name, values);
        self.lists.remove(parameter.name);
        Ok(self)
    }

    /// Every combination, the last parameter changing fastest. They are counted before any is made.
    pub(super) fn combinations(&self) -> Result<Vec<Combination>> {
        let lengths = self.axes.values().map(Vec::len).chain([self.configs.len().max(1)]);
        require_few(lengths.fold(self.repeats.into(), |points: u128, length| points.saturating_mul(length as u128)))?;
        require_repeats(self.repeats)?;
        for config in self.configs.iter().filter(|config| !config.is_dir()) {
            require_regular("config", config)?;
        }

        let (first, later): (Vec<_>, Vec<_>) =
            Declaration::by_section().into_iter().partition(|parameter| parameter.section == Section::Graph);
        let mut combinations = self.extended(vec![Combination::default()], &first);
        if !self.configs.is_empty() {
            combinations = product(combinations, &self.configs, |combination, path| combination.config = Some(path));
        }
        Ok(self.extended(combinations, &later))
    }

    fn extended(&self, mut combinations: Vec<Combination>, parameters: &[&Declaration]) -> Vec<Combination> {
        for parameter in parameters {
            if let Some(values) = self.axes.get(parameter.name) {
                combinations = product(combinations, values, |own, value| own.options.set(parameter, Some(value)));
            }
        }
        combinations
    }
}

impl Combination {
    /// Its settings, for a message.
    pub fn settings(&self) -> Vec<(&'static str, String)> {
        let config = self.config.iter().map(|path| ("config", path.display().to_string()));
        self.options.given().map(|(parameter, value)| (parameter.name, value.to_string())).chain(config).collect()
    }
}

const EMPTY_ITEM: &str = "the list has an empty item; remove the stray comma";

/// Each combination with each of the values, which `set` gives it.
fn product<T: Clone>(heads: Vec<Combination>, values: &[T], set: impl Fn(&mut Combination, T)) -> Vec<Combination> {
    let mut combinations = Vec::new();
    for head in heads {
        for value in values {
            let mut combination = head.clone();
            set(&mut combination, value.clone());
            combinations.push(combination);
        }
    }
    combinations
}

fn find(name: &str) -> Result<&'static Declaration> {
    Declaration::find(name).ok_or_else(|| Error::refused(format!("there is no parameter {name:?}")))
}

fn parse(parameter: &'static Declaration, text: &str) -> Result<Value> {
    let refused = |cause| Error::refused(Message::of_option(parameter.name, format!("has {text:?}: {cause}")));
    parameter.parse(text).map_err(refused)
}

fn files(option: &'static str, list: &OsStr) -> Result<Vec<PathBuf>> {
    // A file's own name may hold a comma.
    let Some(text) = list.to_str().filter(|_| !Path::new(list).exists()) else { return Ok(vec![list.into()]) };
    if text.split(',').any(|item| item.trim().is_empty()) {
        return Err(Error::refused(Message::of_option(option, format!("is {text:?}: {EMPTY_ITEM}"))));
    }
    Ok(text.split(',').map(|item| item.trim().into()).collect())
}

fn require_regular(option: &'static str, path: &Path) -> Result<()> {
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        let fact = format!("is {path:?}: a sweep reads it for each point, so it must be a regular file");
        return Err(Error::refused(Message::of_option(option, fact).remedy("save the values to one")));
    }
    Ok(())
}

pub(super) fn require_repeats(repeats: u64) -> Result<()> {
    if repeats == 0 {
        return Err(Error::refused(Message::of_option("repeats", "is 0; it must be at least 1")));
    }
    require_few(repeats.into())
}

fn require_few(points: u128) -> Result<()> {
    if points <= MAX_POINTS {
        return Ok(());
    }
    let asked = u64::try_from(points).map_or_else(|_| "over 10^19".to_owned(), super::with_commas);
    let fact = format!("the sweep has {asked} points, and the limit is {}", super::with_commas(MAX_POINTS as u64));
    Err(Error::refused(Message::new(fact).remedy("use larger steps or shorter lists").remedy(Remedy::Lower("repeats"))))
}
