//! How much the communities were asked to overlap.

use super::declaration::default_of;
use super::{Builder, snap};
use crate::MAX_VERTICES;
use crate::error::{Result, refuse};

pub(crate) const MAX_DIMENSIONS: u64 = 1024;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Overlap {
    /// η: the mean number of communities of a vertex that is no outlier.
    pub eta: f64,
    pub dimensions: u32,
    /// ρ: the correlation of degree and number of communities.
    pub rho: f64,
}

impl Overlap {
    pub(super) fn resolve(asked: &Builder, vertices: u32) -> Result<Option<Self>> {
        let Some(eta) = asked.overlap else { return Ok(None) };
        let most = (MAX_VERTICES / 2 / u64::from(vertices)).min(vertices.into());
        if !(1.0..=most as f64).contains(&eta) {
            refuse!("overlap", "is {eta}; the mean number of communities of a vertex must be from 1 to {most} here");
        }
        let dimensions = asked.dimensions.unwrap_or_else(|| default_of("dimensions"));
        let rho = asked.rho.unwrap_or_else(|| default_of("rho"));
        if !(1..=MAX_DIMENSIONS).contains(&dimensions) {
            refuse!("dimensions", "is {dimensions}; it must be from 1 to {MAX_DIMENSIONS}");
        }
        if !(-1.0..=1.0).contains(&rho) {
            refuse!("rho", "is {rho}; a correlation must be from -1 to 1");
        }
        Ok(Some(Self { eta, dimensions: dimensions as u32, rho }))
    }

    /// The bounds of the primary sizes, which grow to about these.
    pub fn primary_bounds(&self, min: u32, max: u32) -> (u32, u32) {
        (snap(f64::from(min) / self.eta).ceil() as u32, snap(f64::from(max) / self.eta) as u32)
    }
}
