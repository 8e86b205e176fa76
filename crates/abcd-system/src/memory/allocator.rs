//! An allocator that ends the process with a message when memory runs out, where Rust's own would abort it.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::partial;

/// What the user can do when memory has run out.
pub(super) const REMEDY: &str = "allow the process more, use fewer threads, or ask for a smaller graph";
const EXIT_CODE: i32 = 1;

/// Whether some thread is ending the process.
static IS_ENDING: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Whether this thread is the one that ends the process.
    static IS_ENDER: Cell<bool> = const { Cell::new(false) };
    /// Whether this thread's caller handles a failed allocation itself.
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// The system's allocator. If that fails, it says so, removes each [`Partial`](super::Partial) path, and exits with 1.
///
/// An allocator must not unwind, so the failure cannot become an error for the caller.
pub struct ExitingAllocator;

/// Runs a call such as `try_reserve`, whose failed allocation is returned to it and does not end the process.
pub fn fallibly<T>(allocate: impl FnOnce() -> T) -> T {
    let earlier = MAY_FAIL.replace(true);
    let outcome = allocate();
    MAY_FAIL.set(earlier);
    outcome
}

// SAFETY: every call goes to the system's allocator unchanged, and its result is returned unchanged or not at all.
unsafe impl GlobalAlloc for ExitingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract, which is also the system's.
        or_exit(layout.size(), || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract, which is also the system's.
        or_exit(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block came from the system's allocator, with this layout.
        or_exit(size, || unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from the system's allocator, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline(always)]
fn or_exit(bytes: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    // Other threads stop here, so that they neither take the memory of the cleaning nor make new files.
    if IS_ENDING.load(Relaxed) && !IS_ENDER.get() {
        wait_for_exit();
    }
    let block = allocate();
    if block.is_null() && !MAY_FAIL.get() {
        out_of_memory(bytes);
    }
    block
}

/// Ends the process as a failed allocation does, for memory that does not come from the allocator.
#[cold]
pub fn out_of_memory(bytes: usize) -> ! {
    if IS_ENDER.get() {
        // The cleaning has run out of memory too. The next run in that folder removes what is left.
        exit();
    }
    if IS_ENDING.swap(true, Relaxed) {
        wait_for_exit();
    }
    IS_ENDER.set(true);
    let mut line = std::io::Cursor::new([0; 256]);
    _ = writeln!(line, "error: out of memory: the system refused {bytes} more bytes; {REMEDY}");
    print_error(&line.get_ref()[..line.position() as usize]);
    partial::remove_all();
    exit()
}

#[cold]
fn wait_for_exit() -> ! {
    loop {
        std::thread::sleep(Duration::from_secs(1));
    }
}

/// It takes no lock, since a thread that has stopped may hold that of standard error.
#[cfg(unix)]
fn print_error(text: &[u8]) {
    // SAFETY: the pointer and the length are those of a live slice.
    unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
}

#[cfg(not(unix))]
fn print_error(text: &[u8]) {
    _ = std::io::stderr().write_all(text);
}

/// It runs no exit handlers, since those may wait for a thread that has stopped.
#[cfg(unix)]
fn exit() -> ! {
    // SAFETY: `_exit` may be called at any time.
    unsafe { libc::_exit(EXIT_CODE) }
}

#[cfg(not(unix))]
fn exit() -> ! {
    std::process::exit(EXIT_CODE)
}
