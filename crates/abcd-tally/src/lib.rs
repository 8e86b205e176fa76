//! What one pass over a graph's edges adds up, from many threads at once: degrees, components, strengths and majorities.
//!
//! Checks, scores and plots share it, whether their edges come from files or from memory.
//!
//! This crate serves abcd's other crates. It is not promised to users, and may change in any version.
#![allow(missing_docs, reason = "it has no users, so a name that says all needs no comment")]

mod forest;
mod majorities;
mod strengths;
mod vertices;

pub use majorities::Majorities;
pub use strengths::Strengths;
pub use vertices::Vertices;
