//! The out-degrees that were asked for, and whether a directed graph can have them.

use std::cmp::Reverse;
use std::sync::Arc;

use super::declaration::default_of;
use super::{Builder, Degrees, OutDegrees};
use crate::error::{Result, refuse};

#[derive(Clone, Debug)]
pub(crate) enum Direction {
    Named(OutDegrees),
    /// By id.
    Given(Arc<[u32]>),
}

impl Direction {
    /// The in-degrees must have been validated.
    pub(super) fn resolve(asked: &Builder) -> Result<Option<Self>> {
        if !asked.directed {
            return Ok(None);
        }
        let (Some(outs), Some(ins)) = (&asked.given_out_degrees, &asked.degrees) else {
            return Ok(Some(Self::Named(asked.out_degrees.unwrap_or_else(|| default_of("out_degrees")))));
        };
        if outs.len() != ins.len() {
            refuse!("given_out_degrees", "has {} values, and `degrees` has {}; they must match", outs.len(), ins.len());
        }
        let out_sum: u64 = outs.iter().copied().map(u64::from).sum();
        let in_sum: u64 = ins.iter().map(|&degree| degree as u64).sum();
        if out_sum != in_sum {
            refuse!("given_out_degrees", "sums to {out_sum}, and `degrees` to {in_sum}; each arc counts once in both");
        }
        if let Some(cause) = obstacle(outs.iter().zip(ins).map(|(&out, &into)| [out, into as u32]).collect()) {
            refuse!("given_out_degrees", "and `degrees` are those of no directed graph: {cause}; lower the largest");
        }
        Ok(Some(Self::Given(outs.as_slice().into())))
    }

    /// A bound on the out-degrees, beside these in-degrees.
    pub fn largest(&self, in_degrees: &Degrees) -> f64 {
        match self {
            Self::Named(_) => in_degrees.largest(),
            Self::Given(degrees) => degrees.iter().copied().max().unwrap_or(0).into(),
        }
    }
}

/// Why no directed graph without loops and repeats has these out-degrees and in-degrees, whose sums are equal.
///
/// It is the test of Fulkerson, Chen and Anstee.
pub(crate) fn obstacle(mut degrees: Vec<[u32; 2]>) -> Option<String> {
    let count = degrees.len();
    for (side, name) in ["out", "in"].into_iter().enumerate() {
        if let Some(own) = degrees.iter().find(|own| own[side] as usize >= count) {
            return Some(format!("an {name}-degree is {}, and there are only {} other vertices", own[side], count - 1));
        }
    }
    degrees.sort_unstable_by_key(|&own| Reverse(own));
    // How many vertices have each in-degree: of all, and of the first few that could take an arc from every one of those.
    let mut of_all = vec![0u32; count];
    let mut of_first = vec![0u32; count];
    for &[_, into] in &degrees {
        of_all[into as usize] += 1;
    }
    let [mut needed, mut room, mut open, mut open_first] = [0, 0, count as u64, 0];
    for (before, &[out, into]) in degrees.iter().enumerate() {
        open -= u64::from(of_all[before]);
        open_first -= u64::from(of_first[before]);
        if into as usize > before {
            of_first[into as usize] += 1;
            open_first += 1;
        }
        needed += u64::from(out);
        room += open;
        // None of the first takes an arc from itself.
        if needed > room - open_first {
            return Some(format!(
                "the {} largest out-degrees need {needed} arcs, and the in-degrees can take only {} from those vertices",
                before + 1,
                room - open_first
            ));
        }
    }
    None
}
