//! Memory: how much there is, large allocations in huge pages, and what happens when it runs out.

mod allocator;
mod arena;
mod limits;
mod partial;

pub use allocator::{ExitingAllocator, fallibly, out_of_memory};
pub use arena::{Arena, OutOfMemory, Parcel, Spares, Words, prefer_huge_pages, too_large, with_capacity, zeroed};
pub use limits::{
    address_room, available_memory, believe, can_spare, mapping_room, private_memory, room_within, show_bytes,
};
pub use partial::Partial;
