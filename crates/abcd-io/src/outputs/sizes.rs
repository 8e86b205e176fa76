//! The columns that have a line for each community.

use abcd_core::{Graph, Observer};
use abcd_read::error::Result;

use super::{Columns, Output, OutputOf, Turn, Writing};
use crate::audit::{Audit, Evidence, require_lines};
use crate::layout::{Layout, PRIMARY_SIZES, SIZES, XI};
use crate::manifest::{ENDED_VERSION, Manifest};
use crate::options::Options;
use crate::planted::{Paired, Planted};
use crate::read::{Halt, Reader};
use crate::write::Content;

/// Each community's size.
pub(crate) struct Sizes;

impl Output for Sizes {
    fn files(&self, _: Layout) -> Vec<String> {
        vec![SIZES.to_owned()]
    }

    fn turn(&self) -> Turn {
        Turn::Sizes
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        columns.insert("sizes", reader.whole_column::<u32>(SIZES, reader.manifest.numbers(), "communities")?.into());
        Ok(())
    }

    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        audit.reader.sizes(&mut |blocks| {
            for block in blocks {
                evidence.sizes.extend(&block.records);
            }
            audit.proceed()
        })?;
        let ended = evidence.sizes.iter().filter(|&&size| size == 0).count() as u64;
        if audit.manifest.ended_communities.is_some_and(|recorded| recorded != ended) {
            evidence.findings.add(SIZES, None, || format!("has {ended} ended communities, unlike the manifest"));
        }
        require_lines(SIZES, evidence.sizes.len() as u64, audit.manifest.numbers(), "communities")
    }
}

impl<G: Planted> OutputOf<G> for Sizes {
    fn record(&self, graph: &G, manifest: &mut Manifest) {
        let ended =
            graph.parameters().snapshot().map_or(0, |_| graph.sizes().iter().filter(|&&size| size == 0).count());
        manifest.communities = (graph.sizes().len() - ended) as u64;
        if ended > 0 {
            manifest.ended_communities = Some(ended as u64);
            manifest.require_version(ENDED_VERSION);
        }
    }

    fn content<'a>(&self, writing: &'a Writing<G>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        Ok(writing.column(writing.graph.sizes()))
    }
}

/// With `overlap`, each community's size before it grew, without the outliers.
pub(crate) struct PrimarySizes;

impl Output for PrimarySizes {
    fn is_in(&self, options: &Options) -> bool {
        options.overlap.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![PRIMARY_SIZES.to_owned()]
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let sizes = reader.whole_column::<u32>(PRIMARY_SIZES, reader.manifest.community_count(), "communities")?;
        columns.insert("primary_sizes", sizes.into());
        Ok(())
    }
}

impl OutputOf<Graph> for PrimarySizes {
    fn content<'a>(&self, writing: &'a Writing<Graph>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        Ok(writing.column(writing.graph.primary_sizes()))
    }
}

/// Each community's ξ, if those were given.
pub(crate) struct CommunityXi;

impl Output for CommunityXi {
    fn is_in(&self, options: &Options) -> bool {
        options.xi_file.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![XI.to_owned()]
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        columns.insert("xi_file", reader.whole_column::<f64>(XI, reader.manifest.communities, "communities")?.into());
        Ok(())
    }
}

impl<G: Paired> OutputOf<G> for CommunityXi {
    fn content<'a>(&self, writing: &'a Writing<G>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        Ok(writing.column(writing.graph.pairs().rows().community_xi()))
    }
}
