//! The mean local clustering coefficient of the vertices of each degree.

use std::collections::BTreeMap;

use abcd_core::internal::LocalCoefficients;

use super::canvas::{EXPECTED, MEASURED, Panel, Scale};

/// The degrees are pooled in at most this many bins, which are evenly spread on a logarithmic axis.
const BINS: f64 = 40.0;
/// A sample only guesses each vertex's coefficient, so its bins with fewer vertices than this get no dot.
const LEAST_SAMPLED: f64 = 30.0;

/// The sums over the vertices whose degrees lie in one bin.
#[derive(Default)]
struct Bin {
    vertices: f64,
    degrees: f64,
    coefficients: f64,
}

/// The mean degree and the mean coefficient of each bin, by ascending degree. Degrees under 2 have no bin.
fn means(local: &LocalCoefficients) -> Vec<[f64; 2]> {
    let counted = || local.vertices.iter().filter(|&&(degree, _)| degree >= 2);
    let degrees = || counted().map(|&(degree, _)| degree);
    let Some((low, high)) = degrees().min().zip(degrees().max()) else { return Vec::new() };
    let width = ((f64::from(high) + 1.0) / f64::from(low)).ln() / BINS;
    let mut bins = BTreeMap::<u32, Bin>::new();
    for &(degree, coefficient) in counted() {
        let bin = bins.entry(((f64::from(degree) / f64::from(low)).ln() / width) as u32).or_default();
        bin.vertices += 1.0;
        bin.degrees += f64::from(degree);
        bin.coefficients += coefficient;
    }
    let shown = bins.values().filter(|bin| !local.is_sample || bin.vertices >= LEAST_SAMPLED);
    shown.map(|bin| [bin.degrees / bin.vertices, bin.coefficients / bin.vertices]).collect()
}

pub fn draw(mut panel: Panel, local: &LocalCoefficients) {
    let means = means(local);
    let (Some(&[low, _]), Some(&[high, _])) = (means.first(), means.last()) else {
        return panel.empty("too few vertices of degree 2 or more");
    };
    let overall = local.mean();
    let most = means.iter().map(|&[_, coefficient]| coefficient).fold(overall, f64::max);
    let top = [0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75].into_iter().find(|&top| top > 1.05 * most).unwrap_or(1.0);
    let labels = ["degree", "mean local clustering coefficient"];
    let place = panel.axes(Scale::of_counts(low, high), Scale::Linear(top), labels);

    panel.line(&[place(0.0, overall), place(f64::INFINITY, overall)], EXPECTED, 1.8);
    let dots: Vec<_> = means.iter().map(|&[degree, coefficient]| place(degree, coefficient)).collect();
    panel.dots(&dots, MEASURED);
    panel.legend(MEASURED, if local.is_sample { "● measured on a sample" } else { "● measured" });
    panel.legend(EXPECTED, &format!("— all vertices, {overall:.4}"));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_dot_is_the_mean_of_its_degrees_and_a_sample_needs_many() {
        let mut vertices = vec![(0, 0.0), (1, 0.0), (2, 1.0), (2, 0.0), (900, 0.25), (902, 0.75)];
        vertices.extend([(30, 0.125); 30]);
        let mut local = LocalCoefficients { vertices, is_sample: false };
        assert_eq!(means(&local), [[2.0, 0.5], [30.0, 0.125], [901.0, 0.5]]);
        local.is_sample = true;
        assert_eq!(means(&local), [[30.0, 0.125]]);
        local.vertices.truncate(2);
        assert!(means(&local).is_empty());
    }
}
