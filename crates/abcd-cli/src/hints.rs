//! A hint at our flag, when the command line has another generator's name for it.

use std::ffi::OsString;

use clap::Command;
use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::spelling::spell;

/// Replaces the parser's error if a foreign name is its cause.
///
/// The arguments are searched afresh, because the parser reads `-mu` as `-m`, and `-on 100` as `-o n`.
pub fn improve(error: clap::Error, command: &Command, arguments: &[OsString]) -> clap::Error {
    let is_flag = |name: &str| {
        command.get_arguments().any(|flag| {
            let long = flag.get_long().map(|long| format!("--{long}"));
            let short = flag.get_short().map(|short| format!("-{short}"));
            [long, short].into_iter().flatten().any(|spelled| spelled == name)
        })
    };
    let names = arguments.iter().filter_map(|argument| argument.to_str()?.split('=').next());
    let mut unknown = names.filter(|name| name.starts_with('-') && !is_flag(name));
    let found = unknown.find_map(|typed| {
        let ours = spell(abcd_io::internal::our_name(typed)?);
        is_flag(&ours).then(|| (typed, format!("did you mean {ours}?")))
    });
    let Some((typed, hint)) = found.filter(|_| error.use_stderr()) else { return error };
    let mut hinted = clap::Error::new(ErrorKind::UnknownArgument).with_cmd(command);
    hinted.insert(ContextKind::InvalidArg, ContextValue::String(typed.to_owned()));
    hinted.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![hint.into()]));
    hinted
}
