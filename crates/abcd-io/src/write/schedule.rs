//! Writes a list of files side by side, within the threads and the memory at hand. It knows nothing of what they hold.

use std::io;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Instant;

use abcd_core::Observer;
use abcd_pieces::write::parallel::{self, Resources, SPARE_BUFFERS, Stop, Task};
use abcd_pieces::write::{Gauge, Output, Target};
use abcd_pieces::{Buffer, PieceSource, Workspace, buffer_bytes};
use abcd_read::error::{Error, Result};
use abcd_system::memory::room_within;

/// A run of fewer bytes stays in the page cache, where the next program finds it. So does any smaller file.
const LARGE_RUN: u64 = if cfg!(test) { 1 } else { 128 << 20 };
const LARGE_FILE: u64 = if cfg!(test) { 1 } else { 1 << 20 };
/// A run of fewer bytes has one writer, and does not ask the system how much memory is left.
const SMALL_RUN: u64 = if cfg!(test) { 1 } else { 4 << 20 };

/// What one file will hold.
pub(crate) struct PlannedFile<'a> {
    pub source: Box<dyn PieceSource + 'a>,
    /// About how long it will be.
    pub expected_bytes: u64,
    /// What a message calls it.
    pub shown: PathBuf,
}

/// Writes each file to its target. `budget` is in bytes of private memory.
pub(crate) fn write_files(
    files: &[PlannedFile],
    targets: Vec<Target>,
    budget: Option<u64>,
    observer: &dyn Observer,
) -> Result<()> {
    assert_eq!(files.len(), targets.len(), "each file has a target");
    let total: u64 = files.iter().map(|file| file.expected_bytes).sum();
    let has_pipe = targets.iter().any(|target| matches!(target, Target::Pipe(_)));
    let has_passes = files.iter().any(|file| file.source.pieces_in_passes() > 0);
    let room = if total < SMALL_RUN { None } else { room_within(budget) };
    // Passes get half of the room, and a quarter goes to the buffers that they make.
    let for_passes = room.map_or(u64::MAX, |room| room / 2);
    let for_pieces = if has_passes { room.map(|room| room / 4) } else { room };
    let mut resources = resources_within(files, for_pieces);
    if has_pipe || total < SMALL_RUN {
        resources.writers = 1;
    }

    let gauge = Mutex::new(Gauge::new(Instant::now()));
    let mut outputs = Vec::new();
    let mut without_passes = Vec::new();
    for (output, (file, target)) in files.iter().zip(targets).enumerate() {
        let PlannedFile { source, expected_bytes, .. } = file;
        let gauge = if total >= LARGE_RUN && *expected_bytes >= LARGE_FILE { Some(&gauge) } else { None };
        let trailer = Box::new(|offsets: &[u64]| source.trailer(offsets));
        outputs.push(Output::new(target, source.piece_count(), trailer, *expected_bytes, gauge));
        without_passes.extend(tasks(output, 0..source.piece_count() - source.pieces_in_passes()));
    }

    let job = Job { files, outputs: &outputs, resources, observer };
    job.run(&without_passes, |task, workspace, out| files[task.output].source.encode(task.piece, workspace, out))?;
    for (output, file) in files.iter().enumerate() {
        file.source.make_passes(for_passes, observer, &mut |pieces, encode| {
            job.run(&tasks(output, pieces), |task, workspace, out| encode(task.piece, workspace, out))
        })?;
    }
    Ok(())
}

/// As many threads as the pool has, or as `room` holds.
fn resources_within(files: &[PlannedFile], room: Option<u64>) -> Resources {
    let buffer_bytes = buffer_bytes(files.iter().map(|file| file.source.largest_piece()).fold(0.0, f64::max));
    let buffer = Buffer::footprint(buffer_bytes) as u64;
    // An encoder has two buffers, and up to two more for its rows, its pages or its plain text.
    let fitting = room.map_or(u64::MAX, |room| (room / buffer).saturating_sub(SPARE_BUFFERS as u64) / 4);
    let encoders = fitting.clamp(1, rayon::current_num_threads() as u64) as usize;
    Resources { encoders, writers: encoders + 1, buffer_bytes }
}

fn tasks(output: usize, pieces: Range<usize>) -> Vec<Task> {
    pieces.map(|piece| Task { output, piece }).collect()
}

/// Files that are being written, and the output of each.
struct Job<'a, 'b> {
    files: &'a [PlannedFile<'a>],
    outputs: &'a [Output<'b>],
    resources: Resources,
    observer: &'a dyn Observer,
}

impl Job<'_, '_> {
    /// Writes these pieces, as one stage.
    fn run(
        &self,
        tasks: &[Task],
        append: impl Fn(Task, &mut Workspace, &mut Buffer) -> io::Result<()> + Sync,
    ) -> Result<()> {
        let files = self.files;
        let encode = |task: Task, workspace: &mut Workspace, out: &mut Buffer| {
            out.clear(files[task.output].source.known_offset(task.piece).unwrap_or(0));
            append(task, workspace, out)
        };
        let ended = tasks.iter().filter(|task| task.piece + 1 == files[task.output].source.piece_count()).count();
        self.observer.stage_started("write", parallel::reported_tasks(tasks.len(), ended));
        let written = parallel::write(tasks, self.outputs, self.resources, &encode, self.observer);
        self.observer.stage_finished();
        written.map_err(|stop| match stop {
            Stop::Cancelled => abcd_core::Error::Cancelled.into(),
            Stop::Io(output, error) => Error::io("write", &files[output].shown)(error),
        })
    }
}
