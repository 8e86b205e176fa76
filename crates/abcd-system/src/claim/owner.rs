//! Who owns a file, and whether that process still lives.
//!
//! A lock alone cannot tell: on NFS and Lustre another node's lock may be invisible, and some file systems have none. So
//! a file's name says who made it. The name appears all at once, and can be read while the file is locked.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use crate::disk::is_local;
use crate::entropy::system_word;

/// More of a host's name could make a file's name too long.
const HOST_LETTERS: usize = 64;

/// What can be proved of a file's owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// It is running.
    Live,
    /// It has ended.
    Dead,
    /// It is on another machine, say.
    Unknown,
}

/// A process. A field that the system does not tell is 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Owner {
    /// Tells apart the files of one process.
    pub tag: u64,
    /// A hash of the running kernel's id.
    boot: u64,
    /// The namespace of process ids.
    namespace: u64,
    pid: u64,
    /// The time at which it started, since ids are used again.
    start: u64,
    host: String,
}

/// Another owner's file.
#[derive(Debug)]
pub struct Rival {
    /// The file.
    pub path: PathBuf,
    /// Its owner.
    pub owner: Owner,
    /// Whether that one lives.
    pub state: State,
}

impl Owner {
    /// This process, with a new tag.
    pub fn this_process() -> Self {
        let boot = fs::read("/proc/sys/kernel/random/boot_id").map_or(0, |id| crc32fast::hash(&id).into());
        let link = fs::read_link("/proc/self/ns/pid").unwrap_or_default();
        let namespace =
            link.to_string_lossy().trim_matches(|letter: char| !letter.is_ascii_digit()).parse().unwrap_or(0);
        let is_plain = |letter: &char| letter.is_ascii_alphanumeric() || "-._".contains(*letter);
        let host = host().chars().filter(is_plain).take(HOST_LETTERS).collect();
        let start = status("self").map_or(0, |status| status.start);
        Self { tag: system_word(), boot, namespace, pid: std::process::id().into(), start, host }
    }

    /// Creates and locks a file whose name is `prefix` and this owner.
    pub fn create(&self, folder: &Path, prefix: &str) -> io::Result<(PathBuf, File)> {
        let Self { tag, boot, namespace, pid, start, host } = self;
        let path = folder.join(format!("{prefix}{tag:x}-{boot:x}-{namespace:x}-{pid:x}-{start:x}-{host}"));
        let file = File::create_new(&path)?;
        // It waits only for a rival that is probing the file.
        file.lock().ok();
        Ok((path, file))
    }

    /// The files with this prefix that others own.
    pub fn rivals(&self, folder: &Path, prefix: &str) -> Vec<Rival> {
        let rival = |entry: fs::DirEntry| {
            let owner = Self::parse(entry.file_name().to_str()?.strip_prefix(prefix)?)?;
            if owner.tag == self.tag {
                return None;
            }
            Some(Rival { state: self.judge(&owner, &entry.path()), path: entry.path(), owner })
        };
        let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };
        entries.flatten().filter_map(rival).collect()
    }

    fn parse(name: &str) -> Option<Self> {
        let mut parts = name.splitn(6, '-');
        let [tag, boot, namespace, pid, start] = [(); 5].map(|()| u64::from_str_radix(parts.next()?, 16).ok());
        let host = parts.next()?.escape_debug().to_string();
        Some(Self { tag: tag?, boot: boot?, namespace: namespace?, pid: pid?, start: start?, host })
    }

    fn judge(&self, other: &Self, path: &Path) -> State {
        let lock = probe(path);
        if lock == State::Live {
            return State::Live;
        }
        let is_same_kernel = self.boot != 0 && other.boot == self.boot;
        if is_same_kernel && self.start != 0 && other.namespace == self.namespace {
            return if other.is_running() { State::Live } else { State::Dead };
        }
        // Under one name, another boot is either this machine's last or another machine's.
        let is_same_host = other.host == self.host && (other.boot == self.boot || is_local(path));
        if is_same_kernel || is_same_host { lock } else { State::Unknown }
    }

    fn is_running(&self) -> bool {
        match status(&self.pid.to_string()) {
            Some(status) => status.start == self.start && !status.has_ended,
            None => is_hidden(self.pid),
        }
    }
}

impl std::fmt::Display for Owner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "process {} on {}", self.pid, self.host)
    }
}

/// What a file's lock tells of an owner on this machine. It changes nothing.
fn probe(path: &Path) -> State {
    // NFS takes an exclusive lock only on a file that is open for writing.
    let open = || File::options().write(true).open(path);
    let (Ok(first), Ok(second)) = (open(), open()) else {
        return if path.exists() { State::Unknown } else { State::Dead };
    };
    match (first.try_lock_shared(), second.try_lock()) {
        (Err(TryLockError::WouldBlock), _) => State::Live,
        // The lock was free, and locks do exclude one another here.
        (Ok(()), Err(TryLockError::WouldBlock)) => State::Dead,
        _ => State::Unknown,
    }
}

struct Status {
    start: u64,
    has_ended: bool,
}

/// What Linux tells of a process.
fn status(process: &str) -> Option<Status> {
    let stat = crate::process::stat(process)?;
    Some(Status { start: stat.starttime, has_ended: matches!(stat.state, 'Z' | 'X') })
}

/// Whether it is another user's process, which a shared machine may leave out of /proc.
#[cfg(unix)]
fn is_hidden(pid: u64) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let pid = i32::try_from(pid).ok().and_then(Pid::from_raw);
    pid.is_some_and(|pid| test_kill_process(pid) == Err(rustix::io::Errno::PERM))
}

#[cfg(not(unix))]
fn is_hidden(_: u64) -> bool {
    false
}

#[cfg(unix)]
fn host() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

#[cfg(not(unix))]
fn host() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is made of an owner that differs from this process as `change` says, while it holds its lock and after.
    fn states(change: impl Fn(&mut Owner)) -> [State; 2] {
        let here = tempfile::tempdir().unwrap();
        let mut other = Owner::this_process();
        change(&mut other);
        let (_, file) = other.create(here.path(), "x-").unwrap();
        let state = || Owner::this_process().rivals(here.path(), "x-")[0].state;
        let locked = state();
        // Wine unlocks it, and still reports an error.
        file.unlock().ok();
        [locked, state()]
    }

    #[test]
    fn a_free_lock_proves_nothing_of_another_machine() {
        let elsewhere = |other: &mut Owner| {
            other.boot ^= 1;
            other.host = "node-2".to_owned();
        };
        assert_eq!(states(elsewhere), [State::Live, State::Unknown]);
    }

    #[test]
    fn a_free_lock_proves_that_a_process_of_this_machine_has_ended() {
        assert_eq!(states(|other| other.namespace ^= 1), [State::Live, State::Dead]);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn linux_tells_of_a_process_without_any_lock() {
        assert_eq!(states(|_| {}), [State::Live; 2]);
        assert_eq!(states(|other| other.start += 1), [State::Live, State::Dead]);
        assert_eq!(states(|other| other.pid = 1 << 30), [State::Live, State::Dead]);
    }
}
