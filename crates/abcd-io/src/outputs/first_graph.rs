//! The sizes or the membership that a snapshot's first graph was given. The run's own are those after the steps.

use abcd_core::internal::ParametersInternals as _;
use abcd_core::{Graph, Observer};
use abcd_read::error::Result;

use super::communities::MEMBERSHIP;
use super::degrees::checksum;
use super::{Columns, Output, OutputOf, Writing};
use crate::audit::{Audit, Evidence};
use crate::layout::{FIRST_COMMUNITIES, FIRST_SIZES, Layout};
use crate::manifest::{Manifest, hex};
use crate::options::Options;
use crate::read::{Halt, Reader};
use crate::write::Content;

const CHECKSUM: &str = "first_checksum";

/// Which of the two was given.
pub(crate) enum FirstGraph {
    Sizes,
    Communities,
}

impl FirstGraph {
    fn file(&self) -> &'static str {
        if matches!(self, Self::Sizes) { FIRST_SIZES } else { FIRST_COMMUNITIES }
    }

    fn read(&self, reader: Reader) -> Result<Vec<u32>, Halt> {
        let values = match self {
            Self::Sizes => reader.first_sizes()?,
            Self::Communities => reader.labels_in(FIRST_COMMUNITIES, reader.manifest.numbers())?,
        };
        reader.manifest.verify_entry(CHECKSUM, [self.file(), "first communities"], checksum(0, &values))?;
        Ok(values)
    }
}

impl Output for FirstGraph {
    fn is_in(&self, options: &Options) -> bool {
        let given = if matches!(self, Self::Sizes) { &options.sizes } else { &options.membership };
        options.snapshot.is_some() && given.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![self.file().to_owned()]
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let name = if matches!(self, Self::Sizes) { "first_sizes" } else { "first_membership" };
        columns.insert(name, self.read(reader)?.into());
        Ok(())
    }

    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        evidence.findings.survive(self.read(audit.reader)).map(drop)
    }
}

impl OutputOf<Graph> for FirstGraph {
    fn record(&self, graph: &Graph, manifest: &mut Manifest) {
        manifest.entries.insert(CHECKSUM.to_owned(), hex(checksum(0, graph.parameters().given_communities())).into());
    }

    fn content<'a>(&self, writing: &'a Writing<Graph>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let given = writing.graph.parameters().given_communities();
        Ok(match self {
            Self::Sizes => writing.column(given),
            Self::Communities => writing.table(given.len() as u32, writing.widths.membership, move |ids, text, out| {
                let labels = &given[ids.start as usize..ids.end as usize];
                text.labels(out, ids.start, labels, writing.layout.first_id, MEMBERSHIP);
            }),
        })
    }
}
