//! Any text as one word of a POSIX shell, on one line.

use std::ffi::OsStr;

/// How a word spells a line break. So each command is one line, and a word cannot end a comment.
const LINE_BREAK: &[u8] = b"\"$newline\"";
pub(super) const LINE_BREAK_DEFINITION: &[u8] = b"newline='\n'";

pub(super) fn quoted(word: &OsStr) -> Vec<u8> {
    let bytes = word.as_encoded_bytes();
    if !bytes.is_empty() && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-./:,+@%=".contains(byte)) {
        // zsh takes `=name` for the path of a program.
        if bytes[0] != b'=' {
            return bytes.to_vec();
        }
    }
    let mut text = vec![b'\''];
    for &byte in bytes {
        match byte {
            b'\'' => text.extend(b"'\\''"),
            b'\n' => text.extend([b"'", LINE_BREAK, b"'"].concat()),
            _ => text.push(byte),
        }
    }
    text.push(b'\'');
    text
}

/// The lines, after the definition of the line break if they use it.
pub(super) fn with_definitions(lines: &[u8]) -> Vec<u8> {
    let has_line_break = lines.windows(LINE_BREAK.len()).any(|window| window == LINE_BREAK);
    if has_line_break { [LINE_BREAK_DEFINITION, b"\n", lines].concat() } else { lines.to_vec() }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::ffi::OsStrExt as _;
    use std::process::Command;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 40, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_shell_gives_back_any_words(
            words in prop::collection::vec(
                prop::collection::vec(prop_oneof![1u8..=255, prop::sample::select(&b"'\"\\\n $`=~#*a"[..])], 0..8),
                1..20,
            ),
        ) {
            let spelled: Vec<Vec<u8>> = words.iter().map(|word| quoted(OsStr::from_bytes(word))).collect();
            let line = [b"printf '%s\\0' ", &spelled.join(&b' ')[..]].concat();
            prop_assert!(!line.contains(&b'\n'));
            prop_assert_eq!(&crate::script::syntax::words(&line)[2..], &spelled[..]);
            let output = Command::new("sh").arg("-c").arg(OsStr::from_bytes(&with_definitions(&line))).output().unwrap();
            prop_assert_eq!(output.stdout, [words.join(&0), vec![0]].concat());
        }
    }
}
