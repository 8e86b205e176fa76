//! Joining pairs of holes. A pair that would be a loop or a repeat is switched with a random edge, as in the model.

use abcd_base::random::Rng;

use super::AT_ONCE;
use crate::log::Log;
use crate::rows::{Part, Rows, Stub};
use crate::tuning::{LEAST_TRIES, TRIES_PER_PAIR, TRIES_PER_TURN};

pub fn pair_up(holes: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    holes.as_chunks().0.iter().copied()
}

/// Joins the first hole to the second, the third to the fourth, and so on. Returns the holes that found no place.
///
/// `partner` tries to draw a uniform stub of an edge in this part.
pub fn place(
    rows: &Rows,
    holes: &[u32],
    part: Part,
    partner: impl Fn(&mut Rng) -> Option<Stub>,
    rng: &mut Rng,
    log: &mut Log,
) -> Vec<u32> {
    let mut waiting = Vec::new();
    for holes in holes.chunks(AT_ONCE) {
        rows.prefetch(holes);
        for [a, b] in pair_up(holes) {
            if rows.can_join(a, b) { rows.join([a, b], part, log) } else { waiting.extend([a, b]) }
        }
    }
    let mut tries = LEAST_TRIES + TRIES_PER_PAIR * (holes.len() / 2) as u64;
    while !waiting.is_empty() && tries > 0 {
        for [a, b] in pair_up(&std::mem::take(&mut waiting)) {
            let mut is_placed = rows.can_join(a, b);
            if is_placed {
                rows.join([a, b], part, log);
            }
            for _ in 0..TRIES_PER_TURN.min(tries) {
                if is_placed {
                    break;
                }
                tries -= 1;
                is_placed = partner(rng).is_some_and(|stub| try_switch(rows, [a, b], stub, part, log));
            }
            if !is_placed {
                waiting.extend([a, b]);
            }
        }
        // Holes that cannot be placed together may be with others.
        rng.shuffle(&mut waiting);
    }
    waiting
}

/// Joins each of two holes to one end of a stub's edge, which is cut, if neither would be a loop or a repeat.
fn try_switch(rows: &Rows, [a, b]: [u32; 2], stub: Stub, part: Part, log: &mut Log) -> bool {
    let [x, y] = [stub.vertex, rows.get(stub.slot)];
    let is_possible = rows.can_join(a, x) && rows.can_join(b, y);
    if is_possible {
        rows.cut([x, y], part, log);
        rows.join([a, x], part, log);
        rows.join([b, y], part, log);
    }
    is_possible
}
