//! Serial order without a frame, for short messages that share one code.

use alloc::{vec, vec::Vec};

use super::Fault;
use super::msb_bits::BitSource;
use super::serial::{self, CodeReader};
use crate::code::{ByteLengths, Code, Error};

/// Codes slices of bytes with one prebuilt [`Code`], with no frame, table or checksum.
///
/// A message is its codewords, most significant bit first, padded with zeros to a whole byte. The
/// caller keeps its length, since padding can look like codewords.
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
    lengths: ByteLengths,
    codewords: [u32; 256],
    reader: CodeReader,
}

impl MessageCoder {
    /// Prepares the tables for `code`, which may be in either order.
    ///
    /// # Errors
    ///
    /// If a symbol above 255 has a code.
    pub fn new(code: &Code) -> Result<Self, Error> {
        let (mut lengths, mut codewords) = ([0; 256], [0; 256]);
        for (symbol, word) in code.iter() {
            let byte = u8::try_from(symbol)
                .map_err(|_| Error::SymbolTooWide { symbol, bits: u8::BITS })?;
            (lengths[usize::from(byte)], codewords[usize::from(byte)]) =
                (word.length(), word.bits());
        }
        let by_rank =
            core::array::from_fn(|rank| code.by_rank.get(rank).map_or(0, |&symbol| symbol as u8));
        Ok(Self { lengths, codewords, reader: CodeReader::new(&code.layout, &by_rank) })
    }

    /// The coded form of `message`.
    ///
    /// # Errors
    ///
    /// If one of its bytes has no code.
    pub fn encode(&self, message: &[u8]) -> Result<Vec<u8>, Error> {
        let bits = message.iter().try_fold(0, |bits: u64, &byte| {
            match self.lengths[usize::from(byte)] {
                0 => Err(Error::NoCodeword { symbol: byte.into() }),
                length => Ok(bits + u64::from(length)),
            }
        })?;
        let mut packed = vec![0; bits.div_ceil(8) as usize];
        let written = serial::encode(&self.lengths, &self.codewords, message, &mut packed);
        debug_assert_eq!(written, Ok(packed.len()));
        Ok(packed)
    }

    /// Fills `message` from the front of `packed`, and returns how many bytes of that it used.
    ///
    /// # Errors
    ///
    /// If `packed` ends too soon, or has bits that match no codeword.
    pub fn decode(&self, packed: &[u8], message: &mut [u8]) -> Result<usize, Error> {
        let mut source = BitSource::new(packed);
        match self.reader.read_all(&mut source, message) {
            Ok(()) => Ok(source.bytes_read()),
            Err(Fault::UnusedCodeword) => Err(Error::UnusedCodeword),
            Err(_) => Err(Error::EndOfInput),
        }
    }
}
