//! One community's plan to join its pieces. Each switching joins two of them, whichever of the others are made.
//!
//! | a piece gives | the rest gives | the mixing |
//! |---|---|---|
//! | an edge of its spanning tree | a *spare* edge: one on a cycle | stays |
//! | an outside edge, if it has no other | a spare edge | stays |
//! | an outside edge | an outside edge, once no spare is left | falls |
//! | an edge of its tree, if it has no other | two outside edges, once no spare is left | falls |

use std::cmp::Reverse;

use abcd_base::edge::{Edge, WordMap};
use abcd_base::random::Rng;

use crate::finish::draft::Draft;
use crate::finish::forest::Forest;
use crate::finish::sample::{Entry, Sample, turned};
use crate::finish::switching::Switching;
use crate::kinds::{looking_ahead, looking_twice_ahead};
use crate::tuning::TRIES_PER_TURN;

/// What one community knows in a round.
pub(super) struct View<'a> {
    pub draft: &'a Draft<'a>,
    pub sample: &'a Sample,
    pub forest: &'a Forest,
    pub community: u32,
    /// The root of its largest piece.
    pub core: u32,
    /// Whether the sample has every edge of every member.
    pub is_whole: bool,
}

pub(super) struct Plan {
    /// Those that the graph allows, each by itself.
    pub switchings: Vec<Switching>,
    /// Whether this round or a larger sample can join anything.
    pub has_hope: bool,
}

/// The edges that a piece can give. Each is a uniform one of its kind, or all of them in a random order.
#[derive(Default)]
struct Piece {
    is_core: bool,
    tree_edge: Option<[u32; 2]>,
    spares: Vec<[u32; 2]>,
    /// The member comes first. In a cover, those that no other community holds come last, and are taken first.
    stubs: Vec<[u32; 2]>,
}

impl View<'_> {
    pub fn plan(&self, entries: &mut [Entry], rng: &mut Rng) -> Plan {
        let mut pieces = self.pieces(entries, rng);
        let has_handles = pieces.iter().any(|piece| !piece.is_core);
        // Those with cycles bring more spares. Those with few outside edges have the most need of them.
        rng.shuffle(&mut pieces);
        pieces.sort_by_key(|piece| (piece.spares.is_empty(), !piece.is_core, piece.stubs.len().min(2)));
        let mut switchings = Vec::new();
        let left = self.join_by_spares(pieces, &mut switchings, rng);
        if self.is_whole {
            self.join_by_stubs(left, &mut switchings, rng);
        }
        let has_hope = !switchings.is_empty() || has_handles && !self.is_whole;
        Plan { has_hope, switchings: self.allowed(&switchings) }
    }

    /// Only a closing edge that leaves the community can be there already, since any other new edge joins two pieces.
    fn allowed(&self, switchings: &[Switching]) -> Vec<Switching> {
        let draft = self.draft;
        let ask = |switching: Switching| {
            let edge = switching.closing_edge();
            edge.ends().into_iter().for_each(|end| draft.edges.prefetch(end));
            draft.edges.prefetch_row(edge.low());
        };
        let mut allowed = Vec::with_capacity(switchings.len());
        looking_ahead(switchings, ask, |switching| {
            let edge = switching.closing_edge();
            let is_between_pieces = edge.ends().into_iter().all(|end| draft.node(end, self.community).is_some());
            if (is_between_pieces || !draft.contains(edge)) && switching.is_simple() {
                allowed.push(switching);
            }
        });
        allowed
    }

    /// Those that have an edge to give.
    fn pieces(&self, entries: &mut [Entry], rng: &mut Rng) -> Vec<Piece> {
        let Self { draft, sample, community, .. } = *self;
        rng.shuffle(entries);
        if draft.homes().is_cover() {
            entries.sort_by_cached_key(|entry| sample.kind(entry.place));
        }
        let mut places = WordMap::<u32, usize>::default();
        let mut pieces: Vec<Piece> = Vec::new();
        let mut core = None;
        let ask = |entry: Entry| {
            sample.prefetch(entry.place);
            self.forest.prefetch(entry.ends[0]);
        };
        looking_twice_ahead(
            entries,
            ask,
            |entry| self.forest.prefetch_parent(entry.ends[0]),
            |entry| {
                let is_free = sample.is_free(entry.place);
                if !is_free && !sample.is_needed_only_by(entry.place, community) {
                    return;
                }
                let root = self.forest.root(draft.member_node(entry.ends[0], community));
                let is_core = root == self.core;
                let place = if is_core {
                    *core.get_or_insert(pieces.len())
                } else {
                    *places.entry(root).or_insert(pieces.len())
                };
                if place == pieces.len() {
                    pieces.push(Piece { is_core, ..Piece::default() });
                }
                if !is_free {
                    pieces[place].tree_edge = Some(turned(entry.ends, rng));
                } else if sample.lies_within(draft, entry, community) {
                    pieces[place].spares.push(turned(entry.ends, rng));
                } else {
                    pieces[place].stubs.push(entry.ends);
                }
            },
        );
        pieces
    }

    /// Joins pieces to the first, while that has spares. Returns the first with all that it has gained, and then the others.
    fn join_by_spares(&self, pieces: Vec<Piece>, switchings: &mut Vec<Switching>, rng: &mut Rng) -> Vec<Piece> {
        let mut pieces = pieces.into_iter();
        let mut left: Vec<Piece> = pieces.next().into_iter().collect();
        for mut piece in pieces {
            if left[0].spares.is_empty() {
                left.push(piece);
                continue;
            }
            let Some(own) = piece.tree_edge.or_else(|| piece.stubs.pop()).or_else(|| piece.spares.pop()) else {
                continue;
            };
            let joined = &mut left[0];
            let spare = joined.spares.swap_remove(rng.index(joined.spares.len()));
            switchings.push(Switching::new(self.community, own, spare));
            joined.spares.append(&mut piece.spares);
            joined.stubs.append(&mut piece.stubs);
        }
        left
    }

    /// Each piece but one gives an edge, and takes a random outside edge of a piece that it is not yet joined to.
    fn join_by_stubs(&self, mut pieces: Vec<Piece>, switchings: &mut Vec<Switching>, rng: &mut Rng) {
        // If the degrees cannot connect the community, its mixing is not spent on trying.
        let stubs: usize = pieces.iter().map(|piece| piece.stubs.len()).sum();
        if pieces.len() < 2 || stubs < 2 * (pieces.len() - 1) {
            return;
        }
        rng.shuffle(&mut pieces);
        let richest = (0..pieces.len()).min_by_key(|&place| Reverse(pieces[place].stubs.len())).unwrap_or(0);
        pieces.swap(0, richest);
        let own_stubs: Vec<Option<[u32; 2]>> = pieces[1..].iter_mut().map(|piece| piece.stubs.pop()).collect();
        let mut pool = Pool { stubs: Vec::new(), joined: Forest::new(pieces.len()) };
        for (piece, place) in pieces.iter().zip(0..) {
            pool.stubs.extend(piece.stubs.iter().map(|&stub| (place, stub)));
        }
        for (own, place) in own_stubs.into_iter().zip(1..) {
            let Some((other, stub)) = pool.take(place, own.map(|own| own[1]), self.draft, rng) else { continue };
            let switching = match (own, pieces[place as usize].tree_edge) {
                (Some(own), _) => Switching::new(self.community, own, stub),
                // Both halves of the tree must end in one piece.
                (None, Some(edge)) => match pool.take_beside(other, rng) {
                    Some(second) => Switching::through(self.community, stub, second, edge),
                    None => continue,
                },
                (None, None) => continue,
            };
            pool.joined.join([place, other]);
            switchings.push(switching);
        }
    }
}

/// The outside edges that no piece has kept for itself, each with its piece.
struct Pool {
    stubs: Vec<(u32, [u32; 2])>,
    joined: Forest,
}

impl Pool {
    /// One of a piece that is not joined to this one. If it can, it leads to another community than `far` is in, so that
    /// only this community's mixing changes.
    fn take(&mut self, piece: u32, far: Option<u32>, draft: &Draft, rng: &mut Rng) -> Option<(u32, [u32; 2])> {
        for attempt in 0..2 * TRIES_PER_TURN {
            let drawn = self.draw(rng)?;
            let (other, [_, other_far]) = self.stubs[drawn];
            let is_fussy = attempt < TRIES_PER_TURN;
            let fits = |far: u32| far != other_far && (!is_fussy || draft.crosses(Edge::new(far, other_far)));
            if self.joined.root(other) != self.joined.root(piece) && far.is_none_or(fits) {
                return Some(self.stubs.swap_remove(drawn));
            }
        }
        None
    }

    /// Another one of this piece.
    fn take_beside(&mut self, piece: u32, rng: &mut Rng) -> Option<[u32; 2]> {
        for _ in 0..2 * TRIES_PER_TURN {
            let drawn = self.draw(rng)?;
            if self.stubs[drawn].0 == piece {
                return Some(self.stubs.swap_remove(drawn).1);
            }
        }
        None
    }

    fn draw(&self, rng: &mut Rng) -> Option<usize> {
        (!self.stubs.is_empty()).then(|| rng.index(self.stubs.len()))
    }
}
