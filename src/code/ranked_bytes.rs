//! A code for bytes as decoders want it, built while its table is being read.

use core::ops::Range;

use super::{Error, MAX_LENGTH, Order, PerLength, Ranking};
use crate::const_array::const_array;

/// A complete code for bytes, in Richards's order: from codewords to bytes.
#[derive(Clone, Debug)]
pub(crate) struct RankedBytes {
    pub ranking: Ranking,
    /// The bytes in the order of their codewords, padded so that 256 entries follow any rank.
    by_rank: [u8; 512],
}

impl RankedBytes {
    /// The bytes in the order of their codewords, from `rank` on. Those beyond the last are unspecified.
    #[inline(always)]
    pub fn starting_at(&self, rank: u8) -> &[u8; 256] {
        self.by_rank[rank.into()..].first_chunk().expect("by_rank is padded")
    }
}

/// Copying a fixed number of bytes is one store. What is too many is overwritten later.
const STRIDE: usize = 16;
const WIDE_STRIDE: usize = 64;

/// Room for all bytes, and for a stride beyond.
const PILE: usize = STRIDE + 256;

/// Sorts bytes by their lengths, on a pile for each length.
///
/// The bytes come lowest first, but within a length the highest has the first rank. So a pile grows
/// toward its front: after the bytes 3..5 and then 9..10, it ends in `9 4 3`.
pub(crate) struct Piles {
    bytes: [u8; PILE * (MAX_LENGTH as usize + 1) + WIDE_STRIDE],
    /// Where each pile starts so far. With 32 entries, a mask checks the index.
    starts: [u32; 32],
}

impl Piles {
    const ENDS: [u32; 32] = const_array!(0, 32, |length| (PILE * (length + 1)) as u32);

    pub fn new() -> Self {
        Self { bytes: [0; _], starts: Self::ENDS }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.starts = Self::ENDS;
    }

    /// Gives `length` to `bytes`, which follow those of the call before.
    #[inline(always)]
    pub fn add(&mut self, bytes: Range<usize>, length: u8) {
        let start = &mut self.starts[usize::from(length & 31)];
        let (end, count) = (*start as usize, bytes.end - bytes.start);
        *start -= count as u32;
        self.put_stride(end, bytes.start as u8);
        // The long runs are mostly of bytes without a code, whose pile is never read.
        if count > STRIDE && length > 0 {
            self.put_rest(end, bytes);
        }
    }

    /// Writes a stride of bytes from `first` on, backward from `end`.
    #[inline(always)]
    fn put_stride(&mut self, end: usize, first: u8) {
        static BACKWARD: [u8; 256 + STRIDE] =
            const_array!(0, 256 + STRIDE, |at| (254 + STRIDE).wrapping_sub(at) as u8);
        let from = usize::from(!first);
        self.bytes[end - STRIDE..end].copy_from_slice(&BACKWARD[from..from + STRIDE]);
    }

    #[cold]
    fn put_rest(&mut self, end: usize, bytes: Range<usize>) {
        for done in (STRIDE..bytes.len()).step_by(STRIDE) {
            self.put_stride(end - done, (bytes.start + done) as u8);
        }
    }

    /// Fails unless the lengths make a complete code.
    #[inline(always)]
    pub fn to_code(&self) -> Result<RankedBytes, Error> {
        let count: PerLength =
            core::array::from_fn(|length| Self::ENDS[length] - self.starts[length]);
        Ranking::check_complete(&count)?;
        let mut code =
            RankedBytes { ranking: Ranking::new(count, Order::Richards), by_rank: [0; _] };
        for length in (1..=code.ranking.longest.into()).rev() {
            let (mut from, mut to) =
                (self.starts[length] as usize, code.ranking.first_rank[length] as usize);
            loop {
                code.by_rank[to..to + WIDE_STRIDE]
                    .copy_from_slice(&self.bytes[from..from + WIDE_STRIDE]);
                (from, to) = (from + WIDE_STRIDE, to + WIDE_STRIDE);
                if from >= Self::ENDS[length] as usize {
                    break;
                }
            }
        }
        Ok(code)
    }
}
