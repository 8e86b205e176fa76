//! How much the communities were asked to mix.

use std::sync::Arc;

use super::declaration::default_of;
use super::{Builder, InsideDegrees, Sizes};
use crate::error::{Result, refuse};

#[derive(Clone, Debug)]
pub(crate) enum Mixing {
    Xi(f64),
    Mu {
        mu: f64,
        local: bool,
    },
    /// One ξ for each given size, in the sizes' descending order.
    ByCommunity(Arc<[f64]>),
    Inside(InsideDegrees),
}

impl Mixing {
    pub(super) fn resolve(asked: &Builder, sizes: &Sizes) -> Result<Self> {
        if let Some(mu) = asked.mu {
            return Ok(Self::Mu { mu: share("mu", "is", mu)?, local: asked.local });
        }
        let (Some(values), Some(lines), Sizes::Given(sizes)) = (&asked.community_xi, &asked.sizes, sizes) else {
            return Ok(Self::Xi(share("xi", "is", asked.xi.unwrap_or_else(|| default_of("xi")))?));
        };
        // A line for the outliers may have a value or not.
        if values.len() != lines.len() && values.len() != sizes.len() {
            refuse!("community_xi", "has {} values and `sizes` has {}; they must match", values.len(), lines.len());
        }
        let values = values.iter().map(|&xi| share("community_xi", "has", xi)).collect::<Result<Vec<_>>>()?;
        let mut pairs: Vec<_> =
            lines[lines.len() - sizes.len()..].iter().zip(&values[values.len() - sizes.len()..]).collect();
        pairs.sort_by(|a, b| b.0.cmp(a.0));
        Ok(Self::ByCommunity(pairs.into_iter().map(|(_, &xi)| xi).collect()))
    }

    /// The ξ or μ asked of the community at this place among the sizes.
    pub fn asked(&self, index: usize) -> f64 {
        match self {
            Self::Xi(value) | Self::Mu { mu: value, .. } => *value,
            Self::ByCommunity(values) | Self::Inside(InsideDegrees { xi: values, .. }) => values[index],
        }
    }

    /// Each community's ξ, by descending size, unless one value was asked of all.
    pub fn by_community(&self) -> Option<&[f64]> {
        match self {
            Self::Xi(_) | Self::Mu { .. } => None,
            Self::ByCommunity(values) | Self::Inside(InsideDegrees { xi: values, .. }) => Some(values),
        }
    }
}

pub(super) fn share(parameter: &'static str, verb: &str, value: f64) -> Result<f64> {
    if !(0.0..=1.0).contains(&value) {
        let hint = if value > 1.0 && value <= 100.0 {
            format!(": for {value}%, write {}", value / 100.0)
        } else {
            String::new()
        };
        refuse!(parameter, "{verb} {value}; it must be from 0 to 1{hint}");
    }
    Ok(value.abs())
}
