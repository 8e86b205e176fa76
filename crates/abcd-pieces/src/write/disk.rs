//! One file on a disk, which takes writes at any offset from many threads.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use abcd_system::disk::confirm_written;

use super::gauge::{Gauge, Way};

pub(super) struct DiskFile<'a> {
    cached: File,
    direct: Option<Direct<'a>>,
    /// The time of everything that takes turns. The system lets one cached write into a file at a time; taking that
    /// turn here lets it be measured.
    turns: Mutex<Duration>,
}

/// A second handle, whose writes pass the page cache.
struct Direct<'a> {
    file: File,
    gauge: &'a Mutex<Gauge>,
    /// Cleared if the file system takes the flag, and then refuses the writes.
    works: AtomicBool,
    expected: u64,
    /// The bytes that have room on the disk. Direct writes overlap only within those.
    reserved: AtomicU64,
}

impl<'a> DiskFile<'a> {
    /// `file` is open at `path`, and empty. With a gauge, it may be written directly; it should then reach about
    /// `expected` bytes.
    pub fn new(file: File, path: &Path, expected: u64, gauge: Option<&'a Mutex<Gauge>>) -> Self {
        let direct = gauge.and_then(|gauge| {
            let file = system::open_direct(path)?;
            Some(Direct { file, gauge, works: true.into(), expected, reserved: 0.into() })
        });
        Self { cached: file, direct, turns: Mutex::default() }
    }

    /// Whether it wants whole blocks, for [`write_blocks`](Self::write_blocks).
    pub fn is_direct(&self) -> bool {
        self.direct.is_some()
    }

    /// Writes whole blocks from an aligned address, past the cache if that is the better way.
    pub fn write_blocks(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        let Some(direct) = self.direct.as_ref().filter(|direct| direct.works.load(Relaxed)) else {
            return self.write(bytes, offset);
        };
        self.reserve(direct, offset + bytes.len() as u64);
        let gauge = || direct.gauge.lock().unwrap_or_else(PoisonError::into_inner);
        let way = gauge().start(Instant::now());
        let written = match way {
            Way::Direct => system::write_at(&direct.file, bytes, offset),
            Way::Cached => self.write(bytes, offset),
        };
        gauge().finish(way, bytes.len(), Instant::now());
        // File systems refuse direct writes with many errors. A real fault shows again in the cached write.
        if written.is_err() {
            direct.works.store(false, Relaxed);
            return self.write(bytes, offset);
        }
        written
    }

    /// Writes through the cache.
    pub fn write(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        self.in_turn(|| system::write_at(&self.cached, bytes, offset))
    }

    /// Gives the file its final length. Returns the time that its writers could not overlap.
    pub fn finish(&self, len: u64) -> io::Result<Duration> {
        self.in_turn(|| {
            if self.direct.is_some() {
                self.cached.set_len(len)?;
            }
            confirm_written(&self.cached)
        })?;
        Ok(*self.turns.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn reserve(&self, direct: &Direct, end: u64) {
        if end <= direct.reserved.load(Relaxed) {
            return;
        }
        self.in_turn(|| {
            let reserved = direct.reserved.load(Relaxed);
            if end > reserved {
                let wanted = reservation(end, direct.expected, system::free_space(&direct.file));
                system::reserve(&direct.file, reserved, wanted);
                direct.reserved.store(wanted, Relaxed);
            }
        });
    }

    fn in_turn<T>(&self, work: impl FnOnce() -> T) -> T {
        let mut turns = self.turns.lock().unwrap_or_else(PoisonError::into_inner);
        let start = Instant::now();
        let result = work();
        *turns += start.elapsed();
        result
    }
}

/// Where the reserved room should end, for a write that ends at `end`.
///
/// The estimate can be high, so most is reserved at once, and the rest in steps. On a tight disk nothing is reserved
/// ahead, since the run's other files may need that room.
fn reservation(end: u64, expected: u64, free: u64) -> u64 {
    if free / 3 < expected { end } else { (end + expected / 8).max(expected / 8 * 7) }
}

mod system {
    use super::*;

    #[cfg(target_os = "linux")]
    pub fn open_direct(path: &Path) -> Option<File> {
        use rustix::fs::{Mode, OFlags};
        const TMPFS: u32 = 0x0102_1994;
        const BTRFS: u32 = 0x9123_683e;
        let file = rustix::fs::open(path, OFlags::WRONLY | OFlags::DIRECT | OFlags::CLOEXEC, Mode::empty()).ok()?;
        // tmpfs takes the flag, but is itself the cache. Btrfs compresses neither direct writes nor reserved room.
        (![TMPFS, BTRFS].contains(&(rustix::fs::fstatfs(&file).ok()?.f_type as u32))).then(|| file.into())
    }

    #[cfg(not(target_os = "linux"))]
    pub fn open_direct(_: &Path) -> Option<File> {
        None
    }

    #[cfg(target_os = "linux")]
    pub fn free_space(file: &File) -> u64 {
        rustix::fs::fstatvfs(file).map_or(0, |disk| disk.f_bavail.saturating_mul(disk.f_frsize))
    }

    #[cfg(not(target_os = "linux"))]
    pub fn free_space(_: &File) -> u64 {
        0
    }

    /// Only advice: if the room is really lacking, a write says so.
    pub fn reserve(file: &File, start: u64, end: u64) {
        #[cfg(target_os = "linux")]
        rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), start, end - start).ok();
        #[cfg(not(target_os = "linux"))]
        let _ = (file, start, end);
    }

    #[cfg(unix)]
    pub fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
        std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
    }

    /// Only cached writes get here, and those take turns.
    #[cfg(not(unix))]
    pub fn write_at(mut file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
        io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
        io::Write::write_all(&mut file, bytes)
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn room_is_reserved_ahead_only_on_a_disk_with_plenty() {
        assert_eq!([reservation(10, 800, 9000), reservation(750, 800, 9000)], [700, 850]);
        assert_eq!([reservation(10, 800, 820), reservation(750, 800, 120)], [10, 750]);
    }

    #[test]
    fn a_direct_write_that_is_refused_goes_through_the_cache() {
        let here = tempfile::tempdir().unwrap();
        let path = here.path().join("file");
        let gauge = Mutex::new(Gauge::new(Instant::now()));
        let file = DiskFile::new(File::create(&path).unwrap(), &path, 1 << 20, Some(&gauge));
        file.write_blocks(b"no whole block", 0).unwrap();
        file.finish(14).unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), b"no whole block");
    }
}
