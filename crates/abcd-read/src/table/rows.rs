//! All the rows of a table of ids, parsed in parallel.

use std::ops::Range;

use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;
use abcd_engine::Runner;
use abcd_system::memory::prefer_huge_pages;
use abcd_system::spread::spread;

use super::block::{Block, COMMENTS_KEPT, Sample, Selection};
use super::header::Opening;
use super::line::{Subject, without_remark};
use super::source::{Head, Source};
use crate::error::{Error, Result, excerpt};
use crate::ids::{Id, WORD, Words};
use crate::origin::Origin;
use crate::spelling::is_number;

const BLOCKS_A_THREAD: usize = 8;
const MAX_BLOCKS: usize = 512;
/// A text with this many lines in a row that hold nothing is not what it was taken for.
const MAX_EMPTY_LINES: u64 = if cfg!(test) { 1 << 12 } else { 1 << 24 };

#[derive(Default)]
pub(crate) struct Table {
    /// The rows, end to end.
    pub ids: Vec<Id>,
    pub words: Words,
    /// Consecutive rows of one width: the width, and their number.
    widths: Vec<(u32, u64)>,
    pub rows: u64,
    /// The rows that were passed over for a 0.
    pub zeros: u64,
    /// The first row that has more cells than the selection expects.
    pub wide_row: Option<Sample>,
    /// The rows that follow a blank line, other than the first.
    gaps: Vec<u64>,
    /// The row that follows the last line that is only a `#`.
    pub divider: Option<u64>,
    doubtful_comments: Vec<Sample>,
    pub origin: Origin,
    pub notes: Vec<Message>,
}

impl Table {
    /// Parses the rows of an opening, and notes the lines that may have been rows too.
    pub fn read_opened(
        source: Source,
        head: &Head,
        opening: &Opening,
        selection: &Selection,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let mut table = Self::read(source, head.lines_before(opening.start), selection, observer)?;
        if let Some(title) = head.rows[..opening.titles].last() {
            let fact = format!("line {}, {}, was skipped as a title", title.number, excerpt(title.text.as_bytes()));
            table.note(Message::new(fact));
        }
        if let Some(row) = table.copy_of_header(opening, selection) {
            let cause = Message::new("repeats the header, as where files were joined").remedy("remove that line");
            return Err(table.origin.refusal(Some(row as u64), cause));
        }
        table.note_comment_like_row(head, opening);
        Ok(table)
    }

    /// Parses all but the first `skipped` lines. While one batch of blocks is parsed, the next is read.
    pub fn read(mut source: Source, skipped: u64, selection: &Selection, observer: &dyn Observer) -> Result<Self> {
        source.skip(skipped);
        let mut table = Self { origin: Origin::whole(source.path), ..Self::default() };
        let mut lines = Lines { read: skipped, empty: 0 };
        let batch = (BLOCKS_A_THREAD * rayon::current_num_threads()).min(MAX_BLOCKS);
        let mut texts = std::mem::take(&mut source.ahead);
        let mut parsed = Vec::new();
        while !(texts.is_empty() && parsed.is_empty()) {
            Runner::new(observer).check_cancelled().map_err(abcd_core::Error::from)?;
            let earlier = std::mem::take(&mut parsed);
            let next = rayon::in_place_scope(|scope| {
                scope.spawn(|_| parsed = spread(&texts, |text| Block::parse(text, selection)));
                for block in earlier {
                    let is_last = block.is_last;
                    table.append(block, &mut lines)?;
                    if is_last {
                        return Ok(None);
                    }
                }
                std::iter::from_fn(|| source.read().transpose()).take(batch).collect::<Result<Vec<_>>>().map(Some)
            });
            let Some(next) = next? else { break };
            texts = next;
        }
        Ok(table)
    }

    pub fn note(&mut self, message: Message) {
        self.notes.push(self.origin.note(message));
    }

    /// The first row whose ids are all names of the header, the first of them in its own column.
    fn copy_of_header(&self, opening: &Opening, selection: &Selection) -> Option<usize> {
        let names = &opening.header.as_ref().filter(|_| opening.start > 0)?.names;
        let first = names.get(*selection.single.first()?)?;
        // Most tables are cleared without a look at their rows.
        if !self.words.list().iter().any(|word| **word == **first) {
            return None;
        }
        let is_name = |&id: &Id| self.words.get(id).is_some_and(|word| names.iter().any(|name| name == word));
        let is_copy = |row: &[Id]| {
            let differs = row.iter().any(|&id| id != row[0]);
            differs && self.words.get(row[0]) == Some(first) && row.iter().all(is_name)
        };
        self.each_row().position(is_copy)
    }

    fn note_comment_like_row(&mut self, head: &Head, opening: &Opening) {
        let has_words = self.ids.iter().take(1 << 16).any(|&id| id >= WORD);
        let is_header = |line: u64| {
            opening.header.is_some()
                && opening.start == 0
                && head.comments.last().is_some_and(|last| last.number == line)
        };
        let is_like_row = |comment: &&Sample| {
            let cells = opening.dialect.split(without_remark(&comment.text, Subject::Ids));
            let has_width = match opening.width() {
                Some(width) => width == cells.len(),
                None => has_words && !comment.text.starts_with("#module"),
            };
            let has_ids = has_words || cells[1..].iter().all(|cell| is_number(cell));
            cells.len() > 1 && has_width && has_ids && !is_header(comment.line)
        };
        if let Some(Sample { line, text }) = self.doubtful_comments.iter().find(is_like_row) {
            let fact =
                format!("line {line}, {}, looks like a row, but was skipped as a comment", excerpt(text.as_bytes()));
            self.note(Message::guess(fact).remedy("put its first id in quotes"));
        }
    }

    fn append(&mut self, mut block: Block, lines: &mut Lines) -> Result<()> {
        let first_line = lines.read + 1;
        lines.read += block.lines;
        if let Some(fault) = block.fault {
            return Err(Error::refused(&self.origin.path, Some(lines.read + 1), fault));
        }
        lines.empty = if block.ids.is_empty() { lines.empty + block.lines - block.zeros } else { 0 };
        if lines.empty > MAX_EMPTY_LINES {
            let cause = format!("follows {MAX_EMPTY_LINES} lines in a row that hold nothing");
            return Err(Error::refused(&self.origin.path, Some(lines.read), cause));
        }
        self.make_room(block.ids.len())?;

        let in_table = |sample: Sample| Sample { line: first_line + sample.line, ..sample };
        if self.wide_row.is_none() {
            self.wide_row = block.wide_row.map(in_table);
        }
        self.doubtful_comments.extend(block.doubtful_comments.into_iter().map(in_table));
        self.doubtful_comments.truncate(COMMENTS_KEPT);
        self.words.adopt(&block.words, &mut block.ids);
        self.ids.extend(block.ids);
        for (row, line) in block.jumps {
            self.origin.jump(self.rows + row, first_line + line);
        }
        for (width, count) in block.widths {
            match self.widths.last_mut() {
                Some((last, total)) if *last == width => *total += count,
                _ => self.widths.push((width, count)),
            }
        }
        for gap in block.gaps {
            let row = self.rows + gap;
            if row > self.gaps.last().copied().unwrap_or(0) {
                self.gaps.push(row);
            }
        }
        if let Some(row) = block.divider {
            self.divider = Some(self.rows + row);
        }
        self.rows += block.rows;
        self.zeros += block.zeros;
        Ok(())
    }

    fn make_room(&mut self, ids: usize) -> Result<()> {
        if self.ids.capacity() - self.ids.len() >= ids {
            return Ok(());
        }
        let refused = |cause: String| Error::refused(&self.origin.path, None, cause);
        let more = ids.max(self.ids.len() / 2);
        let words = 100 * self.words.list().len() as u64;
        // Whatever is read is also copied once.
        let room = Runner::new(&()).has_room(4 * (self.ids.len() + 2 * more) as u64 + words);
        room.map_err(|shortage| refused(format!("is too large: reading on needs {shortage}")))?;
        abcd_system::memory::fallibly(|| self.ids.try_reserve_exact(more))
            .map_err(|_| refused("does not fit in memory".to_owned()))?;
        prefer_huge_pages(&mut self.ids);
        Ok(())
    }

    /// The number of ids that all rows have, if they have one.
    pub fn width(&self) -> Option<u32> {
        if let [(width, _)] = self.widths[..] { Some(width) } else { None }
    }

    /// Keeps two ids of each row. All rows must have `width` of them.
    pub fn keep_two(&mut self, width: usize, places: [usize; 2]) {
        let rows = self.ids.len() / width;
        for row in 0..rows {
            let kept = places.map(|place| self.ids[row * width + place]);
            self.ids[2 * row..2 * row + 2].copy_from_slice(&kept);
        }
        self.ids.truncate(2 * rows);
        self.widths = vec![(2, self.rows)];
    }

    /// The runs of rows that blank lines set apart.
    pub fn paragraphs(&self) -> Vec<Range<usize>> {
        let mut bounds = vec![0];
        bounds.extend(self.gaps.iter().filter(|&&row| row < self.rows));
        bounds.push(self.rows);
        bounds.windows(2).map(|pair| pair[0] as usize..pair[1] as usize).collect()
    }

    pub fn each_row(&self) -> impl Iterator<Item = &[Id]> + Clone {
        let mut rest = &self.ids[..];
        let widths = self.widths.iter().flat_map(|&(width, count)| std::iter::repeat_n(width as usize, count as usize));
        widths.map(move |width| rest.split_off(..width).unwrap_or_default())
    }
}

/// The lines so far, and how many of the last of them held nothing.
struct Lines {
    read: u64,
    empty: u64,
}
