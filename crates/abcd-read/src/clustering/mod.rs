//! Clusterings, as detectors write them. A file goes in, and a [`Listing`] comes out, with its ids as it spells them.
//!
//! `foreign` refuses the layouts that cannot be read, `outline` tells what the first lines show, `chosen` follows the
//! user's column, and `text` settles the form with all the rows in hand.

mod chosen;
mod clusters;
mod counts;
mod foreign;
mod form;
mod listing;
mod outline;
mod pairs;
mod paragraphs;
mod sets;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use abcd_core::Observer;
pub(crate) use clusters::communities_of_pairs;
pub use form::{FORM_NAMES, Form};
pub use listing::Listing;
pub use outline::named_columns;

use crate::attributed::{self, Attribute, Attributed};
use crate::error::{Error, Result};
use crate::ids::{NONE, Words};
use crate::input::{self, Content, push};
use crate::npy;
use crate::table::{Source, Subject};

/// What a file's content may leave open.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The file's form. By default its content tells.
    pub form: Option<Form>,
    /// The id of the first vertex: 0 or 1. By default the ids tell.
    pub first_id: Option<u32>,
}

impl Listing {
    /// Reads a file of any form. The labels are those of `column`, a name or a number from 1, if the file has it.
    pub fn read(path: &Path, reading: Reading, column: Option<&str>, observer: &dyn Observer) -> Result<Self> {
        if path.is_dir() {
            return Err(Error::refused(path, None, "is a folder; name the file that holds the clustering"));
        }
        let listing = match input::decode_bounded(path)? {
            Content::Npy(file) => from_array(path, npy::Array::open(path, file)?)?,
            Content::Text(file) => {
                let mut source = Source::new(path, file);
                let head = source.head(Subject::Ids)?;
                match attributed::Format::of(&head) {
                    Some(format) => Self::of_attribute(&format.read(source, column)?)?,
                    None => text::read(source, &head, reading.form, column, observer)?,
                }
            }
        };
        if listing.labels.is_empty() {
            return Err(Error::refused(path, None, "holds no clustering: it has no rows"));
        }
        Ok(Self { first_id: reading.first_id, ..listing })
    }

    /// The labels that the nodes of a graph's file carry.
    pub(crate) fn of_attribute(graph: &Attributed) -> Result<Self> {
        let attribute = graph.labels()?;
        let mut listing = if graph.has_nodes() {
            Self::of_nodes(graph, attribute)
        } else {
            let labels = attribute.values.iter().map(|&(_, label)| label).collect();
            Self::new(&graph.origin.path, None, labels, graph.words.clone())
        };
        listing.has_column = graph.has_column();
        if let Some(doubt) = graph.doubt_about(attribute) {
            listing.note(doubt);
        }
        Ok(listing)
    }

    fn of_nodes(graph: &Attributed, attribute: &Attribute) -> Self {
        let directory = graph.directory();
        let mut is_listed = vec![false; directory.len as usize];
        let (mut positions, mut labels): (Vec<u32>, Vec<u32>) = attribute.values.iter().copied().unzip();
        for &position in &positions {
            is_listed[position as usize] = true;
        }
        positions.extend((0..directory.len).filter(|&position| !is_listed[position as usize]));
        labels.resize(positions.len(), NONE);
        Self::new(&graph.origin.path, Some(positions), labels, graph.words.clone()).with_directory(directory)
    }
}

fn from_array(path: &Path, array: npy::Array) -> Result<Listing> {
    let refused = |cause: String| Error::refused(path, None, cause);
    let shape = &array.shape;
    if !matches!(shape[..], [_] | [_, 1]) {
        return Err(refused(format!("has the shape {shape:?}; save one label for each vertex, in one dimension")));
    }
    let mut words = Words::default();
    let mut labels = Vec::new();
    array.for_each(|index, item| {
        let label = match item.id(&mut words) {
            Some(label) => label,
            None if item.real().is_nan() => NONE,
            None => return Err(refused(format!("{}, at index {index}, is not a label: a whole number", item.real()))),
        };
        push(&mut labels, label).map_err(refused)
    })?;
    Ok(Listing::new(path, None, labels, words))
}
