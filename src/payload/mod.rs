//! Bytes to bits and back, given a code: the four kinds of payload that a block can have. And `gaps`,
//! which takes bytes out of a plane before any of them.
//!
//! An encoder writes at the front of `out` and returns the payload's size in bytes. A decoder reads
//! from the front of `payload`, which may go on beyond it, and returns the payload's size in bits.

pub(crate) mod gaps;
mod message;
mod padding;
pub(crate) mod pivot;
pub(crate) mod range_coder;
pub(crate) mod runs;
pub(crate) mod serial;

pub use message::MessageCoder;

/// The output has no room for what was to be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Full;

/// What can be wrong with a payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// It needs more bytes than there are.
    CutShort,
    /// The unused bits of the byte at this index are not zero.
    Padding { at: usize },
    /// Bits that an incomplete code leaves unused. A file has no such code.
    UnusedCodeword,
    /// The run that ends in the byte at this index has more bits than the block has left.
    RunPastEnd { at: usize, run: usize, left: usize },
    /// The range coder does not start or end as it must; it has read this many bytes.
    RangeCoder { at: usize },
}
