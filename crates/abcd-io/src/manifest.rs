//! `manifest.json`: what was asked, and what came out.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use abcd_core::internal::{Asked, MAX_EDGE_SIZE, traits_of};
use abcd_core::{Family, Parameters};
use abcd_read::error::{Error, Violation, excerpt};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::layout::{COMMUNITIES, Layout, MANIFEST};
use crate::options::{Options, OptionsInternals as _};

/// The highest `manifest_version` that this program reads. It is at least what any output asks for.
pub(crate) const HIGHEST_VERSION: u32 = 3;
/// The first that has weights and hypergraphs. An older program would measure such a run wrongly, or call it damaged.
pub(crate) const EXTENSIONS_VERSION: u32 = 2;
/// The first that has imported networks. An older program would regenerate one as another graph.
const IMPORT_VERSION: u32 = 3;
/// The first that has directed graphs. An older program would take their arcs for edges.
pub(crate) const DIRECTION_VERSION: u32 = 3;
/// The first that has communities that have ended. An older program would call their numbers out of range.
pub(crate) const ENDED_VERSION: u32 = 3;
/// The key that marks an imported network.
pub(crate) const IMPORTED: &str = "imported";
/// A manifest takes about a kilobyte, and under half as much for each step. A file past this size is something else.
pub(crate) const MAX_BYTES: u64 = 64 << 20;

/// The record of a run. It holds no time, path or thread count, so that equal runs have equal manifests.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The lowest version of this record's layout that a reader must know.
    pub manifest_version: u32,
    /// The family of models that made it. A manifest that names none is a graph's.
    #[serde(default)]
    pub family: Family,
    /// The generator's version.
    pub version: String,
    /// Generators with the same stream number make the same graph from the same parameters.
    pub stream: u32,
    /// Every parameter as resolved, the seed included.
    pub parameters: Options,
    /// The number of vertices.
    pub vertices: u32,
    /// The number of edges, which in a directed graph are arcs.
    pub edges: u64,
    /// The number of communities. The outliers count as one if there are any, and always with overlap.
    pub communities: u64,
    /// In a snapshot, the communities that have ended, if any have. They keep their numbers, and have size 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ended_communities: Option<u64>,
    /// The ξ used; `None` when it differs by community, and in an imported network.
    pub xi: Option<f64>,
    /// The share of edges between communities, or in a hypergraph of those with no majority; 0 with no edges.
    pub mixing: f64,
    /// In a hypergraph, the mixing before its edges were made simple.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mixing_before_repair: Option<f64>,
    /// In a twin, the network's mixing, which ξ was fitted to. Twins of version 0.2.0 have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fitted_mixing: Option<f64>,
    /// With overlap, the mean number of communities of a vertex that was reached.
    pub overlap: Option<f64>,
    /// With overlap, the correlation of degree and number of communities that was reached.
    pub rho: Option<f64>,
    /// With two levels, the number of macro communities. The outliers count as one if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub macro_communities: Option<u64>,
    /// With two levels, the background's ξ that was used.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub macro_xi: Option<f64>,
    /// With two levels, the share of edges between macro communities.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub macro_mixing: Option<f64>,
    /// With weights, the share of all weight that is between communities.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight_mixing: Option<f64>,
    /// What it took to make the graph simple.
    pub repairs: Repairs,
    /// Where the graph departs from what was asked.
    pub warnings: Vec<String>,
    /// The form of the files.
    #[serde(flatten)]
    pub layout: Layout,
    /// The run's other files.
    pub files: Vec<String>,
    /// The wrapping sum of [`abcd_core::edge_hash`] over the edges, as 16 hex digits.
    pub fingerprint: String,
    /// The wrapping sum of [`abcd_core::edge_hash`] over each vertex with each of its communities.
    ///
    /// Runs of version 0.1.0 have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub membership_checksum: Option<String>,
    /// In a hypergraph whose purity was given as weights, a hash of those.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub purity_checksum: Option<String>,
    /// With two levels, the memberships' checksum for the macro communities.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub macro_checksum: Option<String>,
    /// With weights, a wrapping sum over the edges and their weights.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight_checksum: Option<String>,
    /// If the format holds only whole numbers, what the weights were multiplied by before they were rounded.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight_factor: Option<u64>,
    /// Beside that factor, the checksum of the weights as the files give them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rounded_weight_checksum: Option<String>,
    /// The entries that have no field of their own, by their keys.
    #[serde(flatten)]
    pub(crate) entries: Map<String, Value>,
}

/// The counts of [`abcd_core::Repairs`], as a manifest stores them. Those of finishing and of stray edges are there
/// only where they apply.
///
/// A hypergraph has no switchings. There `recuts` counts the repairs by the paper's method, and `member_swaps` the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the core documents each count")]
pub struct Repairs {
    pub moved_to_background: u64,
    pub background_switchings: u64,
    pub any_edge_switchings: u64,
    pub trails: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub connecting_switchings: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mixing_switchings: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stray_edges: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recuts: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub member_swaps: Option<u64>,
}

impl Manifest {
    /// A manifest that has only what was asked. The family and its outputs fill in what came out.
    pub(crate) fn blank(parameters: &Parameters, layout: Layout) -> Self {
        Self {
            manifest_version: 1,
            family: parameters.family(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            stream: abcd_core::STREAM,
            parameters: Options::resolved(parameters),
            vertices: parameters.vertices(),
            edges: 0,
            communities: 0,
            ended_communities: None,
            xi: None,
            mixing: 0.0,
            mixing_before_repair: None,
            fitted_mixing: None,
            overlap: None,
            rho: None,
            macro_communities: None,
            macro_xi: None,
            macro_mixing: None,
            weight_mixing: None,
            repairs: Repairs::default(),
            warnings: Vec::new(),
            layout,
            files: Vec::new(),
            fingerprint: String::new(),
            membership_checksum: None,
            purity_checksum: None,
            macro_checksum: None,
            weight_checksum: None,
            weight_factor: None,
            rounded_weight_checksum: None,
            entries: Map::new(),
        }
    }

    /// The entry under a key that has no field of its own, such as `feature_checksum`.
    pub fn entry(&self, key: &str) -> Option<&Value> {
        self.entries.get(key)
    }

    /// Whether the run holds a network that was imported. Its parameters then only describe it.
    pub fn is_imported(&self) -> bool {
        self.entry(IMPORTED) == Some(&Value::Bool(true))
    }

    /// Whether the edges are arcs, each with its source first.
    pub fn is_directed(&self) -> bool {
        self.family == Family::Digraph
    }

    /// Marks the run as imported, and clears the parameters that only a generator has.
    pub(crate) fn mark_imported(&mut self) {
        self.entries.insert(IMPORTED.to_owned(), true.into());
        self.parameters.xi = None;
        self.parameters.max_iter = None;
        self.require_version(IMPORT_VERSION);
    }

    /// Raises the `manifest_version`, for a run that older programs would misread.
    ///
    /// Every other run keeps the lowest, so that older programs read all that they can. A key or a file that they can
    /// ignore needs none.
    pub(crate) fn require_version(&mut self, version: u32) {
        self.manifest_version = self.manifest_version.max(version);
    }

    /// The files that hold the edges, in order.
    pub fn edge_files(&self) -> Vec<String> {
        self.layout.edge_files(self.family)
    }

    /// The most vertices that an edge can have.
    pub(crate) fn largest_edge(&self) -> usize {
        let shares = self.parameters.edge_sizes.as_deref().unwrap_or_default();
        shares.iter().rposition(|&share| share > 0.0).map_or(0, |place| place + 1).max(2)
    }

    /// Refuses a run unless its edges have two ends, with or without direction.
    pub(crate) fn require_pairs(&self, folder: &Path) -> Result<(), Error> {
        if traits_of(self.family).has_pairs {
            return Ok(());
        }
        Err(Error::refused(folder, None, format!("holds a {}, and this works only with a graph", self.family.noun())))
    }

    /// Whether the first of the sizes is the outliers'. With overlap it is, even when there are none.
    pub fn has_outlier_slot(&self) -> bool {
        self.overlap.is_some() || self.parameters.outliers > Some(0)
    }

    /// The number of communities, without the outliers' slot.
    pub fn community_count(&self) -> u64 {
        self.communities.saturating_sub(self.has_outlier_slot().into())
    }

    /// How many numbers the communities have, with those that have ended. The sizes have a line for each.
    pub(crate) fn numbers(&self) -> u64 {
        self.communities.saturating_add(self.ended_communities.unwrap_or(0))
    }

    /// Holds the checksum of the memberships in the files against the recorded one, if there is one.
    pub(crate) fn verify_memberships(&self, found: u64) -> Result<(), Violation> {
        verify_checksum(COMMUNITIES, "communities", self.membership_checksum.as_deref(), found)
    }

    /// Holds the checksum of a file against the entry under this key. A missing entry matches none.
    pub(crate) fn verify_entry(&self, key: &str, [file, content]: [&str; 2], found: u64) -> Result<(), Violation> {
        let recorded = self.entry(key).and_then(|entry| entry.as_str()).unwrap_or_default();
        verify_checksum(file, content, Some(recorded), found)
    }

    /// Whether the edges have weights.
    pub fn has_weights(&self) -> bool {
        self.weight_mixing.is_some()
    }

    /// Holds the checksum of the weights in the files against the recorded one, if there is one.
    pub(crate) fn verify_weights(&self, found: u64) -> Result<(), Violation> {
        let recorded = self.rounded_weight_checksum.as_ref().or(self.weight_checksum.as_ref());
        let edges = self.edge_files().into_iter().next().unwrap_or_else(|| MANIFEST.to_owned());
        let file = self.layout.weight_file(&edges).unwrap_or(edges);
        let others = if self.layout.parts > Some(1) { " or a later part" } else { "" };
        verify_checksum(&(file + others), "weights", recorded.map(String::as_str), found)
    }

    /// Reads the manifest of the run in `folder`. One that a newer version laid out differently is refused.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        Self::examine(folder)?.map_err(|fault| fault.refusal(folder))
    }

    /// Whether its parameters are its family's, and it has the figures of those outputs that they ask for.
    fn is_of_its_family(&self) -> bool {
        let asked = &self.parameters;
        let has_known_parameters = asked.family() == self.family && asked.first_foreign().is_none();
        let may_overlap = asked.overlap.is_some() || asked.shared_vertices.is_some() || asked.membership.is_some();
        let has_own_figures = self.has_weights() == asked.weight_mu.is_some()
            && self.macro_communities.is_some() == asked.macro_min_size.is_some()
            && (self.overlap.is_none() || may_overlap);
        has_known_parameters && has_own_figures && self.largest_edge() <= MAX_EDGE_SIZE
    }

    /// The manifest or what is damaged in it. The outer error is for a newer one, which is not ours to judge.
    pub(crate) fn examine(folder: &Path) -> Result<Result<Self, Violation>, Error> {
        let path = folder.join(MANIFEST);
        let mut json = Vec::new();
        let fault = |cause: String| Violation::new(MANIFEST, None, cause);
        if let Err(error) = File::open(&path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut json)) {
            return Ok(Err(fault(format!("cannot be read, so this is not a whole run: {error}"))));
        }
        refuse_newer(&path, &json)?;
        Ok(match serde_json::from_slice::<Self>(&json) {
            Err(error) => Err(fault(format!("not a run's manifest: {error}"))),
            Ok(manifest) if manifest.manifest_version == 0 => Err(fault("has manifest_version 0".to_owned())),
            Ok(manifest) if !manifest.is_of_its_family() => {
                Err(fault("has parameters that its family cannot have".to_owned()))
            }
            Ok(manifest) => match manifest.layout.admit(manifest.family, manifest.parameters.multigraph) {
                Ok(()) => Ok(manifest),
                Err(error) => Err(fault(error.to_string().replace('`', ""))),
            },
        })
    }
}

/// What abcd's other crates need of a manifest. It is not promised to users.
pub trait ManifestInternals {
    /// Refuses the run of any other family, for a task that needs an undirected graph.
    fn require_graph(&self, folder: &Path) -> Result<(), Error>;

    /// A violation for each file that it lists, and that `folder` lacks.
    fn missing_files(&self, folder: &Path) -> impl Iterator<Item = Violation>;
}

impl ManifestInternals for Manifest {
    fn require_graph(&self, folder: &Path) -> Result<(), Error> {
        self.require_pairs(folder)?;
        if self.is_directed() {
            return Err(Error::refused(
                folder,
                None,
                "holds a directed graph, and this works only with an undirected one",
            ));
        }
        Ok(())
    }

    fn missing_files(&self, folder: &Path) -> impl Iterator<Item = Violation> {
        let missing = self.files.iter().filter(|name| !folder.join(name).is_file());
        missing.map(|name| Violation::new(name.escape_debug(), None, "is in the manifest, but missing"))
    }
}

/// Holds what was found in a file against the recorded checksum, if there is one.
pub(crate) fn verify_checksum(file: &str, content: &str, recorded: Option<&str>, found: u64) -> Result<(), Violation> {
    let found = hex(found);
    let Some(recorded) = recorded.filter(|&recorded| recorded != found) else { return Ok(()) };
    let cause = format!(
        "does not hold the {content} that were generated: its checksum is {found:?}, and the manifest records {}",
        excerpt(recorded.as_bytes())
    );
    Err(Violation::new(file, None, cause))
}

/// Refuses a manifest whose layout or family is newer than ours. Every layout keeps the keys that tell so.
pub(crate) fn refuse_newer(path: &Path, json: &[u8]) -> Result<(), Error> {
    #[derive(Deserialize)]
    struct Versioned {
        manifest_version: u64,
        #[serde(default)]
        family: Value,
    }
    // What is not a manifest at all is for the caller to report.
    let Ok(Versioned { manifest_version, family }) = serde_json::from_slice(json) else { return Ok(()) };
    if manifest_version > HIGHEST_VERSION.into() {
        return Err(newer(path, "manifest_version", manifest_version, HIGHEST_VERSION));
    }
    if let Some(name) = family.as_str()
        && Family::deserialize(&family).is_err()
    {
        let name = excerpt(name.as_bytes());
        let ours = env!("CARGO_PKG_VERSION");
        let cause = format!(
            "has the family {name}, which abcd {ours} does not know, so a newer abcd wrote it. Upgrade abcd to use it"
        );
        return Err(Error::refused(path, None, cause));
    }
    Ok(())
}

pub(crate) fn newer(path: &Path, key: &str, found: u64, known: u32) -> Error {
    let ours = env!("CARGO_PKG_VERSION");
    let cause =
        format!("has {key} {found}, so a newer abcd wrote it; abcd {ours} knows {key} {known}. Upgrade abcd to use it");
    Error::refused(path, None, cause)
}

pub(crate) fn hex(fingerprint: u64) -> String {
    format!("{fingerprint:016x}")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::{Config, Format};

    #[test]
    fn every_format_needs_a_version_that_we_read() {
        for format in Format::every() {
            assert!((1..=HIGHEST_VERSION).contains(&format.properties().manifest_version), "{format}");
        }
    }

    #[test]
    fn a_missing_family_is_graph_and_an_unknown_one_asks_for_an_upgrade() {
        let here = tempfile::tempdir().unwrap();
        let parameters = Parameters::builder().vertices(100).seed(1).build().unwrap();
        let mut json = serde_json::to_value(Manifest::blank(&parameters, Layout::default())).unwrap();
        let read = |json: &Value| {
            std::fs::write(here.path().join(MANIFEST), json.to_string()).unwrap();
            Manifest::read(here.path())
        };
        assert_eq!(json.as_object_mut().unwrap().remove("family"), Some(json!("graph")));
        assert_eq!(read(&json).unwrap().family, Family::Graph);

        json["family"] = json!(7);
        assert!(read(&json).unwrap_err().to_string().contains("not a run's manifest"));

        json["family"] = json!("simplicial");
        json["edges"] = json!({"counted": "in a new way"});
        for refusal in [read(&json).unwrap_err(), Config::read(here.path()).unwrap_err()] {
            let refusal = refusal.to_string();
            assert!(refusal.contains("family \"simplicial\"") && refusal.contains("Upgrade abcd"), "{refusal}");
        }
    }
}
