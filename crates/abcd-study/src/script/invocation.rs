//! One call of `abcd`, as a line of the script.

use std::ffi::{OsStr, OsString};

use abcd_io::{Format, Layout};

use super::quoting::quoted;

/// The variable that holds the folder's name.
pub(super) const FOLDER: &[u8] = b"\"$folder\"";
/// The last words of each command. A sweep fails if one point is refused, and a detection if one detector never
/// succeeds, and a study goes on after both.
pub(super) const ON_FAILURE: [&[u8]; 2] = [b"||", b"exit_code=$?"];

/// A call of `abcd`, without the folder that it builds or detects.
#[derive(Clone, Debug, Default)]
pub struct Invocation {
    /// Such as `sweep`.
    pub subcommand: String,
    /// The arguments that follow no flag.
    pub operands: Vec<OsString>,
    /// The flags and their values, word by word.
    pub flags: Vec<OsString>,
    /// The files and programs that it needs beside `abcd`.
    pub needs: Vec<String>,
}

impl Invocation {
    /// A call with no arguments yet.
    pub fn new(subcommand: &str) -> Self {
        Self { subcommand: subcommand.to_owned(), ..Self::default() }
    }

    /// Adds a flag with its value. The flag is named as its keyword is, or without its dashes.
    pub fn set(&mut self, name: &str, value: impl AsRef<OsStr>) {
        self.flags.extend(flag_words(name, Some(value.as_ref())));
    }

    /// Adds a flag that takes no value.
    pub fn switch_on(&mut self, name: &str) {
        self.flags.extend(flag_words(name, None));
    }

    /// Its line, with the folder as its output.
    pub(super) fn building(&self) -> Vec<u8> {
        self.line(None, &[b"-o", FOLDER])
    }

    /// Its line, with the folder as its first operand, or with this run of the folder.
    pub(super) fn detecting(&self, run: Option<&OsStr>) -> Vec<u8> {
        let folder = match run {
            Some(run) => [FOLDER, b"/", &quoted(run)].concat(),
            None => FOLDER.to_vec(),
        };
        self.line(Some(folder), &[])
    }

    fn line(&self, first_operand: Option<Vec<u8>>, last_flags: &[&[u8]]) -> Vec<u8> {
        let operands = first_operand.into_iter().chain(self.operands.iter().map(|word| quoted(word)));
        let flags = self.flags.iter().map(|word| quoted(word)).chain(last_flags.iter().map(|word| word.to_vec()));
        let mut words = vec![b"abcd".to_vec(), self.subcommand.clone().into_bytes()];
        if self.operands.iter().any(|word| looks_like_flag(word)) {
            words.extend(flags.chain([b"--".to_vec()]).chain(operands));
        } else {
            words.extend(operands.chain(flags));
        }
        words.extend(ON_FAILURE.map(<[u8]>::to_vec));
        words.join(&b' ')
    }
}

/// The words of a flag. A value that looks like a flag is joined to its own.
pub(crate) fn flag_words(name: &str, value: Option<&OsStr>) -> Vec<OsString> {
    let mut flag = OsString::from(format!("--{}", name.replace('_', "-")));
    match value {
        None => vec![flag],
        Some(value) if looks_like_flag(value) => {
            flag.extend([OsStr::new("="), value]);
            vec![flag]
        }
        Some(value) => vec![flag, value.to_owned()],
    }
}

/// The flags that ask for this layout, without those that have their defaults.
pub(crate) fn layout_words(layout: Layout) -> Vec<OsString> {
    let Layout { format, compress, parts, first_id, .. } = layout;
    let values = [
        ("format", (format != Format::default()).then(|| format.to_string())),
        ("compress", compress.map(|method| method.to_string())),
        ("parts", parts.map(|parts| parts.to_string())),
        ("first_id", (first_id != Layout::new(format).first_id).then(|| first_id.to_string())),
    ];
    let given = values.iter().filter_map(|(name, value)| Some((name, value.as_ref()?)));
    given.flat_map(|(name, value)| flag_words(name, Some(value.as_ref()))).collect()
}

fn looks_like_flag(word: &OsStr) -> bool {
    word.as_encoded_bytes().starts_with(b"-")
}
