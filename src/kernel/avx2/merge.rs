//! Merging with shuffles of 16 bytes: each quarter of a step picks from its own 16 zeros and 16 ones.

use core::arch::x86_64::*;

use super::{Avx2, whole};
use crate::const_array::const_array;
use crate::kernel::steps::{Lanes, Mask, window};

/// Where [`Avx2::pairs`] finds the `nth` pair: in the word, or in the word shifted by four that follows it.
pub(super) const fn pair_byte(nth: usize) -> u8 {
    (nth / 4 + nth % 4 / 2 * 8) as u8
}

/// The pair of bits that a byte of [`Avx2::pairs`] stands for.
pub(super) const fn pair_at(byte: usize) -> usize {
    (byte | byte >> 2) & 3
}

/// How many bits of `mask` are set before each quarter, and in all. Reading it in parts leaves the load
/// of the whole to the vector unit, where a load can broadcast for free.
#[inline(always)]
pub(super) fn ones_before_quarters(mask: &Mask) -> ([usize; 4], usize) {
    let in_quarter = |at| u16::from_le_bytes(*window(mask, at)).count_ones() as usize;
    let in_half = |at| u32::from_le_bytes(*window(mask, at)).count_ones() as usize;
    ([0, in_quarter(0), in_half(0), in_half(0) + in_quarter(4)], in_half(0) + in_half(4))
}

/// The zeros before each quarter, given the ones.
#[inline(always)]
pub(super) fn the_others(ones: [usize; 4]) -> [usize; 4] {
    [0, 16 - ones[1], 32 - ones[2], 48 - ones[3]]
}

impl Avx2 {
    /// Spreads pairs of bits to a byte each, in the order that `bytes` gives. Each half of `words` holds
    /// one word twice, whose pairs start at bit `skip`.
    ///
    /// A pair lands in bits 0-1 of an even byte and in bits 2-3 of an odd one; [`pair_at`] reads both.
    #[inline(always)]
    pub(super) fn pairs(self, words: __m256i, skip: usize, bytes: &[u8; 32]) -> __m256i {
        let skip = skip as i64;
        // SAFETY: `self` proves AVX2.
        unsafe {
            let nibbles =
                _mm256_srlv_epi64(words, _mm256_setr_epi64x(skip, skip + 4, skip, skip + 4));
            _mm256_and_si256(_mm256_shuffle_epi8(nibbles, whole(bytes)), _mm256_set1_epi16(0x0C03))
        }
    }

    /// The indices that pick from the zeros. A shuffle leaves a lane empty if its index is 128 or more.
    /// For each quarter of `mask`:
    ///
    /// ```text
    /// for i in 0..16 {
    ///     indices[i] = zeros_so_far + if mask.bit(i) { 128 } else { 0 };
    ///     if !mask.bit(i) { zeros_so_far += 1 }
    /// }
    /// ```
    ///
    /// It works on pairs of lanes, so that one vector serves all 64. For the first eight lanes:
    ///
    /// ```text
    /// mask       0    1      1    1      0    0      1    0
    /// zeros      1           0           2           1          in each pair
    /// sums       1           1           3           4          up to the pair's end
    /// to add    -1  128    128  128     -2   -1    127   -1     from FIRST and SECOND
    /// indices    0  129    129  129      1    2    131    3
    /// ```
    #[inline(always)]
    pub(super) fn merge_indices(self, mask: &Mask) -> [__m256i; 2] {
        // The quarters go in the order 0, 2, 1, 3, which interleaving puts right.
        const BYTES: [u8; 32] =
            const_array!(0, 32, |at| pair_byte([0, 16, 8, 24][at / 8] + at % 8));
        const ZEROS: [u8; 16] = const_array!(0, 16, |at| [2, 1, 1, 0][pair_at(at)]);
        const FIRST: [u8; 16] = const_array!(0, 16, |at| [254, 127, 255, 128][pair_at(at)]);
        const SECOND: [u8; 16] = const_array!(0, 16, |at| [255, 255, 128, 128][pair_at(at)]);
        const CARRY: [u8; 16] =
            const_array!(0, 16, |at| if at % 8 < 4 { 128 } else { at as u8 / 8 * 8 + 3 });
        // SAFETY: `self` proves AVX2.
        unsafe {
            let pairs = self.pairs(_mm256_set1_epi64x(i64::from_le_bytes(*mask)), 0, &BYTES);
            let zeros = _mm256_shuffle_epi8(self.twice(&ZEROS), pairs);
            // Times 0x01010101, each of four bytes is added to those after it. CARRY then adds the total
            // of a quarter's first four pairs to its other four.
            let sums = _mm256_mullo_epi32(zeros, _mm256_set1_epi8(1));
            let sums = _mm256_add_epi8(sums, _mm256_shuffle_epi8(sums, self.twice(&CARRY)));
            let first = _mm256_add_epi8(sums, _mm256_shuffle_epi8(self.twice(&FIRST), pairs));
            let second = _mm256_add_epi8(sums, _mm256_shuffle_epi8(self.twice(&SECOND), pairs));
            [_mm256_unpacklo_epi8(first, second), _mm256_unpackhi_epi8(first, second)]
        }
    }

    /// The next 16 bytes of `source` for each quarter of a merge, which has taken `taken` before it.
    #[inline(always)]
    pub(super) fn windows(self, source: &Lanes, taken: [usize; 4]) -> [__m256i; 2] {
        [
            self.halves(window(source, taken[0]), window(source, taken[1])),
            self.halves(window(source, taken[2]), window(source, taken[3])),
        ]
    }
}
