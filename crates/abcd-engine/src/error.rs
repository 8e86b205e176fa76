//! The ways in which a pipeline can end early.

/// What a pipeline, a stage or a task returns.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a pipeline ended early.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The [`Observer`](crate::Observer) asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// The machine let the work down. Another try may go on from the finished tasks.
    #[error("{0}")]
    Failed(String),
    /// A task found that the pipeline's input cannot be used, so no other try would do better.
    #[error("{0}")]
    Rejected(Box<dyn std::error::Error + Send + Sync>),
}

impl From<abcd_system::memory::OutOfMemory> for Error {
    fn from(error: abcd_system::memory::OutOfMemory) -> Self {
        Self::Failed(error.to_string())
    }
}
