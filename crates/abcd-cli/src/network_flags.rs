//! The arguments that name a real network and its communities.

use std::path::PathBuf;

use abcd_analysis::Network;
use abcd_core::Observer;
use abcd_study::internal::Invocation;

use crate::failure::Failure;
use crate::reading::{EndsFlag, ReadingFlags};

#[derive(clap::Args)]
pub struct NetworkFlags {
    /// The network: an edge list, METIS, Matrix Market, GML, GraphML, Pajek or a run folder
    edges: PathBuf,
    /// Its communities, in any form that `abcd score` reads, or a run folder [default: those that EDGES holds]
    communities: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
    #[command(flatten)]
    ends: EndsFlag,
}

impl NetworkFlags {
    /// `first_id` is the vertex of the first label, where the files leave that open.
    pub fn read(&self, first_id: Option<u32>, observer: &dyn Observer) -> Result<Network, Failure> {
        let network = Network::read_with_ends(
            &self.edges,
            self.ends.columns(),
            self.communities.as_deref(),
            self.reading.reading(first_id),
            self.reading.column(),
            observer,
        )?;
        self.reading.require_column(network.has_column())?;
        Ok(network)
    }

    /// The call, with the files that it reads as its needs.
    pub fn with_needs(&self, call: Invocation) -> Invocation {
        let files = [Some(&self.edges), self.communities.as_ref()].into_iter().flatten();
        Invocation { needs: files.map(|file| file.display().to_string()).collect(), ..call }
    }
}
