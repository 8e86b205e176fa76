//! A table for a paper: one measure, with the settings down and the detectors across.

use std::collections::BTreeSet;

use abcd_analysis::internal::Up;
use abcd_base::message::Message;

use super::markup::{Cell, Markup, Sheet};
use super::measure::{Better, Quantity};
use super::names::Names;
use super::paired::Comparison;
use super::settings::{Repeats, Setting};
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
}

impl Outcomes {
    /// The text of a table, and a warning for whatever that leaves out.
    pub fn table(&self, markup: Markup, options: &SummaryOptions) -> Result<(String, Vec<Message>)> {
        let measure = self.chosen(options.measure.as_deref())?;
        let (comparisons, mut warnings) = self.compare(options.against.as_deref(), &measure)?;
        warnings.extend(self.left_out("the table", &measure.key));
        let names = Names::of(&self.settings.iter().collect::<Vec<_>>(), None);
        let variants: BTreeSet<_> = self.all().map(|(_, own)| (self.rank(&own.variant), &own.variant)).collect();
        let variants: Vec<&Variant> = variants.into_iter().map(|(_, variant)| variant).collect();
        let parameters = varied(variants.iter().copied());

        let mut headings: Vec<String> = names.aspects.iter().map(|aspect| aspect.symbol.to_owned()).collect();
        headings.extend(variants.iter().map(|variant| variant.name(&parameters)));
        let notes = self.notes(&measure, options.against.as_deref());
        let mut sheet = Sheet { headings, rows: Vec::new(), notes };
        let mut intervals = Intervals::default();
        let mut comparisons = comparisons.into_iter();
        for (place, setting) in self.settings.iter().enumerate() {
            let own = setting.repeats.iter().zip(&mut comparisons);
            let entries: Vec<Entry> = own
                .map(|(repeats, comparison)| Entry::new(setting, repeats, comparison, &measure, &mut intervals))
                .collect();
            let mut row: Vec<Cell> = names.cells(place).map(Cell::plain).collect();
            row.extend(cells(&entries, &variants, &measure));
            sheet.rows.push(row);
        }
        Ok((markup.write(&sheet), warnings))
    }

    /// What a caption should say.
    fn notes(&self, measure: &Quantity, against: Option<&str>) -> Vec<String> {
        let best = if measure.better == Better::Unknown { "" } else { ", with the best of each row in bold" };
        let mut notes = vec![format!("Mean {}{best}.", measure.heading), INTERVAL_NOTE.to_owned()];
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
        let marks: BTreeSet<_> = self.all().filter_map(|(_, repeats)| measure.mark(repeats.timed)).collect();
        notes.extend(marks.into_iter().map(|(_, note)| note.to_owned()));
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
        }
    }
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
        Better::More => means.reduce(f64::max).map(shown),
        Better::Less => means.reduce(f64::min).map(shown),
        Better::Unknown => None,
    };
    let cell = |entry: &Entry| {
        let text = entry.mean.map_or("–".to_owned(), shown);
        let mut after = entry.margin.map(|margin| format!(" ± {}", shown(margin))).unwrap_or_default();
        after.extend(entry.differs.then_some('*'));
        after.extend(measure.mark(entry.repeats.timed).map(|(mark, _)| mark));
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
