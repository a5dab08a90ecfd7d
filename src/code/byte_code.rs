//! A code for bytes as encoders want it.

use super::{ByteLengths, Order, PerLength, Ranking};

/// A complete code for bytes, in Richards's order: from bytes to codewords.
#[derive(Clone, Debug)]
pub(crate) struct ByteCode {
    pub lengths: ByteLengths,
    pub ranking: Ranking,
    /// Each byte's place in the order of the codewords; 0 where there is none.
    pub ranks: [u8; 256],
}

impl ByteCode {
    /// `lengths` make a complete code.
    pub fn new(lengths: &ByteLengths) -> Self {
        // Four quarters of the alphabet are walked side by side: within one, neighbours often have the
        // same length, and each increment would depend on the last.
        let (mut in_quarter, mut ranks) = ([[0u8; 32]; 4], [0; 256]);
        for nth in (0..64).rev() {
            for (quarter, seen) in in_quarter.iter_mut().enumerate() {
                let seen = &mut seen[usize::from(lengths[64 * quarter + nth] & 31)];
                ranks[64 * quarter + nth] = *seen;
                *seen += 1;
            }
        }
        let count: PerLength = core::array::from_fn(|length| {
            in_quarter.iter().map(|count| u32::from(count[length])).sum()
        });
        debug_assert!(Ranking::check_complete(&count).is_ok());
        let ranking = Ranking::new(count, Order::Richards);

        // So far a byte is ranked only among those of its length and quarter. Longer codes come before
        // them, and so do the higher quarters.
        let mut before = [0u8; 32];
        before.iter_mut().zip(&ranking.first_rank).for_each(|(narrow, &wide)| *narrow = wide as u8);
        for (quarter, count) in in_quarter.iter().enumerate().rev() {
            let (ranks, lengths) =
                (&mut ranks[64 * quarter..][..64], &lengths[64 * quarter..][..64]);
            if count[0] < 64 {
                for (rank, &length) in ranks.iter_mut().zip(lengths) {
                    *rank = rank.wrapping_add(before[usize::from(length & 31)]);
                }
            }
            before = core::array::from_fn(|length| before[length].wrapping_add(count[length]));
        }
        let ranks = core::array::from_fn(|byte| if lengths[byte] == 0 { 0 } else { ranks[byte] });
        Self { lengths: *lengths, ranking, ranks }
    }

    /// The codeword of each byte; 0 where there is none.
    pub fn codewords(&self) -> [u32; 256] {
        core::array::from_fn(|byte| match self.lengths[byte] {
            0 => 0,
            length => self.ranking.bits(self.ranks[byte].into(), length),
        })
    }
}
