//! `abcd compat`: stands in for `julia` before the reference generator's scripts, and for LFR's programs.

mod abcdh;
mod arguments;
mod julia;
mod lfr;
mod scripts;

use std::ffi::OsString;

use arguments::Arguments;
use clap::Parser;
use julia::Request;

use crate::console;
use crate::failure::Failure;
use crate::process::Threads;

struct Script {
    name: &'static str,
    /// The arguments' names. Those in brackets may be left out.
    usage: &'static str,
    run: fn(&Arguments) -> Result<(), Failure>,
}

static SCRIPTS: [Script; 7] = [
    Script { name: "abcd_sampler", usage: "CONFIG", run: scripts::abcd_sampler },
    Script { name: "abcd_oo_sampler", usage: "CONFIG", run: scripts::abcd_oo_sampler },
    // The reference's README passes one argument more than its script reads.
    Script {
        name: "deg_sampler",
        usage: "FILE gamma d_min d_max n max_iter [seed] [ignored]",
        run: scripts::deg_sampler,
    },
    Script { name: "com_sampler", usage: "FILE beta c_min c_max n max_iter [seed] [nout]", run: scripts::com_sampler },
    Script {
        name: "graph_sampler",
        usage: "NETWORK COMMUNITY DEGREES SIZES mu|xi VALUE isCL islocal [seed] [nout]",
        run: scripts::graph_sampler,
    },
    Script { name: "graph_check", usage: "DEGREES SIZES COMMUNITY NETWORK isCL", run: scripts::graph_check },
    Script { name: "install", usage: "", run: scripts::install },
];

#[derive(clap::Args)]
#[command(after_help = help())]
pub struct Args {
    /// Threads to use, or auto; they never change the result [default: all available]
    #[arg(short = 'j', long, value_name = "N", allow_hyphen_values = true, overrides_with = "threads")]
    threads: Option<String>,
    /// Any of julia's flags, then the script, which may have a folder and .jl, and its arguments
    #[arg(value_name = "SCRIPT", required = true, trailing_var_arg = true, allow_hyphen_values = true)]
    call: Vec<OsString>,
}

fn help() -> String {
    let line = |script: &Script| format!("  {:16} {}", script.name, script.usage).trim_end().to_owned();
    let scripts = SCRIPTS.each_ref().map(line).join("\n");
    format!(
        "Scripts:\n{scripts}\n\n{}\n\n{}\n\n\
         Of julia's flags, -t sets the threads. -e, -E, -L and -m are refused, and the others have no effect.\n\n\
         Examples:\n  abcd compat --project -t 4 utils/abcd_sampler.jl config.toml\n  \
         abcd compat ./benchmark -N 1000 -k 20 -maxk 50 -mu 0.3",
        abcdh::HELP,
        lfr::HELP
    )
}

/// The process's arguments as those of `abcd compat`, if it was started through a link with the name of one of LFR's programs.
pub fn through_link(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.first().is_some_and(|path| lfr::is_program_name(&path.to_string_lossy())) {
        arguments.splice(..0, ["abcd", "compat"].map(OsString::from));
    }
    arguments
}

pub fn run(args: &Args) -> Result<(), Failure> {
    match julia::parse(&args.call)? {
        Request::Help => {
            let mut command = <Args as clap::Args>::augment_args(clap::Command::new("abcd compat"));
            console::print(command.render_help().to_string().trim_end())
        }
        Request::Version => console::print(concat!("abcd ", env!("CARGO_PKG_VERSION"))),
        Request::Script { threads, path, values } => {
            let threads = parse_threads(threads.as_deref().or(args.threads.as_deref()))?;
            let path = path.to_string_lossy();
            if script_name(&path) == abcdh::NAME {
                return threads.run(|| abcdh::run(values));
            }
            let script = find_script(&path);
            if let Some(program) = lfr::Program::called(&path, values).filter(|_| script.is_err()) {
                return threads.run(|| lfr::run(program, values));
            }
            let script = script?;
            let arguments = Arguments::new(script, values.to_vec())?;
            threads.run(|| (script.run)(&arguments))
        }
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

fn script_name(path: &str) -> &str {
    let file = file_name(path);
    file.strip_suffix(".jl").unwrap_or(file)
}

fn find_script(path: &str) -> Result<&'static Script, Failure> {
    let name = script_name(path);
    SCRIPTS.iter().find(|script| script.name == name).ok_or_else(|| {
        let names = SCRIPTS.each_ref().map(|script| script.name).join(", ");
        Failure::Refused(format!(
            "{path:?} is not one of the reference's scripts: {names}, abcdh; nor does one of LFR's flags follow it"
        ))
    })
}

/// Reads Julia's `N`, `auto` or `N,M`. The M threads are for interactive tasks, and so do none of the work.
fn parse_threads(text: Option<&str>) -> Result<Threads, Failure> {
    #[derive(Parser)]
    #[command(no_binary_name = true)]
    struct Flags {
        #[command(flatten)]
        threads: Threads,
    }
    let text = text.unwrap_or("auto");
    let refuse = |cause: String| {
        Failure::Refused(format!("--threads is {text:?}: {cause}; give a count, auto, or a pair such as 4,1"))
    };
    let (working, interactive) = text.split_once(',').unwrap_or((text, "auto"));
    if interactive != "auto" {
        interactive.parse::<u32>().map_err(|error| refuse(error.to_string()))?;
    }
    let flag = (working != "auto").then(|| format!("--threads={working}"));
    let flags = Flags::try_parse_from(flag).map_err(|error| {
        let cause = std::error::Error::source(&error).map(ToString::to_string);
        refuse(cause.unwrap_or_else(|| error.kind().to_string()))
    })?;
    Ok(flags.threads)
}
