//! `abcd completions`.

use clap_complete::Shell;

use crate::console;
use crate::failure::Failure;

pub const EXAMPLES: &str = "\
Examples:
  abcd completions bash > ~/.local/share/bash-completion/completions/abcd
  abcd completions zsh > ~/.zfunc/_abcd
  abcd completions fish > ~/.config/fish/completions/abcd.fish";

#[derive(clap::Args)]
pub struct Args {
    /// The shell to write for
    shell: Shell,
}

pub fn run(args: &Args, mut command: clap::Command) -> Result<(), Failure> {
    // The generator panics when a write fails, so it never sees the pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "abcd", &mut script);
    console::print(String::from_utf8_lossy(&script).trim_end())
}
