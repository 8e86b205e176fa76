//! What a cell spells: a number, a word, or a value that is missing.

/// What programs write for a value that they do not have.
const MISSING: [&str; 7] = ["na", "n/a", "#n/a", "<na>", "nan", "none", "null"];
/// What they write for a number that they could not work out. As labels these are ordinary words.
const NO_NUMBER: [&str; 11] =
    ["inf", "infinity", "missing", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "#spill!", "#calc!"];
/// Further labels of a vertex in no cluster. The long one is NetworKit's.
const NO_CLUSTER: [&str; 3] = ["", "-1", "18446744073709551615"];

fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether the cell stands where a number is missing. It is then neither a header nor a comment.
pub(crate) fn is_missing(cell: &str) -> bool {
    is_among(cell, &MISSING) || is_among(cell, &NO_NUMBER)
}

/// Whether a label says that its vertex is in no cluster.
pub(crate) fn is_no_cluster(label: &str) -> bool {
    is_among(label, &MISSING) || is_among(label, &NO_CLUSTER)
}

/// Whether the cell is text, as in a title, a header or a name, and no attempt at a number.
pub(crate) fn is_word(cell: &str) -> bool {
    let start = cell.trim_start_matches(|letter: char| !letter.is_alphanumeric());
    start.starts_with(|first: char| !first.is_numeric()) && !is_missing(start) && !is_missing(cell)
}

/// The finite number that these bytes spell.
pub fn number(text: &[u8]) -> Option<f64> {
    str::from_utf8(text).ok()?.parse().ok().filter(|value: &f64| value.is_finite())
}

pub(crate) fn is_number(cell: &str) -> bool {
    number(cell.as_bytes()).is_some()
}

/// The number that a few digits spell. Nearly every line of a large file is one.
#[inline]
pub(crate) fn digits(text: &[u8]) -> Option<u64> {
    let add = |value: u64, byte: &u8| byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0'));
    if (1..=18).contains(&text.len()) { text.iter().try_fold(0, add) } else { None }
}

/// The whole number that the cell spells, exactly. `7`, `007`, `7.0` and `7e+00` are one number.
pub(crate) fn whole(cell: &str) -> Option<i128> {
    /// Beyond this a float does not hold every whole number.
    const EXACT: f64 = (1u64 << 53) as f64;
    if !cell.starts_with(|first: char| first.is_ascii_digit() || first == '-') {
        return None;
    }
    if let Ok(value) = cell.parse() {
        return Some(value);
    }
    if let Some((integer, zeros)) = cell.split_once('.')
        && zeros.bytes().all(|byte| byte == b'0')
    {
        return integer.parse().ok();
    }
    // Without a point or a sign, `1e5` may well be a name.
    if !cell.contains(['.', '+']) {
        return None;
    }
    let value: f64 = cell.parse().ok()?;
    (value.fract() == 0.0 && value.abs() < EXACT).then_some(value as i128)
}

pub(crate) fn is_whole(cell: &str) -> bool {
    whole(cell).is_some()
}

/// Whether the cell is a number with a fraction, such as a flow or a weight.
pub(crate) fn is_fraction(cell: &str) -> bool {
    !is_whole(cell) && is_number(cell)
}

/// Whether `mark` could separate thousands here, as in `1,500`.
pub fn may_be_thousands(cell: &str, mark: char) -> bool {
    let Some((left, right)) = cell.split_once(mark) else { return false };
    let is_leading = left.len() <= 3 && digits(left.as_bytes()).is_some_and(|value| value > 0);
    is_leading && right.len() == 3 && digits(right.as_bytes()).is_some()
}
