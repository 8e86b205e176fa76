//! Standard input, which `-` names. What was read is kept, since a process may read a sequence many times.

use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};

struct Kept {
    bytes: Vec<u8>,
    ended: bool,
}

static KEPT: Mutex<Kept> = Mutex::new(Kept { bytes: Vec::new(), ended: false });

/// Whether the path stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Refuses two sequences that are both to be read from standard input.
pub fn require_one_stdin<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    match paths.into_iter().filter(|path| is_stdin(path)).nth(1) {
        Some(path) => {
            Err(Error::refused(path, None, "standard input can hold only one sequence; give the other a file"))
        }
        None => Ok(()),
    }
}

/// Reads standard input from its first byte.
#[derive(Default)]
pub(super) struct Replay {
    position: usize,
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let count = if self.position < kept.bytes.len() || kept.ended || buffer.is_empty() {
            (&kept.bytes[self.position..]).read(buffer)?
        } else {
            abcd_system::memory::fallibly(|| kept.bytes.try_reserve(buffer.len()))
                .map_err(|_| ErrorKind::OutOfMemory)?;
            let count = io::stdin().read(buffer)?;
            kept.bytes.extend_from_slice(&buffer[..count]);
            kept.ended = count == 0;
            count
        };
        self.position += count;
        Ok(count)
    }
}
