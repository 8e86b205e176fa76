//! `libabcd`: graphs for C and C++. `include/abcd.h` is its interface and its manual.
//!
//! The process is the caller's, so this crate sets no allocator and no signal handler, and prints nothing.

// From the bottom up. A module uses only those above it here.
mod failure;

mod handle;

mod exports;
