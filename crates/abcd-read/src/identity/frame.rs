//! Setting a listing against a graph whose ids are consecutive.

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;
use rayon::prelude::*;

use super::naming::{Known, choose};
use crate::clustering::{Listing, communities_of_pairs};
use crate::error::Result;
use crate::ids::{IdSet, WORD, Words};

/// Why there may be one label more than vertices.
pub(super) const IGRAPHS_ZERO: &str = "igraph adds a vertex 0 to an edge list that counts from 1";

/// The vertices of a graph whose ids are consecutive.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// Their number.
    pub vertices: u32,
    /// The first one's id in the graph's own files, if those have ids.
    pub first_id: Option<u32>,
}

impl Listing {
    /// The graph that the listing makes by itself, if it knows its vertices in one way, and its ids leave no gap.
    pub fn frame(&self) -> Option<Frame> {
        if self.directory.is_some() {
            return None;
        }
        if let Some(vertices) = self.bare_length() {
            return Some(Frame { vertices, first_id: self.first_id });
        }
        let ids = self.id_set()?;
        let first_id = ids.counts_from().filter(|&first| self.first_id.is_none_or(|given| given == first))?;
        Some(Frame { vertices: ids.count(), first_id: Some(first_id) })
    }

    /// The clusters of the frame's vertices. What is assumed goes to `notes`.
    pub fn place(mut self, frame: Frame, notes: &mut Vec<Message>) -> Result<Communities> {
        notes.append(&mut self.notes);
        if let Some(directory) = &self.directory {
            let ids = |first: u32| IdSet::of(&(first..first + frame.vertices).collect::<Vec<_>>(), &Words::default());
            let ids = frame.first_id.map(ids);
            let graph = ids.as_ref().map_or(Known::Bare, Known::Ids);
            let [_, choice] = choose([graph, Known::Directory(directory, &self.words, &self.origin)], notes);
            self.name_by(choice);
        }
        let first = match self.bare_length() {
            Some(length) => self.fit_bare_list(length, frame, notes).map(|()| 0)?,
            None => self.find_first_id(frame, notes)?,
        };
        let Some(mut ids) = self.vertices else {
            return Ok(Communities::of_partition(self.labels, self.label_count));
        };
        ids.par_iter_mut().for_each(|id| *id -= first);
        Ok(communities_of_pairs(frame.vertices, &ids, self.labels, self.label_count))
    }

    /// The id of the frame's first vertex. Every listed id is then one of the frame's.
    fn find_first_id(&mut self, frame: Frame, notes: &mut Vec<Message>) -> Result<u32> {
        let count = frame.vertices;
        let ids = self.vertices.as_deref().unwrap_or_default();
        let mut least = ids.par_iter().copied().min().unwrap_or(0);
        let greatest = ids.par_iter().copied().max().unwrap_or(0);
        let has_igraphs_zero = || frame.first_id == Some(1) && IdSet::of(ids, &self.words).count() == count + 1;
        let first = match self.first_id {
            Some(given) => given,
            None if least == 0 && greatest == count && has_igraphs_zero() => {
                notes.push(
                    self.origin.note(format!("it lists the vertices 0 to {count}, so 0 was dropped: {IGRAPHS_ZERO}")),
                );
                self.retain(|id| id != 0);
                least = 1;
                1
            }
            None if least == 0 => 0,
            None if greatest >= count => 1,
            None => self.guess_first_id(frame, notes)?,
        };
        let ids = self.vertices.as_deref().unwrap_or_default();
        let is_stranger = |&id: &u32| id >= WORD || id.wrapping_sub(first) >= count;
        if [least, greatest].iter().any(is_stranger)
            && let Some(entry) = ids.par_iter().position_first(is_stranger)
        {
            let id = self.words.show(ids[entry]);
            let fact = format!(
                "{id} is not one of the {count} vertices, counted from {first}, so this is another graph's clustering"
            );
            let cause = Message::guess(fact).remedy(Remedy::Give("column")).remedy(Remedy::Give("form"));
            return Err(self.refusal(entry, cause));
        }
        if self.first_id.is_none() && frame.first_id.is_some_and(|own| own != first) {
            let fact = format!("its ids count from {first}, and the graph's from {}; they were aligned", 1 - first);
            notes.push(self.origin.note(fact));
        }
        Ok(first)
    }

    fn guess_first_id(&self, frame: Frame, notes: &mut Vec<Message>) -> Result<u32> {
        let doubt = format!("it lists neither 0 nor {}", frame.vertices);
        let Some(first) = frame.first_id else {
            let cause = Message::new(format!("{doubt}, so its ids may count from 0 or from 1"))
                .remedy("list every vertex, with -1 for no cluster")
                .remedy(Remedy::Give("first_id"));
            return Err(self.origin.refusal(None, cause));
        };
        let fact = format!("{doubt}, so its ids were taken to count from {first}, as the graph's do");
        notes.push(self.origin.note(Message::guess(fact).remedy(Remedy::Give("first_id"))));
        Ok(first)
    }

    /// Leaves a bare list with one position for each of the frame's vertices.
    fn fit_bare_list(&mut self, length: u32, frame: Frame, notes: &mut Vec<Message>) -> Result<()> {
        let count = frame.vertices;
        if length == count {
            return Ok(());
        }
        let fact = format!("has {length} labels, and the graph has {count} vertices");
        if length != count + 1 {
            let cause = Message::new(fact + ", if it is one label a line").remedy(Remedy::Give("form"));
            return Err(self.origin.refusal(None, cause));
        }
        let reason = if self.may_start_with_header() {
            "it is a word that stands nowhere else, as a header is"
        } else if frame.first_id == Some(1) {
            IGRAPHS_ZERO
        } else {
            return Err(self
                .origin
                .refusal(None, Message::new(fact).remedy("if the first line is a header, remove it")));
        };
        notes.push(self.origin.note(format!("it has {length} labels, so the first was dropped: {reason}")));
        self.drop_first_position();
        Ok(())
    }
}
