//! The steps for x86-64 with AVX2. Its shuffles work on 16 bytes, two such halves at once.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::cpu_has;
use super::shuffles::{Fields, SPLIT, close_up};
use super::steps::{ByteSet, Lanes, Mask, Steps, window, window_mut};
use crate::const_array::const_array;

/// Proof that the CPU has the features that [`Steps::enter`] enables. Only `detect` makes one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Avx2(());

/// The two vectors of a [`Lanes`].
#[inline(always)]
fn load(lanes: &Lanes) -> [__m256i; 2] {
    // SAFETY: both types are 64 bytes for which any bits are valid.
    unsafe { transmute(*lanes) }
}

#[inline(always)]
fn to_lanes(vectors: [__m256i; 2]) -> Lanes {
    // SAFETY: both types are 64 bytes for which any bits are valid.
    unsafe { transmute(vectors) }
}

#[inline(always)]
fn half(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: both types are 16 bytes for which any bits are valid.
    unsafe { transmute(*bytes) }
}

#[inline(always)]
fn to_bytes(half: __m128i) -> [u8; 16] {
    // SAFETY: both types are 16 bytes for which any bits are valid.
    unsafe { transmute(half) }
}

/// Bytes with the bits 0 to 7 in turn.
const EACH_BIT: i64 = 0x8040_2010_0804_0201_u64 as i64;

/// Where [`Avx2::pairs`] finds the `nth` pair: in the word, or in the word shifted by four that follows it.
const fn pair_byte(nth: usize) -> u8 {
    (nth / 4 + nth % 4 / 2 * 8) as u8
}

/// The pair of bits that a byte of [`Avx2::pairs`] stands for.
const fn pair_at(byte: usize) -> usize {
    (byte | byte >> 2) & 3
}

/// How many bits of `mask` are set before each quarter. Reading it in parts leaves the load of the
/// whole to the vector unit, where a load can broadcast for free.
#[inline(always)]
fn ones_before_quarters(mask: &Mask) -> [usize; 4] {
    let in_quarter = |at| u16::from_le_bytes(*window(mask, at)).count_ones() as usize;
    let in_half = u32::from_le_bytes(*window(mask, 0)).count_ones() as usize;
    [0, in_quarter(0), in_half, in_half + in_quarter(4)]
}

/// The zeros before each quarter, given the ones.
#[inline(always)]
fn the_others(ones: [usize; 4]) -> [usize; 4] {
    [0, 16 - ones[1], 32 - ones[2], 48 - ones[3]]
}

impl Avx2 {
    pub fn detect() -> Option<Self> {
        cpu_has!("avx2", "bmi1", "bmi2", "popcnt").then_some(Self(()))
    }

    #[inline(always)]
    fn halves(self, low: &[u8; 16], high: &[u8; 16]) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_set_m128i(half(high), half(low)) }
    }

    #[inline(always)]
    fn twice(self, bytes: &[u8; 16]) -> __m256i {
        self.halves(bytes, bytes)
    }

    /// Spreads the 32 pairs of bits in `word` to a byte each, in the order that `bytes` gives. A pair
    /// lands in bits 0-1 of an even byte and in bits 2-3 of an odd one; [`pair_at`] reads both.
    #[inline(always)]
    fn pairs(self, word: u64, bytes: &[u8; 32]) -> __m256i {
        // SAFETY: `self` proves AVX2, and any bits are valid for both types of the `transmute`.
        unsafe {
            let nibbles =
                _mm256_srlv_epi64(_mm256_set1_epi64x(word as i64), _mm256_setr_epi64x(0, 4, 0, 4));
            let spread = _mm256_shuffle_epi8(nibbles, transmute::<[u8; 32], __m256i>(*bytes));
            _mm256_and_si256(spread, _mm256_set1_epi16(0x0C03))
        }
    }

    /// For each lane, how many zeros of `mask` come before it among its 16, plus 128 if its bit is 1.
    /// That picks from the zeros, and a shuffle leaves the other lanes empty.
    ///
    /// Counting by pairs of lanes serves all 64 with one vector. It takes a third fewer instructions
    /// than a table with a row for each byte of the mask, most of which go into finding the rows.
    #[inline(always)]
    fn merge_indices(self, mask: &Mask) -> [__m256i; 2] {
        // The quarters go in the order 0, 2, 1, 3, which interleaving puts right.
        const BYTES: [u8; 32] =
            const_array!(0, 32, |at| pair_byte([0, 16, 8, 24][at / 8] + at % 8));
        const ZEROS: [u8; 16] = const_array!(0, 16, |at| [2, 1, 1, 0][pair_at(at)]);
        const FIRST: [u8; 16] = const_array!(0, 16, |at| [254, 127, 255, 128][pair_at(at)]);
        const SECOND: [u8; 16] = const_array!(0, 16, |at| [255, 255, 128, 128][pair_at(at)]);
        const CARRY: [u8; 16] =
            const_array!(0, 16, |at| if at % 8 < 4 { 128 } else { at as u8 / 8 * 8 + 3 });
        let pairs = self.pairs(u64::from_le_bytes(*mask), &BYTES);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let zeros = _mm256_shuffle_epi8(self.twice(&ZEROS), pairs);
            let sums = _mm256_mullo_epi32(zeros, _mm256_set1_epi8(1));
            // The zeros up to the end of each pair, from which both of its lanes count back.
            let sums = _mm256_add_epi8(sums, _mm256_shuffle_epi8(sums, self.twice(&CARRY)));
            let first = _mm256_add_epi8(sums, _mm256_shuffle_epi8(self.twice(&FIRST), pairs));
            let second = _mm256_add_epi8(sums, _mm256_shuffle_epi8(self.twice(&SECOND), pairs));
            [_mm256_unpacklo_epi8(first, second), _mm256_unpackhi_epi8(first, second)]
        }
    }

    /// The next 16 bytes of `source` for each quarter of a merge, which has taken `taken` before it.
    #[inline(always)]
    fn windows(self, source: &Lanes, taken: [usize; 4]) -> [__m256i; 2] {
        [
            self.halves(window(source, taken[0]), window(source, taken[1])),
            self.halves(window(source, taken[2]), window(source, taken[3])),
        ]
    }

    /// The 32 numbers of `BITS` bits that start at byte `at` of `packed`, looked up in `table`.
    #[inline(always)]
    fn unpack_half<const BITS: usize>(
        self,
        packed: &Lanes,
        at: usize,
        table: &[u8; 256],
    ) -> __m256i {
        const BYTE_OF_BIT: [u8; 32] = const_array!(0, 32, |lane| lane as u8 / 8);
        const BYTE_OF_PAIR: [u8; 32] = const_array!(0, 32, |lane| pair_byte(lane));
        const PAIRS: [u8; 16] = const_array!(0, 16, |at| pair_at(at) as u8);
        let word = u64::from_le_bytes(*window(packed, at));
        let both_halves = self.halves(window(packed, at), window(packed, at + 2 * BITS));
        // SAFETY: `self` proves AVX2, and any bits are valid for both types of the `transmute`.
        let indices = unsafe {
            match BITS {
                1 => {
                    let bytes = _mm256_shuffle_epi8(
                        _mm256_set1_epi32(word as i32),
                        transmute::<[u8; 32], __m256i>(BYTE_OF_BIT),
                    );
                    _mm256_min_epu8(
                        _mm256_and_si256(bytes, _mm256_set1_epi64x(EACH_BIT)),
                        _mm256_set1_epi8(1),
                    )
                }
                2 => {
                    let by_pair =
                        _mm256_shuffle_epi8(self.twice(window(table, 0)), self.twice(&PAIRS));
                    return _mm256_shuffle_epi8(by_pair, self.pairs(word, &BYTE_OF_PAIR));
                }
                4 => {
                    let wide = _mm256_cvtepu8_epi16(half(window(packed, at)));
                    _mm256_and_si256(
                        _mm256_or_si256(wide, _mm256_slli_epi16::<4>(wide)),
                        _mm256_set1_epi8(15),
                    )
                }
                8 => both_halves,
                _ => {
                    let low_bits = (1 << BITS) - 1;
                    let even = _mm256_srli_epi16::<8>(self.fields::<BITS, 0>(both_halves));
                    let odd = self.fields::<BITS, 1>(both_halves);
                    _mm256_or_si256(
                        _mm256_and_si256(even, _mm256_set1_epi16(low_bits)),
                        _mm256_and_si256(odd, _mm256_set1_epi16(low_bits << 8)),
                    )
                }
            }
        };
        self.select::<BITS>(indices, table)
    }

    /// Looks up indices of `BITS` bits: the low four pick within each row of 16 entries, and each
    /// further bit halves the rows in question.
    #[inline(always)]
    fn select<const BITS: usize>(self, indices: __m256i, table: &[u8; 256]) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let columns =
                if BITS == 8 { _mm256_and_si256(indices, _mm256_set1_epi8(15)) } else { indices };
            let mut rows = [columns; 16];
            for (nth, row) in rows.iter_mut().enumerate().take(1 << BITS.saturating_sub(4)) {
                *row = _mm256_shuffle_epi8(self.twice(window(table, 16 * nth)), columns);
            }
            for bit in 4..BITS {
                let at_top = _mm256_sll_epi16(indices, _mm_cvtsi32_si128(7 - bit as i32));
                for nth in 0..1 << (BITS - 1 - bit) {
                    rows[nth] = _mm256_blendv_epi8(rows[2 * nth], rows[2 * nth + 1], at_top);
                }
            }
            rows[0]
        }
    }

    /// The even or the odd numbers of `packed`, each in the upper byte of 16 bits.
    #[inline(always)]
    fn fields<const BITS: usize, const PARITY: usize>(self, packed: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2, and any bits are valid for both types of the `transmute`.
        unsafe {
            let pairs = _mm256_shuffle_epi8(packed, self.twice(&Fields::<BITS, PARITY>::BYTES));
            _mm256_mullo_epi16(
                pairs,
                transmute::<[[u16; 8]; 2], __m256i>([Fields::<BITS, PARITY>::FACTORS; 2]),
            )
        }
    }
}

impl Steps for Avx2 {
    type Plan = [__m256i; 2];

    fn name(self) -> &'static str {
        "avx2"
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn with_features<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves these features.
        unsafe { with_features(work) }
    }

    #[inline(always)]
    fn plan(self, mask: &Mask) -> Self::Plan {
        self.merge_indices(mask)
    }

    #[inline(always)]
    fn merge(self, mask: &Mask, plan: Self::Plan, zeros: &Lanes, ones: &Lanes, out: &mut Lanes) {
        const FLAGGED_LANES: [u8; 16] = const_array!(0, 16, |lane| 128 + lane as u8);
        let taken = ones_before_quarters(mask);
        let zeros = self.windows(zeros, the_others(taken));
        let ones = self.windows(ones, taken);
        let mut vectors = plan;
        for (nth, vector) in vectors.iter_mut().enumerate() {
            // SAFETY: `self` proves AVX2.
            *vector = unsafe {
                // The lanes before a lane that are not zeros are ones; the top bit flips on the way.
                let for_ones = _mm256_sub_epi8(self.twice(&FLAGGED_LANES), *vector);
                _mm256_or_si256(
                    _mm256_shuffle_epi8(zeros[nth], *vector),
                    _mm256_shuffle_epi8(ones[nth], for_ones),
                )
            };
        }
        *out = to_lanes(vectors);
    }

    #[inline(always)]
    fn merge_leaf(self, mask: &Mask, plan: Self::Plan, zeros: &Lanes, leaf: u8, out: &mut Lanes) {
        let zeros = self.windows(zeros, the_others(ones_before_quarters(mask)));
        let mut vectors = plan;
        for (vector, zeros) in vectors.iter_mut().zip(zeros) {
            // SAFETY: `self` proves AVX2.
            *vector = unsafe {
                _mm256_blendv_epi8(
                    _mm256_shuffle_epi8(zeros, *vector),
                    _mm256_set1_epi8(leaf as i8),
                    *vector,
                )
            };
        }
        *out = to_lanes(vectors);
    }

    #[inline(always)]
    fn split<const KEEP_ONES: bool>(
        self,
        ranks: &Lanes,
        threshold: u8,
        zeros: &mut Lanes,
        ones: &mut Lanes,
    ) -> u64 {
        let mut bits = 0;
        for (nth, vector) in load(ranks).into_iter().enumerate() {
            // SAFETY: `self` proves AVX2.
            let mask = unsafe {
                let raised = _mm256_max_epu8(vector, _mm256_set1_epi8(threshold as i8));
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(raised, vector))
            };
            bits |= u64::from(mask as u32) << (32 * nth);
        }
        let (mut zeros, mut ones) = (zeros.as_mut_ptr(), ones.as_mut_ptr());
        for lane in [0, 8, 16, 24, 32, 40, 48, 56] {
            let mask = usize::from((bits >> lane) as u8);
            let eight = i64::from_le_bytes(*window(ranks, lane));
            // SAFETY: `self` proves AVX2. Each pointer has moved on by at most `lane`, so the eight bytes
            // written are among its 64. With slices, the compiler spends far more on addresses.
            unsafe {
                let dealt = _mm_shuffle_epi8(_mm_cvtsi64_si128(eight), half(&SPLIT[mask].0));
                // As floats, both halves are stored straight from the vector.
                let [low, high] = transmute::<__m128i, [f64; 2]>(dealt);
                zeros.wrapping_add(lane).cast::<f64>().write_unaligned(low);
                if KEEP_ONES {
                    ones.cast::<f64>().write_unaligned(high);
                }
            }
            let taken = mask.count_ones() as usize;
            (zeros, ones) = (zeros.wrapping_sub(taken), ones.wrapping_add(taken));
        }
        bits
    }

    #[inline(always)]
    fn unpack<const BITS: usize>(self, packed: &Lanes, table: &[u8; 256], out: &mut Lanes) {
        *out = to_lanes([
            self.unpack_half::<BITS>(packed, 0, table),
            self.unpack_half::<BITS>(packed, 4 * BITS, table),
        ]);
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, ranks: &Lanes, first: u8, packed: &mut Lanes) {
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

    #[inline(always)]
    fn look_up<const BITS: usize>(self, bytes: &Lanes, table: &[u8; 256], out: &mut Lanes) {
        let [first, second] = load(bytes);
        *out = to_lanes([self.select::<BITS>(first, table), self.select::<BITS>(second, table)]);
    }

    #[inline(always)]
    fn any_in(self, bytes: &Lanes, set: &ByteSet) -> bool {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let row_bits = _mm256_set1_epi64x(EACH_BIT);
            let mut found = _mm256_setzero_si256();
            for vector in load(bytes) {
                let flipped = _mm256_xor_si256(vector, _mm256_set1_epi8(i8::MIN));
                let column = _mm256_or_si256(
                    _mm256_shuffle_epi8(self.twice(&set.columns[0]), vector),
                    _mm256_shuffle_epi8(self.twice(&set.columns[1]), flipped),
                );
                let row = _mm256_and_si256(_mm256_srli_epi16::<4>(vector), _mm256_set1_epi8(7));
                found = _mm256_or_si256(
                    found,
                    _mm256_and_si256(column, _mm256_shuffle_epi8(row_bits, row)),
                );
            }
            _mm256_testz_si256(found, found) == 0
        }
    }

    #[inline(always)]
    fn zip(self, even: &Lanes, odd: &Lanes) -> [Lanes; 2] {
        let mut both = [*even; 2];
        for ((lanes, even), odd) in both.iter_mut().zip(load(even)).zip(load(odd)) {
            // SAFETY: `self` proves AVX2.
            *lanes = to_lanes(unsafe {
                let (low, high) =
                    (_mm256_unpacklo_epi8(even, odd), _mm256_unpackhi_epi8(even, odd));
                [
                    _mm256_permute2x128_si256::<0x20>(low, high),
                    _mm256_permute2x128_si256::<0x31>(low, high),
                ]
            });
        }
        both
    }

    #[inline(always)]
    fn unzip(self, first: &Lanes, second: &Lanes) -> [Lanes; 2] {
        let [mut even, mut odd] = [load(first); 2];
        for (nth, [a, b]) in [load(first), load(second)].into_iter().enumerate() {
            // SAFETY: `self` proves AVX2.
            unsafe {
                let low = _mm256_set1_epi16(0xFF);
                let evens = _mm256_packus_epi16(_mm256_and_si256(a, low), _mm256_and_si256(b, low));
                let odds =
                    _mm256_packus_epi16(_mm256_srli_epi16::<8>(a), _mm256_srli_epi16::<8>(b));
                even[nth] = _mm256_permute4x64_epi64::<0b11_01_10_00>(evens);
                odd[nth] = _mm256_permute4x64_epi64::<0b11_01_10_00>(odds);
            }
        }
        [to_lanes(even), to_lanes(odd)]
    }
}
