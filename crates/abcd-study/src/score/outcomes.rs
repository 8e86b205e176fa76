//! Gathers a study's attempts by setting and variant, with one number for each graph and measure.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use abcd_analysis::Level;
use abcd_base::message::{Compose as _, Message, Remedy};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::attempts::{Attempt, Scored};
use super::likeness::Timing;
use super::measure::{MEASURES, OF_TIMES, Quantity, usual_keys};
use super::settings::{self, Repeats, Setting};
use super::steps::{Course, LONGITUDINAL_AMI, STEP};
use super::variant::Variant;
use super::{PlotOptions, Study, SummaryOptions, order};
use crate::error::{Error, Result};
use crate::graphs::StudiedRun;
use crate::record::Record;
use crate::sweep::file_names::digest;
use crate::sweep::index::{file_parameters, optional_cells};

/// A study's attempts by setting. It is plain data, so it can be stored, and it outlives the study's folder.
#[derive(Debug, Serialize, Deserialize)]
pub struct Outcomes {
    /// In the order of their first runs.
    pub(super) settings: Vec<Setting>,
    /// In the order of a legend.
    pub(super) detectors: Vec<String>,
    /// Every detector of the study, scored or not. A place in this list is a colour.
    pub(super) palette: Vec<String>,
    pub(super) metrics: BTreeSet<String>,
    pub(super) is_macro: bool,
    has_overlap: bool,
    /// If some runs have steps, their outcomes with a setting for each step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) by_step: Option<Box<Self>>,
}

/// The graphs that count once in a mean: a run's snapshots, or a single graph.
type Unit<'a> = &'a [Scored];

impl Study {
    pub(crate) fn outcomes(&self) -> Outcomes {
        let settings = self.runs_by_setting();
        let mut steps: Vec<Vec<Unit>> = Vec::new();
        for runs in settings.iter().filter(|runs| runs[0][0].run.snapshot.is_some()) {
            // The runs of a setting have the same number of steps.
            steps.extend((0..runs[0].len()).map(|step| runs.iter().map(|run| &run[step..=step]).collect()));
        }
        let by_step = (!steps.is_empty()).then(|| Box::new(self.outcomes_of(&steps)));
        Outcomes { by_step, ..self.outcomes_of(&settings) }
    }

    fn outcomes_of(&self, settings: &[Vec<Unit>]) -> Outcomes {
        let metrics: BTreeSet<&str> = self.attempts().flat_map(Attempt::metric_names).collect();
        let keys: Vec<&str> =
            usual_keys().chain(OF_TIMES).chain([LONGITUDINAL_AMI]).chain(metrics.iter().copied()).collect();
        let mut detectors = self.detectors.clone();
        if !self.is_selection {
            detectors.sort_by(|a, b| order::of_texts(a, b));
        }
        Outcomes {
            settings: settings.iter().map(|runs| self.setting(runs, &keys)).collect(),
            detectors,
            palette: self.palette(),
            metrics: metrics.into_iter().map(str::to_owned).collect(),
            is_macro: self.level == Level::Macro,
            has_overlap: self.runs.iter().any(|scored| scored.run.manifest.overlap > Some(1.0)),
            by_step: None,
        }
    }

    fn runs_by_setting(&self) -> Vec<Vec<Unit<'_>>> {
        let mut places = HashMap::new();
        let mut settings: Vec<Vec<Unit>> = Vec::new();
        for snapshots in self.runs.chunk_by(Scored::is_followed_by) {
            let run = &snapshots[0].run;
            let mut parameters = run.parameters();
            parameters["seed"].take();
            // A run that was copied into the sweep by hand has any name, so of the name only the digests count.
            let digests: Vec<_> = file_parameters().map(|key| digest(own_name(run), key)).collect();
            let place = *places.entry((&run.source, parameters.to_string(), digests)).or_insert(settings.len());
            if place == settings.len() {
                settings.push(Vec::new());
            }
            settings[place].push(snapshots);
        }
        settings
    }

    fn setting(&self, runs: &[Unit], keys: &[&str]) -> Setting {
        let mut figures = BTreeMap::<String, Vec<f64>>::new();
        let mut courses = BTreeMap::<Variant, BTreeMap<usize, Course>>::new();
        for (graph, snapshots) in runs.iter().enumerate() {
            for (key, figure) in figures_of(snapshots) {
                figures.entry(key).or_default().push(figure);
            }
            for (variant, own) in Course::by_variant(snapshots) {
                courses.entry(variant).or_default().insert(graph, own);
            }
        }
        let mut repeats: Vec<Repeats> =
            courses.into_iter().map(|(variant, courses)| repeats(variant, &courses, keys)).collect();
        repeats.sort_by_cached_key(|own| self.detectors.iter().position(|name| *name == own.variant.detector));

        let first = &runs[0][0].run;
        let mut parameters = first.parameters();
        parameters["vertices"] = first.manifest.vertices.into();
        Setting {
            source: first.source.clone(),
            folder: own_name(first).to_owned(),
            path: first.path.display().to_string(),
            parameters,
            recorded: json!(first.manifest.parameters),
            figures,
            repeats,
        }
    }

    /// The recorded detectors, and then the files that were scored.
    fn palette(&self) -> Vec<String> {
        let mut recorded: BTreeSet<String> =
            self.attempts().filter_map(|attempt| Some(attempt.record.as_ref()?.detector.clone())).collect();
        if self.is_selection {
            let mut seen = HashSet::new();
            let paths = self.runs.iter().flat_map(|scored| Record::paths(&scored.run.found()));
            let distinct = paths.filter(|path| seen.insert(path.file_name().map(ToOwned::to_owned)));
            recorded.extend(distinct.filter_map(|path| Some(Record::read(&path)?.detector)));
        }
        let files = self.detectors.iter().filter(|name| !recorded.contains(*name));
        let mut palette: Vec<String> = recorded.iter().chain(files).cloned().collect();
        palette.sort_by(|a, b| recorded.contains(b).cmp(&recorded.contains(a)).then_with(|| order::of_texts(a, b)));
        palette
    }
}

/// The name of a run's folder, without its source's.
fn own_name(run: &StudiedRun) -> &str {
    run.folder.rsplit('/').next().unwrap_or_default()
}

/// What is known of some graphs that count once, as means over them. A lone snapshot also has its step.
fn figures_of(graphs: Unit) -> Vec<(String, f64)> {
    let run = &graphs[0].run;
    let mean_of = |figure: fn(&StudiedRun) -> f64| {
        graphs.iter().map(|scored| figure(&scored.run)).sum::<f64>() / graphs.len() as f64
    };
    let mut usual = vec![
        ("mixing", mean_of(StudiedRun::mixing)),
        ("edges", run.manifest.edges as f64),
        ("communities", mean_of(|run| run.community_count() as f64)),
    ];
    if let (Some(step), [_]) = (run.step(), graphs) {
        usual.push((STEP, step as f64));
    }
    let optional = optional_cells(&run.manifest).into_iter().filter_map(|(key, value)| Some((key, value.as_f64()?)));
    usual.into_iter().map(|(key, value)| (key.to_owned(), value)).chain(optional).collect()
}

/// Sums up a variant's trials on each graph.
fn repeats(variant: Variant, courses: &BTreeMap<usize, Course>, keys: &[&str]) -> Repeats {
    let mut medians = BTreeMap::new();
    for &key in keys {
        let values: Vec<(usize, f64)> =
            courses.iter().filter_map(|(&graph, own)| Some((graph, own.value(key)?))).collect();
        if !values.is_empty() {
            medians.insert(key.to_owned(), values);
        }
    }
    let completed = courses.iter().filter(|(_, own)| own.is_completed()).map(|(&graph, _)| graph);

    let timed = courses.values().flat_map(Course::timed);
    let mut timed_records: Vec<&Record> = timed.filter_map(|attempt| attempt.record.as_ref()).collect();
    // The summary of a study from abcd 0.3.0 stays as it was, with the first graph's kind of time.
    if timed_records.iter().all(|record| record.is_first_version()) {
        timed_records.truncate(1);
    }

    let has_speedups = medians.contains_key("speedup");
    let based = courses.values().filter(|own| !has_speedups || own.value("speedup").is_some());
    Repeats {
        variant,
        runs: courses.len(),
        completed: completed.collect(),
        timed: Timing::of_all(timed_records.iter().copied().map(Timing::of)),
        cpu_timed: Timing::of_all(timed_records.iter().copied().map(Timing::of_processor)),
        base_threads: based.filter_map(|own| own.first().rates.base_threads).collect(),
        medians,
    }
}

impl Outcomes {
    /// What each variant did at each setting, in the order of the summary's rows.
    pub(super) fn all(&self) -> impl Iterator<Item = (&Setting, &Repeats)> {
        self.settings.iter().flat_map(|setting| setting.repeats.iter().map(move |repeats| (setting, repeats)))
    }

    /// The names of the detectors' parameters.
    pub(super) fn parameters(&self) -> BTreeSet<&str> {
        self.all().flat_map(|(_, repeats)| repeats.variant.parameters.keys()).map(String::as_str).collect()
    }

    /// Whether some completed attempt has a number in this column.
    pub(super) fn has(&self, key: &str) -> bool {
        self.all().any(|(setting, repeats)| !setting.by_graph(repeats, key).is_empty())
    }

    /// A detector's place in a legend.
    pub(super) fn rank(&self, variant: &Variant) -> Option<usize> {
        self.detectors.iter().position(|name| *name == variant.detector)
    }

    /// The key of the numeric column that an option names. A parameter also goes by its flag and its symbol.
    pub(super) fn column(&self, option: &'static str, asked: &str) -> Result<String> {
        let mut model = settings::candidates();
        model.retain(|parameter| self.settings.iter().any(|setting| setting.parameters[parameter.name].is_number()));
        let is_number = |name: &&str| self.all().any(|(setting, repeats)| setting.place(repeats, name).is_some());
        let figures: BTreeSet<&String> = self.settings.iter().flat_map(|setting| setting.figures.keys()).collect();

        let mut known: Vec<&str> = model.iter().map(|parameter| parameter.name).collect();
        known.extend(self.parameters().into_iter().filter(is_number));
        known.extend(figures.into_iter().map(String::as_str));
        known.extend(usual_keys().chain(OF_TIMES));
        if self.has_steps() || known.contains(&STEP) {
            known.push(LONGITUDINAL_AMI);
        }
        known.extend(self.metrics.iter().map(String::as_str));

        let name = asked.trim_start_matches('-').replace('-', "_");
        let spelled = [asked, &name].into_iter().find(|spelling| known.contains(spelling));
        let by_symbol = model.iter().find(|parameter| parameter.symbol == name).map(|parameter| parameter.name);
        spelled.or(by_symbol).map(str::to_owned).ok_or_else(|| {
            let fact = format!("is {asked:?}; it must be a number that these runs have: {}", known.join(", "));
            Error::refused(Message::of_option(option, fact))
        })
    }

    /// The measure that was asked for, or the default. It is refused if no clustering has it.
    pub(super) fn chosen(&self, asked: Option<&str>) -> Result<Quantity> {
        let has_scores = self.has("onmi");
        let default = if has_scores && (self.has_overlap || !self.has("ami")) { "onmi" } else { "ami" };
        let key = self.column("measure", asked.unwrap_or(default))?;
        self.require_values("measure", &key)?;
        Ok(Quantity::of(&key))
    }

    /// Refuses a column that is empty, unless that is because every attempt failed.
    pub(super) fn require_values(&self, option: &'static str, key: &str) -> Result<()> {
        if self.has(key) || !self.has("onmi") {
            return Ok(());
        }
        let fact = Message::of_option(option, format!("{key} applies to none of these clusterings"));
        Err(Error::refused(match key {
            "speedup" | "efficiency" => fact.remedy("run the detectors on several numbers of threads"),
            LONGITUDINAL_AMI => fact.remedy("it needs a partition of every snapshot"),
            _ if MEASURES.iter().any(|score| score.key == key) => fact.remedy(Remedy::Set(option, "onmi".to_owned())),
            _ => fact,
        }))
    }

    /// Refuses the names that are none of this study's. The attempts need not have been scored.
    pub(crate) fn require_names(&self, summary: &SummaryOptions, plot: &PlotOptions) -> Result<()> {
        // That a study is empty is the better thing to say.
        if self.all().next().is_none() {
            return Ok(());
        }
        if let Some(measure) = &summary.measure {
            self.column("measure", measure)?;
        }
        if let Some(against) = &summary.against {
            self.opponents(against)?;
        }
        if let Some(x) = &plot.x {
            self.key_across(x)?;
        }
        Ok(())
    }

    /// A mean that lacks some of its clusterings looks like any other. `subject` is what shows the means.
    pub(super) fn left_out(&self, subject: &str, key: &str) -> Vec<Message> {
        let mut warnings = Vec::new();
        for name in &self.detectors {
            let own = || self.all().filter(|(_, repeats)| repeats.variant.detector == *name);
            let having = |key| own().map(|(setting, repeats)| setting.by_graph(repeats, key).len()).sum::<usize>();
            let completed: usize = own().map(|(_, repeats)| repeats.completed.len()).sum();
            if let lacking @ 1.. = completed - having(key) {
                let fact =
                    format!("{subject} leaves out {name} in {lacking} of {completed} runs, where {key} does not apply");
                let is_for_covers = having("ami") < completed && MEASURES.iter().any(|score| score.key == key);
                let remedy = is_for_covers.then(|| Remedy::Set("measure", "onmi".to_owned()));
                warnings.push(Message::new(fact).with_remedies(remedy));
            }
        }
        warnings
    }
}
