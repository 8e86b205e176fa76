//! The truncated discrete power law: P(k) ∝ k^−exponent on the integers from `min` to `max`.

use crate::random::{Alias, Rng, multinomial, pick};

/// Values share a bucket while their probabilities differ by under one part in this many.
const FLATNESS: f64 = 256.0;
/// The tail is cut where it is this much less likely than `min`. No seed could reach it.
const NEGLIGIBLE: f64 = 1e-40;

/// The law in buckets of nearly equal probabilities, so that its size is logarithmic in its range.
#[derive(Clone, Debug)]
pub struct PowerLaw {
    pub exponent: f64,
    pub min: u32,
    pub max: u32,
    /// Each bucket's first value and width.
    buckets: Vec<(u32, u32)>,
    masses: Vec<f64>,
    /// The sum of value times weight.
    moment: f64,
}

impl PowerLaw {
    /// `min` may be 0 only with exponent 0, or when `max` is 0 too.
    pub fn new(exponent: f64, min: u32, max: u32) -> Self {
        let mut law = Self { exponent, min, max, buckets: Vec::new(), masses: Vec::new(), moment: 0.0 };
        let mut first = u64::from(min);
        while first <= u64::from(max) {
            let width = ((first as f64 / (FLATNESS * exponent.max(1.0))) as u64).clamp(1, u64::from(max) + 1 - first);
            let count = width as f64;
            let centre = first as f64 + (width - 1) as f64 / 2.0;
            let height = if min == 0 { 1.0 } else { libm::pow(centre / f64::from(min), -exponent) };
            if height < NEGLIGIBLE {
                break;
            }
            // Taylor's series about the centre. The first term left out is below 10⁻¹¹ of the sum.
            let bend = |power: f64| power * (power + 1.0) * (count * count - 1.0) / (24.0 * centre * centre);
            let sum = |power: f64| if width == 1 { height } else { count * height * (1.0 + bend(power)) };
            law.buckets.push((first as u32, width as u32));
            law.masses.push(sum(exponent));
            law.moment += centre * sum(exponent - 1.0);
            first += width;
        }
        law
    }

    /// The law up to `max` whose mean is `mean`, by a fractional weight on its smallest value.
    ///
    /// `mean` must lie between the mean of the law from 1 and `max`.
    pub fn with_mean(exponent: f64, mean: f64, max: u32) -> Self {
        let mut low = 1;
        let mut high = mean as u32;
        while low < high {
            let middle = high - (high - low) / 2;
            if Self::new(exponent, middle, max).mean() <= mean { low = middle } else { high = middle - 1 }
        }
        let mut law = Self::new(exponent, low, max);
        if law.mean() < mean && low < max {
            // Rebuilt from the next value, so that the smallest has a bucket of its own.
            law = Self::new(exponent, low + 1, max);
            let weight = ((law.moment - mean * law.mass()) / (mean - f64::from(low))).clamp(0.0, 1.0 / NEGLIGIBLE);
            law.buckets.insert(0, (low, 1));
            law.masses.insert(0, weight);
            law.moment += weight * f64::from(low);
            law.min = low;
        }
        law
    }

    /// Its bounds, for a message.
    pub fn span(&self) -> String {
        if self.min == self.max { format!("at {}", self.min) } else { format!("between {} and {}", self.min, self.max) }
    }

    fn mass(&self) -> f64 {
        self.masses.iter().sum()
    }

    pub fn mean(&self) -> f64 {
        self.moment / self.mass()
    }

    /// The centre and the probability of each bucket.
    pub fn outline(&self) -> impl Iterator<Item = (f64, f64)> {
        let total = self.mass();
        let centres = self.buckets.iter().map(|&(first, width)| f64::from(first) + f64::from(width - 1) / 2.0);
        centres.zip(self.masses.iter().map(move |mass| mass / total))
    }

    /// A function that draws one value.
    pub fn sampler(&self) -> impl Fn(&mut Rng) -> u32 + Sync {
        let alias = Alias::new(&self.masses);
        move |rng| self.draw_within(pick(alias.columns(), rng.word()) as usize, rng)
    }

    /// The (value, count) pairs of `draws` independent draws, ascending.
    pub fn histogram(&self, rng: &mut Rng, draws: u32) -> Vec<(u32, u32)> {
        let mut histogram = Vec::new();
        let mut values = Vec::new();
        for (bucket, count) in multinomial(rng, &self.masses, draws.into()).into_iter().enumerate() {
            match self.buckets[bucket] {
                _ if count == 0 => {}
                (value, 1) => histogram.push((value, count as u32)),
                _ => {
                    values.clear();
                    values.extend((0..count).map(|_| self.draw_within(bucket, rng)));
                    values.sort_unstable();
                    histogram.extend(values.chunk_by(u32::eq).map(|equal| (equal[0], equal.len() as u32)));
                }
            }
        }
        histogram
    }

    fn draw_within(&self, bucket: usize, rng: &mut Rng) -> u32 {
        let (first, width) = self.buckets[bucket];
        if width == 1 {
            return first;
        }
        loop {
            let value = first + rng.below(width.into()) as u32;
            let u = rng.unit();
            if u < 1.0 - 1.0 / FLATNESS || u < libm::pow(f64::from(value) / f64::from(first), -self.exponent) {
                return value;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::random::Key;
    use crate::random::goodness_of_fit::{assert_counts_fit, assert_fits};

    #[test]
    fn means_match_the_reference_generator_and_plain_sums() {
        assert!((PowerLaw::new(3.0, 5, 50).mean() - 8.327743727955891).abs() < 1e-12);
        assert!((PowerLaw::new(2.0, 50, 1000).mean() - 156.5613820733916).abs() < 1e-10);
        for exponent in [0.0, 0.5, 1.0, 1.5, 2.0, 7.0] {
            let sum = |power: f64| (700..=300_000).map(|k| f64::from(k).powf(power)).sum::<f64>();
            let mean = sum(1.0 - exponent) / sum(-exponent);
            assert!((PowerLaw::new(exponent, 700, 300_000).mean() / mean - 1.0).abs() < 1e-10);
        }
    }

    #[test]
    fn single_draws_and_histograms_follow_the_law() {
        for (exponent, min, max, draws) in
            [(2.5, 5, 400, 4_000_000_000), (1.0, 1, 20_000, 400_000), (0.0, 0, 3000, 400_000)]
        {
            let law = PowerLaw::new(exponent, min, max);
            let weights: Vec<f64> = (min..=max).map(|k| f64::from(k).powf(-exponent)).collect();
            let sampler = law.sampler();
            let mut rng = Key::new(1).rng();
            assert_fits(&weights, (0..400_000).map(|_| (sampler(&mut rng) - min) as usize));
            let mut counts = vec![0; weights.len()];
            for (k, count) in law.histogram(&mut rng, draws) {
                counts[(k - min) as usize] = count.into();
            }
            assert_counts_fit(&weights, &counts);
        }
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(300))]

        #[test]
        fn any_mean_in_reach_is_met(exponent in 0.0..6.0, max in 1u32..20_000, share in 0.0..=1.0f64) {
            let least = PowerLaw::new(exponent, 1, max).mean();
            let mean = least + (f64::from(max) - least) * share.powi(4);
            prop_assert!((PowerLaw::with_mean(exponent, mean, max).mean() / mean - 1.0).abs() < 1e-9);
        }
    }
}
