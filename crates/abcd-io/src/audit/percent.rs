//! A check's progress.

use std::time::Instant;

use abcd_core::Observer;

use super::Audit;

/// Tells the observer of one finished task for each hundredth of the edges.
pub(super) struct Percent<'a> {
    observer: &'a dyn Observer,
    edges: u64,
    told: u64,
    since: Instant,
}

impl<'a> Percent<'a> {
    pub fn new(audit: &Audit<'a>) -> Self {
        Self { observer: audit.observer, edges: audit.manifest.edges.max(1), told: 0, since: Instant::now() }
    }

    /// So many edges have been read.
    pub fn reach(&mut self, edges: u64) {
        while self.told < (edges * 100 / self.edges).min(100) {
            self.observer.task_finished(self.since.elapsed());
            self.told += 1;
            self.since = Instant::now();
        }
    }
}

#[test]
fn each_hundredth_is_told_once_and_never_more_than_all() {
    let mut percent = Percent { observer: &(), edges: 1_000, told: 0, since: Instant::now() };
    for (edges, told) in [(9, 0), (10, 1), (555, 55), (555, 55), (2_000, 100)] {
        percent.reach(edges);
        assert_eq!(percent.told, told);
    }
}
