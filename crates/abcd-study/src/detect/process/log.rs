//! The start and the end of what a program prints, however much that is.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, ErrorKind, PipeReader, Read};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crate::detect::metric::Search;

/// The bytes that are kept at each end.
const KEPT: usize = 256 << 10;
/// How long to wait for the pipe to close. Only a process that could not be ended keeps it open.
const PATIENCE: Duration = Duration::from_secs(1);

pub(super) struct Log {
    text: Arc<Mutex<Text>>,
    /// Its sender goes when the pipe has closed.
    closed: Receiver<()>,
}

#[derive(Default)]
struct Text {
    start: Vec<u8>,
    left_out: u64,
    end: VecDeque<u8>,
    search: Search,
}

impl Log {
    pub fn follow(mut pipe: PipeReader, search: Search) -> io::Result<Self> {
        let text = Arc::new(Mutex::new(Text { search, ..Text::default() }));
        let shared = Arc::clone(&text);
        let (open, closed) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let _open = open;
            let mut buffer = vec![0; 1 << 16];
            loop {
                match pipe.read(&mut buffer) {
                    Ok(length @ 1..) => shared.lock().unwrap_or_else(PoisonError::into_inner).push(&buffer[..length]),
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    _ => break,
                }
            }
        })?;
        Ok(Self { text, closed })
    }

    /// The log, and what the search found.
    pub fn finish(self) -> (Vec<u8>, BTreeMap<String, String>) {
        _ = self.closed.recv_timeout(PATIENCE);
        let Text { mut start, left_out, end, search } =
            std::mem::take(&mut *self.text.lock().unwrap_or_else(PoisonError::into_inner));
        if left_out > 0 {
            start.extend(format!("\n[{left_out} bytes are left out]\n").bytes());
        }
        start.extend(end);
        (start, search.finish())
    }
}

impl Text {
    fn push(&mut self, bytes: &[u8]) {
        self.search.push(bytes);
        let (first, rest) = bytes.split_at(bytes.len().min(KEPT - self.start.len()));
        self.start.extend(first);
        self.end.extend(rest);
        let excess = self.end.len().saturating_sub(KEPT);
        self.end.drain(..excess);
        self.left_out += excess as u64;
    }
}
