//! The share of each community's volume that leaves it, against its size.

use std::collections::{BTreeMap, BTreeSet};

use abcd_io::Manifest;

use super::Outliers;
use super::canvas::{EXPECTED, MEASURED, Panel, Scale};
use super::census::{Census, Censuses};

/// Communities in one square of this many pixels share a dot.
const DOT_CELL: f64 = 3.0;
/// The lines average the communities in each strip of this many pixels.
const STRIP: f64 = 12.0;
/// With more communities than this, their dots merge and hide where most of them lie.
const CROWD: usize = 300;

/// Each community's expected mixing, if the run says enough to tell and has no overlap.
///
/// The paper expects a vertex of weight w to have w(ξ·Wₗ/W + 1 − ξ) neighbours in its community, so the mixing is
/// ξ(1 − Wₗ/W). Here Wₗ/W is the community's share of the background, which also holds when ξ differs by community,
/// as it does for the outliers.
pub fn predict(
    manifest: &Manifest,
    each_xi: Option<Vec<f64>>,
    census: &Census,
    outliers: Outliers,
) -> Option<Vec<f64>> {
    let asked = &manifest.parameters;
    let count = census.sizes.len();
    let has_uniform_background = asked.affinity.is_none() && asked.inside_degrees.is_none();
    if manifest.overlap.is_some() || !has_uniform_background {
        return None;
    }
    if asked.local {
        return Some(vec![asked.mu?; count]);
    }
    let xi = match manifest.xi {
        Some(xi) => vec![xi; count],
        None => each_xi.filter(|xi| xi.len() == count)?,
    };
    Some(of_background(xi, census, outliers))
}

/// Predicts the mixing at both of two levels. What goes to a macro community's graph leaves a community unless it
/// lands in it.
pub fn predict_nested(manifest: &Manifest, censuses: &Censuses, outliers: Outliers) -> Option<[Vec<f64>; 2]> {
    let (xi, macro_xi) = manifest.xi.zip(manifest.macro_xi)?;
    let levels = [&censuses.communities, censuses.macros.as_ref()?];
    let [mut lower, upper] = levels.map(|census| of_background(vec![macro_xi; census.sizes.len()], census, outliers));
    for (community, mixing) in lower.iter_mut().enumerate().skip(outliers.slots) {
        let around = levels[1].volumes[censuses.parents[community] as usize].max(1);
        *mixing += (xi - macro_xi) * (1.0 - levels[0].volumes[community] as f64 / around as f64);
    }
    Some([lower, upper])
}

/// The mixing that the background gives communities that send it these shares.
fn of_background(mut xi: Vec<f64>, census: &Census, outliers: Outliers) -> Vec<f64> {
    xi[..outliers.slots].fill(1.0);
    let stubs = || xi.iter().zip(&census.volumes).map(|(xi, &volume)| xi * volume as f64);
    let background = stubs().sum::<f64>().max(f64::MIN_POSITIVE);
    xi.iter().zip(stubs()).map(|(xi, own)| xi * (1.0 - own / background)).collect()
}

pub fn draw(mut panel: Panel, census: &Census, outliers: Outliers, overlapping: bool, predicted: Option<&[f64]>) {
    let communities = || (outliers.slots..census.sizes.len()).filter(|&index| census.volumes[index] > 0);
    let size = |index: usize| census.sizes[index].max(1);
    let mixing = |index: usize| census.mixing(index);
    let expected = |index: usize| predicted.map_or(0.0, |predicted| predicted[index]);
    let (Some(low), Some(high)) = (communities().map(size).min(), communities().map(size).max()) else {
        return panel.empty("no community has an edge");
    };
    let most = communities().map(|index| mixing(index).max(expected(index))).fold(0.0, f64::max);
    let top = [0.01, 0.05, 0.1, 0.25, 0.4, 0.5, 0.75].into_iter().find(|&top| top > 1.05 * most).unwrap_or(1.0);
    let share = if overlapping {
        "share of its edge ends that no community holds"
    } else if census.is_directed() {
        "share of its incoming arcs that start outside"
    } else {
        "share of its edge ends that lead outside"
    };
    let labels = ["size", share];
    let place = panel.axes(Scale::of_counts(low.into(), high.into()), Scale::Linear(top), labels);

    let crowded = census.sizes.len() > CROWD;
    let cell = if crowded { DOT_CELL } else { 1.0 };
    let mut cells = BTreeSet::new();
    let mut strips = BTreeMap::<u32, [f64; 4]>::new();
    for index in communities() {
        let [x, y] = place(size(index).into(), mixing(index));
        cells.insert([x, y].map(|pixel| (pixel / cell).round() as u32));
        let sums = strips.entry((x / STRIP) as u32).or_default();
        *sums = [sums[0] + 1.0, sums[1] + f64::from(size(index)), sums[2] + mixing(index), sums[3] + expected(index)];
    }
    let means =
        |of: usize| strips.values().map(|sums| place(sums[1] / sums[0], sums[of] / sums[0])).collect::<Vec<_>>();
    let dots: Vec<_> = cells.iter().map(|at| at.map(|step| f64::from(step) * cell)).collect();
    panel.dots(&dots, if crowded { "#a9cbe8" } else { MEASURED });
    panel.legend(MEASURED, if outliers.vertices > 0 { "● measured, outliers aside" } else { "● measured" });
    if crowded {
        panel.line(&means(2), MEASURED, 3.5);
        panel.legend(MEASURED, "— mean");
    }
    if predicted.is_some() {
        panel.line(&means(3), EXPECTED, 1.8);
        panel.legend(EXPECTED, "— predicted");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_prediction_is_the_paper_s() {
        let graph = abcd_core::Parameters::builder().vertices(200).xi(0.4).seed(1).build().unwrap().generate().unwrap();
        let mut manifest = abcd_io::GeneratedRef::from(&graph).manifest(abcd_io::Layout::default());
        let mut census = Census::new(&[1, 1], false);
        census.add_vertex(&[0], 30);
        census.add_vertex(&[1], 10);
        let predicted = predict(&manifest, None, &census, Outliers::of(&manifest)).unwrap();
        assert!((predicted[0] - 0.4 * 0.25).abs() + (predicted[1] - 0.4 * 0.75).abs() < 1e-12);
        manifest.parameters.local = true;
        manifest.parameters.mu = Some(0.2);
        assert_eq!(predict(&manifest, None, &census, Outliers::of(&manifest)).unwrap(), [0.2, 0.2]);
    }
}
