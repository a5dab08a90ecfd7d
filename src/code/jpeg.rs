//! Codes as JPEG has them (ITU-T T.81, Annex C), which differ from DEFLATE's in three ways.
//!
//! No codeword is all ones, because ones pad the last byte before a marker. No codeword has more than
//! 16 bits. And a code travels as two lists, BITS and HUFFVAL, so the symbols of one length can stand
//! in any order.

use alloc::vec::Vec;

use super::lengths::optimal_lengths;
use super::{Code, Error, Order, PerLength, Ranking};

const LONGEST: u8 = 16;

/// A symbol is a byte.
const ALPHABET: usize = 256;

/// The lengths of the best code for `counts` that JPEG allows: it leaves the word of all ones free, and
/// no codeword has more than `max_length` bits, or more than 16.
///
/// Give them to [`Code::with_order`] with [`Order::Jpeg`]. A symbol with count 0 gets length 0.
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

impl Code {
    /// The code of a JPEG table, over an alphabet of 256. `bits[l - 1]` codewords have `l` bits, and
    /// `huffval` lists their symbols, smallest codeword first.
    ///
    /// ```
    /// use nibhuff::code::Code;
    ///
    /// let bits = [0, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    /// let code = Code::from_jpeg(&bits, &[7, 3, 5])?;
    /// let words = [7u8, 3, 5].map(|symbol| code.codeword(symbol).unwrap().to_string());
    /// assert_eq!(words, ["00", "01", "100"]);
    /// # Ok::<(), nibhuff::code::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `huffval` does not have as many symbols as `bits` counts, or has one twice, or if the Kraft
    /// sum is not above 0 and below 1.
    pub fn from_jpeg(bits: &[u8; 16], huffval: &[u8]) -> Result<Self, Error> {
        let expected = bits.iter().map(|&codes| usize::from(codes)).sum();
        if huffval.len() != expected {
            return Err(Error::HuffvalSize { expected, found: huffval.len() });
        }
        let listed_lengths =
            (1..).zip(bits).flat_map(|(length, &codes)| core::iter::repeat_n(length, codes.into()));
        let mut lengths = [0; ALPHABET];
        for (&symbol, length) in huffval.iter().zip(listed_lengths) {
            if core::mem::replace(&mut lengths[usize::from(symbol)], length) > 0 {
                return Err(Error::RepeatedSymbol { symbol: symbol.into() });
            }
        }
        let count = super::canonical::codes_per_length(&lengths)?;
        check(&lengths, &count)?;
        Ok(Self::assign(&lengths, count, Order::Jpeg, huffval.iter().map(|&symbol| symbol.into())))
    }

    /// BITS and HUFFVAL, as a DHT segment holds them and [`Code::from_jpeg`] takes them.
    ///
    /// # Errors
    ///
    /// If JPEG cannot have these codewords. A code in [`Order::Jpeg`] never fails.
    pub fn to_jpeg(&self) -> Result<([u8; 16], Vec<u8>), Error> {
        if self.order() == Order::Richards {
            return Err(Error::WrongOrder { needed: Order::Jpeg, found: self.order() });
        }
        let count = &self.ranking.count;
        check(self.lengths(), count)?;
        let bits = core::array::from_fn(|nth| count[nth + 1] as u8);
        Ok((bits, self.by_rank.iter().map(|&symbol| symbol as u8).collect()))
    }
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
