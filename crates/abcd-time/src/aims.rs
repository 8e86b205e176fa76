//! What the model asks of the communities as they now are: each vertex's cluster degree, who fits where, and the mixing.

use crate::membership::Membership;
use crate::rows::Rows;
use crate::tuning::MOST_DRIFT;

/// Keeps a product such as 0.8 × 5 from missing an integer by a rounding error.
const SLACK: f64 = 1.0 + 1e-12;
/// A vertex's luck is below this.
pub const LUCKS: f64 = 65_536.0;

pub struct Aims {
    pub xi: f64,
    /// The mixing that ξ is to give, if that was asked for.
    pub mu: Option<f64>,
    /// What rounds each vertex's cluster degree: a uniform number that it keeps for life.
    pub lucks: Vec<u16>,
}

/// The cluster degree that a vertex should have where there is room, before it is rounded.
#[inline]
pub fn unrounded(degree: u32, xi: f64) -> f64 {
    (1.0 - xi) * f64::from(degree) * SLACK
}

impl Aims {
    /// The cluster degree that a vertex should have where there is room, at this ξ.
    #[inline]
    pub fn at(&self, xi: f64, vertex: u32, rows: &Rows) -> u32 {
        (unrounded(rows.degree(vertex), xi) + f64::from(self.lucks[vertex as usize]) / LUCKS) as u32
    }

    /// The cluster degree that a vertex should have in its community.
    pub fn of(&self, vertex: u32, rows: &Rows, membership: &Membership) -> u32 {
        self.at(self.xi, vertex, rows).min(membership.size(membership.home(vertex)) - 1)
    }

    /// The paper's rule of who fits a community.
    pub fn fit(&self, membership: &Membership) -> Fit {
        let outliers = if membership.first > 0 { f64::from(membership.size(0)) } else { 0.0 };
        let members = membership.homes.len() as f64 - outliers;
        let within = membership.size_squares as f64 / (members * members).max(1.0);
        let sent = members * self.xi;
        let phi = 1.0 - within * if outliers > 0.0 { sent / (sent + outliers) } else { 1.0 };
        Fit { inside_share: 1.0 - self.mu.unwrap_or(self.xi * phi) }
    }

    /// The mixing that the model gives these communities.
    pub fn expected_mixing(&self, rows: &Rows, membership: &Membership) -> f64 {
        mixing_at(self.xi, rows, membership)
    }

    /// Beside `mu`, a new ξ if the one in use no longer gives that mixing.
    pub fn better_xi(&self, rows: &Rows, membership: &Membership) -> Option<f64> {
        let mu = self.mu?;
        let most = mixing_at(1.0, rows, membership);
        let xi = if most > mu { mu / most } else { 1.0 };
        ((xi - self.xi).abs() * most > MOST_DRIFT).then_some(xi)
    }
}

fn mixing_at(xi: f64, rows: &Rows, membership: &Membership) -> f64 {
    let volume = rows.volume() as f64;
    let outliers = if membership.first > 0 { membership.get(0).volume as f64 } else { 0.0 };
    let background = outliers + xi * (volume - outliers);
    if background == 0.0 {
        return 0.0;
    }
    (background - (outliers * outliers + xi * xi * membership.volume_squares as f64) / background) / volume
}

#[derive(Clone, Copy)]
pub struct Fit {
    /// The share of a vertex's edges that are expected to stay in its community.
    inside_share: f64,
}

impl Fit {
    /// The largest degree that fits a community of this size.
    pub fn capacity(self, size: u32) -> u32 {
        if self.inside_share > 0.0 {
            (f64::from(size.saturating_sub(1)) / self.inside_share * SLACK) as u32
        } else {
            u32::MAX
        }
    }

    /// The least size that a vertex of this degree fits.
    pub fn least_size(self, degree: u32) -> u32 {
        ((f64::from(degree) * self.inside_share / SLACK).ceil() as u32).saturating_add(1)
    }
}
