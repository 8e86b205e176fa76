//! A graph on its way through its steps.

use std::fmt;

use abcd_base::cuts::carve;
use abcd_base::edge::{Edge, fingerprint_of};
use abcd_base::random::{Key, Purpose};
use abcd_core::internal::{FirstGraph, refusal};
use abcd_core::{Error, Graph, Message, Observer, Parameters};
use abcd_system::memory::zeroed;
use rayon::prelude::*;

use crate::aims::Aims;
use crate::choose::{Bounds, Chooser, Scene};
use crate::churn::Churn;
use crate::log::Log;
use crate::membership::Membership;
use crate::report::{Mixings, Report};
use crate::rewire::{Company, Rewiring};
use crate::rows::Rows;
use crate::start::{in_huge_pages, start};
use crate::step::{Event, Step};
use crate::tuning::Draws;

/// The vertices whose edges one item of a parallel loop lists.
const VERTICES_PER_ITEM: usize = 1 << 10;

/// A changing graph. As an iterator it takes each of its parameters' `steps` in turn, and tells what that has changed.
///
/// It holds its own copy of the edges, in 8 bytes each, and about 34 bytes for each vertex.
pub struct Timeline {
    parameters: Parameters,
    pub(crate) first: FirstGraph,
    key: Key,
    bounds: Bounds,
    pub(crate) rows: Rows,
    membership: Membership,
    /// Each vertex's community before the step that is under way.
    before: Vec<u32>,
    pub(crate) aims: Aims,
    churn: Churn,
    report: Report,
    steps_taken: u64,
    fingerprint: u64,
    /// The edges between communities.
    crossing: u64,
}

impl Timeline {
    /// Starts at this graph, which is step 0.
    ///
    /// # Errors
    /// [`Error::Refused`] if its parameters have no `steps` or are a `snapshot`'s, and [`Error::Failed`] if the copy would not fit the memory.
    pub fn new(graph: &Graph, observer: &dyn Observer) -> Result<Self, Error> {
        let parameters = graph.parameters().clone();
        if parameters.steps().is_none() {
            return Err(refusal("steps", "is not set, so the graph does not change".to_owned()));
        }
        if let Some(step) = parameters.snapshot() {
            return Err(refusal(
                "snapshot",
                format!("is {step}, so the graph is one snapshot, and has no steps of its own"),
            ));
        }
        let key = Key::new(parameters.seed()).of(Purpose::Time);
        let (rows, membership, aims) = start(graph, key.at(0).at(Draws::Start as u64))?;
        if observer.cancelled() {
            return Err(Error::Cancelled);
        }
        let mut timeline = Self {
            parameters,
            first: FirstGraph::of(graph),
            key,
            bounds: Bounds::of(graph),
            before: in_huge_pages(membership.homes.iter().copied()),
            rows,
            membership,
            aims,
            churn: Churn::default(),
            report: Report::default(),
            steps_taken: 0,
            fingerprint: graph.fingerprint(),
            crossing: (graph.mixing() * graph.edge_count() as f64).round() as u64,
        };
        timeline.report = Report::new(timeline.mixings());
        Ok(timeline)
    }

    /// The number of the present snapshot.
    pub fn steps_taken(&self) -> u64 {
        self.steps_taken
    }

    /// Each vertex's community now. The outliers, if there are any, are number 0.
    pub fn communities(&self) -> &[u32] {
        &self.membership.homes
    }

    /// The size of each community that there has been, by its number. One that has ended has 0.
    pub fn sizes(&self) -> Vec<u32> {
        self.membership.communities.iter().map(|community| community.size).collect()
    }

    /// A copy of the present edges, sorted, each with its smaller end first.
    pub fn edges(&self) -> Vec<[u32; 2]> {
        let rows = &self.rows;
        let larger = |vertex: u32| {
            rows.read(rows.slots(vertex)).filter(move |&other| other > vertex).map(move |other| [vertex, other])
        };
        let firsts: Vec<u32> = (0..rows.vertex_count()).step_by(VERTICES_PER_ITEM).collect();
        let edges_of = |first: u32| (first..rows.vertex_count()).take(VERTICES_PER_ITEM).flat_map(larger);
        let counts: Vec<usize> = firsts.par_iter().map(|&first| edges_of(first).count()).collect();
        let mut edges: Vec<[u32; 2]> = zeroed(self.edge_count() as usize);
        let stretches: Vec<_> = carve(&mut edges, counts).collect();
        stretches.into_par_iter().zip(firsts).for_each(|(stretch, first)| {
            let mut places = stretch.iter_mut();
            edges_of(first).for_each(|edge| *places.next().expect("they were counted") = edge);
            for row in stretch.chunk_by_mut(|a, b| a[0] == b[0]) {
                row.sort_unstable_by_key(|edge| edge[1]);
            }
        });
        edges
    }

    /// Where the steps so far depart from what was asked.
    pub fn messages(&self) -> Vec<Message> {
        self.report.messages(&self.bounds, self.parameters.beta().is_some(), self.edge_count())
    }

    fn edge_count(&self) -> u64 {
        self.rows.volume() / 2
    }

    fn mixings(&self) -> Mixings {
        let expected = self.aims.mu.unwrap_or_else(|| self.aims.expected_mixing(&self.rows, &self.membership));
        Mixings { step: self.steps_taken, expected, reached: self.crossing as f64 / self.edge_count().max(1) as f64 }
    }

    fn take_step(&mut self) -> Step {
        self.steps_taken += 1;
        let key = self.key.at(self.steps_taken);
        let mut rng = key.at(Draws::Choices as u64).rng();
        let asked = &self.parameters;
        let vertices = f64::from(self.rows.vertex_count() - asked.outliers());
        let [splits, merges, deaths, births, moves, switchings] = [
            asked.splits(),
            asked.merges(),
            asked.deaths(),
            asked.births(),
            asked.moves().map(|share| share * vertices),
            asked.churn().map(|share| share * self.edge_count() as f64 / 2.0),
        ]
        .map(|count| rng.round(count.unwrap_or(0.0)));

        let mut log = Log::default();
        let mut events = Vec::new();
        let mut movers = self.regroup(
            Company::Kept,
            key.at(Draws::SplitsAndMerges as u64),
            &mut events,
            &mut log,
            |chooser, report| {
                report.splits.ask(splits, |wanted| chooser.splits(wanted));
                report.merges.ask(merges, |wanted| chooser.merges(wanted));
            },
        );
        movers.extend(self.regroup(
            Company::Broken,
            key.at(Draws::Moves as u64),
            &mut events,
            &mut log,
            |chooser, report| {
                report.deaths.ask(deaths, |wanted| chooser.deaths(wanted));
                report.births.ask(births, |wanted| chooser.births(wanted));
                report.moves.ask(moves, |wanted| chooser.moves(wanted));
            },
        ));
        let Self { rows, membership, churn, report, .. } = self;
        report
            .switchings
            .ask(switchings, |wanted| churn.switch(wanted, rows, membership, key.at(Draws::Churn as u64), &mut log));
        log.net();
        movers.sort_unstable();
        self.conclude(&log, &movers, events)
    }

    /// Lets `choose` change the membership, and makes the edges follow. Returns the vertices that have moved.
    fn regroup(
        &mut self,
        company: Company,
        key: Key,
        events: &mut Vec<Event>,
        log: &mut Log,
        choose: impl FnOnce(&mut Chooser, &mut Report),
    ) -> Vec<u32> {
        let Self { rows, membership, before, bounds, aims, report, .. } = self;
        let mut rng = key.at(0).rng();
        let fit = aims.fit(membership);
        let mut chooser = Chooser::new(Scene { rows, membership, before, bounds, fit, mu: aims.mu }, events, &mut rng);
        choose(&mut chooser, report);
        let movers = chooser.into_movers();
        Rewiring::new(rows, membership, aims, log, key.at(1)).follow(&movers, before, company);
        movers
    }

    /// Brings the figures up to date with a step's net changes.
    fn conclude(&mut self, log: &Log, movers: &[u32], events: Vec<Event>) -> Step {
        let (rows, before, homes) = (&self.rows, &self.before[..], &self.membership.homes[..]);
        let crosses = |homes: &[u32], [u, v]: [u32; 2]| i64::from(homes[u as usize] != homes[v as usize]);
        let crossed = |edges: &[Edge]| {
            edges.par_iter().with_min_len(VERTICES_PER_ITEM).map(|edge| crosses(before, edge.ends())).sum::<i64>()
        };
        // First the edges change under the old communities, and then the communities under the new edges.
        let by_moving = |&mover: &u32| {
            let is_counted_here = |&other: &u32| mover < other || before[other as usize] == homes[other as usize];
            let neighbours = rows.read(rows.slots(mover)).filter(is_counted_here);
            neighbours.map(|other| crosses(homes, [mover, other]) - crosses(before, [mover, other])).sum::<i64>()
        };
        let gain = crossed(&log.added) - crossed(&log.removed) + movers.par_iter().map(by_moving).sum::<i64>();
        self.crossing = self.crossing.wrapping_add_signed(gain);
        self.fingerprint =
            self.fingerprint.wrapping_add(fingerprint_of(&log.added)).wrapping_sub(fingerprint_of(&log.removed));

        let moved: Vec<[u32; 2]> = movers.iter().map(|&mover| [mover, homes[mover as usize]]).collect();
        for &[mover, community] in &moved {
            self.before[mover as usize] = community;
        }
        let mixings = self.mixings();
        self.report.note(mixings);
        let [removed, added] = [&log.removed, &log.added].map(|edges| edges.iter().map(|edge| edge.ends()).collect());
        Step {
            number: self.steps_taken,
            removed,
            added,
            moved,
            events,
            fingerprint: self.fingerprint,
            mixing: mixings.reached,
        }
    }
}

impl Iterator for Timeline {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        (Some(self.steps_taken) < self.parameters.steps()).then(|| self.take_step())
    }
}

impl fmt::Debug for Timeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Timeline")
            .field("steps_taken", &self.steps_taken)
            .field("fingerprint", &format_args!("{:016x}", self.fingerprint))
            .finish_non_exhaustive()
    }
}
