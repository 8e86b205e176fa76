//! Each community's ξ, now that its volume is known, and Chung-Lu's edge counts.

use abcd_base::random::{Purpose, poisson};
use abcd_engine::{Error, Result, Runner, result};

use super::{STAGE, SavedMembers, nested};
use crate::error::refusal;
use crate::params::{Mixing, Model};
use crate::plan::Plan;

result! {
    /// How each community's volume is shared between its cluster graph and the background.
    pub(crate) struct Shares as SavedShares {
        /// Each community's ξ.
        pub xi: [f64],
        /// The share of a member's weight that goes to each community's cluster graph.
        kept: [f64],
        /// The one ξ of all communities, or nothing.
        global_xi: [f64],
        /// The share of all stubs that ξ sends to the background.
        pub background_share: f64,
        /// The outliers' share of the background's stubs.
        pub outlier_share: f64,
        /// The chance that two stubs that ξ sends there are in different communities, or nothing if no formula gives it.
        chance_apart: [f64],
        /// The members that are too heavy for their communities.
        pub misfits: u32,
        /// Chung-Lu's eᵢ.
        pub edges: [u64],
        /// Chung-Lu's edges, in the cluster graphs and the background together.
        pub total_edges: u64,
        /// With two levels, the background's ξ, and the macro mixing that it predicts.
        pub macro_xi: f64,
        pub macro_mixing: f64,
    }
}

impl Shares<'_> {
    pub fn global_xi(&self) -> Option<f64> {
        self.global_xi.first().copied()
    }

    pub fn chance_apart(&self) -> Option<f64> {
        self.chance_apart.first().copied()
    }

    /// A function from a member's weight w to its weight y in the cluster graph. A misfit's surplus is left out.
    #[inline]
    pub fn inside(&self, plan: &Plan, community: usize) -> impl Fn(f64) -> f64 + use<> {
        let share = self.kept[community];
        let most = plan.most_inside(community);
        move |weight| if share * weight < most { share * weight } else { most }
    }
}

/// The shares, when each member's weight is its whole degree.
pub(super) fn of_partition(plan: &Plan, runner: &Runner, members: &[SavedMembers]) -> Result<SavedShares> {
    runner.single(STAGE, |sink| {
        let volumes = volumes(plan, members);
        let volume = plan.levels.volume();
        let levels = match plan.macros.as_deref() {
            Some(level) => Some(nested::Split::new(plan, level, &volumes)?),
            None => None,
        };
        let (global_xi, xi) = match &levels {
            Some(split) => (Some(split.xi), beside_outliers(plan, split.xi)),
            None => choose_xi(plan, &volumes, volume)?,
        };
        let kept: Vec<f64> = xi.iter().map(|xi| 1.0 - xi).collect();
        let mut inside: Vec<f64> = volumes.iter().zip(&kept).map(|(volume, kept)| kept * volume).collect();
        for misfit in members.iter().flat_map(|members| members.get().misfits) {
            let community = misfit.community as usize;
            let weight = plan.levels.weights[misfit.level as usize];
            inside[community] -= (kept[community] * weight - plan.most_inside(community)).max(0.0);
        }
        let background = levels.as_ref().map_or(volume - inside.iter().sum::<f64>(), |split| split.stubs.background);
        let (edges, total_edges) =
            if plan.parameters.model == Model::ChungLu { edge_counts(plan, &inside) } else { (Vec::new(), 0) };
        let sent: Vec<f64> = volumes.iter().zip(&xi).map(|(volume, xi)| xi * volume).collect();
        let all_sent = sent.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let chance_apart = match &levels {
            Some(split) => split.stubs.crossing / all_sent,
            None => 1.0 - sent.iter().map(|own| (own / all_sent).powi(2)).sum::<f64>(),
        };
        let shares = Shares {
            xi: &xi,
            kept: &kept,
            global_xi: global_xi.as_slice(),
            background_share: if volume > 0.0 { all_sent / volume } else { 0.0 },
            outlier_share: if plan.is_outliers(0) && background > 0.0 { volumes[0] / background } else { 0.0 },
            chance_apart: if plan.parameters.steers_background() { &[] } else { &[chance_apart] },
            misfits: members.iter().map(|members| members.get().misfits.len() as u32).sum(),
            edges: &edges,
            total_edges,
            macro_xi: levels.as_ref().map_or(0.0, |split| split.macro_xi),
            macro_mixing: levels.as_ref().map_or(0.0, |split| split.stubs.macro_crossing / volume.max(1.0)),
        };
        shares.save(sink)
    })
}

/// The shares, when each member's weight is its degree in that one community already.
pub(super) fn of_cover(plan: &Plan, runner: &Runner, members: &[SavedMembers]) -> Result<SavedShares> {
    runner.single(STAGE, |sink| {
        let volume = plan.levels.volume();
        let inside: f64 = volumes(plan, members).iter().sum();
        let outliers = plan.outlier_volume;
        let first = plan.communities.get(plan.first_community());
        let xi = first.map_or(plan.parameters.mixing.asked(0), |community| community.mixing);
        let shares = Shares {
            xi: &asked(plan),
            kept: &vec![1.0; plan.communities.len()],
            global_xi: &[xi],
            background_share: (outliers + xi * (volume - outliers)) / volume.max(1.0),
            outlier_share: outliers / (volume - inside).max(1.0),
            chance_apart: &[],
            misfits: 0,
            edges: &[],
            total_edges: 0,
            macro_xi: 0.0,
            macro_mixing: 0.0,
        };
        shares.save(sink)
    })
}

/// The macro level's shares, when each member's weight is what its cluster graph left. Only `inside` may be asked of them.
pub(crate) fn macro_shares(plan: &Plan, runner: &Runner, lower: Shares) -> Result<SavedShares> {
    runner.single(STAGE, |sink| {
        let whole = lower.global_xi().filter(|&xi| xi > 0.0);
        let xi = beside_outliers(plan, whole.map_or(0.0, |xi| lower.macro_xi / xi));
        let kept: Vec<f64> = xi.iter().map(|xi| 1.0 - xi).collect();
        Shares { xi: &xi, kept: &kept, ..lower }.save(sink)
    })
}

/// One ξ for every community, and 1 for the outliers.
fn beside_outliers(plan: &Plan, xi: f64) -> Vec<f64> {
    (0..plan.communities.len()).map(|community| if plan.is_outliers(community) { 1.0 } else { xi }).collect()
}

/// The sum of each community's weights.
fn volumes(plan: &Plan, members: &[SavedMembers]) -> Vec<f64> {
    let mut volumes = vec![0.0; plan.communities.len()];
    for (index, members) in members.iter().enumerate() {
        for (community, volume) in plan.groups.portion(index).communities.zip(members.get().volumes) {
            volumes[community] += volume;
        }
    }
    volumes
}

fn asked(plan: &Plan) -> Vec<f64> {
    plan.communities.iter().map(|community| community.mixing).collect()
}

/// The one ξ of all communities if they have one, and each community's.
fn choose_xi(plan: &Plan, volumes: &[f64], volume: f64) -> Result<(Option<f64>, Vec<f64>)> {
    let (mu, local) = match plan.parameters.mixing {
        Mixing::Xi(xi) => return Ok((Some(xi), asked(plan))),
        Mixing::ByCommunity(_) | Mixing::Inside(_) => return Ok((None, asked(plan))),
        // Beside μ, an affinity joins only different communities, so ξ is μ.
        Mixing::Mu { mu, local } if mu == 0.0 || volume == 0.0 || plan.parameters.has_affinity() => {
            return Ok(((!local).then_some(mu), asked(plan)));
        }
        Mixing::Mu { mu, local } => (mu, local),
    };
    if plan.is_outliers(0) && !local {
        let xi = xi_beside_outliers(mu, volumes, volume);
        return Ok((Some(xi), beside_outliers(plan, xi)));
    }
    let shares = volumes.iter().map(|own| own / volume);
    // The paper's μ₁ and μ₀.
    let most = 1.0 - if local { shares.clone().fold(0.0, f64::max) } else { shares.clone().map(|x| x * x).sum() };
    // Switchings can go beyond a random graph.
    if mu > most + 1e-12 && !plan.parameters.exact_mixing {
        let most = ((most + 1e-12) * 1e4).floor().max(0.0) / 1e4;
        let cause = if local {
            format!(
                "is {mu}, but with `local` it is limited by the largest community, which has only so many edge ends \
                 outside it to join; the largest that works is {most}, or make that community smaller"
            )
        } else {
            format!(
                "is {mu}, which needs more edges between these communities than a random graph has; the largest that \
                 works is {most}, or make the communities smaller"
            )
        };
        return Err(Error::Rejected(refusal("mu", cause).into()));
    }
    let xi = |outside: f64| if outside > mu { mu / outside } else { 1.0 };
    Ok(if local {
        let own = |(community, share): (usize, f64)| if plan.is_outliers(community) { 1.0 } else { xi(1.0 - share) };
        (None, shares.enumerate().map(own).collect())
    } else {
        (Some(xi(most)), vec![xi(most); volumes.len()])
    })
}

/// The ξ for which μ of the edges are expected between communities, when the first volume is the outliers'.
fn xi_beside_outliers(mu: f64, volumes: &[f64], volume: f64) -> f64 {
    let squares: f64 = volumes[1..].iter().map(|own| own * own).sum();
    let mixing = |xi: f64| {
        let background = volumes[0] + xi * (volume - volumes[0]);
        (background - (volumes[0] * volumes[0] + xi * xi * squares) / background) / volume
    };
    let mut bounds = [0.0, 1.0];
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = (bounds[0] + bounds[1]) / 2.0;
        bounds[usize::from(mixing(middle) > mu)] = middle;
    }
    bounds[1]
}

/// Each cluster graph's edges, and the whole graph's.
fn edge_counts(plan: &Plan, inside: &[f64]) -> (Vec<u64>, u64) {
    let mut rng = plan.key.of(Purpose::Quotas).rng();
    let half = plan.levels.volume() / 2.0;
    if plan.parameters.multigraph {
        let edges: Vec<u64> = inside.iter().map(|volume| poisson(&mut rng, volume / 2.0)).collect();
        let background = half - inside.iter().sum::<f64>() / 2.0;
        let total =
            edges.iter().sum::<u64>() + if background > 1e-9 * half { poisson(&mut rng, background) } else { 0 };
        return (edges, total);
    }
    // Systematic rounding: one offset for all the running sums, so that the counts cannot add up to more than the total.
    let offset = rng.unit();
    let round = |x: f64| x as u64 + u64::from(x.fract() > offset);
    let total = round(half);
    let mut sum = 0.0;
    let mut given = 0;
    let count = |volume: &f64| {
        sum += volume.max(0.0) / 2.0;
        let before = std::mem::replace(&mut given, round(sum).min(total));
        given - before
    };
    (inside.iter().map(count).collect(), total)
}
