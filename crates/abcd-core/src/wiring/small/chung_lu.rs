//! The Chung-Lu model in one community: pairs drawn by weight until enough of them differ.

use super::sets::{EdgeSet, Mender};
use super::{Pair, Rules, Wirer, narrow, pair};
use crate::random::{Column, Stream, pick};
use crate::tuning::{TRIES_PER_SUCCESS, patience};
use crate::wiring::horizon;

impl Wirer {
    /// Wires `wanted` edges, or as many as the vertices of positive weight can hold.
    pub fn chung_lu(&mut self, weights: &[f64], wanted: u64, rules: Rules, stream: &mut Stream) {
        let (size, active) = (weights.len(), weights.iter().filter(|&&weight| weight > 0.0).count());
        let room = if rules.multigraph && active > 0 { usize::MAX } else { active * active.saturating_sub(1) / 2 };
        let (wanted, mut alias) = (room.min(wanted as usize), std::mem::take(&mut self.alias));
        alias.rebuild(weights);
        let (columns, mut local) = (alias.columns(), stream.clone());
        self.edges.clear();
        self.edges.extend((0..wanted).map(|_| draw(columns, &mut local)));
        *stream = local;
        if rules.multigraph {
            self.sorter.sort(&mut self.edges, size);
        } else {
            self.simplify(size, rules.use_matrix(size, wanted), TopUp { weights, columns, stream });
        }
        self.alias = alias;
    }
}

#[inline(always)]
fn draw(columns: &[Column], stream: &mut Stream) -> Pair {
    pair(pick(columns, stream.word()) as usize, pick(columns, stream.word()) as usize)
}

/// Draws a new pair for each one that collided. When draws stall, [`horizon`] goes on with the same law.
struct TopUp<'a> {
    weights: &'a [f64],
    columns: &'a [Column],
    stream: &'a mut Stream,
}

impl Mender for TopUp<'_> {
    fn mend(self, set: &mut impl EdgeSet, edges: &mut Vec<Pair>, pending: &mut Vec<Pair>) {
        let (wanted, mut stream) = (edges.len() + pending.len(), self.stream.clone());
        let mut tries = patience(wanted as u64);
        pending.clear();
        while edges.len() < wanted && tries > 0 {
            let drawn = draw(self.columns, &mut stream);
            tries -= 1;
            if !set.is_taken(drawn) {
                set.toggle(drawn);
                edges.push(drawn);
                tries += TRIES_PER_SUCCESS;
            }
        }
        for edge in
            horizon::draw_absent(self.weights, wanted - edges.len(), |edge| set.is_taken(narrow(edge)), &mut stream)
        {
            set.toggle(narrow(edge));
            edges.push(narrow(edge));
        }
        *self.stream = stream;
    }
}
