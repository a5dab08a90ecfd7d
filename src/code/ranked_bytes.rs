//! A code for bytes as decoders want it.

use super::{ByteLengths, Error, Order, PerLength, Ranking};
use crate::const_array::const_array;
use crate::kernel::{LANES, Lanes, Steps};

/// A complete code for bytes, in Richards's order: from codewords to bytes.
#[derive(Clone, Debug)]
pub(crate) struct RankedBytes {
    pub ranking: Ranking,
    /// The bytes in the order of their codewords, padded so that 256 entries follow any rank.
    by_rank: [u8; 512],
}

impl RankedBytes {
    /// No code yet. A code is built in place, because moving one would show in the time of a small block.
    pub const BLANK: Self = Self { ranking: Ranking::BLANK, by_rank: [0; _] };

    /// Becomes the code with these `lengths`, none of which is above 23, unless that is not complete.
    ///
    /// ```text
    /// for length in (1..=23).rev() {
    ///     for byte in (0..256).rev() { if lengths[byte] == length { by_rank.push(byte) } }
    /// }
    /// ```
    #[inline(always)]
    pub fn set(&mut self, steps: impl Steps, lengths: &ByteLengths) -> Result<(), Error> {
        static BYTES: [Lanes; 4] = const_array!([0; LANES], 4, |quarter| {
            const_array!(0, LANES, |lane| !((LANES * quarter + lane) as u8))
        });
        let (mut backward, mut longest) = ([[0; LANES]; 4], 0);
        for (nth, to) in backward.as_flattened_mut().iter_mut().enumerate() {
            *to = lengths[255 - nth];
            longest = longest.max(*to);
        }
        let mut coded = [0; 4];
        for (coded, lengths) in coded.iter_mut().zip(&backward) {
            *coded = (!steps.equal(lengths, 0)).count_ones() as usize;
        }

        let (mut count, mut rank) = (PerLength::default(), 0);
        for length in (1..=longest).rev() {
            let first_rank = rank;
            for quarter in 0..4 {
                // Text has no codes in the upper half of the bytes.
                if coded[quarter] > 0 {
                    let mask = steps.equal(&backward[quarter], length);
                    let out = self.by_rank[rank..].first_chunk_mut().expect("by_rank is padded");
                    steps.compact(&BYTES[quarter], mask, out);
                    rank += mask.count_ones() as usize;
                }
            }
            count[usize::from(length)] = (rank - first_rank) as u32;
            if rank == coded.iter().sum() {
                break;
            }
        }
        self.ranking = Ranking::new(count, Order::Richards);
        Ranking::check_complete(&count)
    }

    /// The bytes in the order of their codewords, from `rank` on. Those beyond the last are unspecified.
    #[inline(always)]
    pub fn starting_at(&self, rank: u8) -> &[u8; 256] {
        self.by_rank[rank.into()..].first_chunk().expect("by_rank is padded")
    }
}
