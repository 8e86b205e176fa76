//! The ids in one block of lines.

use super::cells::{Cell, Separator};
use super::dialect::Dialect;
use super::line::{Line, Subject, decode, first_line};
use super::members::members;
use super::source::ends_table;
use crate::error::excerpt;
use crate::ids::{Id, Words};
use crate::input::NOT_TEXT;
use crate::spelling::{is_number, number as real};

/// Which cells of a row are kept, and how.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub dialect: Dialect,
    /// The columns that hold one id each. They come first, in this order.
    pub single: Vec<usize>,
    /// How many of the last single columns a row may lack. Such a cell is then empty.
    pub spare: usize,
    pub listed: Listed,
    /// Whether a column is known by its place under a header. Otherwise a bare cell such as `4,5` counts as two.
    pub is_headed: bool,
    /// Whether listed ids have shares, as in `4:0.6`.
    pub has_shares: bool,
    /// The number of cells that a row should not exceed.
    pub width: Option<usize>,
    /// A column in which 0 says that the row is to be passed over.
    pub unless_zero: Option<usize>,
    /// Whether a blank line is a row with no cell.
    pub keeps_blank_rows: bool,
}

/// The ids that follow the single ones in a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Listed {
    Nothing,
    /// The label in this column, or each that it lists.
    Labels(usize),
    /// The ids in this column, which lists words too, between any marks.
    Members(usize),
    /// The first step of the path in this column.
    Module(usize),
    /// Those of this column and of all later ones.
    From(usize),
}

impl Selection {
    /// Every id of every row.
    pub fn all(dialect: Dialect) -> Self {
        Self::new(dialect, Vec::new(), Listed::From(0))
    }

    pub fn new(dialect: Dialect, single: Vec<usize>, listed: Listed) -> Self {
        Self {
            dialect,
            single,
            spare: 0,
            listed,
            is_headed: false,
            has_shares: false,
            width: None,
            unless_zero: None,
            keeps_blank_rows: false,
        }
    }

    /// Whether a row such as `7<TAB>[2, 5]` gives just its numbers, in their order.
    fn takes_lists(&self) -> bool {
        let is_whole_row = matches!(
            (&self.single[..], self.listed),
            ([0], Listed::Labels(1) | Listed::Members(1) | Listed::From(1)) | ([], Listed::From(0))
        );
        let is_divided = matches!(self.dialect.separator, Separator::Mark('\t') | Separator::Spaces);
        is_whole_row && is_divided && !self.has_shares && self.width.is_none_or(|width| width >= 2)
    }

    /// How a row of bare numbers is read without the tokenizer, if it can be.
    pub(super) fn shortcut(&self) -> Option<Shortcut> {
        let mut columns = self.single.clone();
        let keeps_rest = match self.listed {
            Listed::Module(_) => return None,
            Listed::Nothing => false,
            Listed::Labels(column) | Listed::Members(column) => {
                columns.push(column);
                false
            }
            Listed::From(column) if columns.iter().copied().eq(0..column) => true,
            Listed::From(_) => return None,
        };
        let takes_lists = self.takes_lists();
        let is_in_order = columns.iter().copied().eq(0..columns.len());
        let separators = match self.dialect.separator {
            Separator::Absent => {
                return Some(Shortcut {
                    separators: [b'\n'; 4],
                    columns,
                    stop: usize::MAX,
                    keeps_rest,
                    is_in_order,
                    takes_lists,
                });
            }
            _ if !self.is_headed => *b" \t,;",
            Separator::Spaces => *b" \t \t",
            Separator::Mark(mark) => [mark as u8; 4],
        };
        // Under a header the rest of a row may show that it has too many cells.
        let stops = !keeps_rest && is_in_order && (!self.is_headed || self.width != Some(columns.len()));
        let stop = if stops { columns.len() } else { usize::MAX };
        self.unless_zero.is_none().then_some(Shortcut {
            separators,
            columns,
            stop,
            keeps_rest,
            is_in_order,
            takes_lists,
        })
    }
}

pub(super) struct Shortcut {
    separators: [u8; 4],
    columns: Vec<usize>,
    /// The rest of a row is passed over once it has this many numbers.
    stop: usize,
    keeps_rest: bool,
    /// Whether the columns are the first, in their order.
    is_in_order: bool,
    takes_lists: bool,
}

/// A line that a message may show.
pub(crate) struct Sample {
    /// Counted from 0 in a block, and from 1 in a table.
    pub line: u64,
    pub text: String,
}

impl Sample {
    pub fn shown(&self) -> String {
        excerpt(self.text.as_bytes())
    }
}

#[derive(Default)]
pub(super) struct Block {
    pub ids: Vec<Id>,
    pub words: Words,
    /// Consecutive rows of one width: the width, and their number.
    pub widths: Vec<(u32, u64)>,
    /// Each row that does not follow the line of the row before it, and its line. Both count from 0.
    pub jumps: Vec<(u64, u64)>,
    pub rows: u64,
    pub lines: u64,
    /// The rows that were passed over for a 0.
    pub zeros: u64,
    /// The first few comments whose mark may belong to an id, as that of `#rust` does.
    pub doubtful_comments: Vec<Sample>,
    /// The rows that follow a blank line.
    pub gaps: Vec<u64>,
    /// The row that follows the last line that is only a `#`.
    pub divider: Option<u64>,
    /// The first row that has too many cells.
    pub wide_row: Option<Sample>,
    /// What is wrong with the line after the last.
    pub fault: Option<String>,
    /// Whether the rows end here, before the text does.
    pub is_last: bool,
    next_line: u64,
}

pub(super) const COMMENTS_KEPT: usize = 16;

impl Block {
    pub fn parse(mut text: &[u8], selection: &Selection) -> Self {
        let mut block = Self { ids: Vec::with_capacity(text.len() / 4), next_line: u64::MAX, ..Self::default() };
        let shortcut = selection.shortcut();
        while !text.is_empty() && !block.is_last {
            let start = block.ids.len();
            if let Some(shortcut) = &shortcut
                && let Some(rest) = block.plain_row(text, shortcut, selection.width)
            {
                block.end_row(start);
                text = rest;
            } else {
                block.ids.truncate(start);
                let line;
                (line, text) = first_line(text);
                block.fault = block.any_line(line, selection).err();
                if block.fault.is_some() {
                    break;
                }
            }
            block.lines += 1;
        }
        block
    }

    /// Reads a line of numbers with one byte between each two, as nearly every line of a large file is.
    #[inline(always)]
    fn plain_row<'a>(&mut self, mut text: &'a [u8], shortcut: &Shortcut, width: Option<usize>) -> Option<&'a [u8]> {
        let start = self.ids.len();
        let rest = loop {
            let (number, rest) = number(text)?;
            self.ids.push(number);
            match rest {
                [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [b' ', b'\n', rest @ ..] => break rest,
                [b'\t', b'[', rest @ ..] if shortcut.takes_lists && self.ids.len() == start + 1 => {
                    return self.plain_list(rest);
                }
                [byte, rest @ ..] if shortcut.separators.contains(byte) => text = rest,
                _ => return None,
            }
            if self.ids.len() - start == shortcut.stop {
                let is_wide = width == Some(shortcut.stop) && text.first().is_some_and(u8::is_ascii_digit);
                if is_wide && self.wide_row.is_none() {
                    return None;
                }
                break first_line(text).1;
            }
        };
        let count = self.ids.len() - start;
        if count < shortcut.columns.len() || width.is_some_and(|width| count > width) {
            return None;
        }
        if shortcut.keeps_rest || shortcut.is_in_order && count == shortcut.columns.len() {
            return Some(rest);
        }
        for &column in &shortcut.columns {
            if column >= count {
                return None;
            }
            self.ids.push(self.ids[start + column]);
        }
        self.ids.copy_within(start + count.., start);
        self.ids.truncate(start + shortcut.columns.len());
        Some(rest)
    }

    /// Reads the rest of a line that ends in a list, as those of a run with overlap do.
    fn plain_list<'a>(&mut self, mut text: &'a [u8]) -> Option<&'a [u8]> {
        loop {
            let (number, rest) = number(text)?;
            self.ids.push(number);
            match rest {
                [b']', b'\n', rest @ ..] => return Some(rest),
                [b',', b' ', rest @ ..] => text = rest,
                _ => return None,
            }
        }
    }

    fn any_line(&mut self, bytes: &[u8], selection: &Selection) -> Result<(), String> {
        if bytes.contains(&0) {
            return Err(NOT_TEXT.to_owned());
        }
        let line = decode(bytes);
        let mut cells = match Line::of(&line, Subject::Ids) {
            Line::Row(row) => selection.dialect.split(row),
            Line::Blank if selection.keeps_blank_rows => Vec::new(),
            Line::Blank => {
                if self.gaps.last() != Some(&self.rows) {
                    self.gaps.push(self.rows);
                }
                return Ok(());
            }
            Line::Comment(comment) => {
                self.comment(comment, selection);
                return Ok(());
            }
        };
        if cells.iter().any(|cell| !cell.is_quoted && cell.starts_with('"') && !cell[1..].contains('"')) {
            return Err(format!("{} opens a quote that it does not close; a cell cannot span lines", excerpt(bytes)));
        }
        if !selection.is_headed && selection.listed != Listed::From(0) {
            cells = spread(cells);
        }
        if self.wide_row.is_none() && selection.width.is_some_and(|width| cells.len() > width) {
            self.wide_row = Some(Sample { line: self.lines, text: line.to_string() });
        }
        if selection.unless_zero.and_then(|column| real(cells.get(column)?.as_bytes())) == Some(0.0) {
            self.zeros += 1;
            return Ok(());
        }
        let start = self.ids.len();
        let lacking =
            |column: usize| format!("{} has no column {}, as the first rows have", excerpt(bytes), column + 1);
        for (place, &column) in selection.single.iter().enumerate() {
            let cell = match cells.get(column) {
                Some(cell) => cell,
                None if place + selection.spare >= selection.single.len() => "",
                None => return Err(lacking(column)),
            };
            self.ids.push(self.words.id(cell));
        }
        self.list(&cells, selection).map_err(lacking)?;
        self.end_row(start);
        Ok(())
    }

    /// Adds the listed ids of a row. The error is a column that it lacks.
    fn list(&mut self, cells: &[Cell], selection: &Selection) -> Result<(), usize> {
        let mut add = |member: &str| self.ids.push(self.words.id(member));
        let has_shares = selection.has_shares;
        // Under a header, a row may leave out the empty cells at its end.
        let may_be_short = selection.is_headed && selection.dialect.separator != Separator::Spaces;
        let cell = |column: usize| match cells.get(column) {
            Some(cell) => Ok(&**cell),
            None if may_be_short && cells.len() > 1 => Ok(""),
            None => Err(column),
        };
        match selection.listed {
            Listed::Nothing => {}
            Listed::Labels(column) => members(cell(column)?, has_shares, &mut add),
            Listed::Module(column) => add(cell(column)?.split(':').next().unwrap_or_default()),
            Listed::Members(column) => members(&bracketed(cell(column)?), has_shares, &mut add),
            Listed::From(_) if selection.dialect.separator == Separator::Absent => {
                cells.iter().for_each(|cell| add(cell))
            }
            Listed::From(first) => {
                for (column, cell) in cells.iter().enumerate().skip(first) {
                    // The first of several cells is a vertex or a cluster's name, unless it is bare numbers.
                    let is_one = column == 0 && (cell.is_quoted || cell.starts_with('(') && !has_shares);
                    if is_one { add(cell) } else { members(cell, has_shares, &mut add) }
                }
            }
        }
        Ok(())
    }

    fn comment(&mut self, comment: &str, selection: &Selection) {
        self.is_last = matches!(selection.listed, Listed::Module(_)) && ends_table(comment);
        if comment == "#" {
            self.divider = Some(self.rows);
        }
        let is_joined = comment.starts_with(['#', '%']) && comment[1..].starts_with(char::is_alphanumeric);
        if is_joined && self.doubtful_comments.len() < COMMENTS_KEPT {
            self.doubtful_comments.push(Sample { line: self.lines, text: comment.to_owned() });
        }
    }

    #[inline(always)]
    fn end_row(&mut self, start: usize) {
        let width = (self.ids.len() - start) as u32;
        match self.widths.last_mut() {
            Some((last, count)) if *last == width => *count += 1,
            _ => self.widths.push((width, 1)),
        }
        if self.lines != self.next_line {
            self.jumps.push((self.rows, self.lines));
        }
        self.next_line = self.lines + 1;
        self.rows += 1;
    }
}

/// The cell as a list in brackets, in which words are listed too.
fn bracketed(cell: &str) -> String {
    if super::members::inside_brackets(cell).is_some() { cell.to_owned() } else { format!("[{cell}]") }
}

/// The cells, with each bare one that holds several numbers split into those.
fn spread(cells: Vec<Cell<'_>>) -> Vec<Cell<'_>> {
    let is_gap = |letter: char| matches!(letter, ' ' | '\t' | ',' | ';' | '|');
    let holds_numbers = |cell: &Cell| {
        !cell.is_quoted && cell.contains(is_gap) && cell.split(is_gap).all(|part| part.is_empty() || is_number(part))
    };
    // Only the first two cells can be taken for something else. A later one may have a decimal comma.
    if !cells.iter().take(2).any(holds_numbers) {
        return cells;
    }
    let mut spread = Vec::new();
    for cell in cells {
        if holds_numbers(&cell) {
            let parts = cell.split(is_gap).filter(|part| !part.is_empty());
            spread.extend(parts.map(|part| Cell { text: part.to_owned().into(), is_quoted: false }));
        } else {
            spread.push(cell);
        }
    }
    spread
}

/// The number of up to nine digits at the start of the text, and what follows it.
#[inline(always)]
fn number(text: &[u8]) -> Option<(Id, &[u8])> {
    if let Some((value, len)) = text.first_chunk().and_then(|&bytes| crate::digits::leading(bytes)) {
        return Some((value, &text[len..]));
    }
    let len = text.iter().take(10).take_while(|byte| byte.is_ascii_digit()).count();
    let value = || text[..len].iter().fold(0, |value, digit| 10 * value + u32::from(digit - b'0'));
    (1..=9).contains(&len).then(|| (value(), &text[len..]))
}
