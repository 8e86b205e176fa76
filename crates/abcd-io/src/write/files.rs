//! The files of a graph's run, each as a source of pieces.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use abcd_core::{Graph, Observer};

use super::compress::Compressed;
use super::output::Target;
use super::schedule::{PlannedFile, write_files};
use crate::error::{Error, Result};
use crate::formats::{EdgePart, Shape};
use crate::layout::{Content, Layout};
use crate::pieces::{
    Buffer, LineTexts, Piece, Span, Text, community_lines, line_pieces, macro_lines, memberships_a_line,
};

/// A line of the communities, which are tsv whatever the edges are.
const MEMBERSHIP: LineTexts = ["", "\t", "\n"];

/// Every file of a graph's run but the manifest.
#[derive(Debug)]
pub struct RunFiles<'a> {
    graph: &'a Graph,
    layout: Layout,
    /// A bound on the process's private memory.
    budget: Option<u64>,
    files: Vec<(String, Content)>,
    /// The spans of each edge file.
    parts: Vec<Vec<Span>>,
}

/// Writes the edges alone to `sink`. The layout must not have parts, nor keep weights in a second file.
pub fn write_edges(graph: &Graph, layout: Layout, sink: impl Write + Send, observer: &dyn Observer) -> Result<()> {
    RunFiles::new(graph, layout, None, observer)?.pipe_edges(sink, observer)
}

impl<'a> RunFiles<'a> {
    /// Plans the files. The plan depends only on the graph and the layout. `budget` is in bytes of private memory.
    pub fn new(graph: &'a Graph, layout: Layout, budget: Option<u64>, observer: &dyn Observer) -> Result<Self> {
        layout.validate(graph.parameters())?;
        let parts = layout.format.codec().plan(graph, layout.parts.unwrap_or(1) as usize, observer)?;
        let budget = budget.or(graph.memory_budget());
        Ok(Self { graph, layout, budget, files: layout.files(graph.parameters()), parts })
    }

    /// The files' names, in the order of their indices. The edges come first.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.files.iter().map(|(name, _)| name.as_str())
    }

    pub(super) fn index(&self, content: Content) -> usize {
        self.files.iter().position(|file| file.1 == content).expect("the run has this file")
    }

    /// Writes the edges alone to `sink`.
    pub fn pipe_edges(&self, sink: impl Write + Send, observer: &dyn Observer) -> Result<()> {
        self.layout.require_one_file(self.graph.parameters())?;
        self.write(vec![(0, Target::Pipe(Box::new(sink)))], &|_| self.files[0].0.clone().into(), observer)
    }

    /// Writes some files into a folder, where each gets its name only when whole. Doing so twice does no harm.
    pub fn write_into(&self, indices: &[usize], folder: &Path, observer: &dyn Observer) -> Result<()> {
        let partial = tempfile::tempdir_in(folder).map_err(Error::io("write to", folder))?;
        let name = |index: usize| &self.files[index].0;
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
            files.push(self.planned(self.files[index].1, shown(index), observer)?);
        }
        write_files(&files, targets, self.budget, observer)
    }

    fn planned(&self, content: Content, shown: PathBuf, observer: &dyn Observer) -> Result<PlannedFile<'_>> {
        let graph = self.graph;
        let first_id = self.layout.first_id;
        let costs = self.layout.costs_of(self.graph);
        Ok(match content {
            Content::Edges { part } => self.edge_file(part, shown, observer)?,
            Content::Communities => {
                self.table(graph.vertex_count(), costs.membership, shown, move |vertices, text, out| {
                    community_lines(graph, vertices, first_id, MEMBERSHIP, text, out);
                })
            }
            Content::Weights { part } => {
                let part = self.part(part);
                let source =
                    self.layout.format.codec().weight_source(part).expect("the format keeps its weights apart");
                PlannedFile { source, expected_bytes: size_of::<f64>() as u64 * part.shape.edges, shown }
            }
            Content::MacroCommunities => {
                self.table(graph.vertex_count(), costs.membership, shown, move |vertices, text, out| {
                    macro_lines(graph, vertices, first_id, MEMBERSHIP, text, out);
                })
            }
            Content::Degrees => self.table(graph.vertex_count(), costs.degree, shown, move |vertices, text, out| {
                text.values(out, &graph.degrees(vertices));
            }),
            Content::Sizes => self.column(graph.sizes(), shown),
            Content::PrimarySizes => self.column(graph.primary_sizes(), shown),
            Content::Xi => self.column(graph.community_xi(), shown),
        })
    }

    fn part(&self, part: usize) -> EdgePart<'_> {
        let Self { graph, layout, .. } = *self;
        let spans = &self.parts[part];
        let edges = match layout.parts {
            Some(_) => spans.iter().map(|span| span.edges).sum(),
            None => graph.edge_count(),
        };
        let shape = Shape {
            vertices: graph.vertex_count(),
            edges,
            has_overlap: graph.overlap().is_some(),
            has_weights: graph.parameters().weight_mu().is_some(),
            weight_factor: layout.format.codec().weight_factor(graph),
        };
        let costs = Layout { compress: None, ..layout }.costs_of(graph).edge_file;
        EdgePart { graph, spans, shape, first_id: layout.first_id, costs }
    }

    fn edge_file(&self, part: usize, shown: PathBuf, observer: &dyn Observer) -> Result<PlannedFile<'_>> {
        let layout = self.layout;
        let part = self.part(part);
        let Shape { vertices, edges, .. } = part.shape;
        let mut source = layout.format.codec().source(part, observer)?;
        if let Some(method) = layout.compress {
            source = Box::new(Compressed::new(source, method));
        }
        let on_disk = layout.costs_of(self.graph).edge_file;
        let expected_bytes = (edges as f64 * on_disk.edge + f64::from(vertices) * on_disk.vertex) as u64;
        Ok(PlannedFile { source, expected_bytes, shown })
    }

    /// A file of one value a line.
    fn column<T: Copy + Into<f64> + Sync>(&self, values: &'a [T], shown: PathBuf) -> PlannedFile<'a> {
        self.table(values.len() as u32, self.layout.costs_of(self.graph).degree, shown, move |lines, text, out| {
            let values = &values[lines.start as usize..lines.end as usize];
            text.values(out, &values.iter().map(|&value| value.into()).collect::<Vec<f64>>());
        })
    }

    /// A file of this many lines, of about `line_bytes` each. `encode` appends some of them.
    fn table(
        &self,
        lines: u32,
        line_bytes: f64,
        shown: PathBuf,
        encode: impl Fn(Range<u32>, &mut Text, &mut Buffer) + Copy + Sync + 'a,
    ) -> PlannedFile<'a> {
        // Any table gets the room of the widest, since a value with a fraction is longer than the mean tells.
        let line_room = memberships_a_line(self.graph) * self.layout.costs_of(self.graph).membership;
        let mut pieces = line_pieces(lines, line_room, encode);
        if pieces.is_empty() {
            pieces.push(Piece::fixed(""));
        }
        PlannedFile { source: Box::new(pieces), expected_bytes: (f64::from(lines) * line_bytes) as u64, shown }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use abcd_core::Parameters;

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
