//! A listing as the given membership of a graph to generate.

use std::path::Path;

use abcd_base::message::Compose as _;
use abcd_core::Builder;
use abcd_core::internal::{BuilderInternals as _, CommunitiesInternals as _, refusal};

use super::Frame;
use crate::clustering::{Listing, Reading};
use crate::error::Result;

/// A membership has no options for how it is read, so this replaces any advice to give one.
const ADVICE: &str = "list every vertex under the header vertex,label, with -1 for no community";

impl Listing {
    /// Reads a membership's file.
    pub fn read_membership(path: &Path) -> Result<Self> {
        Self::read(path, Reading::default(), None, &()).map_err(|error| error.without_options(ADVICE))
    }

    /// Makes it the membership of a builder's degrees. A vertex in no cluster becomes an outlier.
    pub fn give_to(self, builder: Builder) -> Result<Builder> {
        let Some(vertices) =
            builder.degree_count().and_then(|count| u32::try_from(count).ok()).filter(|&count| count > 0)
        else {
            // The builder refuses it, for its lack of degrees.
            return Ok(builder.membership(Vec::new()));
        };
        let origin = self.origin.clone();
        let mut spellings: Vec<String> = self.label_names.names().collect();
        let mut notes = Vec::new();
        let placed = self.place(Frame { vertices, first_id: None }, &mut notes);
        let mut clusters = placed.map_err(|error| error.without_options(ADVICE))?;
        let mut builder = builder;
        let unlisted = clusters.unlisted();
        if unlisted > 0 {
            let outliers = builder.outlier_count();
            if outliers > 0 && outliers != u64::from(unlisted) {
                let cause =
                    format!("is {outliers}, but `membership` has {unlisted} vertices in no community; leave it out");
                return Err(refusal("outliers", cause).into());
            }
            notes.push(
                origin.note(format!("{unlisted} of {vertices} vertices are in no community, so they are the outliers")),
            );
            builder = builder.outliers(unlisted.into());
            spellings.insert(0, "-1".to_owned());
            clusters = clusters
                .rewritten(0..vertices, clusters.label_count() + 1, |own, list| match own {
                    [] => list.push(0),
                    _ => list.extend(own.iter().map(|label| label + 1)),
                })
                .with_outlier_slot(true);
        }
        for note in notes {
            builder = builder.warning(note.without_options(ADVICE));
        }
        Ok(builder.communities(clusters).spelled(spellings))
    }
}
