//! One snapshot as a [`Graph`], so that whatever writes or measures a graph serves it too.

use std::ops::Range;
use std::time::Instant;

use abcd_core::internal::{Snapshot, refusal};
use abcd_core::{Error, Graph, Observer};

use crate::rows::Rows;
use crate::timeline::Timeline;

impl Timeline {
    /// A copy of the present snapshot. Its parameters are the first graph's, with `snapshot`.
    ///
    /// Its communities keep their numbers, so they need not descend by size, and one that has ended has size 0. Its
    /// warnings are the first graph's, and then those of the steps so far.
    ///
    /// # Errors
    /// [`Error::Cancelled`] if the observer asks to stop.
    pub fn to_graph(&self, observer: &dyn Observer) -> Result<Graph, Error> {
        let snapshot = Snapshot {
            step: self.steps_taken(),
            edges_of: &|vertices| edges_of(&self.rows, vertices),
            communities: self.communities().to_vec(),
            sizes: self.sizes(),
            xi: self.aims.xi,
            messages: self.messages(),
        };
        self.first.store(snapshot, observer)
    }
}

/// The sorted edges whose smaller end is among these vertices.
fn edges_of(rows: &Rows, vertices: Range<u32>) -> Vec<[u32; 2]> {
    let mut edges = Vec::new();
    for vertex in vertices {
        let start = edges.len();
        edges.extend(rows.read(rows.slots(vertex)).filter(|&other| other > vertex).map(|other| [vertex, other]));
        edges[start..].sort_unstable_by_key(|edge| edge[1]);
    }
    edges
}

/// The graph after so many of its steps. It takes them on a [`Timeline`], and frees the first graph meanwhile.
///
/// ```
/// use abcd_core::Parameters;
///
/// let first = Parameters::builder().vertices(1_000).steps(10).seed(1).build()?.generate()?;
/// let degrees = first.degrees(0..1_000);
/// let third = abcd_time::snapshot(first, 3, &())?;
/// assert_eq!((third.parameters().snapshot(), third.degrees(0..1_000)), (Some(3), degrees));
/// # Ok::<(), abcd_core::Error>(())
/// ```
///
/// # Errors
/// Those of [`Timeline::new`], and [`Error::Refused`] if the graph has fewer `steps`.
pub fn snapshot(first: Graph, step: u64, observer: &dyn Observer) -> Result<Graph, Error> {
    if let Some(steps) = first.parameters().steps().filter(|&steps| steps < step) {
        return Err(refusal("snapshot", format!("is {step}; it must be at most the {steps} `steps`")));
    }
    let mut timeline = Timeline::new(&first, observer)?;
    drop(first);

    observer.stage_started("steps", step as usize);
    while timeline.steps_taken() < step && !observer.cancelled() {
        let start = Instant::now();
        timeline.next();
        observer.task_finished(start.elapsed());
    }
    observer.stage_finished();
    if timeline.steps_taken() < step {
        return Err(Error::Cancelled);
    }
    timeline.to_graph(observer)
}

#[cfg(test)]
mod tests {
    use abcd_core::{Order, Parameters};

    use super::*;

    #[test]
    fn every_snapshot_is_the_graph_that_the_steps_tell_of() {
        let base = Parameters::builder().vertices(3_000).max_size(300).steps(6).deaths(1.0).splits(1.0).seed(1);
        for builder in [base.clone(), base.clone().outliers(50).mu(0.3), base.order(Order::Community)] {
            let first = builder.build().unwrap().generate().unwrap();
            let mut timeline = Timeline::new(&first, &()).unwrap();
            let start = timeline.to_graph(&()).unwrap();
            assert!(start.edges().eq(first.edges()));
            assert_eq!((start.membership_checksum(), start.xi()), (first.membership_checksum(), first.xi()));
            while let Some(step) = timeline.next() {
                let graph = timeline.to_graph(&()).unwrap();
                assert_eq!((graph.fingerprint(), graph.mixing()), (step.fingerprint, step.mixing));
                assert_eq!(graph.edges().map(Into::into).collect::<Vec<[u32; 2]>>(), timeline.edges());
                assert_eq!(graph.communities(0..3_000), timeline.communities());
                assert_eq!(graph.degrees(0..3_000), first.degrees(0..3_000));
                assert_eq!(graph.to_communities().sizes(), graph.sizes());
            }
            let last = snapshot(first, 6, &()).unwrap();
            assert!(last.sizes().contains(&0));
            assert!(last.edges().map(Into::<[u32; 2]>::into).eq(timeline.edges()));
        }
    }

    #[test]
    fn no_call_passes_another_step_off_as_the_snapshot() {
        let builder = Parameters::builder().vertices(500).steps(2).seed(1);
        let first = || builder.clone().build().unwrap().generate().unwrap();
        let refusals = [
            builder.clone().snapshot(3).build().map(drop),
            builder.clone().snapshot(1).build().unwrap().generate().map(drop),
            snapshot(first(), 3, &()).map(drop),
            Timeline::new(&snapshot(first(), 1, &()).unwrap(), &()).map(drop),
        ];
        for outcome in refusals {
            assert!(matches!(&outcome, Err(Error::Refused(cause)) if cause.parameter() == "snapshot"), "{outcome:?}");
        }
    }
}
