//! A changing graph on its way through its steps.

use std::sync::{Mutex, MutexGuard, PoisonError};

use abcd_core::{Error, Fact, Observer};
use abcd_time::Step;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::errors::Keywords;
use crate::graph::Graph;
use crate::work::Running;

/// The removed edges, the added ones and the moves, each with its pairs end to end.
type Pairs<'py> = [Bound<'py, PyArray1<u32>>; 3];
/// What happened, the community, and any other.
type Event = (String, u32, Option<u32>);
/// What a warning is about, and its text.
type Warning = (&'static str, String);

/// Its lock is taken only without the GIL, which the thread that holds the lock needs in order to watch for Ctrl-C.
#[pyclass(frozen)]
pub struct Timeline(Mutex<abcd_time::Timeline>);

#[pymethods]
impl Timeline {
    #[new]
    fn new(py: Python<'_>, first: &Graph, running: Running) -> PyResult<Self> {
        running.run(py, |observer| Ok(Self(abcd_time::Timeline::new(&first.0, observer)?.into())))
    }

    /// Takes the steps up to this one, and returns its changes and the warnings so far. `None` if it was taken already.
    fn changes<'py>(
        &self,
        py: Python<'py>,
        step: u64,
        running: Running,
    ) -> PyResult<Option<(Pairs<'py>, Vec<Event>, Vec<Warning>)>> {
        let (last, warnings) = running.run(py, |observer| {
            let mut timeline = self.lock();
            Ok((advance(&mut timeline, step, observer)?, warnings(&timeline)))
        })?;
        let Some(Step { removed, added, moved, events, .. }) = last else { return Ok(None) };
        let pairs = [removed, added, moved].map(|pairs| pairs.into_flattened().into_pyarray(py));
        let events = events.iter().map(|event| (event.kind.to_string(), event.community, event.other)).collect();
        Ok(Some((pairs, events, warnings)))
    }

    /// Takes the steps up to this one, and returns its graph and the warnings so far.
    fn snapshot(&self, py: Python<'_>, step: u64, running: Running) -> PyResult<(Graph, Vec<Warning>)> {
        running.run(py, |observer| {
            let mut timeline = self.lock();
            advance(&mut timeline, step, observer)?;
            Ok((Graph(timeline.to_graph(observer)?), warnings(&timeline)))
        })
    }
}

impl Timeline {
    fn lock(&self) -> MutexGuard<'_, abcd_time::Timeline> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Takes the steps up to this one. Returns the last, if there were any to take.
fn advance(timeline: &mut abcd_time::Timeline, step: u64, observer: &dyn Observer) -> Result<Option<Step>, Error> {
    let mut last = None;
    for _ in timeline.steps_taken()..step {
        if observer.cancelled() {
            return Err(Error::Cancelled);
        }
        last = timeline.next();
    }
    Ok(last)
}

fn warnings(timeline: &abcd_time::Timeline) -> Vec<Warning> {
    let topic = |fact: &Fact| match fact {
        Fact::SkippedChanges { parameter, .. } => *parameter,
        _ => "mixing",
    };
    timeline.messages().iter().map(|message| (topic(&message.fact()), message.worded(&Keywords::ALL))).collect()
}
