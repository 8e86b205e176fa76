//! The ordered parallel writer: rayon's threads encode pieces in any order, and one more thread writes them in order.
//!
//! A fixed set of buffers circles between the two through bounded channels, which bounds the memory. An encoder takes
//! a buffer first and only then the next piece. So the piece that the writer waits for is always in the hands of a
//! running encoder, and nothing can deadlock, even on a pool of one thread.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{panic, thread};

use abcd_core::Observer;
use crossbeam::channel::{Receiver, Sender, bounded};

use super::buffer::Buffer;

/// More encoders than this only wait for the disk, each with a full buffer.
const MAX_ENCODERS: usize = 8;
/// One buffer being written and one ready, so that the writer never waits while the encoders are ahead.
const SPARE_BUFFERS: usize = 2;

/// Why a write ended early.
#[derive(Debug)]
pub(super) enum Stop {
    Cancelled,
    Io(io::Error),
}

/// A piece's number and its buffer or failure, or `None` from an encoder that panicked.
type Encoded<T> = Option<(usize, io::Result<T>)>;

/// Writes pieces `0..pieces` to `sink`. Reports each piece as a task, and all the writing as one more.
pub(super) fn write(
    pieces: usize,
    encode: impl Fn(usize, &mut Buffer) + Sync,
    mut sink: impl Write + Send,
    observer: &dyn Observer,
) -> Result<(), Stop> {
    let encode = |piece, buffer: &mut Buffer| {
        buffer.clear();
        encode(piece, buffer);
        Ok(())
    };
    run(pieces, encode, |buffer| sink.write_all(buffer.bytes()), observer)?;
    sink.flush().map_err(Stop::Io)
}

/// As [`write()`], with any kind of buffer. `encode` gets one as `deliver` left it.
pub(super) fn run<T: Default + Send>(
    pieces: usize,
    encode: impl Fn(usize, &mut T) -> io::Result<()> + Sync,
    deliver: impl FnMut(&mut T) -> io::Result<()> + Send,
    observer: &dyn Observer,
) -> Result<(), Stop> {
    let encoders = rayon::current_num_threads().min(MAX_ENCODERS).min(pieces);
    let buffers = encoders + SPARE_BUFFERS;
    let (recycle, free) = bounded(buffers);
    let (finished, encoded) = bounded(buffers);
    for _ in 0..buffers {
        recycle.send(T::default()).expect("the receiver is in scope");
    }
    let next = AtomicUsize::new(0);
    let encoder = || {
        let _alarm = PanicAlarm(&finished);
        // A writer that stops drops its ends of both channels, which ends this loop.
        for mut buffer in &free {
            let (piece, start) = (next.fetch_add(1, Ordering::Relaxed), Instant::now());
            if piece >= pieces {
                break;
            }
            let outcome = encode(piece, &mut buffer).map(|()| buffer);
            observer.task_finished(start.elapsed());
            if finished.send(Some((piece, outcome))).is_err() {
                break;
            }
        }
    };
    thread::scope(|threads| {
        let writer = thread::Builder::new()
            .spawn_scoped(threads, move || drain(pieces, encoded, recycle, deliver, observer))
            .map_err(Stop::Io)?;
        rayon::scope(|pool| (0..encoders).for_each(|_| pool.spawn(|_| encoder())));
        writer.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

fn drain<T>(
    pieces: usize,
    encoded: Receiver<Encoded<T>>,
    recycle: Sender<T>,
    mut deliver: impl FnMut(&mut T) -> io::Result<()>,
    observer: &dyn Observer,
) -> Result<(), Stop> {
    let mut early = BTreeMap::new();
    let mut writing = Duration::ZERO;
    for piece in 0..pieces {
        let mut buffer = loop {
            if let Some(buffer) = early.remove(&piece) {
                break buffer;
            }
            let (number, buffer) = encoded.recv().ok().flatten().ok_or(Stop::Cancelled)?;
            early.insert(number, buffer.map_err(Stop::Io)?);
        };
        if observer.cancelled() {
            return Err(Stop::Cancelled);
        }
        let start = Instant::now();
        deliver(&mut buffer).map_err(Stop::Io)?;
        writing += start.elapsed();
        recycle.send(buffer).expect("the receiver outlives the writer");
    }
    observer.task_finished(writing);
    Ok(())
}

/// Stops the writer if an encoder panics, so that the panic surfaces instead of a wait for the lost piece.
struct PanicAlarm<'a, T>(&'a Sender<Encoded<T>>);

impl<T> Drop for PanicAlarm<'_, T> {
    fn drop(&mut self) {
        if thread::panicking() {
            // This fails only if the writer has stopped already.
            let _ = self.0.send(None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
    }

    #[test]
    fn pieces_of_uneven_cost_come_out_in_order() {
        let encode = |piece: usize, out: &mut Buffer| {
            thread::sleep(Duration::from_micros(piece as u64 * 7 % 5 * 100));
            out.extend(format!("{piece},").as_bytes());
        };
        for (threads, pieces) in [(1, 0), (1, 50), (2, 1), (3, 100), (16, 200)] {
            let mut written = Vec::new();
            on_threads(threads, || write(pieces, encode, &mut written, &())).unwrap();
            assert_eq!(written, (0..pieces).flat_map(|piece| format!("{piece},").into_bytes()).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_full_sink_stops_the_encoders() {
        for threads in [1, 4] {
            let encoded = AtomicUsize::new(0);
            let encode = |_, out: &mut Buffer| {
                encoded.fetch_add(1, Ordering::Relaxed);
                out.extend(b"x");
            };
            let result = on_threads(threads, || write(10_000, encode, &mut [0; 10][..], &()));
            assert!(matches!(result, Err(Stop::Io(_))));
            assert!(encoded.into_inner() <= 10 + threads + SPARE_BUFFERS);
        }
    }

    #[test]
    fn cancelling_stops_the_writer() {
        struct AfterFive(AtomicUsize);
        impl Observer for AfterFive {
            fn cancelled(&self) -> bool {
                self.0.fetch_add(1, Ordering::Relaxed) >= 5
            }
        }
        let mut written = Vec::new();
        let result = write(10_000, |_, out| out.extend(b"x"), &mut written, &AfterFive(AtomicUsize::new(0)));
        assert!(matches!(result, Err(Stop::Cancelled)));
        assert_eq!(written, b"xxxxx");
    }

    #[test]
    #[should_panic(expected = "a broken encoder")]
    fn a_panic_surfaces_and_does_not_hang() {
        let _ = on_threads(3, || write(100, |piece, _| assert!(piece != 7, "a broken encoder"), io::sink(), &()));
    }
}
