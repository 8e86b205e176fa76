//! The parallel writer. Rayon's threads encode pieces, and other threads wait for the disk to take them.
//!
//! A fixed set of buffers circles between the two, which bounds the memory. An encoder takes a buffer first and only
//! then the next piece. So a piece that others wait for is always in the hands of a running encoder, and nothing can
//! deadlock, even on a pool of one thread.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Instant;
use std::{io, thread};

use abcd_core::Observer;
use crossbeam::channel::{Receiver, Sender, unbounded};

use super::output::{Output, Placed};
use crate::{Buffer, Workspace};

/// Each encoder has one buffer in hand and one on its way to the disk. These more even out the disk's pace.
pub const SPARE_BUFFERS: usize = 2;

/// Why a write ended early.
#[derive(Debug)]
pub enum Stop {
    Cancelled,
    /// With the number of the output.
    Io(usize, io::Error),
}

/// One piece of one output.
#[derive(Clone, Copy)]
pub struct Task {
    pub output: usize,
    pub piece: usize,
}

/// Fills a buffer with a task's piece.
type EncodeTask<'a> = &'a (dyn Fn(Task, &mut Workspace, &mut Buffer) -> io::Result<()> + Sync);

/// The threads and the memory of a write.
#[derive(Clone, Copy)]
pub struct Resources {
    pub encoders: usize,
    /// A pipe must have exactly one.
    pub writers: usize,
    /// What a piece is expected to take at most.
    pub buffer_bytes: usize,
}

/// The tasks that an observer gets for these pieces and for the files that they end.
pub fn reported_tasks(pieces: usize, files: usize) -> usize {
    2 * pieces + files
}

/// Encodes and writes the tasks, in which each output's pieces ascend. Each encoder has one workspace.
pub fn write(
    tasks: &[Task],
    outputs: &[Output],
    resources: Resources,
    encode: EncodeTask,
    observer: &dyn Observer,
) -> Result<(), Stop> {
    let encoders = resources.encoders.min(tasks.len());
    let buffers = BufferPool::new(2 * encoders + SPARE_BUFFERS);
    let next = AtomicUsize::new(0);
    let encoder = |to_writers: Sender<_>| {
        let _guard = StopOnPanic(&buffers);
        let mut workspace = Workspace::default();
        while let Some(free) = buffers.take_buffer() {
            let Some(&task) = tasks.get(next.fetch_add(1, Relaxed)) else { return buffers.give_back(free) };
            if observer.cancelled() {
                return buffers.stop(Stop::Cancelled);
            }
            let start = Instant::now();
            let mut buffer = free.unwrap_or_else(|| Buffer::new(resources.buffer_bytes));
            let placed = encode(task, &mut workspace, &mut buffer).and_then(|()| {
                observer.task_finished(start.elapsed());
                // Sending fails only if the writers have stopped.
                outputs[task.output].place(task.piece, buffer, |piece| drop(to_writers.send((task.output, piece))))
            });
            if let Err(error) = placed {
                return buffers.stop(Stop::Io(task.output, error));
            }
        }
    };
    let writer = |from_encoders: Receiver<(usize, Placed)>| {
        let _guard = StopOnPanic(&buffers);
        for (output, mut piece) in &from_encoders {
            if buffers.is_stopped.load(Relaxed) {
                break;
            }
            match outputs[output].write(&mut piece, observer) {
                Ok(()) => buffers.give_back(Some(piece.buffer)),
                Err(error) => buffers.stop(Stop::Io(output, error)),
            }
        }
    };
    thread::scope(|threads| {
        let (to_writers, from_encoders) = unbounded();
        for started in 0..resources.writers.min(tasks.len()) {
            let from_encoders = from_encoders.clone();
            match thread::Builder::new().spawn_scoped(threads, || writer(from_encoders)) {
                Err(error) if started == 0 => {
                    let cause = format!("no thread can be started, for lack of memory or of processes: {error}");
                    return buffers.stop(Stop::Io(0, std::io::Error::new(error.kind(), cause)));
                }
                Err(_) => break,
                Ok(_) => {}
            }
        }
        rayon::scope(|pool| {
            for _ in 0..encoders {
                pool.spawn(|_| encoder(to_writers.clone()));
            }
        });
    });
    match buffers.cause.into_inner() {
        Some(cause) => Err(cause),
        None => Ok(()),
    }
}

/// What encoders and writers share: the buffers that circle between them, and whether to stop.
struct BufferPool {
    /// The free buffers. `None` stands for one that has not been needed yet.
    free: (Sender<Option<Buffer>>, Receiver<Option<Buffer>>),
    count: usize,
    is_stopped: AtomicBool,
    cause: OnceLock<Stop>,
}

impl BufferPool {
    fn new(count: usize) -> Self {
        let pool = Self { free: unbounded(), count, is_stopped: false.into(), cause: OnceLock::new() };
        for _ in 0..count {
            pool.give_back(None);
        }
        pool
    }

    /// Waits for a free buffer, unless the write has stopped.
    fn take_buffer(&self) -> Option<Option<Buffer>> {
        let buffer = self.free.1.recv().ok()?;
        if self.is_stopped.load(Relaxed) { None } else { Some(buffer) }
    }

    fn give_back(&self, buffer: Option<Buffer>) {
        self.free.0.send(buffer).expect("the receiver lives as long as the sender");
    }

    /// Keeps the first cause, and wakes every encoder that waits for a buffer.
    fn stop(&self, cause: Stop) {
        self.cause.get_or_init(|| cause);
        self.is_stopped.store(true, Relaxed);
        for _ in 0..self.count {
            self.give_back(None);
        }
    }
}

/// Stops the others if a thread panics, so that the panic surfaces instead of a wait for the lost piece.
struct StopOnPanic<'a>(&'a BufferPool);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop(Stop::Cancelled);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::time::Duration;

    use super::super::gauge::Gauge;
    use super::super::output::Target;
    use super::*;

    /// Writes `pieces` pieces to each target, on as many encoders and writers.
    fn write_to(
        targets: Vec<Target>,
        pieces: usize,
        [encoders, writers]: [usize; 2],
        encode: impl Fn(Task, &mut Buffer) + Sync,
        observer: &dyn Observer,
    ) -> Result<(), Stop> {
        let gauge = Mutex::new(Gauge::new(Instant::now()));
        let tasks: Vec<_> =
            (0..targets.len()).flat_map(|output| (0..pieces).map(move |piece| Task { output, piece })).collect();
        let output = |target| Output::new(target, pieces, Box::new(|_| Ok(Vec::new())), 1 << 20, Some(&gauge));
        let outputs: Vec<_> = targets.into_iter().map(output).collect();
        let encode = |task, _: &mut Workspace, buffer: &mut Buffer| {
            buffer.clear(0);
            encode(task, buffer);
            Ok(())
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(encoders).build().unwrap();
        pool.install(|| write(&tasks, &outputs, Resources { encoders, writers, buffer_bytes: 100 }, &encode, observer))
    }

    /// Pieces from none to several blocks long.
    fn content(Task { output, piece }: Task) -> Vec<u8> {
        format!("{output}-{piece},").repeat(piece % 3 * 7usize.pow(piece as u32 % 7) / 4).into_bytes()
    }

    fn whole(output: usize, pieces: usize) -> Vec<u8> {
        (0..pieces).flat_map(|piece| content(Task { output, piece })).collect()
    }

    fn unevenly(task: Task, out: &mut Buffer) {
        thread::sleep(Duration::from_micros(task.piece as u64 * 7 % 5 * 100));
        out.extend(&content(task));
    }

    #[test]
    fn pieces_of_uneven_cost_and_length_land_in_order() {
        for (threads, pieces) in [(1, 1), (1, 50), (2, 2), (3, 60), (16, 100)] {
            let mut piped = Vec::new();
            write_to(vec![Target::Pipe(Box::new(&mut piped))], pieces, [threads, 1], unevenly, &()).unwrap();
            assert!(piped == whole(0, pieces));

            let here = tempfile::tempdir().unwrap();
            let paths = ["a", "b", "c"].map(|name| here.path().join(name));
            write_to(paths.clone().map(Target::New).into(), pieces, [threads; 2], unevenly, &()).unwrap();
            for (output, path) in paths.iter().enumerate() {
                assert!(std::fs::read(path).unwrap() == whole(output, pieces));
            }
        }
    }

    #[test]
    fn a_full_target_stops_the_encoders() {
        for threads in [1, 4] {
            let encoded = AtomicUsize::new(0);
            let encode = |_, out: &mut Buffer| {
                encoded.fetch_add(1, Relaxed);
                out.extend(b"x");
            };
            let result = write_to(vec![Target::Pipe(Box::new(&mut [0; 10][..]))], 10_000, [threads, 1], encode, &());
            assert!(matches!(result, Err(Stop::Io(0, _))));
            assert!(encoded.into_inner() <= 10 + 2 * threads + SPARE_BUFFERS);
        }
    }

    #[test]
    fn cancelling_stops_the_write() {
        struct AfterFive(AtomicUsize);
        impl Observer for AfterFive {
            fn cancelled(&self) -> bool {
                self.0.fetch_add(1, Relaxed) >= 5
            }
        }
        let mut written = Vec::new();
        let targets = vec![Target::Pipe(Box::new(&mut written))];
        let result = write_to(targets, 10_000, [2, 1], |_, out| out.extend(b"x"), &AfterFive(0.into()));
        assert!(matches!(result, Err(Stop::Cancelled)));
        assert!(written.len() <= 5);
    }

    #[test]
    #[should_panic(expected = "a broken encoder")]
    fn a_panic_surfaces_and_does_not_hang() {
        let encode = |task: Task, _: &mut Buffer| assert!(task.piece != 7, "a broken encoder");
        let _ = write_to(vec![Target::Pipe(Box::new(io::sink()))], 100, [3, 1], encode, &());
    }
}
