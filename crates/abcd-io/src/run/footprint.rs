//! What writing a run is expected to take.

use abcd_core::Parameters;
use abcd_read::error::Result;

use crate::families::outputs;
use crate::layout::{Layout, Widths};
use crate::options::{Options, OptionsInternals as _};
use crate::outputs::Forecast;

/// The bytes that writing a run is expected to take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Footprint {
    /// All its files together.
    pub disk: u64,
    /// As much of `disk` as the run is sure to take.
    pub least_disk: u64,
    /// The least memory that writing needs, beside the graph and each thread's buffers.
    pub memory: u64,
}

impl Layout {
    /// What writing the graph of these parameters is expected to take. It refuses what [`validate`](Self::validate) does.
    pub fn footprint(&self, parameters: &Parameters) -> Result<Footprint> {
        self.validate(parameters)?;
        let estimate = parameters.estimate();
        let forecast =
            Forecast { parameters, layout: *self, widths: Widths::expected(parameters, &estimate), estimate };
        let mut disk = 0.0;
        let mut likely_disk = 0.0;
        let mut memory = 0;
        for output in outputs(&Options::resolved(parameters))? {
            let cost = output.cost(&forecast)?;
            disk += cost.disk;
            likely_disk += cost.likely_disk;
            memory += cost.memory;
        }
        // What compression leaves is less certain.
        let certain = if self.compress.is_some() { 0.75 } else { 0.95 };
        Ok(Footprint { disk: (disk + likely_disk) as u64, least_disk: (certain * disk) as u64, memory })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Format, RunFolder};

    #[test]
    fn the_estimate_of_a_directed_run_is_near_its_size() {
        let parameters = Parameters::builder().vertices(30_000).directed(true).seed(1).build().unwrap();
        let digraph = crate::Generated::new(&parameters, &()).unwrap();
        for layout in [Format::Tsv, Format::Npy, Format::Csr, Format::Sg, Format::Networkit].map(Layout::new) {
            let here = tempfile::tempdir().unwrap();
            let folder = RunFolder::claim(here.path(), &parameters, layout, false).unwrap();
            let files = folder.write_any(digraph.view(), &()).unwrap().files;
            let bytes: u64 = files.iter().map(|name| here.path().join(name).metadata().unwrap().len()).sum();
            let least = layout.footprint(&parameters).unwrap().least_disk;
            assert!(least <= bytes && bytes < least + least / 8, "{layout:?}: {least} for {bytes}");
        }
    }

    #[test]
    fn the_estimate_of_plain_files_is_near_their_size_with_hubs_too() {
        let laws = Parameters::builder().vertices(30_000).seed(1);
        for builder in [laws.clone(), laws.clone().gamma(2.0).max_degree(300), laws.order(abcd_core::Order::Random)] {
            let parameters = builder.build().unwrap();
            let graph = parameters.generate().unwrap();
            for layout in [Format::Tsv, Format::Metis, Format::Graphml, Format::Npy].map(Layout::new) {
                let here = tempfile::tempdir().unwrap();
                let files = RunFolder::claim(here.path(), &parameters, layout, false)
                    .unwrap()
                    .write(&graph, &())
                    .unwrap()
                    .files;
                let bytes: u64 = files.iter().map(|name| here.path().join(name).metadata().unwrap().len()).sum();
                let least = layout.footprint(&parameters).unwrap().least_disk;
                assert!(least <= bytes && bytes < least + least / 8, "{layout:?}: {least} for {bytes}");
            }
        }
    }
}
