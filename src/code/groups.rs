//! A table that decodes several short codewords at a look-up, for long slices.
//!
//! A look-up cannot start until the one before has given its number of bits, and that wait is most of a
//! decoder's time. So each entry here holds all the codewords that end within its index. With an index
//! of 4 bits and the codewords `1` for A, `01` for B and `00000` for C:
//!
//! | Next bits | `1111` | `1011` | `0110` | `0000` |
//! |---|---|---|---|---|
//! | Symbols | A A A A | A B A | B A | none |
//! | Bits taken | 4 | 4 | 3 | 0 |

use alloc::{boxed::Box, vec};

use super::msb_bits::BATCH_BITS;
use super::{BitSource, Code, Error, FULL_SPACE, Symbol, space};

const INDEX_BITS: u8 = 12;
const ENTRIES: usize = 1 << INDEX_BITS;

/// The most symbols in an entry.
const GROUP: usize = 4;

/// The look-ups between two refills.
const LOOKUPS: usize = (BATCH_BITS / INDEX_BITS) as usize;

/// Filling the table takes about as long as it saves on this many symbols.
const MIN_SYMBOLS: usize = 16 * ENTRIES;

/// Above this mean length, too few entries have a second symbol.
const MAX_MEAN_LENGTH: u64 = 7;

/// A codeword that is longer than the index costs a mispredicted branch and some idle look-ups, so
/// only one symbol in this many may have one.
const LONG_RARITY: u64 = 32;

/// The entries, with an array for each field. The next look-up waits only for `bits`, which is small
/// enough to stay in L1.
pub(super) struct Groups<'a, S> {
    code: &'a Code,
    bits: Box<[u8; ENTRIES]>,
    counts: Box<[u8; ENTRIES]>,
    symbols: Box<[[S; GROUP]; ENTRIES]>,
}

impl<'a, S: Symbol> Groups<'a, S> {
    /// The table for `code`, if it is likely to save time on `count` symbols.
    #[inline]
    pub fn if_worthwhile(code: &'a Code, count: usize) -> Option<Self> {
        (count >= MIN_SYMBOLS && is_mostly_short(code)).then(|| Self::new(code))
    }

    fn new(code: &'a Code) -> Self {
        let mut groups = Self { code, bits: zeroed(), counts: zeroed(), symbols: zeroed() };
        for entry in 0..ENTRIES {
            let index = ((entry as u64) << (64 - INDEX_BITS)).to_be_bytes();
            let mut source = BitSource::new(&index);
            source.refill();
            for slot in &mut groups.symbols[entry] {
                match code.unpack_one(&mut source) {
                    Ok(symbol) if source.bits_read() <= INDEX_BITS.into() => *slot = symbol,
                    _ => break,
                }
                groups.bits[entry] = source.bits_read() as u8;
                groups.counts[entry] += 1;
            }
        }
        groups
    }

    /// Fills all but the last few of `symbols`, and returns those.
    #[inline(always)]
    pub fn unpack_most<'s>(
        &self,
        source: &mut BitSource<'_>,
        mut symbols: &'s mut [S],
    ) -> Result<&'s mut [S], Error> {
        while let Some(room) = symbols.first_chunk_mut::<{ LOOKUPS * GROUP }>() {
            source.refill();
            let (mut done, mut entry) = (0, 0);
            for _ in 0..LOOKUPS {
                entry = source.peek(INDEX_BITS) as usize;
                // All four slots are copied in one store. The next group overwrites the unused ones.
                room[done..][..GROUP].copy_from_slice(&self.symbols[entry]);
                done += usize::from(self.counts[entry]);
                source.skip(self.bits[entry]);
            }
            // An empty entry takes no bits, so the look-ups after it meet it again, and one check will do.
            if self.counts[entry] == 0 {
                source.refill();
                room[done] = self.code.unpack_one(source)?;
                done += 1;
            }
            symbols = &mut symbols[done..];
        }
        Ok(symbols)
    }
}

/// Whether the code suits this table, assuming that a codeword of `l` bits has the probability 2^-l.
fn is_mostly_short(code: &Code) -> bool {
    let shares = (0..)
        .zip(code.ranking.count)
        .map(|(length, codes)| (length, u64::from(codes) * space(length)));
    let mean_length: u64 = shares.clone().map(|(length, share)| u64::from(length) * share).sum();
    let long: u64 = shares.filter(|&(length, _)| length > INDEX_BITS).map(|(_, share)| share).sum();
    mean_length <= MAX_MEAN_LENGTH * FULL_SPACE && long <= FULL_SPACE / LONG_RARITY
}

/// An array on the heap, which never passes through the stack.
fn zeroed<T: Clone + Default>() -> Box<[T; ENTRIES]> {
    vec![T::default(); ENTRIES].try_into().unwrap_or_else(|_| unreachable!("the size is ENTRIES"))
}
