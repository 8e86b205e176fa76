//! A program written against each release, which uses its documented items. None of them is ever edited.

mod v0_1_0;
mod v0_2_0;
mod v0_3_0;
