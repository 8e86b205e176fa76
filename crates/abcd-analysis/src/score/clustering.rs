//! What a detector found.

use std::path::Path;

use abcd_core::Observer;
use abcd_engine::Runner;
use abcd_io::{Error, Reading};
use abcd_read::clustering::Listing;
use abcd_read::ids::{NONE, WORD, Words};

use crate::edges::failure;

/// What a detector found, or any other clustering.
#[derive(Clone, Debug)]
pub struct Clustering(pub(crate) Listing);

impl Clustering {
    /// Reads a file of labels, pairs or sets, as the manual's page on scoring describes them.
    pub fn read(path: &Path, reading: Reading, observer: &dyn Observer) -> Result<Self, Error> {
        Self::read_column(path, reading, None, observer)
    }

    /// Reads a file with the labels of `column`, if it has it: a column or an attribute of that name, or else the column
    /// of that number, counted from 1. With [`Form::Sets`](crate::Form::Sets), it is the column of the members.
    pub fn read_column(
        path: &Path,
        reading: Reading,
        column: Option<&str>,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let read = || Ok(Listing::read(path, reading, column, observer));
        Runner::new(observer).once("read", read).map_err(failure)?.map(Self)
    }

    /// Whether its labels are those of the column that was named.
    pub fn has_column(&self) -> bool {
        self.0.has_column
    }

    /// A clustering from each vertex's label, in order. `u32::MAX` is for a vertex in no cluster.
    pub fn from_labels(mut labels: Vec<u32>) -> Self {
        let words = as_ids(&mut labels);
        Self(Listing::new(Path::new("the labels"), None, labels, words))
    }

    /// A clustering from each cluster's vertices, numbered from 0. A vertex may be in several, or in none.
    pub fn from_sets<Set: IntoIterator<Item = u32>>(sets: impl IntoIterator<Item = Set>) -> Self {
        let entries =
            sets.into_iter().zip(0u32..).flat_map(|(set, label)| set.into_iter().map(move |vertex| (vertex, label)));
        let (mut vertices, labels): (Vec<u32>, _) = entries.unzip();
        let words = as_ids(&mut vertices);
        Self(Listing::new(Path::new("the sets"), Some(vertices), labels, words).counting_from(0))
    }
}

/// Large numbers are words to a listing.
fn as_ids(numbers: &mut [u32]) -> Words {
    let mut words = Words::default();
    for number in numbers.iter_mut().filter(|number| (WORD..NONE).contains(number)) {
        *number = words.id_of_number((*number).into());
    }
    words
}

#[doc(hidden)]
impl From<Listing> for Clustering {
    fn from(listing: Listing) -> Self {
        Self(listing)
    }
}
