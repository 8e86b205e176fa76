//! Which two columns of an edge list hold the ends. The user may say so, and else the vertices of the communities tell.

use std::collections::HashSet;

use abcd_base::message::{Compose as _, Message, Remedy};

use crate::clustering::Listing;
use crate::error::Result;
use crate::ids::{Id, IdSet, Words};
use crate::spelling::is_fraction;
use crate::table::{Cell, Header, Opening, Role, Table};

/// The two columns of the ends as the user gives them: each is a name, or a number from 1.
pub type Ends<'a> = [&'a str; 2];

/// The ends are sought among this many columns.
const COLUMNS_SEARCHED: usize = 8;
/// A column is too thin to hold vertices if another has this many times as many of them.
const THIN: u32 = 8;

/// The places of the columns that the user gave.
pub(super) fn find(opening: &Opening, ends: Ends) -> std::result::Result<[usize; 2], Message> {
    let place = |end: &str| {
        opening.named_column(end).or_else(|| opening.numbered_column(end)).ok_or_else(|| {
            let names = opening.header.as_ref().map(|header| format!(", called {}", header.shown()));
            let columns = format!("{} columns{}", opening.column_count(), names.unwrap_or_default());
            Message::of_option("ends", format!("has {end:?}, but the file has {columns}; numbers count from 1"))
        })
    };
    let columns = [place(ends[0])?, place(ends[1])?];
    if columns[0] == columns[1] {
        return Err(Message::of_option("ends", format!("has column {} twice; give two columns", columns[0] + 1)));
    }
    Ok(columns)
}

/// Why a file is refused whose rows hold more than two vertices.
pub(super) fn hyperedges() -> Message {
    Message::guess("has rows of more than two vertices, as hyperedges or an adjacency list have")
        .remedy(Remedy::Give("ends"))
}

/// The vertices that the communities list.
pub(super) struct Known {
    /// All their names, of which a vertex may have several.
    ids: IdSet,
    vertices: u32,
}

/// How the different ids of one column stand to the known vertices.
#[derive(Clone, Copy)]
struct Tally {
    ids: u32,
    known: u32,
}

impl Tally {
    /// `most` is the greatest number of known vertices in any column.
    fn is_thin(self, most: u32) -> bool {
        self.known.saturating_mul(THIN) < most
    }

    fn is_mostly_unknown(self) -> bool {
        self.known <= self.ids / 2
    }

    /// Whether the column could hold an end beyond doubt.
    fn fits(self, most: u32) -> bool {
        self.ids - self.known <= self.ids / 4 && !self.is_thin(most)
    }

    /// Whether it has only vertices, and about as many as any column has. Weights seldom do.
    fn is_like_an_end(self, most: u32) -> bool {
        self.known == self.ids && self.known > most / 2
    }
}

impl Known {
    pub fn of(listing: &Listing) -> Self {
        let ids = listing.possible_ids();
        let naming = listing.directory.as_ref().and_then(|directory| directory.namings.first());
        let vertices = naming.map_or(ids.count(), |naming| IdSet::of(&naming.ids, &listing.words).count());
        Self { ids, vertices }
    }

    /// Whether the rows that have more than two cells hold nothing but different vertices, and there is such a row.
    pub fn are_hyperedges<'r>(&self, rows: impl Iterator<Item = &'r [Id]>, words: &Words) -> bool {
        let mut members = Vec::new();
        for row in rows.filter(|row| row.len() > 2) {
            if has_repeat(row) {
                return false;
            }
            members.extend(row);
        }
        let tally = self.tally(&IdSet::of(&members, words));
        tally.ids > 0 && tally.known == tally.ids
    }

    /// Whether these rows of cells [are hyperedges](Self::are_hyperedges).
    pub fn are_hyperedge_cells(&self, rows: &[Vec<Cell>]) -> bool {
        let mut words = Words::default();
        let rows: Vec<Vec<Id>> = rows.iter().map(|row| row.iter().map(|cell| words.id(cell)).collect()).collect();
        self.are_hyperedges(rows.iter().map(Vec::as_slice), &words)
    }

    /// The columns, other than the guessed ones, that have known vertices in the first rows.
    pub fn rivals(&self, opening: &Opening, guessed: [usize; 2]) -> Vec<usize> {
        let has_vertices = |column: usize| {
            let mut words = Words::default();
            let ids: Vec<Id> = opening.column(column).map(|cell| words.id(cell)).collect();
            self.tally(&IdSet::of(&ids, &words)).known > 0
        };
        let is_ruled_out = |column: usize| {
            let is_called_otherwise =
                |header: &Header| header.is_index(column) || Role::Quantity.is_mentioned_by(&header.names[column]);
            opening.has_fractions(column) || opening.header.as_ref().is_some_and(is_called_otherwise)
        };
        (0..opening.column_count().min(COLUMNS_SEARCHED))
            .filter(|&column| !guessed.contains(&column) && !is_ruled_out(column) && has_vertices(column))
            .collect()
    }

    /// The places of the ends in the table's rows, which hold the two guessed columns and then their rivals.
    ///
    /// `columns` are the places of all those in the file. With `is_named`, the header calls the first two the ends.
    pub fn settle(&self, table: &Table, columns: &[usize], is_named: bool) -> Result<[usize; 2]> {
        let width = columns.len();
        let ids_at = |place: usize| {
            let ids: Vec<Id> = table.ids.iter().copied().skip(place).step_by(width).collect();
            IdSet::of(&ids, &table.words)
        };
        let sets: Vec<IdSet> = (0..width).map(ids_at).collect();
        let tallies: Vec<Tally> = sets.iter().map(|ids| self.tally(ids)).collect();
        let most = tallies.iter().map(|tally| tally.known).max().unwrap_or(0);
        let is_doubted = |&place: &usize| tallies[place].is_mostly_unknown() || tallies[place].is_thin(most);
        let Some(doubted) = (0..2).filter(is_doubted).min_by_key(|&place| tallies[place].known) else {
            let are_all_ends = !is_named && tallies[2..].iter().all(|tally| tally.is_like_an_end(most));
            if are_all_ends && self.are_hyperedges(table.each_row(), &table.words) {
                return Err(table.origin.refusal(None, hyperedges()));
            }
            return Ok([0, 1]);
        };

        // The ids that only one of the two files has, if these are the ends.
        let misses = |[first, second]: [usize; 2]| {
            let tally = self.tally(&sets[first].union(&sets[second]));
            (tally.ids - tally.known) + self.vertices.saturating_sub(tally.known)
        };
        let tolerated = misses([0, 1]).min(self.vertices.div_ceil(2));
        let fitting: Vec<usize> = (0..width).filter(|&place| tallies[place].fits(most)).collect();
        let mut better = Vec::new();
        for (at, &first) in fitting.iter().enumerate() {
            let pairs = fitting[at + 1..].iter().map(|&second| [first, second]);
            better.extend(pairs.filter(|&pair| misses(pair) < tolerated));
        }
        let has_one_stranger = (tallies[0].known == 0) != (tallies[1].known == 0);
        let has_fractions = sets[doubted].words().any(is_fraction);
        match better[..] {
            [only] => Ok(only),
            [] if !has_one_stranger && !has_fractions => Ok([0, 1]),
            _ => {
                let Tally { ids, known } = tallies[doubted];
                let fact = format!(
                    "column {} does not look like an end: it has {ids} ids, and {known} of the communities' {} vertices",
                    columns[doubted] + 1,
                    self.vertices
                );
                Err(table.origin.refusal(None, Message::new(fact).remedy(Remedy::Give("ends"))))
            }
        }
    }

    fn tally(&self, ids: &IdSet) -> Tally {
        Tally { ids: ids.count(), known: ids.shared(&self.ids) }
    }
}

fn has_repeat(row: &[Id]) -> bool {
    let mut seen = HashSet::new();
    !row.iter().all(|id| seen.insert(id))
}
