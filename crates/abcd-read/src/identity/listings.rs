//! Setting a listing against ids that may have gaps, or be words.

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::Communities;

use super::frame::IGRAPHS_ZERO;
use super::naming::choose;
use crate::clustering::{Listing, communities_of_pairs};
use crate::error::Result;
use crate::ids::IdSet;

impl Listing {
    /// The clusters of this listing and of another, whose vertices are those that either lists.
    pub fn place_with(mut self, mut other: Self, notes: &mut Vec<Message>) -> Result<[Communities; 2]> {
        if self.directory.is_some() || other.directory.is_some() {
            let choices = choose([self.known(&mut None), other.known(&mut None)], notes);
            self.name_by(choices[0]);
            other.name_by(choices[1]);
        }
        if let Some(frame) = self.frame() {
            return Ok([self.place(frame, notes)?, other.place(frame, notes)?]);
        }
        if let Some(ids) = other.id_set() {
            self.drop_header_unknown_to(&ids);
        }
        let own = self.id_set().unwrap_or_default();
        other.drop_header_unknown_to(&own);
        if self.may_start_with_header() && other.may_start_with_header() && self.first_vertex() == other.first_vertex()
        {
            let fact = "its first row was read as a vertex, alone in its cluster on both sides";
            self.note(Message::guess(fact).remedy("remove that header, or call its columns vertex and label"));
        }
        other.name_like(&own)?;
        if other.first_id == Some(1) && own.span().is_some_and(|[least, _]| least == 0) {
            other.shift_to_zero();
        } else {
            other.align_with(&own);
        }
        let all = other.join(&own, false)?;
        Ok([self.place_on(&all, notes), other.place_on(&all, notes)])
    }

    /// The clusters of a set's ids, in their order. It must hold every id that is listed.
    pub(super) fn place_on(mut self, all: &IdSet, notes: &mut Vec<Message>) -> Communities {
        notes.append(&mut self.notes);
        let mut ids = self.vertices.unwrap_or_default();
        all.rank(&mut ids, &self.words);
        communities_of_pairs(all.count(), &ids, self.labels, self.label_count)
    }

    /// Where ids are words, a header with names of its own looks like a row. But its words stand nowhere else.
    pub(super) fn drop_header_unknown_to(&mut self, other: &IdSet) {
        if self.may_start_with_header()
            && let Some(word) = self.first_vertex()
            && !other.has_word(word)
        {
            self.note(Message::new("its first row was read as a header, since its two names stand nowhere else"));
            self.drop_first_entry();
        }
    }

    /// Gives ids to a bare list, which follows the order of a graph's ids. It may go on past them.
    pub(super) fn name_like(&mut self, graph: &IdSet) -> Result<()> {
        let Some(length) = self.bare_length() else { return Ok(()) };
        if !graph.is_numbers() {
            let cause = Message::new("has one label a line, but the graph's ids are words, which have no order");
            return Err(self.origin.refusal(None, cause.remedy("list each vertex with its label")));
        }
        let [least, greatest] = graph.span().unwrap_or([0, u32::MAX]);
        let first = self.first_id.unwrap_or(1).min(least);
        let ids = if length == graph.count() {
            if graph.counts_from().is_none() {
                self.note(Message::new("its labels were taken to follow the ids in ascending order"));
            }
            graph.ids(&mut self.words)
        } else if graph.counts_from() == Some(1) && length == greatest + 1 {
            self.note(Message::new(format!("it has {length} labels, so the first was dropped: {IGRAPHS_ZERO}")));
            self.drop_first_position();
            graph.numbers().collect()
        } else if length == graph.count() + 1 && self.may_start_with_header() {
            self.note(Message::new("its first line was read as a header, since that word stands nowhere else"));
            self.drop_first_position();
            return self.name_like(graph);
        } else if greatest - first < length {
            if self.first_id.is_none() && least > 0 {
                let guess = Message::guess("its first label was taken to be that of vertex 1");
                self.note(guess.remedy(Remedy::Set("first_id", "0".to_owned())));
            }
            (first..first + length).collect()
        } else {
            let span = graph.span().map(|_| format!(", with ids from {least} to {greatest}")).unwrap_or_default();
            let cause = format!("has {length} labels, and the graph has {} vertices{span}", graph.count());
            return Err(self.origin.refusal(None, cause));
        };
        self.name_positions(ids);
        Ok(())
    }

    /// Lowers ids that are known to count from 1, if they can.
    fn shift_to_zero(&mut self) {
        if self.id_set().and_then(|ids| ids.span()).is_some_and(|[first, _]| first > 0)
            && let Some(ids) = &mut self.vertices
        {
            for id in ids {
                *id -= 1;
            }
        }
    }

    /// Shifts ids that run from 0 where the graph's run from 1, or the other way round. Where they only may, it says so.
    pub(super) fn align_with(&mut self, graph: &IdSet) {
        let (Some(own), Some([least, greatest])) = (self.id_set(), graph.span()) else { return };
        let Some([first, last]) = own.span() else { return };
        let is_whole = own.counts_from().is_some() || graph.counts_from().is_some();
        if is_whole && first.max(least) == 1 && first != least && last - first == greatest - least {
            self.note(format!("its ids count from {first}, and the graph's from {least}; they were aligned").into());
            if let Some(ids) = &mut self.vertices {
                for id in ids {
                    *id = *id + least - first;
                }
            }
            return;
        }
        let shifted_last = match least {
            0 if first > 0 => last - 1,
            1 => last + 1,
            _ => return,
        };
        if shifted_last == greatest || shifted_last < greatest && graph.counts_from().is_some() {
            let fact = format!(
                "its ids run from {first} to {last}, and the graph's from {least} to {greatest}; they were taken to count alike"
            );
            self.note(Message::guess(fact).remedy("list every vertex, with -1 for no cluster"));
        }
    }

    /// Its own ids and the graph's, unless they have too few in common.
    ///
    /// With `has_guessed_ends`, the graph's are from two columns of several, so the fault may be there.
    pub(super) fn join(&self, graph: &IdSet, has_guessed_ends: bool) -> Result<IdSet> {
        let own = self.id_set().unwrap_or_default();
        let all = own.union(graph);
        let shared = own.count() + graph.count() - all.count();
        if shared <= own.count().min(graph.count()) / 2 {
            let fact = format!(
                "only {shared} of its {} vertices are among the graph's {}, so it belongs to another graph",
                own.count(),
                graph.count()
            );
            let cause = Message::guess(fact).remedy(Remedy::Give("column")).remedy(Remedy::Give("form"));
            return Err(self
                .origin
                .refusal(None, cause.with_remedies(has_guessed_ends.then_some(Remedy::Give("ends")))));
        }
        Ok(all)
    }
}
