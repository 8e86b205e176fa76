//! `abcd compat`: stands in for `julia` before the reference generator's scripts.

mod arguments;
mod scripts;

use std::ffi::OsString;

use arguments::Arguments;

use crate::failure::Failure;
use crate::process::Threads;

struct Script {
    name: &'static str,
    /// The arguments' names. Those in brackets may be left out.
    usage: &'static str,
    run: fn(&Arguments) -> Result<(), Failure>,
}

const SCRIPTS: [Script; 6] = [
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
];

#[derive(clap::Args)]
#[command(after_help = help())]
pub struct Args {
    #[command(flatten)]
    threads: Threads,
    /// The script, which may have a folder and .jl, and its arguments
    #[arg(value_name = "SCRIPT", required = true, trailing_var_arg = true, allow_hyphen_values = true)]
    call: Vec<OsString>,
}

fn help() -> String {
    let scripts: String = SCRIPTS.iter().map(|script| format!("  {:16} {}\n", script.name, script.usage)).collect();
    format!("Scripts:\n{scripts}\nExample:\n  abcd compat utils/abcd_sampler.jl config.toml")
}

pub fn run(args: &Args) -> Result<(), Failure> {
    // Julia's own --project has no meaning here.
    let mut call = args.call.iter().skip_while(|word| word.to_string_lossy().starts_with("--project"));
    let path = call.next().map(|path| path.to_string_lossy()).unwrap_or_default();
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    let Some(script) = SCRIPTS.iter().find(|script| script.name == name.strip_suffix(".jl").unwrap_or(name)) else {
        let names = SCRIPTS.map(|script| script.name).join(", ");
        return Err(Failure::Refused(format!("{path:?} is not one of the reference's scripts: {names}")));
    };
    let arguments = Arguments::new(script, call.cloned().collect())?;
    args.threads.run(|| (script.run)(&arguments))
}
