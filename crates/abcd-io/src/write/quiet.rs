//! The observer of one piece of work among many, whose stages are not shown.

use abcd_core::Observer;

/// Passes on a wish to stop, and nothing else.
pub struct Quiet<'a>(pub &'a dyn Observer);

impl Observer for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}
