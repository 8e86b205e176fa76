//! Inside degrees that are given for each vertex, in place of a ξ.

use std::sync::Arc;

use abcd_base::message::{Compose as _, Fact, Message, Warnings};

use super::Builder;
use crate::communities::Communities;
use crate::error::{Result, refuse};

/// How many of each vertex's edges stay in its community. The outliers count as one.
#[derive(Clone, Debug)]
pub(crate) struct InsideDegrees {
    /// By id. Each community's sum is even.
    pub degrees: Arc<[u32]>,
    /// The share of each community's stubs that leave it, by descending size, without the outliers.
    pub xi: Arc<[f64]>,
    /// Whether an outlier has an inside degree.
    pub joins_outliers: bool,
}

/// Sums over one community's members.
#[derive(Clone, Copy, Default)]
struct Totals {
    volume: f64,
    inside: u64,
    /// The first member of the largest inside degree, and that degree.
    leader: usize,
    largest: u32,
}

impl InsideDegrees {
    /// Refuses a value that its vertex cannot have. The vertices must still be in the order of the input.
    pub(super) fn validate(asked: &Builder, membership: &Communities) -> Result<()> {
        let (Some(inside_degrees), Some(degrees)) = (&asked.inside_degrees, &asked.degrees) else { return Ok(()) };
        if inside_degrees.len() != degrees.len() {
            let counts = (inside_degrees.len(), degrees.len());
            refuse!("inside_degrees", "has {} values, and `degrees` has {}; they must match", counts.0, counts.1);
        }
        let sizes = membership.sizes();
        for (((&inside, &degree), &number), place) in
            inside_degrees.iter().zip(degrees).zip(&membership.labels).zip(1u64..)
        {
            if inside > 0 && f64::from(inside) > degree {
                refuse!("inside_degrees", "has {inside} as value {place}, and that vertex's whole degree is {degree}");
            }
            let others = sizes[number as usize] - 1;
            if inside > others {
                let community = asked.names.of(number);
                refuse!(
                    "inside_degrees",
                    "has {inside} as value {place}, and {community} has only {others} other members"
                );
            }
        }
        Ok(())
    }

    /// Takes the validated inside degrees out of `asked`, and makes each community's sum even.
    pub(super) fn resolve(asked: &mut Builder, membership: &Communities, warnings: &mut Warnings) -> Option<Self> {
        let mut inside_degrees = asked.inside_degrees.take()?;
        let degrees = asked.degrees.as_ref()?;
        follow_lowered_degree(&mut inside_degrees, degrees);

        let mut totals = vec![Totals::default(); membership.count as usize];
        for (vertex, ((&inside, degree), &number)) in
            inside_degrees.iter().zip(degrees).zip(&membership.labels).enumerate()
        {
            let own = &mut totals[number as usize];
            own.volume += degree;
            own.inside += u64::from(inside);
            if inside > own.largest {
                own.leader = vertex;
                own.largest = inside;
            }
        }
        let odd: Vec<usize> = (0..totals.len()).filter(|&number| totals[number].inside % 2 == 1).collect();
        for &number in &odd {
            inside_degrees[totals[number].leader] -= 1;
            totals[number].inside -= 1;
        }
        if let Some(&first) = odd.first() {
            let others = if odd.len() > 1 { format!(" and of {} more", odd.len() - 1) } else { String::new() };
            let community = asked.names.of(first as u32);
            let text =
                format!("the inside degrees of {community}{others} have an odd sum, so the largest was lowered by 1");
            warnings.push(Message::new(text).stating(Fact::LoweredInsideDegrees { communities: odd.len() as u64 }));
        }

        let (outliers, communities) = totals.split_at(usize::from(membership.has_outlier_slot));
        let xi = |own: &Totals| if own.volume > 0.0 { 1.0 - own.inside as f64 / own.volume } else { 0.0 };
        Some(Self {
            degrees: inside_degrees.into(),
            xi: communities.iter().map(xi).collect(),
            joins_outliers: outliers.iter().any(|own| own.inside > 0),
        })
    }
}

/// An odd sum of the degrees lowers the first of the largest. This keeps that vertex's inside degree within it.
fn follow_lowered_degree(inside_degrees: &mut [u32], degrees: &[f64]) {
    if degrees.iter().map(|&degree| degree as u64).sum::<u64>().is_multiple_of(2) {
        return;
    }
    let largest = degrees.iter().copied().fold(0.0, f64::max);
    if let Some(vertex) = degrees.iter().position(|&degree| degree == largest) {
        inside_degrees[vertex] = inside_degrees[vertex].min(largest as u32 - 1);
    }
}
