//! The start of the names of an attempt's files. It has no dot, so no two attempts share a file.
//!
//! abcd 0.3.0 takes a record only under its detector's plain name, so it never mistakes a variant for the detector.

use serde_json::{Map, Value};

/// File systems allow 255 bytes. A digest, a trial and the endings have to fit too.
pub(crate) const MAX_STEM: usize = 200;
/// It stands before each parameter and the trial. A detector's own stem never has it.
const SEPARATOR: char = '+';

/// The stem of a detector's attempt without parameters or trials.
pub(crate) fn stem(detector: &str) -> String {
    let mut stem = String::new();
    for letter in detector.chars() {
        if letter.is_alphanumeric() || "-_".contains(letter) {
            stem.push(letter);
        } else {
            stem.extend(letter.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    stem
}

/// The stem of any attempt, such as `mine+blur=0_3+threads=2+trial=2`.
///
/// The first trial is not named, so that an attempt that was made without trials serves as the first.
pub(crate) fn stem_of_attempt(detector: &str, parameters: &Map<String, Value>, trial: Option<u32>) -> String {
    let mut stem = stem(detector);
    let mut parameters: Vec<(&String, &Value)> = parameters.iter().collect();
    parameters.sort_by_key(|&(name, _)| name);
    let spelled: String =
        parameters.iter().map(|(name, value)| format!("{SEPARATOR}{name}={}", spelling(value))).collect();
    let is_plain = parameters.iter().all(|(name, value)| is_word(name) && value.as_str().is_none_or(is_word));
    if parameters.is_empty() || (is_plain && stem.len() + spelled.len() <= MAX_STEM) {
        stem += &spelled.replace('"', "").replace('.', "_");
    } else {
        stem += &format!("{SEPARATOR}{:016x}", digest(&spelled));
    }
    if let Some(trial @ 2..) = trial {
        stem += &format!("{SEPARATOR}trial={trial}");
    }
    stem
}

/// Whether an attempt's stem names a parameter or a trial.
pub(crate) fn is_one_of_many(stem: &str) -> bool {
    stem.contains(SEPARATOR)
}

/// The detector's own part of an attempt's stem.
pub(super) fn detectors_part(stem: &str) -> &str {
    stem.split_once(SEPARATOR).map_or(stem, |(own, _)| own)
}

/// Whether this text can be mistaken for no other value, even where file names have no case.
fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_lowercase())
        && text.chars().all(|letter| matches!(letter, 'a'..='z' | '0'..='9' | '-' | '_'))
        && !["true", "false", "null"].contains(&text)
}

/// A value as JSON, but with no exponent, which libraries spell in different ways.
fn spelling(value: &Value) -> String {
    match value.as_f64() {
        Some(real) if value.is_f64() => real.to_string(),
        _ => value.to_string(),
    }
}

/// The 64-bit FNV-1a hash. Stored files are named by it, so it never changes.
fn digest(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;

    fn of(parameters: Value, trial: Option<u32>) -> String {
        stem_of_attempt("a", parameters.as_object().unwrap(), trial)
    }

    #[test]
    fn any_name_gives_a_plain_file_of_its_own() {
        let stems = ["my-1_é", "../a b", "a.json", "a%2E", "a+b"].map(stem);
        assert_eq!(stems, ["my-1_é", "%2E%2E%2Fa%20b", "a%2Ejson", "a%252E", "a%2Bb"]);
    }

    #[test]
    fn stored_attempts_keep_their_names() {
        assert_eq!([None, Some(1), Some(2)].map(|trial| of(json!({}), trial)), ["a", "a", "a+trial=2"]);
        assert_eq!(of(json!({"threads": 2, "blur": 0.3, "mode": "x"}), Some(3)), "a+blur=0_3+mode=x+threads=2+trial=3");
        assert_eq!(digest("foobar"), 0x8594_4171_f739_67e8);
        assert_eq!(of(json!({"mode": "X"}), None), format!("a+{:016x}", digest("+mode=\"X\"")));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn different_values_give_different_short_and_plain_stems(
            texts in prop::collection::btree_set("[aA01._/+=\"-]{0,3}|true|a{190,300}", 0..30),
        ) {
            let others = [json!(true), json!(null), json!(0), json!(1), json!(0.1), json!(-1), json!(1e300)];
            let values: Vec<Value> = texts.into_iter().map(Value::from).chain(others).collect();
            let mut seen = std::collections::HashSet::new();
            for value in values {
                let stem = of(json!({"x": value}), None);
                prop_assert!(stem.len() <= MAX_STEM && !stem.contains(['.', '/', '"']) && detectors_part(&stem) == "a");
                prop_assert!(seen.insert(stem.to_lowercase()));
            }
        }
    }
}
