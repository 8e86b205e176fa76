//! An affinity: rows of two communities and a weight. A file goes in, and the builder's rows come out.

#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use abcd_base::edge::{WordMap, edge_hash, mix};
use abcd_base::message::Message;
use abcd_core::Builder;
use abcd_core::internal::{AffinityRow, BuilderInternals as _};

use crate::error::{Error, Result};
use crate::ids::{Id, Words};
use crate::input::{Content, push};
use crate::origin::Origin;
use crate::spelling::is_no_cluster;
use crate::table::Source;
use crate::{npy, run_files, sequence};

/// What the builder calls the outliers.
const OUTLIERS: u32 = u32::MAX;
const WEIGHT: &str = "a weight (a number, 0 or more)";

/// An affinity whose communities are still named as the user names them.
pub struct Affinity {
    /// Two ids among `words`, and a weight.
    rows: Vec<(Id, Id, f64)>,
    words: Words,
    origin: Origin,
    /// What was assumed. They name no path, since they go into the manifest.
    notes: Vec<Message>,
}

impl Affinity {
    /// Rows in memory. `name` stands for a path in messages.
    pub fn new(name: &Path, rows: Vec<(Id, Id, f64)>, words: Words) -> Self {
        Self { rows, words, origin: Origin::whole(name), notes: Vec::new() }
    }

    /// Reads a table, or a NumPy array of three columns. The path `-` is standard input.
    pub fn read(path: &Path) -> Result<Self> {
        let mut affinity = Self::new(path, Vec::new(), Words::default());
        match sequence::open(path)? {
            Content::Npy(file) => affinity.read_array(npy::Array::open(path, file)?)?,
            Content::Text(file) => text::read(Source::new(path, file), &mut affinity)?,
        }
        // A run with no edge between communities has stored no row.
        if affinity.rows.is_empty() && !run_files::is_in_run(path, run_files::AFFINITY) {
            return Err(Error::refused(path, None, "holds no rows; each needs two communities and a weight"));
        }
        Ok(affinity)
    }

    fn read_array(&mut self, array: npy::Array) -> Result<()> {
        let Self { rows, words, origin, .. } = self;
        if !matches!(array.shape[..], [_, 3]) {
            let cause = format!("has the shape {:?}; save rows of two communities and a weight", array.shape);
            return Err(origin.refusal(None, cause));
        }
        array.for_each(|index, item| {
            let place = (index / 3) as usize;
            if place == rows.len() {
                push(rows, (0, 0, 0.0)).map_err(|cause| origin.refusal(None, cause))?;
            }
            let refused = |what| origin.refusal(None, format!("{}, in row {place}, is not {what}", item.real()));
            match index % 3 {
                0 => rows[place].0 = item.id(words).ok_or_else(|| refused("a community"))?,
                1 => rows[place].1 = item.id(words).ok_or_else(|| refused("a community"))?,
                _ if is_weight(item.real()) => rows[place].2 = item.real(),
                _ => return Err(refused(WEIGHT)),
            }
            Ok(())
        })
    }

    /// Makes it the affinity of a builder that has its membership or its sizes already.
    ///
    /// A membership's communities go by their labels, and those of sizes by their places, which count from `first_place`.
    pub fn give_to(mut self, mut builder: Builder, first_place: u32) -> Result<Builder> {
        let mut known = "which is not a label of the membership".to_owned();
        if builder.spellings().is_empty() {
            // The builder refuses it, for its lack of communities.
            let Some(count) = builder.size_count() else { return Ok(builder.affinity(Vec::new())) };
            known = format!("and the {count} sizes are counted from {first_place}");
            builder = builder.spelled((first_place..).take(count).map(|place| place.to_string()).collect());
        }
        let mut labels: WordMap<Id, u32> =
            builder.spellings().iter().map(|name| self.words.id(name)).zip(0..).collect();
        let names_outliers = |word: &str| is_no_cluster(word) || word.eq_ignore_ascii_case("outliers");
        for (word, id) in self.words.list().iter().zip(crate::ids::WORD..) {
            if names_outliers(word) && builder.outlier_count() > 0 {
                labels.entry(id).or_insert(OUTLIERS);
            }
        }
        for (row, place) in self.rows.iter_mut().zip(0..) {
            for end in [&mut row.0, &mut row.1] {
                let unknown =
                    || self.origin.refusal(Some(place), format!("names community {}, {known}", self.words.show(*end)));
                *end = *labels.get(end).ok_or_else(unknown)?;
            }
        }
        for note in self.notes {
            builder = builder.warning(note);
        }
        Ok(builder.affinity(self.rows))
    }

    /// The rows of a run's own file, whose communities count from `first_id`, under numbers from 0.
    pub fn into_numbered_rows(mut self, first_id: u32) -> Vec<AffinityRow> {
        for row in &mut self.rows {
            *row = (row.0.wrapping_sub(first_id), row.1.wrapping_sub(first_id), row.2);
        }
        self.rows
    }
}

fn is_weight(value: f64) -> bool {
    value.is_finite() && value >= 0.0
}

/// A wrapping sum of hashes of these rows.
pub fn checksum(rows: &[AffinityRow]) -> u64 {
    rows.iter().map(|&(a, b, weight)| mix(edge_hash(a, b) ^ weight.to_bits())).fold(0, u64::wrapping_add)
}

/// The numbers of these rows, end to end.
pub fn flattened(rows: &[AffinityRow]) -> Vec<f64> {
    rows.iter().flat_map(|&(a, b, weight)| [a.into(), b.into(), weight]).collect()
}
