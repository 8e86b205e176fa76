//! A command's words. They are split as a shell would split them, and only then filled in. No shell runs.

use std::ffi::{OsStr, OsString};

pub(super) const PLACEHOLDERS: [&str; 8] =
    ["edges", "output", "folder", "seed", "seed32", "vertices", "communities", "run"];
/// The largest value of `{seed32}`, and of a signed 32-bit integer.
pub(super) const MOST_SEED32: u64 = (1 << 31) - 1;

/// Outside quotes, a shell would act on these.
const OPERATORS: &str = "|&;<>`";

/// The words, or what is wrong with the command.
pub(super) fn split(command: &str) -> Result<Vec<String>, String> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut quote = None;
    let mut letters = command.chars().peekable();
    while let Some(letter) = letters.next() {
        match (quote, letter) {
            (Some(open), _) if letter == open => quote = None,
            (None, '\'' | '"') => {
                quote = Some(letter);
                word.get_or_insert_default();
            }
            (None, _) if letter.is_ascii_whitespace() => words.extend(word.take()),
            (None, _) if OPERATORS.contains(letter) => {
                return Err(format!(
                    "its {letter} needs a shell, and none runs; without {{output}} the standard output is the clustering, \
                     and a pipeline can be run as: sh -c 'first \"$0\" | second' {{edges}}"
                ));
            }
            (None, '~') if word.is_none() && letters.peek() == Some(&'/') => {
                word = Some(std::env::home_dir().map_or("~".to_owned(), |home| home.display().to_string()));
            }
            // On Windows a backslash is part of a path.
            (None | Some('"'), '\\') if !cfg!(windows) => {
                match letters.next_if(|next| quote.is_none() || "\"\\$`\n".contains(*next)) {
                    Some('\n') => {}
                    escaped => word.get_or_insert_default().push(escaped.unwrap_or('\\')),
                }
            }
            _ => word.get_or_insert_default().push(letter),
        }
    }
    if let Some(open) = quote {
        return Err(format!("its quote {open} is never closed"));
    }
    words.extend(word);
    Ok(words)
}

/// The word with each `{name}` that has a value replaced. A value is never searched for more of them.
pub(super) fn fill<'a>(word: &str, value_of: impl Fn(&str) -> Option<&'a OsStr>) -> OsString {
    let mut pieces = word.split('{');
    let mut filled = OsString::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.split_once('}').and_then(|(name, rest)| Some((value_of(name)?, rest))) {
            Some((value, rest)) => filled.extend([value, rest.as_ref()]),
            None => filled.push(format!("{{{piece}")),
        }
    }
    filled
}

/// The value of `{seed32}`. A seed that is in its range stays as it is. Users' results depend on it, so it never changes.
pub(super) fn seed32(seed: u64) -> u64 {
    match seed % MOST_SEED32 {
        0 => MOST_SEED32,
        rest => rest,
    }
}

/// Each name that stands in braces.
pub(super) fn names(word: &str) -> impl Iterator<Item = &str> {
    word.split('{').skip(1).filter_map(|piece| Some(piece.split_once('}')?.0))
}

/// A name in braces that is none of the known, but was probably meant to be filled. Programs such as awk use braces too.
pub(super) fn near_miss<'a>(word: &'a str, known: &[&str]) -> Option<&'a str> {
    const OTHERS_NAMES: [&str; 10] = ["input", "in", "graph", "file", "out", "outdir", "dir", "n", "k", "nodes"];
    const USUAL_PARAMETERS: [&str; 4] = ["threads", "resolution", "iterations", "trial"];
    names(word).filter(|name| !known.contains(name) && !name.starts_with("edges:")).find(|name| {
        let lower = name.split(':').next().unwrap_or(name).to_lowercase();
        // Any short name is near a short parameter's.
        let is_near = |known: &&str| known.len() > 2 && strsim::osa_distance(known, &lower) <= 1;
        OTHERS_NAMES.contains(&&*lower) || known.iter().chain(&USUAL_PARAMETERS).any(is_near)
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    #[cfg(unix)]
    fn quotes_and_backslashes_work_as_in_a_shell() {
        let words = split(r#" a  'b "c' "d \"e\" \n"f\ g '' x\|y "#).unwrap();
        assert_eq!(words, ["a", "b \"c", "d \"e\" \\nf g", "", "x|y"]);
        for command in ["a > b", "a|b", "a && b", "a 'b"] {
            assert!(split(command).is_err(), "{command}");
        }
    }

    #[test]
    fn a_value_is_never_filled_in_again() {
        let value_of = |name: &str| (name == "edges").then_some(OsStr::new("a {edges}; b"));
        assert_eq!(fill("{{edges}}-{print}{", value_of), "{a {edges}; b}-{print}{");
        assert_eq!(
            ["{edge}", "-i{Input}", "{edge:sg}", "{print}", "{edges}", "{edges:sg}"]
                .map(|word| near_miss(word, &PLACEHOLDERS)),
            [Some("edge"), Some("Input"), Some("edge:sg"), None, None, None]
        );
    }

    #[test]
    fn a_small_seed_is_never_zero_and_fits_a_signed_integer() {
        let seeds = [0, 1, 7, MOST_SEED32, 1 << 31, (1 << 53) - 5, u64::MAX];
        assert_eq!(seeds.map(seed32), [MOST_SEED32, 1, 7, MOST_SEED32, 1, (1 << 22) - 5, 3]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_quoted_words_come_back(words in prop::collection::vec(prop::collection::vec(any::<char>(), 0..6), 0..5)) {
            let words: Vec<String> = words.into_iter().map(String::from_iter).collect();
            let quoted: Vec<String> = words.iter().map(|word| format!("'{}'", word.replace('\'', "'\"'\"'"))).collect();
            prop_assert_eq!(split(&quoted.join(" ")).unwrap(), words);
        }
    }
}
