//! What Linux's `/proc` tells of a process. On other systems it tells nothing.

use std::fmt::Display;

use procfs_core::FromRead;
pub use procfs_core::process::{Stat, Status};

/// The process that asks, in place of an id.
pub const OWN: &str = "self";

/// One of a process's files, parsed. The program's name in it may be any bytes.
pub fn file<T: FromRead>(process: impl Display, name: &str) -> Option<T> {
    let bytes = std::fs::read(format!("/proc/{process}/{name}")).ok()?;
    T::from_read(String::from_utf8_lossy(&bytes).as_bytes()).ok()
}

/// A process's state, relatives and times.
pub fn stat(process: impl Display) -> Option<Stat> {
    file(process, "stat")
}

/// The bytes of the figures that `pick` takes from a process's status, which has them in KiB.
pub fn memory<const N: usize>(process: impl Display, pick: impl Fn(&Status) -> [Option<u64>; N]) -> [Option<u64>; N] {
    let Some(status) = file(process, "status") else { return [None; N] };
    pick(&status).map(|kibibytes| Some(kibibytes? * 1024))
}
