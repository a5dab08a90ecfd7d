//! A bundle checked from end to end, and its items.

use alloc::vec::Vec;
use core::ops::Range;

use bitstream_io::{BigEndian, BitRead, BitReader};

use super::{
    CHECKSUM_SIZE, Error, GROUP, HEADER_SIZE, MAGIC, MAX_SIZE, MAX_WIDTH, START_BITS, VERSION,
    WIDTH_BITS, index_bits,
};
use crate::code::{self, Code};
use crate::table::{self, Table};

/// A bundle that has passed every check, so that each of its items can be decoded.
#[derive(Clone, Debug)]
pub struct Bundle<'a> {
    bytes: &'a [u8],
    table: Table,
    code: Code,
    parts: Parts,
    /// Item `n` has the bits from `bounds[n]` up to `bounds[n + 1]`.
    bounds: Vec<u32>,
}

/// The bytes that each part of a bundle takes, in the order in which they stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parts {
    /// The magic number, the version and the shape of the index.
    pub header: usize,
    /// The nibble table.
    pub table: usize,
    /// Where the items are.
    pub index: usize,
    /// The items' codewords.
    pub payload: usize,
    /// The CRC-32.
    pub checksum: usize,
}

impl<'a> Bundle<'a> {
    /// Checks the bundle at the start of `bytes`. Other data may follow from [`Bundle::byte_len`] on.
    ///
    /// # Errors
    ///
    /// If there is no bundle, or it is of a later version, corrupt or cut short.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self, Error> {
        let (width, items) = read_header(bytes)?;
        let (table, code) = read_table(&bytes[HEADER_SIZE..])?;

        let index_start = HEADER_SIZE + table.byte_len();
        let payload_start = padded_end(bytes, 8 * index_start as u64 + index_bits(items, width))?;
        let bounds = read_index(&bytes[index_start..], items, width, 8 * payload_start as u32)?;
        let payload_end = padded_end(bytes, bounds[items].into())?;
        check_checksum(bytes, payload_end)?;

        let parts = Parts {
            header: HEADER_SIZE,
            table: table.byte_len(),
            index: payload_start - index_start,
            payload: payload_end - payload_start,
            checksum: CHECKSUM_SIZE,
        };
        let bytes = &bytes[..payload_end + CHECKSUM_SIZE];
        let bundle = Self { bytes, table, code, parts, bounds };
        match (0..items).find(|&item| bundle.decode(item, |_| ()).is_none()) {
            Some(item) => Err(Error::PartialCodeword { item }),
            None => Ok(bundle),
        }
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The item at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<Vec<u8>> {
        let mut item = Vec::new();
        self.decode(index, |byte| item.push(byte))?;
        Some(item)
    }

    /// Every item in turn.
    pub fn iter(&self) -> impl Iterator<Item = Vec<u8>> + '_ {
        (0..).map_while(|index| self.get(index))
    }

    /// Which bits of the bundle hold the codewords of the item at `index`, if there is one.
    pub fn bits(&self, index: usize) -> Option<Range<u32>> {
        let &[start, end] = self.bounds.get(index..)?.first_chunk()?;
        Some(start..end)
    }

    /// The table that the items share.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The code of that table.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// What the bundle's bytes are spent on.
    pub fn parts(&self) -> Parts {
        self.parts
    }

    /// The size of the bundle, without any data that follows it.
    pub fn byte_len(&self) -> usize {
        self.bytes.len()
    }

    /// Hands each byte of an item to `put`. `None` if there is no such item, or it ends within a
    /// codeword.
    fn decode(&self, index: usize, mut put: impl FnMut(u8)) -> Option<()> {
        let Range { start, end } = self.bits(index)?;
        let mut reader = BitReader::endian(&self.bytes[start as usize / 8..], BigEndian);
        reader.skip(start % 8).ok()?;
        let mut bits_left = end - start;
        while bits_left > 0 {
            let byte: u8 = self.code.read_symbol(&mut reader).ok()?;
            bits_left = bits_left.checked_sub(self.code.lengths()[usize::from(byte)].into())?;
            put(byte);
        }
        Some(())
    }
}

/// The width of a size in the index, and the number of items.
fn read_header(bytes: &[u8]) -> Result<(u8, usize), Error> {
    if !bytes.starts_with(&MAGIC) {
        return Err(Error::NotABundle);
    }
    let &[_, _, shape, high, middle, low] = bytes.first_chunk().ok_or(Error::CutShort)?;
    match shape >> WIDTH_BITS {
        VERSION => Ok((shape & MAX_WIDTH, u32::from_be_bytes([0, high, middle, low]) as usize)),
        version => Err(Error::UnknownVersion { version }),
    }
}

fn read_table(bytes: &[u8]) -> Result<(Table, Code), Error> {
    let table = Table::from_bytes(bytes, 256).map_err(|error| match error {
        table::Error::CutShort { .. } | table::Error::MissingOperand { .. } => Error::CutShort,
        _ => Error::Table(error),
    })?;
    let code = Code::from_lengths(table.lengths()).map_err(Error::Code)?;
    // `Code` allows a lone symbol, and a bundle does not.
    if code.iter().nth(1).is_none() {
        return Err(Error::Code(code::Error::Incomplete { numerator: 1, denominator: 2 }));
    }
    Ok((table, code))
}

/// The bit at which each item starts, and then the one at which the last ends.
fn read_index(index: &[u8], items: usize, width: u8, payload: u32) -> Result<Vec<u32>, Error> {
    let mut reader = BitReader::endian(index, BigEndian);
    let mut number = |bits: u32| reader.read_var::<u32>(bits).map_err(|_| Error::CutShort);
    let (mut bounds, mut end) = (Vec::from([payload]), payload);
    for item in 0..items {
        if item % GROUP == 0 {
            let stated = number(START_BITS)?;
            if stated != end {
                return Err(Error::Start { item, stated, expected: end });
            }
        }
        end = end.checked_add(number(width.into())?).ok_or(Error::TooLarge)?;
        bounds.push(end);
    }
    Ok(bounds)
}

/// The offset of the byte after a part that ends at `bit`, and is padded with zeros.
fn padded_end(bytes: &[u8], bit: u64) -> Result<usize, Error> {
    if bit.div_ceil(8) + CHECKSUM_SIZE as u64 > MAX_SIZE {
        return Err(Error::TooLarge);
    }
    let end = bit.div_ceil(8) as usize;
    let last = bytes.get(end - 1).ok_or(Error::CutShort)?;
    let padding_bits = bit.next_multiple_of(8) - bit;
    match last & ((1 << padding_bits) - 1) {
        0 => Ok(end),
        _ => Err(Error::Padding { offset: end - 1 }),
    }
}

fn check_checksum(bytes: &[u8], payload_end: usize) -> Result<(), Error> {
    let (covered, rest) = bytes.split_at(payload_end);
    let stored = u32::from_be_bytes(*rest.first_chunk().ok_or(Error::CutShort)?);
    let computed = crc32fast::hash(covered);
    if stored == computed { Ok(()) } else { Err(Error::Checksum { stored, computed }) }
}
