//! The macro communities of a run with two levels.

use abcd_read::error::Violation;

use super::{Halt, Reader, membership_checksum};
use crate::layout::MACRO_COMMUNITIES;
use crate::manifest::verify_checksum;

impl Reader<'_> {
    /// Each vertex's macro community, numbered from 0. It is empty for a run of one level.
    pub fn macro_labels(&self) -> Result<Vec<u32>, Halt> {
        let Some(count) = self.manifest.macro_communities else { return Ok(Vec::new()) };
        if count > self.manifest.communities {
            let cause = format!("cannot fill the manifest's {count} macro communities");
            return Err(Violation::new(MACRO_COMMUNITIES, None, cause).into());
        }
        self.labels_in(MACRO_COMMUNITIES, count)
    }

    /// Holds those against the manifest.
    pub fn verify_macro_labels(&self, labels: &[u32]) -> Result<(), Violation> {
        let found = membership_checksum(labels.len() as u32, |vertex| std::slice::from_ref(&labels[vertex as usize]));
        verify_checksum(MACRO_COMMUNITIES, "macro communities", self.manifest.macro_checksum.as_deref(), found)
    }
}
