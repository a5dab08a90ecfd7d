//! Vectors of x86-64 with SSSE3 and POPCNT, which is what many virtual machines offer.

use core::arch::x86_64::*;

use super::vectors::{Vectors, plain_methods};

/// Proof that the CPU has the features that [`Vectors::enter`] enables. Only `detect` makes one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) struct Ssse3(());

impl Ssse3 {
    pub fn detect() -> Option<Self> {
        cpufeatures::new!(features, "ssse3", "popcnt");
        features::get().then_some(Self(()))
    }
}

impl Vectors for Ssse3 {
    type Vector = __m128i;

    const NAME: &'static str = "ssse3";

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "ssse3,popcnt")]
        // Not inlined, so that each loop has all 16 vector registers and its caller holds none.
        #[inline(never)]
        fn with_features<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves these features.
        unsafe { with_features(work) }
    }

    plain_methods! {
        and: _mm_and_si128,
        or: _mm_or_si128,
        xor: _mm_xor_si128,
        add: _mm_add_epi8,
        multiply_pairs: _mm_mullo_epi16,
        equal: _mm_cmpeq_epi8,
        shuffle: _mm_shuffle_epi8
    }

    #[inline(always)]
    fn shift_words(self, words: __m128i, by: usize) -> __m128i {
        // SAFETY: the target has SSE2.
        unsafe { _mm_srl_epi64(words, _mm_cvtsi32_si128(by as i32)) }
    }

    /// The shuffle ignores bits 4 to 6. A saturating add of 112 takes every index from 16 up to 128 or
    /// more, which selects zero. Smaller indices keep their low four bits.
    #[inline(always)]
    fn shuffle_or_zero(self, table: __m128i, indices: __m128i) -> __m128i {
        // SAFETY: the target has SSE2.
        self.shuffle(table, unsafe { _mm_adds_epu8(indices, self.splat(112)) })
    }

    #[inline(always)]
    fn zip(self, a: __m128i, b: __m128i) -> [__m128i; 2] {
        // SAFETY: the target has SSE2.
        unsafe { [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)] }
    }

    #[inline(always)]
    fn unzip(self, a: __m128i, b: __m128i) -> [__m128i; 2] {
        // SAFETY: the target has SSE2.
        unsafe {
            let low = _mm_set1_epi16(0xFF);
            [
                _mm_packus_epi16(self.and(a, low), self.and(b, low)),
                _mm_packus_epi16(_mm_srli_epi16::<8>(a), _mm_srli_epi16::<8>(b)),
            ]
        }
    }

    #[inline(always)]
    fn at_least(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: the target has SSE2.
        self.equal(unsafe { _mm_max_epu8(a, b) }, a)
    }

    #[inline(always)]
    fn gather(self, flags: [__m128i; 4]) -> u64 {
        // SAFETY: the target has SSE2.
        let bits = |nth: usize| u64::from(unsafe { _mm_movemask_epi8(flags[nth]) } as u16);
        bits(0) | bits(1) << 16 | bits(2) << 32 | bits(3) << 48
    }
}
