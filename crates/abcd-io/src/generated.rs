//! A graph or a hypergraph, for code that treats both alike.

use abcd_core::internal::Message;
use abcd_core::{Graph, Observer, Parameters};
use abcd_engine::Runner;
use abcd_hyper::Hypergraph;

use crate::formats::Format;

/// What some parameters make.
#[derive(Debug)]
pub enum Generated {
    /// Without `edge_sizes`.
    Graph(Box<Graph>),
    /// With them.
    Hypergraph(Box<Hypergraph>),
}

/// The same, borrowed.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "they are those of `Generated`")]
pub enum Subject<'a> {
    Graph(&'a Graph),
    Hypergraph(&'a Hypergraph),
}

impl Generated {
    /// Generates it in memory.
    pub fn new(parameters: &Parameters, observer: &dyn Observer) -> Result<Self, abcd_core::Error> {
        Ok(Self::pipeline(parameters, &parameters.runner(observer)?)?)
    }

    /// Runs the stages of the parameters' model.
    pub fn pipeline(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Self> {
        Ok(match parameters.edge_sizes() {
            None => Self::Graph(abcd_core::internal::generate(parameters, runner)?.into()),
            Some(_) => Self::Hypergraph(abcd_hyper::internal::generate(parameters, runner)?.into()),
        })
    }

    /// It, borrowed.
    pub fn subject(&self) -> Subject<'_> {
        match self {
            Self::Graph(graph) => Subject::Graph(graph),
            Self::Hypergraph(hypergraph) => Subject::Hypergraph(hypergraph),
        }
    }
}

impl<'a> Subject<'a> {
    /// What it was made from.
    pub fn parameters(self) -> &'a Parameters {
        match self {
            Self::Graph(graph) => graph.parameters(),
            Self::Hypergraph(hypergraph) => hypergraph.parameters(),
        }
    }

    /// Its warnings, which start with those of its parameters.
    pub fn messages(self) -> &'a [Message] {
        match self {
            Self::Graph(graph) => graph.messages(),
            Self::Hypergraph(hypergraph) => hypergraph.messages(),
        }
    }

    /// A warning if the programs that read this format may fail on its file.
    pub fn format_warning(self, format: Format) -> Option<Message> {
        match self {
            Self::Graph(graph) => format.codec().warning(graph),
            Self::Hypergraph(_) => None,
        }
    }

    pub(crate) fn memory_budget(self) -> Option<u64> {
        match self {
            Self::Graph(graph) => graph.memory_budget(),
            Self::Hypergraph(hypergraph) => hypergraph.memory_budget(),
        }
    }
}

impl<'a> From<&'a Graph> for Subject<'a> {
    fn from(graph: &'a Graph) -> Self {
        Self::Graph(graph)
    }
}

impl<'a> From<&'a Hypergraph> for Subject<'a> {
    fn from(hypergraph: &'a Hypergraph) -> Self {
        Self::Hypergraph(hypergraph)
    }
}
