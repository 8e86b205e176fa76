//! Binomial, hypergeometric and Poisson counts, in constant expected time at any size.
//!
//! All three use the ratio of uniforms with the hat from Stadlober's "The ratio of uniforms approach for generating
//! discrete random variates". The hat's area is bounded, so each try succeeds with probability above 1/5.

use super::Rng;

/// Up to this distance from the mode, a product of steps is cheaper than logarithms.
const NEAR: u64 = 40;

/// A log-concave law on `0..=most`.
struct Law<Step, Leap> {
    mean: f64,
    variance: f64,
    mode: u64,
    most: u64,
    /// P(k + 1) / P(k), as a numerator and a denominator.
    step: Step,
    /// ln(P(k + d) / P(k)).
    leap: Leap,
}

impl<Step: Fn(f64) -> (f64, f64), Leap: Fn(f64, f64) -> f64> Law<Step, Leap> {
    fn draw(&self, rng: &mut Rng) -> u64 {
        // 2√(2/e) and 3 − 2√(3/e).
        let width = 1.715_527_769_921_413_5 * (self.variance + 0.5).sqrt() + 0.898_916_162_058_898_8;
        loop {
            let u = rng.positive_unit();
            let x = self.mean + 0.5 + width * (rng.unit() - 0.5) / u;
            if x >= 0.0 && x as u64 <= self.most && u * u <= self.relative_to_mode(x as u64) {
                return x as u64;
            }
        }
    }

    fn relative_to_mode(&self, k: u64) -> f64 {
        let distance = k.abs_diff(self.mode);
        let from = k.min(self.mode) as f64;
        if distance > NEAR {
            return libm::exp((self.leap)(self.mode as f64, k as f64 - self.mode as f64));
        }
        let steps = (0..distance as u32).map(|offset| (self.step)(from + f64::from(offset)));
        steps.map(|(up, down)| if k > self.mode { up / down } else { down / up }).product()
    }
}

/// ln((x + d)! / x!), without the cancellation that would ruin it at large x.
fn ln_factorial_ratio(x: f64, d: f64) -> f64 {
    let a = x + 1.0;
    let b = x + 1.0 + d;
    if a.min(b) < 32.0 {
        return libm::lgamma(b) - libm::lgamma(a);
    }
    let stirling = |z: f64| {
        let r = 1.0 / z;
        r * (1.0 / 12.0 - r * r * (1.0 / 360.0 - r * r / 1260.0))
    };
    (a - 0.5) * libm::log1p(d / a) + d * (libm::log(b) - 1.0) + stirling(b) - stirling(a)
}

/// The successes in `trials` tries of probability `p`.
pub fn binomial(rng: &mut Rng, trials: u64, p: f64) -> u64 {
    if p > 0.5 {
        return trials - binomial(rng, trials, 1.0 - p);
    }
    if trials == 0 || p <= 0.0 {
        return 0;
    }
    let n = trials as f64;
    let q = 1.0 - p;
    let law = Law {
        mean: n * p,
        variance: n * p * q,
        mode: ((n + 1.0) * p) as u64,
        most: trials,
        step: |k| ((n - k) * p, (k + 1.0) * q),
        leap: |k, d| d * libm::log(p / q) - ln_factorial_ratio(k, d) - ln_factorial_ratio(n - k, -d),
    };
    law.draw(rng)
}

/// The marked items among `drawn` that are taken without replacement from `total`, of which `marked` are marked.
pub fn hypergeometric(rng: &mut Rng, total: u64, marked: u64, drawn: u64) -> u64 {
    if marked > total - marked {
        return drawn - hypergeometric(rng, total, total - marked, drawn);
    }
    if drawn > total - drawn {
        return marked - hypergeometric(rng, total, marked, total - drawn);
    }
    match marked.min(drawn) {
        0 => return 0,
        1 => return u64::from(rng.below(total) < marked.max(drawn)),
        _ => {}
    }
    let all = total as f64;
    let a = marked as f64;
    let b = drawn as f64;
    let mean = a * b / all;
    let neither = all - a - b;
    let law = Law {
        mean,
        variance: mean * (1.0 - a / all) * (all - b) / (all - 1.0),
        mode: ((a + 1.0) * (b + 1.0) / (all + 2.0)) as u64,
        most: marked.min(drawn),
        step: |k| ((a - k) * (b - k), (k + 1.0) * (neither + k + 1.0)),
        leap: |k, d| {
            let rising = ln_factorial_ratio(k, d) + ln_factorial_ratio(neither + k, d);
            -rising - ln_factorial_ratio(a - k, -d) - ln_factorial_ratio(b - k, -d)
        },
    };
    law.draw(rng)
}

pub fn poisson(rng: &mut Rng, mean: f64) -> u64 {
    if mean <= 0.0 {
        return 0;
    }
    let law = Law {
        mean,
        variance: mean,
        mode: mean as u64,
        most: 1 << 53,
        step: |k| (mean, k + 1.0),
        leap: |k, d| d * libm::log(mean) - ln_factorial_ratio(k, d),
    };
    law.draw(rng)
}

#[cfg(test)]
mod tests {
    use super::super::Key;
    use super::super::goodness_of_fit::assert_fits;
    use super::*;

    /// Tests draws against the law with P(k + 1) / P(k) = `step(k)`, on the part of `support` near the mean.
    fn check(mean: f64, support: (u64, u64), step: impl Fn(f64) -> f64, mut draw: impl FnMut(&mut Rng) -> u64) {
        let reach = 8.0 * mean.sqrt() + 20.0;
        let low = ((mean - reach) as u64).max(support.0);
        let high = ((mean + reach) as u64).min(support.1);
        let mut logs = vec![0.0];
        for k in low..high {
            logs.push(logs[logs.len() - 1] + step(k as f64).ln());
        }
        let top = logs.iter().copied().fold(f64::MIN, f64::max);
        let weights: Vec<f64> = logs.iter().map(|log| (log - top).exp()).collect();
        let mut rng = Key::new(mean.to_bits()).rng();
        assert_fits(&weights, (0..100_000).map(|_| (draw(&mut rng) - low) as usize));
    }

    #[test]
    fn binomial_counts_fit() {
        for (n, p) in
            [(1, 0.5), (5, 0.3), (40, 0.97), (1000, 0.0004), (3000, 0.4), (1 << 40, 1e-11), (9_000_000_000, 0.3)]
        {
            let step = |k| (n as f64 - k) / (k + 1.0) * p / (1.0 - p);
            check(n as f64 * p, (0, n), step, |rng| binomial(rng, n, p));
        }
    }

    #[test]
    fn hypergeometric_counts_fit() {
        let small = [(4, 2, 2), (9, 1, 4), (20, 15, 17), (20, 3, 16), (1000, 5, 20), (9000, 4000, 3000)];
        for (total, marked, drawn) in
            small.into_iter().chain([(1 << 40, 1 << 20, 1 << 24), (20 << 30, 5 << 30, 9 << 30)])
        {
            let all = total as f64;
            let a = marked as f64;
            let b = drawn as f64;
            let step = |k| (a - k) * (b - k) / ((k + 1.0) * (all - a - b + k + 1.0));
            let support = (u64::saturating_sub(marked + drawn, total), u64::min(marked, drawn));
            check(a * b / all, support, step, |rng| hypergeometric(rng, total, marked, drawn));
        }
    }

    #[test]
    fn poisson_counts_fit() {
        for mean in [0.01, 0.6, 1.0, 7.3, 900.0, 5e9] {
            check(mean, (0, u64::MAX), |k| mean / (k + 1.0), |rng| poisson(rng, mean));
        }
    }

    #[test]
    fn certain_counts_are_certain() {
        let rng = &mut Key::new(1).rng();
        assert_eq!([binomial(rng, 9, 0.0), binomial(rng, 9, 1.0), poisson(rng, 0.0)], [0, 9, 0]);
        assert_eq!([(0, 0, 0), (9, 9, 4), (9, 4, 9)].map(|(all, a, b)| hypergeometric(rng, all, a, b)), [0, 4, 4]);
    }
}
