//! Solving for ξ.
//!
//! The measured mixing is not ξ: some background edges fall inside a community, and some inside edges find no room. So the
//! paper's formula gives a start, and generating corrects it. Every trial uses the same seeds.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_core::internal::{CommunitiesInternals as _, ParametersInternals as _};
use abcd_core::{Communities, Graph, Observer, Parameters};
use abcd_io::Error;
use rayon::prelude::*;

use super::{Original, copied};
use crate::edges::Edges;

/// A trial averages graphs of this many edges together, but no more graphs than this.
const EDGES_PER_TRIAL: u64 = 600_000;
const MOST_GRAPHS: u64 = 400;
const MOST_TRIALS: usize = 12;
const LOCAL_ROUNDS: usize = 8;
/// The search ends this near the network's mixing. A larger miss than the second is worth a warning.
const TOLERANCE: f64 = 0.001;
const NOTABLE_MISS: f64 = 0.005;
/// The first trial's seed. Users' seeds are seldom near it.
const FIRST_SEED: u64 = 1 << 63;

pub(super) struct Solver<'a> {
    pub original: &'a Original,
    /// A twin of `copies` copies, which stands for one of `scale`.
    pub trial: &'a Parameters,
    pub copies: u32,
    pub scale: u32,
    pub observer: &'a dyn Observer,
}

/// Passes on a wish to stop, and nothing else.
struct Quiet<'a>(&'a dyn Observer);

impl Observer for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

impl Solver<'_> {
    /// One ξ, or one for each of the network's communities, and a warning if twins cannot have its mixing.
    pub fn solve(&self, local: bool) -> Result<(Vec<f64>, Option<String>), Error> {
        let wanted = self.original.figures.mixing;
        let volumes = volumes(&self.original.communities, self.original.degrees.iter().map(|&degree| degree.into()));
        let total: f64 = volumes.iter().sum();
        let first = self.original.communities.numbers().start as usize;
        let inside: f64 = volumes[first..].iter().map(|volume| (volume / total).powi(2)).sum();
        let apart = |copies: u32| (1.0 - inside / f64::from(copies)).max(0.05);
        // Among more copies, a background edge is likelier to leave its community.
        let ratio = if self.copies < self.scale { apart(self.copies) / apart(self.scale) } else { 1.0 };
        let start = if local { self.solve_each(&volumes[first..], total)? } else { vec![wanted / apart(self.scale)] };
        let (xi, reached) = self.shift(&start, local, wanted * ratio, apart(self.copies))?;

        let warning = ((reached / ratio - wanted).abs() > NOTABLE_MISS).then(|| {
            let cause = if reached / ratio > wanted {
                "its communities cannot hold so many edges at random"
            } else {
                "that is more than they have in a random graph"
            };
            format!(
                "no xi gives twins the network's mixing of {wanted:.4}, and the nearest gives {:.4}: {cause}",
                reached / ratio
            )
        });
        Ok((xi, warning))
    }

    /// Moves every ξ by one amount until the mixing is the target: by secants, or by halving where those leave the bracket.
    fn shift(&self, start: &[f64], local: bool, target: f64, mut slope: f64) -> Result<(Vec<f64>, f64), Error> {
        let shifted =
            |by: f64| start.iter().map(|xi| ((xi + by).clamp(0.0, 1.0) * 1e4).round() / 1e4).collect::<Vec<_>>();
        let mut bracket =
            [-start.iter().copied().fold(0.0, f64::max), 1.0 - start.iter().copied().fold(f64::INFINITY, f64::min)];
        let mut is_tried = [false; 2];
        let mut tried: Vec<[f64; 2]> = Vec::new();
        let mut by = bracket[1].min(0.0);
        for _ in 0..MOST_TRIALS {
            let mixings = self.generate(&shifted(by), local, |graph| Ok(graph.mixing()))?;
            let miss = mixings.iter().sum::<f64>() / mixings.len() as f64 - target;
            if let Some(&[last_by, last_miss]) = tried.last() {
                slope = ((miss - last_miss) / (by - last_by)).max(0.02);
            }
            tried.push([by, miss]);
            bracket[usize::from(miss > 0.0)] = by;
            is_tried[usize::from(miss > 0.0)] = true;
            let is_near = miss.abs() <= if local && tried.len() == 1 { NOTABLE_MISS / 2.0 } else { TOLERANCE };
            if is_near || bracket[1] - bracket[0] < 2e-4 {
                break;
            }
            by = (by - miss / slope).clamp(bracket[0], bracket[1]);
            if (0..2).any(|side| is_tried[side] && by == bracket[side]) {
                by = bracket[0].midpoint(bracket[1]);
            }
        }
        let [by, miss] = tried.into_iter().min_by(|a, b| a[1].abs().total_cmp(&b[1].abs())).unwrap_or_default();
        Ok((shifted(by), target + miss))
    }

    /// A ξ for each community that gives it its own mixing: the share of its edge ends that leave it.
    fn solve_each(&self, volumes: &[f64], total: f64) -> Result<Vec<f64>, Error> {
        let first = self.original.communities.numbers().start as usize;
        let wanted: Vec<f64> = self.original.leaving[first..]
            .iter()
            .zip(volumes)
            .map(|(&ends, volume)| ends as f64 / volume.max(1.0))
            .collect();
        let slopes: Vec<f64> =
            volumes.iter().map(|volume| (1.0 - volume / total / f64::from(self.copies)).max(0.3)).collect();
        let mut xi: Vec<f64> = wanted.iter().zip(&slopes).map(|(mixing, slope)| (mixing / slope).min(1.0)).collect();
        for _ in 0..LOCAL_ROUNDS {
            let mut sums = vec![[0.0; 2]; xi.len()];
            for by_community in self.generate(&xi, true, |graph| self.ends_of(graph))? {
                for (number, [leaving, volume]) in by_community.into_iter().skip(first).enumerate() {
                    sums[number / self.copies as usize][0] += leaving;
                    sums[number / self.copies as usize][1] += volume;
                }
            }
            let misses: Vec<f64> = sums
                .iter()
                .zip(&wanted)
                .map(|([leaving, volume], wanted)| leaving / volume.max(1.0) - wanted)
                .collect();
            let mut moved = 0.0;
            for (community, xi) in xi.iter_mut().enumerate() {
                let before = std::mem::replace(xi, (*xi - misses[community] / slopes[community]).clamp(0.0, 1.0));
                moved += (*xi - before).abs() * volumes[community] / total;
            }
            if moved < 2.0 * TOLERANCE {
                break;
            }
        }
        Ok(xi)
    }

    /// For each of a graph's communities, the edge ends that leave it, and all its edge ends.
    fn ends_of(&self, graph: &Graph) -> Result<Vec<[f64; 2]>, Error> {
        let communities = graph.to_communities();
        let leaving = leaving(&Edges::Graph(graph), &communities, &Quiet(self.observer))?;
        let volumes = volumes(&communities, graph.degrees(0..graph.vertex_count()).into_iter());
        Ok(leaving.into_iter().zip(volumes).map(|(ends, volume)| [ends as f64, volume]).collect())
    }

    /// What `look` finds in each of a trial's graphs.
    fn generate<T: Send>(
        &self,
        xi: &[f64],
        local: bool,
        look: impl Fn(&Graph) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let xi = copied(xi, if local { self.copies } else { 1 });
        let graphs = (EDGES_PER_TRIAL / (self.original.figures.edges * u64::from(self.copies))).clamp(1, MOST_GRAPHS);
        let one = |index: u64| look(&self.trial.varied(&xi, FIRST_SEED + index).generate_with(&Quiet(self.observer))?);
        (0..graphs).into_par_iter().map(one).collect()
    }
}

/// Each community's sum of degrees. A vertex in several shares its degree evenly.
pub(super) fn volumes(communities: &Communities, degrees: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut volumes = vec![0.0; communities.label_count() as usize];
    for (degree, own) in degrees.zip(0..).map(|(degree, vertex)| (degree, communities.of(vertex))) {
        for &community in own {
            volumes[community as usize] += degree / own.len() as f64;
        }
    }
    volumes
}

/// The edge ends that leave each community of a partition.
pub(super) fn leaving(edges: &Edges, communities: &Communities, observer: &dyn Observer) -> Result<Vec<u64>, Error> {
    let ends: Vec<_> = (0..communities.label_count()).map(|_| AtomicU64::new(0)).collect();
    edges.pass("measure", observer, &|edges| {
        let labelled: Vec<_> = edges.iter().map(|edge| edge.map(|end| communities.labels()[end as usize])).collect();
        labelled
            .into_iter()
            .filter(|[a, b]| a != b)
            .flatten()
            .for_each(|community| _ = ends[community as usize].fetch_add(1, Relaxed));
    })?;
    Ok(ends.into_iter().map(AtomicU64::into_inner).collect())
}
