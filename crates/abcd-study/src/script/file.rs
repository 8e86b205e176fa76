//! Changes a small file that several processes may change at once.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Gives the file the text that `change` makes of its present one. A file that is missing counts as empty.
///
/// A reader sees the old text or the new one. Where the file system has locks, no writer's change is lost.
pub(super) fn replace(path: &Path, change: impl FnOnce(&[u8]) -> io::Result<Vec<u8>>) -> io::Result<()> {
    let mut locked = lock(path)?;
    let mut old = Vec::new();
    let written = locked
        .read_to_end(&mut old)
        .and_then(|_| change(&old))
        .and_then(|new| if new == old { Ok(()) } else { publish(path, &new, &locked) });
    // Closing would not do: a child that was forked meanwhile holds a copy.
    _ = locked.unlock();
    written
}

/// Opens and locks the file. One that was replaced during the wait is no longer the file, so the wait starts again.
fn lock(path: &Path) -> io::Result<File> {
    if path.exists() && !path.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    loop {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        if file.lock().is_err() || is_at(&file, path)? {
            return Ok(file);
        }
        _ = file.unlock();
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt as _;
    Ok(file.metadata()?.ino() == path.metadata()?.ino())
}

#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}

/// Windows may refuse to replace a file that is open, so it is written in place. There the lock also keeps readers out.
#[cfg(not(unix))]
fn publish(_: &Path, text: &[u8], mut locked: &File) -> io::Result<()> {
    use std::io::{Seek as _, Write as _};
    locked.rewind()?;
    locked.write_all(text)?;
    locked.set_len(text.len() as u64)
}

#[cfg(unix)]
fn publish(path: &Path, text: &[u8], locked: &File) -> io::Result<()> {
    use std::fs;
    let permissions = locked.metadata()?.permissions();
    let partial = path.with_file_name(format!(".abcd-script-partial-{:x}", abcd_system::entropy::system_word()));
    let written = fs::write(&partial, text).and_then(|()| {
        // Some file systems have no permissions.
        _ = fs::set_permissions(&partial, permissions);
        fs::rename(&partial, path)
    });
    written.inspect_err(|_| drop(fs::remove_file(&partial)))
}

#[test]
fn no_change_is_lost_among_many_writers() {
    use std::fs;
    let here = tempfile::tempdir().unwrap();
    let path = here.path().join("file");
    std::thread::scope(|scope| {
        for writer in 0..8 {
            let path = &path;
            scope.spawn(move || (0..25).for_each(|_| replace(path, |old| Ok([old, &[writer]].concat())).unwrap()));
        }
    });
    assert_eq!(fs::read(&path).unwrap().len(), 200);
    assert_eq!(fs::read_dir(&here).unwrap().count(), 1);
}
