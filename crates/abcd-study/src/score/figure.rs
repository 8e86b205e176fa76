//! What a study's figure shows: which settings share a panel, and which variants of a detector share a line.

use std::collections::{BTreeMap, BTreeSet};
use std::str::FromStr;

use abcd_analysis::internal::{Across, Curves, Facet, Line, Spot, Up};
use abcd_base::message::{Compose as _, Message, Remedy};

use super::Outcomes;
use super::axis::Axis;
use super::likeness::{Timing, base_note, bases, from_threads, unlike_bases, unlike_times};
use super::measure::Quantity;
use super::names::Names;
use super::settings::{Repeats, Setting};
use super::steps::STEPS_NOTE;
use super::student::{Intervals, mean};
use super::variant::{Variant, varied};
use crate::error::{Error, Result};
use crate::record::THREADS;

pub(super) const MOST_PANELS: usize = 24;
/// The most settings whose names fit under one axis.
const MOST_NAMES_BELOW: usize = 6;
/// The most settings whose names fit upright in one panel.
const MOST_NAMES_WITHIN: usize = 24;

/// What the band about a line shows. In a figure of over three lines, bars take the place of the bands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Band {
    /// The least and the greatest of the repeats.
    #[default]
    Range,
    /// Student's 95% interval of their mean.
    Ci,
    /// Student's 95% interval of their mean, always as error bars.
    Bars,
}

impl FromStr for Band {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "range" => Ok(Self::Range),
            "ci" => Ok(Self::Ci),
            "bars" => Ok(Self::Bars),
            _ => Err(Error::refused(Message::of_option("band", format!("is {name:?}; it must be range, ci or bars")))),
        }
    }
}

/// What to draw.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlotOptions {
    /// The key of any numeric column of the rows. By default it is `ami`, or `onmi` for covers.
    pub measure: Option<String>,
    /// The numeric column that goes across, or `source`. By default it is `step` for runs with steps, and else the
    /// first swept number, the mixing first.
    pub x: Option<String>,
    /// What the bands show.
    pub band: Band,
    /// Whether to leave out the title and the captions.
    pub bare: bool,
}

/// What the points of one line share.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct LineKey {
    /// The detector's place in the legend.
    rank: Option<usize>,
    variant: Variant,
    /// Whether it lacks the detectors' parameter that goes across.
    is_level: bool,
    /// The threads that its speed-ups are from, if those are not the same in the whole figure.
    base_threads: BTreeSet<u64>,
}

impl LineKey {
    /// In the legend, with the values of those of these parameters that it has.
    fn name(&self, parameters: &BTreeSet<String>) -> String {
        let name = self.variant.name(parameters);
        if self.base_threads.is_empty() { name } else { format!("{name}, {}", from_threads(&self.base_threads)) }
    }
}

/// One variant at one setting, and where it is drawn.
struct Point<'a> {
    /// Its setting's place among those that are drawn.
    setting: usize,
    repeats: &'a Repeats,
    line: LineKey,
    across: Option<f64>,
}

impl Outcomes {
    /// The text of an SVG, and a warning for whatever that leaves out.
    pub fn plot(&self, options: &PlotOptions) -> Result<(String, Vec<Message>)> {
        if let Some(figure) = self.plot_by_step(options)? {
            return Ok(figure);
        }
        let measure = self.chosen(options.measure.as_deref())?;
        let axis = self.axis(options.x.as_deref(), &measure)?;
        let mut warnings = self.left_out("the plot", &measure.key);
        let (settings, points) = self.points(&axis, &measure, &mut warnings)?;
        warnings.extend([&measure, &axis.quantity].into_iter().filter_map(|quantity| unlike_points(&points, quantity)));
        let (mut facets, placed) = facets(&settings, &points, &axis)?;
        if axis.quantity.key == THREADS {
            add_ideals(&mut facets, &placed, &points, &measure);
        }
        let keys: Vec<&LineKey> = points.iter().map(|point| &point.line).collect::<BTreeSet<_>>().into_iter().collect();

        let mut curves = Curves {
            across: axis.kind,
            across_name: if axis.kind == Across::Names { String::new() } else { axis.quantity.heading.clone() },
            up: measure.up,
            up_name: measure.heading.clone(),
            is_bare: options.bare,
            wants_bars: options.band == Band::Bars,
            spread: if options.band == Band::Range {
                "the range of the repeats"
            } else {
                "95% intervals, cut at the axes"
            },
            captions: Vec::new(),
            lines: self.lines(&keys),
            facets,
            spots: Vec::new(),
        };
        if let (Across::Measured, Some(along)) = (axis.kind, &axis.along) {
            curves.captions.push(format!("Along a line, only {} is varied.", Quantity::of(along).heading));
        }
        if self.is_macro && measure.up == Up::Score {
            curves.captions.push("The truth is the macro communities.".to_owned());
        }
        curves.captions.extend(self.has_steps().then(|| STEPS_NOTE.to_owned()));
        curves.captions.extend(base_note(&bases(&measure, points.iter().map(|point| point.repeats))));
        if !options.bare && self.has_marks(&measure) {
            add_marks(&mut curves, &keys, &points, &measure);
        }
        let mut intervals = Intervals::default();
        for point in &points {
            let repeats = point.repeats;
            let values = settings[point.setting].values(repeats, &measure.key);
            let values: Vec<f64> = values.into_iter().map(|value| value / measure.unit).collect();
            let range = values.iter().map(|&value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
            let line = keys.partition_point(|key| **key < point.line);
            let (facet, share) = placed[point.setting];
            curves.spots.push(Spot {
                facet,
                line,
                across: share.or(point.across),
                mean: mean(&values),
                band: if options.band == Band::Range {
                    range.filter(|_| values.len() > 1)
                } else {
                    intervals.of(&values)
                },
                completed: repeats.completed.len(),
                attempts: repeats.runs,
            });
        }
        Ok((curves.svg(), warnings))
    }

    /// The settings that can be drawn, and their points.
    fn points(
        &self,
        axis: &Axis,
        measure: &Quantity,
        warnings: &mut Vec<Message>,
    ) -> Result<(Vec<&Setting>, Vec<Point<'_>>)> {
        let key = &axis.quantity.key;
        let is_of_detectors = self.parameters().contains(key.as_str());
        let has_several_bases = unlike_bases(measure, self.all().map(|(_, repeats)| repeats)).is_some();
        let mut settings = Vec::new();
        let mut points = Vec::new();
        let mut unplaced = 0;
        for setting in self.settings.iter().filter(|setting| !setting.repeats.is_empty()) {
            let before = points.len();
            for repeats in &setting.repeats {
                let across = setting.place(repeats, key).map(|place| place / axis.quantity.unit);
                let is_level = is_of_detectors && !repeats.variant.parameters.contains_key(key);
                if across.is_some() || is_level || axis.kind == Across::Names {
                    let variant = repeats.variant.without(axis.along.as_deref().unwrap_or_default());
                    let base_threads = if has_several_bases { repeats.base_threads.clone() } else { BTreeSet::new() };
                    let line = LineKey { rank: self.rank(&variant), variant, is_level, base_threads };
                    points.push(Point { setting: settings.len(), repeats, line, across });
                }
            }
            if points.len() > before {
                settings.push(setting);
                unplaced += before + setting.repeats.len() - points.len();
            }
        }
        if points.is_empty() {
            return Err(Error::refused(Message::of_option("x", format!("is {key}, which no attempt has"))));
        }
        let all = self.settings.iter().filter(|setting| !setting.repeats.is_empty()).count();
        if let lacking @ 1.. = all - settings.len() {
            warnings
                .push(Message::new(format!("the plot leaves out {lacking} of {all} settings, which have no {key}")));
        }
        if unplaced > 0 {
            let all = points.len() + unplaced;
            warnings.push(Message::new(format!("the plot leaves out {unplaced} of {all} points, which have no {key}")));
        }
        Ok((settings, points))
    }

    fn lines(&self, keys: &[&LineKey]) -> Vec<Line> {
        let parameters = varied(keys.iter().map(|key| &key.variant));
        let line = |(place, key): (usize, &&LineKey)| Line {
            name: key.name(&parameters),
            detector: self.palette.iter().position(|name| *name == key.variant.detector).unwrap_or(0),
            variant: keys[..place].iter().filter(|earlier| earlier.rank == key.rank).count(),
            is_level: key.is_level,
        };
        keys.iter().enumerate().map(line).collect()
    }
}

/// A setting's panel, and its share of that panel's width if the settings themselves go across.
type Placed = (usize, Option<f64>);

/// The panels, and where each setting is in them.
fn facets(settings: &[&Setting], points: &[Point], axis: &Axis) -> Result<(Vec<Facet>, Vec<Placed>)> {
    let names = Names::of(settings, axis.along.as_deref());
    let titles: Vec<String> = (0..settings.len()).map(|place| names.title(place)).collect();
    let (facets, placed) = match axis.kind {
        Across::Names => side_by_side(titles),
        _ => by_title(&titles, &lone_places(settings, points, &titles)),
    };
    if facets.len() > MOST_PANELS {
        let fact = format!("the plot would have over {MOST_PANELS} panels, which is the limit");
        return Err(Error::refused(Message::new(fact).remedy(Remedy::Change("x")).remedy("draw from the rows")));
    }
    Ok((facets, placed))
}

/// Puts the settings across, in as few panels as have room for their names.
fn side_by_side(titles: Vec<String>) -> (Vec<Facet>, Vec<Placed>) {
    let in_each = titles.len().div_ceil(titles.len().div_ceil(MOST_NAMES_BELOW));
    let mut facets = Vec::new();
    let mut placed = Vec::new();
    for chunk in titles.chunks(in_each) {
        let shares = (0..chunk.len()).map(|place| (place as f64 + 0.5) / chunk.len() as f64);
        placed.extend(shares.clone().map(|share| (facets.len(), Some(share))));
        facets.push(Facet { names: shares.zip(chunk.iter().cloned()).collect(), ..Facet::default() });
    }
    (facets, placed)
}

/// The value across of each source's setting that would have a panel to itself, with all its points at that one value.
fn lone_places(settings: &[&Setting], points: &[Point], titles: &[String]) -> BTreeMap<usize, f64> {
    let mut lone = BTreeMap::new();
    for own in points.chunk_by(|a, b| a.setting == b.setting) {
        let Point { setting, across, .. } = own[0];
        if let Some(place) = across
            && settings[setting].source.is_some()
            && own.iter().all(|point| point.across == across)
            && titles.iter().filter(|title| **title == titles[setting]).nth(1).is_none()
        {
            lone.insert(setting, place);
        }
    }
    if (2..=MOST_NAMES_WITHIN).contains(&lone.len()) { lone } else { BTreeMap::new() }
}

/// Gives each title a panel, but the lone settings one together.
fn by_title(titles: &[String], lone: &BTreeMap<usize, f64>) -> (Vec<Facet>, Vec<Placed>) {
    let mut facets: Vec<Facet> = Vec::new();
    let mut known = BTreeMap::new();
    let mut placed = Vec::new();
    for (setting, title) in titles.iter().enumerate() {
        let shared = (!lone.contains_key(&setting)).then_some(title);
        let facet = *known.entry(shared).or_insert(facets.len());
        if facet == facets.len() {
            facets.push(Facet { title: shared.cloned().unwrap_or_default(), ..Facet::default() });
        }
        if let Some(&place) = lone.get(&setting) {
            facets[facet].names.push((place, title.clone()));
        }
        placed.push((facet, None));
    }
    (facets, placed)
}

/// Gives each panel the lines of a detector whose speed grows as its threads do, from each base that the panel has.
fn add_ideals(facets: &mut [Facet], placed: &[Placed], points: &[Point], measure: &Quantity) {
    let Some(most) = points.iter().filter_map(|point| point.across).reduce(f64::max) else { return };
    for (place, facet) in facets.iter_mut().enumerate() {
        let own = points.iter().filter(|point| placed[point.setting].0 == place);
        let starts = bases(measure, own.map(|point| point.repeats)).into_iter().map(|base| base as f64);
        facet.ideals = match measure.up {
            Up::Speedup => starts.map(|base| [[base, 1.0], [most, most / base]]).collect(),
            // The ideal efficiency is 1 from any base, so the longest line holds the others.
            _ => starts.take(1).map(|base| [[base, 1.0], [most, 1.0]]).collect(),
        };
    }
}

/// Marks the name of each line whose times are not of whole processes, and explains the marks.
fn add_marks(curves: &mut Curves, keys: &[&LineKey], points: &[Point], measure: &Quantity) {
    for (line, key) in curves.lines.iter_mut().zip(keys) {
        let own = points.iter().filter(|point| point.line == **key);
        let timing = Timing::of_all(own.filter_map(|point| point.repeats.timing(measure)));
        let Some((mark, caption)) = timing.and_then(Timing::mark) else { continue };
        line.name.extend([' ', mark]);
        if !curves.captions.iter().any(|known| known == caption) {
            curves.captions.push(caption.to_owned());
        }
    }
}

/// A warning if an axis has reported times beside measured ones.
///
/// Baselines beside commands are the usual study, so those two kinds only have their marks.
fn unlike_points(points: &[Point], quantity: &Quantity) -> Option<Message> {
    let all = || points.iter().map(|point| point.repeats);
    let values = unlike_times(quantity, all())?;
    let has_reported = all().any(|repeats| matches!(repeats.timing(quantity), Some(Timing::Reported | Timing::Mixed)));
    has_reported.then(|| Message::new(format!("the plot compares {values}")))
}
