//! Items to a bundle.

use alloc::{vec, vec::Vec};

use bitstream_io::{BigEndian, BitWrite, BitWriter};
use no_std_io2::io;

use super::{
    CHECKSUM_SIZE, Error, GROUP, HEADER_SIZE, MAGIC, MAX_ITEMS, MAX_SIZE, MAX_WIDTH, START_BITS,
    VERSION, WIDTH_BITS, index_bits,
};
use crate::code::{Code, MAX_LENGTH};
use crate::table::{self, Table};

/// The bundle of `items`, with a table that is tuned to them. There may be no items, or empty ones.
///
/// # Errors
///
/// If the items are too many or too large.
pub fn write(items: &[impl AsRef<[u8]>]) -> Result<Vec<u8>, Error> {
    if items.len() > MAX_ITEMS {
        return Err(Error::TooManyItems);
    }
    let lengths = complete_lengths(items.iter().flat_map(AsRef::as_ref));
    let table = Table::from_lengths(&lengths).map_err(Error::Table)?;
    let code = Code::from_lengths(&lengths).map_err(Error::Code)?;

    let bits_of = |item: &[u8]| item.iter().map(|&byte| u64::from(lengths[byte as usize])).sum();
    let sizes: Vec<u64> = items.iter().map(|item| bits_of(item.as_ref())).collect();
    let largest = sizes.iter().copied().max().unwrap_or(0);
    let width = (u64::BITS - largest.leading_zeros()) as u8;
    let payload_start =
        (HEADER_SIZE + table.byte_len()) as u64 + index_bits(items.len(), width).div_ceil(8);
    let size = payload_start + sizes.iter().sum::<u64>().div_ceil(8) + CHECKSUM_SIZE as u64;
    if width > MAX_WIDTH || size > MAX_SIZE {
        return Err(Error::TooLarge);
    }

    let mut bundle = Vec::with_capacity(size as usize);
    bundle.extend(MAGIC);
    bundle.push(VERSION << WIDTH_BITS | width);
    bundle.extend(&(items.len() as u32).to_be_bytes()[1..]);
    bundle.extend(table.to_bytes());
    let mut writer = BitWriter::endian(bundle, BigEndian);
    write_index(&mut writer, &sizes, width, 8 * payload_start)
        .and_then(|()| write_payload(&mut writer, items, &code))
        .expect("a vector takes any bytes, and each number fits its field");
    let mut bundle = writer.into_writer();
    bundle.extend(crc32fast::hash(&bundle).to_be_bytes());
    Ok(bundle)
}

/// A bundle's code is always complete, so that its decoders need no special case. That takes two
/// symbols, even if the items have fewer.
fn complete_lengths<'a>(bytes: impl Iterator<Item = &'a u8>) -> Vec<u8> {
    let mut counts = [0; 256];
    bytes.for_each(|&byte| counts[usize::from(byte)] += 1);
    let mut present = (0..256).filter(|&byte| counts[byte] > 0);
    let first = present.next().unwrap_or(0);
    if present.next().is_some() {
        return table::tuned_lengths(&counts, MAX_LENGTH).expect("256 symbols fit in 23 bits");
    }
    let mut lengths = vec![0; 256];
    (lengths[first], lengths[first ^ 1]) = (1, 1);
    lengths
}

fn write_index(
    writer: &mut impl BitWrite,
    sizes: &[u64],
    width: u8,
    mut start: u64,
) -> io::Result<()> {
    for group in sizes.chunks(GROUP) {
        writer.write::<START_BITS, u64>(start)?;
        group.iter().try_for_each(|&size| writer.write_var(width.into(), size))?;
        start += group.iter().sum::<u64>();
    }
    writer.byte_align()
}

fn write_payload(
    writer: &mut impl BitWrite,
    items: &[impl AsRef<[u8]>],
    code: &Code,
) -> io::Result<()> {
    for &byte in items.iter().flat_map(AsRef::as_ref) {
        let word = code.codeword(byte).ok_or(io::ErrorKind::InvalidInput)?;
        writer.write_var(word.length().into(), word.bits())?;
    }
    writer.byte_align()
}
