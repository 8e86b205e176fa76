//! ABCD graphs.
