//! Each seat in turn, heaviest first, takes a random free slot among those that admit it.
//!
//! The slots are cut into chunks. We draw how many seats of each bench go to each chunk, then which slots they take
//! there, and then which seat takes which. Each step draws from the exact conditional law, so cutting changes nothing.

use std::ops::Range;

use abcd_base::cuts::carve;
use abcd_base::random::{Key, Purpose, multivariate_hypergeometric};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use crate::plan::Seating;

/// Consecutive slots, which one item deals.
struct Chunk {
    slots: Range<u32>,
    /// The slots that are drawn move to the front. Those from here on are free.
    free_from: u32,
    /// For each bench in turn that has seats here: how many, and the bound of the slots that they may take.
    draws: Vec<(u32, u32)>,
}

/// Each seat's community. `first` is the place of the first community that is not the outliers.
pub(super) fn deal(seating: &Seating, first: u32, key: Key) -> Vec<u32> {
    let total = seating.slots.total() as usize;
    let (chunks, stretches) = draw_quotas(seating, key.of(Purpose::Quotas));

    let mut drawn: Vec<u32> = zeroed(total);
    let by_chunk = carve(&mut drawn, chunks.iter().map(|chunk| chunk.slots.len()));
    spread(by_chunk.zip(&chunks).zip(0..), |((communities, chunk), index)| {
        let start = chunk.slots.start;
        for (community, slots) in seating.slots.overlaps(chunk.slots.clone()) {
            communities[(slots.start - start) as usize..(slots.end - start) as usize].fill(first + community as u32);
        }
        let mut rng = key.of(Purpose::Groups).at(index).rng();
        let mut taken = 0;
        for &(count, bound) in &chunk.draws {
            for _ in 0..count {
                communities.swap(taken, taken + rng.index((bound - start) as usize - taken));
                taken += 1;
            }
        }
    });

    let mut homes = zeroed(total);
    let by_bench = carve(&mut homes, seating.seats.ranges().map(|seats| seats.len()));
    spread(by_bench.zip(stretches).zip(0..), |((homes, stretches), index)| {
        for (part, stretch) in carve(homes, stretches.iter().map(Range::len)).zip(&stretches) {
            part.copy_from_slice(&drawn[stretch.clone()]);
        }
        key.of(Purpose::Shuffle).at(index).rng().shuffle(homes);
    });
    homes
}

/// The chunks with their draws, and for each bench the stretches of drawn slots that are its own.
fn draw_quotas(seating: &Seating, key: Key) -> (Vec<Chunk>, Vec<Vec<Range<usize>>>) {
    let total = seating.slots.total();
    let chunk =
        |start: u32| Chunk { slots: start..(start + seating.chunk).min(total), free_from: start, draws: Vec::new() };
    let mut chunks: Vec<Chunk> = (0..total).step_by(seating.chunk as usize).map(chunk).collect();
    let mut stretches = vec![Vec::new(); seating.benches.len()];
    let mut rng = key.rng();
    for turn in &seating.turns {
        let open = &mut chunks[..turn.bound.div_ceil(seating.chunk) as usize];
        let bound_in = |chunk: &Chunk| turn.bound.min(chunk.slots.end);
        let free: Vec<u64> = open.iter().map(|chunk| (bound_in(chunk) - chunk.free_from).into()).collect();
        let counts = multivariate_hypergeometric(&mut rng, &free, seating.seats.range(turn.bench).len() as u64);
        for (chunk, count) in open.iter_mut().zip(counts).filter(|&(_, count)| count > 0) {
            let start = chunk.free_from as usize;
            stretches[turn.bench].push(start..start + count as usize);
            chunk.draws.push((count as u32, bound_in(chunk)));
            chunk.free_from += count as u32;
        }
    }
    (chunks, stretches)
}
