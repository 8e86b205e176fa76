//! A table for a paper: one measure, with the settings down and the detectors across.

use std::collections::BTreeSet;

use abcd_analysis::internal::Up;
use abcd_base::message::{Compose as _, Message};

use super::likeness::{Timing, base_note, bases, from_threads, unlike_bases, unlike_times};
use super::markup::{Cell, Markup, Sheet};
use super::measure::{Better, Quantity};
use super::names::Names;
use super::paired::Comparison;
use super::settings::{Repeats, Setting};
use super::steps::STEPS_NOTE;
use super::student::{Intervals, mean};
use super::summary::INTERVAL_NOTE;
use super::variant::{Variant, varied};
use super::{Outcomes, SummaryOptions};
use crate::error::Result;

/// A difference is marked if Holm's p is below this.
const SIGNIFICANCE: f64 = 0.05;
const MOST_DECIMALS: f64 = 9.0;

/// What one variant did at one setting, in the measure's unit.
struct Entry<'a> {
    repeats: &'a Repeats,
    mean: Option<f64>,
    margin: Option<f64>,
    /// The number of graphs that the mean is over.
    graphs: usize,
    differs: bool,
    /// The mark of its kind of time.
    mark: Option<char>,
    /// The threads that its speed-up is from, if those are not the same in the whole table.
    base: Option<String>,
}

impl Outcomes {
    /// The text of a table, and a warning for whatever that leaves out.
    pub fn table(&self, markup: Markup, options: &SummaryOptions) -> Result<(String, Vec<Message>)> {
        let measure = self.chosen(options.measure.as_deref())?;
        let (comparisons, mut warnings) = self.compare(options.against.as_deref(), &measure)?;
        warnings.extend(self.left_out("the table", &measure.key));
        warnings.extend(self.unlike_rows(&measure));
        let names = Names::of(&self.settings.iter().collect::<Vec<_>>(), None);
        let variants: BTreeSet<_> = self.all().map(|(_, own)| (self.rank(&own.variant), &own.variant)).collect();
        let variants: Vec<&Variant> = variants.into_iter().map(|(_, variant)| variant).collect();
        let parameters = varied(variants.iter().copied());

        let mut headings: Vec<String> = names.aspects.iter().map(|aspect| aspect.symbol.to_owned()).collect();
        let mut notes = self.notes(&measure, options.against.as_deref());
        match lone_detector(&variants, &parameters) {
            Some(detector) => {
                headings.extend(variants.iter().map(|variant| variant.values(&parameters)));
                notes.push(format!("The detector is {detector}."));
            }
            None => headings.extend(variants.iter().map(|variant| variant.name(&parameters))),
        }
        let mut sheet = Sheet { headings, rows: Vec::new(), notes };
        let has_marks = self.has_marks(&measure);
        let has_several_bases = unlike_bases(&measure, self.all().map(|(_, repeats)| repeats)).is_some();
        let mut intervals = Intervals::default();
        let mut comparisons = comparisons.into_iter();
        for (place, setting) in self.settings.iter().enumerate() {
            let mut entries = Vec::new();
            for (repeats, comparison) in setting.repeats.iter().zip(&mut comparisons) {
                let mut entry = Entry::new(setting, repeats, comparison, &measure, &mut intervals);
                if has_marks {
                    entry.mark = repeats.timing(&measure).and_then(Timing::mark).map(|(mark, _)| mark);
                }
                if has_several_bases && repeats.has_speedup() {
                    entry.base = Some(from_threads(&repeats.base_threads));
                }
                entries.push(entry);
            }
            let mut row: Vec<Cell> = names.cells(place).map(Cell::plain).collect();
            row.extend(cells(&entries, &variants, &measure));
            sheet.rows.push(row);
        }
        Ok((markup.write(&sheet), warnings))
    }

    /// A warning for each way in which the values of a row cannot be compared.
    fn unlike_rows(&self, measure: &Quantity) -> Vec<Message> {
        let mut facts = BTreeSet::new();
        for Setting { repeats, .. } in self.settings.iter().filter(|setting| setting.repeats.len() > 1) {
            match (unlike_bases(measure, repeats), unlike_times(measure, repeats)) {
                (Some(values), _) => facts.insert(format!("the table has no bold in rows of {values}")),
                (None, Some(values)) => facts.insert(format!("the table's bold compares {values}")),
                (None, None) => continue,
            };
        }
        facts.into_iter().map(Message::new).collect()
    }

    /// What a caption should say.
    fn notes(&self, measure: &Quantity, against: Option<&str>) -> Vec<String> {
        let best = if measure.better == Better::Unknown { "" } else { ", with the best of each row in bold" };
        let mut notes = vec![format!("Mean {}{best}.", measure.heading)];
        if self.all().any(|(setting, repeats)| setting.values(repeats, &measure.key).len() > 1) {
            notes.push(INTERVAL_NOTE.to_owned());
        }
        notes.extend(self.has_steps().then(|| STEPS_NOTE.to_owned()));
        if self.is_macro && measure.up == Up::Score {
            notes.push("The truth is the macro communities.".to_owned());
        }
        if self.all().any(|(setting, repeats)| setting.values(repeats, &measure.key).len() < repeats.runs) {
            notes.push("A count in brackets says on how many of the graphs there is a value.".to_owned());
        }
        if let Some(against) = against {
            notes.push(format!(
                "* differs from {against}, by the paired t-test with Holm's correction, at p < {SIGNIFICANCE}."
            ));
        }
        notes.extend(base_note(&bases(measure, self.all().map(|(_, repeats)| repeats))));
        if self.settings.iter().any(|setting| unlike_bases(measure, &setting.repeats).is_some()) {
            notes.push("A row that has such speed-ups has no bold.".to_owned());
        }
        if self.has_marks(measure) {
            let timings: BTreeSet<Timing> = self.all().filter_map(|(_, repeats)| repeats.timing(measure)).collect();
            notes.extend(timings.into_iter().filter_map(Timing::mark).map(|(_, note)| note.to_owned()));
        }
        notes
    }
}

impl<'a> Entry<'a> {
    fn new(
        setting: &Setting,
        repeats: &'a Repeats,
        comparison: Option<Comparison>,
        measure: &Quantity,
        intervals: &mut Intervals,
    ) -> Self {
        let values: Vec<f64> = setting.values(repeats, &measure.key).iter().map(|value| value / measure.unit).collect();
        Self {
            repeats,
            mean: mean(&values),
            margin: intervals.of(&values).map(|[low, high]| (high - low) / 2.0),
            graphs: values.len(),
            differs: comparison.and_then(|comparison| comparison.p_holm).is_some_and(|p| p < SIGNIFICANCE),
            mark: None,
            base: None,
        }
    }
}

/// The detector of all the variants, if the values of these parameters are enough to name each.
fn lone_detector<'a>(variants: &[&'a Variant], parameters: &BTreeSet<String>) -> Option<&'a str> {
    let detector = &variants.first()?.detector;
    let is_named_by_values =
        |variant: &&Variant| variant.detector == *detector && !variant.values(parameters).is_empty();
    variants.iter().all(is_named_by_values).then_some(detector)
}

/// One setting's cell for each variant. All that read the same as the best are bold.
fn cells(entries: &[Entry], variants: &[&Variant], measure: &Quantity) -> Vec<Cell> {
    let means = entries.iter().filter_map(|entry| entry.mean);
    let decimals = if measure.up == Up::Score { 3 } else { decimals(means.clone()) };
    let shown = |value: f64| {
        let text = format!("{value:.decimals$}");
        if text.parse() == Ok(0.0) { text.replace('-', "") } else { text.replace('-', "−") }
    };
    let best = match measure.better {
        _ if unlike_bases(measure, entries.iter().map(|entry| entry.repeats)).is_some() => None,
        Better::More => means.reduce(f64::max).map(shown),
        Better::Less => means.reduce(f64::min).map(shown),
        Better::Unknown => None,
    };
    let cell = |entry: &Entry| {
        let text = entry.mean.map_or("–".to_owned(), shown);
        let mut after = entry.margin.map(|margin| format!(" ± {}", shown(margin))).unwrap_or_default();
        if entry.differs {
            after.push('*');
        }
        after.extend(entry.mark);
        if let Some(base) = &entry.base {
            after += &format!(" {base}");
        }
        if entry.graphs < entry.repeats.runs {
            after += &format!(" ({}/{})", entry.graphs, entry.repeats.runs);
        }
        Cell { is_bold: best.as_ref() == Some(&text), text, after }
    };
    let entry_of = |variant: &Variant| entries.iter().find(|entry| entry.repeats.variant == *variant);
    variants.iter().map(|variant| entry_of(variant).map(cell).unwrap_or_default()).collect()
}

/// The decimals that give the least of these values three digits.
fn decimals(values: impl Iterator<Item = f64>) -> usize {
    let least = values.map(f64::abs).filter(|&value| value > 0.0).reduce(f64::min);
    least.map_or(0, |least| (2.0 - least.log10().floor()).clamp(0.0, MOST_DECIMALS) as usize)
}
