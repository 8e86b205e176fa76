//! The search for the strength, from 0 to 1, at which a noisy and about linear measure has the asked value.

/// A graph that is to be made and measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Trial {
    /// Its place among the trials. Each has rings of its own, so a small graph can also come nearer by chance.
    pub number: u64,
    /// At 0 there is no ring, and at 1 it takes every stub that it can.
    pub strength: f64,
}

/// A strength and the value that it gave.
#[derive(Clone, Copy)]
struct Point {
    strength: f64,
    value: f64,
}

/// The method of false position.
pub(super) struct Search {
    asked: f64,
    tolerance: f64,
    most_trials: u64,
    /// The slope that is assumed until one has been seen.
    usual_slope: f64,
    first_strength: f64,
    /// The value at the strength 0, as it was measured or else foretold.
    plain: f64,
    points: Vec<Point>,
}

impl Search {
    /// A search that starts at the strength 0.
    pub fn new(asked: f64, tolerance: f64, most_trials: u64, usual_slope: f64) -> Self {
        Self { asked, tolerance, most_trials, usual_slope, first_strength: 0.0, plain: 0.0, points: Vec::new() }
    }

    /// Starts at a guessed strength instead. `plain` is the value that is expected at 0.
    pub fn starting_at(self, first_strength: f64, plain: f64) -> Self {
        Self { first_strength, plain, ..self }
    }

    pub fn plain(&self) -> f64 {
        self.plain
    }

    /// The trial to make, unless the search has ended.
    pub fn next_trial(&self) -> Option<Trial> {
        let number = self.points.len() as u64;
        if let Some(last) = self.points.last() {
            let is_met = (last.value - self.asked).abs() <= self.tolerance;
            let is_out_of_reach = last.strength == if last.value < self.asked { 1.0 } else { 0.0 };
            if is_met || is_out_of_reach || number == self.most_trials {
                return None;
            }
        }
        Some(Trial { number, strength: self.estimate() })
    }

    /// Takes the value of the trial that [`next_trial`](Self::next_trial) gave.
    pub fn record(&mut self, value: f64) {
        let strength = self.estimate();
        if strength == 0.0 {
            self.plain = value;
        }
        self.points.push(Point { strength, value });
    }

    /// The first trial that came nearest, and its value. One must have been recorded.
    pub fn best(&self) -> (Trial, f64) {
        let miss = |point: &Point| (point.value - self.asked).abs();
        let nearest = (0..).zip(&self.points).min_by(|a, b| miss(a.1).total_cmp(&miss(b.1)));
        let (number, point) = nearest.expect("a trial has been recorded");
        (Trial { number, strength: point.strength }, point.value)
    }

    /// The strength at which the line through the latest points on both sides has the asked value.
    pub fn estimate(&self) -> f64 {
        if self.points.is_empty() {
            return self.first_strength;
        }
        let origin = Point { strength: 0.0, value: self.plain };
        let below = self.points.iter().rfind(|point| point.value < self.asked).copied();
        let above = self.points.iter().rfind(|point| point.value >= self.asked).copied();
        let [from, to] = match (below, above) {
            (Some(below), Some(above)) => [below, above],
            (Some(only), None) | (None, Some(only)) => [origin, only],
            (None, None) => [origin; 2],
        };
        let slope = (to.value - from.value) / (to.strength - from.strength);
        let slope = if slope.is_finite() && slope > 0.0 { slope } else { self.usual_slope };
        (to.strength + (self.asked - to.value) / slope).clamp(0.0, 1.0)
    }
}

#[test]
fn a_search_meets_a_curve_in_few_trials_or_stops_at_its_end() {
    let curve = |strength: f64| 0.05 + 0.2 * strength + 0.3 * strength * strength;
    for (asked, reached) in [(0.0, 0.05), (0.06, 0.06), (0.3, 0.3), (0.54, 0.54), (0.9, 0.55)] {
        for (first_strength, plain) in [(0.0, 0.0), (0.5, 0.02), (1.0, 0.1)] {
            let mut search = Search::new(asked, 0.005, 40, 0.45).starting_at(first_strength, plain);
            while let Some(trial) = search.next_trial() {
                assert!(trial.number < 8, "{asked} from {first_strength}");
                search.record(curve(trial.strength));
            }
            assert!((search.best().1 - reached).abs() <= 0.005, "{asked} from {first_strength}");
        }
    }
}
