//! The formulas of two levels: from ξ and the macro ξ to the two mixings, and back.

use abcd_engine::{Error, Result};

use crate::error::refusal;
use crate::params::Mixing;
use crate::plan::{Community, MacroLevel, Plan};

/// How the degrees are split in three, and what that predicts.
pub(super) struct Split {
    pub xi: f64,
    pub macro_xi: f64,
    pub stubs: Stubs,
}

impl Split {
    /// `volumes` are the communities'.
    pub fn new(plan: &Plan, level: &MacroLevel, volumes: &[f64]) -> Result<Self> {
        let volumes = Volumes::new(plan, level, volumes);
        let (xi, macro_xi) = volumes.choose_xi(plan, level)?;
        Ok(Self { xi, macro_xi, stubs: volumes.stubs(xi, macro_xi) })
    }
}

/// The sums of the degrees at both levels.
struct Volumes {
    outliers: f64,
    /// The rest.
    members: f64,
    /// The sums of the squares of the communities' volumes, and of the macro communities'.
    squares: f64,
    macro_squares: f64,
    /// The members' volume that would leave its community, if each macro community were one random graph.
    apart_in_macros: f64,
}

/// Expected numbers of stubs.
pub(super) struct Stubs {
    pub background: f64,
    /// Those of the edges between communities, and between macro communities.
    pub crossing: f64,
    pub macro_crossing: f64,
}

impl Volumes {
    fn new(plan: &Plan, level: &MacroLevel, volumes: &[f64]) -> Self {
        let first = plan.first_community();
        let communities = || level.parents.iter().map(|&parent| parent as usize).zip(volumes).skip(first);
        let mut by_macro = vec![0.0; level.plan.communities.len()];
        for (parent, volume) in communities() {
            by_macro[parent] += volume;
        }
        let volume = plan.levels.volume();
        let squares: f64 = plan.levels.iter().map(|(weight, count)| weight * weight * f64::from(count)).sum();
        let inside_degree = (1.0 - plan.parameters.mixing.asked(0)) * ratio(squares, volume);
        // Of the edges that land in their own community, some repeat its cluster graph's and are switched away.
        let apart = |((parent, volume), community): ((usize, &f64), &Community)| {
            let landing = ratio(*volume, by_macro[parent]);
            let taken = ratio(inside_degree, f64::from(community.size - 1)).min(1.0);
            volume * ratio(1.0 - landing, 1.0 - landing * taken)
        };
        Self {
            outliers: volumes[..first].iter().sum(),
            members: by_macro.iter().sum(),
            squares: volumes[first..].iter().map(|volume| volume * volume).sum(),
            macro_squares: by_macro.iter().map(|volume| volume * volume).sum(),
            apart_in_macros: communities().zip(&plan.communities[first..]).map(apart).sum(),
        }
    }

    fn stubs(&self, xi: f64, macro_xi: f64) -> Stubs {
        let background = self.outliers + macro_xi * self.members;
        let apart = |squares: f64| {
            background - ratio(self.outliers * self.outliers + macro_xi * macro_xi * squares, background)
        };
        Stubs {
            background,
            crossing: apart(self.squares) + (xi - macro_xi) * self.apart_in_macros,
            macro_crossing: apart(self.macro_squares),
        }
    }

    /// ξ and the macro ξ: as they were given, or for the μ of each level. A μ has no outliers beside it.
    fn choose_xi(&self, plan: &Plan, level: &MacroLevel) -> Result<(f64, f64)> {
        let asked = plan.parameters.mixing.asked(0);
        let macro_asked = level.plan.communities[plan.first_community()].mixing;
        if !matches!(plan.parameters.mixing, Mixing::Mu { .. }) || self.members == 0.0 {
            return Ok((asked, macro_asked));
        }
        let most = self.stubs(1.0, 1.0).macro_crossing / self.members;
        require_at_most("macro_mu", macro_asked, most, "the macro communities")?;
        let macro_xi = ratio(macro_asked, most).min(1.0);

        let [least, most] = [macro_xi, 1.0].map(|xi| self.stubs(xi, macro_xi).crossing / self.members);
        require_at_most("mu", asked, most, "the communities")?;
        let share = ratio(asked - least, most - least).clamp(0.0, 1.0);
        Ok((macro_xi + share * (1.0 - macro_xi), macro_xi))
    }
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

fn require_at_most(parameter: &'static str, mu: f64, most: f64, level: &str) -> Result<()> {
    if mu <= most + 1e-12 {
        return Ok(());
    }
    let most = ((most + 1e-12) * 1e4).floor().max(0.0) / 1e4;
    let cause = format!(
        "is {mu}, which needs more edges between {level} than a random graph has; the largest that works is {most}, \
         or make {level} smaller"
    );
    Err(Error::Rejected(refusal(parameter, cause).into()))
}
