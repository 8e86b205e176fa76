//! Cells that list several ids: `[2, 5]`, `{'a', 'b'}`, `2 5`, or with shares, `2:0.6 5:0.4`.

use super::cells::{Cell, MARKS, Separator, bracketed_length, is_padding, without_ending};
use crate::spelling::{is_fraction, is_whole, number};

/// What Python, NumPy and R print before the brackets of a list or of a number.
const TYPES: [&str; 7] = ["frozenset", "set", "array", "np.array", "np.int64", "np.int32", "c"];

/// What is inside the brackets, if the whole text is one group in them.
pub(super) fn inside_brackets(text: &str) -> Option<&str> {
    let text = without_ending(text.trim_start_matches(is_padding));
    let called = TYPES.iter().find_map(|name| text.strip_prefix(name).filter(|rest| rest.starts_with('(')));
    let group = called.unwrap_or(text);
    if bracketed_length(group)? != group.len() {
        return None;
    }
    let inside = &group[1..group.len() - 1];
    match called {
        Some(_) if bracketed_length(inside) == Some(inside.len()) => Some(&inside[1..inside.len() - 1]),
        _ => Some(inside),
    }
}

/// The id and the share in `4:0.6`, `4(0.6)` or `(4, 0.6)`.
fn split_share(text: &str) -> Option<(&str, &str)> {
    let (id, share) = match text.strip_suffix(')') {
        Some(open) => match open.strip_prefix('(') {
            Some(pair) => pair.split_once(',')?,
            None => open.split_once('(')?,
        },
        None => text.rsplit_once(':')?,
    };
    let is_share = number(share.trim().as_bytes()).is_some_and(|share| (0.0..=1.0).contains(&share));
    (is_share && !id.is_empty()).then(|| (id.trim().trim_matches('\''), share.trim()))
}

/// Whether the cell, or one that it lists, is an id with a fraction as its share.
pub(crate) fn has_share(cell: &str) -> bool {
    let is_shared = |text: &str| split_share(text).is_some_and(|(_, share)| is_fraction(share) || share == "1.0");
    is_shared(cell) || items(inside_brackets(cell).unwrap_or(cell)).any(|item| is_shared(&item))
}

fn items(list: &str) -> impl Iterator<Item = Cell<'_>> {
    Separator::of_row(list).cells(list).filter(|item| !item.is_empty())
}

/// Calls `visit` with each id that the cell lists, or else with the cell itself.
///
/// Words are listed only in square or curly brackets, since a label may hold any mark. With `has_shares` an id's share
/// is dropped, and so is an id whose share is 0.
pub(crate) fn members(cell: &str, has_shares: bool, visit: &mut dyn FnMut(&str)) {
    if cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return visit(cell);
    }
    let is_id = |item: &str| is_whole(item) || has_shares && split_share(item).is_some();
    let mut visit_item = |item: &str| match split_share(item).filter(|_| has_shares) {
        Some((_, share)) if number(share.as_bytes()) == Some(0.0) => {}
        Some((id, _)) => visit(id),
        None => visit(inside_brackets(item).filter(|inside| is_whole(inside)).unwrap_or(item)),
    };
    let numbers = |list| str::split(list, |letter: char| letter.is_whitespace() || MARKS.contains(&letter));
    let numbers = |list| numbers(list).filter(|part| !part.is_empty());
    let list = inside_brackets(cell);
    let is_pair = cell.starts_with('(') && has_shares && split_share(cell).is_some();
    let text = list.unwrap_or(cell);
    if is_pair {
        visit_item(cell);
    } else if numbers(text).all(is_id) && (list.is_some() || numbers(text).next().is_some()) {
        numbers(text).for_each(visit_item);
    } else if list.is_some() && !cell.starts_with('(') || items(text).all(|item| item.is_quoted || is_id(&item)) {
        items(text).for_each(|item| visit_item(&item));
    } else {
        visit_item(cell);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_told_from_labels() {
        for (cell, has_shares, expected) in [
            ("2 5", false, &["2", "5"][..]),
            ("[2, 5]", false, &["2", "5"]),
            ("[]", false, &[]),
            ("frozenset({2, 5})", false, &["2", "5"]),
            ("[np.int64(2), np.int64(5)]", false, &["2", "5"]),
            ("{'a b', 'c'}", false, &["a b", "c"]),
            ("Red Sox, 2", false, &["Red Sox, 2"]),
            ("(not known)", false, &["(not known)"]),
            ("2:1", false, &["2:1"]),
            ("2:0.6 5:1 7:0", true, &["2", "5"]),
            ("{2: 0.6, 5: 0.4}", true, &["2", "5"]),
            ("(2,0.6) (5,0.4)", true, &["2", "5"]),
            ("(2, 0.6)", true, &["2"]),
        ] {
            let mut found = Vec::new();
            members(cell, has_shares, &mut |member| found.push(member.to_owned()));
            assert_eq!(found, expected, "{cell}");
        }
    }
}
