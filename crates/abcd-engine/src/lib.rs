//! Runs a pipeline: a function that asks a [`Runner`] for one stage after another.
//!
//! A stage is a set of independent tasks. A task reads the results of earlier stages, and yields one immutable result,
//! whose type is declared with [`result!`]. What it yields must depend on its index alone. Then tasks can run in any
//! order and on any thread, and the same pipeline also runs on a [`Store`]: on files, resumed, or shared among workers.
//!
//! ```
//! use abcd_engine::{Result, Runner, result};
//!
//! result! {
//!     /// The squares of ten numbers.
//!     pub struct Squares as SavedSquares {
//!         /// Their sum.
//!         pub sum: u64,
//!         /// The squares themselves.
//!         pub values: [u64],
//!     }
//! }
//!
//! fn pipeline(runner: &Runner) -> Result<u64> {
//!     let squares = runner.stage("square", 10, |task, (), sink| {
//!         let values: Vec<u64> = (10 * task as u64..).take(10).map(|number| number * number).collect();
//!         Squares { sum: values.iter().sum(), values: &values }.save(sink)
//!     })?;
//!     Ok(squares.iter().map(|saved| saved.get().sum).sum())
//! }
//!
//! assert_eq!(pipeline(&Runner::new(&()))?, 328_350);
//! # Ok::<(), abcd_engine::Error>(())
//! ```

mod error;
mod observer;
mod result;
mod runner;
mod store;

pub use abcd_system::claim::OpenError;
pub use error::{Error, Result};
pub use observer::Observer;
#[doc(hidden)]
pub use result::{Blob, Filling, bytemuck};
pub use result::{Saved, Sink};
pub use runner::Runner;
#[doc(hidden)]
pub use store::Pending;
pub use store::{Limits, Store};
