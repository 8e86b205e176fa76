//! The `abcd` binary.

fn main() -> std::process::ExitCode {
    abcd_cli::run(std::env::args_os().collect()).into()
}
