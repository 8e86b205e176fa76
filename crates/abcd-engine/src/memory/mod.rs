//! Memory: how much there is, large allocations in huge pages, and what happens when it runs out.

mod allocator;
mod arena;
mod limits;
mod partial;

pub use allocator::{ExitingAllocator, fallibly, out_of_memory};
pub(crate) use arena::{Arena, Parcel, Spares, too_large};
pub use arena::{Words, prefer_huge_pages, with_capacity, zeroed};
pub use limits::{address_room, available_memory, believe, mapping_room, private_memory, room_within, show_bytes};
pub use partial::Partial;
