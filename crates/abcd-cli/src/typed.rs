//! A subcommand's arguments as they were typed, for a folder's `commands.sh`. A new flag needs nothing here.

use std::ffi::{OsStr, OsString};

use abcd_study::internal::Invocation;
use clap::parser::ValueSource;
use clap::{Arg, Command};

/// The arguments that tell only where and how this one process works. The script names the folder by itself, and
/// a sweep adds the seed that it used. `--force` and `--retry` are added where they may decide a result.
const LEFT_OUT: [&str; 10] =
    ["seed", "folder", "output", "force", "retry", "shard", "scratch", "threads", "json", "quiet"];

/// The subcommand's call, with its flags in the order of the help. The arguments must be valid.
pub fn invocation(mut all: Command, arguments: &[OsString]) -> Invocation {
    let matches = all.try_get_matches_from_mut(arguments).expect("they were parsed before");
    let (name, matches) = matches.subcommand().expect("a subcommand is required");
    let mut call = Invocation::new(name);
    for argument in all.find_subcommand(name).into_iter().flat_map(Command::get_arguments) {
        let id = argument.get_id().as_str();
        let is_known = matches.ids().any(|known| known == id);
        if !is_known || LEFT_OUT.contains(&id) || matches.value_source(id) != Some(ValueSource::CommandLine) {
            continue;
        }
        for values in matches.get_raw_occurrences(id).into_iter().flatten() {
            add(&mut call, argument, values.collect());
        }
    }
    call
}

/// Adds one occurrence of an argument.
fn add(call: &mut Invocation, argument: &Arg, values: Vec<&OsStr>) {
    match argument.get_long() {
        None => call.operands.extend(values.into_iter().map(OsStr::to_owned)),
        Some(flag) if argument.get_action().takes_values() => {
            let delimiter = argument.get_value_delimiter().unwrap_or(',').to_string();
            call.set(flag, values.join(OsStr::new(&delimiter)));
        }
        Some(flag) => call.switch_on(flag),
    }
}
