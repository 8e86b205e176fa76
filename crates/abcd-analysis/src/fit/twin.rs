//! The steps from a network to its twin. The command and Python take the same ones.

use std::fmt;
use std::sync::Arc;

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::internal::{CommunitiesInternals as _, ParametersInternals as _, random_seed};
use abcd_core::{Graph, Observer, Parameters};
use abcd_io::internal::RunFolderInternals as _;
use abcd_io::{Error, Manifest, RunFolder};

use super::{Laws, Original, Request, warnings};
use crate::measure::Figures;
use crate::network::Network;

/// What kind of twin to make. By default each vertex keeps its degree and its communities.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// Whether to keep only the degrees and the sizes, and assign the vertices at random.
    pub reassign: bool,
    /// The copies of every vertex and community, which are wired as one graph. The default is 1.
    pub scale: u32,
    /// Whether each community has its own ξ, to meet its own mixing.
    pub local: bool,
    /// Whether each community of the twin, and the twin itself, is to be connected.
    pub connected: bool,
    /// Whether switchings are to meet the network's mixing exactly, or with `local` each community's. No ξ is then fitted.
    pub exact_mixing: bool,
    /// Whether to keep each vertex's inside degree, the edges between each two communities and the clustering
    /// coefficient, so that detectors score on the twin much as on the network. No ξ is then fitted, and `reassign`,
    /// `local` and `exact_mixing` are refused.
    ///
    /// Where communities overlap, it adds only the coefficient to a plain twin, with a warning, and allows `exact_mixing`.
    pub faithful: bool,
    /// The twin's seed, which has no part in ξ. The default is random.
    pub seed: Option<u64>,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            reassign: false,
            scale: 1,
            local: false,
            connected: false,
            exact_mixing: false,
            faithful: false,
            seed: None,
        }
    }
}

/// A measured network, whose twin is yet to be made. So its folder can be claimed before the long work.
///
/// ```
/// use abcd_analysis::{Fit, FitOptions, Network};
/// use abcd_core::Communities;
/// use abcd_io::{Layout, RunFolder};
///
/// # let scratch = tempfile::tempdir()?;
/// # let path = scratch.path().join("twin");
/// // A ring, in four arcs.
/// let edges: Vec<_> = (0..80).flat_map(|u| [[u, (u + 1) % 80], [u, (u + 2) % 80]]).collect();
/// let network = Network::new(&edges, &Communities::from_labels((0..80).map(|vertex| vertex / 20)))?;
///
/// let mut options = FitOptions::default();
/// options.scale = 3;
/// options.seed = Some(1);
/// let fit = Fit::new(network, options, &())?;
/// let folder = RunFolder::claim(&path, fit.draft(), Layout::default(), false)?;
/// let twin = fit.generate(&())?;
/// twin.write(folder, &())?;
///
/// assert_eq!(twin.graph().edge_count(), 3 * twin.network_figures().edges);
/// assert!(path.join("names.tsv").exists());
/// assert!(abcd_analysis::check_and_plot(&path, &scratch.path().join("twin.svg"), &())?.ok);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Fit {
    original: Original,
    request: Request,
    draft: Parameters,
}

impl Fit {
    /// Measures the network, and lets go of its edges. A vertex with no community, or alone in one, becomes an outlier.
    ///
    /// # Errors
    /// A refusal, if the network can have no such twin.
    pub fn new(network: Network, options: FitOptions, observer: &dyn Observer) -> Result<Self, Error> {
        let FitOptions { reassign, scale, local, connected, exact_mixing, faithful, seed } = options;
        let request = Request {
            reassign,
            scale,
            local,
            connected,
            exact_mixing,
            faithful,
            seed: seed.unwrap_or_else(random_seed),
        };
        request.validate()?;
        let original = Original::new(network, request, observer)?;
        let draft = original.draft(request)?;
        Ok(Self { original, request, draft })
    }

    /// The twin's parameters but for ξ. They tell what it will take, and are what [`RunFolder::claim`] needs.
    pub fn draft(&self) -> &Parameters {
        &self.draft
    }

    /// Finds the ξ that gives twins the network's mixing on average, by trial graphs, and generates one.
    pub fn generate(self, observer: &dyn Observer) -> Result<Twin, Error> {
        let seed = self.request.seed;
        self.solve(observer)?.generate(seed, observer)
    }

    /// Finds the ξ that gives twins the network's mixing on average, by trial graphs, for any number of twins.
    pub fn solve(self, observer: &dyn Observer) -> Result<TwinModel, Error> {
        let Self { mut original, request, draft } = self;
        let (parameters, missed) = original.solve(&draft, request, observer)?;
        if let Some(missed) = missed {
            original.notes.push(Message::new(missed).remedy(Remedy::Give("exact_mixing")));
        }
        Ok(TwinModel { original: Arc::new(original), parameters, copies: request.scale })
    }
}

/// All that a network's twins share. Each seed gives one of them.
#[derive(Clone)]
pub struct TwinModel {
    original: Arc<Original>,
    parameters: Parameters,
    copies: u32,
}

impl TwinModel {
    /// The twins' parameters, with the ξ that was found and the seed of the [`FitOptions`].
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// What was assumed of the network or dropped from it, and whether its mixing is out of reach.
    pub fn messages(&self) -> &[Message] {
        &self.original.notes
    }

    /// Generates the twin of this seed.
    pub fn generate(&self, seed: u64, observer: &dyn Observer) -> Result<Twin, Error> {
        let graph = self.parameters.reseeded(seed).generate_with(observer)?;
        let mut warnings = self.messages().to_vec();
        warnings.extend(warnings::of_twin(&graph));
        Ok(Twin { graph, original: Arc::clone(&self.original), copies: self.copies, warnings })
    }

    /// What the twins take from the network, each under the name of the parameter whose file has it in their runs.
    pub(crate) fn sequences(&self) -> Vec<(&'static str, Vec<f64>)> {
        let Original { degrees, communities, blocks, .. } = &*self.original;
        let numbers = |values: &[u32]| values.iter().copied().map(f64::from).collect::<Vec<_>>();
        let lists = [communities.labels(), communities.bounds().unwrap_or_default()].concat();
        let key = if self.parameters.has_membership() { "membership" } else { "sizes" };
        let mut sequences = vec![("degrees", numbers(degrees)), (key, numbers(&lists))];
        sequences.extend(self.parameters.community_xi().map(|values| ("xi_file", values.to_vec())));
        if let Some(blocks) = blocks {
            let rows = blocks.pairs.iter().flat_map(|&([a, b], count)| [a.into(), b.into(), count as f64]);
            sequences.extend([("inside_degrees", numbers(&blocks.inside_degrees)), ("affinity", rows.collect())]);
        }
        sequences
    }
}

/// A random graph with a network's degrees, communities and mixing. [`Fit`] makes it.
pub struct Twin {
    graph: Graph,
    original: Arc<Original>,
    copies: u32,
    warnings: Vec<Message>,
}

impl Twin {
    /// The graph. Its [`parameters`](Graph::parameters) have any ξ that was found.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The graph by itself.
    pub fn into_graph(self) -> Graph {
        self.graph
    }

    /// The network's figures. [`measure`](crate::measure()) gives the twin's.
    pub fn network_figures(&self) -> &Figures {
        &self.original.figures
    }

    /// What each of the network's n vertices was called in the input. Vertex k·n + v of the twin is copy k of vertex v.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.original.names.iter()
    }

    /// Fits the power laws that give a graph of any size like the network.
    pub fn laws(&self) -> Laws {
        self.original.laws(self.graph.parameters())
    }

    /// What was assumed of the network or dropped from it, and then where the twin departs from it.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.iter().map(Message::to_string).collect()
    }

    /// The twin's warnings as data, for a program to inspect or to word.
    pub fn messages(&self) -> &[Message] {
        &self.warnings
    }

    /// Writes it as a run, with its vertices' names in `names.tsv`.
    pub fn write(&self, folder: RunFolder, observer: &dyn Observer) -> Result<Manifest, Error> {
        folder.with_names(|| self.names(), self.copies, observer)?.write(&self.graph, observer)
    }
}

impl fmt::Debug for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fit").field("network", &self.original.figures).finish_non_exhaustive()
    }
}

impl fmt::Debug for TwinModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TwinModel").field("network", &self.original.figures).finish_non_exhaustive()
    }
}

impl fmt::Debug for Twin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Twin").field("graph", &self.graph).finish_non_exhaustive()
    }
}
