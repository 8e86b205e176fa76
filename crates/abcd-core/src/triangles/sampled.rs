//! A sample of a large graph's vertices, and of pairs of their neighbours. One reading finds the neighbours, and a second
//! which of the pairs are edges.

use abcd_base::edge::{WordMap, mix};
use abcd_base::random::Key;
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use super::{EdgeStream, gather, halves, random_pair, word};
use crate::tuning::{SAMPLED_NEIGHBOURS, SAMPLED_VERTICES, SAMPLED_WEDGES};

/// 2³² over the golden ratio. Its multiples spread evenly, so the sample has its share of every stretch of ids.
const STEP: u32 = 0x9e37_79b9;
/// The vertices whose degrees one item of a parallel loop reads.
const VERTICES_PER_ITEM: u32 = 1 << 16;
/// The sampled vertices whose pairs one item of a parallel loop draws or counts.
const SAMPLED_PER_ITEM: usize = 1 << 12;

/// Which vertices are sampled.
#[derive(Clone, Copy)]
struct Lottery {
    salt: u32,
    highest: u32,
}

impl Lottery {
    #[inline(always)]
    fn picks(self, vertex: u32) -> bool {
        vertex.wrapping_mul(STEP).wrapping_add(self.salt) <= self.highest
    }
}

/// Each sampled vertex's degree, and the share of its tried pairs that are edges.
pub(super) fn coefficients<G: EdgeStream>(graph: &G, key: Key) -> Result<Vec<(u32, f64)>, G::Error> {
    let vertices = graph.counts().0;
    let highest = (SAMPLED_VERTICES / f64::from(vertices) * f64::from(u32::MAX)) as u32;
    let lottery = Lottery { salt: key.rng().word() as u32, highest };
    let sample = spread((0..vertices).step_by(VERTICES_PER_ITEM as usize), |first| {
        let ids = first..first.saturating_add(VERTICES_PER_ITEM).min(vertices);
        let picked = ids.clone().zip(graph.degrees(ids)).filter(|&(vertex, _)| lottery.picks(vertex));
        picked.map(|(vertex, degree)| (vertex, degree as u32)).collect::<Vec<_>>()
    })
    .concat();

    let neighbours = neighbours(graph, lottery, &sample)?;
    let tries = (SAMPLED_WEDGES / sample.len() as f64).ceil() as usize;
    // A vertex with under two neighbours tries loops, which no simple graph has.
    let tried = spread(sample.chunks(SAMPLED_PER_ITEM), |sample| {
        let mut rng = key.at(sample[0].0.into()).rng();
        let mut rest = &neighbours[neighbours.partition_point(|&entry| halves(entry)[0] < sample[0].0)..];
        let mut tried = Vec::new();
        for &(vertex, _) in sample {
            let (own, later) = rest.split_at(rest.iter().take_while(|&&entry| halves(entry)[0] == vertex).count());
            rest = later;
            for _ in 0..tries {
                let [u, v] =
                    if own.len() < 2 { [vertex; 2] } else { random_pair(own, &mut rng).map(|entry| halves(entry)[1]) };
                tried.push(word(u.min(v), u.max(v)));
            }
        }
        tried
    })
    .concat();
    drop(neighbours);

    let edges: WordMap<u64, ()> = edges_among(graph, &tried)?.into_iter().map(|edge| (edge, ())).collect();
    let shares = spread(tried.chunks(tries * SAMPLED_PER_ITEM), |tried| {
        let share = |own: &[u64]| own.iter().filter(|pair| edges.contains_key(pair)).count() as f64 / tries as f64;
        tried.chunks(tries).map(share).collect::<Vec<_>>()
    });
    Ok(sample.iter().map(|&(_, degree)| degree).zip(shares.concat()).collect())
}

/// Each sampled vertex above each of its neighbours, sorted. A hub has only a uniform sample of its neighbours.
fn neighbours<G: EdgeStream>(graph: &G, lottery: Lottery, sample: &[(u32, u32)]) -> Result<Vec<u64>, G::Error> {
    let most = SAMPLED_NEIGHBOURS / sample.len() as f64;
    // The share of each vertex's neighbours that are passed over, in 65,536ths.
    let mut thinning: Vec<u16> = zeroed(graph.counts().0 as usize);
    for &(hub, degree) in sample.iter().filter(|&&(_, degree)| f64::from(degree) > most) {
        thinning[hub as usize] = ((1.0 - most / f64::from(degree)) * f64::from(u16::MAX)) as u16;
    }
    gather(graph, |lows, highs, words| {
        words.resize(2 * lows.len() + 1, 0);
        let mut count = 0;
        for (&u, &v) in lows.iter().zip(highs) {
            words[count] = word(u, v);
            count += usize::from(lottery.picks(u));
            words[count] = word(v, u);
            count += usize::from(lottery.picks(v));
        }
        let mut kept = 0;
        for place in 0..count {
            let entry = words[place];
            words[kept] = entry;
            kept += usize::from(mix(entry) as u16 >= thinning[halves(entry)[0] as usize]);
        }
        words.truncate(kept);
    })
}

/// The graph's edges among these pairs, sorted.
fn edges_among<G: EdgeStream>(graph: &G, pairs: &[u64]) -> Result<Vec<u64>, G::Error> {
    let mut pairs = pairs.to_vec();
    abcd_base::sort::sort(&mut pairs);
    pairs.dedup();
    gather(graph, |lows, highs, found| {
        // Edges mostly come sorted. So the pairs are searched only where that order breaks, and otherwise walked.
        let mut last = u64::MAX;
        let mut next = 0;
        for edge in lows.iter().zip(highs).map(|(&u, &v)| word(u, v)) {
            if edge < last || pairs.get(next + 16).is_some_and(|&later| later < edge) {
                next = pairs.partition_point(|&pair| pair < edge);
            }
            next += pairs[next..].iter().take_while(|&&pair| pair < edge).count();
            if pairs.get(next) == Some(&edge) {
                found.push(edge);
            }
            last = edge;
        }
    })
}
