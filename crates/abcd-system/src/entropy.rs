//! Randomness that no seed decides.

/// A word from the system's source, asked anew on every call: a forked child would repeat a generator that we kept.
pub fn system_word() -> u64 {
    rand::TryRngCore::try_next_u64(&mut rand::rngs::OsRng).expect("the system has a source of randomness")
}
