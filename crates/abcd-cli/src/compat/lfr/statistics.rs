//! The histograms of `statistics.dat`: each has a title, and then lines of a value and its share.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::common::common_places;
use abcd_core::{Chunk, Communities, Error, Observer};
use rayon::prelude::*;

use super::Network;

/// A vertex's mixing is rounded to one of so many steps.
const MIXING_STEPS: u32 = 100;

/// How often each value occurs.
#[derive(Default)]
struct Histogram(BTreeMap<u32, u64>);

impl Histogram {
    fn of(values: impl ParallelIterator<Item = u32>) -> Self {
        let merge = |all: Self, more: Self| more.0.into_iter().fold(all, |all, (value, count)| all.with(value, count));
        values.fold(Self::default, |own, value| own.with(value, 1)).reduce(Self::default, merge)
    }

    fn with(mut self, value: u32, count: u64) -> Self {
        *self.0.entry(value).or_default() += count;
        self
    }

    /// Each value is divided by `steps`.
    fn text(&self, title: &str, steps: u32) -> String {
        let total = self.0.values().sum::<u64>() as f64;
        let mut text = format!("{title}\n");
        for (&value, &count) in &self.0 {
            let share = (count as f64 / total) as f32;
            writeln!(text, "{}\t{share}", f64::from(value) / f64::from(steps)).expect("a string takes any text");
        }
        text
    }
}

pub fn text(
    network: &Network,
    chunks: &[Chunk],
    communities: &Communities,
    observer: &dyn Observer,
) -> Result<String, Error> {
    let graph = network.rows();
    let all = 0..graph.vertex_count();
    let [mut as_source, as_target] = crossing_ends(network, chunks, communities, observer)?;
    let sides = match network {
        Network::Directed(digraph) => {
            vec![("in-", digraph.in_degrees(all.clone()), as_target), ("out-", digraph.out_degrees(all), as_source)]
        }
        Network::Undirected(graph) => {
            for (ends, more) in as_source.iter_mut().zip(as_target) {
                *ends += more;
            }
            vec![("", graph.degrees(all).into_iter().map(|degree| degree as u32).collect(), as_source)]
        }
    };

    let mut sections = Vec::new();
    for (side, degrees, _) in &sides {
        let title = format!("{side}degrees ({side}degree, share of the vertices)");
        sections.push(Histogram::of(degrees.par_iter().copied()).text(&title, 1));
    }
    let sizes = graph.sizes()[communities.numbers().start as usize..].par_iter().copied();
    sections.push(Histogram::of(sizes).text("community sizes (size, share of the communities)", 1));
    for (side, degrees, crossing) in &sides {
        let with_edges = degrees.par_iter().zip(crossing).filter(|&(&degree, _)| degree > 0);
        let step = |(&degree, &crossing): (&u32, &u32)| {
            (f64::from(MIXING_STEPS) * f64::from(crossing) / f64::from(degree)).round() as u32
        };
        let title = format!("{side}mixing (part of the {side}degree that leads outside, share of the vertices)");
        sections.push(Histogram::of(with_edges.map(step)).text(&title, MIXING_STEPS));
    }
    Ok(sections.join("\n"))
}

/// How many edges between communities each vertex has in its own row, and in the rows of others.
fn crossing_ends(
    network: &Network,
    chunks: &[Chunk],
    communities: &Communities,
    observer: &dyn Observer,
) -> Result<[Vec<u32>; 2], Error> {
    let graph = network.rows();
    let counters = || -> Vec<AtomicU32> { (0..graph.vertex_count()).map(|_| AtomicU32::new(0)).collect() };
    let [as_source, as_target] = [counters(), counters()];
    chunks.par_iter().try_for_each_init(Vec::new, |outside: &mut Vec<u32>, chunk| {
        if observer.cancelled() {
            return Err(Error::Cancelled);
        }
        outside.clear();
        graph.for_each_row(chunk.vertices.clone(), |source, targets| {
            let own = communities.of(source);
            let is_outside = |&target: &u32| match (own, communities.of(target)) {
                ([own], [other]) => own != other,
                (_, others) => common_places([own, others]).next().is_none(),
            };
            let before = outside.len();
            outside.extend(targets.iter().copied().filter(is_outside));
            as_source[source as usize].store((outside.len() - before) as u32, Relaxed);
        });
        // Atomic updates come last, since they would keep the look-ups' cache misses from overlapping.
        for &target in &*outside {
            as_target[target as usize].fetch_add(1, Relaxed);
        }
        Ok(())
    })?;
    Ok([as_source, as_target].map(|counts| counts.into_iter().map(AtomicU32::into_inner).collect()))
}
