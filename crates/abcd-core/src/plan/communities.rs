//! Which vertices each community admits.

use crate::params::{Mixing, Parameters};

/// Keeps a product such as 0.8 × 5 from missing an integer by a rounding error.
pub(super) const SLACK: f64 = 1.0 + 1e-12;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Community {
    /// What users call it: the outliers come first, and then the rest by descending size.
    pub number: u32,
    pub size: u32,
    /// The ξ or μ asked of it. With shared vertices it is always ξ.
    pub mixing: f64,
    /// The largest degree w with ⌈(1 − ξφ)·w⌉ ≤ size − 1.
    pub capacity: f64,
}

/// The outliers, and then the communities of these descending sizes by descending capacity.
pub(crate) fn communities(parameters: &Parameters, sizes: &[u32]) -> Vec<Community> {
    let outliers = parameters.outliers;
    let phi = phi(parameters, sizes);
    let first = usize::from(outliers > 0);
    let mut all = Vec::with_capacity(first + sizes.len());
    if outliers > 0 {
        all.push(Community { number: 0, size: outliers, mixing: 1.0, capacity: f64::INFINITY });
    }
    all.extend(sizes.iter().enumerate().map(|(index, &size)| {
        let mixing = parameters.mixing.asked(index);
        let inside = 1.0 - mixing * phi;
        // Given inside degrees were checked against the sizes already.
        let is_bounded = inside > 0.0 && !parameters.has_inside_degrees();
        let capacity = if is_bounded { f64::from(size - 1) / inside * SLACK } else { f64::INFINITY };
        Community { number: (first + index) as u32, size, mixing, capacity }
    }));
    all[first..].sort_by(|a, b| b.capacity.total_cmp(&a.capacity));
    all
}

/// Numbers the communities of a cover from 1, and gives them room for any degree. They are without the outliers.
pub(super) fn open_to_cover(communities: &mut [Community]) {
    for (community, number) in communities.iter_mut().zip(1..) {
        *community = Community { number, capacity: f64::INFINITY, ..*community };
    }
}

/// 1 − ξφ, when all communities have one ξ.
pub(crate) fn inside_share(parameters: &Parameters, sizes: &[u32]) -> f64 {
    1.0 - parameters.xi().or(parameters.mu()).unwrap_or(0.0) * phi(parameters, sizes)
}

/// ξ, or its mean over the vertices in communities.
pub(super) fn mean_xi(parameters: &Parameters, sizes: impl Iterator<Item = u32>) -> f64 {
    let Some(values) = parameters.mixing.by_community() else { return parameters.mixing.asked(0) };
    let total: f64 = values.iter().zip(sizes).map(|(xi, size)| xi * f64::from(size)).sum();
    total / f64::from(parameters.vertices - parameters.outliers).max(1.0)
}

/// The paper's φ: the share of a vertex's background edges that are expected to leave its community.
fn phi(parameters: &Parameters, sizes: &[u32]) -> f64 {
    if matches!(parameters.mixing, Mixing::Mu { .. }) || parameters.has_only_crossing_background() {
        return 1.0;
    }
    let members = f64::from(parameters.vertices - parameters.outliers);
    let within: f64 = sizes.iter().map(|&size| f64::from(size) / members).map(|share| share * share).sum();
    let stubs = members * mean_xi(parameters, sizes.iter().copied());
    1.0 - within * if parameters.outliers > 0 { stubs / (stubs + f64::from(parameters.outliers)) } else { 1.0 }
}
