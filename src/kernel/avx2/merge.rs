//! Merging with shuffles, which reach only within each half of a vector.
//!
//! A vector has 32 lanes. Its zeros, and its ones, are loaded from 16 bytes before the point where the
//! upper 16 lanes start to take them. So the lower lanes take the last bytes of the lower half, and the
//! upper lanes take the first bytes of the upper half. No byte has to cross between the halves.

use core::arch::x86_64::*;

use super::{Avx2, load, to_lanes, whole};
use crate::const_array::const_array;
use crate::kernel::steps::{BEHIND, Lanes, MergeBits, Source, load_again, window};

/// The byte from which [`Avx2::nibbles`] takes the `nth` pair of bits. Bytes 0-7 are a word, and bytes
/// 8-15 are that word shifted right by four. So the pairs 0 to 7 are in the low nibbles of the bytes 0,
/// 0, 8, 8, 1, 1, 9, 9.
pub(super) const fn pair_byte(nth: usize) -> u8 {
    (nth / 4 + nth % 4 / 2 * 8) as u8
}

/// The pair of bits that a byte of [`Avx2::pairs`] stands for.
pub(super) const fn pair_at(byte: usize) -> usize {
    (byte | byte >> 2) & 3
}

/// The number of set bits from the middle of the `nth` vector to the middle of the next.
#[inline(always)]
fn ones_to_next_middle(bits: &MergeBits, nth: usize) -> usize {
    load_again::<u32>(bits, 4 * nth + 2).count_ones() as usize
}

/// The 32 bytes of `source` around the point where `taken` of them have been taken.
#[inline(always)]
fn around(source: &Source, taken: usize) -> __m256i {
    whole(window(source, BEHIND + taken - 16))
}

impl Avx2 {
    /// For each pair of bits, a byte whose low nibble holds it: an even pair in bits 0-1, and an odd pair
    /// in bits 2-3. `bytes` gives their order. Each half of `words` holds one word twice, whose pairs
    /// start at bit `skip`.
    #[inline(always)]
    pub(super) fn nibbles(self, words: __m256i, skip: usize, bytes: &[u8; 32]) -> __m256i {
        let skip = skip as i64;
        // SAFETY: `self` proves AVX2.
        unsafe {
            let shifts = _mm256_setr_epi64x(skip, skip + 4, skip, skip + 4);
            _mm256_shuffle_epi8(_mm256_srlv_epi64(words, shifts), whole(bytes))
        }
    }

    /// Clears all but its own pair in each byte of [`Avx2::nibbles`]; [`pair_at`] reads the result.
    #[inline(always)]
    pub(super) fn pairs(self, nibbles: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_and_si256(nibbles, _mm256_set1_epi16(0x0C03)) }
    }

    /// The indices that pick from the zeros. A lane whose bit is 1 has 128 more, so that a shuffle leaves
    /// it empty. The upper half of a vector counts up from the middle, and the lower half counts down:
    ///
    /// ```text
    /// for i in 16..32 { indices[i] = mask.zeros_in(16..i) + 128 * mask.bit(i) }
    /// for i in 0..16 { indices[i] = 16 - mask.zeros_in(i..16) + 128 * mask.bit(i) }
    /// ```
    ///
    /// It works on pairs of lanes, so that one vector serves all 64. For the lanes 16 to 23:
    ///
    /// ```text
    /// mask       0    1      1    1      0    0      1    0
    /// sums       1           1           3           4         zeros up to the pair's end
    /// to add    -1  128    128  128     -2   -1    127   -1    from FIRST and SECOND
    /// indices    0  129    129  129      1    2    131    3
    /// ```
    #[inline(always)]
    pub(super) fn indices_of_zeros(self, mask: i64) -> [__m256i; 2] {
        // The lower half holds the pairs of the lanes 0-15 and 32-47, and the upper half those of 16-31
        // and 48-63. The two unpacks at the end put all lanes back in order.
        const BYTES: [u8; 32] =
            const_array!(0, 32, |at| pair_byte([0, 16, 8, 24][at / 8] + at % 8));
        // The tables have a row for the lower half and a row for the upper.
        const FIRST: [u8; 32] = by_pair([[16, 144, 16, 144], [-2, 127, -1, 128]]);
        const SECOND: [u8; 32] = by_pair([[17, 16, 145, 144], [-1, -1, 128, 128]]);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let nibbles = self.nibbles(_mm256_set1_epi64x(mask), 0, &BYTES);
            let (sums, pairs) = (self.zeros_from_middle(nibbles), self.pairs(nibbles));
            let first = _mm256_add_epi8(sums, _mm256_shuffle_epi8(whole(&FIRST), pairs));
            let second = _mm256_add_epi8(sums, _mm256_shuffle_epi8(whole(&SECOND), pairs));
            [_mm256_unpacklo_epi8(first, second), _mm256_unpackhi_epi8(first, second)]
        }
    }

    /// For each pair of lanes, the zeros from the middle up to and including it; negative below the middle.
    ///
    /// A look-up counts within groups of two pairs. Two rounds then double the groups: the pairs in the
    /// outer half of a group add the total of the inner half.
    #[inline(always)]
    fn zeros_from_middle(self, nibbles: __m256i) -> __m256i {
        // Of a nibble's two pairs, the one further from the middle counts all four bits. The other
        // counts only its own two.
        const COUNTED: [u8; 32] = const_array!(0, 32, |at| [[15, 12], [3, 15]][at / 16][at % 2]);
        const SIGNED_COUNT: [u8; 32] =
            const_array!(0, 32, |at| ([-1, 1][at / 16] * (at % 16).count_ones() as i8) as u8);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let zeros = _mm256_andnot_si256(nibbles, whole(&COUNTED));
            let mut sums = _mm256_shuffle_epi8(whole(&SIGNED_COUNT), zeros);
            for totals in const { [inner_totals(2), inner_totals(4)] } {
                sums = _mm256_add_epi8(sums, _mm256_shuffle_epi8(sums, whole(&totals)));
            }
            sums
        }
    }

    /// See [`Steps::merge`](crate::kernel::Steps::merge).
    #[inline(always)]
    pub(super) fn merge_halves(
        self,
        bits: &MergeBits,
        indices: &Lanes,
        zeros: &Source,
        ones: &Source,
        out: &mut Lanes,
    ) -> usize {
        // Each lane between a lane and the middle is a zero or a one. So a lane's index into the ones is
        // a constant minus its index into the zeros. The constant includes 128, so exactly one of the
        // two selects zero. In the example at `indices_of_zeros`, lane 19 has 129, and takes byte
        // 131 - 129 = 2 of the upper half of the ones.
        const TOTALS: [u8; 32] =
            const_array!(0, 32, |lane| [144, 128][lane / 16] + lane as u8 % 16);
        let (mut vectors, mut taken) = (load(indices), 0);
        for (nth, vector) in vectors.iter_mut().enumerate() {
            let (zeros, ones) = (around(zeros, 32 * nth - taken), around(ones, taken));
            // SAFETY: `self` proves AVX2.
            *vector = unsafe {
                let for_ones = _mm256_sub_epi8(whole(&TOTALS), *vector);
                _mm256_or_si256(
                    _mm256_shuffle_epi8(zeros, *vector),
                    _mm256_shuffle_epi8(ones, for_ones),
                )
            };
            taken += ones_to_next_middle(bits, nth);
        }
        *out = to_lanes(vectors);
        taken
    }

    /// [`Avx2::merge_halves`] where all ones are `leaf`.
    #[inline(always)]
    pub(super) fn merge_leaf_halves(
        self,
        bits: &MergeBits,
        indices: &Lanes,
        zeros: &Source,
        leaf: u8,
        out: &mut Lanes,
    ) -> usize {
        let (mut vectors, mut taken) = (load(indices), 0);
        for (nth, vector) in vectors.iter_mut().enumerate() {
            let zeros = around(zeros, 32 * nth - taken);
            // SAFETY: `self` proves AVX2.
            *vector = unsafe {
                // The second XOR undoes the first, and fills the lanes that the shuffle left empty.
                let leaf = _mm256_set1_epi8(leaf as i8);
                _mm256_xor_si256(_mm256_shuffle_epi8(_mm256_xor_si256(zeros, leaf), *vector), leaf)
            };
            taken += ones_to_next_middle(bits, nth);
        }
        *out = to_lanes(vectors);
        taken
    }
}

/// A table for each half of a vector, from its values for the pairs 00, 10, 01 and 11 (first lane first).
const fn by_pair(values: [[i16; 4]; 2]) -> [u8; 32] {
    const_array!(0, 32, |at| values[at / 16][pair_at(at % 16)] as u8)
}

/// Shuffle indices for one round of a prefix sum that runs outward from the middle of a vector. In each
/// group of `2 * size` bytes, the outer half gets the total of the inner half, and the inner half gets
/// zero. For a size of 2 they start `2 2 128 128` in the vector's lower half, and `128 128 1 1` in its upper half.
const fn inner_totals(size: usize) -> [u8; 32] {
    const_array!(0, 32, |at| {
        let middle = at % 16 / (2 * size) * (2 * size) + size;
        match (at < 16, at % 16 < middle) {
            (true, true) => middle as u8,
            (false, false) => middle as u8 - 1,
            _ => 128,
        }
    })
}
