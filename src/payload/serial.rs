//! Serial order, as in the textbook: one codeword after another.

use super::{Fault, Full};
use crate::code::{BitSink, BitSource, ByteLengths, RankedBytes, Ranking};

/// Codewords up to this long are found with one look-up.
pub(super) const TABLE_BITS: u8 = 10;

/// Every byte of `bytes` has a code.
pub(crate) fn encode(
    lengths: &ByteLengths,
    codewords: &[u32; 256],
    bytes: &[u8],
    out: &mut [u8],
) -> Result<usize, Full> {
    let mut sink = BitSink::new(out);
    // One flush is enough for two of the longest codewords.
    for pair in bytes.chunks(2) {
        for &byte in pair {
            sink.push(codewords[usize::from(byte)], lengths[usize::from(byte)]);
        }
        sink.flush();
    }
    sink.finish()
}

pub(crate) fn decode(reader: &CodeReader, payload: &[u8], out: &mut [u8]) -> Result<usize, Fault> {
    let mut source = BitSource::new(payload);
    reader.read_all(&mut source, out)?;
    source.finish()
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    byte: u8,
    /// 0 if no short codeword starts these bits.
    length: u8,
}

/// Finds the codeword at the front of some bits: a short one in a table, a long one by the smallest
/// codeword of each length.
#[derive(Clone, Debug)]
pub(crate) struct CodeReader {
    table: [Entry; 1 << TABLE_BITS],
    ranking: Ranking,
    by_rank: [u8; 256],
}

impl CodeReader {
    pub fn of(code: &RankedBytes) -> Self {
        let (ranking, by_rank) = (&code.ranking, code.starting_at(0));
        let mut table = [Entry::default(); 1 << TABLE_BITS];
        for length in 1..=ranking.longest.min(TABLE_BITS) {
            let (at, spare_bits) = (usize::from(length), TABLE_BITS - length);
            let bytes = &by_rank[ranking.first_rank[at] as usize..][..ranking.count[at] as usize];
            let entries =
                table[(ranking.smallest[at] as usize) << spare_bits..].chunks_mut(1 << spare_bits);
            for (entries, &byte) in entries.zip(bytes) {
                entries.fill(Entry { byte, length });
            }
        }
        Self { table, ranking: ranking.clone(), by_rank: *by_rank }
    }

    /// The look-up table, with `map` of each entry's byte and length. A length of 0 stands for a long codeword.
    pub(super) fn map_table<T>(&self, map: impl Fn(u8, u8) -> T) -> [T; 1 << TABLE_BITS] {
        core::array::from_fn(|bits| map(self.table[bits].byte, self.table[bits].length))
    }

    /// Reads one codeword. The caller has refilled `source`.
    #[inline(always)]
    pub(super) fn read(&self, source: &mut BitSource<'_>) -> Result<u8, Fault> {
        let mut entry = self.table[source.peek(TABLE_BITS) as usize];
        if entry.length == 0 {
            entry = self.find_long(source.peek(32))?;
        }
        source.skip(entry.length);
        Ok(entry.byte)
    }

    #[cold]
    fn find_long(&self, ahead: u32) -> Result<Entry, Fault> {
        let found = (TABLE_BITS + 1..=self.ranking.longest).find_map(|length| {
            let rank = self.ranking.rank(ahead >> (32 - length), length)?;
            Some(Entry { byte: self.by_rank[rank], length })
        });
        found.ok_or(Fault::UnusedCodeword)
    }

    fn read_all(&self, source: &mut BitSource<'_>, out: &mut [u8]) -> Result<(), Fault> {
        // One refill is enough for two of the longest codewords.
        for pair in out.chunks_mut(2) {
            source.refill();
            for byte in pair {
                *byte = self.read(source)?;
            }
        }
        source.check_within()
    }
}
