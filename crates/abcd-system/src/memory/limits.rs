//! How much memory this process can still take.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use procfs_core::process::{Limit, LimitValue, Limits};

use crate::process::{self, OWN, Status};

/// The addresses that a large run's stages reserve and do not use.
const MOST_RESERVED: u64 = 256 << 20;

/// The bytes that the user says this process may take.
static BELIEVED: AtomicU64 = AtomicU64::new(0);

/// From now on, takes the user's word that the machine has this much for the process, up to all that it has.
///
/// The system's own figure is only an estimate. Limits that it enforces still hold.
pub fn believe(bytes: u64) {
    BELIEVED.store(bytes, Relaxed);
}

/// The bytes that this process can still take: the least that the machine, its cgroups and its ulimits allow.
///
/// `None` where the system does not say.
pub fn available_memory() -> Option<u64> {
    let believed = |machine: Machine| BELIEVED.load(Relaxed).min(machine.total).saturating_sub(private_memory());
    let room = [
        machine().map(|machine| machine.free.max(believed(machine))),
        address_room(),
        under_ulimit(|limits| limits.max_data_size, |status| status.vmdata),
        cgroup_room(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup")),
    ];
    room.into_iter().flatten().min()
}

/// Whether this process can take so many more bytes that it could do without. It then keeps to the user's word too.
pub fn can_spare(bytes: u64) -> bool {
    let allowed = Some(BELIEVED.load(Relaxed)).filter(|&believed| believed > 0);
    room_within(allowed).is_none_or(|room| bytes <= room)
}

/// The bytes that `ulimit -v` still allows, if it is set. It counts mapped files too.
pub fn address_room() -> Option<u64> {
    // Memory is reserved ahead of its use, in steps that grow with the work.
    let room = under_ulimit(|limits| limits.max_address_space, |status| status.vmsize)?;
    Some(room - (room / 3).min(MOST_RESERVED + room / 16))
}

/// The files that this process may still map, and the system's limit, if it has one.
pub fn mapping_room() -> Option<(u64, u64)> {
    let limit = field(&read("/proc/sys/vm/max_map_count"), "")?;
    Some((limit.saturating_sub(read("/proc/self/maps").lines().count() as u64), limit))
}

fn read(path: &str) -> String {
    read_to_string(path).unwrap_or_default()
}

/// The bytes that are left under one of the process's limits, if that is set.
fn under_ulimit(limit: fn(Limits) -> Limit, used: fn(&Status) -> Option<u64>) -> Option<u64> {
    let LimitValue::Value(limit) = limit(process::file(OWN, "limits")?).soft_limit else { return None };
    let [used] = process::memory(OWN, |status| [used(status)]);
    Some(limit.saturating_sub(used?))
}

/// The machine's memory, in bytes.
#[derive(Clone, Copy)]
struct Machine {
    total: u64,
    free: u64,
}

#[cfg(target_os = "linux")]
fn machine() -> Option<Machine> {
    linux_machine(&read("/proc/meminfo"), &read("/proc/spl/kstat/zfs/arcstats"))
}

/// Linux does not count ZFS's cache as available, though ZFS gives back all of it above its minimum.
#[cfg(target_os = "linux")]
fn linux_machine(memory: &str, zfs: &str) -> Option<Machine> {
    let bytes = |name| Some(field(memory, name)? * 1024);
    let cache = |name: &str| {
        let line = zfs.lines().find(|line| line.split_whitespace().next() == Some(name))?;
        line.split_whitespace().last()?.parse::<u64>().ok()
    };
    let cached = cache("size").unwrap_or(0).saturating_sub(cache("c_min").unwrap_or(0));
    Some(Machine {
        total: bytes("MemTotal:")? + bytes("SwapTotal:").unwrap_or(0),
        free: bytes("MemAvailable:")? + cached,
    })
}

#[cfg(not(target_os = "linux"))]
fn machine() -> Option<Machine> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let total = system.total_memory() + system.total_swap();
    // macOS makes room on demand, by compressing and by growing its swap.
    let free = if cfg!(target_os = "macos") { total } else { system.available_memory() + system.free_swap() };
    if total > 0 { Some(Machine { total, free }) } else { None }
}

/// The bytes that this process can still take, if its private memory must also stay within a budget.
pub fn room_within(budget: Option<u64>) -> Option<u64> {
    let Some(budget) = budget else { return available_memory() };
    let unspent = budget.saturating_sub(private_memory());
    Some(unspent.min(available_memory().unwrap_or(u64::MAX)))
}

/// The bytes that this process holds and that no file backs, or 0 where the system does not say.
pub fn private_memory() -> u64 {
    let [anonymous] = process::memory(OWN, |status| [status.rssanon]);
    anonymous.unwrap_or(0)
}

/// The number after `name` at the start of a line.
fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// The least room in any cgroup that holds this process, of version 1 or 2. File cache counts as room.
///
/// Past `memory.high` a process is not killed, but slowed so much that it seems to hang.
fn cgroup_room(root: &Path, membership: &str) -> Option<u64> {
    let room_in = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limits, usage, prefix) = match controllers {
            "" => (root.to_owned(), &["memory.max", "memory.high"][..], "memory.current", ""),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), &["memory.limit_in_bytes"][..], "memory.usage_in_bytes", "total_")
            }
            _ => return None,
        };
        let room = |group: &Path| {
            let read = |file: &str| read_to_string(root.join(group).join(file)).unwrap_or_default();
            let limit = limits.iter().filter_map(|limit| field(&read(limit), "")).min()?;
            let stat = read("memory.stat");
            let cache = ["active_file ", "inactive_file "].map(|name| field(&stat, &format!("{prefix}{name}")));
            let used = field(&read(usage), "").unwrap_or(0).saturating_sub(cache.into_iter().flatten().sum());
            Some(limit.saturating_sub(used))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    };
    membership.lines().filter_map(room_in).min()
}

/// A byte count for a message.
pub fn show_bytes(bytes: u64) -> String {
    let power = (bytes.max(1).ilog2() / 10).clamp(1, 5);
    format!("{:.1} {}iB", bytes as f64 / (1u64 << (10 * power)) as f64, ["K", "M", "G", "T", "P"][power as usize - 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_system_tells_its_memory() {
        assert!(machine().is_some_and(|machine| machine.free > 0 && machine.total > 1 << 28));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn the_cache_of_zfs_counts_as_free() {
        let memory = "MemTotal: 1000 kB\nMemAvailable: 10 kB\n";
        let zfs = "name type data\nc_min 4 1000\nc_max 4 900000\nsize 4 501000\nhdr_size 4 7\n";
        assert_eq!([zfs, ""].map(|zfs| linux_machine(memory, zfs).unwrap().free), [510_240, 10_240]);
    }

    #[test]
    fn the_tightest_enclosing_cgroup_decides() {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [
            ("job/memory.max", "1000\n"),
            ("job/memory.current", "700\n"),
            ("job/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n"),
            ("job/step/memory.max", "max\n"),
            ("soft/memory.max", "max\n"),
            ("soft/memory.high", "300\n"),
            ("memory/old/memory.limit_in_bytes", "500\n"),
            ("memory/old/memory.usage_in_bytes", "50\n"),
        ] {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(cgroup_room(root.path(), "0::/job/step\n"), Some(600));
        assert_eq!(cgroup_room(root.path(), "3:cpu:/job\n2:memory:/old\n"), Some(450));
        assert_eq!(cgroup_room(root.path(), "0::/soft\n"), Some(300));
        assert_eq!(cgroup_room(root.path(), "0::/free\n"), None);
    }
}
