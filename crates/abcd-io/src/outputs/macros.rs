//! The upper truth of two levels: each vertex's macro community.

use abcd_core::{Graph, Observer};
use abcd_read::error::Result;

use super::communities::MEMBERSHIP;
use super::{Columns, Cost, Forecast, Output, OutputOf, Writing};
use crate::audit::{Audit, Evidence};
use crate::layout::{Layout, MACRO_COMMUNITIES};
use crate::manifest::{Manifest, hex};
use crate::options::Options;
use crate::read::{Halt, Reader};
use crate::vertex_lines::macro_lines;
use crate::write::Content;

pub(crate) struct MacroCommunities;

impl Output for MacroCommunities {
    fn is_in(&self, options: &Options) -> bool {
        options.macro_min_size.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![MACRO_COMMUNITIES.to_owned()]
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        Ok(forecast.per_vertex(forecast.widths.membership))
    }

    fn loaded_bytes(&self, manifest: &Manifest) -> u64 {
        4 * u64::from(manifest.vertices)
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let labels = reader.macro_labels()?;
        reader.verify_macro_labels(&labels)?;
        columns.insert("macro_membership", labels.into());
        Ok(())
    }

    /// Gives each community the macro community of its first member. The other members must have that one too.
    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        let labels = audit.reader.macro_labels()?;
        let mut parents = vec![None; evidence.sizes.len()];
        for (&label, vertex) in labels.iter().zip(0u32..) {
            let community = evidence.vertices.communities(vertex)[0];
            let parent = *parents[community as usize].get_or_insert(label);
            if parent != label {
                let [community, parent, label] =
                    [community, parent, label].map(|id| id + audit.manifest.layout.first_id);
                evidence.findings.add(MACRO_COMMUNITIES, Some(u64::from(vertex) + 1), || {
                    format!("community {community} lies in two macro communities, {parent} and {label}")
                });
            }
        }
        evidence.findings.note(audit.reader.verify_macro_labels(&labels));
        evidence.parents = parents.into_iter().map(Option::unwrap_or_default).collect();
        Ok(())
    }

    fn conclude(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        let found = evidence.macro_crossing as f64 / evidence.measures.edges.max(1) as f64;
        evidence.measures.macro_mixing = Some(found);
        evidence.findings.compare("macro mixing", audit.manifest.macro_mixing, found);
        Ok(())
    }
}

impl OutputOf<Graph> for MacroCommunities {
    fn record(&self, graph: &Graph, manifest: &mut Manifest) {
        manifest.macro_communities = Some(graph.macro_sizes().len() as u64);
        manifest.macro_xi = graph.macro_xi();
        manifest.macro_mixing = graph.macro_mixing();
        manifest.macro_checksum = graph.macro_checksum().map(hex);
    }

    fn content<'a>(&self, writing: &'a Writing<Graph>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let Writing { graph, layout, widths, .. } = *writing;
        Ok(writing.table(graph.vertex_count(), widths.membership, move |vertices, text, out| {
            macro_lines(graph, vertices, layout.first_id, MEMBERSHIP, text, out);
        }))
    }
}
