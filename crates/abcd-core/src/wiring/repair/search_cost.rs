//! When to stop searching the stored rows, and pay once for something faster.

/// What a round knows of the searches: those that are sure to come, and those that the last round made.
#[derive(Clone, Copy)]
pub(super) struct Searches {
    pub coming: u64,
    pub made: u64,
}

/// What the searches have cost so far.
#[derive(Default)]
pub(super) struct SearchCost {
    spent: u64,
    has_exceeded: bool,
}

impl SearchCost {
    /// True at most once: when the searches to come cost more than `price`, counted in searches, or those made have.
    pub fn first_exceeds(&mut self, searches: Searches, price: u64) -> bool {
        self.spent += searches.made;
        let exceeds = !self.has_exceeded && searches.coming.max(self.spent) > price;
        self.has_exceeded |= exceeds;
        exceeds
    }
}
