//! The weights of a hypergraph's purity, if they were given.

use abcd_core::Observer;
use abcd_core::internal::PurityRule;
use abcd_hyper::Hypergraph;
use abcd_pieces::Piece;
use abcd_read::error::Result;
use abcd_read::purity;

use super::{Columns, Output, OutputOf, Writing};
use crate::layout::{Layout, PURITY};
use crate::manifest::{Manifest, hex};
use crate::options::Options;
use crate::read::{Halt, Reader};
use crate::write::Content;

pub(crate) struct Purity;

impl Output for Purity {
    fn is_in(&self, options: &Options) -> bool {
        options.purity_file.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![PURITY.to_owned()]
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        if let PurityRule::Given(rows) = reader.purity()? {
            columns.insert("purity_weights", rows.concat().into());
        }
        Ok(())
    }
}

impl OutputOf<Hypergraph> for Purity {
    fn record(&self, hypergraph: &Hypergraph, manifest: &mut Manifest) {
        manifest.purity_checksum = hypergraph.parameters().purity_weights().map(purity::checksum).map(hex);
    }

    fn content<'a>(&self, writing: &'a Writing<Hypergraph>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let text = purity::text(writing.graph.parameters().purity_weights().unwrap_or_default());
        let bytes = text.len() as f64;
        Ok(Content::new(vec![Piece::fixed(text)], bytes))
    }
}
