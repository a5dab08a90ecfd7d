//! Items that share one table, each of which can be decoded alone: messages or files for firmware.
//!
//! `spec/bundle.md` defines the bytes, and `nibhuff embed` wraps them in C or Rust. This module
//! allocates, and checks a whole bundle before it gives out any item. The decoders for devices are
//! `src/firmware/decoder.h` and `decoder.rs`, which need no heap.
//!
//! ```
//! use nibhuff::bundle::{self, Bundle};
//!
//! let bytes = bundle::write(&["Door open", "", "Battery low"])?;
//! let bundle = Bundle::from_bytes(&bytes)?;
//! assert_eq!(bundle.len(), 3);
//! assert_eq!(bundle.get(2).unwrap(), b"Battery low");
//! # Ok::<(), bundle::Error>(())
//! ```

mod error;
mod read;
mod write;

pub use error::Error;
pub use read::{Bundle, Parts};
pub use write::write;

/// The first bytes of every bundle.
pub const MAGIC: [u8; 2] = [0xB7, b'b'];

/// The most items that a bundle can hold.
pub const MAX_ITEMS: usize = (1 << 24) - 1;

/// With this many bytes at most, every bit of a bundle has a 32-bit number.
const MAX_SIZE: u64 = (1 << 29) - 1;

/// The version shares a byte with the width.
const VERSION: u8 = 1;
const WIDTH_BITS: u8 = 5;
const MAX_WIDTH: u8 = (1 << WIDTH_BITS) - 1;

const HEADER_SIZE: usize = 6;
const CHECKSUM_SIZE: usize = 4;

/// The index has a start for each group of this many items.
const GROUP: usize = 32;
const START_BITS: u32 = 32;

/// The bits that the first `items` take in an index whose sizes have `width` bits.
fn index_bits(items: usize, width: u8) -> u64 {
    items.div_ceil(GROUP) as u64 * u64::from(START_BITS) + items as u64 * u64::from(width)
}
