//! Each vertex's community and class, by id.

use abcd_base::cuts::between;
use abcd_core::edge_hash;
use abcd_engine::{Result, Runner, result};

use super::seats::{SavedSeated, Seated};
use crate::plan::Plan;

result! {
    /// The vertices of one chunk of ids.
    struct Vertices as SavedVertices {
        /// Their term of the memberships' checksum.
        checksum: u64,
        communities: [u32],
        classes: [u32],
    }
}

pub(crate) struct Roster {
    chunk_bits: u32,
    chunks: Vec<SavedVertices>,
}

impl Roster {
    /// A function from a vertex to its community.
    pub fn communities(&self) -> impl Fn(u32) -> u32 + Sync {
        self.column(|chunk| chunk.communities)
    }

    /// A function from a vertex to its class.
    pub fn classes(&self) -> impl Fn(u32) -> u32 + Sync {
        self.column(|chunk| chunk.classes)
    }

    pub fn checksum(&self) -> u64 {
        self.chunks.iter().map(|chunk| chunk.get().checksum).fold(0, u64::wrapping_add)
    }

    fn column(&self, of: fn(Vertices<'_>) -> &[u32]) -> impl Fn(u32) -> u32 + Sync {
        let chunks: Vec<&[u32]> = self.chunks.iter().map(|chunk| of(chunk.get())).collect();
        let bits = self.chunk_bits;
        move |vertex| chunks[(vertex >> bits) as usize][(vertex & ((1 << bits) - 1)) as usize]
    }
}

pub(super) fn gather(plan: &Plan, runner: &Runner, seated: &[SavedSeated]) -> Result<Roster> {
    let groups: Vec<Seated> = seated.iter().map(SavedSeated::get).collect();
    let chunks =
        runner.stage("gather", plan.chunk_count(), |chunk, [communities, classes]: &mut [Vec<u32>; 2], sink| {
            let ids = plan.chunk(chunk);
            communities.resize(ids.len(), 0);
            classes.resize(ids.len(), 0);
            let mut checksum = 0u64;
            for group in &groups {
                for member in &group.by_chunk[between(group.bounds, chunk)] {
                    let place = (member.id - ids.start) as usize;
                    communities[place] = member.community;
                    classes[place] = member.class;
                    checksum = checksum.wrapping_add(edge_hash(member.id, member.community));
                }
            }
            Vertices { checksum, communities, classes }.save(sink)
        })?;
    Ok(Roster { chunk_bits: plan.grain.chunk_bits, chunks })
}
