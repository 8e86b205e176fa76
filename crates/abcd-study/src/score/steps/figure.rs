//! A measure against the step. It is the usual figure, of outcomes in which each step is a setting.

use abcd_base::message::{Compose as _, Message};

use super::{LONGITUDINAL_AMI, STEP};
use crate::error::Result;
use crate::score::figure::MOST_PANELS;
use crate::score::measure::Quantity;
use crate::score::{Outcomes, PlotOptions};

impl Outcomes {
    pub(in crate::score) fn has_steps(&self) -> bool {
        self.by_step.is_some()
    }

    /// The figure with its warnings, if the steps go across it.
    pub(in crate::score) fn plot_by_step(&self, options: &PlotOptions) -> Result<Option<(String, Vec<Message>)>> {
        let Some(by_step) = &self.by_step else { return Ok(None) };
        let is_across = match &options.x {
            Some(x) => x == STEP,
            None => self.prefers_steps(&self.chosen(options.measure.as_deref())?),
        };
        if !is_across {
            return Ok(None);
        }
        let (svg, mut warnings) = by_step.plot(&PlotOptions { x: Some(STEP.to_owned()), ..options.clone() })?;
        if let lacking @ 1.. = self.count_without_steps() {
            let all = self.settings.len();
            warnings
                .push(Message::new(format!("the plot leaves out {lacking} of {all} settings, which have no steps")));
        }
        Ok(Some((svg, warnings)))
    }

    /// Whether the steps go across by default.
    fn prefers_steps(&self, measure: &Quantity) -> bool {
        // That measure is the same at every step, so it tells more against what differs among the settings.
        let most_settings = if measure.key == LONGITUDINAL_AMI { 1 } else { MOST_PANELS };
        self.count_without_steps() == 0 && self.settings.len() <= most_settings && !measure.has_base()
    }

    fn count_without_steps(&self) -> usize {
        let of_steps = self.by_step.iter().flat_map(|by_step| &by_step.settings);
        self.settings.len() - of_steps.filter(|setting| setting.figures[STEP][0] == 0.0).count()
    }
}
