//! Parses a text of one record a line, in parallel and in bounded memory.

use std::io::{self, BufRead, Read};

use rayon::prelude::*;

use super::{Block, Halt, Visit, unreadable};
use crate::error::{Violation, excerpt};

/// The text that one task parses. Tests use little, so that their lines cross many blocks.
const BLOCK_BYTES: u64 = if cfg!(test) { 1 << 10 } else { 1 << 20 };
const BLOCKS_A_THREAD: usize = 4;
const MAX_BLOCKS: usize = 128;

/// The form of a record that takes one line.
pub(super) trait Syntax {
    type Record: Send + Sync;
    /// What a line should hold, for messages.
    const EXPECTED: &str;

    /// The record on the first line of `text`, and the text after that line's end.
    fn parse(text: &[u8]) -> Option<(Self::Record, &[u8])>;
}

/// A file of lines, and how far it has been read.
pub(super) struct Text<'a> {
    pub name: &'a str,
    /// A line longer than a block is read on up to this many bytes.
    pub longest_line: usize,
    file: Box<dyn BufRead + Send + 'a>,
    line: u64,
    /// The start of the line that the last block stopped in.
    carried: Vec<u8>,
}

impl<'a> Text<'a> {
    pub fn new(name: &'a str, file: impl BufRead + Send + 'a) -> Self {
        Self { name, longest_line: 0, file: Box::new(file), line: 1, carried: Vec::new() }
    }

    /// Reads past a header, which must be this one.
    pub fn after(mut self, header: &[u8]) -> Result<Self, Violation> {
        for due in header.split_inclusive(|&byte| byte == b'\n') {
            let mut found = Vec::new();
            self.file.by_ref().take(BLOCK_BYTES).read_until(b'\n', &mut found).map_err(unreadable(self.name))?;
            if found != due {
                let cause = format!("{} is not the header {:?}", excerpt(&found), String::from_utf8_lossy(due));
                return Err(Violation::new(self.name, Some(self.line), cause));
            }
            self.line += 1;
        }
        Ok(self)
    }

    /// Hands `visit` every record up to the first line that is not one. The next batch is read meanwhile.
    pub fn scan<T: Syntax>(mut self, visit: Visit<'_, T::Record>) -> Result<(), Halt> {
        let (name, mut line) = (self.name, self.line);
        let (mut texts, mut next_texts) = (Vec::new(), Vec::new());
        self.fill(&mut texts).map_err(unreadable(name))?;
        while !texts.is_empty() {
            let (visited, filled) =
                rayon::join(|| visit_batch::<T>(name, &texts, &mut line, visit), || self.fill(&mut next_texts));
            visited?;
            filled.map_err(unreadable(name))?;
            std::mem::swap(&mut texts, &mut next_texts);
        }
        Ok(())
    }
}

fn visit_batch<T: Syntax>(
    name: &str,
    texts: &[Vec<u8>],
    line: &mut u64,
    visit: Visit<'_, T::Record>,
) -> Result<(), Halt> {
    let mut blocks = Vec::new();
    for (records, rest) in texts.par_iter().map(|text| parse::<T>(text)).collect::<Vec<_>>() {
        let first_line = *line;
        *line += records.len() as u64;
        if !records.is_empty() {
            blocks.push(Block { first_line, records });
        }
        if !rest.is_empty() {
            visit(&blocks)?;
            let cause = match rest.iter().position(|&byte| byte == b'\n') {
                Some(end) => format!("{} is not {}", excerpt(&rest[..end]), T::EXPECTED),
                None => format!("{} has no line end: the file is cut short, or is not text", excerpt(rest)),
            };
            return Err(Violation::new(name, Some(*line), cause).into());
        }
    }
    visit(&blocks)
}

/// The records at the start of `text`, and what follows them.
fn parse<T: Syntax>(mut text: &[u8]) -> (Vec<T::Record>, &[u8]) {
    let mut records = Vec::with_capacity(text.len() / size_of::<T::Record>().max(12));
    while let Some((record, rest)) = T::parse(text) {
        records.push(record);
        text = rest;
    }
    (records, text)
}

impl Text<'_> {
    /// Refills `texts` with the next batch of blocks of whole lines: none at the end of the file.
    fn fill(&mut self, texts: &mut Vec<Vec<u8>>) -> io::Result<()> {
        texts.resize_with((BLOCKS_A_THREAD * rayon::current_num_threads()).min(MAX_BLOCKS), Vec::new);
        for index in 0..texts.len() {
            let text = &mut texts[index];
            text.clear();
            text.append(&mut self.carried);
            text.reserve(BLOCK_BYTES as usize);
            self.file.by_ref().take(BLOCK_BYTES).read_to_end(text)?;
            if text.is_empty() {
                texts.truncate(index);
                break;
            }
            if self.longest_line > text.len() && !text.contains(&b'\n') {
                self.file.by_ref().take(self.longest_line as u64).read_until(b'\n', text)?;
            }
            // A block with no line end goes to the parser as it is, and is reported there.
            if let Some(end) = text.iter().rposition(|&byte| byte == b'\n') {
                self.carried.extend(text.drain(end + 1..));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The records with their lines, and the line at fault.
    fn read(text: &str) -> (Vec<(u64, u32)>, Option<u64>) {
        let mut records = Vec::new();
        let result = Text::new("file", text.as_bytes()).scan::<u32>(&mut |blocks| {
            records.extend(blocks.iter().flat_map(Block::numbered));
            Ok(())
        });
        match result {
            Ok(()) => (records, None),
            Err(Halt::Damaged(violation)) => (records, violation.line),
            Err(Halt::Cancelled) => unreachable!("nothing cancels"),
        }
    }

    #[test]
    fn records_keep_their_lines_across_blocks_and_batches() {
        let text: String = (1..=50_000).map(|line| format!("{line}\n")).collect();
        let all: Vec<_> = (1..=50_000u32).map(|line| (u64::from(line), line)).collect();
        assert_eq!(read(""), (vec![], None));
        assert!(read(&text) == (all.clone(), None));
        assert!(read(&text.replace("\n40000\n", "\nx\n")) == (all[..39_999].to_vec(), Some(40_000)));
        assert!(read(text.trim_end()) == (all[..49_999].to_vec(), Some(50_000)));
    }

    #[test]
    fn an_endless_line_is_reported_at_once() {
        let result = Text::new("file", io::BufReader::new(io::repeat(b'1'))).scan::<u32>(&mut |_| Ok(()));
        assert!(matches!(result, Err(Halt::Damaged(Violation { line: Some(1), .. }))));
    }
}
