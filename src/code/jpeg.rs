//! The lengths that JPEG allows (ITU-T T.81, Annex C), and the best of them for given counts.
//!
//! No codeword is all ones, because ones pad the last byte before a marker. No codeword has more than
//! 16 bits, and every symbol is a byte.

use alloc::vec::Vec;

use super::lengths::optimal_lengths;
use super::{Error, PerLength, Ranking};

const LONGEST: u8 = 16;

/// A symbol is a byte.
pub(super) const ALPHABET: usize = 256;

/// The lengths of the best code for `counts` that JPEG allows: it leaves the word of all ones free, and
/// no codeword has more than `max_length` bits, or more than 16.
///
/// Give them to [`Code::with_order`](super::Code::with_order) with [`Order::Jpeg`](super::Order::Jpeg).
/// A symbol with count 0 gets length 0.
///
/// ```
/// use nibhuff::code::{self, Code, Order};
///
/// let lengths = code::jpeg_lengths(&[5, 0, 9, 2], 16)?;
/// assert_eq!(lengths, [2, 0, 1, 3]);
/// let (bits, huffval) = Code::with_order(&lengths, Order::Jpeg)?.to_jpeg()?;
/// assert_eq!(bits, [1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
/// assert_eq!(huffval, [2, 0, 3]);
/// # Ok::<(), code::Error>(())
/// ```
///
/// # Errors
///
/// If the alphabet's size is out of range, a symbol above 255 occurs, or `max_length` is too small.
pub fn jpeg_lengths(counts: &[u64], max_length: u8) -> Result<Vec<u8>, Error> {
    check_bytes(counts.iter().map(|&count| count > 0))?;
    optimal_lengths(counts, max_length.min(LONGEST), 1)
}

/// Fails unless JPEG allows `lengths`, of which `count[l]` are `l`.
pub(super) fn check(lengths: &[u8], count: &PerLength) -> Result<(), Error> {
    check_bytes(lengths.iter().map(|&length| length > 0))?;
    if let Some((symbol, &length)) = (0..).zip(lengths).find(|&(_, &length)| length > LONGEST) {
        return Err(Error::TooLongForJpeg { symbol, length });
    }
    // Codewords are handed out from zero upward, so only a complete code reaches the word of all ones.
    match Ranking::check_complete(count) {
        Err(Error::Incomplete { .. }) => {}
        Ok(()) => return Err(Error::AllOnes),
        Err(error) => return Err(error),
    }
    match (1..=LONGEST).find(|&length| count[usize::from(length)] > u8::MAX.into()) {
        Some(length) => Err(Error::TooManyForJpeg { length }),
        None => Ok(()),
    }
}

/// Fails if a symbol that is no byte is in use.
fn check_bytes(is_used: impl Iterator<Item = bool>) -> Result<(), Error> {
    match (0..).zip(is_used).skip(ALPHABET).find(|&(_, is_used)| is_used) {
        Some((symbol, _)) => Err(Error::SymbolTooWide { symbol, bits: u8::BITS }),
        None => Ok(()),
    }
}
