// The tiny decoder of nibhuff for bundles of bytes (version 1). MIT or Apache 2.0, as you choose.
//
// It reads a bundle: items that share one Huffman code, as `nibhuff embed` writes them. A bundle
// has a header, a table of the codewords' lengths in Martin Richards's nibbles, an index, the
// items' codewords, and a checksum.
//
// It needs `core` alone. No bundle, however damaged, makes it panic or run for ever. But a flipped
// bit often turns one codeword into another, which only the checksum can tell. Call
// `Reader::verify` once on a bundle that may have been damaged in transfer or storage.

/// The bits of the longest codeword.
const MAX_LENGTH: usize = 23;

/// The bytes of the largest bundle.
const MAX_SIZE: u64 = (1 << 29) - 1;

/// The magic number, and version 1 in three bits.
const SIGNATURE: u32 = (0xB762 << 3) | 1;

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
            Self::Unknown => "not a bundle of version 1",
        })
    }
}

impl core::error::Error for Error {}

/// The bits of a bundle that are still to be read: from `at` up to `end`.
#[derive(Clone, Copy, Debug)]
struct Bits<'a> {
    bundle: &'a [u8],
    at: u32,
    end: u32,
}

impl<'a> Bits<'a> {
    #[allow(clippy::cast_possible_truncation, reason = "the size is capped first")]
    fn all_of(bundle: &'a [u8]) -> Self {
        let end = 8 * (bundle.len() as u64).min(MAX_SIZE) as u32;
        Self { bundle, at: 0, end }
    }

    /// Nothing else reads the bundle, so this is the one check of its bounds.
    fn bit(&mut self) -> Result<u8, Error> {
        let byte = self.bundle.get((self.at / 8) as usize).filter(|_| self.at < self.end);
        let bit = (byte.ok_or(Error::Damaged)? >> (7 - self.at % 8)) & 1;
        self.at += 1;
        Ok(bit)
    }

    /// Both bytes and numbers start with their highest bit.
    fn number(&mut self, bits: u8) -> Result<u32, Error> {
        (0..bits).try_fold(0, |number, _| Ok(2 * number + u32::from(self.bit()?)))
    }

    fn small_number(&mut self, bits: u8) -> Result<u8, Error> {
        Ok(self.number(bits)?.to_le_bytes()[0])
    }
}

/// A canonical code needs no more than this.
#[derive(Clone, Debug)]
struct Code {
    /// `count[n]` symbols have a codeword of `n + 1` bits. A count of 256 is stored as 0.
    count: [u8; MAX_LENGTH],
    /// In the order of their codewords: shortest first, and within a length smallest first.
    symbols: [u8; 256],
}

impl Code {
    /// The table gives each of the 256 symbols in turn a length, or none. Neighbours tend to have
    /// like lengths, so it tells how each differs from `length`, the last one given:
    ///
    /// ```text
    /// 0 1 2 3   add -4 -3 -2 -1; the next symbol gets the result
    /// 4 b       add b + 4; likewise
    /// 5 6 7     add 1 2 3; likewise
    /// 8 9 A B   the next 1 2 3 4 symbols get `length` again
    /// C D E F   the next 1 2 3 4 symbols get no codeword
    /// ```
    ///
    /// Nibbles in a row from 8-B, or from C-F, are the digits of one run, each worth four times the
    /// one before. So `C F E 7 5` skips 1 + 4×4 + 3×16 = 65 symbols. Then `A` gets 23 + 3, which
    /// wraps round to 3, and `B` gets 4.
    fn read_table(&mut self, bits: &mut Bits<'_>) -> Result<(), Error> {
        // A codeword of n bits uses up 2^-n of all bit strings. In these shares, `ALL` stands for 1.
        const ALL: u32 = 1 << MAX_LENGTH;
        let (mut length, mut nibble, mut worth, mut used) = (MAX_LENGTH, 0, 1, 0);
        // How many more symbols `nibble` applies to.
        let mut run = 0;

        for symbol in 0..=u8::MAX {
            if run == 0 {
                let previous = nibble;
                nibble = usize::from(bits.small_number(4)?);
                if nibble < 8 {
                    length += match nibble {
                        0..=3 => nibble + MAX_LENGTH - 4, // Down 4 is up 19, once it wraps.
                        4 => usize::from(bits.small_number(4)?) + 4,
                        _ => nibble - 4,
                    };
                    if length > MAX_LENGTH {
                        length -= MAX_LENGTH;
                    }
                    run = 1;
                } else {
                    worth = if nibble / 4 == previous / 4 { 4 * worth } else { 1 };
                    run = (nibble % 4 + 1) * worth;
                }
            }
            if nibble < 0xC {
                self.insert(symbol, length);
                used += ALL >> length;
            }
            run -= 1;
        }
        // `used == ALL` is Kraft's check. If the shares add up to exactly 1, any bits start with
        // exactly one codeword.
        if used == ALL && run == 0 { Ok(()) } else { Err(Error::Damaged) }
    }

    /// Adds a symbol in front of all whose codewords are as long or longer. Symbols arrive in rising
    /// order, so the highest of a length ends up first, with the smallest codeword.
    fn insert(&mut self, symbol: u8, length: usize) {
        let (mut place, mut known) = (0, 0);
        for (count, bits) in self.count.iter_mut().zip(1..) {
            if bits == length {
                place = known;
            }
            known += usize::from(*count);
            *count = count.wrapping_add(u8::from(bits == length));
        }
        let mut pushed = symbol;
        for slot in self.symbols.iter_mut().take(known + 1).skip(place) {
            pushed = core::mem::replace(slot, pushed);
        }
    }

    /// Walks down the code's tree without having built it. The bits so far, as a number, say which
    /// node of a level we are at. In Richards's order a level's forks come first, and its leaves
    /// after them; each fork has two nodes below it. With 1, 2 and 8 codewords of 2, 3 and 4 bits:
    ///
    /// ```text
    /// bits  nodes  forks      leaves
    /// 1     2      0 1
    /// 2     4      00 01 10   11
    /// 3     6      000..011   100 101
    /// 4     8                 0000..0111
    /// ```
    fn read_symbol(&self, bits: &mut Bits<'_>) -> Result<u8, Error> {
        let (mut node, mut forks, mut shorter) = (0, 1_u8, 0);
        for &leaves in &self.count {
            node = 2 * node + bits.bit()?;
            // A level has at most 128 forks, so it is enough to count modulo 256.
            forks = forks.wrapping_mul(2).wrapping_sub(leaves);
            if let Some(leaf) = node.checked_sub(forks) {
                return self
                    .symbols
                    .get(shorter + usize::from(leaf))
                    .copied()
                    .ok_or(Error::Damaged);
            }
            shorter += usize::from(leaves);
        }
        Err(Error::Damaged)
    }
}

/// An open bundle.
#[derive(Clone, Debug)]
pub struct Reader<'a> {
    code: Code,
    items: u32,
    /// The bits of a size in the index.
    width: u8,
    /// From the start of the index on.
    index: Bits<'a>,
}

impl<'a> Reader<'a> {
    /// Reads the header and the table of a bundle. Other data may follow the bundle.
    ///
    /// # Errors
    ///
    /// [`Error::Unknown`] or [`Error::Damaged`].
    pub fn open(bundle: &'a [u8]) -> Result<Self, Error> {
        let mut bits = Bits::all_of(bundle);
        if bits.number(16 + 3) != Ok(SIGNATURE) {
            return Err(Error::Unknown);
        }
        let (width, items) = (bits.small_number(5)?, bits.number(24)?);
        let mut code = Code { count: [0; MAX_LENGTH], symbols: [0; 256] };
        code.read_table(&mut bits)?;
        bits.at += bits.at % 8; // One more nibble may pad the table to a byte.
        Ok(Self { code, items, width, index: bits })
    }

    /// The number of items.
    #[must_use]
    pub const fn items(&self) -> usize {
        self.items as usize
    }

    /// Decodes an item into `out`, and returns its size.
    ///
    /// # Errors
    ///
    /// [`Error::NoItem`], [`Error::NoRoom`] or [`Error::Damaged`].
    pub fn get(&self, index: usize, out: &mut [u8]) -> Result<usize, Error> {
        self.seek(index)?.try_fold(0, |size, byte| {
            let byte = byte?;
            *out.get_mut(size).ok_or(Error::NoRoom)? = byte;
            Ok(size + 1)
        })
    }

    /// A cursor at the first byte of an item.
    ///
    /// # Errors
    ///
    /// [`Error::NoItem`] or [`Error::Damaged`].
    pub fn seek(&self, index: usize) -> Result<Cursor<'_>, Error> {
        if index >= self.items() {
            return Err(Error::NoItem);
        }
        #[allow(clippy::cast_possible_truncation, reason = "there are fewer than 2^24 items")]
        let index = index as u32;

        // The index has the items in groups of 32. A group says in 32 bits where its first item
        // starts, and then how many bits each item has. An item starts where the one before it ends.
        let mut group = self.index;
        group.at += index / 32 * (32 + 32 * u32::from(self.width));
        let (mut at, mut end) = (0, group.number(32)?);
        for _ in 0..=index % 32 {
            at = end;
            end = at.wrapping_add(group.number(self.width)?);
        }
        if end < at || end > group.end {
            return Err(Error::Damaged);
        }
        Ok(Cursor { code: &self.code, bits: Bits { at, end, ..group } })
    }

    /// Checks the CRC-32 of the bundle.
    ///
    /// # Errors
    ///
    /// [`Error::Damaged`].
    pub fn verify(&self) -> Result<(), Error> {
        let payload_end = match self.items().checked_sub(1) {
            Some(last) => self.seek(last)?.bits.end,
            None => self.index.at,
        };
        let (mut bits, mut crc) = (Bits { at: 0, ..self.index }, u32::MAX);
        while bits.at < payload_end {
            crc ^= bits.number(8)?;
            for _ in 0..8 {
                crc = if crc & 1 == 1 { (crc >> 1) ^ 0xEDB8_8320 } else { crc >> 1 };
            }
        }
        if bits.number(32)? == !crc { Ok(()) } else { Err(Error::Damaged) }
    }
}

/// Yields an item a byte at a time. It ends after an error.
#[derive(Clone, Debug)]
pub struct Cursor<'a> {
    code: &'a Code,
    bits: Bits<'a>,
}

impl Iterator for Cursor<'_> {
    type Item = Result<u8, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        (self.bits.at < self.bits.end).then(|| self.code.read_symbol(&mut self.bits))
    }
}
