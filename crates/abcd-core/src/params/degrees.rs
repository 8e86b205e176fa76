//! The degrees that were asked for: a law or a sequence.

use std::sync::Arc;

use abcd_base::edge::WordMap;
use abcd_base::laws::{Levels, PowerLaw};
use abcd_base::message::{Compose as _, Fact, Message, Remedy, Warnings};

use super::builder::exponent;
use super::declaration::default_of;
use super::{Asked as _, Builder, Family, Hyperedges, Order};
use crate::error::{Result, refuse};

/// One vertex's stubs must fit one task.
const MAX_DEGREE: u64 = 1 << 30;
/// Degrees whose largest is under this many times the smallest are nearly all alike.
const LEAST_SPREAD: f64 = 1.4;

#[derive(Clone, Debug)]
pub(crate) enum Degrees {
    Law {
        law: PowerLaw,
        /// The mean that was asked for in place of a minimum.
        mean: Option<f64>,
    },
    Given {
        levels: Arc<Levels>,
        /// Each vertex's rank, when vertices keep the order given.
        ranks: Arc<[u32]>,
    },
}

impl Degrees {
    pub(super) fn resolve(
        asked: &Builder,
        vertices: u32,
        order: Order,
        hyperedges: Option<&Hyperedges>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let limit = match hyperedges {
            None => u64::from(vertices) - 1,
            Some(_) if asked.multigraph => MAX_DEGREE,
            Some(hyperedges) => hyperedges.most_degree(vertices),
        };
        let Some(degrees) = &asked.degrees else { return Self::law(asked, vertices, limit.min(MAX_DEGREE), warnings) };
        Self::given(asked, degrees, order, limit, warnings)
    }

    /// The largest that a degree can be.
    pub fn largest(&self) -> f64 {
        match self {
            Self::Law { law, .. } => law.max.into(),
            Self::Given { levels, .. } => levels.heaviest(),
        }
    }

    /// The expected sum of the degrees.
    pub fn volume(&self, vertices: u32) -> f64 {
        match self {
            Self::Law { law, .. } => law.mean() * f64::from(vertices),
            Self::Given { levels, .. } => levels.volume(),
        }
    }

    fn law(asked: &Builder, vertices: u32, limit: u64, warnings: &mut Warnings) -> Result<Self> {
        let gamma = exponent("gamma", asked.gamma.unwrap_or_else(|| default_of("gamma")))?;
        let root = (u64::from(vertices) - 1).isqrt() + 1;
        let floor = asked.min_degree.unwrap_or(0).max(asked.avg_degree.map_or(0, |mean| mean.ceil() as u64));
        let max = asked.max_degree.unwrap_or(if floor > root { floor.saturating_mul(2) } else { root });
        if max > limit && asked.max_degree.is_some() {
            warnings
                .push(format!("the largest degree was lowered from {max} to {limit}, the most that a vertex can have"));
        }
        let max = max.min(limit) as u32;
        let ceiling = match asked.max_degree {
            Some(asked) if asked <= limit => format!("`max_degree`, {max}"),
            _ => format!("{max}, the largest degree among {vertices} vertices"),
        };

        if let Some(mean) = asked.avg_degree {
            if !(mean >= 1.0 && mean <= max.into()) {
                refuse!("avg_degree", "is {mean}; it must be from 1 to {ceiling}");
            }
            let least = PowerLaw::new(gamma, 1, max).mean();
            if mean < least {
                let least = (least * 1000.0).ceil() / 1000.0;
                refuse!("avg_degree", "is {mean}; it must be at least {least}, or raise `gamma` or lower `max_degree`");
            }
            let law = PowerLaw::with_mean(gamma, mean, max);
            warnings.extend(narrowed_by_default(asked, &law));
            return Ok(Self::Law { law, mean: Some(mean) });
        }
        let min = asked.min_degree.unwrap_or(max.min(default_of("min_degree")).into());
        if min > max.into() {
            refuse!("min_degree", "is {min}; it must be at most {ceiling}");
        }
        if min == 0 && max > 0 && gamma > 0.0 {
            refuse!("min_degree", "is 0, where a power law is infinite; use 1 or more, or give `degrees` with zeros");
        }
        let law = PowerLaw::new(gamma, min as u32, max);
        warnings.extend(narrowed_by_default(asked, &law));
        Ok(Self::Law { law, mean: None })
    }

    fn given(asked: &Builder, degrees: &[f64], order: Order, limit: u64, warnings: &mut Warnings) -> Result<Self> {
        let is_graph = asked.family() == Family::Graph;
        let exact = asked.is_exact();
        let mut counts = WordMap::<u64, u32>::default();
        for (&degree, place) in degrees.iter().zip(1u64..) {
            if !(0.0..=MAX_DEGREE as f64).contains(&degree) {
                refuse!("degrees", "has {degree} as value {place}; a degree must be from 0 to {MAX_DEGREE}");
            }
            if exact && degree != f64::from(degree as u32) {
                refuse!("degrees", "has {degree} as value {place}; only `model` chung-lu takes fractions");
            }
            *counts.entry(degree.abs().to_bits()).or_default() += 1;
        }
        let mut levels = Levels::new(counts.into_iter().map(|(bits, count)| (f64::from_bits(bits), count)));
        let mut lowered = None;
        if is_graph && exact && levels.is_odd() {
            let largest = levels.weights[0];
            let text =
                format!("the degrees' sum is odd, so the largest was lowered from {largest} to {}", largest - 1.0);
            warnings.push(Message::new(text).stating(Fact::LoweredDegree { from: largest as u64 }));
            lowered = degrees.iter().position(|&degree| degree == largest);
            levels = levels.made_even();
        }
        if is_graph && !asked.multigraph {
            require_simple(asked, &levels, exact)?;
        }
        if !is_graph && levels.heaviest() > limit as f64 {
            let largest = levels.heaviest();
            if asked.directed {
                refuse!("degrees", "has {largest}, and there are only {limit} other vertices");
            }
            refuse!("degrees", "has {largest}, and only {limit} different edges of `edge_sizes` can hold a vertex");
        }

        let mut ranks = Arc::default();
        if order == Order::Input {
            let firsts =
                levels.weights.iter().map(|weight| weight.to_bits()).zip(levels.ranks.bounds().iter().copied());
            let mut next: WordMap<u64, u32> = firsts.collect();
            let rank = |(vertex, degree): (usize, &f64)| {
                let next = next.entry((degree.abs() - f64::from(lowered == Some(vertex))).to_bits()).or_default();
                std::mem::replace(next, *next + 1)
            };
            ranks = degrees.iter().enumerate().map(rank).collect();
        }
        Ok(Self::Given { levels: Arc::new(levels), ranks })
    }
}

/// A warning if a bound that was left to its default leaves no room for a power law.
fn narrowed_by_default(asked: &Builder, law: &PowerLaw) -> Option<Message> {
    let remedy = match (asked.max_degree, asked.min_degree, asked.avg_degree) {
        (None, ..) => Remedy::Raise("max_degree"),
        (Some(_), None, None) => Remedy::Lower("min_degree"),
        _ => return None,
    };
    let is_narrow = f64::from(law.max) < LEAST_SPREAD * f64::from(law.min);
    let fact = format!("a default bound leaves every degree {}, which is no power law", law.span());
    is_narrow.then(|| Message::new(fact).stating(Fact::NarrowDegrees { min: law.min, max: law.max }).remedy(remedy))
}

fn require_simple(asked: &Builder, levels: &Levels, exact: bool) -> Result<()> {
    let largest = levels.weights[0];
    let others = levels.ranks.total() - 1;
    let cause = if largest > others.into() {
        format!("a degree is {largest}, and there are only {others} other vertices")
    } else if !levels.has_room() {
        "their sum asks for more edges than the vertices of positive degree can hold".to_owned()
    } else if let Some(count) = exact.then(|| levels.overfull_prefix()).flatten() {
        format!("the {count} largest need more neighbours than the rest can give (Erdős-Gallai)")
    } else {
        return Ok(());
    };
    let has_cover = asked.overlap.is_some() || asked.shared_vertices.is_some();
    let otherwise = if has_cover { "" } else { ", or allow repeated edges with `multigraph`" };
    refuse!("degrees", "is not graphical: {cause}; lower the largest{otherwise}")
}
