//! The steps for x86-64 with AVX2. Its shuffles work on 16 bytes, two such halves at once.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::cpu_has;
use super::shuffles::{Fields, MERGE_FIRST, MERGE_SECOND, SPLIT, close_up};
use super::steps::{ByteSet, Lanes, Mask, Steps, ones_before, window, window_mut};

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

    /// The merge indices for the 16 lanes from `lane` on.
    #[inline(always)]
    fn merge_indices(self, mask: &Mask, lane: usize) -> __m128i {
        let first = &MERGE_FIRST[usize::from(mask[lane / 8])];
        let second = &MERGE_SECOND[usize::from(mask[lane / 8 + 1])];
        // SAFETY: `self` proves AVX2.
        unsafe { _mm_add_epi8(half(&first.0), half(&second.0)) }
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
    fn merge(self, mask: &Mask, zeros: &Lanes, ones: &Lanes, out: &mut Lanes) {
        for lane in [0, 16, 32, 48] {
            let taken = ones_before(u64::from_le_bytes(*mask), lane);
            let indices = self.merge_indices(mask, lane);
            // SAFETY: `self` proves AVX2.
            let merged = unsafe {
                let complement = _mm_xor_si128(indices, _mm_set1_epi8(-1));
                _mm_or_si128(
                    _mm_shuffle_epi8(half(window(zeros, lane - taken)), indices),
                    _mm_shuffle_epi8(half(window(ones, taken)), complement),
                )
            };
            *window_mut(out, lane) = to_bytes(merged);
        }
    }

    #[inline(always)]
    fn merge_leaf(self, mask: &Mask, zeros: &Lanes, leaf: u8, out: &mut Lanes) {
        for lane in [0, 16, 32, 48] {
            let taken = ones_before(!u64::from_le_bytes(*mask), lane);
            let indices = self.merge_indices(mask, lane);
            // SAFETY: `self` proves AVX2.
            let merged = unsafe {
                let spread = _mm_shuffle_epi8(half(window(zeros, taken)), indices);
                _mm_blendv_epi8(spread, _mm_set1_epi8(leaf as i8), indices)
            };
            *window_mut(out, lane) = to_bytes(merged);
        }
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
        let mut taken = 0;
        for lane in [0, 8, 16, 24, 32, 40, 48, 56] {
            let mask = (bits >> lane) as u8;
            let eight = i64::from_le_bytes(*window(ranks, lane));
            // SAFETY: `self` proves AVX2.
            let dealt = to_bytes(unsafe {
                _mm_shuffle_epi8(_mm_cvtsi64_si128(eight), half(&SPLIT[usize::from(mask)].0))
            });
            *window_mut::<8>(zeros, lane - taken) = *window(&dealt, 0);
            if KEEP_ONES {
                *window_mut::<8>(ones, taken) = *window(&dealt, 8);
            }
            taken += mask.count_ones() as usize;
        }
        bits
    }

    #[inline(always)]
    fn unpack<const BITS: usize>(self, packed: &Lanes, table: &[u8; 256], out: &mut Lanes) {
        let mut vectors = load(packed);
        for (nth, vector) in vectors.iter_mut().enumerate() {
            let packed = self
                .halves(window(packed, 4 * BITS * nth), window(packed, 4 * BITS * nth + 2 * BITS));
            // SAFETY: `self` proves AVX2.
            let indices = unsafe {
                let low_bits = (1 << BITS) - 1;
                let even = _mm256_srli_epi16::<8>(self.fields::<BITS, 0>(packed));
                _mm256_or_si256(
                    _mm256_and_si256(even, _mm256_set1_epi16(low_bits)),
                    _mm256_and_si256(
                        self.fields::<BITS, 1>(packed),
                        _mm256_set1_epi16(low_bits << 8),
                    ),
                )
            };
            *vector = self.select::<BITS>(if BITS == 8 { packed } else { indices }, table);
        }
        *out = to_lanes(vectors);
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, ranks: &Lanes, first: u8, packed: &mut Lanes) {
        for (nth, vector) in load(ranks).into_iter().enumerate() {
            // SAFETY: `self` proves AVX2.
            let [low, high] = unsafe {
                let mut numbers = _mm256_sub_epi8(vector, _mm256_set1_epi8(first as i8));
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
            let row_bits = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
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
