//! A generated graph of any family, for code that serves them all.

use std::any::Any;
use std::fmt::Debug;

use abcd_base::message::Message;
use abcd_core::internal::InMemory as _;
use abcd_core::{Digraph, Graph, Observer, Parameters};
use abcd_engine::Runner;
use abcd_hyper::Hypergraph;
use abcd_read::error::Result;

use super::{Entry, FamilyOfModels};
use crate::formats::Format;
use crate::layout::Layout;
use crate::manifest::Manifest;
use crate::options::{Options, OptionsInternals as _};
use crate::outputs::{Column, OutputOf, Place, Writing};
use crate::planted::Planted;
use crate::read::Regenerated;
use crate::write::Content;

/// The graph that some parameters make, of whichever family they ask for.
#[derive(Debug)]
pub struct Generated(Box<dyn AnyFamily>);

/// A borrowed graph of any family. It is made from a reference to a [`Graph`], a [`Digraph`] or a [`Hypergraph`].
#[derive(Clone, Copy, Debug)]
pub struct GeneratedRef<'a>(&'a dyn AnyFamily);

impl Generated {
    pub(crate) fn of(graph: impl FamilyOfModels) -> Self {
        Self(Box::new(graph))
    }

    /// Generates it in memory.
    pub fn new(parameters: &Parameters, observer: &dyn Observer) -> Result<Self, abcd_core::Error> {
        Ok(Self::pipeline(parameters, &parameters.runner(observer)?)?)
    }

    /// Borrows it.
    pub fn view(&self) -> GeneratedRef<'_> {
        GeneratedRef(&*self.0)
    }

    /// The graph as its family's own type, or itself again if it is of another family.
    pub fn downcast<G: Any>(self) -> Result<G, Self> {
        if !(&*self.0 as &dyn Any).is::<G>() {
            return Err(self);
        }
        let any: Box<dyn Any> = self.0;
        Ok(*any.downcast().expect("it has that type"))
    }
}

/// What abcd's other crates need of a generated graph. It is not promised to users.
pub trait GeneratedInternals: Sized {
    /// Runs the stages of the parameters' family.
    fn pipeline(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Self>;
}

impl GeneratedInternals for Generated {
    fn pipeline(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Self> {
        let entry = Entry::find(parameters.family()).map_err(|error| abcd_engine::Error::Rejected(error.into()))?;
        (entry.generate)(parameters, runner)
    }
}

impl<'a> GeneratedRef<'a> {
    /// The parameters that made it.
    pub fn parameters(self) -> &'a Parameters {
        self.0.parameters()
    }

    /// Where it departs from what was asked. The parameters' own warnings come first.
    pub fn messages(self) -> &'a [Message] {
        self.0.messages()
    }

    /// A warning if the programs that read this format may fail on its file.
    pub fn format_warning(self, format: Format) -> Option<Message> {
        self.0.format_warning(format)
    }

    /// The sum of its degrees, or in a directed graph of its in-degrees.
    pub fn stub_count(self) -> u64 {
        self.0.stub_count()
    }

    /// The ξ that was used in each community. It is empty in a family that has one ξ for all.
    pub fn community_xi(self) -> &'a [f64] {
        self.0.community_xi()
    }

    /// The manifest that its run would have in this layout, but for the list of files and the records of any steps.
    pub fn manifest(self, layout: Layout) -> Manifest {
        let mut manifest = Manifest::blank(self.parameters(), layout);
        let of_format = self.format_warning(layout.format);
        manifest.warnings = self.messages().iter().chain(&of_format).map(Message::to_string).collect();
        self.0.record(&mut manifest);
        manifest
    }

    /// Computes the column of this name, such as `features`, if the parameters ask for it.
    pub fn column(self, name: &str, observer: &dyn Observer) -> Result<Option<Column>> {
        self.0.column(name, observer)
    }

    /// The whole manifest but for the list of files, and the warnings of the sequels that were made for it.
    pub(crate) fn with_sequels(
        self,
        layout: Layout,
        place: Option<Place>,
        observer: &dyn Observer,
    ) -> Result<(Manifest, Vec<Message>)> {
        let mut manifest = self.manifest(layout);
        let messages = self.0.make_sequels(place, &mut manifest, observer)?;
        manifest.warnings.extend(messages.iter().map(Message::to_string));
        Ok((manifest, messages))
    }

    pub(crate) fn memory_budget(self) -> Option<u64> {
        self.0.memory_budget()
    }

    pub(crate) fn as_regenerated(self) -> Regenerated<'a> {
        self.0.as_regenerated()
    }

    pub(crate) fn contents(self, layout: Layout, observer: &dyn Observer) -> Result<Box<dyn Contents + 'a>> {
        self.0.contents(layout, observer)
    }
}

impl<'a> From<&'a Graph> for GeneratedRef<'a> {
    fn from(graph: &'a Graph) -> Self {
        Self(graph)
    }
}

impl<'a> From<&'a Digraph> for GeneratedRef<'a> {
    fn from(digraph: &'a Digraph) -> Self {
        Self(digraph)
    }
}

impl<'a> From<&'a Hypergraph> for GeneratedRef<'a> {
    fn from(hypergraph: &'a Hypergraph) -> Self {
        Self(hypergraph)
    }
}

/// A [`FamilyOfModels`] without its type.
trait AnyFamily: Any + Debug + Send + Sync {
    fn parameters(&self) -> &Parameters;
    fn messages(&self) -> &[Message];
    fn format_warning(&self, format: Format) -> Option<Message>;
    fn stub_count(&self) -> u64;
    fn community_xi(&self) -> &[f64];
    fn memory_budget(&self) -> Option<u64>;
    fn as_regenerated(&self) -> Regenerated<'_>;
    fn record(&self, manifest: &mut Manifest);
    fn make_sequels(
        &self,
        place: Option<Place>,
        manifest: &mut Manifest,
        observer: &dyn Observer,
    ) -> Result<Vec<Message>>;
    fn column(&self, name: &str, observer: &dyn Observer) -> Result<Option<Column>>;
    fn contents(&self, layout: Layout, observer: &dyn Observer) -> Result<Box<dyn Contents + '_>>;
}

impl<G: FamilyOfModels> AnyFamily for G {
    fn parameters(&self) -> &Parameters {
        Planted::parameters(self)
    }

    fn messages(&self) -> &[Message] {
        FamilyOfModels::messages(self)
    }

    fn format_warning(&self, format: Format) -> Option<Message> {
        FamilyOfModels::format_warning(self, format)
    }

    fn stub_count(&self) -> u64 {
        FamilyOfModels::stub_count(self)
    }

    fn community_xi(&self) -> &[f64] {
        FamilyOfModels::community_xi(self)
    }

    fn memory_budget(&self) -> Option<u64> {
        FamilyOfModels::memory_budget(self)
    }

    fn as_regenerated(&self) -> Regenerated<'_> {
        FamilyOfModels::as_regenerated(self)
    }

    fn record(&self, manifest: &mut Manifest) {
        FamilyOfModels::record(self, manifest);
        for output in outputs_of(self) {
            output.record(self, manifest);
        }
    }

    fn make_sequels(
        &self,
        place: Option<Place>,
        manifest: &mut Manifest,
        observer: &dyn Observer,
    ) -> Result<Vec<Message>> {
        let mut messages = Vec::new();
        for output in outputs_of(self) {
            messages.extend(output.make_sequel(self, place, manifest, observer)?);
        }
        Ok(messages)
    }

    fn column(&self, name: &str, observer: &dyn Observer) -> Result<Option<Column>> {
        for output in outputs_of(self) {
            if let Some(column) = output.column(self, name, observer)? {
                return Ok(Some(column));
            }
        }
        Ok(None)
    }

    fn contents(&self, layout: Layout, observer: &dyn Observer) -> Result<Box<dyn Contents + '_>> {
        let numbered =
            |output: &'static dyn OutputOf<G>| (0..output.files(layout).len()).map(move |file| (output, file));
        let files = outputs_of(self).flat_map(numbered).collect();
        Ok(Box::new(FilesOf { writing: self.writing(layout, observer)?, files }))
    }
}

/// The outputs that the run of this graph has.
fn outputs_of<G: FamilyOfModels>(graph: &G) -> impl Iterator<Item = &'static dyn OutputOf<G>> + use<G> {
    let options = Options::resolved(Planted::parameters(graph));
    G::OUTPUTS.iter().copied().filter(move |output| output.is_in(&options))
}

/// The bytes of a run's files.
pub(crate) trait Contents {
    /// The bytes of the file at this place among [`file_names`](super::file_names).
    fn content(&self, file: usize, observer: &dyn Observer) -> Result<Content<'_>>;
}

struct FilesOf<'a, G: Planted> {
    writing: Writing<'a, G>,
    /// Each file's output, and its place among that output's files.
    files: Vec<(&'static dyn OutputOf<G>, usize)>,
}

impl<G: Planted> Contents for FilesOf<'_, G> {
    fn content(&self, file: usize, observer: &dyn Observer) -> Result<Content<'_>> {
        let (output, place) = self.files[file];
        output.content(&self.writing, place, observer)
    }
}
