//! The class of each degree's point.
//!
//! Heaviest first, each degree goes to a free point that can hold it, chosen with weight k^α, where k is the point's
//! number of communities. Each choice changes the next one's odds, but only slightly. So the odds at the start of a
//! block settle nearly all its choices, and only a draw that falls near a boundary needs them exactly.

use abcd_base::random::Purpose;
use abcd_base::vector;
use abcd_engine::{Result, Runner};

use super::classes::Class;
use crate::plan::Plan;

const BLOCK: u32 = if cfg!(test) { 4 } else { 256 };
/// Far more than rounding can move a boundary.
const MARGIN: f64 = 1e-9;

pub(super) struct Dealer<'a> {
    pub plan: &'a Plan,
    pub runner: &'a Runner<'a>,
    /// Each degree, descending, with the number of points that get it.
    pub levels: &'a [(f64, u32)],
    pub classes: &'a [Class],
}

/// A degree's class, and the places in it that it may choose from.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub class: u32,
    /// The points taken before.
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Dealt {
    /// Pearson's, of degree and k, or 0 where that is undefined.
    pub correlation: f64,
    /// The degrees that no free point could hold.
    pub misfits: u32,
}

/// The state of the classes during one level.
struct Odds {
    weights: Vec<f64>,
    taken: Vec<u32>,
    /// The points that can hold the level's degree.
    bounds: Vec<u32>,
    /// For each class, the draws that fall to it throughout the block are above the last class's `highs` and below its
    /// own `lows`.
    lows: Vec<f64>,
    highs: Vec<f64>,
}

impl Dealer<'_> {
    /// Tells `chosen` the choices, a block at a time.
    pub fn deal(&self, alpha: f64, chosen: &mut dyn FnMut(&[Choice])) -> Result<Dealt> {
        vector::widest(
            #[inline(always)]
            || self.deal_blocks(alpha, chosen),
        )
    }

    #[inline(always)]
    fn deal_blocks(&self, alpha: f64, chosen: &mut dyn FnMut(&[Choice])) -> Result<Dealt> {
        let Self { plan, runner, levels, classes } = *self;
        let mut odds = Odds::new(classes, alpha);
        let mut rng = plan.key.of(Purpose::Groups).rng();
        let mut misfits = 0;
        let mut sums = [0.0; 6];
        let mut choices = [Choice::default(); BLOCK as usize];
        for &(degree, count) in levels {
            let fitting = |class: &Class| {
                class.count_while(|size| room(class, size) * (1.0 + 1e-12) >= plan.inside_share * degree) as u32
            };
            odds.bounds = classes.iter().map(fitting).collect();
            for first in (0..count).step_by(BLOCK as usize) {
                runner.check_cancelled()?;
                let choices = &mut choices[..BLOCK.min(count - first) as usize];
                let mut left = odds.start_block(choices.len());
                for choice in choices.iter_mut() {
                    let (class, end) = if left > 0 {
                        left -= 1;
                        let class = odds.choose(rng.unit());
                        (class, odds.bounds[class])
                    } else {
                        misfits += 1;
                        roomiest(classes, &odds.taken)
                    };
                    *choice = Choice { class: class as u32, start: odds.taken[class], end };
                    odds.taken[class] += 1;
                }
                // Shifted values keep a constant column's variance at exactly 0.
                let x = degree - levels[levels.len() - 1].0;
                for choice in choices.iter() {
                    let y = classes[choice.class as usize].k - classes[0].k;
                    for (sum, term) in sums.iter_mut().zip([1.0, x, y, x * x, y * y, x * y]) {
                        *sum += term;
                    }
                }
                chosen(choices);
            }
        }
        let [n, x, y, xx, yy, xy] = sums;
        let spread = (n * xx - x * x) * (n * yy - y * y);
        Ok(Dealt { correlation: if spread > 0.0 { (n * xy - x * y) / spread.sqrt() } else { 0.0 }, misfits })
    }
}

fn room(class: &Class, smallest: u32) -> f64 {
    class.k * f64::from(smallest - 1)
}

/// The class whose next point has the most room, and the end of its points that have as much.
fn roomiest(classes: &[Class], taken: &[u32]) -> (usize, u32) {
    let next = classes.iter().enumerate().filter_map(|(at, class)| Some((at, class.smallest(taken[at] as usize)?)));
    let best = next.max_by(|a, b| room(&classes[a.0], a.1).total_cmp(&room(&classes[b.0], b.1)));
    let (at, size) = best.expect("there are as many points as degrees");
    (at, classes[at].count_while(|other| other >= size) as u32)
}

impl Odds {
    fn new(classes: &[Class], alpha: f64) -> Self {
        let favourite = if alpha > 0.0 { classes.last() } else { classes.first() }.map_or(1.0, |class| class.k);
        let weights = classes.iter().map(|class| libm::pow(class.k / favourite, alpha).max(1e-300)).collect();
        // Whole vectors of boundaries are compared, and no draw is above the spare ones.
        let boundaries = vec![f64::INFINITY; (classes.len() + 1).next_multiple_of(8)];
        Self { weights, taken: vec![0; classes.len()], bounds: Vec::new(), lows: boundaries.clone(), highs: boundaries }
    }

    #[inline(always)]
    fn free(&self, class: usize) -> u32 {
        self.bounds[class].saturating_sub(self.taken[class])
    }

    #[inline(always)]
    fn masses(&self) -> impl Iterator<Item = f64> {
        self.weights.iter().enumerate().map(|(class, weight)| weight * f64::from(self.free(class)))
    }

    /// Sets the boundaries for a block of this many draws. Returns the free points that can hold the degree.
    fn start_block(&mut self, draws: usize) -> u32 {
        let classes = 0..self.weights.len();
        let total: f64 = self.masses().sum();
        let loss = |class: usize| self.weights[class] * f64::from(self.free(class).min(draws as u32));
        let heaviest = classes.clone().filter(|&class| self.free(class) > 0).map(|class| self.weights[class]);
        let most_lost = classes.clone().map(loss).sum::<f64>().min(draws as f64 * heaviest.fold(0.0, f64::max));
        let drift = if 2.0 * most_lost < total { most_lost / (total - most_lost) + MARGIN } else { 2.0 };
        let mut sum = 0.0;
        for class in classes.clone() {
            sum += self.weights[class] * f64::from(self.free(class));
            self.lows[class] = sum / total - drift;
            self.highs[class] = sum / total + drift;
        }
        classes.map(|class| self.free(class)).sum()
    }

    #[inline(always)]
    fn choose(&self, unit: f64) -> usize {
        let mut class = 0;
        for highs in self.highs.as_chunks::<8>().0 {
            class += highs.iter().map(|&high| usize::from(high <= unit)).sum::<usize>();
        }
        if unit < self.lows[class] { class } else { self.choose_exactly(unit) }
    }

    #[inline(never)]
    fn choose_exactly(&self, unit: f64) -> usize {
        // The sums repeat those of `total`, which the target is below, so the class found has a free point.
        let total: f64 = self.masses().sum();
        let target = (unit * total).min(total.next_down());
        let mut sum = 0.0;
        let is_passed = |mass: &f64| {
            sum += mass;
            sum <= target
        };
        self.masses().filter(is_passed).count()
    }
}
