//! Each symbol's share of the interval, and whole messages coded with those shares.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::coder::{Decoder, Encoder};
use super::{Error, Radix};
use crate::code::{MAX_ALPHABET, Symbol};

/// A share of the interval for each symbol, in proportion to its count.
///
/// The shares are laid out from the last symbol upward, as Richards's codes are.
///
/// ```
/// let model = nibhuff::arithmetic::Model::from_counts(&[12, 42, 9, 30, 7])?;
/// assert_eq!((model.share(4u8), model.share(2u8), model.total()), (Some(0..7), Some(37..46), 100));
/// # Ok::<(), nibhuff::arithmetic::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    /// Symbol `s` has the share `tops[s + 1]..tops[s]`. For the counts 5, 2, 3 this is 10, 5, 3, 0.
    tops: Vec<u128>,
}

impl Model {
    /// The model in which symbol `s` has the weight `counts[s]`. The counts are used exactly, and may
    /// add up to more than 2^64. A symbol with count 0 has no share, and cannot be coded.
    ///
    /// # Errors
    ///
    /// If the alphabet's size is out of range.
    pub fn from_counts(counts: &[u64]) -> Result<Self, Error> {
        if !(1..=MAX_ALPHABET).contains(&counts.len()) {
            return Err(Error::AlphabetSize { size: counts.len() });
        }
        let mut tops = vec![0; counts.len() + 1];
        for (symbol, &count) in counts.iter().enumerate().rev() {
            tops[symbol] = tops[symbol + 1] + u128::from(count);
        }
        Ok(Self { tops })
    }

    /// The sum of the counts.
    pub fn total(&self) -> u128 {
        self.tops[0]
    }

    /// The part of `0..total` that belongs to `symbol`, if it occurs.
    pub fn share(&self, symbol: impl Symbol) -> Option<Range<u128>> {
        let &[top, bottom] = self.tops.get(symbol.into() as usize..)?.first_chunk()?;
        (bottom < top).then_some(bottom..top)
    }

    /// The digits of `message`, one in each `u8`, for a decoder that knows the message's length.
    ///
    /// # Errors
    ///
    /// If a symbol does not occur in the model.
    pub fn encode<S: Symbol>(&self, message: &[S], radix: Radix) -> Result<Vec<u8>, Error> {
        self.encode_all(message.iter().copied(), radix)
    }

    /// The digits of `message` and then of `end`, which tells the decoder to stop.
    ///
    /// ```
    /// use nibhuff::arithmetic::{Model, Radix};
    ///
    /// const END: u16 = 256;
    /// let model = Model::from_counts(&[1; 257])?;
    /// let digits = model.encode_with_end(&[104, 105], END, Radix::BYTES)?;
    /// assert_eq!(model.decode_to_end(&digits, END, Radix::BYTES, 1000)?, [104, 105]);
    /// # Ok::<(), nibhuff::arithmetic::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `end` or another symbol does not occur in the model, or `end` stands in `message`.
    pub fn encode_with_end<S: Symbol>(
        &self,
        message: &[S],
        end: S,
        radix: Radix,
    ) -> Result<Vec<u8>, Error> {
        if let Some(index) = message.iter().position(|&symbol| symbol.into() == end.into()) {
            return Err(Error::EarlyEnd { index });
        }
        self.encode_all(message.iter().copied().chain([end]), radix)
    }

    /// The first `length` symbols that `digits` stand for.
    ///
    /// Any digits stand for a message of any length, so damage goes unseen. Time and memory grow with
    /// `length`: bound it, if it comes from outside.
    ///
    /// # Errors
    ///
    /// If a digit is not below the radix, a symbol does not fit `S`, or the model has no symbol to give.
    pub fn decode<S: Symbol>(
        &self,
        digits: &[u8],
        radix: Radix,
        length: usize,
    ) -> Result<Vec<S>, Error> {
        radix.check(digits)?;
        let mut decoder = Decoder::new(digits, radix);
        (0..length).map(|_| self.next_symbol(&mut decoder)).collect()
    }

    /// The symbols that `digits` stand for, up to `end` and without it.
    ///
    /// # Errors
    ///
    /// If more than `max_length` symbols come before `end`, `end` does not occur in the model, a digit
    /// is not below the radix, or a symbol does not fit `S`.
    pub fn decode_to_end<S: Symbol>(
        &self,
        digits: &[u8],
        end: S,
        radix: Radix,
        max_length: usize,
    ) -> Result<Vec<S>, Error> {
        self.required_share(end)?;
        radix.check(digits)?;
        let mut decoder = Decoder::new(digits, radix);
        let mut message = Vec::new();
        loop {
            let symbol: S = self.next_symbol(&mut decoder)?;
            if symbol.into() == end.into() {
                return Ok(message);
            }
            if message.len() == max_length {
                return Err(Error::NoEnd { max_length });
            }
            message.push(symbol);
        }
    }

    fn required_share(&self, symbol: impl Symbol) -> Result<Range<u128>, Error> {
        self.share(symbol).ok_or(Error::AbsentSymbol { symbol: symbol.into() })
    }

    fn encode_all(
        &self,
        message: impl Iterator<Item = impl Symbol>,
        radix: Radix,
    ) -> Result<Vec<u8>, Error> {
        let mut encoder = Encoder::new(radix);
        for symbol in message {
            encoder.narrow(self.required_share(symbol)?, self.total());
        }
        Ok(encoder.finish())
    }

    fn next_symbol<S: Symbol>(&self, decoder: &mut Decoder<'_>) -> Result<S, Error> {
        if self.total() == 0 {
            return Err(Error::Empty);
        }
        let part = decoder.part(self.total());
        // The tops fall from symbol to symbol, so the last one above `part` has the share that holds it.
        let symbol = (self.tops.partition_point(|&top| top > part) - 1) as u32;
        decoder.narrow(self.required_share(symbol)?, self.total());
        S::try_from(symbol)
            .map_err(|_| Error::SymbolTooWide { symbol, bits: 8 * size_of::<S>() as u32 })
    }
}
