// The tiny decoder of nibhuff for bundles with phrases (version 2). MIT or Apache 2.0, as you choose.
//
// A symbol stands for a byte, or for a phrase, which is a sequence of other symbols. A bundle has a
// header, a table of how many codewords there are up to each length, an index, a dictionary with an
// entry for each symbol, the items' codewords, and a checksum.
//
// It needs `core` alone. No bundle, however damaged, makes it panic or run for ever. But a flipped
// bit often turns one codeword into another, which only the checksum can tell. Call
// `Reader::verify` once on a bundle that may have been damaged in transfer or storage.

/// The magic number and the version.
const SIGNATURE: u32 = 0xB7_62_40;

const HEADER_SIZE: usize = 19;

/// How deep phrases may be nested.
const MAX_DEPTH: usize = 16;

/// Why there is no byte or size to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The index is not below the number of items.
    NoItem,
    /// The item is larger than the buffer.
    NoRoom,
    /// The bundle is corrupt or cut short.
    Damaged,
    /// This is no bundle, or one of another version.
    Unknown,
}

impl core::fmt::Display for Error {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(match self {
            Self::NoItem => "there is no such item",
            Self::NoRoom => "the item is larger than the buffer",
            Self::Damaged => "the bundle is damaged",
            Self::Unknown => "not a bundle of version 2",
        })
    }
}

impl core::error::Error for Error {}

/// A place among the bits of a bundle. Past its end, all bits are 0.
#[derive(Clone, Copy, Debug)]
struct Bits<'a> {
    /// The bundle, with its checksum.
    bundle: &'a [u8],
    at: u32,
}

impl Bits<'_> {
    /// The next 32 bits, the first of them highest.
    fn window(self) -> u32 {
        let bytes = self.bundle.get((self.at / 8) as usize..).and_then(<[u8]>::first_chunk);
        let Some(&[high @ .., low]): Option<&[u8; 5]> = bytes else { return 0 };
        let used = self.at % 8;
        (u32::from_be_bytes(high) << used) | (u32::from(low) << used >> 8)
    }

    /// The next 1 to 32 bits as a number.
    fn take(&mut self, bits: u32) -> u32 {
        let number = self.window() >> (32 - bits);
        self.at = self.at.wrapping_add(bits);
        number
    }

    /// Whether the checksum is still ahead.
    fn has_more(self) -> bool {
        (self.at / 8) as usize + 4 < self.bundle.len()
    }
}

/// An open bundle.
#[derive(Clone, Debug)]
pub struct Reader<'a> {
    /// For each length, the number of symbols whose codewords are no longer, in two bytes.
    table: &'a [u8],
    /// From the start of the index on.
    index: Bits<'a>,
    items: u32,
    max_size: u32,
    /// The index has this many groups of entries before those of items.
    entry_groups: u32,
    end_symbol: u32,
    start_bits: u32,
    value_bits: u32,
}

impl<'a> Reader<'a> {
    /// Reads the header of a bundle. Other data may follow the bundle.
    ///
    /// # Errors
    ///
    /// [`Error::Unknown`] or [`Error::Damaged`].
    pub fn open(bundle: &'a [u8]) -> Result<Self, Error> {
        let mut bits = Bits { bundle, at: 0 };
        if bits.take(24) != SIGNATURE {
            return Err(Error::Unknown);
        }
        let (items, max_size, checksum) = (bits.take(24), bits.take(24), bits.take(32));
        let (entry_groups, end_symbol) = (bits.take(16).div_ceil(8), bits.take(16));
        let [longest, start_bits, value_bits] = [7, 5, 4].map(|width| 1 + bits.take(width));
        let at = bits.at + 16 * longest;
        if checksum < at / 8 || checksum >> 28 > 0 {
            return Err(Error::Damaged);
        }
        let bundle = bundle.get(..checksum as usize + 4).ok_or(Error::Damaged)?;
        let table = bundle.get(HEADER_SIZE..(at / 8) as usize).ok_or(Error::Damaged)?;
        let index = Bits { bundle, at };
        Ok(Self { table, index, items, max_size, entry_groups, end_symbol, start_bits, value_bits })
    }

    /// The number of items.
    #[must_use]
    pub const fn items(&self) -> usize {
        self.items as usize
    }

    /// The bytes of the largest item.
    #[must_use]
    pub const fn max_size(&self) -> usize {
        self.max_size as usize
    }

    /// Decodes an item into `out`, and returns its size.
    ///
    /// # Errors
    ///
    /// [`Error::NoItem`], [`Error::NoRoom`] or [`Error::Damaged`].
    pub fn get(&self, index: usize, out: &mut [u8]) -> Result<usize, Error> {
        let (mut cursor, mut size) = (self.seek(index)?, 0);
        while let Some(byte) = cursor.expand()? {
            *out.get_mut(size).ok_or(Error::NoRoom)? = byte;
            size += 1;
        }
        Ok(size)
    }

    /// A cursor at the first byte of an item.
    ///
    /// # Errors
    ///
    /// [`Error::NoItem`].
    pub fn seek(&self, index: usize) -> Result<Cursor<'_>, Error> {
        if index >= self.items() {
            return Err(Error::NoItem);
        }
        #[allow(clippy::cast_possible_truncation, reason = "there are fewer than 2^24 items")]
        let index = index as u32;
        let (mut bits, mut skip) = (self.group(self.entry_groups + index / 16), index % 16);
        while skip > 0 && bits.has_more() {
            skip -= u32::from(self.symbol(&mut bits) == self.end_symbol);
        }
        Ok(Cursor {
            reader: self,
            bits,
            left: Some(self.max_size),
            depth: 0,
            resume: [0; MAX_DEPTH],
        })
    }

    /// Checks the CRC-32 of the bundle.
    ///
    /// # Errors
    ///
    /// [`Error::Damaged`].
    pub fn verify(&self) -> Result<(), Error> {
        let (covered, &stored) = self.index.bundle.split_last_chunk().ok_or(Error::Damaged)?;
        let mut crc = u32::MAX;
        for &byte in covered {
            crc ^= u32::from(byte);
            for _ in 0..8 {
                crc = if crc & 1 == 1 { (crc >> 1) ^ 0xEDB8_8320 } else { crc >> 1 };
            }
        }
        if u32::from_be_bytes(stored) == !crc { Ok(()) } else { Err(Error::Damaged) }
    }

    /// The start of a group of entries or of items.
    fn group(&self, group: u32) -> Bits<'a> {
        let mut bits = self.index;
        bits.at = bits.at.wrapping_add(group.wrapping_mul(self.start_bits));
        bits.at = bits.take(self.start_bits);
        bits
    }

    /// Reads a codeword. It walks down the code's tree without having built it, and needs only the
    /// table, because symbols are numbered in the order of their codewords.
    ///
    /// Number the nodes of a level from the largest bit string down, starting after the symbols that
    /// have shorter codewords. Then the level's leaves come first, and each has its symbol as its
    /// number. If there are `symbols` so far, the fork `symbols + k` has the nodes `symbols + 2k` and
    /// the next one below it. With 1, 2 and 8 codewords of 2, 3 and 4 bits:
    ///
    /// ```text
    /// bits  symbols  leaves               forks
    /// 1     0                             1:0  0:1
    /// 2     1        11:0                 10:1  01:2  00:3
    /// 3     3        101:1  100:2         011:3 .. 000:6
    /// 4     11       0111:3 .. 0000:10
    /// ```
    fn symbol(&self, bits: &mut Bits<'_>) -> u32 {
        let (mut inverted, mut node) = (!bits.window(), 0_u32);
        for row in self.table.chunks_exact(2) {
            node = node.wrapping_add(inverted >> 31);
            inverted <<= 1;
            bits.at = bits.at.wrapping_add(1);
            let symbols = u32::from(u16::from_be_bytes([row[0], row[1]]));
            if node < symbols {
                break;
            }
            node = node.wrapping_add(node - symbols);
        }
        node
    }

    /// The value of `symbol`'s entry, and the place after it.
    ///
    /// A value is a byte, or 256 more than the symbol that is a phrase's first part. The later parts
    /// follow as codewords, each with a bit after it that is 1 if there are more.
    ///
    /// Only the first entry of a group has its value in full. Each other has a step from the value
    /// before, modulo 2^`value_bits`. It is written as the number `step + 2`, after one zero for
    /// each of its binary digits beyond two:
    ///
    /// ```text
    /// step  0   1   2     3     4     5     6       ...
    /// bits  10  11  0100  0101  0110  0111  001000  ...
    /// ```
    fn entry(&self, symbol: u32) -> (u32, Bits<'a>) {
        let mut bits = self.group(symbol / 8);
        let mut value = bits.take(self.value_bits);
        for _ in 0..symbol % 8 {
            let mut has_more = value > 255;
            while has_more {
                self.symbol(&mut bits);
                has_more = bits.take(1) == 1;
            }
            let zeros = bits.window().leading_zeros().min(15);
            let step = bits.take(2 * zeros + 2).wrapping_sub(2);
            value = value.wrapping_add(step) & ((1 << self.value_bits) - 1);
        }
        (value, bits)
    }
}

/// Yields an item a byte at a time. It ends after an error.
#[derive(Clone, Debug)]
pub struct Cursor<'a> {
    reader: &'a Reader<'a>,
    bits: Bits<'a>,
    /// The most bytes that may still come, or `None` after the last.
    left: Option<u32>,
    /// The number of phrases that are begun and not finished.
    depth: usize,
    /// For each of those, the bit to go back to afterwards.
    resume: [u32; MAX_DEPTH],
}

impl Cursor<'_> {
    /// The item's next byte, if any. The plain version is recursive: if a symbol's entry is a byte,
    /// give that, and otherwise do the same for each of its parts.
    ///
    /// A phrase counts as finished once its last codeword is read. Then the cursor is always left at
    /// a codeword, of the item or of the innermost unfinished phrase.
    fn expand(&mut self) -> Result<Option<u8>, Error> {
        let mut symbol = self.reader.symbol(&mut self.bits);
        if symbol == self.reader.end_symbol {
            return Ok(None);
        }
        if self.depth > 0 && self.bits.take(1) == 0 {
            self.depth -= 1;
            self.bits.at = *self.resume.get(self.depth).ok_or(Error::Damaged)?;
        }
        loop {
            let (value, after) = self.reader.entry(symbol);
            if let [0, 0, 0, byte] = value.to_be_bytes() {
                return Ok(Some(byte));
            }
            *self.resume.get_mut(self.depth).ok_or(Error::Damaged)? = self.bits.at;
            (self.depth, self.bits, symbol) = (self.depth + 1, after, value - 256);
        }
    }
}

impl Iterator for Cursor<'_> {
    type Item = Result<u8, Error>;

    /// A damaged bundle could yield bytes without end, so this fails after `max_size` bytes.
    fn next(&mut self) -> Option<Self::Item> {
        let left = self.left.take()?;
        Some(self.expand().transpose()?.and_then(|byte| {
            self.left = Some(left.checked_sub(1).ok_or(Error::Damaged)?);
            Ok(byte)
        }))
    }
}
