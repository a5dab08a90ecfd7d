//! What can be wrong with counts, lengths and symbols.

use no_std_io2::io;

use super::{MAX_ALPHABET, MAX_LENGTH, Order};

/// Why a code could not be built or used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The alphabet is empty or larger than [`MAX_ALPHABET`].
    #[error("an alphabet has 1 to {MAX_ALPHABET} symbols, not {size}")]
    AlphabetSize {
        /// The size that was given.
        size: usize,
    },
    /// A symbol lies outside the alphabet.
    #[error("symbol {symbol} is outside the alphabet of {alphabet} symbols")]
    OutsideAlphabet {
        /// The symbol.
        symbol: u32,
        /// The alphabet's size.
        alphabet: usize,
    },
    /// Every length is zero.
    #[error("no symbol has a code")]
    Empty,
    /// The limit on lengths is above [`MAX_LENGTH`].
    #[error("the longest code can have at most {MAX_LENGTH} bits, not {limit}")]
    LimitTooLarge {
        /// The limit that was given.
        limit: u8,
    },
    /// The limit on lengths leaves too few codewords.
    #[error(
        "{symbols} symbols do not fit in {limit}-bit codes; the least possible limit is {least}"
    )]
    LimitTooSmall {
        /// The limit that was given.
        limit: u8,
        /// How many symbols need a code.
        symbols: usize,
        /// The least limit that works.
        least: u8,
    },
    /// A length is above [`MAX_LENGTH`].
    #[error("symbol {symbol} has length {length}, above the limit of {MAX_LENGTH}")]
    LengthTooLarge {
        /// The symbol.
        symbol: u32,
        /// Its length.
        length: u8,
    },
    /// The lengths ask for more codewords than there are.
    #[error(
        "the lengths are over-subscribed: their Kraft sum is {numerator}/{denominator}, above 1"
    )]
    OverSubscribed {
        /// The Kraft sum's numerator, in lowest terms.
        numerator: u64,
        /// Its denominator.
        denominator: u64,
    },
    /// The lengths leave codewords unused.
    #[error("the lengths are incomplete: their Kraft sum is {numerator}/{denominator}, below 1")]
    Incomplete {
        /// The Kraft sum's numerator, in lowest terms.
        numerator: u64,
        /// Its denominator.
        denominator: u64,
    },
    /// A symbol to be coded has no codeword.
    #[error("symbol {symbol} has no code")]
    NoCodeword {
        /// The symbol.
        symbol: u32,
    },
    /// A symbol of the code does not fit the type asked for.
    #[error("symbol {symbol} does not fit in {bits} bits")]
    SymbolTooWide {
        /// The symbol.
        symbol: u32,
        /// The width of the type.
        bits: u32,
    },
    /// The bits are the start of no codeword, which only an incomplete code allows.
    #[error("the bits match no codeword")]
    UnusedCodeword,
    /// The input ended before a codeword did.
    #[error("the input ends before the codeword does")]
    EndOfInput,
    /// The caller's buffer has no room for the coded symbols.
    #[error("the coded symbols take {needed} bytes, but the buffer has {room}")]
    OutputTooSmall {
        /// Their size.
        needed: usize,
        /// The buffer's size.
        room: usize,
    },
    /// The form asked for would be read back as other codewords.
    #[error("this needs a code in {needed:?} order, not in {found:?} order")]
    WrongOrder {
        /// The order that the form stands for.
        needed: Order,
        /// The code's order.
        found: Order,
    },
    /// The lengths are complete, so one codeword is all ones.
    #[error("the lengths use the codeword of all ones, which JPEG reserves")]
    AllOnes,
    /// A length is above JPEG's limit of 16.
    #[error("symbol {symbol} has length {length}, above JPEG's limit of 16")]
    TooLongForJpeg {
        /// The symbol.
        symbol: u32,
        /// Its length.
        length: u8,
    },
    /// All 256 symbols have one length, which a byte of JPEG's BITS cannot count.
    #[error("256 symbols have length {length}, but JPEG allows 255 of one length")]
    TooManyForJpeg {
        /// The length.
        length: u8,
    },
    /// JPEG's BITS and HUFFVAL disagree on the number of symbols.
    #[error("BITS counts {expected} symbols, but HUFFVAL has {found}")]
    HuffvalSize {
        /// The sum of BITS.
        expected: usize,
        /// The size of HUFFVAL.
        found: usize,
    },
    /// A symbol stands twice in JPEG's HUFFVAL.
    #[error("symbol {symbol} stands twice in HUFFVAL")]
    RepeatedSymbol {
        /// The symbol.
        symbol: u32,
    },
}

/// The result has the kind `InvalidData`, or `UnexpectedEof` for input that ends too soon. Its
/// `downcast` method gives the [`Error`] back.
#[cfg(feature = "std")]
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::EndOfInput => Self::new(io::ErrorKind::UnexpectedEof, error),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}

/// A failure on a `bitstream-io` reader or writer: its own, or an error `E` in what went through it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BitIoError<E> {
    /// The reader or writer failed. With the `std` feature this is a `std::io::Error`.
    #[error(transparent)]
    Io(io::Error),
    /// The data is wrong, or ends too early.
    #[error(transparent)]
    Invalid(#[from] E),
}

/// A reader's or writer's own error comes back as it was.
#[cfg(feature = "std")]
impl<E: Into<io::Error>> From<BitIoError<E>> for io::Error {
    fn from(error: BitIoError<E>) -> Self {
        match error {
            BitIoError::Io(error) => error,
            BitIoError::Invalid(error) => error.into(),
        }
    }
}
