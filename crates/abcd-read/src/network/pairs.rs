//! A network's numbered edges as they were given, and the way from there to a simple graph, directed or not.

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_base::sort::sort;
use abcd_core::edge_hash;
use rayon::prelude::*;

use crate::direction::{Declared, Direction};
use crate::error::Result;
use crate::origin::Origin;

/// About this many edges are looked at to tell whether a list is directed.
const SAMPLE: u64 = 1 << 15;
/// A list seems directed if this many sampled pairs are joined both ways, and this many one way only.
const LEAST_PAIRS: usize = 10;

/// The two ends of each edge, in their file's order, with any loops and repeats. Not all are loops.
#[derive(Debug)]
pub struct Pairs {
    pairs: Vec<[u32; 2]>,
    declared: Declared,
    origin: Origin,
}

impl Pairs {
    pub(super) fn new(mut ends: Vec<u32>, declared: Declared, origin: Origin) -> Result<Self> {
        ends.shrink_to_fit();
        let pairs: Vec<[u32; 2]> =
            bytemuck::allocation::try_cast_vec(ends).unwrap_or_else(|(_, ends)| ends.as_chunks().0.to_vec());
        if pairs.iter().all(|[u, v]| u == v) {
            return Err(origin.refusal(None, "holds only loops"));
        }
        Ok(Self { pairs, declared, origin })
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.pairs.len()
    }

    /// The sorted arcs, or the sorted edges with the smaller end first. What is dropped or doubted goes to `notes`.
    ///
    /// `remedy` is how the user can keep a direction that is dropped, if there is a way.
    pub fn simple(
        self,
        direction: Direction,
        remedy: Option<Remedy>,
        notes: &mut Vec<Message>,
    ) -> Result<Vec<[u32; 2]>> {
        if direction == Direction::Kept {
            return self.into_arcs(notes);
        }
        // Many files need no change, and this one pass spares them seven.
        let are_simple = are_simple_and_sorted(&self.pairs);
        let loss = match self.declared {
            Declared::Directed => Some(Message::new("it is directed, and the direction is dropped")),
            Declared::Mixed => Some(Message::new("some of its edges are arcs, and their direction is dropped")),
            Declared::Nothing if !are_simple => self.seeming_loss(),
            Declared::Nothing | Declared::Undirected => None,
        };
        if let Some(loss) = loss {
            let remedy = remedy.filter(|_| self.declared != Declared::Mixed);
            notes.push(self.origin.note(loss.with_remedies(remedy)));
        }
        Ok(if are_simple { self.pairs } else { self.into_edges(notes) })
    }

    fn into_edges(mut self, notes: &mut Vec<Message>) -> Vec<[u32; 2]> {
        self.pairs.par_iter_mut().for_each(|pair| *pair = smaller_first(*pair));
        self.drop_loops_and_repeats("repeated or reversed edges", notes);
        self.pairs
    }

    fn into_arcs(mut self, notes: &mut Vec<Message>) -> Result<Vec<[u32; 2]>> {
        match self.declared {
            Declared::Mixed => {
                let cause = Message::new("has both arcs and undirected edges").remedy("write each edge as two arcs");
                return Err(self.origin.refusal(None, cause.remedy(Remedy::Omit("directed"))));
            }
            Declared::Undirected => {
                let fact = Message::new("it is undirected, so each edge became two arcs");
                notes.push(self.origin.note(fact.remedy(Remedy::Omit("directed"))));
                self.pairs.par_iter_mut().for_each(|pair| *pair = smaller_first(*pair));
                self.drop_loops_and_repeats("repeated or reversed edges", notes);
                let reversed: Vec<[u32; 2]> = self.pairs.par_iter().map(|&[u, v]| [v, u]).collect();
                self.pairs.extend(reversed);
                sort_pairs(&mut self.pairs);
            }
            Declared::Directed => self.drop_loops_and_repeats("repeated arcs", notes),
            Declared::Nothing => {
                self.drop_loops_and_repeats("repeated arcs", notes);
                if self.pairs.iter().all(|[u, v]| u < v) || self.pairs.iter().all(|[u, v]| u > v) {
                    let fact =
                        "it was read as arcs, though their ids all rise or all fall, as in a list of undirected edges";
                    notes.push(self.origin.note(Message::guess(fact).remedy(Remedy::Omit("directed"))));
                }
            }
        }
        Ok(self.pairs)
    }

    /// Leaves the pairs sorted. `repeats_name` is what the note calls the repeats.
    fn drop_loops_and_repeats(&mut self, repeats_name: &str, notes: &mut Vec<Message>) {
        let pairs = &mut self.pairs;
        let all = pairs.len();
        pairs.retain(|[u, v]| u != v);
        let loops = all - pairs.len();
        sort_pairs(pairs);
        pairs.dedup();
        pairs.shrink_to_fit();
        let repeats = all - loops - pairs.len();
        if loops + repeats > 0 {
            notes.push(self.origin.note(format!("{loops} loops and {repeats} {repeats_name} were dropped")));
        }
    }

    /// A note, if the list seems directed. An undirected one has every edge once, or every edge both ways.
    fn seeming_loss(&self) -> Option<Message> {
        let most_hash = (u64::MAX / self.pairs.len() as u64).saturating_mul(SAMPLE + 1);
        let is_sampled = |&pair: &[u32; 2]| {
            let [u, v] = smaller_first(pair);
            u != v && edge_hash(u, v) <= most_hash
        };
        let mut sample: Vec<[u32; 2]> = self.pairs.par_iter().copied().filter(is_sampled).collect();
        sample.sort_unstable();
        sample.dedup();
        let mutual_arcs = sample.iter().filter(|&&[u, v]| sample.binary_search(&[v, u]).is_ok()).count();
        let one_way = sample.len() - mutual_arcs;
        let fact = "it seems directed, since it joins some pairs both ways and some one way; the direction is dropped";
        (one_way.min(mutual_arcs / 2) >= LEAST_PAIRS).then(|| Message::new(fact))
    }
}

/// Whether the edges ascend strictly, each with its smaller end first.
fn are_simple_and_sorted(edges: &[[u32; 2]]) -> bool {
    let word = |[u, v]: [u32; 2]| u64::from(u) << 32 | u64::from(v);
    let ascends = |[u, v]: [u32; 2]| u < v;
    edges.first().is_none_or(|&first| ascends(first))
        && edges.is_sorted_by(|&earlier, &later| word(earlier) < word(later) && ascends(later))
}

fn smaller_first([u, v]: [u32; 2]) -> [u32; 2] {
    [u.min(v), u.max(v)]
}

fn sort_pairs(edges: &mut [[u32; 2]]) {
    let Ok(words) = bytemuck::try_cast_slice_mut::<_, u64>(edges) else { return edges.par_sort_unstable() };
    // The first end must be the upper half while the words are sorted.
    let turn = |words: &mut [u64]| {
        if cfg!(target_endian = "little") {
            words.par_iter_mut().for_each(|word| *word = word.rotate_left(32));
        }
    };
    turn(words);
    sort(words);
    turn(words);
}
