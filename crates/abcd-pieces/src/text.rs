//! Rows of numbers as lines of text.
//!
//! A batch's lines are written from the last byte to the first. Each number is stored whole, with its padding of zeros,
//! and what comes before it then overwrites the padding. So no store depends on a number's length but for its place.

use std::io::Write;

use abcd_core::Graph;
use abcd_core::internal::RowBatch;

use crate::buffer::{Buffer, MARGIN};
use crate::digits::{Digits, Number};
use crate::weights::Weights;

/// The texts before, between and after the two numbers of a line.
pub type LineTexts = [&'static str; 3];

/// The texts before and between an edge's ends, before its weight if it has one, and at the line's end.
pub type EdgeTexts = [&'static str; 4];

/// A thread's buffers.
#[derive(Default)]
pub struct Text {
    vertices: Vec<u32>,
    sources: Digits,
    targets: Digits,
    pub weights: Weights,
}

impl Text {
    /// Appends a line for each edge of the batch, with its weight if the graph has weights.
    #[inline(always)]
    pub fn edges(
        &mut self,
        out: &mut Buffer,
        graph: &Graph,
        batch: RowBatch,
        first_id: u32,
        frame: EdgeTexts,
        swapped: bool,
    ) {
        let [before, between, before_weight, after] = frame;
        if graph.parameters().weight_mu().is_none() {
            return self.pairs(out, batch, first_id, [before, between, after], swapped);
        }
        let markup = batch.targets.len() * frame.iter().map(|text| text.len()).sum::<usize>();
        let len = self.spell(batch, first_id) + self.weights.spell(graph, batch) + markup;
        out.fill_backwards(
            len,
            #[inline(always)]
            |mut room| {
                let mut weights = self.weights.backwards();
                let sources = self.sources.backwards::<true>(0..batch.bounds.len() - 1);
                for (source, bounds) in sources.zip(batch.bounds.windows(2).rev()) {
                    let targets = self.targets.backwards::<true>(bounds[0] as usize..bounds[1] as usize);
                    for (target, (units, decimals)) in targets.zip(&mut weights) {
                        let (left, right) = if swapped { (target, source) } else { (source, target) };
                        let mut line = Line::ending(room);
                        for (number, text) in [(decimals, after), (units, "."), (right, before_weight), (left, between)]
                        {
                            line.text(text);
                            line.number::<true>(number);
                        }
                        line.text(before);
                        let len = line.len();
                        room = room.split_at_mut(room.len() - len).0;
                    }
                }
            },
        );
    }

    /// A line for each target, with its row's vertex first, or last if `swapped`. `first_id` is added to both.
    #[inline(always)]
    pub fn pairs(&mut self, out: &mut Buffer, batch: RowBatch, first_id: u32, frame: LineTexts, swapped: bool) {
        let len =
            self.spell(batch, first_id) + batch.targets.len() * frame.iter().map(|text| text.len()).sum::<usize>();
        out.fill_backwards(
            len,
            #[inline(always)]
            |room| match self.sources.is_wide || self.targets.is_wide {
                true => self.put_pairs::<true>(room, batch.bounds, frame, swapped),
                false => self.put_pairs::<false>(room, batch.bounds, frame, swapped),
            },
        );
    }

    /// Spells the batch, and returns the digits of all its pairs.
    fn spell(&mut self, batch: RowBatch, first_id: u32) -> usize {
        self.vertices.clear();
        self.vertices.extend(batch.first..batch.first + (batch.bounds.len() - 1) as u32);
        self.sources.spell(&self.vertices, first_id);
        let rows = batch.bounds.windows(2).zip(self.sources.lengths());
        let sources: usize = rows.map(|(bounds, &len)| (bounds[1] - bounds[0]) as usize * usize::from(len)).sum();
        sources + self.targets.spell(batch.targets, first_id)
    }

    #[inline(always)]
    fn put_pairs<const IS_WIDE: bool>(&self, mut room: &mut [u8], bounds: &[u32], frame: LineTexts, swapped: bool) {
        let [before, between, after] = frame;
        for (source, bounds) in self.sources.backwards::<IS_WIDE>(0..bounds.len() - 1).zip(bounds.windows(2).rev()) {
            for target in self.targets.backwards::<IS_WIDE>(bounds[0] as usize..bounds[1] as usize) {
                let (left, right) = if swapped { (target, source) } else { (source, target) };
                let mut line = Line::ending(room);
                line.text(after);
                line.number::<IS_WIDE>(right);
                line.text(between);
                line.number::<IS_WIDE>(left);
                line.text(before);
                let len = line.len();
                room = room.split_at_mut(room.len() - len).0;
            }
        }
    }

    /// A line for each row, with spaces between its targets. `first_id` is added to them.
    pub fn lists(&mut self, out: &mut Buffer, batch: RowBatch, first_id: u32) {
        let empty_rows = batch.bounds.windows(2).filter(|bounds| bounds[0] == bounds[1]).count();
        let len = self.targets.spell(batch.targets, first_id) + batch.targets.len() + empty_rows;
        out.fill_backwards(len, |room| match self.targets.is_wide {
            true => self.put_lists::<true>(room, batch.bounds),
            false => self.put_lists::<false>(room, batch.bounds),
        });
    }

    fn put_lists<const IS_WIDE: bool>(&self, room: &mut [u8], bounds: &[u32]) {
        let mut end = room.len();
        for bounds in bounds.windows(2).rev() {
            let last = end - 1;
            for target in self.targets.backwards::<IS_WIDE>(bounds[0] as usize..bounds[1] as usize) {
                let mut line = Line::ending(&mut room[..end]);
                line.text(" ");
                line.number::<IS_WIDE>(target);
                end -= line.len();
            }
            room[last] = b'\n';
            end = end.min(last);
        }
    }

    /// A line for each `size` numbers, with this byte between them. `first_id` is added to them.
    pub fn tuples(&mut self, out: &mut Buffer, numbers: &[u32], size: usize, first_id: u32, between: u8) {
        for numbers in numbers.chunks(RowBatch::TARGETS.div_ceil(size) * size) {
            let len = self.targets.spell(numbers, first_id) + numbers.len();
            out.fill_backwards(len, |room| match self.targets.is_wide {
                true => self.put_tuples::<true>(room, numbers.len(), size, between),
                false => self.put_tuples::<false>(room, numbers.len(), size, between),
            });
        }
    }

    fn put_tuples<const IS_WIDE: bool>(&self, mut room: &mut [u8], count: usize, size: usize, between: u8) {
        let mut left_in_line = 0;
        for number in self.targets.backwards::<IS_WIDE>(0..count) {
            let mut line = Line::ending(room);
            line.byte(if left_in_line == 0 { b'\n' } else { between });
            line.number::<IS_WIDE>(number);
            left_in_line = if left_in_line == 0 { size - 1 } else { left_in_line - 1 };
            let len = line.len();
            room = room.split_at_mut(room.len() - len).0;
        }
    }

    /// A line for each value, with the shortest number that reads back as it. Whole numbers get no decimal point.
    pub fn values(&mut self, out: &mut Buffer, values: &[f64]) {
        for values in values.chunks(RowBatch::TARGETS) {
            let wholes: Vec<u32> = values.iter().map(|&value| value as u32).collect();
            let is_whole = |(&value, &whole): (&f64, &u32)| f64::from(whole) == value;
            if values.iter().zip(&wholes).all(is_whole) {
                self.lists(out, RowBatch { first: 0, bounds: &SINGLES[..=wholes.len()], targets: &wholes }, 0);
                continue;
            }
            for pair @ (value, whole) in values.iter().zip(&wholes) {
                let written = if is_whole(pair) { writeln!(out, "{whole}") } else { writeln!(out, "{value:?}") };
                written.expect("a buffer takes any bytes");
            }
        }
    }

    /// A line for each vertex from `first` on, with its community.
    #[inline(always)]
    pub fn labels(&mut self, out: &mut Buffer, first: u32, communities: &[u32], first_id: u32, frame: LineTexts) {
        for (index, targets) in communities.chunks(RowBatch::TARGETS).enumerate() {
            let first = first + (index * RowBatch::TARGETS) as u32;
            self.pairs(out, RowBatch { first, bounds: &SINGLES[..=targets.len()], targets }, first_id, frame, false);
        }
    }

    /// A line such as `7<TAB>[2, 5]` for each row, of which none is empty: a vertex and its communities.
    pub fn memberships(&mut self, out: &mut Buffer, batch: RowBatch, first_id: u32, frame: LineTexts) {
        self.spell(batch, first_id);
        let digits = self.sources.lengths().iter().chain(self.targets.lengths()).map(|&len| usize::from(len));
        let rows = batch.bounds.len() - 1;
        let len = digits.sum::<usize>() + 2 * batch.targets.len() + rows * frame.concat().len();
        out.fill_backwards(len, |room| {
            let mut end = room.len();
            let mut put = |number: Option<Number>, after: &str| {
                let mut line = Line::ending(&mut room[..end]);
                line.text(after);
                if let Some(number) = number {
                    line.number::<true>(number);
                }
                end -= line.len();
            };
            for (vertex, bounds) in self.sources.backwards::<true>(0..rows).zip(batch.bounds.windows(2).rev()) {
                put(None, frame[2]);
                let communities = self.targets.backwards::<true>(bounds[0] as usize..bounds[1] as usize);
                for (community, after) in communities.zip(std::iter::once("]").chain(std::iter::repeat(", "))) {
                    put(Some(community), after);
                }
                put(None, "[");
                put(Some(vertex), frame[1]);
                put(None, frame[0]);
            }
        });
    }
}

/// The bounds of rows that have one target each.
static SINGLES: [u32; RowBatch::TARGETS + 1] = {
    let mut bounds = [0; RowBatch::TARGETS + 1];
    let mut row = 0;
    while row < bounds.len() {
        bounds[row] = row as u32;
        row += 1;
    }
    bounds
};

/// The end of some room, which is filled from the back.
struct Line<'a> {
    bytes: &'a mut [u8; MARGIN],
    start: usize,
}

impl<'a> Line<'a> {
    #[inline(always)]
    fn ending(room: &'a mut [u8]) -> Self {
        Self { bytes: room.last_chunk_mut().expect("the room starts with a margin"), start: MARGIN }
    }

    #[inline(always)]
    fn text(&mut self, text: &str) {
        self.bytes[self.start - text.len()..self.start].copy_from_slice(text.as_bytes());
        self.start -= text.len();
    }

    #[inline(always)]
    fn byte(&mut self, byte: u8) {
        self.start -= 1;
        self.bytes[self.start] = byte;
    }

    #[inline(always)]
    fn number<const IS_WIDE: bool>(&mut self, number: Number) {
        self.bytes[self.start - 8..self.start].copy_from_slice(&number.low);
        if IS_WIDE {
            self.bytes[self.start - 10..self.start - 8].copy_from_slice(&number.high);
        }
        self.start -= number.len;
    }

    #[inline(always)]
    fn len(&self) -> usize {
        MARGIN - self.start
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// What is encoded after a text that must stay.
    fn encoded(encode: impl FnOnce(&mut Text, &mut Buffer)) -> String {
        let mut out = Buffer::new(0);
        out.extend(b"before");
        encode(&mut Text::default(), &mut out);
        str::from_utf8(out.bytes()).unwrap().strip_prefix("before").unwrap().to_owned()
    }

    /// Ids of every length, not only the long ones that a uniform draw gives.
    fn id() -> impl Strategy<Value = u32> {
        (0..u32::MAX - 20, 0..32).prop_map(|(id, shift)| id >> shift)
    }

    #[test]
    fn every_group_of_four_digits_and_every_length_is_right() {
        let around_powers = (0..10).flat_map(|power| [10u32.pow(power) - 1, 10u32.pow(power), 10u32.pow(power) + 1]);
        let numbers = (0..10_000).flat_map(|x| [x, x * 10_000, x * 10_001]).chain(around_powers).chain([u32::MAX]);
        let values: Vec<f64> = numbers.map(f64::from).collect();
        let expected: String = values.iter().map(|value| format!("{value}\n")).collect();
        assert!(encoded(|text, out| text.values(out, &values)) == expected);
    }

    #[test]
    fn a_long_row_of_the_longest_ids_fits() {
        let batch = RowBatch { first: u32::MAX - 1, bounds: &[0, 100_000], targets: &[u32::MAX - 1; 100_000] };
        let text = encoded(|text, out| text.pairs(out, batch, 1, ["", "\t", "\n"], false));
        assert!(text == "4294967295\t4294967295\n".repeat(100_000));
    }

    proptest! {
        #[test]
        fn rows_match_the_standard_formatter(
            first in id(), rows in prop::collection::vec(prop::collection::vec(id(), 0..40), 0..10), first_id in 0..2u32,
        ) {
            let mut bounds = vec![0];
            for row in &rows {
                bounds.push(bounds[bounds.len() - 1] + row.len() as u32);
            }
            let batch = RowBatch { first, bounds: &bounds, targets: &rows.concat() };
            let ends = || batch.rows().flat_map(|(u, row)| row.iter().map(move |v| (u + first_id, v + first_id)));
            let joined = |row: &[u32], by| row.iter().map(|v| (v + first_id).to_string()).collect::<Vec<_>>().join(by);

            let expected: String = ends().map(|(u, v)| format!("<{u}, {v}>\n")).collect();
            prop_assert_eq!(encoded(|text, out| text.pairs(out, batch, first_id, ["<", ", ", ">\n"], false)), expected);
            let expected: String = ends().map(|(u, v)| format!("{v} {u}\n")).collect();
            prop_assert_eq!(encoded(|text, out| text.pairs(out, batch, first_id, ["", " ", "\n"], true)), expected);
            let expected: String = rows.iter().map(|row| joined(row, " ") + "\n").collect();
            prop_assert_eq!(encoded(|text, out| text.lists(out, batch, first_id)), expected);
            if rows.iter().all(|row| !row.is_empty()) {
                let line = |(u, row)| format!("({}:[{}])", u + first_id, joined(row, ", "));
                let expected: String = batch.rows().map(line).collect();
                prop_assert_eq!(encoded(|text, out| text.memberships(out, batch, first_id, ["(", ":", ")"])), expected);
            }
        }

        #[test]
        fn values_read_back_exactly(real in prop::num::f64::POSITIVE | prop::num::f64::NORMAL, whole in id()) {
            let text = encoded(|text, out| text.values(out, &[real, whole.into()]));
            let (first, second) = text.split_once('\n').unwrap();
            prop_assert_eq!((first.parse(), second), (Ok(real), &*format!("{whole}\n")));
        }
    }
}
