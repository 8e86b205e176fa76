//! Memory: how much there is, and large allocations in huge pages.

mod arena;
mod limits;

pub(crate) use arena::{Arena, Parcel, Spares, too_large};
pub use arena::{Words, prefer_huge_pages, with_capacity, zeroed};
pub use limits::{address_room, available_memory, believe, mapping_room, room_within, show_bytes};
