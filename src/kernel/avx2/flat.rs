//! Numbers of a fixed width, and look-ups in tables of up to 256 bytes.

use core::arch::x86_64::*;

use super::merge::{pair_at, pair_byte};
use super::{Avx2, load, to_bytes, whole};
use crate::const_array::const_array;
use crate::kernel::narrow::shuffles::{Fields, close_up};
use crate::kernel::steps::{Lanes, PACKED, window, window_mut};

impl Avx2 {
    /// The 32 numbers of `BITS` bits that start at byte `at` and bit `skip`, looked up in `table`.
    #[inline(always)]
    pub(super) fn unpack_half<const BITS: usize>(
        self,
        packed: &[u8; PACKED],
        at: usize,
        skip: usize,
        table: &[u8; 256],
    ) -> __m256i {
        const BYTE_OF_BIT: [u8; 32] = const_array!(0, 32, |lane| pair_byte(lane / 2));
        const BITS_SET: [u8; 16] = const_array!(0, 16, |at| (at > 0) as u8);
        const BYTE_OF_PAIR: [u8; 32] = const_array!(0, 32, |lane| pair_byte(lane % 16));
        const WORD_OF_HALF: [u8; 32] = const_array!(0, 32, |at| (at / 16 * 4 + at % 8) as u8);
        const PAIRS: [u8; 16] = const_array!(0, 16, |at| pair_at(at) as u8);
        // SAFETY: `self` proves AVX2.
        let indices = unsafe {
            match BITS {
                1 => {
                    // Each lane gets the nibble with its bit, and keeps that bit: 1, 2, 4 or 8.
                    let words = _mm256_set1_epi64x(i64::from_le_bytes(*window(packed, at)));
                    let nibbles = self.nibbles(words, skip, &BYTE_OF_BIT);
                    let bits = _mm256_and_si256(nibbles, _mm256_set1_epi32(0x0804_0201));
                    let by_bit =
                        _mm256_shuffle_epi8(self.twice(window(table, 0)), self.twice(&BITS_SET));
                    return _mm256_shuffle_epi8(by_bit, bits);
                }
                2 => {
                    let words =
                        _mm256_shuffle_epi8(self.twice(window(packed, at)), whole(&WORD_OF_HALF));
                    let by_pair =
                        _mm256_shuffle_epi8(self.twice(window(table, 0)), self.twice(&PAIRS));
                    return _mm256_shuffle_epi8(
                        by_pair,
                        self.pairs(self.nibbles(words, skip, &BYTE_OF_PAIR)),
                    );
                }
                _ => {
                    let [even, odd] = Fields::of::<BITS>(skip);
                    let even = _mm256_srli_epi16::<8>(self.fields::<BITS>(packed, at, even));
                    let odd = self.fields::<BITS>(packed, at + Fields::odd_start(BITS), odd);
                    let low_bits = (1 << BITS) - 1;
                    _mm256_or_si256(
                        _mm256_and_si256(even, _mm256_set1_epi16(low_bits)),
                        _mm256_and_si256(odd, _mm256_set1_epi16(low_bits << 8)),
                    )
                }
            }
        };
        self.select::<BITS>(indices, table)
    }

    /// Every other one of the 32 numbers from byte `at` on, each in the upper byte of 16 bits.
    #[inline(always)]
    fn fields<const BITS: usize>(
        self,
        packed: &[u8; PACKED],
        at: usize,
        fields: &Fields,
    ) -> __m256i {
        let packed = self.halves(window(packed, at), window(packed, at + 2 * BITS));
        // SAFETY: `self` proves AVX2.
        unsafe {
            let pairs = _mm256_shuffle_epi8(packed, self.twice(&fields.bytes));
            _mm256_mullo_epi16(pairs, self.twice(&fields.factors))
        }
    }

    /// Looks up indices of `BITS` bits. The low four pick within each row of 16 entries, and each
    /// further bit chooses between pairs of rows with a blend, until one row is left.
    #[inline(always)]
    pub(super) fn select<const BITS: usize>(self, indices: __m256i, table: &[u8; 256]) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let flipped = _mm256_xor_si256(indices, _mm256_set1_epi8(i8::MIN));
            let (mut rows, low_bits) = ([indices; 8], BITS.min(7));
            for (nth, row) in rows.iter_mut().enumerate().take(1 << low_bits.saturating_sub(4)) {
                *row = _mm256_shuffle_epi8(self.twice(window(table, 16 * nth)), indices);
                if BITS == 8 {
                    // A shuffle gives zero where an index has bit 7, so an OR chooses by that bit.
                    let upper = self.twice(window(table, 128 + 16 * nth));
                    *row = _mm256_or_si256(*row, _mm256_shuffle_epi8(upper, flipped));
                }
            }
            for bit in 4..low_bits {
                let at_top = _mm256_sll_epi16(indices, _mm_cvtsi32_si128(7 - bit as i32));
                for nth in 0..1 << (low_bits - 1 - bit) {
                    rows[nth] = _mm256_blendv_epi8(rows[2 * nth], rows[2 * nth + 1], at_top);
                }
            }
            rows[0]
        }
    }

    #[inline(always)]
    pub(super) fn pack_halves<const BITS: usize>(
        self,
        ranks: &Lanes,
        first: u8,
        packed: &mut Lanes,
    ) {
        for (nth, vector) in load(ranks).into_iter().enumerate() {
            // SAFETY: `self` proves AVX2.
            let [low, high] = unsafe {
                let mut numbers = _mm256_sub_epi8(vector, _mm256_set1_epi8(first as i8));
                if BITS == 1 {
                    let bits = _mm256_movemask_epi8(_mm256_slli_epi16::<7>(numbers));
                    *window_mut(packed, 4 * nth) = bits.to_le_bytes();
                    continue;
                }
                if BITS < 8 {
                    // Three rounds remove the unused bits, as in the portable `pack`. The first two
                    // multiply and add: the bytes `a` and `b` become `a + (b << BITS)`.
                    numbers = _mm256_and_si256(numbers, _mm256_set1_epi8(((1 << BITS) - 1) as i8));
                    let pairs =
                        _mm256_maddubs_epi16(_mm256_set1_epi16((1 | 256 << BITS) as i16), numbers);
                    let fours = _mm256_madd_epi16(
                        pairs,
                        _mm256_set1_epi32((1i64 | 65536 << (2 * BITS)) as i32),
                    );
                    let upper = _mm256_sll_epi64(
                        _mm256_srli_epi64::<32>(fours),
                        _mm_cvtsi32_si128(4 * BITS as i32),
                    );
                    let eights = _mm256_or_si256(
                        _mm256_and_si256(fours, _mm256_set1_epi64x(0xFFFF_FFFF)),
                        upper,
                    );
                    numbers =
                        _mm256_shuffle_epi8(eights, self.twice(&const { close_up::<BITS, 16>() }));
                }
                [_mm256_castsi256_si128(numbers), _mm256_extracti128_si256::<1>(numbers)]
            };
            *window_mut(packed, 4 * BITS * nth) = to_bytes(low);
            *window_mut(packed, 4 * BITS * nth + 2 * BITS) = to_bytes(high);
        }
    }
}
