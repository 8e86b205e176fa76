//! The observer of one graph among many.

use abcd_core::Observer;

/// Passes on a wish to stop, and nothing else.
pub(crate) struct Quiet<'a>(pub &'a dyn Observer);

impl Observer for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}
