//! Generating a run's graph again, from its manifest and its sequence files. An imported one is read instead.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::Path;

use abcd_base::message::{Compose as _, Message};
use abcd_core::{Observer, Parameters};
use abcd_engine::Runner;
use abcd_read::error::{Error, Result, excerpt};

use super::{files_of_edges, imported};
use crate::config::Config;
use crate::disk::{disk_shortage, lack};
use crate::families::Generated;
use crate::formats::Format;
use crate::layout::{Layout, MANIFEST};
use crate::manifest::{Manifest, hex};
use crate::run::RunFiles;

/// A run whose graph can be generated again in the memory that is available.
pub struct Regeneration<'a> {
    folder: &'a Path,
    manifest: &'a Manifest,
    parameters: Parameters,
}

impl<'a> Regeneration<'a> {
    /// Reads the run's parameters. Every refusal here and in [`generate`](Self::generate) names the manifest.
    pub fn plan(folder: &'a Path, manifest: &'a Manifest) -> Result<Self> {
        let read = || Ok(Config::read(folder)?.options.builder()?.build()?);
        let parameters = if manifest.is_imported() {
            imported::parameters(folder, manifest)?
        } else {
            read().map_err(|error| blame_manifest(folder, error))?
        };
        if parameters.vertices() != manifest.vertices {
            return Err(another_graph(folder, "number of vertices", parameters.vertices(), manifest.vertices));
        }
        if let Err(shortage) = Runner::new(&()).has_room(parameters.estimate().memory) {
            let cause = Message::new(format!("they need {shortage}"))
                .remedy("free some")
                .remedy("generate the run again from its manifest, in the format that you need");
            return Err(Error::io("regenerate the edges of", folder)(io::Error::new(ErrorKind::OutOfMemory, cause)));
        }
        Ok(Self { folder, manifest, parameters })
    }

    /// The parameters that made the run.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// Generates the graph, and refuses it unless it has the manifest's edges and weights.
    pub fn generate(&self, observer: &dyn Observer) -> Result<Generated> {
        let Self { folder, manifest, ref parameters } = *self;
        if manifest.is_imported() {
            return imported::read(folder, manifest, observer);
        }
        let generated = Generated::new(parameters, observer).map_err(|error| blame_manifest(folder, error.into()))?;
        let graph = generated.view().as_regenerated();
        let checksums = [
            ("fingerprint", Some(graph.fingerprint()), Some(&manifest.fingerprint)),
            ("weight checksum", graph.weight_checksum(), manifest.weight_checksum.as_ref()),
        ];
        for (name, found, recorded) in checksums {
            if let (Some(found), Some(recorded)) = (found.map(hex), recorded)
                && found != *recorded
            {
                return Err(another_graph(folder, name, excerpt(found.as_bytes()), excerpt(recorded.as_bytes())));
            }
        }
        Ok(generated)
    }

    /// Generates the graph once, and writes its edges in each layout into the folder beside it, which must exist.
    ///
    /// Returns each layout's warning, if the programs that read its format may fail on the file.
    pub fn write_edges(&self, targets: &[(Layout, &Path)], observer: &dyn Observer) -> Result<Vec<Option<Message>>> {
        self.require_disk(targets)?;
        let generated = self.generate(observer)?;
        let mut warnings = Vec::new();
        for &(layout, folder) in targets {
            let files = RunFiles::new(generated.view(), layout, None, observer)?;
            let of_edges = files_of_edges(self.manifest, layout);
            let wanted = files.names().enumerate().filter(|(_, name)| of_edges.iter().any(|own| own == name));
            files.write_into(&wanted.map(|(index, _)| index).collect::<Vec<_>>(), folder, observer)?;
            warnings.push(generated.view().format_warning(layout.format));
        }
        Ok(warnings)
    }

    /// Refuses targets whose edges do not fit on the disk together. They are taken to share the disk of the first.
    fn require_disk(&self, targets: &[(Layout, &Path)]) -> Result<()> {
        let Some(&(_, folder)) = targets.first() else { return Ok(()) };
        let other_files = Layout::new(Format::None).footprint(&self.parameters)?.least_disk;
        let mut needed = 0;
        for (layout, _) in targets {
            needed += layout.footprint(&self.parameters)?.least_disk.saturating_sub(other_files);
        }
        match disk_shortage(folder, needed) {
            Some(free) => Err(Error::refused(folder, None, lack(free, needed))),
            None => Ok(()),
        }
    }
}

/// Turns a refusal of the run's parameters into one of its manifest, since the user gave none of them.
fn blame_manifest(folder: &Path, error: Error) -> Error {
    if error.is_refusal() { refusal(folder, error.to_string().replace('`', "")) } else { error }
}

fn another_graph(folder: &Path, figure: &str, found: impl Display, recorded: impl Display) -> Error {
    let cause = format!(
        "it gives another graph, whose {figure} is {found} and not {recorded}; the manifest or the sequence files \
         beside it have changed"
    );
    refusal(folder, cause)
}

fn refusal(folder: &Path, cause: String) -> Error {
    Error::refused(&folder.join(MANIFEST), None, format!("the edges cannot be regenerated from it: {cause}"))
}
