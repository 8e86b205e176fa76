//! Where a finished graph departs from what was asked.

use super::Graph;

impl Graph {
    pub(super) fn collect_warnings(&self, outlier_share: f64) -> Vec<String> {
        let (plan, mut warnings) = (&self.plan, self.plan.warnings.clone());
        let misfits = self.layers.memberships.as_ref().map_or(plan.runs.misfits, |memberships| memberships.misfits);
        if misfits > 0 {
            let who = if misfits == 1 { "vertex fits" } else { "vertices fit" };
            warnings.push(format!(
                "{} {who} no community with room and went to the largest that had some; the mixing came out at {:.4}",
                misfits,
                self.mixing()
            ));
        }
        if self.tally.crossing > 0 && (0..plan.communities.len()).all(|community| plan.is_closed(community)) {
            let (crossing, edges) = (self.tally.crossing, self.tally.edges);
            warnings.push(format!(
                "no mixing was asked for, but {crossing} of {edges} edges could not be kept inside a community"
            ));
        }
        if let Some((asked, reached)) =
            plan.parameters.rho().zip(self.rho()).filter(|(a, b)| (a - b).abs() > crate::tuning::RHO_TOLERANCE)
        {
            warnings.push(format!("a correlation of {asked} is out of reach; the nearest found is {reached:.4}"));
        }
        if outlier_share > 0.5 {
            let percent = 100.0 * outlier_share;
            warnings.push(format!(
                "outlier nodes form a community: they hold {percent:.0}% of the background graph's stubs"
            ));
        }
        warnings
    }
}
