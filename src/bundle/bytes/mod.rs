//! Version 1 of the bundle: a nibble table for the 256 bytes, and an index with each item's size.

mod read;
mod write;

pub(super) use read::read;
pub use write::write;

pub(super) const VERSION: u8 = 1;

/// With this many bytes at most, every bit of a bundle has a 32-bit number.
const MAX_SIZE: u64 = (1 << 29) - 1;

/// The width of a size shares a byte with the version.
const MAX_WIDTH: u32 = (1 << super::VERSION_SHIFT) - 1;

const HEADER_SIZE: usize = 6;

/// The index has a start for each group of this many items.
const GROUP: usize = 32;
const START_BITS: u32 = 32;

/// The bits that the first `items` take in an index whose sizes have `width` bits.
fn index_bits(items: usize, width: u32) -> u64 {
    items.div_ceil(GROUP) as u64 * u64::from(START_BITS) + items as u64 * u64::from(width)
}
