//! A canonical code for any alphabet, and what there is to know about it.

use alloc::{vec, vec::Vec};
use core::fmt;

use super::lookup::Lookup;
use super::{
    Error, MAX_LENGTH, Order, PerLength, Ranking, Symbol, check_alphabet, counts, jpeg, lengths,
};

/// The bits that stand for one symbol. It prints as zeros and ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Codeword {
    bits: u32,
    length: u8,
}

impl Codeword {
    /// The codeword as a number. Its most significant bit is sent first.
    pub fn bits(self) -> u32 {
        self.bits
    }

    /// The number of bits, 1 to 23.
    pub fn length(self) -> u8 {
        self.length
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&alloc::format!("{:01$b}", self.bits, usize::from(self.length)))
    }
}

/// A canonical prefix code. Its lengths are checked as it is built, so every `Code` is valid.
///
/// ```
/// use nibhuff::code::{Code, Order};
///
/// let words = |code: Code| code.iter().map(|(_, word)| word.to_string()).collect::<Vec<_>>();
/// assert_eq!(words(Code::from_lengths(&[2, 1, 2])?), ["01", "1", "00"]);
/// assert_eq!(words(Code::with_order(&[2, 1, 2], Order::Deflate)?), ["10", "0", "11"]);
/// assert!(Code::from_lengths(&[1, 1, 1]).is_err());
/// # Ok::<(), nibhuff::code::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    /// The length and the codeword of each symbol.
    pub(super) lengths: Vec<u8>,
    pub(super) bits: Vec<u32>,
    order: Order,
    /// The symbols that have a code, in the order of their codewords.
    pub(super) by_rank: Vec<u32>,
    pub(super) ranking: Ranking,
    pub(super) lookup: Lookup,
}

impl Code {
    /// The optimal code for `counts`, in Richards's order.
    ///
    /// A symbol with count 0 gets no code. If later messages may have symbols that the counted ones
    /// lacked, raise each count to 1:
    ///
    /// ```
    /// use nibhuff::code::{self, Code};
    ///
    /// let mut counts = code::count(b"the sample has no capitals", 128)?;
    /// assert!(Code::from_counts(&counts)?.encode(b"Hello").is_err());
    /// counts.iter_mut().for_each(|count| *count = (*count).max(1));
    /// assert!(Code::from_counts(&counts)?.encode(b"Hello").is_ok());
    /// # Ok::<(), code::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the alphabet's size is out of range, or every count is zero.
    pub fn from_counts(counts: &[u64]) -> Result<Self, Error> {
        Self::from_lengths(&lengths(counts, MAX_LENGTH)?)
    }

    /// The code with these lengths, in Richards's order.
    ///
    /// # Errors
    ///
    /// As for [`Code::with_order`].
    pub fn from_lengths(lengths: &[u8]) -> Result<Self, Error> {
        Self::with_order(lengths, Order::Richards)
    }

    /// The code with these lengths, in the given order.
    ///
    /// # Errors
    ///
    /// If the alphabet's size or a length is out of range, or the Kraft sum is not 1. A lone symbol of
    /// length 1 is allowed, and has the code `0`. [`Order::Jpeg`] instead needs a sum below 1, byte
    /// symbols and lengths up to 16, as [`jpeg_lengths`](super::jpeg_lengths) gives them.
    pub fn with_order(lengths: &[u8], order: Order) -> Result<Self, Error> {
        let count = codes_per_length(lengths)?;
        let is_lone = count[1] == 1 && count[2..].iter().all(|&codes| codes == 0);
        if order == Order::Jpeg {
            jpeg::check(lengths, &count)?;
        } else if !is_lone {
            Ranking::check_complete(&count)?;
        }
        Ok(Self::assign_by_symbol(lengths, count, order))
    }

    /// The code with these lengths in [`Order::Deflate`], which may leave codewords unused.
    /// Richards's order has no such form.
    ///
    /// # Errors
    ///
    /// If the alphabet's size or a length is out of range, or the Kraft sum is 0 or above 1.
    pub fn allowing_incomplete(lengths: &[u8]) -> Result<Self, Error> {
        let count = codes_per_length(lengths)?;
        match Ranking::check_complete(&count) {
            Ok(()) | Err(Error::Incomplete { .. }) => {
                Ok(Self::assign_by_symbol(lengths, count, Order::Deflate))
            }
            Err(error) => Err(error),
        }
    }

    /// Hands out codewords by the symbols' numbers, as `order` asks.
    fn assign_by_symbol(lengths: &[u8], count: PerLength, order: Order) -> Self {
        let coded = (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0);
        match order {
            Order::Richards => Self::assign(lengths, count, order, coded.rev()),
            Order::Deflate | Order::Jpeg => Self::assign(lengths, count, order, coded),
        }
    }

    /// Gives each of `symbols` in turn the smallest free codeword of its length.
    pub(super) fn assign(
        lengths: &[u8],
        count: PerLength,
        order: Order,
        symbols: impl Iterator<Item = usize>,
    ) -> Self {
        let ranking = Ranking::new(count, order);
        let mut bits = vec![0; lengths.len()];
        let mut by_rank = vec![0; lengths.len() - count[0] as usize];
        let mut next_rank = ranking.first_rank;
        for symbol in symbols {
            let length = lengths[symbol];
            let rank = &mut next_rank[usize::from(length)];
            by_rank[*rank as usize] = symbol as u32;
            bits[symbol] = ranking.bits(*rank as usize, length);
            *rank += 1;
        }
        Self {
            lengths: lengths.to_vec(),
            bits,
            order,
            by_rank,
            lookup: Lookup::new(&ranking),
            ranking,
        }
    }

    /// The length of each symbol of the alphabet; 0 where it has no code.
    pub fn lengths(&self) -> &[u8] {
        &self.lengths
    }

    /// The rule that gave the codewords.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The length of the longest codeword.
    #[inline]
    pub fn longest(&self) -> u8 {
        self.ranking.longest
    }

    /// The codeword of `symbol`, if it has one.
    #[inline]
    pub fn codeword(&self, symbol: impl Symbol) -> Option<Codeword> {
        let symbol = symbol.into() as usize;
        let length = *self.lengths.get(symbol).filter(|&&length| length > 0)?;
        Some(Codeword { bits: self.bits[symbol], length })
    }

    /// Each symbol that has a code with its codeword, lowest symbol first.
    pub fn iter(&self) -> impl Iterator<Item = (u32, Codeword)> + '_ {
        (0..self.lengths.len() as u32).filter_map(|symbol| Some((symbol, self.codeword(symbol)?)))
    }

    /// For each length in use, shortest first: its smallest codeword and its number of codewords.
    pub fn smallest_codewords(&self) -> impl Iterator<Item = (Codeword, usize)> + '_ {
        (1..=self.longest()).filter_map(|length| {
            let bits = self.ranking.smallest[usize::from(length)];
            let count = self.ranking.count[usize::from(length)] as usize;
            (count > 0).then_some((Codeword { bits, length }, count))
        })
    }

    /// The bits that a message with these counts takes.
    ///
    /// # Errors
    ///
    /// If a symbol occurs that has no code.
    pub fn payload_bits(&self, counts: &[u64]) -> Result<u128, Error> {
        let mut present = counts.iter().zip(0u32..).filter(|&(&count, _)| count > 0);
        present.try_fold(0, |sum, (&count, symbol)| {
            let word = self.codeword(symbol).ok_or(Error::NoCodeword { symbol })?;
            Ok(sum + u128::from(count) * u128::from(word.length))
        })
    }

    /// The bits a symbol that a message with these counts takes; 0 for an empty message.
    ///
    /// # Errors
    ///
    /// If a symbol occurs that has no code.
    pub fn mean_length(&self, counts: &[u64]) -> Result<f64, Error> {
        Ok(self.payload_bits(counts)? as f64 / counts::total(counts).max(1) as f64)
    }
}

/// The sum of 2^-length over the lengths that are not 0. It is 1 for a complete code.
///
/// ```
/// assert_eq!(nibhuff::code::kraft_sum(&[2, 2, 0, 3]), 0.625);
/// ```
pub fn kraft_sum(lengths: &[u8]) -> f64 {
    let coded = lengths.iter().filter(|&&length| length > 0);
    coded.fold(0.0, |sum, &length| sum + libm::scalbn(1.0, -i32::from(length)))
}

pub(super) fn codes_per_length(lengths: &[u8]) -> Result<PerLength, Error> {
    check_alphabet(lengths.len())?;
    let mut count = PerLength::default();
    for (&length, symbol) in lengths.iter().zip(0..) {
        match count.get_mut(usize::from(length)) {
            Some(codes) => *codes += 1,
            None => return Err(Error::LengthTooLarge { symbol, length }),
        }
    }
    Ok(count)
}
