//! What can be wrong with a bundle, or with the items for one.

use super::MAX_ITEMS;
use super::phrases::MAX_DEPTH;
use crate::{code, table};

/// Why a bundle could not be written or read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are more than [`MAX_ITEMS`] items.
    #[error("a bundle holds at most {MAX_ITEMS} items")]
    TooManyItems,
    /// The bundle would reach 512 MiB, or the codewords of one item 256 MiB.
    #[error("a bundle must stay below 512 MiB, and each coded item below 256 MiB")]
    TooLarge,
    /// The bytes do not start with [`MAGIC`](super::MAGIC).
    #[error("not a bundle")]
    NotABundle,
    /// The bundle is of a version that this release does not know.
    #[error("the bundle is of version {version}, which needs a newer nibhuff")]
    UnknownVersion {
        /// The version that it gives.
        version: u8,
    },
    /// The bytes end before the bundle does.
    #[error("the bundle is cut short")]
    CutShort,
    /// The table is corrupt.
    #[error("the table is corrupt: {0}")]
    Table(table::Error),
    /// The table's lengths are no complete code.
    #[error("the table is corrupt: {0}")]
    Code(code::Error),
    /// The index starts a group elsewhere than at the end of the item before it.
    #[error("the index starts item {item} at bit {stated}, not at bit {expected}")]
    Start {
        /// The first item of the group.
        item: usize,
        /// The bit that the index gives.
        stated: u32,
        /// The bit at which the earlier items end, or the payload starts.
        expected: u32,
    },
    /// The bits that fill the last byte of the index, the dictionary or the payload are not zero.
    #[error("the padding in byte {offset} is not zero")]
    Padding {
        /// The byte's place in the bundle.
        offset: usize,
    },
    /// The checksum differs from that of the bytes before it.
    #[error("the bundle is damaged: its checksum is {stored:08X}, but should be {computed:08X}")]
    Checksum {
        /// The checksum in the bundle.
        stored: u32,
        /// The checksum of its bytes.
        computed: u32,
    },
    /// An item ends within a codeword.
    #[error("item {item} ends within a codeword")]
    PartialCodeword {
        /// The item's index.
        item: usize,
    },
    /// The items of a bundle with phrases, or one phrase, would have more than
    /// [`MAX_BYTES_WITH_PHRASES`](super::MAX_BYTES_WITH_PHRASES).
    #[error("with phrases, the items together and each phrase must stay below 16 MiB")]
    TooLargeForPhrases,
    /// A field of a bundle with phrases is out of range, or disagrees with the rest.
    #[error("the field `{name}` does not fit the rest of the bundle")]
    Field {
        /// The field's name in the specification.
        name: &'static str,
    },
    /// A phrase has a part that is no symbol, or is the end symbol.
    #[error("symbol {symbol} has a part that is the end symbol, or no symbol at all")]
    Part {
        /// The phrase's symbol.
        symbol: u32,
    },
    /// Phrases are nested more than 16 deep, or one contains itself.
    #[error("the phrases in symbol {symbol} are nested more than {MAX_DEPTH} deep")]
    TooDeep {
        /// The outermost phrase's symbol.
        symbol: u32,
    },
}

/// The result has the kind `InvalidData`, or `UnexpectedEof` for a bundle that is cut short. Its
/// `downcast` method gives the [`Error`] back.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::CutShort => std::io::ErrorKind::UnexpectedEof,
            _ => std::io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
