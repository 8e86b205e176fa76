//! The weights by which the background joins pairs of communities.

use abcd_base::edge::{Edge, WordMap};
use abcd_base::message::{Compose as _, Message, Warnings};
use rayon::prelude::*;

use super::names::{CommunityNames, OUTLIERS};
use super::{Builder, Mixing};
use crate::error::{Result, refusal, refuse};

/// Two communities and a weight.
pub type AffinityRow = (u32, u32, f64);

/// The rows are numbered in 32 bits, from either end.
const MAX_ROWS: usize = 1 << 30;
const ROWS_PER_TASK: usize = 1 << 14;

#[derive(Debug)]
pub(crate) struct Affinity {
    /// Sorted, with each pair once, its smaller number first, and a positive weight.
    pub rows: Vec<AffinityRow>,
    /// Whether a row names one community twice.
    pub has_diagonal: bool,
}

impl Affinity {
    /// Takes the rows out of `asked`, and puts them under the communities' numbers.
    pub(super) fn resolve(asked: &mut Builder, mixing: &Mixing, warnings: &mut Warnings) -> Result<Option<Self>> {
        let Some(mut rows) = asked.affinity.take() else { return Ok(None) };
        if rows.len() > MAX_ROWS {
            refuse!("affinity", "has {} rows, and the limit is {MAX_ROWS}", rows.len());
        }
        if let Some(place) = rows.iter().position(|row| !(row.2.is_finite() && row.2 >= 0.0)) {
            refuse!("affinity", "has the weight {} in row {}; it must be a number from 0 up", rows[place].2, place + 1);
        }
        let names = &asked.names;
        renumber(&mut rows, names)?;
        rows.retain(|row| row.2 > 0.0);
        if let Mixing::Inside(given) = mixing {
            // Outliers with no inside degree may still meet in the background.
            let is_settled = |number: u32| number > 0 || !names.has_outliers || given.joins_outliers;
            let before = rows.len();
            rows.retain(|row| row.0 != row.1 || !is_settled(row.0));
            if rows.len() < before {
                let rest =
                    "has rows that name one community twice, which are left out: the inside degrees give those edges";
                warnings.push(Message::of_option("affinity", rest));
            }
        }
        let diagonal = rows.iter().find(|row| row.0 == row.1).map(|row| row.0);
        if let (Some(number), Mixing::Mu { .. }) = (diagonal, mixing) {
            refuse!(
                "mu",
                "cannot be met, since `affinity` joins {} with itself, which decides the mixing too; give `xi`",
                names.of(number)
            );
        }
        warnings.extend(add_up_repeats(&mut rows, diagonal.is_some()));
        if rows.iter().any(|row| row.2.is_infinite()) {
            refuse!("affinity", "has weights whose sum is too large for a number; divide them all by one factor");
        }
        rows.shrink_to_fit();
        Ok(Some(Self { rows, has_diagonal: diagonal.is_some() }))
    }
}

/// Replaces each label by its community's number, and puts the smaller first.
fn renumber(rows: &mut [AffinityRow], names: &CommunityNames) -> Result<()> {
    let mut numbers: WordMap<u32, u32> = names.labels.iter().copied().zip(0..).collect();
    if names.has_outliers {
        numbers.entry(OUTLIERS).or_insert(0);
    }
    let renumber_row = |row: &mut AffinityRow| {
        let number = |label: u32| numbers.get(&label).copied().ok_or(label);
        let pair = Edge::new(number(row.0)?, number(row.1)?);
        *row = (pair.low(), pair.high(), row.2);
        Ok(())
    };
    let unknown = rows.par_iter_mut().with_min_len(ROWS_PER_TASK).find_map_first(|row| renumber_row(row).err());
    let cause = match unknown {
        None => return Ok(()),
        Some(OUTLIERS) => "names the outliers, and there are none".to_owned(),
        Some(label) => format!("names community {}, and there is no such community", names.spell(label)),
    };
    Err(refusal("affinity", cause))
}

/// Sorts the rows, and leaves one for each pair. Returns a warning if the user may not have meant them to add up.
fn add_up_repeats(rows: &mut Vec<AffinityRow>, has_diagonal: bool) -> Option<Message> {
    let pair = |row: &AffinityRow| Edge::new(row.0, row.1);
    // Sorting by weight too fixes the order of each sum.
    rows.par_sort_unstable_by_key(|row| (pair(row), row.2.to_bits()));
    let mut repeated = 0;
    let mut is_matrix = true;
    for equal in rows.chunk_by(|a, b| pair(a) == pair(b)) {
        repeated += usize::from(equal.len() > 1);
        is_matrix &= equal.len() == if pair(&equal[0]).is_loop() { 1 } else { 2 };
    }
    rows.dedup_by(|later, kept| {
        let is_repeat = pair(later) == pair(kept);
        if is_repeat {
            kept.2 += later.2;
        }
        is_repeat
    });
    if repeated == 0 || is_matrix && !has_diagonal {
        return None;
    }
    let text = if is_matrix {
        "the affinity lists each pair twice, as a symmetric matrix does, so a row that names one community twice counts \
         edge ends, and not edges"
            .to_owned()
    } else {
        format!(
            "the affinity lists {repeated} of its {} pairs more than once, and their weights were added",
            rows.len()
        )
    };
    Some(Message::guess(text).remedy("list each pair once"))
}
