//! Each section's stubs, put in its places in a random order. That pairs the stubs of every link uniformly.

use abcd_base::buffers::expand;
use abcd_base::random::Key;
use abcd_engine::{Result, Runner, result};

use super::STAGE;
use super::links::SavedLinks;
use super::stubs::SavedStubs;

result! {
    /// One portion's stubs in their places.
    pub(super) struct Dealt as SavedDealt {
        /// The vertex in each place.
        pub vertices: [u32],
        /// After a round of mending, the two sections of each edge that the portion could not place.
        pub collisions: [[u32; 2]],
    }
}

/// The [`Dealt`] stubs of each portion.
pub(super) fn deal(runner: &Runner, stubs: &[SavedStubs], links: &SavedLinks, key: Key) -> Result<Vec<SavedDealt>> {
    runner.stage(STAGE, stubs.len(), |portion, buffer: &mut Vec<u32>, sink| {
        let links = links.get();
        let sections = &links.sections[links.sections_of(portion)];
        let total = sections.iter().map(|section| section.stubs as usize).sum();
        let members = stubs[portion].get().members.iter().map(|&[id, degree]| (id, degree));
        let vertices = &mut expand::<_, 8>(buffer, total, members)[..total];
        let mut rng = key.at(portion as u64).rng();
        for section in sections {
            rng.shuffle(&mut vertices[section.start as usize..][..section.stubs as usize]);
        }
        Dealt { vertices, collisions: &[] }.save(sink)
    })
}
