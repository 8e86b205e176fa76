//! A directed graph as compressed sparse rows, with each arc in the row of its source.

use abcd_engine::Runner;
use abcd_system::memory::zeroed;
use rayon::prelude::*;

use super::Digraph;
use crate::error::Error;
use crate::graph::{Csr, require_length, take_front};

impl Digraph {
    /// Every vertex's targets, copied on the current rayon pool. They take 4 bytes an arc.
    ///
    /// ```
    /// let parameters = abcd_core::Parameters::builder().vertices(1_000).directed(true).seed(1).build()?;
    /// let digraph = abcd_core::Digraph::generate(&parameters, &())?;
    /// assert_eq!(digraph.to_csr()?.offsets[1], digraph.out_degrees(0..1)[0].into());
    /// # Ok::<(), abcd_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Failed`] if they would not fit the available memory.
    pub fn to_csr(&self) -> Result<Csr, Error> {
        let offset_count = self.vertex_count() as usize + 1;
        if let Err(shortage) = Runner::new(&()).has_room(8 * offset_count as u64 + 4 * self.arc_count()) {
            return Err(Error::Failed(format!("the rows of {} arcs need {shortage}", self.arc_count())));
        }
        let mut csr = Csr { offsets: zeroed(offset_count), neighbours: zeroed(self.arc_count() as usize) };
        self.fill_csr(&mut csr.offsets, &mut csr.neighbours)?;
        Ok(csr)
    }

    /// Writes the arrays of a [`Csr`] into the caller's slices, on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::Refused`] unless `offsets` has one place more than there are vertices, and `neighbours` one for each arc.
    pub fn fill_csr(&self, offsets: &mut [u64], mut neighbours: &mut [u32]) -> Result<(), Error> {
        require_length("offsets", offsets.len(), u64::from(self.vertex_count()) + 1)?;
        require_length("neighbours", neighbours.len(), self.arc_count())?;
        offsets[0] = 0;
        let mut ends = &mut offsets[1..];
        let mut before = 0;
        let mut stretches = Vec::new();
        for chunk in self.chunks() {
            let own_ends = take_front(&mut ends, chunk.vertices.len());
            let own_targets = take_front(&mut neighbours, chunk.edges as usize);
            stretches.push((chunk.vertices, before, own_ends, own_targets));
            before += chunk.edges;
        }
        stretches.into_par_iter().for_each(|(vertices, before, ends, targets)| {
            let mut filled = 0;
            self.for_each_row(vertices.clone(), |source, row| {
                targets[filled..filled + row.len()].copy_from_slice(row);
                filled += row.len();
                ends[(source - vertices.start) as usize] = before + filled as u64;
            });
        });
        Ok(())
    }
}

#[test]
fn the_rows_hold_each_arc_once_beside_empty_ones() {
    let degrees = (0..3_000).map(|vertex| f64::from(vertex % 5)).collect();
    let parameters = crate::Parameters::builder().degrees(degrees).directed(true).seed(1).build().unwrap();
    let digraph = Digraph::generate(&parameters, &()).unwrap();
    let arcs: Vec<_> = digraph.arcs().collect();

    let csr = digraph.to_csr().unwrap();
    let before = |vertex| arcs.partition_point(|arc| arc.0 < vertex) as u64;
    assert!(csr.offsets.into_iter().eq((0..=3_000).map(before)));
    assert!(csr.neighbours.into_iter().eq(arcs.iter().map(|arc| arc.1)));
    assert!(digraph.fill_csr(&mut [0; 3_001], &mut vec![0; 2 * arcs.len()]).is_err());
}
