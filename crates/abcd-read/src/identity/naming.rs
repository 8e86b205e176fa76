//! Choosing how each side calls its vertices: by a name wherever it has one, and by position only against a bare list.

use abcd_base::message::{Compose as _, Message};

use crate::clustering::Listing;
use crate::ids::{Directory, IdSet, Positions, WORD, Words};
use crate::origin::Origin;

/// How one side knows its vertices.
#[derive(Clone, Copy)]
pub(super) enum Known<'a> {
    /// As a bare list.
    Bare,
    Ids(&'a IdSet),
    Directory(&'a Directory, &'a Words, &'a Origin),
}

/// The place of a naming in its directory, or `None` for the positions. It means nothing without a directory.
pub(super) type Choice = Option<usize>;

impl Known<'_> {
    fn sets(self) -> Vec<IdSet> {
        match self {
            Self::Bare => Vec::new(),
            Self::Ids(ids) => vec![ids.clone()],
            Self::Directory(directory, words, _) => {
                directory.namings.iter().map(|naming| IdSet::of(&naming.ids, words)).collect()
            }
        }
    }

    fn has_positions_as_ids(self) -> bool {
        matches!(self, Self::Directory(directory, ..) if matches!(directory.positions, Positions::Ids | Positions::Rows))
    }

    /// Whether its only names are a data frame's default index, which says nothing of ids with gaps.
    fn is_default_index(self) -> bool {
        let Self::Directory(Directory { positions: Positions::Rows, namings, len }, ..) = self else { return false };
        matches!(&namings[..], [index] if index.ids.iter().copied().eq(0..*len))
    }
}

/// The namings of two sides that share the most ids. Of equals, the likelier wins.
pub(super) fn choose(sides: [Known; 2], notes: &mut Vec<Message>) -> [Choice; 2] {
    let sets = sides.map(Known::sets);
    if sets.iter().any(Vec::is_empty) {
        return sides.map(|side| against_bare_list(side, notes));
    }
    let mut matches = Vec::new();
    for (first, own) in sets[0].iter().enumerate() {
        for (second, other) in sets[1].iter().enumerate() {
            let shared = own.shared(other);
            let is_gapped = |ids: &IdSet| own.count() == other.count() && ids.counts_from().is_none();
            let is_accident =
                sides[0].is_default_index() && is_gapped(other) || sides[1].is_default_index() && is_gapped(own);
            if shared > own.count().min(other.count()) / 2 && !is_accident {
                matches.push((shared, [first, second]));
            }
        }
    }
    // Of equals, the last is the greatest.
    let Some(&(shared, best)) = matches.iter().rev().max_by_key(|(shared, _)| shared) else {
        return without_shared_names(sides, notes);
    };
    for side in 0..2 {
        let Known::Directory(directory, _, origin) = sides[side] else { continue };
        let is_rival = |(others, rival): &&(u32, [usize; 2])| {
            let is_as_good = *others == shared && directory.positions == Positions::Lines;
            rival[1 - side] == best[1 - side] && (rival[side] < best[side] || rival[side] > best[side] && is_as_good)
        };
        if let Some((_, rival)) = matches.iter().find(is_rival) {
            let [chosen, other] = [best, *rival].map(|pair| &directory.namings[pair[side]].title);
            let fact = format!("its vertices were matched by {chosen:?}, though most would also match by {other:?}");
            notes.push(origin.note(Message::guess(fact).remedy(format!("remove {chosen:?}").as_str())));
        }
    }
    best.map(Some)
}

fn against_bare_list(side: Known, notes: &mut Vec<Message>) -> Choice {
    let Known::Directory(directory, words, origin) = side else { return None };
    let counted = |place: &usize| IdSet::of(&directory.namings[*place].ids, words).counts_from().is_some();
    let counted = (0..directory.namings.len()).find(counted);
    let first = directory.namings.first()?;
    let is_shuffled = |ids: &[u32]| ids.iter().all(|&id| id < WORD) && !ids.is_sorted();
    match directory.positions {
        Positions::Lines => counted.or(Some(0)),
        Positions::Rows => {
            let place = counted.filter(|&place| is_shuffled(&directory.namings[place].ids))?;
            let title = &directory.namings[place].title;
            let fact = format!("its rows were put in the order of {title:?}, to match a bare list of labels");
            notes.push(origin.note(Message::guess(fact).remedy("give its labels alone")));
            Some(place)
        }
        Positions::Order | Positions::ClosedOrder | Positions::Ids => {
            if is_shuffled(&first.ids) {
                let shown: Vec<String> = first.ids.iter().take(4).map(u32::to_string).collect();
                let fact = format!(
                    "the list of labels was taken to follow the order of its vertices ({}, …), and not their numbers",
                    shown.join(", ")
                );
                notes.push(origin.note(Message::guess(fact).remedy("give each label with its vertex")));
            }
            None
        }
    }
}

/// Positions serve a side that has them as ids. Otherwise the likeliest namings stay, and will be refused.
fn without_shared_names(sides: [Known; 2], notes: &mut Vec<Message>) -> [Choice; 2] {
    let is_bare =
        |side: Known| matches!(side, Known::Directory(directory, ..) if directory.positions == Positions::Rows);
    let mut choices = [Some(0); 2];
    for side in 0..2 {
        let Known::Directory(directory, _, origin) = sides[side] else { continue };
        if sides[side].has_positions_as_ids() {
            let fact = format!(
                "its {:?} does not name the other side's vertices, so they were matched by position",
                directory.namings[0].title
            );
            notes.push(origin.note(Message::guess(fact).remedy("give both sides the same names")));
            choices[side] = None;
        } else if is_bare(sides[1 - side]) {
            choices[side] = against_bare_list(sides[side], notes);
        } else if let Some(key) = directory.namings.iter().position(|naming| naming.is_key) {
            choices[side] = Some(key);
        }
    }
    choices
}

impl Listing {
    /// How it knows its vertices. `ids` holds the set that this may refer to.
    pub(super) fn known<'a>(&'a self, ids: &'a mut Option<IdSet>) -> Known<'a> {
        if let Some(directory) = &self.directory {
            return Known::Directory(directory, &self.words, &self.origin);
        }
        *ids = self.id_set();
        ids.as_ref().map_or(Known::Bare, Known::Ids)
    }

    /// Calls its vertices by one of its namings from now on, or by their positions.
    pub(super) fn name_by(&mut self, choice: Choice) {
        let Some(mut directory) = self.directory.take() else { return };
        match choice {
            Some(place) => self.name_positions(directory.namings.swap_remove(place).ids),
            None => self.positions = self.vertices.is_some().then_some(directory.len),
        }
    }

    /// Gives each position its id.
    pub(super) fn name_positions(&mut self, ids: Vec<u32>) {
        self.positions = None;
        match &mut self.vertices {
            Some(positions) => {
                for vertex in positions {
                    *vertex = ids[*vertex as usize];
                }
            }
            None => self.vertices = Some(ids),
        }
    }
}
