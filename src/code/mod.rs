//! From counts to lengths to a canonical code, for alphabets of up to 2^20 symbols.
//!
//! Each stage is a call of its own: [`count`] the symbols, build their [`lengths`], and turn those
//! into a [`Code`]. Symbols are numbered from 0, so `counts[s]` and `lengths[s]` belong to symbol `s`.
//!
//! ```
//! use nibhuff::code::{self, Code};
//!
//! let counts = code::count(b"abracadabra\n", 256)?;
//! let lengths = code::lengths(&counts, code::MAX_LENGTH)?;
//! let code = Code::from_lengths(&lengths)?;
//! assert_eq!(code.codeword(b'a').unwrap().to_string(), "1");
//! assert_eq!(code.payload_bits(&counts)?, 28);
//!
//! let packed = code.encode(b"barbara")?;
//! assert_eq!(code.decode::<u8>(&packed, 7)?, b"barbara");
//! # Ok::<(), code::Error>(())
//! ```

mod byte_code;
mod bytes;
mod canonical;
mod counts;
mod error;
mod groups;
mod huffman;
mod jpeg;
mod jpeg_table;
mod lengths;
mod lookup;
mod msb_bits;
mod package_merge;
mod ranked_bytes;
mod ranking;
mod slices;
mod symbol_io;

pub use canonical::{Code, Codeword, kraft_sum};
pub use counts::{Symbol, count, entropy};
pub use error::{BitIoError, Error};
pub use jpeg::jpeg_lengths;
pub use lengths::{Merge, Part, lengths, merges};
pub use ranking::Order;

pub(crate) use byte_code::ByteCode;
pub(crate) use bytes::{
    ByteCounts, ByteLengths, SortedBytes, byte_lengths, payload_bits, present_bytes,
};
pub(crate) use msb_bits::{BitSink, BitSource};
pub(crate) use ranked_bytes::RankedBytes;
pub(crate) use ranking::{FULL_SPACE, Ranking, space};

/// The longest codeword, in bits.
pub const MAX_LENGTH: u8 = 23;

/// The most symbols that an alphabet can have.
pub const MAX_ALPHABET: usize = 1 << 20;

/// One number for each length, with a slot for length 0.
pub(crate) type PerLength = [u32; MAX_LENGTH as usize + 1];

fn check_alphabet(size: usize) -> Result<(), Error> {
    match size {
        1..=MAX_ALPHABET => Ok(()),
        _ => Err(Error::AlphabetSize { size }),
    }
}
