//! Serial order without a frame, for short messages that share one code.

use alloc::vec::Vec;

use crate::code::{Code, Error};

/// Codes slices of bytes with one prebuilt [`Code`], with no frame, table or checksum.
///
/// A message is its codewords, most significant bit first, padded with zeros to a whole byte. The
/// caller keeps its length, since padding can look like codewords.
///
/// [`Code::encode`] and [`Code::decode`] do the same for symbols of any width.
///
/// ```
/// use nibhuff::MessageCoder;
/// use nibhuff::code::{self, Code};
///
/// let code = Code::from_counts(&code::count(b"a typical message", 256)?)?;
/// let coder = MessageCoder::new(&code)?;
/// let packed = coder.encode(b"a massage")?;
///
/// let mut message = [0; 9];
/// assert_eq!(coder.decode(&packed, &mut message)?, packed.len());
/// assert_eq!(&message, b"a massage");
/// # Ok::<(), code::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MessageCoder {
    code: Code,
}

impl MessageCoder {
    /// The coder for `code`, which may be in any order.
    ///
    /// # Errors
    ///
    /// If a symbol above 255 has a code.
    pub fn new(code: &Code) -> Result<Self, Error> {
        match code.iter().find(|&(symbol, _)| symbol > u8::MAX.into()) {
            Some((symbol, _)) => Err(Error::SymbolTooWide { symbol, bits: u8::BITS }),
            None => Ok(Self { code: code.clone() }),
        }
    }

    /// The coded form of `message`.
    ///
    /// # Errors
    ///
    /// If one of its bytes has no code.
    pub fn encode(&self, message: &[u8]) -> Result<Vec<u8>, Error> {
        self.code.encode(message)
    }

    /// Fills `message` from the front of `packed`, and returns how many bytes of that it used.
    ///
    /// # Errors
    ///
    /// If `packed` ends too soon, or has bits that match no codeword.
    pub fn decode(&self, packed: &[u8], message: &mut [u8]) -> Result<usize, Error> {
        self.code.decode_into(packed, message)
    }
}
