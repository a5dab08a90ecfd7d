//! What can be wrong with a model, a message or its digits.

use crate::code::MAX_ALPHABET;

/// Why a message could not be encoded or decoded. An `index` counts from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The alphabet is empty or larger than [`MAX_ALPHABET`].
    #[error("a model has 1 to {MAX_ALPHABET} symbols, not {size}")]
    AlphabetSize {
        /// The size that was given.
        size: usize,
    },
    /// The radix is out of range.
    #[error("a radix is 2 to 256, not {radix}")]
    Radix {
        /// The radix that was given.
        radix: u16,
    },
    /// A symbol has count 0, or lies outside the alphabet.
    #[error("symbol {symbol} does not occur in the model")]
    AbsentSymbol {
        /// The symbol.
        symbol: u32,
    },
    /// Symbols were asked of a model whose counts are all 0.
    #[error("no symbol occurs in the model")]
    Empty,
    /// A decoded symbol does not fit the type asked for.
    #[error("symbol {symbol} does not fit in {bits} bits")]
    SymbolTooWide {
        /// The symbol.
        symbol: u32,
        /// The width of the type.
        bits: u32,
    },
    /// The end-of-message symbol stands inside the message.
    #[error("the end-of-message symbol stands inside the message, at index {index}")]
    EarlyEnd {
        /// Where it stands.
        index: usize,
    },
    /// The message is longer than the caller's cap.
    #[error("no end-of-message symbol follows within {max_length} symbols")]
    NoEnd {
        /// The cap.
        max_length: usize,
    },
    /// A digit is not below the radix.
    #[error("digit {index} is {digit}, which radix {radix} does not have")]
    Digit {
        /// Where it stands.
        index: usize,
        /// Its value.
        digit: u8,
        /// The radix.
        radix: u16,
    },
    /// A character is none of the numerals.
    #[error("character {index} is {character:?}, which is not a digit")]
    Numeral {
        /// Where it stands.
        index: usize,
        /// The character.
        character: char,
    },
}

/// The result has the kind `InvalidData`. Its `downcast` method gives the [`Error`] back.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(std::io::ErrorKind::InvalidData, error)
    }
}
