//! Uniform points in the unit ball.

use abcd_base::random::{Key, Rng};
use abcd_base::vector;
use abcd_engine::{Result, Runner};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use super::pieces::LEAF;
use crate::tuning::POINTS_PER_RNG;

/// The points that take each step together.
const BATCH: usize = 64;

/// The coordinates of `count` points, end to end, and then zeros up to a whole leaf.
pub(super) fn draw(key: Key, count: usize, dimensions: usize, runner: &Runner) -> Result<Vec<f32>> {
    let mut points = zeroed(count.next_multiple_of(LEAF) * dimensions);
    let blocks = points[..count * dimensions].chunks_mut(POINTS_PER_RNG * dimensions).zip(0..);
    let drawn = spread(blocks, |(block, index)| {
        runner.check_cancelled()?;
        vector::widest(
            #[inline(always)]
            || fill(block, dimensions, key.at(index).rng()),
        );
        Ok(())
    });
    drawn.into_iter().collect::<Result<()>>()?;
    Ok(points)
}

/// Each point is the first coordinates of a uniform one on a sphere of two more dimensions.
#[inline(always)]
fn fill(points: &mut [f32], dimensions: usize, mut rng: Rng) {
    let pairs_per_point = (dimensions + 2).div_ceil(2);
    let mut pairs = vec![[0.0; 2]; BATCH * pairs_per_point];
    let mut logarithms = vec![0.0; pairs.len()];
    let square = |[x, y]: [f64; 2]| x * x + y * y;
    for batch in points.chunks_mut(BATCH * dimensions) {
        // Marsaglia's polar method. Each try succeeds with probability π/4.
        let pairs = &mut pairs[..batch.len() / dimensions * pairs_per_point];
        let mut accepted = 0;
        while let Some(pair) = pairs.get_mut(accepted) {
            *pair = [2.0 * rng.unit() - 1.0, 2.0 * rng.unit() - 1.0];
            accepted += usize::from((square(*pair) > 0.0) & (square(*pair) < 1.0));
        }
        for (logarithm, &pair) in logarithms.iter_mut().zip(pairs.iter()) {
            *logarithm = libm::log(square(pair));
        }
        for (pair, logarithm) in pairs.iter_mut().zip(&logarithms) {
            let scale = (-2.0 * logarithm / square(*pair)).sqrt();
            *pair = [pair[0] * scale, pair[1] * scale];
        }
        for (point, pairs) in batch.chunks_exact_mut(dimensions).zip(pairs.chunks_exact(pairs_per_point)) {
            let normals = &pairs.as_flattened()[..dimensions + 2];
            let length = normals.iter().fold(0.0, |sum, x| sum + x * x).sqrt();
            for (coordinate, x) in point.iter_mut().zip(normals) {
                *coordinate = (x / length) as f32;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use abcd_base::random::goodness_of_fit::assert_uniform;

    use super::*;

    #[test]
    fn points_fill_shells_of_equal_volume_and_quadrants_evenly() {
        for dimensions in [2, 3, 8] {
            let points = draw(Key::new(1), 20_000, dimensions, &Runner::new(&())).unwrap();
            let shell = |point: &[f32]| {
                (point.iter().map(|x| x * x).sum::<f32>().powf(dimensions as f32 / 2.0) * 9.9999) as u32
            };
            assert_uniform(
                40,
                points.chunks(dimensions).map(|point| (shell(point), point[0] > 0.0, point[dimensions - 1] > 0.0)),
            );
        }
    }
}
