//! A split or a merge of eight bytes in a word, without a shuffle instruction.

use crate::const_array::const_array;

/// How to sort the eight bytes of a word by a mask: those whose bit is 0 in order from the low end, the
/// others in order from the high end. Three rounds of swaps can do that, over 1, 2 and 4 places. A
/// byte's *goal* is its final position. After round `k`, counted from 0, its position and its goal agree
/// in bits 0 to `k`.
///
/// ```text
/// bytes               a b c d e f g h
/// mask                1 0 0 1 0 1 0 0
/// goals               7 0 1 6 2 5 3 4
/// swapped over 1      b a d c e f h g    even goals are in even places
/// swapped over 2      b c d a h f e g
/// swapped over 4      b c e g h f d a    b c e g h from the left, a d f from the right
/// ```
///
/// A split takes these rounds forward, and a merge takes them backward.
#[derive(Clone, Copy)]
pub(super) struct Route {
    /// For each round, the lower byte of each pair that swaps; for the last round, both bytes.
    swaps: [u64; 3],
    /// The bytes that the zeros end up in.
    zeros: u64,
}

pub(super) static ROUTES: [Route; 256] =
    const_array!(Route { swaps: [0; 3], zeros: 0 }, 256, |mask| {
        let mut goals = const_array!(0, 8, |byte| {
            let ones_before = (mask & ((1 << byte) - 1)).count_ones() as usize;
            if mask >> byte & 1 == 0 { byte - ones_before } else { 7 - ones_before }
        });
        let swaps = const_array!(0, 3, |round| {
            let (mut swaps, mut byte) = (0u64, 0);
            while byte < 8 {
                let distance = 1 << round;
                let is_lower_of_pair = byte & distance == 0;
                if is_lower_of_pair && goals[byte] & distance != 0 {
                    goals.swap(byte, byte + distance);
                    swaps |= 0xFF << (8 * byte);
                }
                byte += 1;
            }
            if round == 2 { swaps | swaps << 32 } else { swaps }
        });
        Route { swaps, zeros: u64::MAX.unbounded_shr(8 * mask.count_ones()) }
    });

impl Route {
    /// `changed` is the XOR of each pair that swaps, and XORing it into both bytes swaps them.
    #[inline(always)]
    fn swap(&self, word: u64, round: usize) -> u64 {
        if round == 2 {
            return word ^ (word ^ word.rotate_left(32)) & self.swaps[round];
        }
        let changed = (word ^ word >> (8 << round)) & self.swaps[round];
        word ^ changed ^ changed << (8 << round)
    }

    #[inline(always)]
    pub fn split(&self, word: u64) -> (u64, u64) {
        let sorted = (0..3).fold(word, |word, round| self.swap(word, round));
        (sorted, sorted.swap_bytes())
    }

    #[inline(always)]
    pub fn merge(&self, zeros: u64, ones: u64) -> u64 {
        let ones = ones.swap_bytes();
        let sorted = ones ^ (ones ^ zeros) & self.zeros;
        (0..3).rev().fold(sorted, |word, round| self.swap(word, round))
    }
}
