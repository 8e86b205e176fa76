//! Alternating trails, which place every arc that any simple directed graph on these stubs could.
//!
//! A trail starts at a source that lacks an arc, and adds one. While that target has no stub free, it removes another arc
//! into it, and goes on from that arc's source. This is a maximum flow, found in Dinic's phases. The arcs that are absent
//! are never listed, so a phase takes time in proportion to those that are there.

use abcd_base::edge::Edge;
use abcd_base::random::Rng;
use abcd_engine::{Result, Runner};

const UNSEEN: u32 = u32::MAX;

/// The sorted arcs after all trails. `lacking` has each vertex's free out-stubs and in-stubs, and is left with the rest.
pub(super) fn complete(
    arcs: &[Edge],
    lacking: &mut [Vec<u32>; 2],
    runner: &Runner,
    rng: &mut Rng,
) -> Result<Vec<Edge>> {
    let mut rows = vec![Vec::new(); lacking[0].len()];
    for arc in arcs {
        rows[arc.low() as usize].push(arc.high());
    }
    while let Some(mut phase) = Phase::new(&rows, lacking, rng) {
        for start in std::mem::take(&mut phase.starts) {
            runner.check_cancelled()?;
            while lacking[0][start as usize] > 0 && phase.follow(start, &mut rows, &mut lacking[1]) {
                lacking[0][start as usize] -= 1;
            }
        }
    }
    Ok((0..).zip(&rows).flat_map(|(source, row)| row.iter().map(move |&target| Edge::arc(source, target))).collect())
}

/// The shortest trails, in layers.
struct Phase {
    /// The sources that lack an arc.
    starts: Vec<u32>,
    layers: Vec<Layer>,
    /// For each source, the first target of its layer that it has not ruled out, or `UNSEEN` once none is left.
    cursors: Vec<u32>,
}

/// The targets that trails first reach after one number of steps.
struct Layer {
    targets: Vec<u32>,
    /// For each, the sources of the next layer that have an arc into it and may still lead on.
    onward: Vec<Vec<u32>>,
    /// For each place, one at or after it. Following them ends at the first target that may still lead on.
    skips: Vec<u32>,
}

impl Layer {
    fn first_alive(&mut self, mut place: u32) -> u32 {
        while self.skips[place as usize] != place {
            self.skips[place as usize] = self.skips[self.skips[place as usize] as usize];
            place = self.skips[place as usize];
        }
        place
    }
}

impl Phase {
    /// Nothing if no trail is left.
    fn new(rows: &[Vec<u32>], [lacking_outs, lacking_ins]: &[Vec<u32>; 2], rng: &mut Rng) -> Option<Self> {
        let vertices = 0..rows.len() as u32;
        let mut starts: Vec<u32> = vertices.clone().filter(|&vertex| lacking_outs[vertex as usize] > 0).collect();
        if starts.is_empty() {
            return None;
        }
        let mut sources_of = vec![Vec::new(); rows.len()];
        for (source, row) in (0..).zip(rows) {
            for &target in row {
                sources_of[target as usize].push(source);
            }
        }
        let mut unseen: Vec<u32> = vertices.collect();
        rng.shuffle(&mut starts);
        rng.shuffle(&mut unseen);

        let mut depths: Vec<u32> = lacking_outs.iter().map(|&stubs| if stubs > 0 { 0 } else { UNSEEN }).collect();
        let mut layers = Vec::new();
        let mut sources = starts.clone();
        while !sources.is_empty() {
            let mut targets = Vec::new();
            for &source in &sources {
                let is_absent =
                    |target: &mut u32| *target != source && rows[source as usize].binary_search(target).is_err();
                targets.extend(unseen.extract_if(.., is_absent));
            }
            let is_last = targets.iter().any(|&target| lacking_ins[target as usize] > 0);
            let depth = layers.len() as u32 + 1;
            let mut onward = Vec::new();
            sources.clear();
            for &target in targets.iter().filter(|_| !is_last) {
                let mut own = std::mem::take(&mut sources_of[target as usize]);
                for &source in &own {
                    if depths[source as usize] == UNSEEN {
                        depths[source as usize] = depth;
                        sources.push(source);
                    }
                }
                own.retain(|&source| depths[source as usize] == depth);
                rng.shuffle(&mut own);
                onward.push(own);
            }
            layers.push(Layer { skips: (0..=targets.len() as u32).collect(), targets, onward });
            if is_last {
                return Some(Self { starts, layers, cursors: vec![0; rows.len()] });
            }
        }
        None
    }

    /// Seeks a trail from this source, and applies it. Returns whether there was one.
    fn follow(&mut self, start: u32, rows: &mut [Vec<u32>], lacking_ins: &mut [u32]) -> bool {
        // Each step's source, and the place of its target in that step's layer.
        let mut trail: Vec<(u32, u32)> = Vec::new();
        let mut source = start;
        loop {
            let Some(place) = self.next_target(source, trail.len(), rows) else {
                let Some((earlier, _)) = trail.pop() else { return false };
                source = earlier;
                continue;
            };
            let is_last = trail.len() + 1 == self.layers.len();
            let layer = &mut self.layers[trail.len()];
            let target = layer.targets[place as usize];
            if is_last && lacking_ins[target as usize] > 0 {
                lacking_ins[target as usize] -= 1;
                trail.push((source, place));
                self.apply(&trail, rows);
                return true;
            }
            let mut onward = layer.onward.get_mut(place as usize);
            while onward.as_mut().is_some_and(|own| own.pop_if(|next| self.cursors[*next as usize] == UNSEEN).is_some())
            {
            }
            match onward.and_then(|own| own.last().copied()) {
                Some(next) => trail.push((std::mem::replace(&mut source, next), place)),
                None => layer.skips[place as usize] = place + 1,
            }
        }
    }

    /// The place of the next target in its layer that the source could add an arc to.
    fn next_target(&mut self, source: u32, depth: usize, rows: &[Vec<u32>]) -> Option<u32> {
        let layer = &mut self.layers[depth];
        let cursor = &mut self.cursors[source as usize];
        while *cursor != UNSEEN {
            let place = layer.first_alive(*cursor);
            match layer.targets.get(place as usize) {
                None => *cursor = UNSEEN,
                Some(target) if *target == source || rows[source as usize].binary_search(target).is_ok() => {
                    *cursor = place + 1
                }
                Some(_) => {
                    *cursor = place;
                    return Some(place);
                }
            }
        }
        None
    }

    fn apply(&mut self, trail: &[(u32, u32)], rows: &mut [Vec<u32>]) {
        for (layer, &(source, place)) in self.layers.iter_mut().zip(trail) {
            let target = layer.targets[place as usize];
            let row = &mut rows[source as usize];
            row.insert(row.partition_point(|&other| other < target), target);
            if let Some(next) = layer.onward.get_mut(place as usize).and_then(Vec::pop) {
                let row = &mut rows[next as usize];
                row.remove(row.partition_point(|&other| other < target));
            }
        }
    }
}
