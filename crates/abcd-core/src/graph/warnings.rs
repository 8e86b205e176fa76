//! Where a finished graph departs from what was asked.

use abcd_base::message::{Compose as _, Fact, Message, Remedy, Warnings};

use super::Graph;
use crate::assign::Shares;
use crate::tuning::RHO_TOLERANCE;

impl Graph {
    /// `background_edges` are those of the background graph as it was paired.
    pub(crate) fn with_warnings(self, shares: Shares, misfits: u32, background_edges: u64) -> Self {
        Self { warnings: self.collect_warnings(shares, misfits, background_edges), ..self }
    }

    fn collect_warnings(&self, shares: Shares, misfits: u32, background_edges: u64) -> Warnings {
        let mut warnings = self.plan.warnings.clone();
        warnings.extend(self.mixing_warning(shares, misfits, background_edges));
        warnings.extend(self.stray_warning());
        warnings.extend(self.macro_mixing_warning(shares));
        warnings.extend(self.connection_warning());
        warnings.extend(self.clustering_warning());
        warnings.extend(self.weight_warning());
        if let (Some(asked), Some(reached)) = (self.parameters().rho(), self.rho())
            && (asked - reached).abs() > RHO_TOLERANCE
        {
            let fact = format!("a correlation of {asked} is out of reach; the nearest found is {reached:.4}");
            warnings.push(
                Message::new(fact)
                    .stating(Fact::MissedRho { expected: asked, reached })
                    .with_remedies([Remedy::Change("rho"), Remedy::Change("overlap")]),
            );
        }
        if shares.outlier_share > 0.5 && !self.parameters().steers_background() {
            let percent = 100.0 * shares.outlier_share;
            let fact =
                format!("outlier nodes form a community: they hold {percent:.0}% of the background graph's stubs");
            warnings.push(
                Message::new(fact)
                    .stating(Fact::OutliersFormCommunity { share: shares.outlier_share })
                    .with_remedies([Remedy::Raise("xi"), Remedy::Lower("outliers")]),
            );
        }
        warnings
    }
}
