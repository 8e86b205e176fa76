//! The tokenizer. A row and its separator go in, and cells come out.
//!
//! A quote or a bracket at the start of a cell, or after a space or a mark in it, hides the separators up to the one
//! that closes it.

use std::borrow::Cow;

/// In the order in which they are tried. The comma comes last, since it also stands inside numbers and lists.
pub(super) const MARKS: [char; 4] = ['\t', ';', '|', ','];

/// What separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Separator {
    /// This mark alone, so that a cell may be empty or hold spaces.
    Mark(char),
    /// Any run of white space.
    Spaces,
    /// The row is one cell, whatever it holds.
    Absent,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell<'a> {
    /// Without quotes and padding.
    pub text: Cow<'a, str>,
    pub is_quoted: bool,
}

impl<'a> Cell<'a> {
    pub(super) fn bare(text: &'a str) -> Self {
        Self { text: Cow::Borrowed(text), is_quoted: false }
    }
}

impl std::ops::Deref for Cell<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl Separator {
    /// The separator of one row by itself.
    pub fn of_row(row: &str) -> Self {
        MARKS.into_iter().map(Self::Mark).find(|mark| mark.divides(row)).unwrap_or(Self::Spaces)
    }

    /// Whether it stands between two cells of the row, and not only at an end.
    pub(super) fn divides(self, row: &str) -> bool {
        self.cells(without_ending(row.trim_start_matches(is_padding))).nth(1).is_some()
    }

    /// Every cell, however empty.
    pub fn cells(self, row: &str) -> Cells<'_> {
        Cells { separator: self, rest: Some(row), may_close: true }
    }

    fn is(self, letter: char) -> bool {
        match self {
            Self::Mark(mark) => letter == mark,
            Self::Spaces => letter.is_whitespace(),
            Self::Absent => false,
        }
    }

    /// The text without the padding at its start, up to any mark.
    fn unpadded(self, text: &str) -> &str {
        text.trim_start_matches(|letter| is_padding(letter) && self != Self::Mark(letter))
    }

    /// Whether a cell can end where this text starts.
    fn starts(self, text: &str) -> bool {
        text.starts_with(|first| self.is(first)) || self.unpadded(text).chars().next().is_none_or(|next| self.is(next))
    }
}

pub(crate) struct Cells<'a> {
    separator: Separator,
    rest: Option<&'a str>,
    /// False once a bracket was left open. Searching again from each later one would be quadratic.
    may_close: bool,
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    fn next(&mut self) -> Option<Cell<'a>> {
        let separator = self.separator;
        let text = separator.unpadded(self.rest?);
        if text.is_empty() && separator == Separator::Spaces {
            return None;
        }
        let quoted = quoted_length(text, separator);
        let end = self.find_separator(text, quoted.unwrap_or(0));
        self.rest = end.map(|(at, letter)| &text[at + letter.len_utf8()..]);
        Some(match quoted {
            Some(length) => Cell { text: unescaped(text[1..length - 1].trim()), is_quoted: true },
            None => Cell::bare(text[..end.map_or(text.len(), |(at, _)| at)].trim_end_matches(is_padding)),
        })
    }
}

impl Cells<'_> {
    /// The first separator from `at` on that is not hidden, and its place.
    fn find_separator(&mut self, text: &str, mut at: usize) -> Option<(usize, char)> {
        loop {
            let letter = text[at..].chars().next()?;
            if self.separator.is(letter) {
                return Some((at, letter));
            }
            let follows_gap = || at == 0 || text[..at].ends_with(|last| last == ' ' || MARKS.contains(&last));
            let mut group = None;
            if matches!(letter, '[' | '{' | '(') && self.may_close && follows_gap() {
                group = bracketed_length(&text[at..]);
                self.may_close = group.is_some();
            } else if matches!(letter, '"' | '\'') && follows_gap() {
                let mut others = MARKS.into_iter().map(Separator::Mark).chain([Separator::Spaces]);
                group = others.find_map(|other| quoted_length(&text[at..], other));
            }
            at += group.unwrap_or(letter.len_utf8());
        }
    }
}

/// The length of the quoted cell that the text starts with. A quote inside it is doubled, or follows a backslash.
fn quoted_length(text: &str, separator: Separator) -> Option<usize> {
    let quote = text.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    let mut at = 1;
    loop {
        at += text[at..].find(quote)? + 1;
        let after = &text[at..];
        let ends_cell = separator.starts(after);
        let follows_backslash = text[..at - 1].ends_with('\\') && after.contains(quote);
        if follows_backslash && (!ends_cell || separator == Separator::Spaces) {
            continue;
        }
        if ends_cell {
            return Some(at);
        }
        if !after.starts_with(quote) {
            return None;
        }
        at += 1;
    }
}

fn unescaped(text: &str) -> Cow<'_, str> {
    if text.contains('"') { text.replace("\"\"", "\"").replace("\\\"", "\"").into() } else { text.into() }
}

/// The length of the group that the text's first bracket opens, if it closes.
pub(super) fn bracketed_length(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'[' | b'{' | b'(' => depth += 1,
            b']' | b'}' | b')' if depth == 1 => return Some(at + 1),
            b']' | b'}' | b')' => depth = depth.checked_sub(1)?,
            _ if depth == 0 => return None,
            _ => {}
        }
    }
    None
}

/// The row without the padding, commas and semicolons at its end.
pub(super) fn without_ending(row: &str) -> &str {
    row.trim_end_matches(|letter| is_padding(letter) || matches!(letter, ',' | ';'))
}

pub(crate) fn is_padding(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_brackets_keep_a_cell_whole() {
        for (separator, row, cells) in [
            (
                Separator::Mark(','),
                r#" a ,"b, ""c""",,[1, 2],5" disk,"""#,
                &["a", "b, \"c\"", "", "[1, 2]", "5\" disk", ""][..],
            ),
            (Separator::Mark(','), r#"'s-Hertogenbosch,:-(,(open,"a\""#, &["'s-Hertogenbosch", ":-(", "(open", "a\\"]),
            (Separator::Mark('\t'), "\"Weird Al\" Y\t\"x\"", &["\"Weird Al\" Y", "x"]),
            (
                Separator::Spaces,
                r#"  "a \"b\" c" (0, 1)  {'w': 4} 'd e' "#,
                &["a \"b\" c", "(0, 1)", "{'w': 4}", "d e"],
            ),
            (Separator::Absent, " \"1,5\" ", &["1,5"]),
        ] {
            assert_eq!(separator.cells(row).map(|cell| cell.text).collect::<Vec<_>>(), cells, "{row}");
        }
    }
}
