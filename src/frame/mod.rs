//! The `.nh` file of `spec/format.md`: frames, chunks, planes and blocks.
//!
//! The files here define its fields. `decode` follows them, and `encode` makes every choice that the
//! format leaves open.

mod block;
mod chunk;
mod decode;
mod encode;
mod error;
mod numbers;
mod options;
#[cfg(feature = "std")]
pub mod piecewise;
#[cfg(feature = "std")]
mod pool;
mod scanner;
mod transform;
mod varint;

pub use block::{BlockKind, PayloadOrder};
pub use decode::{Decompressor, decompress, decompress_into, decompressed_size};
pub use encode::{Compressor, compress, compress_bound, compress_into};
pub use error::{Error, ErrorKind};
pub use numbers::{Number, compress_numbers, decompress_numbers};
pub use options::{ByteOrder, Coder, Element, Layout, Level, Options, ParseOptionError};
pub use transform::{Filter, Transform};

#[cfg(feature = "std")]
pub(crate) use {
    chunk::{ChunkHeader, FRAME_HEADER, MAX_CHUNK_SIZE},
    decode::BlockRecord,
    encode::{Framer, Place},
    pool::thread_count,
    scanner::Scanner,
};
