//! A text in blocks of whole lines, and a look at its first lines.

use std::io::Read;
use std::path::Path;

use super::line::{Line, Subject, decode, first_line};
use crate::error::{Error, Result};
use crate::input::{Lines, MAX_LINE, NOT_TEXT, unreadable};

/// The text that one task parses. Tests use little, so that their lines cross many blocks.
const BLOCK_BYTES: u64 = if cfg!(test) { 40 } else { 1 << 18 };
/// The rows that tell how a file is laid out, unless they take more than this many bytes.
const HEAD_ROWS: usize = 200;
const HEAD_BYTES: usize = 1 << 20;
/// Of a longer line, the head holds only the start.
const HEAD_LINE_BYTES: usize = 1 << 16;

pub(crate) struct Source<'a> {
    pub path: &'a Path,
    file: Box<dyn Read>,
    /// Blocks that have been read, and are still to be parsed.
    pub(super) ahead: Vec<Vec<u8>>,
    /// The start of the next block's first line.
    carried: Vec<u8>,
}

/// The first lines of a text.
pub(crate) struct Head {
    pub subject: Subject,
    /// The comments before the first row, with their marks.
    pub comments: Vec<HeadLine>,
    /// Titles and the header are still among them.
    pub rows: Vec<HeadLine>,
    /// Whether a blank line stands between two of the rows.
    pub has_gaps: bool,
    /// Whether these are all the rows.
    pub is_whole: bool,
}

pub(crate) struct HeadLine {
    /// Counted from 1.
    pub number: u64,
    pub text: String,
}

impl<'a> Source<'a> {
    /// `file` holds decoded text.
    pub fn new(path: &'a Path, file: Box<dyn Read>) -> Self {
        Self { path, file, ahead: Vec::new(), carried: Vec::new() }
    }

    /// The next block, unless the text has ended.
    pub(super) fn read(&mut self) -> Result<Option<Vec<u8>>> {
        let mut block = std::mem::take(&mut self.carried);
        loop {
            let searched = block.len().saturating_sub(1);
            block.reserve(BLOCK_BYTES as usize);
            if self.file.by_ref().take(BLOCK_BYTES).read_to_end(&mut block).map_err(unreadable(self.path))? == 0 {
                return Ok((!block.is_empty()).then_some(block));
            }
            // A return at the very end may be half of a line end.
            let new = &block[searched..block.len() - usize::from(block.ends_with(b"\r"))];
            if let Some(end) = new.iter().rposition(|byte| matches!(byte, b'\n' | b'\r' | 0)) {
                self.carried = block.split_off(searched + end + 1);
                return Ok(Some(block));
            }
            if block.len() > MAX_LINE {
                return Err(Error::refused(self.path, None, format!("has a line of over {} MiB", MAX_LINE >> 20)));
            }
        }
    }

    /// Looks at the first lines, and leaves them to be parsed.
    pub fn head(&mut self, subject: Subject) -> Result<Head> {
        let mut head = Head { subject, comments: Vec::new(), rows: Vec::new(), has_gaps: false, is_whole: false };
        let mut bytes = 0;
        let mut number = 0;
        let mut follows_gap = false;
        let mut is_full = false;
        while !is_full && (bytes < HEAD_BYTES || head.rows.len() < 2 && bytes < 16 * HEAD_BYTES) {
            let Some(block) = self.read()? else {
                head.is_whole = true;
                break;
            };
            let mut text = &block[..];
            while !text.is_empty() && !is_full {
                let line;
                (line, text) = first_line(text);
                number += 1;
                if line.contains(&0) {
                    return Err(Error::refused(self.path, Some(number), NOT_TEXT));
                }
                let kept = |text: &str| HeadLine { number, text: text.to_owned() };
                match Line::of(&decode(&line[..line.len().min(HEAD_LINE_BYTES)]), subject) {
                    Line::Blank => follows_gap = !head.rows.is_empty(),
                    Line::Comment(comment) if head.rows.is_empty() => head.comments.push(kept(comment)),
                    Line::Comment(comment) => is_full = ends_table(comment),
                    Line::Row(row) => {
                        head.has_gaps |= follows_gap;
                        head.rows.push(kept(row));
                        is_full = head.rows.len() == HEAD_ROWS;
                    }
                }
            }
            bytes += block.len();
            self.ahead.push(block);
        }
        Ok(head)
    }

    /// Drops this many of the lines that the head has seen.
    pub(super) fn skip(&mut self, mut lines: u64) {
        for block in &mut self.ahead {
            let mut text = &block[..];
            while lines > 0 && !text.is_empty() {
                text = first_line(text).1;
                lines -= 1;
            }
            block.drain(..block.len() - text.len());
        }
    }

    /// The whole text again.
    pub fn into_text(self) -> Box<dyn Read> {
        let mut seen = self.ahead;
        seen.push(self.carried);
        Box::new(std::io::Cursor::new(seen.concat()).chain(self.file))
    }

    /// The whole text again, for a reader that goes line by line.
    pub fn into_lines(self) -> Lines<'a> {
        Lines::new(self.path, self.into_text())
    }
}

/// Whether the comment starts the links that follow the modules in Infomap's files.
pub(super) fn ends_table(comment: &str) -> bool {
    comment.starts_with("*Links")
}

impl Head {
    pub fn texts(&self) -> Vec<&str> {
        self.rows.iter().map(|row| row.text.as_str()).collect()
    }

    /// The first row, without its indent. It is empty if there is none.
    pub fn first_row(&self) -> &str {
        self.rows.first().map_or("", |row| row.text.trim())
    }

    /// The number of the first row's line.
    pub fn first_line(&self) -> Option<u64> {
        self.rows.first().map(|row| row.number)
    }

    /// How many lines there are up to the row before the one at `place`, and with it.
    pub fn lines_before(&self, place: usize) -> u64 {
        self.rows[..place].last().map_or(0, |row| row.number)
    }

    /// Whether a comment above the rows starts with this text, in any case, after its mark.
    pub fn has_comment(&self, start: &str) -> bool {
        self.comments.iter().any(|comment| super::line::without_mark(&comment.text).to_lowercase().starts_with(start))
    }

    /// Whether the first row is what pandas writes above two columns that have no names.
    pub fn may_be_unnamed_columns(&self) -> bool {
        self.rows.len() > 1 && self.rows[0].text == "0,1"
    }
}
