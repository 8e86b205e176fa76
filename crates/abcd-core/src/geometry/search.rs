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
    /// Whether the trial has a flaw beside its value, which another at that strength may lack.
    is_flawed: bool,
}

/// The method of false position.
pub(super) struct Search {
    asked: f64,
    tolerance: f64,
    most_trials: u64,
    /// The slope that is assumed until one has been seen.
    usual_slope: f64,
    first_strength: f64,
    /// The value at the strength 0, if it was measured or foretold.
    plain: Option<f64>,
    points: Vec<Point>,
}

impl Search {
    /// A search that starts at the strength 0.
    pub fn new(asked: f64, tolerance: f64, most_trials: u64, usual_slope: f64) -> Self {
        Self { asked, tolerance, most_trials, usual_slope, first_strength: 0.0, plain: None, points: Vec::new() }
    }

    /// Starts at a guessed strength instead. `plain` is the value that is expected at 0.
    pub fn starting_at(self, first_strength: f64, plain: Option<f64>) -> Self {
        Self { first_strength, plain, ..self }
    }

    pub fn plain(&self) -> Option<f64> {
        self.plain
    }

    /// The trial to make, unless the search has ended.
    pub fn next_trial(&self) -> Option<Trial> {
        let number = self.points.len() as u64;
        let Some(last) = self.points.last() else { return Some(Trial { number, strength: self.first_strength }) };
        let is_met = (last.value - self.asked).abs() <= self.tolerance && !last.is_flawed;
        let is_below_reach = last.strength == 0.0 && last.value > self.asked;
        if is_met || is_below_reach || number == self.most_trials {
            return None;
        }
        let falls_short = |point: &&Point| point.strength == 1.0 && point.value < self.asked && !point.is_flawed;
        let Some(top) = self.points.iter().find(falls_short) else {
            return Some(Trial { number, strength: self.estimate() });
        };
        // Hubs can close more triangles than a ring does. The plain graph is then the nearest.
        let may_be_nearer = self.plain.is_none_or(|plain| plain > top.value / 2.0);
        let is_tried = self.points.iter().any(|point| point.strength == 0.0);
        (may_be_nearer && !is_tried).then_some(Trial { number, strength: 0.0 })
    }

    /// Takes the value of the trial that [`next_trial`](Self::next_trial) gave.
    pub fn record(&mut self, value: f64, is_flawed: bool) {
        let Trial { strength, .. } = self.next_trial().expect("the search has not ended");
        if strength == 0.0 {
            self.plain = Some(value);
        }
        self.points.push(Point { strength, value, is_flawed });
    }

    /// The first trial that came nearest, and its value. One must have been recorded.
    ///
    /// A flawed one counts as a little further. Below the reach, only the strength 0 will do.
    pub fn best(&self) -> (Trial, f64) {
        let miss = |point: &Point| match point {
            Point { strength: 0.0, value, .. } if *value > self.asked => 0.0,
            Point { value, is_flawed: true, .. } => {
                (value - self.asked).abs().max(self.tolerance) + self.tolerance / 2.0
            }
            Point { value, .. } => (value - self.asked).abs(),
        };
        let nearest = (0..).zip(&self.points).min_by(|a, b| miss(a.1).total_cmp(&miss(b.1)));
        let (number, point) = nearest.expect("a trial has been recorded");
        (Trial { number, strength: point.strength }, point.value)
    }

    /// The strength at which a line has the asked value: that through the latest point on each side, or the last two.
    ///
    /// A trial must have been recorded.
    pub fn estimate(&self) -> f64 {
        let origin = Point { strength: 0.0, value: self.plain.unwrap_or(0.0), is_flawed: false };
        let below = self.points.iter().rfind(|point| point.value < self.asked);
        let above = self.points.iter().rfind(|point| point.value >= self.asked);
        let [from, to] = match (below, above, &self.points[..]) {
            (Some(&below), Some(&above), _) => [below, above],
            (.., &[.., earlier, last]) => [earlier, last],
            _ => [origin, self.points[0]],
        };
        let slope = (to.value - from.value) / (to.strength - from.strength);
        let slope = if slope.is_finite() && slope > 0.0 { slope } else { self.usual_slope };
        (to.strength + (self.asked - to.value) / slope).clamp(0.0, 1.0)
    }
}

#[test]
fn a_search_meets_a_curve_in_few_trials_or_stops_at_its_end() {
    let curve = |strength: f64| 0.05 + 0.2 * strength + 0.3 * strength * strength;
    for (asked, reached) in [(0.0, 0.05), (0.03, 0.05), (0.06, 0.06), (0.3, 0.3), (0.54, 0.54), (0.9, 0.55)] {
        for (first_strength, plain) in [(0.0, None), (0.3, None), (0.5, Some(0.02)), (1.0, Some(0.1))] {
            let mut search = Search::new(asked, 0.005, 40, 0.45).starting_at(first_strength, plain);
            while let Some(trial) = search.next_trial() {
                assert!(trial.number < 8, "{asked} from {first_strength}");
                search.record(curve(trial.strength), false);
            }
            assert!((search.best().1 - reached).abs() <= 0.005, "{asked} from {first_strength}");
        }
    }
}

#[test]
fn the_plain_graph_is_taken_where_a_ring_would_lower_the_value() {
    let mut search = Search::new(0.9, 0.005, 40, 0.45).starting_at(1.0, None);
    while let Some(trial) = search.next_trial() {
        search.record(0.7 - 0.1 * trial.strength, false);
    }
    assert_eq!(search.best(), (Trial { number: 1, strength: 0.0 }, 0.7));
}
