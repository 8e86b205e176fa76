//! The points of each community.
//!
//! In random order, each community takes the free point farthest from the centre as its seed, and the seed's nearest free
//! neighbours as its core. Each then grows by the outside points nearest its centroid.
//!
//! A core depends on all those before it. But the next seeds can be guessed, so several cores are searched at once. They
//! are then taken in order, for as long as the guesses hold. A wrong guess costs time, and changes nothing.

use std::collections::VecDeque;

use abcd_base::random::Key;
use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;

use super::STAGE;
use super::free::{Free, Outermost};
use super::pieces::Piece;
use super::search::{self, Among, Candidates, SEARCHES_PER_SCAN, Search};
use super::tree::Tree;

const MOST_GUESSES: usize = 128;
/// Guesses that would take more than one of this many free points are seldom right.
const FREE_PER_GUESSED: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Region {
    pub seed: u32,
    /// Ascending, like `growth`. It leaves out the seed.
    pub core: Vec<Piece>,
    pub growth: Vec<Piece>,
}

impl Region {
    /// The points whose primary community this is.
    pub fn primary(&self) -> impl Iterator<Item = Piece> {
        self.core.iter().copied().chain([Piece::of(self.seed)])
    }

    /// All its points, in the order that decides their degrees.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        self.primary().chain(self.growth.iter().copied())
    }
}

/// A core that was searched before its turn.
struct EarlyCore {
    core: Vec<Piece>,
    /// The core's points and some more, in case earlier cores take a few.
    reserve: Candidates,
}

/// A region of each of these primary sizes, which sum to the points.
pub(super) fn cores(tree: &Tree, sizes: &[u32], key: Key, runner: &Runner) -> Result<Vec<Region>> {
    let mut turns: Vec<usize> = (0..sizes.len()).collect();
    key.rng().shuffle(&mut turns);
    let mut turns = &turns[..];
    let mut regions = vec![Region::default(); sizes.len()];
    let mut free = Free::all(tree);
    let mut free_count = tree.count;
    let mut outermost = Outermost::new(tree);
    let mut seeds = VecDeque::new();
    let mut most = 2;
    while !turns.is_empty() {
        runner.advance(1.0 - free_count as f64 / tree.count as f64)?;
        let counts = guessed_counts(tree, turns.iter().take(most).map(|&turn| sizes[turn] as usize), free_count);
        seeds.retain(|&seed| free.has(Piece::of(seed)));
        while seeds.len() < counts.len() {
            seeds.push_back(outermost.next(tree, &free).expect("the sizes sum to the points"));
        }
        let guesses = guess(tree, &free, &seeds.make_contiguous()[..counts.len()], &counts);

        let mut taken = 0;
        for ((&turn, &seed), guess) in turns.iter().zip(&seeds).zip(guesses) {
            let Some(core) = guess.confirm(&free, seed, sizes[turn] as usize - 1) else { break };
            regions[turn] = Region { seed, core, growth: Vec::new() };
            regions[turn].primary().for_each(|piece| free.take(tree, piece));
            free_count -= sizes[turn] as usize;
            taken += 1;
        }
        turns = &turns[taken..];
        most = if taken == counts.len() { most + most.div_ceil(2) } else { (most + taken) / 2 }.clamp(2, MOST_GUESSES);
    }
    Ok(regions)
}

/// For each core to be guessed: its points, and those to search for.
fn guessed_counts(tree: &Tree, sizes: impl Iterator<Item = usize>, free_count: usize) -> Vec<[usize; 2]> {
    let mut counts = Vec::new();
    let mut earlier = 0;
    for size in sizes {
        if earlier * FREE_PER_GUESSED > free_count {
            break;
        }
        // In few dimensions two cores overlap widely or not at all, so a reserve would not help.
        let has_reserve = earlier > 0 && tree.dimensions > 3;
        let reserve = if has_reserve { 8 + size / 4 + 4 * size * earlier / free_count } else { 0 };
        counts.push([size - 1, size - 1 + reserve]);
        earlier += size;
    }
    counts
}

fn guess(tree: &Tree, free: &Free, seeds: &[u32], counts: &[[usize; 2]]) -> impl Iterator<Item = EarlyCore> + use<> {
    let together = searches_together(tree, seeds.len());
    let guesses = spread(seeds.chunks(together).zip(counts.chunks(together)), |(seeds, counts)| {
        let search = |(&seed, &[_, searched]): (&u32, &[usize; 2])| {
            Search::new(tree.point(seed).collect(), searched, Among::Free(free, Piece::of(seed)))
        };
        let found = search::run(tree, seeds.iter().zip(counts).map(search).collect());
        found.into_iter().zip(counts).map(|(found, &[count, _])| EarlyCore::new(found, count)).collect::<Vec<_>>()
    });
    guesses.into_iter().flatten()
}

/// How many of these searches one thread takes at a time.
fn searches_together(tree: &Tree, searches: usize) -> usize {
    if search::scans(tree) { searches.div_ceil(rayon::current_num_threads()).clamp(1, SEARCHES_PER_SCAN) } else { 1 }
}

impl EarlyCore {
    fn new(found: Candidates, count: usize) -> Self {
        if found.len() == count {
            return Self { core: found.pieces(), reserve: Candidates::default() };
        }
        let mut nearest = found.clone();
        nearest.trim(count);
        Self { core: nearest.pieces(), reserve: found }
    }

    /// The `count` nearest of the points that are still free, if the guess can tell them.
    fn confirm(mut self, free: &Free, seed: u32, count: usize) -> Option<Vec<Piece>> {
        if !free.has(Piece::of(seed)) {
            return None;
        }
        if self.core.iter().all(|&piece| free.has(piece)) {
            return Some(self.core);
        }
        self.reserve.keep_free(free);
        self.reserve.trim(count);
        (self.reserve.len() == count).then(|| self.reserve.pieces())
    }
}

/// Gives each region as many more points as `growths` says.
pub(super) fn grow(tree: &Tree, regions: &mut [Region], growths: &[usize], runner: &Runner) -> Result<()> {
    let together = searches_together(tree, regions.len());
    let grown = runner.each(STAGE, regions.len().div_ceil(together), |task, ()| {
        let own = regions.iter().zip(growths).skip(task * together).take(together);
        let searches = own.map(|(region, &growth)| {
            Search::new(tree.centroid(region.primary()), growth, Among::Outside(&region.core, Piece::of(region.seed)))
        });
        Ok(search::run(tree, searches.collect()).iter().map(Candidates::pieces).collect::<Vec<_>>())
    })?;
    regions.iter_mut().zip(grown.into_iter().flatten()).for_each(|(region, growth)| region.growth = growth);
    Ok(())
}
