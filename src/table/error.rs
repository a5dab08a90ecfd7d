//! What can be wrong with a table.

use crate::code::{self, MAX_ALPHABET, MAX_LENGTH};

/// Why a table could not be written or read. An `index` counts nibbles from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The alphabet is empty or larger than [`MAX_ALPHABET`].
    #[error("a table has 1 to {MAX_ALPHABET} symbols, not {size}")]
    AlphabetSize {
        /// The size that was given.
        size: usize,
    },
    /// A length is above [`MAX_LENGTH`].
    #[error("symbol {symbol} has length {length}, above the limit of {MAX_LENGTH}")]
    LengthTooLarge {
        /// The symbol.
        symbol: usize,
        /// Its length.
        length: u8,
    },
    /// A value given as a nibble is above 15.
    #[error("nibble {index} is {value}, above 15")]
    NotANibble {
        /// Where it stands.
        index: usize,
        /// The value.
        value: u8,
    },
    /// A digit takes its run past the end of the alphabet.
    #[error("nibble {index} takes a run to {end} symbols, but the alphabet has {alphabet}")]
    RunPastEnd {
        /// Where the digit stands.
        index: usize,
        /// How many symbols the table would cover with it.
        end: usize,
        /// The alphabet's size.
        alphabet: usize,
    },
    /// The nibbles end before the alphabet does.
    #[error(
        "the table ends where nibble {index} should be, with {symbols} of {alphabet} symbols covered"
    )]
    CutShort {
        /// Where the next nibble would stand.
        index: usize,
        /// How many symbols have a length.
        symbols: usize,
        /// The alphabet's size.
        alphabet: usize,
    },
    /// The last nibble is an M, which needs another after it.
    #[error("the table ends with an M, which needs one more nibble")]
    MissingOperand {
        /// Where the missing nibble would stand.
        index: usize,
    },
    /// Nibbles follow the end of the table.
    #[error("the first {index} nibbles cover all {alphabet} symbols, leaving {extra} over")]
    LeftOver {
        /// Where the first of them stands.
        index: usize,
        /// How many there are.
        extra: usize,
        /// The alphabet's size.
        alphabet: usize,
    },
    /// The nibble that pads the table to a whole byte is not zero.
    #[error("nibble {index} pads the table and must be 0, not {value:X}")]
    Padding {
        /// Where it stands.
        index: usize,
        /// Its value.
        value: u8,
    },
    /// The table's lengths form no code, or a code has no table.
    #[error(transparent)]
    Code(#[from] code::Error),
}

/// The result has the kind `InvalidData`, or `UnexpectedEof` for a table that is cut short. Its
/// `downcast` method gives the [`Error`] back.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::CutShort { .. } | Error::MissingOperand { .. } => {
                std::io::ErrorKind::UnexpectedEof
            }
            _ => std::io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

impl Error {
    /// The index of the nibble at fault, or 0 if the fault is in none.
    pub(crate) fn index(&self) -> usize {
        match *self {
            Self::AlphabetSize { .. } | Self::LengthTooLarge { .. } | Self::Code(_) => 0,
            Self::NotANibble { index, .. }
            | Self::RunPastEnd { index, .. }
            | Self::CutShort { index, .. }
            | Self::MissingOperand { index }
            | Self::LeftOver { index, .. }
            | Self::Padding { index, .. } => index,
        }
    }
}
