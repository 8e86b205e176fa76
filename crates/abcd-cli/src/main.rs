//! The `abcd` binary.

use abcd_system::memory::ExitingAllocator;

#[global_allocator]
static ALLOCATOR: ExitingAllocator = ExitingAllocator;

fn main() -> std::process::ExitCode {
    abcd_cli::internal::run(std::env::args_os().collect()).into()
}
