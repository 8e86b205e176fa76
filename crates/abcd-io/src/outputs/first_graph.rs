//! The sizes or the membership that a snapshot's first graph was given. The run's own are those after the steps.

use abcd_core::internal::ParametersInternals as _;
use abcd_core::{Graph, Observer};
use abcd_read::error::Result;

use super::communities::MEMBERSHIP;
use super::{Columns, Output, OutputOf, Writing};
use crate::layout::{FIRST_COMMUNITIES, FIRST_SIZES, Layout};
use crate::options::Options;
use crate::read::{Halt, Reader};
use crate::write::Content;

pub(crate) enum FirstGraph {
    Sizes,
    Communities,
}

impl Output for FirstGraph {
    fn is_in(&self, options: &Options) -> bool {
        let given = if matches!(self, Self::Sizes) { &options.sizes } else { &options.membership };
        options.snapshot.is_some() && given.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![if matches!(self, Self::Sizes) { FIRST_SIZES } else { FIRST_COMMUNITIES }.to_owned()]
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let (name, values) = match self {
            Self::Sizes => ("first_sizes", reader.first_sizes()?),
            Self::Communities => ("first_membership", reader.labels_in(FIRST_COMMUNITIES, reader.manifest.numbers())?),
        };
        columns.insert(name, values.into());
        Ok(())
    }
}

impl OutputOf<Graph> for FirstGraph {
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
