//! The file system: writes that are confirmed, and what a disk is and has free.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{io, thread};

/// Reports what dropping the file would hide: NFS and quotas may tell of a failed write only when a handle is closed.
pub fn confirm_written(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    return Ok(nix::unistd::close(file.try_clone()?)?);
    // A console cannot be flushed.
    #[cfg(not(unix))]
    if file.metadata().is_ok_and(|about| about.is_file()) { file.sync_data() } else { Ok(()) }
}

/// The nearest path that exists on the way up from `path`.
fn existing(path: &Path) -> Option<PathBuf> {
    std::path::absolute(path).ok()?.ancestors().find(|folder| folder.exists()).map(Path::to_owned)
}

/// Tells whether a folder could be made and written at `path`, without trying.
pub fn require_writable(path: &Path) -> io::Result<()> {
    let nearest = existing(path).ok_or(io::ErrorKind::NotFound)?;
    if !nearest.is_dir() {
        return Err(io::ErrorKind::NotADirectory.into());
    }
    #[cfg(unix)]
    rustix::fs::access(nearest, rustix::fs::Access::WRITE_OK | rustix::fs::Access::EXEC_OK)?;
    Ok(())
}

/// The bytes free where `path` is or would be, if the system says.
pub fn free_space(path: &Path) -> Option<u64> {
    // Apple's `statvfs` counts blocks in 32 bits, which wrap on a large disk.
    #[cfg(target_vendor = "apple")]
    let disk = rustix::fs::statfs(existing(path)?).ok().map(|disk| [disk.f_blocks, disk.f_bavail, disk.f_bsize.into()]);
    #[cfg(all(unix, not(target_vendor = "apple")))]
    let disk = rustix::fs::statvfs(existing(path)?).ok().map(|disk| [disk.f_blocks, disk.f_bavail, disk.f_frsize]);
    #[cfg(not(unix))]
    let disk = existing(path).and(None::<[u64; 3]>);
    let [blocks, free, block_bytes] = disk?;
    // Virtual and some network file systems report no blocks at all.
    if blocks > 0 { Some(free.saturating_mul(block_bytes)) } else { None }
}

/// The device that `path` is or would be on, if the system says.
#[cfg(unix)]
pub fn device(path: &Path) -> Option<u64> {
    Some(std::os::unix::fs::MetadataExt::dev(&existing(path)?.metadata().ok()?))
}

/// The device that `path` is or would be on, if the system says.
#[cfg(not(unix))]
pub fn device(_: &Path) -> Option<u64> {
    None
}

/// Puts a file in another's place. Windows may refuse that while any process has the target open, so there it tries
/// for a second.
pub fn replace_file(new: &Path, target: &Path) -> io::Result<()> {
    let retries = if cfg!(windows) { 100 } else { 0 };
    for _ in 0..retries {
        match fs::rename(new, target) {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                thread::sleep(Duration::from_millis(10));
            }
            renamed => return renamed,
        }
    }
    fs::rename(new, target)
}

/// Whether `path` is known to be on one of this machine's own disks.
#[cfg(target_os = "linux")]
pub fn is_local(path: &Path) -> bool {
    // ext2 to ext4, XFS, Btrfs, ZFS, F2FS, tmpfs and overlayfs.
    const LOCAL: [u32; 7] = [0xef53, 0x5846_5342, 0x9123_683e, 0x2fc1_2fc1, 0xf2f5_2010, 0x0102_1994, 0x794c_7630];
    rustix::fs::statfs(path).is_ok_and(|disk| LOCAL.contains(&(disk.f_type as u32)))
}

/// Whether `path` is known to be on one of this machine's own disks, which only Linux tells.
#[cfg(not(target_os = "linux"))]
pub fn is_local(_: &Path) -> bool {
    false
}
