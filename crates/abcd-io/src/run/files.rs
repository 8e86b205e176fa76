//! The files of a run, to be written in a folder or to a stream.

use std::io::Write;
use std::path::{Path, PathBuf};

use abcd_core::{Graph, Observer, Parameters};
use abcd_read::error::{Error, Result};
use abcd_system::memory::Partial;

use crate::families::{Contents, GeneratedRef, file_names};
use crate::layout::{Layout, LayoutInternals as _};
use crate::write::{Target, write_files};

/// Every file of a run but the manifest.
pub struct RunFiles<'a> {
    parameters: &'a Parameters,
    layout: Layout,
    /// A bound on the process's private memory.
    budget: Option<u64>,
    names: Vec<String>,
    contents: Box<dyn Contents + 'a>,
}

/// Writes the edges alone to `sink`. The layout must not have parts, nor keep weights in a second file.
pub fn write_edges(graph: &Graph, layout: Layout, sink: impl Write + Send, observer: &dyn Observer) -> Result<()> {
    RunFiles::new(graph, layout, None, observer)?.pipe_edges(sink, observer)
}

impl<'a> RunFiles<'a> {
    /// Plans the files. The plan depends only on the graph and the layout. `budget` is in bytes of private memory.
    pub fn new(
        graph: impl Into<GeneratedRef<'a>>,
        layout: Layout,
        budget: Option<u64>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let graph = graph.into();
        let parameters = graph.parameters();
        layout.validate(parameters)?;
        let budget = budget.or(graph.memory_budget());
        Ok(Self {
            parameters,
            layout,
            budget,
            names: file_names(parameters, layout)?,
            contents: graph.contents(layout, observer)?,
        })
    }

    /// The files' names, in the order of their indices. The edges come first.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// Writes the edges alone to `sink`.
    pub fn pipe_edges(&self, sink: impl Write + Send, observer: &dyn Observer) -> Result<()> {
        self.layout.require_one_file(self.parameters)?;
        self.write(vec![(0, Target::Pipe(Box::new(sink)))], &|_| self.names[0].clone().into(), observer)
    }

    /// Writes some files into a folder, where each gets its name only when whole. Doing so twice does no harm.
    pub fn write_into(&self, indices: &[usize], folder: &Path, observer: &dyn Observer) -> Result<()> {
        let partial = tempfile::tempdir_in(folder).map_err(Error::io("write to", folder))?;
        let _listed = Partial::tree(partial.path());
        let name = |index: usize| &self.names[index];
        let targets = indices.iter().map(|&index| (index, Target::New(partial.path().join(name(index))))).collect();
        self.write(targets, &|index| folder.join(name(index)), observer)?;
        for name in indices.iter().copied().map(name) {
            let path = folder.join(name);
            std::fs::rename(partial.path().join(name), &path).map_err(Error::io("write", &path))?;
        }
        Ok(())
    }

    /// Writes the files of these indices side by side. `shown` gives the path that a message calls each by.
    pub(super) fn write(
        &self,
        targets: Vec<(usize, Target)>,
        shown: &dyn Fn(usize) -> PathBuf,
        observer: &dyn Observer,
    ) -> Result<()> {
        let (indices, targets): (Vec<usize>, Vec<Target>) = targets.into_iter().unzip();
        let mut files = Vec::new();
        for index in indices {
            files.push(self.contents.content(index, observer)?.shown_as(shown(index)));
        }
        write_files(&files, targets, self.budget, observer)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;
    use crate::{Compression, Format};

    fn piped(graph: &Graph, layout: Layout, budget: Option<u64>) -> Vec<u8> {
        let mut bytes = Vec::new();
        RunFiles::new(graph, layout, budget, &()).unwrap().pipe_edges(&mut bytes, &()).unwrap();
        bytes
    }

    #[test]
    fn gzip_is_one_member_and_no_budget_or_thread_count_changes_a_byte() {
        let graph = Parameters::builder().vertices(90_000).seed(1).build().unwrap().generate().unwrap();
        assert!(graph.chunks().len() > 2);
        let wide = rayon::ThreadPoolBuilder::new().num_threads(12).build().unwrap();
        for format in [Format::Tsv, Format::Metis] {
            let plain = piped(&graph, Layout::new(format), None);
            let layout = Layout { compress: Some(Compression::Gzip), ..Layout::new(format) };
            let packed = piped(&graph, layout, Some(1));
            assert!(packed == wide.install(|| piped(&graph, layout, None)));
            let mut first_member = Vec::new();
            flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut first_member).unwrap();
            assert!(first_member == plain);
        }
    }

    #[test]
    fn direct_files_have_the_bytes_of_a_stream() {
        let graph = Parameters::builder().vertices(90_000).seed(1).build().unwrap().generate().unwrap();
        let here = tempfile::tempdir().unwrap();
        for layout in Format::ALL.iter().copied().map(Layout::new) {
            let files = RunFiles::new(&graph, layout, None, &()).unwrap();
            files.write_into(&[0], here.path(), &()).unwrap();
            let written = std::fs::read(here.path().join(files.names().next().unwrap())).unwrap();
            assert!(written == piped(&graph, layout, None), "{layout:?}");
        }
    }
}
