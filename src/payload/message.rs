//! A wrapper around [`Code`] for bytes, kept for the programs that use it.

use alloc::vec::Vec;

use crate::code::{Code, Error};

/// A [`Code`] whose symbols are bytes. New programs should use the code itself: this only forwards to
/// [`Code::encode`] and [`Code::decode_into`], which take symbols of any width.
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
