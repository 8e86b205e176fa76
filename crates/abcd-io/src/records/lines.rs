//! Parses a text of one record a line, in parallel and in bounded memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};

use abcd_read::error::{Violation, excerpt};
use abcd_system::spread::spread;
use crossbeam::queue::SegQueue;

use super::blocks::{BLOCK_BYTES, fill_in_turn, read_block};
use super::{Block, Halt, Visit, unreadable};

const BLOCKS_A_THREAD: usize = 8;
const MAX_BLOCKS: usize = 1024;

/// The form of a record that takes one line.
pub(crate) trait Syntax {
    type Record: Send + Sync;
    /// What a line should hold, for messages.
    const EXPECTED: &str;

    /// The record on the first line of `text`, and the text after that line's end.
    fn parse(text: &[u8]) -> Option<(Self::Record, &[u8])>;

    /// Appends the records at the start of `text`, and returns what follows them.
    fn parse_all<'a>(mut text: &'a [u8], records: &mut Vec<Self::Record>) -> &'a [u8] {
        while let Some((record, rest)) = Self::parse(text) {
            records.push(record);
            text = rest;
        }
        text
    }

    /// The lines that these records took.
    fn lines(records: &[Self::Record]) -> u64 {
        records.len() as u64
    }
}

/// A file of lines, and how far it has been read.
pub(crate) struct Text<'a> {
    pub name: &'a str,
    /// A line longer than a block is read on up to this many bytes.
    pub longest_line: usize,
    source: Box<dyn BufRead + Send + 'a>,
    /// The file itself, if it is not compressed, so that any thread can read any of its bytes.
    plain: Option<File>,
    line: u64,
    offset: u64,
}

/// A block's records, and what is wrong with the line after them, if there is one.
type Parsed<T> = (Vec<T>, Option<String>);

impl<'a> Text<'a> {
    /// A text that can be read only from start to end.
    pub fn new(name: &'a str, source: impl BufRead + Send + 'a) -> Self {
        Self { name, longest_line: 0, source: Box::new(source), plain: None, line: 1, offset: 0 }
    }

    pub fn plain(name: &'a str, file: File) -> io::Result<Self> {
        let plain = if file.metadata()?.is_file() { Some(file.try_clone()?) } else { None };
        Ok(Self { plain, ..Self::new(name, BufReader::new(file)) })
    }

    /// Reads past a header, which must be this one.
    pub fn after(mut self, header: &[u8]) -> Result<Self, Violation> {
        for due in header.split_inclusive(|&byte| byte == b'\n') {
            let mut found = Vec::new();
            let mut start = self.source.by_ref().take(BLOCK_BYTES as u64);
            start.read_until(b'\n', &mut found).map_err(unreadable(self.name))?;
            if found != due {
                let cause = format!("{} is not the header {:?}", excerpt(&found), String::from_utf8_lossy(due));
                return Err(Violation::new(self.name, Some(self.line), cause));
            }
            self.line += 1;
            self.offset += due.len() as u64;
        }
        Ok(self)
    }

    /// Hands `visit` every record up to the first line that is not one.
    pub fn scan<T: Syntax>(mut self, visit: Visit<'_, T::Record>) -> Result<(), Halt> {
        let blocks = (BLOCKS_A_THREAD * rayon::current_num_threads()).min(MAX_BLOCKS);
        match self.plain.take() {
            Some(file) => self.scan_anywhere::<T>(&file, blocks, visit),
            None => self.scan_in_turn::<T>(blocks, visit),
        }
    }

    /// Each task reads its own block, and parses it while it is in the cache.
    fn scan_anywhere<T: Syntax>(mut self, file: &File, blocks: usize, visit: Visit<'_, T::Record>) -> Result<(), Halt> {
        let bytes = self.offset..file.metadata().map_err(unreadable(self.name))?.len();
        let count = bytes.end.saturating_sub(bytes.start).div_ceil(BLOCK_BYTES as u64) as usize;
        let longest_line = self.longest_line;
        let spare = SegQueue::new();
        for first in (0..count).step_by(blocks) {
            let task = |block| {
                let mut buffer = spare.pop().unwrap_or_default();
                let parsed = read_block(file, &bytes, block, longest_line, &mut buffer).map(parse::<T>);
                spare.push(buffer);
                parsed
            };
            let parsed: io::Result<_> = spread(first..count.min(first + blocks), task).into_iter().collect();
            visit_batch::<T>(self.name, parsed.map_err(unreadable(self.name))?, &mut self.line, visit)?;
        }
        Ok(())
    }

    /// The next batch is read while this one is parsed.
    fn scan_in_turn<T: Syntax>(self, blocks: usize, visit: Visit<'_, T::Record>) -> Result<(), Halt> {
        let Self { name, longest_line, mut source, mut line, .. } = self;
        let mut carried = Vec::new();
        let mut fill = |texts: &mut _| fill_in_turn(&mut source, &mut carried, blocks, longest_line, texts);
        let mut texts = Vec::new();
        let mut next_texts = Vec::new();
        fill(&mut texts).map_err(unreadable(name))?;
        while !texts.is_empty() {
            let (visited, filled) = rayon::join(
                || visit_batch::<T>(name, spread(&texts, |text| parse::<T>(text)), &mut line, visit),
                || fill(&mut next_texts),
            );
            visited?;
            filled.map_err(unreadable(name))?;
            std::mem::swap(&mut texts, &mut next_texts);
        }
        Ok(())
    }
}

fn visit_batch<T: Syntax>(
    name: &str,
    parsed: Vec<Parsed<T::Record>>,
    line: &mut u64,
    visit: Visit<'_, T::Record>,
) -> Result<(), Halt> {
    let mut blocks = Vec::new();
    for (records, fault) in parsed {
        let first_line = *line;
        *line += T::lines(&records);
        if !records.is_empty() {
            blocks.push(Block::new(first_line, records));
        }
        if let Some(cause) = fault {
            visit(&blocks)?;
            return Err(Violation::new(name, Some(*line), cause).into());
        }
    }
    visit(&blocks)
}

fn parse<T: Syntax>(text: &[u8]) -> Parsed<T::Record> {
    let mut records = Vec::with_capacity(text.len() / size_of::<T::Record>().max(12));
    let rest = T::parse_all(text, &mut records);
    if rest.is_empty() {
        return (records, None);
    }
    let fault = match rest.iter().position(|&byte| byte == b'\n') {
        Some(end) => format!("{} is not {}", excerpt(&rest[..end]), T::EXPECTED),
        None => format!("{} has no line end: the file is cut short, or is not text", excerpt(rest)),
    };
    (records, Some(fault))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The records with their lines, and the line at fault.
    fn read(text: &str) -> (Vec<(u64, u32)>, Option<u64>) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let anywhere = scan(Text::plain("file", file.reopen().unwrap()).unwrap());
        assert!(anywhere == scan(Text::new("file", text.as_bytes())));
        anywhere
    }

    fn scan(text: Text) -> (Vec<(u64, u32)>, Option<u64>) {
        let mut records = Vec::new();
        let result = text.scan::<u32>(&mut |blocks| {
            records.extend(blocks.iter().flat_map(Block::numbered));
            Ok(())
        });
        match result {
            Ok(()) => (records, None),
            Err(Halt::Damaged(violation)) => (records, violation.line),
            Err(other) => panic!("{other:?}"),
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
        assert!(read(&text.replace("\n9\n", &format!("\n{}\n", "9".repeat(5_000)))) == (all[..8].to_vec(), Some(9)));
    }

    #[test]
    fn an_endless_line_is_reported_at_once() {
        let result = Text::new("file", io::BufReader::new(io::repeat(b'1'))).scan::<u32>(&mut |_| Ok(()));
        assert!(matches!(result, Err(Halt::Damaged(Violation { line: Some(1), .. }))));
    }
}
