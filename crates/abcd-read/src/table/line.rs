//! The lines of a text: rows, comments and blanks.

use std::borrow::Cow;

use super::cells::is_padding;
use crate::spelling::is_missing;

/// The sections of Pajek's and Infomap's files, which follow a star.
const SECTIONS: [&str; 14] = [
    "network",
    "vertices",
    "edges",
    "arcs",
    "edgeslist",
    "arcslist",
    "matrix",
    "partition",
    "vector",
    "links",
    "states",
    "modules",
    "nodes",
    "directed",
];
/// A remark starts at one of a line's first few hashes, if at all.
const HASHES_SEARCHED: usize = 8;

/// What a table is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    /// A column of numbers, so any line of words above it is a title.
    Numbers,
    /// Ids, which may be words. `#rust` is one, unless it starts the line.
    Ids,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Line<'a> {
    Blank,
    /// With its mark.
    Comment(&'a str),
    /// Without any remark at its end, but with the tabs around it, which may bound empty cells.
    Row(&'a str),
}

impl<'a> Line<'a> {
    pub fn of(line: &'a str, subject: Subject) -> Self {
        let text = line.trim_matches(is_padding);
        // A lone pair of quotes is how pandas writes a missing value.
        if text != "\"\"" && text.chars().all(|letter| matches!(letter, ',' | ';' | '"') || is_padding(letter)) {
            return Self::Blank;
        }
        if is_comment(text) {
            return Self::Comment(text);
        }
        Self::Row(without_remark(line, subject))
    }
}

fn is_comment(text: &str) -> bool {
    let first_word = || text.split([',', ';', '|', '\t', ' ']).next().unwrap_or_default();
    match text.as_bytes()[0] {
        b'#' => !is_missing(first_word()),
        b'%' => true,
        b'*' => SECTIONS.iter().any(|section| first_word()[1..].eq_ignore_ascii_case(section)),
        _ => text.starts_with("//") || text.starts_with("sep="),
    }
}

/// The line without a remark at its end, such as `# checked`.
pub(crate) fn without_remark(line: &str, subject: Subject) -> &str {
    for (at, _) in line.match_indices('#').take(HASHES_SEARCHED) {
        let (before, remark) = line.split_at(at);
        let is_remark = match subject {
            Subject::Numbers => is_comment(remark),
            Subject::Ids => remark.starts_with("# "),
        };
        if is_remark && before.ends_with(' ') && before.matches('"').count().is_multiple_of(2) {
            return before.trim_end_matches(' ');
        }
    }
    line
}

/// A comment's text after its mark.
pub(super) fn without_mark(comment: &str) -> &str {
    comment.trim_start_matches(['#', '%', '/']).trim_start_matches(' ')
}

/// Whether the row only underlines a header.
pub(crate) fn is_rule(row: &str) -> bool {
    let is_drawn = row.chars().all(|letter| "-=*+|:,;".contains(letter) || is_padding(letter));
    is_drawn && ["---", "===", "***"].iter().any(|stroke| row.contains(stroke))
}

/// The first line without its end, and the text after it.
pub(super) fn first_line(text: &[u8]) -> (&[u8], &[u8]) {
    let end = text.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len());
    let ending = if text[end..].starts_with(b"\r\n") { 2 } else { 1 };
    (&text[..end], text.get(end + ending..).unwrap_or_default())
}

/// A line that is not UTF-8 is taken for Windows-1252, in which spreadsheets save.
pub(crate) fn decode(line: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(line) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(line).0,
    }
}
