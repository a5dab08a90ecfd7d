//! Canonical Huffman coding in which only code lengths travel.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod code;
pub mod table;

pub use bitstream_io;
