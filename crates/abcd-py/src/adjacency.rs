//! The symmetric adjacency matrix, as SciPy's compressed rows.

use std::ops::Range;

use abcd_core::internal::{BothWays, RowBatch, SpanBuffers, UpperRows};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::work::Running;

/// NumPy's arrays for the rows' bounds, their columns and their values.
#[derive(FromPyObject)]
pub struct Matrix<'py>(PyReadwriteArray1<'py, i64>, PyReadwriteArray1<'py, i64>, PyReadwriteArray1<'py, i32>);

impl Matrix<'_> {
    /// Gives each end of each edge an entry of 1, in parallel.
    pub fn fill(mut self, py: Python<'_>, graph: &dyn UpperRows, running: Running) -> PyResult<()> {
        let bounds = self.0.as_slice_mut()?;
        let mut columns = self.1.as_slice_mut()?;
        let mut values = self.2.as_slice_mut()?;
        let entries = 2 * graph.edge_count() as usize;
        if (bounds.len(), columns.len(), values.len()) != (graph.vertex_count() as usize + 1, entries, entries) {
            return Err(PyValueError::new_err("the arrays do not have the graph's lengths"));
        }
        bounds[0] = 0;
        let mut ends = &mut bounds[1..];
        running.run(py, |observer| {
            let both_ways = BothWays::new(graph, observer)?;
            let spans = 0..both_ways.span_count();
            let transposed = both_ways.transpose(spans.clone(), observer)?;
            let mut shares = Vec::new();
            for span in spans {
                let count = transposed.neighbour_count(span) as usize;
                shares.push(Share {
                    before: (entries - columns.len()) as i64,
                    ends: ends.split_off_mut(..both_ways.vertices(span).len()).unwrap_or_default(),
                    columns: columns.split_off_mut(..count).unwrap_or_default(),
                    values: values.split_off_mut(..count).unwrap_or_default(),
                });
            }
            shares.into_par_iter().enumerate().try_for_each_init(SpanBuffers::default, |buffers, (span, mut share)| {
                share.values.fill(1);
                transposed.for_each_batch(span, buffers, &mut |batch| share.append(batch));
                if observer.cancelled() { Err(abcd_core::Error::Cancelled.into()) } else { Ok(()) }
            })
        })
    }
}

/// What is left of one span's stretches of the arrays.
struct Share<'a> {
    /// The entries before these.
    before: i64,
    ends: &'a mut [i64],
    columns: &'a mut [i64],
    values: &'a mut [i32],
}

impl Share<'_> {
    fn append(&mut self, batch: RowBatch) {
        let ends = self.ends.split_off_mut(..batch.bounds.len() - 1).unwrap_or_default();
        for (end, &bound) in ends.iter_mut().zip(&batch.bounds[1..]) {
            *end = self.before + i64::from(bound);
        }
        let columns = self.columns.split_off_mut(..batch.targets.len()).unwrap_or_default();
        for (column, &target) in columns.iter_mut().zip(batch.targets) {
            *column = target.into();
        }
        self.before += batch.targets.len() as i64;
    }
}

/// The sorted edges of a graph that was read or unpickled.
struct EdgeList<'a> {
    edges: &'a [[u32; 2]],
    degrees: &'a [f64],
}

impl UpperRows for EdgeList<'_> {
    fn vertex_count(&self) -> u32 {
        self.degrees.len() as u32
    }

    fn edge_count(&self) -> u64 {
        self.edges.len() as u64
    }

    fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
        self.degrees[vertices.start as usize..vertices.end as usize].to_vec()
    }

    fn for_each_batch(&self, vertices: Range<u32>, visit: &mut dyn FnMut(RowBatch)) {
        let mut edges = self.edges[self.edges.partition_point(|edge| edge[0] < vertices.start)..].iter().peekable();
        let mut bounds = vec![0];
        let mut targets = Vec::new();
        for vertex in vertices.clone() {
            targets.extend(std::iter::from_fn(|| edges.next_if(|edge| edge[0] == vertex)).map(|edge| edge[1]));
            bounds.push(targets.len() as u32);
            let rows = bounds.len() - 1;
            if rows == RowBatch::ROWS || targets.len() >= RowBatch::TARGETS || vertex + 1 == vertices.end {
                visit(RowBatch { first: vertex + 1 - rows as u32, bounds: &bounds, targets: &targets });
                bounds.truncate(1);
                targets.clear();
            }
        }
    }
}

/// Fills the matrix of a graph that has only its arrays.
#[pyfunction]
pub fn fill_matrix(
    py: Python<'_>,
    edges: PyReadonlyArray2<'_, u32>,
    degrees: PyReadonlyArray1<'_, f64>,
    matrix: Matrix<'_>,
    running: Running,
) -> PyResult<()> {
    matrix.fill(py, &EdgeList { edges: edges.as_slice()?.as_chunks().0, degrees: degrees.as_slice()? }, running)
}
