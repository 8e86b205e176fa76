//! Which files a run has, and how they are encoded. Nothing here changes the graph.

use abcd_core::Parameters;
use serde::{Deserialize, Serialize};

pub(crate) const COMMUNITIES: &str = "communities.tsv";
pub(crate) const DEGREES: &str = "degrees.tsv";
pub(crate) const SIZES: &str = "sizes.tsv";
pub(crate) const XI: &str = "xi.tsv";
pub(crate) const MANIFEST: &str = "manifest.json";

/// How the edges are encoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// `u<TAB>v` with u ≤ v, sorted, with no header.
    #[default]
    Tsv,
}

/// The form of a run's files. The default is tsv, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layout {
    /// How the edges are encoded.
    pub format: Format,
    /// The number of the first vertex and of the first community: 0 or 1.
    pub first_id: u32,
}

impl Default for Layout {
    fn default() -> Self {
        Self { format: Format::Tsv, first_id: 1 }
    }
}

/// What one file of a run holds.
#[derive(Clone, Copy)]
pub(crate) enum Content {
    Edges,
    Communities,
    Degrees,
    Sizes,
    Xi,
}

impl Layout {
    /// Refuses a layout that contradicts itself, or cannot hold the graph of these parameters.
    pub fn validate(&self, _parameters: &Parameters) -> Result<(), crate::Error> {
        match self.first_id {
            0 | 1 => Ok(()),
            other => Err(abcd_core::refusal("first_id", format!("is {other}, not 0 or 1")).into()),
        }
    }

    /// The bytes that a run is expected to take on disk. Hubs with short numbers make it somewhat less.
    pub fn disk_estimate(&self, parameters: &Parameters) -> u64 {
        let estimate = parameters.estimate();
        let vertices = u64::from(parameters.vertices());
        let (id, community) = (mean_digits(vertices), mean_digits(estimate.communities));
        let degree = mean_digits(2 * estimate.edges / vertices.max(1));
        let edge = match self.format {
            Format::Tsv => 2.0 * id + 2.0,
        };
        (estimate.edges as f64 * edge + vertices as f64 * (id + community + degree + 3.0)) as u64
    }

    pub(crate) fn edge_file(&self) -> &'static str {
        match self.format {
            Format::Tsv => "edges.tsv",
        }
    }

    /// Every file of a run but the manifest.
    pub(crate) fn files(&self, parameters: &Parameters) -> Vec<(&'static str, Content)> {
        let mut files = vec![
            (self.edge_file(), Content::Edges),
            (COMMUNITIES, Content::Communities),
            (DEGREES, Content::Degrees),
            (SIZES, Content::Sizes),
        ];
        if parameters.community_xi().is_some() {
            files.push((XI, Content::Xi));
        }
        files
    }
}

/// The mean length of the numbers 1..=last.
fn mean_digits(last: u64) -> f64 {
    let last = last.max(1);
    (0..=last.ilog10()).map(|power| (last - 10u64.pow(power) + 1) as f64).sum::<f64>() / last as f64
}

#[cfg(test)]
mod tests {
    use super::mean_digits;

    #[test]
    fn mean_digits_matches_counting() {
        for last in [1, 9, 10, 11, 100, 12_345] {
            let digits: usize = (1..=last).map(|id: u64| id.to_string().len()).sum();
            assert_eq!(mean_digits(last), digits as f64 / last as f64);
        }
    }
}
