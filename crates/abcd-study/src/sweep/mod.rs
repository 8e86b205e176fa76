//! A sweep. A [`Grid`] goes in; a run folder for each of its points comes out, with an index of them.

use abcd_io::internal::ConfigInternals as _;
mod commands;
pub(crate) mod file_names;
mod folder;
mod forecast;
mod grid;
pub(crate) mod index;
mod point;
pub(crate) mod range;
pub(crate) mod runs;
mod work;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use abcd_analysis::TwinModel;
use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::Observer;
use abcd_core::internal::random_seed;
use abcd_io::{Config, Layout, Manifest};
use folder::SweepFolder;
pub use forecast::Forecast;
use grid::Combination;
pub use grid::Grid;
use point::GraphRecipe;
use rayon::prelude::*;
use work::{Job, Outcome};

use crate::error::{Error, Result};
use crate::script::{self, Invocation, Step};
use crate::table::{Table, first_few};

/// What to do about a folder that holds something else.
fn replace_or_move() -> [Remedy; 2] {
    [Remedy::Give("force"), Remedy::Change("output")]
}

/// A sweep that is valid and has room. Nothing is written until it is built.
#[derive(Debug)]
pub struct Sweep {
    folder: PathBuf,
    replace: bool,
    base_seed: u64,
    jobs: Vec<Job>,
    forecast: Forecast,
    warnings: Vec<Message>,
    /// The calls of `abcd` that build it, without their seed, if they are known.
    calls: Vec<Invocation>,
}

/// What a sweep's folder holds once it is built.
#[derive(Debug)]
#[non_exhaustive]
pub struct Swept {
    /// The finished runs, in the order of the grid.
    pub runs: Vec<SweptRun>,
    /// The folder of each point that was refused only during the work, and why. A μ may be out of one seed's reach.
    pub refused: Vec<(String, abcd_io::Error)>,
    /// The seed from which each graph's own follows.
    pub base_seed: u64,
    /// The warnings as data, for a program to inspect or to word.
    pub messages: Vec<Message>,
    /// What `index.csv` holds.
    pub index: Table,
}

impl Swept {
    /// What the user should know, beyond the plan's warnings.
    pub fn warnings(&self) -> Vec<String> {
        self.messages.iter().map(Message::to_string).collect()
    }
}

/// One run of a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweptRun {
    /// Its folder's name within the sweep's.
    pub folder: String,
    /// Which of its combination's graphs it is, from 1.
    pub repeat: u64,
    /// Its manifest, which has its warnings.
    pub manifest: Manifest,
}

impl Sweep {
    /// Validates every point, and finds those that the folder holds already.
    ///
    /// `replace` allows runs to be replaced that were made with another seed or layout.
    pub fn plan(grid: &Grid, folder: &Path, layout: Layout, replace: bool) -> Result<Self> {
        Self::plan_into(grid, Some(folder), layout, replace)
    }

    /// Plans a sweep. Without a folder the plan serves only for its forecast.
    pub(crate) fn plan_into(grid: &Grid, folder: Option<&Path>, layout: Layout, replace: bool) -> Result<Self> {
        let mut warnings = grid.warnings.clone();
        let settings = settings(grid, layout, &mut warnings)?;
        let mut seen = HashSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        let of_setting = |setting: &Arc<GraphRecipe>| {
            setting.warnings.iter().map(|warning| warning.clone().about(&setting.name)).collect::<Vec<_>>()
        };
        warnings.extend(first_few(settings.iter().flat_map(of_setting)));

        let given = settings.iter().find_map(|setting| setting.options()?.seed);
        let sweep = Self::of_settings(&settings, grid.repeats, given, folder, replace)?;
        Ok(Self { warnings: [warnings, sweep.warnings].concat(), calls: commands::of(grid, layout), ..sweep })
    }

    /// Plans a sweep of so many twins of one network. Each has `names.tsv`, and a seed that follows from the base `seed`.
    ///
    /// By default that is the folder's, or else random. `replace` is as for [`plan`](Self::plan).
    pub fn plan_twins(
        model: &TwinModel,
        repeats: u64,
        seed: Option<u64>,
        folder: &Path,
        layout: Layout,
        replace: bool,
    ) -> Result<Self> {
        grid::require_repeats(repeats)?;
        if runs::is_run(folder) {
            let fact = Message::new("holds one run, and several twins need a folder of their own");
            return Err(Error::refused(fact.remedy(Remedy::Change("output")).about(folder.display())));
        }
        let setting = Arc::new(GraphRecipe::of_twins(model, layout)?);
        let sweep = Self::of_settings(&[setting], repeats, seed, Some(folder), replace)?;
        Ok(Self { warnings: [model.messages(), &sweep.warnings].concat(), ..sweep })
    }

    /// The plan of each setting's repeats, with no calls, and only its folder's warnings.
    fn of_settings(
        settings: &[Arc<GraphRecipe>],
        repeats: u64,
        seed: Option<u64>,
        folder: Option<&Path>,
        replace: bool,
    ) -> Result<Self> {
        let base_seed = base_seed(seed, folder, replace)?;
        let mut jobs = Vec::new();
        for setting in settings {
            for repeat in 1..=repeats {
                jobs.push(Job::new(setting.point(base_seed, repeat), folder, replace)?);
            }
        }
        let forecast = Forecast::new(&jobs, folder)?;
        let warnings = Vec::from_iter(folder.and_then(runs::hidden_sweeps));
        let folder = folder.map(Path::to_owned).unwrap_or_default();
        Ok(Self { folder, replace, base_seed, jobs, forecast, warnings, calls: Vec::new() })
    }

    /// Sets the call that its script records.
    pub(crate) fn recording(self, call: Invocation) -> Self {
        Self { calls: vec![call], ..self }
    }

    /// What the unfinished points are expected to take.
    pub fn forecast(&self) -> Forecast {
        self.forecast
    }

    /// What was assumed of the inputs, and what validation changed.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.iter().map(Message::to_string).collect()
    }

    /// The plan's warnings as data, for a program to inspect or to word.
    pub fn messages(&self) -> &[Message] {
        &self.warnings
    }

    /// Builds the unfinished points, and writes the index and `commands.sh`. The observer sees one stage, with a task for each.
    pub fn build(self, observer: &dyn Observer) -> Result<Swept> {
        let (folder, doubt) = SweepFolder::claim(&self.folder, self.base_seed, self.replace)?;
        let unrecorded = self.record_calls();
        let rows =
            || self.jobs.iter().filter_map(|job| Some(index::row(&job.point, job.manifest()?))).collect::<Vec<_>>();
        // Written first too, so that after a kill it lists no run that has since been replaced.
        folder.write_index(&index::table(rows()).to_csv())?;
        let worked = work::run(&self.jobs, &self.folder, self.replace, observer);
        let index = index::table(rows());
        let indexed = folder.write_index(&index.to_csv());
        if let Err(abcd_io::Error::Core(abcd_core::Error::Cancelled)) = worked {
            return Err(Error::Interrupted { whole: index.rows().len() as u64, all: self.forecast.points });
        }
        worked?;
        indexed?;

        let mut swept =
            Swept { runs: Vec::new(), refused: Vec::new(), base_seed: self.base_seed, messages: Vec::new(), index };
        let mut new_warnings = Vec::new();
        for Job { point, outcome } in self.jobs {
            match outcome.into_inner() {
                Some(Outcome::Whole(manifest, warnings)) => {
                    new_warnings.extend(warnings.into_iter().map(|warning| warning.about(&point.name)));
                    swept.runs.push(SweptRun { folder: point.name, repeat: point.repeat, manifest: *manifest });
                }
                Some(Outcome::Refused(error)) => swept.refused.push((point.name, error)),
                None => {}
            }
        }
        let listed: BTreeSet<&str> = swept.runs.iter().map(|run| run.folder.as_str()).collect();
        let of_folder = [doubt, unrecorded, runs::left_out(&self.folder, &listed)];
        swept.messages = of_folder.into_iter().flatten().chain(first_few(new_warnings)).collect();
        Ok(swept)
    }

    /// Adds its calls to the folder's script, and gives a warning if that fails.
    fn record_calls(&self) -> Option<Message> {
        if self.calls.is_empty() {
            return None;
        }
        let mut calls = self.calls.clone();
        for call in &mut calls {
            call.set("seed", self.base_seed.to_string());
        }
        script::record(&self.folder, |steps| steps.add_build(Step::building(&calls, &self.folder), self.replace))
    }
}

/// Validates every combination. Those that resolve to the same parameters count once.
fn settings(grid: &Grid, layout: Layout, warnings: &mut Vec<Message>) -> Result<Vec<Arc<GraphRecipe>>> {
    let validate = |combination: &Combination| {
        let config = Config::resolve(combination.options.clone(), combination.config.as_deref())?;
        let setting =
            GraphRecipe::new(config.options, layout).map_err(|error| Error::at_point(error, combination.settings()))?;
        Ok((setting, config.warnings))
    };
    let validated: Vec<Result<_>> = grid.combinations()?.par_iter().map(validate).collect();
    let mut names = HashSet::new();
    let mut settings = Vec::new();
    for outcome in validated {
        let (setting, of_config) = outcome?;
        warnings.extend(of_config.into_iter().map(Message::new));
        if names.insert(setting.name.clone()) {
            settings.push(Arc::new(setting));
        }
    }
    Ok(settings)
}

fn base_seed(given: Option<u64>, folder: Option<&Path>, replace: bool) -> Result<u64> {
    let recorded = match folder {
        Some(folder) => folder::recorded_seed(folder, replace)?,
        None => None,
    };
    if let (Some(given), Some(recorded)) = (given, recorded)
        && given != recorded
        && !replace
    {
        let fact = format!("is {given}, and the sweep in this folder has the seed {recorded}");
        return Err(Error::refused(Message::of_option("seed", fact).with_remedies(replace_or_move())));
    }
    Ok(given.or(recorded).unwrap_or_else(random_seed))
}

/// A count with commas between its thousands.
pub(crate) fn with_commas(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", with_commas(count / 1000), count % 1000) }
}
