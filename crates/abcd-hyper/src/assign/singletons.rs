//! The edges of one vertex: how many vertices of each degree get how many.

use abcd_base::random::{Rng, binomial, multinomial};

use crate::plan::Plan;

/// The vertices whose draws are counted together. It bounds the memory.
const VERTICES_PER_BLOCK: u32 = 1 << 16;

/// For each level of the degrees, the number of its vertices with no such edge, with one, and so on.
pub(super) fn draw(plan: &Plan, rng: &mut Rng) -> Vec<Vec<u32>> {
    let levels: Vec<(f64, u32)> = plan.levels.iter().collect();
    let draws = rng.round(plan.singleton_share * plan.levels.volume());
    if plan.parameters.multigraph() && draws > 0 {
        return with_replacement(&levels, draws, rng);
    }
    let chosen = without_replacement(&levels, draws, rng);
    levels.iter().zip(chosen).map(|(&(_, count), chosen)| vec![count - chosen as u32, chosen as u32]).collect()
}

/// How many of each (weight, count) are among `draws` distinct vertices, drawn one after another by weight.
///
/// Give each vertex a clock that rings after an exponential time, at the rate of its weight. The first to ring are such
/// a sample. We halve the time in which the last of them rings, and draw only how many ring in each half.
fn without_replacement(levels: &[(f64, u32)], mut draws: u64, rng: &mut Rng) -> Vec<u64> {
    let mut chosen = vec![0; levels.len()];
    let mut waiting: Vec<u64> =
        levels.iter().map(|&(weight, count)| if weight > 0.0 { count.into() } else { 0 }).collect();
    draws = draws.min(waiting.iter().sum());
    // The waiting vertices ring within this time. Until a step is too long, it has no bound.
    let mut time = f64::INFINITY;
    while draws > 0 {
        let step = if time.is_finite() { time / 2.0 } else { 1.0 };
        let ring = |(&(weight, _), &count): (&(f64, u32), &u64)| match count {
            0 => 0,
            _ => binomial(rng, count, libm::expm1(-weight * step) / libm::expm1(-weight * time)),
        };
        let rung: Vec<u64> = levels.iter().zip(&waiting).map(ring).collect();
        let total: u64 = rung.iter().sum();
        if total > draws {
            waiting = rung;
            time = step;
            continue;
        }
        for ((chosen, waiting), rung) in chosen.iter_mut().zip(&mut waiting).zip(rung) {
            *chosen += rung;
            *waiting -= rung;
        }
        draws -= total;
        time -= step;
    }
    chosen
}

/// A vertex can be drawn as often as its degree. A draw beyond that is made again.
fn with_replacement(levels: &[(f64, u32)], mut draws: u64, rng: &mut Rng) -> Vec<Vec<u32>> {
    let mut histograms: Vec<Vec<u32>> = levels.iter().map(|&(_, count)| vec![count]).collect();
    while draws > 0 {
        // Blocks of vertices that have been drawn equally often, and can be drawn again.
        let mut blocks = Vec::new();
        for (level, (&(degree, _), histogram)) in levels.iter().zip(&mut histograms).enumerate() {
            for (times, count) in (0..degree as u32).zip(histogram) {
                let count = std::mem::take(count);
                let starts = (0..count).step_by(VERTICES_PER_BLOCK as usize);
                blocks.extend(starts.map(|start| (level, times, VERTICES_PER_BLOCK.min(count - start))));
            }
        }
        let weights: Vec<f64> = blocks.iter().map(|&(level, _, count)| levels[level].0 * f64::from(count)).collect();
        for ((level, before, count), own_draws) in blocks.into_iter().zip(multinomial(rng, &weights, draws)) {
            let mut drawn = vec![before; count as usize];
            for _ in 0..own_draws {
                let times = &mut drawn[rng.index(count as usize)];
                if *times < levels[level].0 as u32 {
                    *times += 1;
                    draws -= 1;
                }
            }
            let histogram = &mut histograms[level];
            for times in drawn {
                histogram.resize(histogram.len().max(times as usize + 1), 0);
                histogram[times as usize] += 1;
            }
        }
    }
    histograms
}

#[cfg(test)]
mod tests {
    use abcd_base::random::Key;

    use super::*;

    /// Each bound is five standard deviations, so a right sampler fails in under one seed of a million.
    #[test]
    fn a_heavy_vertex_is_drawn_as_often_as_by_successive_draws() {
        const TRIALS: usize = 20_000;
        let mut rng = Key::new(1).rng();
        let assert_near = |hits: usize, chance: f64| {
            let deviation = (chance * (1.0 - chance) / TRIALS as f64).sqrt();
            assert!((hits as f64 / TRIALS as f64 - chance).abs() < 5.0 * deviation, "{hits} for {chance}");
        };
        let levels = [(3.0, 1), (1.0, 4), (0.0, 2)];
        let hits = (0..TRIALS).filter(|_| without_replacement(&levels, 2, &mut rng) == [1, 1, 0]).count();
        assert_near(hits, 1.0 - 4.0 / 7.0 * 3.0 / 6.0);
        let hits = (0..TRIALS).filter(|_| with_replacement(&levels, 2, &mut rng)[0] == [0, 0, 1]).count();
        assert_near(hits, 9.0 / 49.0);
        assert_eq!(without_replacement(&levels, 9, &mut rng), [1, 4, 0]);
        assert_eq!(with_replacement(&levels, 7, &mut rng), [vec![0, 0, 0, 1], vec![0, 4], vec![2]]);
    }
}
