//! The order in which people expect names and values: 2 before 10.

use std::cmp::Ordering;

use serde_json::Value;

/// Compares texts letter by letter, but the numbers in them by value.
pub(super) fn of_texts(one: &str, other: &str) -> Ordering {
    let mut rests = [one, other];
    while rests.iter().all(|rest| !rest.is_empty()) {
        let [(ours, our_rest), (theirs, their_rest)] = rests.map(first_part);
        let order = match (number(ours), number(theirs)) {
            (Some(ours), Some(theirs)) => ours.total_cmp(&theirs),
            _ => ours.cmp(theirs),
        };
        if order.is_ne() {
            return order;
        }
        rests = [our_rest, their_rest];
    }
    rests[0].len().cmp(&rests[1].len()).then_with(|| one.cmp(other))
}

/// Numbers come before all other values.
pub(super) fn of_values(one: &Value, other: &Value) -> Ordering {
    match (one.as_f64(), other.as_f64()) {
        (Some(ours), Some(theirs)) if ours != theirs => ours.total_cmp(&theirs),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
        _ if one == other => Ordering::Equal,
        _ => of_texts(&one.to_string(), &other.to_string()),
    }
}

fn number(part: &str) -> Option<f64> {
    part.parse().ok()
}

/// A decimal number or one letter, and the rest.
fn first_part(text: &str) -> (&str, &str) {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    let length = match text[whole..].strip_prefix('.').map(digits) {
        _ if whole == 0 => text.chars().next().map_or(0, char::len_utf8),
        Some(fraction @ 1..) => whole + 1 + fraction,
        _ => whole,
    };
    text.split_at(length)
}

#[test]
fn numbers_in_names_go_by_value() {
    let sorted = ["", "a", "r", "r0.25", "r0.5", "r02", "r2", "r2.", "r2é", "r10", "s1"];
    for (place, one) in sorted.iter().enumerate() {
        for (other_place, other) in sorted.iter().enumerate() {
            assert_eq!(of_texts(one, other), place.cmp(&other_place), "{one} and {other}");
        }
    }
}
