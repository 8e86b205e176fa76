//! One graph of a sweep: its seed and its folder's name. Both depend on nothing else in the grid.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use abcd_analysis::TwinModel;
use abcd_analysis::internal::twin_sequences;
use abcd_base::message::Message;
use abcd_core::internal::{PARAMETERS, Section};
use abcd_core::{Estimate, Observer, Parameters};
use abcd_io::internal::{
    ByDeclaration, ManifestInternals as _, OptionsInternals as _, missing_beside_edges, write_run,
};
use abcd_io::{Error, Footprint, Generated, GeneratedRef, Layout, Manifest, Options, RunFolder};

use super::folder::MANIFEST;

/// File systems allow 255 bytes, and the repeat's number has to fit too.
const MAX_NAME: usize = 200;

/// A validated combination of parameters. One of a grid keeps no sequence, so that a long sweep holds few in memory.
#[derive(Debug)]
pub(super) struct GraphRecipe {
    pub origin: Origin,
    pub resolved: Options,
    pub estimate: Estimate,
    pub layout: Layout,
    pub disk: u64,
    pub least_disk: u64,
    pub warnings: Vec<Message>,
    pub name: String,
    /// A line `name=value` for each resolved parameter that is set, in alphabetical order. Those of time have none, so
    /// that a point starts from the same graph whatever follows it.
    identity: String,
}

/// What a point's graph is made from.
#[derive(Debug)]
pub(super) enum Origin {
    /// Its files are read again for each point.
    Options(Box<Options>),
    Network(Box<TwinModel>),
}

#[derive(Debug)]
pub(super) struct Point {
    pub setting: Arc<GraphRecipe>,
    pub repeat: u64,
    pub seed: u64,
    pub name: String,
}

impl GraphRecipe {
    pub fn new(options: Options, layout: Layout) -> Result<Self, Error> {
        let parameters = options.builder()?.build()?;
        let sequences = options.sequences(&parameters)?;
        Self::of(Origin::Options(options.into()), &parameters, sequences, layout)
    }

    /// The setting of a network's twins.
    pub fn of_twins(model: &TwinModel, layout: Layout) -> Result<Self, Error> {
        Self::of(Origin::Network(model.clone().into()), model.parameters(), twin_sequences(model), layout)
    }

    fn of(
        origin: Origin,
        parameters: &Parameters,
        sequences: Vec<(&str, Vec<f64>)>,
        layout: Layout,
    ) -> Result<Self, Error> {
        layout.validate(parameters)?;
        let resolved = Options::resolved(parameters);
        let mut set = fields(&resolved);
        set.remove("seed");
        for (name, values) in sequences {
            let digest = hash(values.iter().flat_map(|value| value.to_le_bytes()));
            set.insert(name.to_owned(), format!("{digest:016x}"));
        }
        let line = |(name, value): (&String, &String)| format!("{name}={value}\n");
        let is_of_time = |name: &str| PARAMETERS.iter().any(|own| own.name == name && own.section == Section::Time);
        let identity: String = set.iter().filter(|(name, _)| !is_of_time(name)).map(line).collect();
        let all_lines: String = set.iter().map(line).collect();
        let mut name = name(set, parameters.vertices());
        if name.len() > MAX_NAME {
            name = format!("{}_{:016x}", &name[..MAX_NAME], hash(all_lines.bytes()));
        }
        let estimate = parameters.estimate();
        let Footprint { disk, least_disk, .. } = layout.footprint(parameters)?;
        Ok(Self {
            origin,
            resolved,
            estimate,
            layout,
            disk,
            least_disk,
            warnings: parameters.messages().to_vec(),
            name,
            identity,
        })
    }

    /// The options that were given. Twins have none.
    pub fn options(&self) -> Option<&Options> {
        if let Origin::Options(options) = &self.origin { Some(options) } else { None }
    }

    pub fn point(self: &Arc<Self>, base_seed: u64, repeat: u64) -> Point {
        let seed = hash(format!("{}seed={base_seed}\nrepeat={repeat}\n", self.identity).bytes());
        // 53 bits survive R, JavaScript and other readers that hold numbers as doubles.
        Point { setting: Arc::clone(self), repeat, seed: seed >> 11, name: format!("{}_r{repeat}", self.name) }
    }
}

impl Point {
    /// Writes its run into the sweep's folder. Returns the manifest, and the warnings that only the work could tell.
    pub fn build(
        &self,
        sweep: &Path,
        replace: bool,
        observer: &dyn Observer,
    ) -> Result<(Manifest, Vec<Message>), Error> {
        let layout = self.setting.layout;
        let claim = |parameters: &Parameters| RunFolder::claim(&sweep.join(&self.name), parameters, layout, replace);
        let warnings = |new: &[Message], graph: GeneratedRef| {
            new.iter().cloned().chain(graph.format_warning(layout.format)).collect::<Vec<_>>()
        };
        match &self.setting.origin {
            Origin::Options(options) => {
                let parameters = options.builder()?.seed(self.seed).build()?;
                let folder = claim(&parameters)?;
                let generated = Generated::new(&parameters, observer)?;
                let graph = generated.view();
                let (manifest, of_steps) = write_run(folder, graph, observer)?;
                Ok((manifest, [warnings(&graph.messages()[parameters.messages().len()..], graph), of_steps].concat()))
            }
            Origin::Network(model) => {
                let folder = claim(model.parameters())?;
                let twin = model.generate(self.seed, observer)?;
                let new = &twin.messages()[model.messages().len()..];
                Ok((twin.write(folder, observer)?, warnings(new, twin.graph().into())))
            }
        }
    }

    /// The manifest in this point's folder, if it has one. The error says why that run is not this very graph, whole
    /// and in this layout. Its edge files may be gone, unless it `needs_edges`.
    pub fn finished(&self, sweep: &Path, needs_edges: bool) -> Result<Option<Manifest>, String> {
        let folder = sweep.join(&self.name);
        if !folder.join(MANIFEST).exists() {
            return Ok(None);
        }
        let manifest = Manifest::read(&folder).map_err(|error| error.to_string())?;
        let mut asked = self.setting.resolved.clone();
        asked.seed = Some(self.seed);
        let missing =
            if needs_edges { manifest.missing_files(&folder).next() } else { missing_beside_edges(&folder, &manifest) };
        let difference = if manifest.stream != abcd_core::STREAM {
            format!("of stream {}, and this abcd has stream {}", manifest.stream, abcd_core::STREAM)
        } else if manifest.parameters.seed != asked.seed {
            "with another seed".to_owned()
        } else if manifest.parameters != asked {
            "with other parameters".to_owned()
        } else if manifest.layout != self.setting.layout {
            "with another layout of its files".to_owned()
        } else if let Some(missing) = missing {
            format!("that lacks \"{}\"", missing.file)
        } else {
            return Ok(Some(manifest));
        };
        Err(format!("{} holds a run {difference}", folder.display()))
    }
}

/// Whether a folder's name has the form of a point's.
pub(super) fn is_name(name: &str) -> bool {
    let is_plain = name.chars().all(|letter| letter.is_ascii_alphanumeric() || "._-".contains(letter));
    let has_repeat = name.rsplit_once("_r").is_some_and(|(_, repeat)| repeat.parse::<u64>().is_ok());
    is_plain && has_repeat && name.starts_with("n-")
}

/// The options that are set. Leaving out the others keeps old seeds when a new parameter is added.
fn fields(options: &Options) -> BTreeMap<String, String> {
    options.given().map(|(parameter, value)| (parameter.name.to_owned(), value.to_string())).collect()
}

/// n, ξ, any steps, and whatever differs from the defaults for this n.
fn name(mut set: BTreeMap<String, String>, vertices: u32) -> String {
    // With steps, their rates have defaults too.
    let defaults = Parameters::builder().vertices(vertices.into()).steps(1).build();
    let defaults = defaults.map(|defaults| fields(&Options::resolved(&defaults))).unwrap_or_default();
    set.retain(|name, value| {
        name == "xi" || name == "steps" || name != "vertices" && defaults.get(name) != Some(value)
    });
    let parts = set.iter().map(|(name, value)| match value.as_str() {
        "true" => format!("_{}", name.replace('_', "-")),
        _ => format!("_{}-{}", name.replace('_', "-"), value.replace(',', "-")),
    });
    format!("n-{vertices}{}", parts.collect::<String>())
}

/// 64-bit FNV-1a, then SplitMix64's output mix. Users' seeds depend on this, so it never changes.
fn hash(bytes: impl Iterator<Item = u8>) -> u64 {
    let sum = bytes.fold(0xcbf2_9ce4_8422_2325, |sum: u64, byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    abcd_core::edge_hash((sum >> 32) as u32, sum as u32)
}
