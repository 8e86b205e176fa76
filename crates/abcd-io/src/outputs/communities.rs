//! The truth: each vertex's community, or with overlap its list of them.

use abcd_core::Observer;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_pieces::LineTexts;
use abcd_read::error::{Result, Violation};

use super::{Columns, Cost, Forecast, Output, OutputOf, Turn, Writing};
use crate::audit::{Audit, Evidence, Findings, Vertices, require_lines};
use crate::layout::{COMMUNITIES, Layout, SIZES};
use crate::manifest::{Manifest, hex};
use crate::planted::Planted;
use crate::read::{Block, Halt, Reader, membership_checksum};
use crate::vertex_lines::community_lines;
use crate::write::Content;

/// A line of the communities, which are tsv whatever the edges are.
pub(super) const MEMBERSHIP: LineTexts = ["", "\t", "\n"];

pub(crate) struct Communities;

impl Output for Communities {
    fn files(&self, _: Layout) -> Vec<String> {
        vec![COMMUNITIES.to_owned()]
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        Ok(forecast.per_vertex(forecast.widths.membership))
    }

    fn turn(&self) -> Turn {
        Turn::Communities
    }

    fn loaded_bytes(&self, manifest: &Manifest) -> u64 {
        4 * u64::from(manifest.vertices)
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let manifest = reader.manifest;
        let all = reader.all_communities()?;
        if columns.get("sizes") != Some(&all.sizes().into()) {
            let cause = format!("does not give the communities the sizes of {SIZES}");
            return Err(Violation::new(COMMUNITIES, None, cause).into());
        }
        manifest.verify_memberships(membership_checksum(manifest.vertices, |vertex| all.of(vertex)))?;
        let (bounds, labels) = all.into_arrays();
        if manifest.overlap.is_some() {
            columns.insert("bounds", bounds.unwrap_or_else(|| (0..=manifest.vertices).collect()).into());
            columns.insert("lists", labels.into());
        } else {
            columns.insert("membership", labels.into());
        }
        Ok(())
    }

    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        let Evidence { sizes, vertices, findings, .. } = evidence;
        check_members(audit, sizes, vertices, findings)?;
        let checksum = membership_checksum(audit.manifest.vertices, |vertex| vertices.communities(vertex));
        findings.note(audit.manifest.verify_memberships(checksum));
        Ok(())
    }
}

impl<G: Planted> OutputOf<G> for Communities {
    fn record(&self, graph: &G, manifest: &mut Manifest) {
        manifest.overlap = graph.overlap();
        manifest.membership_checksum = Some(hex(graph.membership_checksum()));
    }

    fn content<'a>(&self, writing: &'a Writing<G>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let Writing { graph, layout, widths, .. } = *writing;
        Ok(writing.table(graph.parameters().vertices(), widths.membership, move |vertices, text, out| {
            community_lines(graph, vertices, layout.first_id, MEMBERSHIP, text, out);
        }))
    }
}

/// Fills `vertices`. Nothing else can be judged without them, so most faults here end the check.
fn check_members(audit: Audit, sizes: &[u32], vertices: &mut Vertices, findings: &mut Findings) -> Result<(), Halt> {
    let first_id = audit.manifest.layout.first_id;
    let expected = u64::from(audit.manifest.vertices);
    let mut members = vec![0u32; sizes.len()];
    let mut lines = 0;
    let mut single = |blocks: &[Block<[u32; 2]>]| {
        for (line, [vertex, community]) in blocks.iter().flat_map(Block::numbered) {
            let damaged = |cause| Err(Violation::new(COMMUNITIES, Some(line), cause).into());
            let due = lines + u64::from(first_id);
            let index = community.wrapping_sub(first_id);
            if u64::from(vertex) != due {
                return damaged(format!("vertex {vertex} stands where vertex {due} should"));
            }
            let Some(count) = members.get_mut(index as usize) else {
                return damaged(format!("community {community} is not among the {} of {SIZES}", sizes.len()));
            };
            lines += 1;
            if lines <= expected {
                *count += 1;
                vertices.push(index);
            }
        }
        audit.proceed()
    };
    if audit.manifest.overlap.is_some() {
        let lists = audit.reader.memberships()?;
        for &community in lists.labels().iter() {
            members[community as usize] += 1;
        }
        vertices.extend(&lists);
    } else {
        audit.reader.communities(&mut single)?;
        require_lines(COMMUNITIES, lines, expected, "vertices")?;
    }
    for (index, (size, found)) in (0..).zip(sizes.iter().zip(&members)).filter(|(_, (size, found))| size != found) {
        let community = index + u64::from(first_id);
        findings.add(SIZES, Some(index + 1), || format!("community {community} has {found} members, not {size}"));
    }
    Ok(())
}
