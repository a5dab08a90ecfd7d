//! Finds the codeword at the front of some bits, with one small table for any alphabet.
//!
//! The usual table maps the next bits to a symbol, and needs a slow path for every codeword that is
//! longer than its index. This one maps them only to a *length*. In a canonical code the codewords of
//! one length are neighbours, so nearly always the first 10 bits tell the length of even a 20-bit
//! codeword. Its rank is then one addition away.
//!
//! With an index of 2 bits, and the codewords 000, 001, 01 and 1:
//!
//! | Next bits | `00` | `01` | `10` | `11` |
//! |---|---|---|---|---|
//! | Length | 3 | 2 | 1 | 1 |
//!
//! Only an entry in which one length ends and another begins needs a search: at most 13 of the 1024.

use alloc::boxed::Box;
use core::fmt;

use super::{BitSource, MAX_LENGTH, Ranking};

const INDEX_BITS: u8 = 10;

/// The entry for bits that start codewords of several lengths, or that may start none.
const UNSURE: u8 = 0;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Lookup {
    lengths: Box<[u8; 1 << INDEX_BITS]>,
    /// For each length, a codeword's rank less its value. With 32 entries, `& 31` saves the bounds check.
    rank_offsets: [u32; 32],
}

impl Lookup {
    pub fn new(ranking: &Ranking) -> Self {
        // Padded to the longest length, the codewords of one length are a range of numbers, and so are
        // the bits that lead to one entry. An entry gets the length whose range holds its own.
        const ENTRY_SPAN: u32 = 1 << (MAX_LENGTH - INDEX_BITS);
        let mut lengths = Box::new([UNSURE; 1 << INDEX_BITS]);
        let mut rank_offsets = [0; 32];
        for length in 1..=ranking.longest {
            let at = usize::from(length);
            let (smallest, padding) = (ranking.smallest[at], MAX_LENGTH - length);
            let first = (smallest << padding).div_ceil(ENTRY_SPAN);
            let end = ((smallest + ranking.count[at]) << padding) / ENTRY_SPAN;
            lengths[first as usize..end.max(first) as usize].fill(length);
            rank_offsets[at] = ranking.first_rank[at].wrapping_sub(smallest);
        }
        Self { lengths, rank_offsets }
    }

    /// Reads one codeword, and returns its rank. The caller has refilled `source`.
    #[inline(always)]
    pub fn read(&self, ranking: &Ranking, source: &mut BitSource<'_>) -> Option<usize> {
        let mut length = self.lengths[source.peek(INDEX_BITS) as usize];
        if length == UNSURE {
            length = search(ranking, source.peek(MAX_LENGTH))?;
        }
        let rank = source.peek(length).wrapping_add(self.rank_offsets[usize::from(length & 31)]);
        source.skip(length);
        Some(rank as usize)
    }
}

/// The length of the codeword at the front of the 23 bits `ahead`. It is longer than the index, since
/// a shorter one fills whole entries.
#[cold]
fn search(ranking: &Ranking, ahead: u32) -> Option<u8> {
    (INDEX_BITS + 1..=ranking.longest)
        .find(|&length| ranking.rank(ahead >> (MAX_LENGTH - length), length).is_some())
}

impl fmt::Debug for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lookup").finish_non_exhaustive()
    }
}
