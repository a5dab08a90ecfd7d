//! A code to and from the two lists in which JPEG sends it: BITS and HUFFVAL (ITU-T T.81, Annex C).

use alloc::vec::Vec;

use super::canonical::codes_per_length;
use super::jpeg::{ALPHABET, check};
use super::{Code, Error, Order};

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
        let count = codes_per_length(&lengths)?;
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
