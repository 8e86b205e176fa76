//! The flags that decide a graph, which follow from the parameters' declarations.

use std::ffi::OsString;
use std::path::PathBuf;

use abcd_core::Parameters;
use abcd_core::internal::{Declaration, Kind, Value};
use abcd_io::internal::{ByDeclaration, ConfigInternals as _, OptionsInternals as _};
use abcd_io::{Config, Options};
use abcd_study::Grid;
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::failure::Failure;
use crate::spelling::spell;
use crate::{console, count};

const CONFIG: &str = "config";

/// The flags that most users need.
const COMMON: [&str; 12] = [
    "vertices",
    "avg_degree",
    "max_degree",
    "min_size",
    "max_size",
    "xi",
    "mu",
    "preset",
    "seed",
    "output",
    "format",
    "threads",
];

/// Lists a common flag under the help's first heading, and not with its topic.
pub fn common_first(flag: Arg) -> Arg {
    if COMMON.contains(&flag.get_id().as_str()) { flag.help_heading("Common") } else { flag }
}

/// One value for each flag.
pub struct GraphFlags {
    options: Options,
    config: Option<PathBuf>,
}

/// A list of values for each flag, as it was typed.
pub struct GridFlags {
    lists: Vec<(&'static str, OsString)>,
    configs: Option<OsString>,
}

/// A parameter's flag, but for how its value is read.
fn flag(parameter: &Declaration) -> Arg {
    let flag = Arg::new(parameter.name)
        .long(parameter.name.replace('_', "-"))
        .short(parameter.short)
        .help(parameter.described(spell))
        .help_heading(format!("{:?}", parameter.section));
    let placeholder = match parameter.kind {
        Kind::Switch => return flag.action(ArgAction::SetTrue),
        _ if !parameter.placeholder.is_empty() => parameter.placeholder.to_owned(),
        Kind::Count => "N".to_owned(),
        Kind::Amount => "N|P%".to_owned(),
        Kind::File => "FILE".to_owned(),
        Kind::Real | Kind::Reals | Kind::Choice(_) => parameter.name.to_uppercase(),
    };
    // `--xi -1` is then refused as a bad ξ, and not as an unknown flag.
    flag.value_name(placeholder)
        .allow_hyphen_values(matches!(parameter.kind, Kind::Count | Kind::Amount | Kind::Real | Kind::Reals))
}

/// A parameter's flag with its choices in the help, where its parser would not show them.
fn with_choices(parameter: &Declaration, names: &[&str]) -> Arg {
    flag(parameter).help(format!("{} [possible values: {}]", parameter.described(spell), names.join(", ")))
}

fn config_flag() -> Arg {
    let help =
        "A run's manifest.json or folder, or a TOML file with our flags' names or the reference's; flags override it";
    Arg::new(CONFIG).long(CONFIG).value_name("FILE").help(help).help_heading("Graph")
}

impl Args for GraphFlags {
    fn augment_args(command: Command) -> Command {
        let typed = |parameter: &'static Declaration| match parameter.kind {
            Kind::Switch => flag(parameter),
            Kind::Count => flag(parameter).value_parser(|text: &str| count::parse(text).map(Value::Count)),
            Kind::Amount | Kind::Real | Kind::Reals => flag(parameter).value_parser(|text: &str| parameter.parse(text)),
            Kind::Choice(names) if !parameter.or_file.is_empty() => {
                with_choices(parameter, names).value_parser(|text: &str| parameter.parse(text))
            }
            Kind::File => flag(parameter).value_parser(PathBufValueParser::new().map(Value::File)),
            kind @ Kind::Choice(names) => {
                flag(parameter).value_parser(PossibleValuesParser::new(names).try_map(move |name| kind.parse(&name)))
            }
        };
        command
            .args(Declaration::by_section().into_iter().map(typed))
            .arg(config_flag().value_parser(ValueParser::path_buf()))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for GraphFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Options::default();
        for parameter in Declaration::by_section() {
            let value = match parameter.kind {
                Kind::Switch => Some(Value::Switch(matches.get_flag(parameter.name))),
                _ => matches.get_one::<Value>(parameter.name).cloned(),
            };
            if value.is_some() {
                options.set(parameter, value);
            }
        }
        Ok(Self { options, config: matches.get_one(CONFIG).cloned() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl GraphFlags {
    /// The flags, laid over the config if there is one.
    pub fn resolve(&self) -> Result<Config, Failure> {
        Ok(Config::resolve(self.options.clone(), self.config.as_deref())?)
    }

    /// Resolves the flags, and prints the config's warnings.
    pub fn config(&self) -> Result<Config, Failure> {
        let config = self.resolve()?;
        console::warn(&config.warnings);
        Ok(config)
    }
}

impl Args for GridFlags {
    fn augment_args(command: Command) -> Command {
        let listed = |parameter: &Declaration| match parameter.kind {
            Kind::Switch => flag(parameter),
            Kind::Choice(names) => with_choices(parameter, names).value_parser(ValueParser::os_string()),
            _ => flag(parameter).value_parser(ValueParser::os_string()),
        };
        command
            .args(Declaration::by_section().into_iter().map(listed))
            .arg(config_flag().value_parser(ValueParser::os_string()))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for GridFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let list = |parameter: &Declaration| match parameter.kind {
            Kind::Switch => matches.get_flag(parameter.name).then(|| (parameter.name, "true".into())),
            _ => Some((parameter.name, matches.get_one::<OsString>(parameter.name)?.clone())),
        };
        let lists = Declaration::by_section().into_iter().filter_map(list).collect();
        Ok(Self { lists, configs: matches.get_one(CONFIG).cloned() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl GridFlags {
    pub fn grid(&self) -> Result<Grid, Failure> {
        let mut grid = Grid::default();
        for (name, list) in &self.lists {
            grid = grid.list(name, list)?;
        }
        if let Some(configs) = &self.configs {
            grid = abcd_study::internal::with_config_list(grid, configs)?;
        }
        Ok(grid)
    }
}

/// Reads the sequences and validates the options. A refusal names the file beside its flag.
pub fn parameters(options: &Options) -> Result<Parameters, Failure> {
    options.builder()?.build().map_err(|error| match error {
        abcd_core::Error::Refused(refusal) => Failure::Refused(refusal.render(|name| match options.file(name) {
            Some(path) => format!("{} {}", spell(name), path.display()),
            None => spell(name),
        })),
        other => other.into(),
    })
}
