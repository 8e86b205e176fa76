//! The ground truth, and the steps from a clustering to its scores.

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::Path;

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::internal::{
    CommunitiesInternals as _, DigraphInternals as _, ParametersInternals as _, PurityRule, refusal, traits_of,
};
use abcd_core::{Communities, Digraph, Graph, Observer};
use abcd_engine::Runner;
use abcd_hyper::Hypergraph;
use abcd_io::internal::{RunEdges, purity_of_run, read_communities, read_macro_communities, step_count};
use abcd_io::{Error, Manifest, Reading};
use abcd_read::clustering::Listing;
use abcd_read::identity::Frame;
use abcd_read::network::{Arcs, Direction, SimpleGraph};

use super::jaccard::Means;
use super::on_hyperedges::Hyperedges;
use super::outliers::Ungrouped;
use super::side::Side;
use super::{Clustering, Level, Outliers, Scores, Unclustered, covers, omega, on_edges, partitions};
use crate::chance::Sample;
use crate::edges::{Edges, failure};

/// The ground truth: communities, and the graph's edges if they are known.
pub struct Truth<'a> {
    communities: Planted,
    edges: Known<'a>,
    direction: Direction,
    outliers: Outliers,
    unclustered: Unclustered,
    notes: Vec<Message>,
}

enum Planted {
    Placed(Frame, Communities),
    /// Its vertices are matched anew with each clustering's, since its ids have gaps or it has several.
    Listed(Box<Listing>),
}

/// What is known of the edges.
enum Known<'a> {
    Nothing,
    /// They number the vertices as the communities do.
    Own(Edges<'a>),
    /// A hypergraph's edges, with the rule that weighs them in its modularity.
    Hyper(Hyperedges<'a>, PurityRule),
    /// A network of a file of its own, with the communities of its vertices.
    Network(Box<SimpleGraph>, Communities),
}

/// The truth and a clustering as the conventions count them. A vertex in no group is alone, unless it is left out.
pub(super) struct Partitions {
    pub sides: [Communities; 2],
    pub outliers: Outliers,
}

/// What to say of a lone clustering that is scored against this run, if the run has steps.
pub fn note_on_first_truth(folder: &Path, manifest: &Manifest) -> Option<Message> {
    if step_count(&manifest.parameters) == 0 {
        return None;
    }
    let fact = Message::new("it has steps, and a lone clustering is scored against the truth of step 0");
    Some(fact.remedy("for a later step, score against that snapshot as a run of its own").about(folder.display()))
}

impl<'a> Truth<'a> {
    /// A graph's communities and edges.
    pub fn of_graph(graph: &'a Graph) -> Self {
        Self::placed(graph.to_communities(), 0, Known::Own(Edges::Graph(graph)))
    }

    /// A directed graph's communities and arcs.
    pub fn of_digraph(digraph: &'a Digraph) -> Self {
        Self { direction: Direction::Kept, ..Self::of_graph(digraph.rows()) }
    }

    /// A hypergraph's communities and edges.
    pub fn of_hypergraph(hypergraph: &'a Hypergraph) -> Self {
        let law = hypergraph.parameters().hyperedges().expect("a hypergraph's parameters have edge sizes");
        Self::placed(
            hypergraph.to_communities(),
            0,
            Known::Hyper(Hyperedges::Hypergraph(hypergraph), law.purity.clone()),
        )
    }

    /// Reads a run folder's communities, whose edges are read when they are needed, or else a clustering file.
    ///
    /// If the run has no edge files, its graph is generated again now, and stays in memory for all scores. If it has
    /// steps, the truth is that of step 0.
    pub fn read(path: &Path, reading: Reading, observer: &dyn Observer) -> Result<Self, Error> {
        if !path.is_dir() {
            return Self::new(Clustering::read(path, reading, observer)?);
        }
        let manifest = Manifest::read(path)?;
        let clusters = read_communities(path, &manifest)?;
        let first_id = manifest.layout.first_id;
        let run = Box::new(RunEdges::open(path, &manifest, observer)?);
        let edges = if traits_of(manifest.family).has_pairs {
            Known::Own(Edges::Run(run))
        } else {
            let purity = purity_of_run(path, &manifest)?;
            Known::Hyper(Hyperedges::Run(run), purity)
        };
        let direction = Direction::kept_if(manifest.is_directed());
        let notes = Vec::from_iter(note_on_first_truth(path, &manifest));
        Ok(Self { direction, notes, ..Self::placed(clusters, first_id, edges) })
    }

    /// Any clustering, with no graph.
    pub fn new(Clustering(listing): Clustering) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let communities = match listing.frame() {
            Some(frame) => Planted::Placed(frame, listing.place(frame, &mut notes)?),
            None => Planted::Listed(listing.into()),
        };
        Ok(Self { notes, ..Self::of(communities, Known::Nothing) })
    }

    /// Any clustering, with the network in a file of any format that `abcd fit` reads.
    pub fn with_edges(communities: Clustering, edges: &Path, observer: &dyn Observer) -> Result<Self, Error> {
        Self::with_edge_columns(communities, edges, None, observer)
    }

    /// Any clustering, with the network in a file. `ends` are the two columns of an edge list that hold the ends, each by
    /// its name or its number, counted from 1.
    pub fn with_edge_columns(
        communities: Clustering,
        edges: &Path,
        ends: Option<[&str; 2]>,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let arcs = abcd_io::internal::read_arcs(edges, ends, &communities.0, observer)?;
        Self::with_arcs(communities, arcs, Direction::Dropped)
    }

    /// Any clustering, with a directed network in a file. `ends` are the columns of the sources and of the targets, as
    /// [`with_edge_columns`](Self::with_edge_columns) takes them.
    pub fn with_directed_edges(
        communities: Clustering,
        edges: &Path,
        ends: Option<[&str; 2]>,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let arcs = abcd_io::internal::read_arcs(edges, ends, &communities.0, observer)?;
        Self::with_arcs(communities, arcs, Direction::Kept)
    }

    /// Any clustering, with a network in memory.
    pub(crate) fn with_arcs(
        Clustering(mut listing): Clustering,
        arcs: Arcs,
        direction: Direction,
    ) -> Result<Self, Error> {
        let mut network = arcs.simplified(&listing, direction)?;
        let mut notes = std::mem::take(&mut network.notes);
        let on_network = network.vertices.clusters_of(listing.clone(), &mut notes)?;
        if on_network.unlisted() > 0 {
            let listed = network.vertices.clusters_of(listing.clone().with_all_clustered(), &mut Vec::new())?;
            if listed.unlisted() > 0 {
                let fact = format!("it lacks {} of the graph's {} vertices", listed.unlisted(), listed.vertex_count());
                notes.push(Message::new(fact).about(listing.path().display()));
            }
        }
        let sample = Sample::new(network.edges.len() as u64);
        sample.offer(&network.edges);
        if let Some(doubt) = sample.doubt(&on_network) {
            notes.push(doubt.about(listing.path().display()));
        }
        network.vertices.name_bare_list(&mut listing);
        let mut truth = Self::new(Clustering(listing))?;
        truth.notes.extend(notes);
        Ok(Self { edges: Known::Network(network.into(), on_network), direction, ..truth })
    }

    /// The truth of a graph that is held as arrays.
    pub(crate) fn of_arrays(
        communities: Communities,
        edges: &'a [[u32; 2]],
        weights: Option<&'a [f64]>,
        direction: Direction,
    ) -> Self {
        Self { direction, ..Self::placed(communities, 0, Known::Own(Edges::of_arrays(edges, weights))) }
    }

    /// The truth of a hypergraph that is held as arrays.
    pub(crate) fn of_hyperedges(
        communities: Communities,
        offsets: &'a [u64],
        members: &'a [u32],
        purity: PurityRule,
    ) -> Self {
        Self::placed(communities, 0, Known::Hyper(Hyperedges::Arrays(offsets, members), purity))
    }

    fn placed(clusters: Communities, first_id: u32, edges: Known<'a>) -> Self {
        let frame = Frame { vertices: clusters.vertex_count(), first_id: Some(first_id) };
        Self::of(Planted::Placed(frame, clusters), edges)
    }

    fn of(communities: Planted, edges: Known<'a>) -> Self {
        Self {
            communities,
            edges,
            direction: Direction::Dropped,
            outliers: Outliers::default(),
            unclustered: Unclustered::default(),
            notes: Vec::new(),
        }
    }

    /// With [`Level::Macro`], takes the macro communities as the truth. [`Level::Micro`] changes nothing.
    ///
    /// # Errors
    /// [`Error::Refused`] for [`Level::Macro`], unless it is a graph or a run with two levels.
    pub fn at_level(mut self, level: Level) -> Result<Self, Error> {
        let communities = match (&self.edges, level) {
            (Known::Own(Edges::Run(run)), Level::Macro) => read_macro_communities(run.folder(), run.manifest())?,
            (Known::Own(Edges::Graph(graph)), Level::Macro) => graph.to_macro_communities(),
            (_, Level::Macro) => None,
            (_, Level::Micro) => return Ok(self),
        };
        let (Some(communities), Planted::Placed(_, own)) = (communities, &mut self.communities) else {
            let cause = "is macro, but the truth has one level; two come from a graph made with `macro_xi` or its like";
            return Err(refusal("level", cause.to_owned()).into());
        };
        *own = communities;
        Ok(self)
    }

    /// Sets the id of the first vertex in the file that the next clusterings were found in.
    pub(crate) fn number_from(&mut self, first_id: u32) {
        if let Planted::Placed(frame, _) = &mut self.communities {
            frame.first_id = Some(first_id);
        }
    }

    /// Sets how the outliers count. In a truth that is no run, [`Outliers::Ignore`] leaves out the vertices in no community.
    #[must_use]
    pub fn outliers(self, outliers: Outliers) -> Self {
        Self { outliers, ..self }
    }

    /// Sets how the vertices count that a clustering leaves out. With [`Outliers::Class`], those of a truth that is no
    /// run count alike.
    #[must_use]
    pub fn unclustered(self, unclustered: Unclustered) -> Self {
        Self { unclustered, ..self }
    }

    /// The number of the graph's outliers.
    pub fn outlier_count(&self) -> u64 {
        match &self.communities {
            Planted::Placed(_, truth) => truth.outlier_count().into(),
            Planted::Listed(_) => 0,
        }
    }

    /// Scores a clustering.
    ///
    /// # Errors
    /// [`Error::Refused`] if the clustering cannot be of this graph's vertices.
    pub fn score(&self, Clustering(mut listing): Clustering, observer: &dyn Observer) -> Result<Scores, Error> {
        let mut notes = self.notes.clone();
        let name = listing.path().display().to_string();
        let mut by_edges = (Scores::default(), None);
        if let Known::Network(network, truth) = &self.edges {
            let found = network.vertices.clusters_of(listing.clone(), &mut notes)?;
            by_edges = self.measure_edges(&Edges::List(&network.edges), truth, &found, observer)?;
            network.vertices.name_bare_list(&mut listing);
        }
        let (truth, found) = match &self.communities {
            Planted::Placed(frame, truth) => (Cow::Borrowed(truth), listing.place(*frame, &mut notes)?),
            Planted::Listed(truth) => {
                let [truth, found] = Listing::clone(truth).place_with(listing, &mut notes)?;
                (Cow::Owned(truth), found)
            }
        };
        if let Known::Own(edges) = &self.edges {
            by_edges = self.measure_edges(edges, &truth, &found, observer)?;
        }
        if let Known::Hyper(edges, purity) = &self.edges {
            let sample = Sample::new(edges.count());
            let modularity = edges.measure(&with_unlisted(&found, self.unclustered), purity, &sample, observer)?;
            by_edges = (Scores { modularity, ..Scores::default() }, sample.doubt(&found));
        }
        let (Scores { agri, modularity, .. }, doubt) = by_edges;
        if let Some(doubt) = doubt {
            notes.push(doubt.about(&name));
        }
        notes.extend(self.notes_on_conventions(&truth, &found, &name));
        let scores = self.compare(&truth, &found, &Runner::new(observer)).map_err(failure)?;
        if scores.omega.is_none() {
            let limit = omega::limit(scores.vertices as u32);
            let fact = format!(
                "omega is left out: so many vertices differ in their clusters that it takes over {limit} steps"
            );
            notes.push(Message::new(fact).about(&name));
        }

        let mut seen = HashSet::new();
        notes.retain(|note| seen.insert(note.clone()));
        Ok(Scores {
            agri,
            modularity,
            notes: notes.iter().map(Message::to_string).collect(),
            messages: notes,
            ..scores
        })
    }

    /// A graph's communities beside a clustering, if both are partitions. Their groups keep their numbers.
    pub(super) fn partitions_with(&self, Clustering(listing): Clustering) -> Result<Option<Partitions>, Error> {
        let Planted::Placed(frame, truth) = &self.communities else { return Ok(None) };
        let found = listing.place(*frame, &mut Vec::new())?;
        if truth.is_cover() || found.is_cover() || (self.unclustered == Unclustered::None && found.unlisted() > 0) {
            return Ok(None);
        }
        Ok(Some(Partitions { sides: self.counted(truth, &found).map(Cow::into_owned), outliers: self.outliers }))
    }

    /// How the truth's own vertices in no community count, unless they are left out.
    fn unlisted(&self) -> Unclustered {
        if self.outliers == Outliers::Class { self.unclustered } else { Unclustered::Singletons }
    }

    fn notes_on_conventions(&self, truth: &Communities, found: &Communities, name: &str) -> Vec<Message> {
        let fate = |unclustered| match unclustered {
            Unclustered::Singletons => "each counts as a cluster of one",
            Unclustered::Class => "they count as one cluster",
            Unclustered::None => "they stay in none, so only the measures for covers apply",
        };
        let is_ignored = self.outliers == Outliers::Ignore;
        let own_fate = if is_ignored { "they are left out" } else { fate(self.unlisted()) };
        let mut notes = Vec::new();
        for (clusters, name, fate) in [(truth, "the truth", own_fate), (found, name, fate(self.unclustered))] {
            let unlisted = clusters.unlisted();
            if unlisted > 0 {
                let fact = format!("{unlisted} of {} vertices are in no cluster; {fate}", clusters.vertex_count());
                notes.push(Message::new(fact).about(name));
            }
        }
        if found.is_cover() && !truth.is_cover() {
            notes.push(
                Message::new("a vertex is in several clusters, so only the measures for covers apply").about(name),
            );
        }
        let alike = if self.outliers == Outliers::Class { Unclustered::Class } else { Unclustered::Singletons };
        let has_outliers = || self.outlier_count() > 0 || self.outliers != Outliers::Class && truth.unlisted() > 0;
        if !is_ignored && self.unclustered != alike && found.unlisted() > 0 && has_outliers() {
            let value = if alike == Unclustered::Class { "class" } else { "singletons" };
            let fact = "the outliers count in another way than the vertices in no cluster, so finding them exactly scores below 1";
            let clash = Message::new(fact).remedy(Remedy::Set("unclustered", value.to_owned()));
            notes.push(clash.remedy(Remedy::Set("outliers", "ignore".to_owned())));
        }
        notes
    }

    /// Both sides as the conventions count them. A vertex that is still in no group is alone, or stays in none.
    fn counted<'c>(&self, truth: &'c Communities, found: &'c Communities) -> [Cow<'c, Communities>; 2] {
        let truth = if truth.outlier_number().is_some() && self.outliers != Outliers::Class {
            Cow::Owned(truth.with_outliers_unlisted())
        } else {
            with_unlisted(truth, self.unlisted())
        };
        [truth, with_unlisted(found, self.unclustered)]
    }

    /// The measures that need the edges, and a doubt if those speak against the way the vertices were matched.
    fn measure_edges(
        &self,
        edges: &Edges,
        truth: &Communities,
        found: &Communities,
        observer: &dyn Observer,
    ) -> Result<(Scores, Option<Message>), Error> {
        let sample = Sample::new(edges.count());
        let scores = if !truth.is_cover() && !found.is_cover() {
            let [truth, found] = self.counted(truth, found);
            on_edges::measure(
                edges,
                self.direction,
                &truth,
                &found,
                self.outliers == Outliers::Ignore,
                &sample,
                observer,
            )?
        } else {
            edges.pass("edges", observer, &|edges| sample.offer(edges))?;
            Scores::default()
        };
        Ok((scores, sample.doubt(found)))
    }

    fn compare(&self, truth: &Communities, found: &Communities, runner: &Runner) -> abcd_engine::Result<Scores> {
        let (scores, mut means) = self.compare_as_counted(truth, found, runner)?;
        let f1 = means[0].dice.midpoint(means[1].dice);
        let grouped = match truth.outlier_count() {
            0 => Cow::Borrowed(truth),
            _ => Cow::Owned(truth.with_outliers_unlisted()),
        };
        let ungrouped = Ungrouped::new(&grouped, found);
        if !ungrouped.is_empty() {
            (_, means) = covers::compare(&Side::of_partial_cover(&grouped), &Side::of_partial_cover(found), runner)?;
        }
        Ok(Scores {
            f1: Some(f1),
            fstar: Some(ungrouped.fstar(means)),
            outlier_precision: ungrouped.precision(),
            outlier_recall: ungrouped.recall(),
            ..scores
        })
    }

    /// The measures that follow the conventions, and the means of each side's best matches.
    fn compare_as_counted(
        &self,
        truth: &Communities,
        found: &Communities,
        runner: &Runner,
    ) -> abcd_engine::Result<(Scores, [Means; 2])> {
        let [mut truth, mut found] = self.counted(truth, found);
        if self.outliers == Outliers::Ignore {
            let kept: Vec<u32> = (0..truth.vertex_count()).filter(|&vertex| !truth.of(vertex).is_empty()).collect();
            found = Cow::Owned(found.of_vertices(kept.iter().copied()));
            truth = Cow::Owned(truth.of_vertices(kept.into_iter()));
        }
        let sides = [(&*truth, self.unlisted()), (&*found, self.unclustered)];
        let is_partial =
            |(clusters, unclustered): (&Communities, _)| unclustered == Unclustered::None && clusters.unlisted() > 0;
        if !sides.iter().any(|&side| side.0.is_cover() || is_partial(side)) {
            return partitions::compare(&Side::of_partition(&truth), &Side::of_partition(&found), runner);
        }
        let omega = omega::omega([&truth, &found], omega::limit(truth.vertex_count()), runner)?;
        let [truth, found] =
            sides.map(|side| if is_partial(side) { Side::of_partial_cover(side.0) } else { Side::of_cover(side.0) });
        let (scores, means) = covers::compare(&truth, &found, runner)?;
        Ok((Scores { omega, ..scores }, means))
    }
}

/// The clusters, with one more for the vertices in none if those are a class.
fn with_unlisted(clusters: &Communities, unclustered: Unclustered) -> Cow<'_, Communities> {
    if unclustered != Unclustered::Class || clusters.unlisted() == 0 {
        return Cow::Borrowed(clusters);
    }
    let own_or_new = |own: &[u32], list: &mut Vec<u32>| match own {
        [] => list.push(clusters.label_count()),
        _ => list.extend(own),
    };
    Cow::Owned(clusters.rewritten(0..clusters.vertex_count(), clusters.label_count() + 1, own_or_new))
}
