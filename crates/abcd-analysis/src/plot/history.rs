//! A run's snapshots through time: some communities' sizes, and the mixing.

use super::canvas::{EXPECTED, MEASURED, Panel, Point, Scale};

/// The most steps that get a point, beside the last.
const MOST_STEPS: u64 = 120;
/// The most lines for communities of step 0, and for those that begin later.
const MOST_FIRST: usize = 24;
const MOST_LATER: usize = 16;
/// The colour of the marks at which communities end.
const ENDED: &str = "#222";

/// One community's sizes.
struct Life {
    community: usize,
    /// A step, and the size after it.
    points: Vec<[f64; 2]>,
    has_ended: bool,
}

/// An even sample of the communities at an even sample of the steps, so its memory is bounded.
pub(super) struct History {
    steps: u64,
    /// The numbers that are in use at step 0, and after the latest step.
    first_count: usize,
    count: usize,
    /// Of the communities that begin later, every so many has a line. It doubles when they become too many.
    later_stride: usize,
    lives: Vec<Life>,
    /// A step, and the mixing after it.
    mixings: Vec<[f64; 2]>,
}

impl History {
    pub fn new(steps: u64, communities: usize) -> Self {
        let lives = (0..communities).step_by(communities.div_ceil(MOST_FIRST).max(1)).map(Life::of).collect();
        Self { steps, first_count: communities, count: communities, later_stride: 1, lives, mixings: Vec::new() }
    }

    /// Takes the next snapshot.
    pub fn add(&mut self, step: u64, sizes: &[u32], mixing: f64) {
        while (sizes.len() - self.first_count).div_ceil(self.later_stride) > MOST_LATER {
            self.later_stride *= 2;
        }
        let is_followed = |community: usize| {
            community.checked_sub(self.first_count).is_none_or(|later| later % self.later_stride == 0)
        };
        self.lives.retain(|life| is_followed(life.community));
        self.lives.extend((self.count..sizes.len()).filter(|&community| is_followed(community)).map(Life::of));
        self.count = sizes.len();

        let is_sampled = step.is_multiple_of(self.steps.div_ceil(MOST_STEPS)) || step == self.steps;
        if is_sampled {
            self.mixings.push([step as f64, mixing]);
        }
        for life in &mut self.lives {
            let size = sizes[life.community];
            life.has_ended = size == 0;
            if size > 0 && (is_sampled || life.points.is_empty()) {
                life.points.push([step as f64, f64::from(size)]);
            }
        }
    }

    /// Draws a line for each followed community, but for the outliers, who have the first `slots` numbers.
    pub fn draw_sizes(&self, mut panel: Panel, slots: usize) {
        let lives: Vec<&Life> =
            self.lives.iter().filter(|life| life.community >= slots && !life.points.is_empty()).collect();
        let sizes = || lives.iter().flat_map(|life| &life.points).map(|&[_, size]| size);
        let Some((low, high)) = sizes().reduce(f64::min).zip(sizes().reduce(f64::max)) else {
            return panel.empty("no communities");
        };
        let place = panel.axes(self.step_scale(), Scale::of_counts(low, high), ["step", "size"]);
        let mut beginnings = Vec::new();
        let mut ends = Vec::new();
        for life in &lives {
            let points: Vec<Point> = life.points.iter().map(|&[step, size]| place(step, size)).collect();
            let is_later = life.community >= self.first_count;
            if points.len() > 1 {
                panel.line(&points, if is_later { EXPECTED } else { MEASURED }, 1.2);
            }
            beginnings.extend(points.first().filter(|_| is_later));
            ends.extend(points.last().filter(|_| life.has_ended));
        }
        panel.legend(MEASURED, &format!("— {} of {} first", lives.len() - beginnings.len(), self.first_count - slots));
        if !beginnings.is_empty() {
            panel.dots(&beginnings, EXPECTED);
            panel.legend(EXPECTED, &format!("●— {} of {} new", beginnings.len(), self.count - self.first_count));
        }
        if !ends.is_empty() {
            panel.dots(&ends, ENDED);
            panel.legend(ENDED, "● ends");
        }
    }

    pub fn draw_mixing(&self, mut panel: Panel) {
        /// The scale reaches so far beyond the values, lest noise look like drift.
        const MARGIN: f64 = 0.02;
        let mixings = || self.mixings.iter().map(|&[_, mixing]| mixing);
        let low = (mixings().fold(1.0, f64::min) - MARGIN).max(0.0);
        let high = (mixings().fold(0.0, f64::max) + MARGIN).min(1.0);
        let place =
            panel.axes(self.step_scale(), Scale::around(low, high), ["step", "share of edges between communities"]);
        let points: Vec<Point> = self.mixings.iter().map(|&[step, mixing]| place(step, mixing)).collect();
        panel.line(&points, MEASURED, 1.8);
        panel.legend(MEASURED, "— measured");
    }

    /// A scale whose ticks are whole steps.
    fn step_scale(&self) -> Scale {
        match Scale::around(0.0, self.steps as f64) {
            Scale::Steps { step: ..1.0, .. } => Scale::Steps { first: 0, last: self.steps as i64, step: 1.0 },
            scale => scale,
        }
    }
}

impl Life {
    fn of(community: usize) -> Self {
        Self { community, points: Vec::new(), has_ended: false }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_lasts_as_long_as_its_community() {
        let mut history = History::new(3, 2);
        for (step, sizes) in (0..).zip([&[5, 4][..], &[3, 4, 2], &[7, 0, 2], &[6, 0, 3]]) {
            history.add(step, sizes, 0.2);
        }
        let [_, ended, later] = &history.lives[..] else { panic!("each community is followed") };
        assert_eq!((&ended.points[..], ended.has_ended), (&[[0.0, 4.0], [1.0, 4.0]][..], true));
        assert_eq!((&later.points[..], later.has_ended), (&[[1.0, 2.0], [2.0, 2.0], [3.0, 3.0]][..], false));
    }

    #[test]
    fn a_long_run_of_many_communities_is_sampled_to_its_end() {
        let mut history = History::new(1_001, 500);
        for step in 0..=1_001 {
            history.add(step, &vec![9; 500 + 3 * step as usize], 0.2);
        }
        assert!(history.lives.len() <= MOST_FIRST + MOST_LATER && history.mixings.len() as u64 <= MOST_STEPS + 2);
        assert!(history.lives.last().unwrap().community > 3_000);
        assert_eq!(history.mixings.last(), Some(&[1_001.0, 0.2]));
    }
}
