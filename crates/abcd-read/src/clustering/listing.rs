//! Vertices and their labels, before the vertices are matched with a graph's.

use std::path::Path;

use abcd_base::message::{Compose as _, Message};

use crate::error::Error;
use crate::ids::{Directory, Id, IdSet, NONE, Words};
use crate::origin::Origin;
use crate::spelling::{is_no_cluster, is_word};

/// A list of entries: each is a vertex and one of its labels.
#[derive(Clone, Debug)]
pub struct Listing {
    /// The vertex of each entry, or nothing if entry i is of position i. They are positions too if there is a
    /// `directory`, or a number of `positions`, and otherwise ids.
    pub(crate) vertices: Option<Vec<Id>>,
    pub(crate) directory: Option<Directory>,
    pub(crate) positions: Option<u32>,
    /// Numbered from 0 in their own order. [`NONE`] is for a vertex in no cluster.
    pub(crate) labels: Vec<u32>,
    pub(crate) label_count: u32,
    /// The labels as they were spelled, in that order.
    pub(crate) label_names: IdSet,
    pub(crate) words: Words,
    pub(crate) first_id: Option<u32>,
    pub(crate) origin: Origin,
    /// The row of each entry, unless each has a row of its own.
    pub(super) rows: Vec<u32>,
    /// Whether the first entry is of a file's first row, with no header above it, and its label is a word.
    pub(super) starts_with_word: bool,
    /// Whether the labels are those of the column that the user named.
    pub has_column: bool,
    /// What was assumed.
    pub notes: Vec<Message>,
}

impl Listing {
    /// Lists labels in memory, each with its vertex unless they are in order. `name` stands for a path in messages.
    pub fn new(name: &Path, vertices: Option<Vec<Id>>, mut labels: Vec<Id>, words: Words) -> Self {
        if words.list().iter().any(|word| is_no_cluster(word)) {
            for label in labels.iter_mut().filter(|label| words.get(**label).is_some_and(is_no_cluster)) {
                *label = NONE;
            }
        }
        let distinct = IdSet::of(&labels, &words);
        distinct.rank(&mut labels, &words);
        let origin = Origin::whole(name);
        let notes = joined_labels(&distinct).map(|doubt| origin.note(doubt)).into_iter().collect();
        Self {
            vertices,
            directory: None,
            positions: None,
            labels,
            label_count: distinct.count(),
            label_names: distinct,
            words,
            first_id: None,
            origin,
            rows: Vec::new(),
            starts_with_word: false,
            has_column: false,
            notes,
        }
    }

    /// Records the id of the graph's first vertex.
    pub fn counting_from(self, first_id: u32) -> Self {
        Self { first_id: Some(first_id), ..self }
    }

    /// Records that the listed vertices are positions in this directory.
    pub fn with_directory(self, directory: Directory) -> Self {
        Self { directory: Some(directory), ..self }
    }

    /// Adds one cluster, of the vertices that are listed in none.
    pub fn with_all_clustered(mut self) -> Self {
        for label in self.labels.iter_mut().filter(|label| **label == NONE) {
            *label = self.label_count;
        }
        self.label_count += 1;
        self
    }

    /// The file, or the name that stands for it.
    pub fn path(&self) -> &Path {
        &self.origin.path
    }

    /// Each label as it was spelled, in the order of the clusters' numbers.
    pub fn label_names(&self) -> impl Iterator<Item = String> {
        self.label_names.names()
    }

    /// The ids of its vertices, unless it knows them by position.
    pub(crate) fn id_set(&self) -> Option<IdSet> {
        let ids = self.vertices.as_ref().filter(|_| self.bare_length().is_none())?;
        Some(IdSet::of(ids, &self.words))
    }

    /// Every id that it may call a vertex by. A bare list may count from 0 or from 1.
    pub(crate) fn possible_ids(&self) -> IdSet {
        let namings = self.directory.iter().flat_map(|directory| &directory.namings);
        let names: Vec<Id> = namings.flat_map(|naming| &naming.ids).copied().collect();
        if !names.is_empty() {
            return IdSet::of(&names, &self.words);
        }
        match self.bare_length() {
            Some(length) => IdSet::of(&(0..=length).collect::<Vec<_>>(), &Words::default()),
            None => self.id_set().unwrap_or_default(),
        }
    }

    /// The number of its positions, if it is a bare list.
    pub(crate) fn bare_length(&self) -> Option<u32> {
        if self.vertices.is_some() { self.positions } else { Some(self.labels.len() as u32) }
    }

    /// Adds something that was assumed or dropped in reading it.
    pub fn note(&mut self, message: Message) {
        self.notes.push(self.origin.note(message));
    }

    /// A refusal at the line of an entry.
    pub(crate) fn refusal(&self, entry: usize, cause: Message) -> Error {
        self.origin.refusal(Some(self.rows.get(entry).map_or(entry as u64, |&row| row.into())), cause)
    }

    /// The first entry's vertex, if it is a word.
    pub(crate) fn first_vertex(&self) -> Option<&str> {
        self.words.get(*self.vertices.as_ref()?.first()?).filter(|vertex| is_word(vertex))
    }

    /// Whether the first entry is words that stand nowhere else in it.
    pub(crate) fn may_start_with_header(&self) -> bool {
        let is_lone = |ids: &[Id]| ids.len() > 1 && !ids[1..].contains(&ids[0]);
        let has_lone_vertex = |ids: &[Id]| self.first_vertex().is_some() && is_lone(ids);
        self.starts_with_word && is_lone(&self.labels) && self.vertices.as_deref().is_none_or(has_lone_vertex)
    }

    pub(crate) fn drop_first_entry(&mut self) {
        self.number_rows();
        self.rows.remove(0);
        self.labels.remove(0);
        if let Some(vertices) = &mut self.vertices {
            vertices.remove(0);
        }
        self.starts_with_word = false;
    }

    /// Drops the first position of a bare list.
    pub(crate) fn drop_first_position(&mut self) {
        let Some(count) = self.positions else {
            self.labels.remove(0);
            self.starts_with_word = false;
            return;
        };
        self.retain(|position| position != 0);
        self.vertices.iter_mut().flatten().for_each(|position| *position -= 1);
        self.positions = Some(count - 1);
    }

    /// Keeps the entries of some vertices.
    pub(crate) fn retain(&mut self, is_kept: impl Fn(Id) -> bool) {
        self.number_rows();
        let Some(vertices) = &mut self.vertices else { return };
        for column in [&mut self.labels, &mut self.rows] {
            let mut own = vertices.iter();
            column.retain(|_| own.next().is_some_and(|&vertex| is_kept(vertex)));
        }
        vertices.retain(|&vertex| is_kept(vertex));
    }

    fn number_rows(&mut self) {
        if self.rows.is_empty() {
            self.rows = (0..self.labels.len() as u32).collect();
        }
    }
}

/// A doubt, if a label such as `a|b` joins others.
fn joined_labels(labels: &IdSet) -> Option<Message> {
    let joins_others = |label: &&str| {
        let mut parts = label.split([',', ';', '|']).map(str::trim);
        parts.clone().nth(1).is_some() && parts.any(|part| labels.has_word(part))
    };
    let label = labels.words().find(joins_others)?;
    let fact = format!("{} was read as one label", crate::error::excerpt(label.as_bytes()));
    Some(Message::guess(fact).remedy("list the vertex once for each of its labels"))
}
