//! A line of a script that calls `abcd`, read back.

use super::invocation::{FOLDER, ON_FAILURE};
use super::syntax;

const BUILDERS: [&[u8]; 4] = [b"sweep", b"fit", b"import", b"generate"];
const FORCE: &[u8] = b"--force";
const RETRY: &[u8] = b"--retry";
/// No word after it is a flag.
const END_OF_FLAGS: &[u8] = b"--";

/// How much of the earlier work a command does again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Redo {
    Nothing,
    Failures,
    Everything,
}

/// Its words are as they are spelled.
#[derive(Debug)]
pub(super) struct Command<'a> {
    pub subcommand: &'a [u8],
    /// Without the flags that `redo` stands for.
    pub arguments: Vec<&'a [u8]>,
    pub redo: Redo,
    /// The words from `||` on.
    on_failure: Vec<&'a [u8]>,
}

impl<'a> Command<'a> {
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        let words = syntax::words(line);
        let [b"abcd", subcommand, rest @ ..] = &words[..] else { return None };
        let end = rest.iter().position(|&word| word == ON_FAILURE[0]).unwrap_or(rest.len());
        let mut command =
            Self { subcommand, arguments: Vec::new(), redo: Redo::Nothing, on_failure: rest[end..].to_vec() };
        let mut may_be_flag = true;
        for &word in &rest[..end] {
            may_be_flag &= word != END_OF_FLAGS;
            match word {
                FORCE if may_be_flag => command.redo = Redo::Everything,
                RETRY if may_be_flag => command.redo = command.redo.max(Redo::Failures),
                _ => command.arguments.push(word),
            }
        }
        Some(command)
    }

    pub fn line(&self) -> Vec<u8> {
        let mut words = vec![b"abcd", self.subcommand];
        match self.redo {
            Redo::Nothing => {}
            Redo::Failures => words.push(RETRY),
            Redo::Everything => words.push(FORCE),
        }
        words.extend(&self.arguments);
        words.extend(&self.on_failure);
        words.join(&b' ')
    }

    /// Whether it builds the script's own folder.
    pub fn builds(&self) -> bool {
        let is_output = |pair: &[&[u8]]| matches!(pair, [b"-o" | b"--output", FOLDER]);
        BUILDERS.contains(&self.subcommand) && self.arguments.windows(2).any(is_output)
    }

    /// Whether it detects the script's own folder, or a run in that.
    pub fn detects(&self) -> bool {
        self.subcommand == b"detect" && self.arguments.iter().any(|word| word.starts_with(FOLDER))
    }

    /// Gives a file that it reads another path. Only a sweep names files in flags.
    pub fn respell(&mut self, old: &[u8], new: &'a [u8]) {
        let mut may_be_file = true;
        for word in &mut self.arguments {
            let is_flag = word.starts_with(b"-") && *word != END_OF_FLAGS;
            if may_be_file && *word == old {
                *word = new;
            }
            may_be_file = !is_flag || self.subcommand == b"sweep";
        }
    }
}
