//! Reads a script's lines and words as a shell does, since a user may have edited it. Nothing is unquoted or expanded.

/// The lines. One goes on after a backslash, and within quotes.
pub(super) fn lines(mut text: &[u8]) -> Vec<&[u8]> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let (_, end) = first_line(text);
        lines.push(&text[..end]);
        text = text.get(end + 1..).unwrap_or_default();
    }
    lines
}

/// A line's words as they are spelled, without its comment.
pub(super) fn words(line: &[u8]) -> Vec<&[u8]> {
    first_line(line).0
}

/// The words of the first line, and where it ends.
fn first_line(text: &[u8]) -> (Vec<&[u8]>, usize) {
    let mut words = Vec::new();
    let mut at = 0;
    loop {
        match &text[at..] {
            [] | [b'\n', ..] => return (words, at),
            [b' ' | b'\t', ..] => at += 1,
            [b'\\', b'\n', ..] => at += 2,
            rest @ [b'#', ..] => at += rest.iter().take_while(|&&byte| byte != b'\n').count(),
            rest => {
                let length = word_length(rest);
                words.push(&rest[..length]);
                at += length;
            }
        }
    }
}

/// A quote that is never closed counts as a letter, so that it does not hide the rest of the script.
fn word_length(text: &[u8]) -> usize {
    let mut at = 0;
    loop {
        match &text[at..] {
            [] | [b' ' | b'\t' | b'\n', ..] => return at,
            [b'\\', _, ..] => at += 2,
            [quote @ (b'\'' | b'"'), rest @ ..] => at += 1 + through_closing(*quote, rest).unwrap_or(0),
            _ => at += 1,
        }
    }
}

/// The length of the text up to and with the quote that closes this one.
fn through_closing(quote: u8, text: &[u8]) -> Option<usize> {
    let mut at = 0;
    while *text.get(at)? != quote {
        at += if quote == b'"' && text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

#[test]
fn quotes_backslashes_and_comments_are_read_as_a_shell_reads_them() {
    let text = b" a\t'b  c'd \\\n \"e\\\" \n\n\" f\\ g#h # it's\n\ni 'j'\nit's\nk\\";
    let found: Vec<String> =
        lines(text).into_iter().map(|line| String::from_utf8(words(line).join(&b'|')).unwrap()).collect();
    assert_eq!(found, ["a|'b  c'd|\"e\\\" \n\n\"|f\\ g#h", "", "i|'j'", "it's", "k\\"]);
    assert_eq!(lines(text).join(&b'\n'), text);
}
