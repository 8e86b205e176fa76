//! The stubs that no listed pair could use, paired at random. They join different pools as far as they can.

use abcd_base::edge::{self, Edge};
use abcd_base::random::Rng;

use super::Link;

/// The links that use up these stubs of each pool. Their sum is even.
pub(super) fn links(unused: &[u64], rng: &mut Rng) -> Vec<Link> {
    let mut stubs: Vec<u32> =
        (0..).zip(unused).flat_map(|(pool, &count)| std::iter::repeat_n(pool, count as usize)).collect();
    rng.shuffle(&mut stubs);
    let pairs = stubs.as_chunks().0.iter().map(|&[a, b]| Edge::new(a, b));
    let (loops, mut pairs): (Vec<Edge>, Vec<Edge>) = pairs.partition(|pair| pair.is_loop());
    drop(stubs);

    // Two loops of different pools make two edges between those. The loops that wait are all of one pool.
    let mut waiting: Vec<Edge> = Vec::new();
    for own in loops {
        match waiting.pop_if(|other| *other != own) {
            Some(other) => pairs.extend([Edge::new(own.low(), other.low()); 2]),
            None => waiting.push(own),
        }
    }
    for at in 0..pairs.len() {
        let [a, b] = pairs[at].ends();
        if let Some(own) = waiting.pop_if(|own| own.low() != a && own.low() != b) {
            pairs[at] = Edge::new(own.low(), a);
            pairs.push(Edge::new(own.low(), b));
        }
    }
    pairs.append(&mut waiting);
    edge::sort(&mut pairs);
    pairs.chunk_by(|a, b| a == b).map(|same| Link { ends: same[0].ends(), edges: same.len() as u64 }).collect()
}
