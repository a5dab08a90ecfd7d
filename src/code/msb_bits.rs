//! Bits that fill each byte from the top, moved 64 at a time and without a branch on their values.

/// How many bits fit between two flushes of a sink, or two refills of a source: a word of 64, less a
/// byte that may be only partly used.
pub(crate) const BATCH_BITS: u8 = 56;

pub(crate) struct BitSink<'a> {
    out: &'a mut [u8],
    /// How many whole bytes are done. It goes on counting when `out` is full.
    written: usize,
    /// Its low `pending_bits` bits come after those bytes.
    pending: u64,
    pending_bits: u32,
}

impl<'a> BitSink<'a> {
    /// The sink may change up to 8 bytes of `out` beyond the bits that it is given.
    pub fn new(out: &'a mut [u8]) -> Self {
        Self { out, written: 0, pending: 0, pending_bits: 0 }
    }

    /// Adds the number `bits` in `count` bits. Flush before more than [`BATCH_BITS`] have been added.
    #[inline]
    pub fn push(&mut self, bits: u32, count: u8) {
        self.pending = self.pending << count | u64::from(bits);
        self.pending_bits += u32::from(count);
    }

    /// Writes all bits so far, with zeros after them.
    ///
    /// It always stores 8 bytes, but moves on only by the whole ones. Of 19 pending bits, 16 are then
    /// done, and 3 stay pending: the next flush writes their byte again.
    #[inline]
    pub fn flush(&mut self) {
        // Two shifts, because one by 64 would overflow.
        let word = (self.pending << 1 << (63 - self.pending_bits)).to_be_bytes();
        match self.out.get_mut(self.written..self.written + word.len()) {
            Some(out) => out.copy_from_slice(&word),
            None => store_near_end(self.out, self.written, word),
        }
        self.written += self.pending_bits as usize / 8;
        self.pending_bits %= 8;
    }

    /// [`BitSink::push`], then [`BitSink::flush`].
    #[inline]
    pub fn put(&mut self, bits: u32, count: u8) {
        self.push(bits, count);
        self.flush();
    }

    /// After a flush: the number of bytes that the bits touch, if `out` has that many.
    pub fn size(&self) -> Option<usize> {
        Some(self.written + usize::from(self.pending_bits > 0))
            .filter(|&size| size <= self.out.len())
    }
}

#[cold]
fn store_near_end(out: &mut [u8], at: usize, word: [u8; 8]) {
    out.iter_mut().skip(at).zip(word).for_each(|(out, byte)| *out = byte);
}

/// Reads zeros beyond the end, so that a loop need not check for it. Ask [`BitSource::is_overrun`] after it.
pub(crate) struct BitSource<'a> {
    bytes: &'a [u8],
    /// The first byte that `ahead_bits` does not count.
    next: usize,
    /// The coming bits, from the top.
    ahead: u64,
    ahead_bits: u32,
}

impl<'a> BitSource<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, next: 0, ahead: 0, ahead_bits: 0 }
    }

    /// Makes sure of [`BATCH_BITS`] bits to peek at and skip. The plain version is
    ///
    /// ```text
    /// while ahead_bits < 56 {
    ///     ahead |= bytes[next] << (56 - ahead_bits);
    ///     next += 1;
    ///     ahead_bits += 8;
    /// }
    /// ```
    ///
    /// With 19 bits ahead, that takes (63 - 19) / 8 = 5 bytes and ends at 59, which is 19 | 56. Here one
    /// load brings those 5 bytes, and 5 bits of the sixth as well. They are not counted and do no harm:
    /// the next refill puts the same bits in the same place.
    #[inline]
    pub fn refill(&mut self) {
        let word = match self.bytes.get(self.next..).and_then(<[u8]>::first_chunk) {
            Some(&word) => u64::from_be_bytes(word),
            None => load_near_end(self.bytes, self.next),
        };
        self.ahead |= word >> self.ahead_bits;
        self.next += (63 - self.ahead_bits as usize) / 8;
        self.ahead_bits |= u32::from(BATCH_BITS);
    }

    /// The next `count` bits, 0 to 32.
    #[inline]
    pub fn peek(&self, count: u8) -> u32 {
        // Two shifts, because one by 64 would overflow.
        (self.ahead >> 1 >> (63 - count)) as u32
    }

    #[inline]
    pub fn skip(&mut self, count: u8) {
        self.ahead <<= count;
        self.ahead_bits -= u32::from(count);
    }

    /// The number of bits skipped so far.
    #[inline]
    pub fn bits_read(&self) -> u64 {
        8 * self.next as u64 - u64::from(self.ahead_bits)
    }

    /// The number of bytes that the bits read so far touch.
    #[inline]
    pub fn bytes_read(&self) -> usize {
        self.next - self.ahead_bits as usize / 8
    }

    /// Whether bits beyond the end have been read.
    #[inline]
    pub fn is_overrun(&self) -> bool {
        self.bytes_read() > self.bytes.len()
    }
}

#[cold]
fn load_near_end(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.iter().skip(at).zip((0..8).rev());
    rest.fold(0, |word, (&byte, place)| word | u64::from(byte) << (8 * place))
}
