//! Bits that fill each byte from the top, moved a word at a time.

use super::{Fault, Full};

pub(super) struct BitSink<'a> {
    out: &'a mut [u8],
    /// How many bytes are done. It goes on counting when `out` is full.
    written: usize,
    /// Its low `pending_bits` bits are not yet written.
    pending: u64,
    pending_bits: u32,
}

impl<'a> BitSink<'a> {
    pub fn new(out: &'a mut [u8]) -> Self {
        Self { out, written: 0, pending: 0, pending_bits: 0 }
    }

    /// Adds the number `bits` in `count` bits, at most 32.
    #[inline]
    pub fn put(&mut self, bits: u32, count: u8) {
        self.pending = self.pending << count | u64::from(bits);
        self.pending_bits += u32::from(count);
        if self.pending_bits >= 32 {
            self.pending_bits -= 32;
            self.write(&((self.pending >> self.pending_bits) as u32).to_be_bytes());
        }
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        if let Some(out) = self.out.get_mut(self.written..self.written + bytes.len()) {
            out.copy_from_slice(bytes);
        }
        self.written += bytes.len();
    }

    /// Pads the last byte with zeros, and returns the size in bytes.
    pub fn finish(mut self) -> Result<usize, Full> {
        let last = ((self.pending << (32 - self.pending_bits)) as u32).to_be_bytes();
        self.write(&last[..self.pending_bits.div_ceil(8) as usize]);
        if self.written <= self.out.len() { Ok(self.written) } else { Err(Full) }
    }
}

/// Reads zeros beyond the end, so that the hot loop need not look; [`BitSource::finish`] does.
pub(super) struct BitSource<'a> {
    bytes: &'a [u8],
    /// The first byte that is not yet whole in `ahead`.
    next: usize,
    /// The coming bits, from the top.
    ahead: u64,
    ahead_bits: u32,
}

impl<'a> BitSource<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, next: 0, ahead: 0, ahead_bits: 0 }
    }

    /// Makes sure of 56 bits to peek at and skip.
    #[inline]
    pub fn refill(&mut self) {
        let rest = self.bytes.get(self.next..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(&word) => word,
            None => core::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)),
        };
        self.ahead |= u64::from_be_bytes(word) >> self.ahead_bits;
        self.next += (63 - self.ahead_bits as usize) / 8;
        self.ahead_bits |= 56;
    }

    /// The next `count` bits, 0 to 32.
    #[inline]
    pub fn peek(&self, count: u8) -> u32 {
        (self.ahead >> 1 >> (63 - count)) as u32
    }

    #[inline]
    pub fn skip(&mut self, count: u8) {
        self.ahead <<= count;
        self.ahead_bits -= u32::from(count);
    }

    /// The number of bytes that the bits read so far touch.
    #[inline]
    pub fn bytes_read(&self) -> usize {
        self.next - self.ahead_bits as usize / 8
    }

    #[inline]
    pub fn check_within(&self) -> Result<(), Fault> {
        if self.bytes_read() <= self.bytes.len() { Ok(()) } else { Err(Fault::CutShort) }
    }

    /// Checks the padding of a block's payload, and returns the number of bits read.
    pub fn finish(self) -> Result<usize, Fault> {
        self.check_within()?;
        let padding = (self.ahead_bits % 8) as u8;
        match self.peek(padding) {
            0 => Ok(8 * self.bytes_read() - usize::from(padding)),
            _ => Err(Fault::Padding { at: self.bytes_read() - 1 }),
        }
    }
}
