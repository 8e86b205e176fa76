//! A graph as compressed sparse rows, with each edge in the rows of both its ends.

use abcd_engine::{Observer, Runner};
use abcd_system::memory::zeroed;
use rayon::prelude::*;

use super::{BothWays, Graph, RowBatch, SpanBuffers, UpperRows};
use crate::error::{Error, refuse};

/// Compressed sparse rows. Vertex v's neighbours, in ascending order, are `neighbours[offsets[v]..offsets[v + 1]]`.
///
/// Each edge is in the rows of both its ends. So a loop is twice in its vertex's row, and a row's length is the degree.
/// An arc is only in the row of its source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Csr {
    /// Where each vertex's row starts, and where the last one ends.
    pub offsets: Vec<u64>,
    /// The rows, end to end.
    pub neighbours: Vec<u32>,
}

impl Graph {
    /// Every vertex's neighbours, computed on the current rayon pool. They take 8 bytes an edge, and the work 4 more.
    ///
    /// ```
    /// let graph = abcd_core::Parameters::builder().vertices(1_000).seed(1).build()?.generate()?;
    /// let csr = graph.to_csr()?;
    /// let of_first = &csr.neighbours[..csr.offsets[1] as usize];
    /// assert_eq!(of_first.len() as f64, graph.degrees(0..1)[0]);
    /// # Ok::<(), abcd_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Failed`] if they would not fit the available memory.
    pub fn to_csr(&self) -> Result<Csr, Error> {
        let offset_count = self.vertex_count() as usize + 1;
        if let Err(shortage) = Runner::new(&()).has_room(8 * (offset_count as u64 + self.edge_count())) {
            return Err(Error::Failed(format!("the rows of {} edges need {shortage}", self.edge_count())));
        }
        let mut csr = Csr { offsets: zeroed(offset_count), neighbours: zeroed(2 * self.edge_count() as usize) };
        self.fill_csr(&mut csr.offsets, &mut csr.neighbours)?;
        Ok(csr)
    }

    /// Writes the arrays of a [`Csr`] into the caller's slices, on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::Refused`] unless `offsets` has one place more than there are vertices, and `neighbours` two for each
    /// edge. [`Error::Failed`] if there is no memory for the work, which takes 4 bytes an edge.
    pub fn fill_csr(&self, offsets: &mut [u64], neighbours: &mut [u32]) -> Result<(), Error> {
        fill_csr(self, offsets, neighbours, &())
    }
}

/// Writes the arrays of any graph's [`Csr`], with neighbours of any type that holds them. The observer may cancel.
pub fn fill_csr<Id: From<u32> + Send>(
    graph: &dyn UpperRows,
    offsets: &mut [u64],
    mut neighbours: &mut [Id],
    observer: &dyn Observer,
) -> Result<(), Error> {
    require_length("offsets", offsets.len(), u64::from(graph.vertex_count()) + 1)?;
    require_length("neighbours", neighbours.len(), 2 * graph.edge_count())?;
    let both_ways = BothWays::new(graph, observer)?;
    let transposed = both_ways.transpose(0..both_ways.span_count(), observer)?;

    offsets[0] = 0;
    let mut ends = &mut offsets[1..];
    let mut before = 0;
    let mut stretches = Vec::new();
    for span in transposed.spans() {
        let count = transposed.neighbour_count(span);
        stretches.push(Unfilled {
            before,
            ends: take_front(&mut ends, both_ways.vertices(span).len()),
            neighbours: take_front(&mut neighbours, count as usize),
        });
        before += count;
    }
    let by_span = stretches.into_par_iter().enumerate();
    by_span.try_for_each_init(SpanBuffers::default, |buffers, (span, mut unfilled)| {
        transposed.for_each_batch(span, buffers, &mut |batch| unfilled.append(batch));
        if observer.cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    })
}

pub(crate) fn require_length(name: &'static str, length: usize, needed: u64) -> Result<(), Error> {
    if length as u64 != needed {
        refuse!(name, "has {length} places, and this graph needs {needed}");
    }
    Ok(())
}

pub(crate) fn take_front<'a, T>(slice: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    slice.split_off_mut(..count).expect("the arrays have the graph's lengths")
}

/// What is left to write of one span's stretches of the arrays.
struct Unfilled<'a, Id> {
    /// The neighbours in all earlier rows.
    before: u64,
    /// The offset at which each row ends.
    ends: &'a mut [u64],
    neighbours: &'a mut [Id],
}

impl<Id: From<u32>> Unfilled<'_, Id> {
    fn append(&mut self, batch: RowBatch) {
        let batch_ends = &batch.bounds[1..];
        for (end, &in_batch) in take_front(&mut self.ends, batch_ends.len()).iter_mut().zip(batch_ends) {
            *end = self.before + u64::from(in_batch);
        }
        for (place, &target) in take_front(&mut self.neighbours, batch.targets.len()).iter_mut().zip(batch.targets) {
            *place = target.into();
        }
        self.before += batch.targets.len() as u64;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::{Model, Parameters};

    proptest! {
        #![proptest_config(crate::seeded_cases(24))]

        #[test]
        fn the_rows_hold_each_edge_both_ways(vertices in 100..3_000u64, kind in 0..4, seed: u64) {
            let builder = Parameters::builder().vertices(vertices).seed(seed);
            let builder = match kind {
                0 => builder,
                1 => builder.multigraph(true),
                2 => builder.model(Model::ChungLu).min_degree(1),
                _ => builder.degrees(vec![0.0; vertices as usize]),
            };
            let graph = builder.build().unwrap().generate().unwrap();
            let mut expected: Vec<_> = graph.edges().flat_map(|(u, v)| [(u, v), (v, u)]).collect();
            expected.sort_unstable();

            let csr = graph.to_csr().unwrap();
            let before = |vertex| expected.partition_point(|arc| arc.0 < vertex) as u64;
            prop_assert!(csr.offsets.into_iter().eq((0..=graph.vertex_count()).map(before)));
            prop_assert!(csr.neighbours.into_iter().eq(expected.iter().map(|arc| arc.1)));
        }
    }

    #[test]
    fn slices_of_other_lengths_are_refused() {
        let graph = Parameters::builder().degrees(vec![4.0; 100]).seed(1).build().unwrap().generate().unwrap();
        let refusal = |offsets, neighbours| {
            graph.fill_csr(&mut vec![0; offsets], &mut vec![0; neighbours]).unwrap_err().to_string()
        };
        assert_eq!(refusal(100, 400), "`offsets` has 100 places, and this graph needs 101");
        assert_eq!(refusal(101, 401), "`neighbours` has 401 places, and this graph needs 400");
    }
}
