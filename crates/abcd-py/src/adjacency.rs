//! A graph's symmetric rows, in NumPy's own arrays.

use std::ops::Range;

use abcd_core::internal::{RowBatch, UpperRows, fill_csr};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray1};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::work::Running;

/// The values that one item of a parallel loop sets.
const VALUES_PER_ITEM: usize = 1 << 19;

/// The arrays to fill.
#[derive(FromPyObject)]
pub enum Rows<'py> {
    /// The offsets and the neighbours.
    Csr(PyReadwriteArray1<'py, u64>, PyReadwriteArray1<'py, u32>),
    /// The offsets, the columns and the values of a SciPy matrix, in which each end of each edge has an entry of 1.
    Matrix(PyReadwriteArray1<'py, u64>, PyReadwriteArray1<'py, i64>, PyReadwriteArray1<'py, i32>),
}

impl Rows<'_> {
    /// Fills the arrays in parallel.
    pub fn fill(self, py: Python<'_>, graph: &dyn UpperRows, running: Running) -> PyResult<()> {
        match self {
            Self::Csr(mut offsets, mut neighbours) => {
                let offsets = offsets.as_slice_mut()?;
                let neighbours = neighbours.as_slice_mut()?;
                running.run(py, |observer| Ok(fill_csr(graph, offsets, neighbours, observer)?))
            }
            Self::Matrix(mut offsets, mut columns, mut values) => {
                let offsets = offsets.as_slice_mut()?;
                let columns = columns.as_slice_mut()?;
                let values = values.as_slice_mut()?;
                running.run(py, |observer| {
                    fill_csr(graph, offsets, columns, observer)?;
                    values.par_chunks_mut(VALUES_PER_ITEM).for_each(|values| values.fill(1));
                    Ok(())
                })
            }
        }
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

/// Fills the rows of a graph that has only its arrays.
#[pyfunction]
pub fn fill_rows(
    py: Python<'_>,
    edges: PyReadonlyArray2<'_, u32>,
    degrees: PyReadonlyArray1<'_, f64>,
    rows: Rows<'_>,
    running: Running,
) -> PyResult<()> {
    rows.fill(py, &EdgeList { edges: edges.as_slice()?.as_chunks().0, degrees: degrees.as_slice()? }, running)
}
