//! The scales of a study's figure, which all its panels share.

use super::{Across, Curves, Up};
use crate::plot::canvas::{HEIGHT, Point, Scale, WIDTH};

/// Values that span more than this factor get a logarithmic axis.
const LOG_SPAN: f64 = 30.0;
/// The factor that fractions must span to get one, since a mixing from 0.01 to 0.9 is better drawn without.
const LOG_SPAN_OF_FRACTIONS: f64 = 500.0;
/// The least of a cost that an axis shows, since a logarithm has no 0.
const LEAST_COST: f64 = 1e-6;
/// The pixels between two ticks whose labels do not touch.
const TICK_ROOM: f64 = 36.0;
/// The share of a panel's width that stays free on each side, so that no point touches the labels.
const INSET: f64 = 0.035;

pub struct Scales {
    pub across: Scale,
    /// The share of the panel's width, and the label, of each tick of `across`.
    pub ticks: Vec<(f64, String)>,
    pub up: Scale,
    inset: f64,
}

impl Scales {
    /// Where these values are in a panel.
    pub fn place(&self, across: f64, up: f64) -> Point {
        [inset_by(self.inset, self.across.share(across)) * WIDTH, (1.0 - self.up.share(up)) * HEIGHT]
    }
}

fn inset_by(inset: f64, share: f64) -> f64 {
    inset + share * (1.0 - 2.0 * inset)
}

impl Curves {
    pub(super) fn scales(&self) -> Scales {
        let mut places: Vec<f64> = self.spots.iter().filter_map(|spot| spot.across).collect();
        places.sort_by(f64::total_cmp);
        places.dedup();
        let across = self.scale_across(&places);
        let inset = if self.across == Across::Names { 0.0 } else { INSET };
        let ticks = self.ticks(across, &places).into_iter().map(|(share, label)| (inset_by(inset, share), label));
        Scales { across, ticks: ticks.collect(), up: self.scale_up(across), inset }
    }

    fn scale_across(&self, places: &[f64]) -> Scale {
        let [low, high] = span(places.iter().copied());
        if self.across == Across::Names {
            return Scale::Linear(1.0);
        }
        if places.is_empty() {
            return Scale::around(0.0, 1.0);
        }
        let is_scaling = self.up == Up::Amount && high >= 4.0 * low;
        if low >= 1.0 && (is_scaling || high > LOG_SPAN * low) {
            return Scale::of_counts(low, high);
        }
        if low > 0.0 && high > low * if high > 1.0 { LOG_SPAN } else { LOG_SPAN_OF_FRACTIONS } {
            return Scale::of_shares(low, high);
        }
        Scale::around(low, high)
    }

    /// Counts that were given, such as 1, 2, 4 and 8 threads, are their own ticks if there is room.
    fn ticks(&self, scale: Scale, places: &[f64]) -> Vec<(f64, String)> {
        if self.across == Across::Names {
            return Vec::new();
        }
        let own: Vec<_> = places.iter().map(|&place| scale.tick(place)).collect();
        let are_counts =
            matches!(self.across, Across::Given | Across::Steps) && places.iter().all(|place| place.fract() == 0.0);
        let have_room = own.windows(2).all(|pair| (pair[1].0 - pair[0].0) * WIDTH >= TICK_ROOM);
        if are_counts && have_room { own } else { scale.ticks() }
    }

    fn scale_up(&self, across: Scale) -> Scale {
        let means = self.spots.iter().filter_map(|spot| spot.mean);
        let [least, _] = span(means.clone());
        if self.up == Up::Score {
            // A score a hair below 0 is not worth another step of the axis.
            return Scale::around(if least < -0.01 { least } else { 0.0 }, 1.0);
        }
        let ends = self.spots.iter().filter_map(|spot| spot.band).flatten().filter(|&end| end > 0.0 || least < 0.0);
        let ideal = self.facets.iter().flat_map(|facet| &facet.ideals).flatten().map(|point| point[1]);
        let [low, high] = span(means.chain(ends).chain(ideal));
        if low > high {
            return Scale::around(0.0, 1.0);
        }
        if least < 0.0 || (least == 0.0 && self.up != Up::Amount) {
            return Scale::around(low, high.max(0.0));
        }
        let [low, high] = [low, high].map(|end| end.clamp(LEAST_COST, f64::MAX));
        let is_logarithmic = match (self.up, across) {
            (Up::Efficiency, _) => false,
            // The ideal line is straight only if both axes are of one kind.
            (Up::Speedup, _) => matches!(across, Scale::Log(..)),
            (Up::Amount, Scale::Log(..)) => true,
            _ => high > LOG_SPAN * least.max(LEAST_COST),
        };
        if is_logarithmic { Scale::of_shares(low, high) } else { Scale::around(0.0, high) }
    }
}

fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}
