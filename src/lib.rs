//! Canonical Huffman coding in which only code lengths travel.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod arithmetic;
pub mod code;
mod const_array;
mod frame;
#[cfg(feature = "std")]
pub mod inspect;
mod kernel;
mod payload;
#[cfg(feature = "std")]
pub mod stream;
pub mod table;

/// The version of `bitstream-io` whose readers and writers this crate takes.
pub use bitstream_io;
pub use frame::{
    Coder, Compressor, Decompressor, Element, Error, ErrorKind, Layout, Level, Options, compress,
    compress_bound, compress_into, decompress, decompress_into, decompressed_size,
};
pub use kernel::Kernel;
pub use payload::MessageCoder;
