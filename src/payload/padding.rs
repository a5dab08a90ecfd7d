//! How a payload of bits ends: it must fit its room, stay within its input, and be padded with zeros.

use super::{Fault, Full};
use crate::code::{BitSink, BitSource};

impl BitSink<'_> {
    /// Returns the size in bytes.
    pub(super) fn finish(self) -> Result<usize, Full> {
        self.size().ok_or(Full)
    }
}

impl BitSource<'_> {
    #[inline]
    pub(super) fn check_within(&self) -> Result<(), Fault> {
        if self.is_overrun() { Err(Fault::CutShort) } else { Ok(()) }
    }

    /// Checks the padding of a block's payload, and returns the number of bits read.
    pub(super) fn finish(self) -> Result<usize, Fault> {
        self.check_within()?;
        let bits = self.bits_read() as usize;
        match self.peek((bits.next_multiple_of(8) - bits) as u8) {
            0 => Ok(bits),
            _ => Err(Fault::Padding { at: self.bytes_read() - 1 }),
        }
    }
}
