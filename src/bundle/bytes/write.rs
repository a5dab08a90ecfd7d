//! Items to a bundle of version 1.

use alloc::{vec, vec::Vec};

use super::{GROUP, HEADER_SIZE, MAX_SIZE, MAX_WIDTH, START_BITS, VERSION, index_bits};
use crate::bundle::bits::{self, Writer};
use crate::bundle::{CHECKSUM_SIZE, Error, MAGIC, MAX_ITEMS, VERSION_SHIFT};
use crate::code::{Code, MAX_LENGTH};
use crate::table::{self, Table};

/// The bundle of `items` in version 1, with a table that is tuned to their bytes. There may be no items,
/// or empty ones.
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
    let width = bits::width(sizes.iter().copied().max().unwrap_or(0));
    let payload_start =
        (HEADER_SIZE + table.byte_len()) as u64 + index_bits(items.len(), width).div_ceil(8);
    let size = payload_start + sizes.iter().sum::<u64>().div_ceil(8) + CHECKSUM_SIZE as u64;
    if width > MAX_WIDTH || size > MAX_SIZE {
        return Err(Error::TooLarge);
    }

    let mut writer = Writer::new();
    writer.bytes(&MAGIC);
    writer.bytes(&[VERSION << VERSION_SHIFT | width as u8]);
    writer.number(24, items.len() as u64);
    writer.bytes(&table.to_bytes());
    let mut start = 8 * payload_start;
    for group in sizes.chunks(GROUP) {
        writer.number(START_BITS, start);
        group.iter().for_each(|&size| writer.number(width, size));
        start += group.iter().sum::<u64>();
    }
    writer.end_part();
    items.iter().flat_map(AsRef::as_ref).for_each(|&byte| writer.symbol(&code, byte.into()));
    Ok(writer.into_bundle())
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
