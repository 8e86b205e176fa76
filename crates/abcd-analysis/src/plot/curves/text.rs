//! Fits text into the room that it has.

/// An estimate in pixels, for DejaVu Sans, which is the widest of the figure's fonts.
pub fn width(text: &str, font_size: f64) -> f64 {
    let ems = |letter: char| match letter {
        ' ' | 'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | '\'' | '/' => 0.33,
        'f' | 'r' | 't' | '-' | '(' | ')' => 0.41,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '…' | '\u{2e80}'.. => 1.0,
        'A'..='Z' | '=' | '<' | '>' | '+' | '&' | '#' => 0.79,
        _ => 0.64,
    };
    font_size * text.chars().map(ems).sum::<f64>()
}

/// The lines of a text, none wider than `room`. Of more than `most`, the middle ones are left out.
pub fn wrapped(text: &str, font_size: f64, room: f64, most: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let (line, after) = rest.split_at(line_length(rest, font_size, room));
        lines.push(line.trim_end().to_owned());
        rest = after.trim_start();
    }
    if lines.len() > most {
        lines.drain(most - 1..lines.len() - 1);
        lines[most - 1].insert(0, '…');
    }
    lines
}

/// The bytes of the first line. It ends after a comma if it can, or else after a word, or else where the room does.
fn line_length(text: &str, font_size: f64, room: f64) -> usize {
    let mut taken = 0.0;
    let overflow = text.char_indices().find(|&(start, letter)| {
        taken += width(letter.encode_utf8(&mut [0; 4]), font_size);
        start > 0 && taken > room && letter != ' '
    });
    let Some((end, _)) = overflow else { return text.len() };
    let fitting = &text[..end];
    let after_comma = fitting.rfind(", ").filter(|&comma| 3 * comma > end);
    let last = after_comma.or_else(|| fitting.rfind(' ')).or_else(|| fitting.rfind(['/', '-', '_']));
    last.map_or(end, |last| last + 1)
}

#[test]
fn lines_fit_their_room_and_lose_nothing_but_spaces() {
    let text = "degrees = twins/é-34_r1/degrees.tsv, membership = 中文中文中文中文中文中文中文中文, ξ = 0.25";
    for room in (15..700).step_by(7).map(f64::from) {
        let lines = wrapped(text, 12.0, room, usize::MAX);
        assert!(lines.iter().all(|line| width(line, 12.0) <= room + 1e-9), "{lines:?}");
        assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
    }
    assert_eq!(wrapped("n = 1000, ξ = 0.2", 12.0, 90.0, 3), ["n = 1000,", "ξ = 0.2"]);
    assert_eq!(wrapped("one two six ten", 12.0, 30.0, 2), ["one", "…ten"]);
}
