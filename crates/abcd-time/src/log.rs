//! The edges that some work has removed and added.

use abcd_base::edge::{self, Edge};

/// An edge may be in both lists, and several times, until the log is [netted](Self::net).
#[derive(Default)]
pub struct Log {
    pub removed: Vec<Edge>,
    pub added: Vec<Edge>,
}

impl Log {
    pub fn append(&mut self, other: &Self) {
        self.removed.extend(&other.removed);
        self.added.extend(&other.added);
    }

    /// Sorts the lists, and drops each change that another has undone.
    pub fn net(&mut self) {
        let Self { removed, added } = self;
        rayon::join(|| edge::sort(removed), || edge::sort(added));
        let mut next = 0;
        let mut kept = 0;
        removed.retain(|gone| {
            while added.get(next).is_some_and(|new| new < gone) {
                added[kept] = added[next];
                kept += 1;
                next += 1;
            }
            let is_undone = added.get(next) == Some(gone);
            next += usize::from(is_undone);
            !is_undone
        });
        added.drain(kept..next);
    }
}
