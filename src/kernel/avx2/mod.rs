//! The steps for x86-64 with AVX2. Its shuffles work on 16 bytes, two such halves at once.

mod flat;
mod merge;
mod sums;

use core::arch::x86_64::*;
use core::mem::transmute;

use super::narrow::{Narrow, Ssse3};
use super::portable::Portable;
use super::steps::{ByteSet, Lanes, MergeBits, PACKED, Source, Steps};

/// Proof that the CPU has the features that [`Steps::enter`] enables. Only `detect` makes one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Avx2(Ssse3);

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
fn whole(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: both types are 32 bytes for which any bits are valid.
    unsafe { transmute(*bytes) }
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

impl Avx2 {
    pub fn detect() -> Option<Self> {
        cpufeatures::new!(features, "avx2", "bmi1", "bmi2", "popcnt");
        Ssse3::detect().filter(|_| features::get()).map(Self)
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
}

impl Steps for Avx2 {
    const LOAD_OFFSET: usize = 16;

    fn name(self) -> &'static str {
        "avx2"
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        // Not inlined, so that each loop has all 16 vector registers and its caller holds none.
        #[inline(never)]
        fn with_features<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves these features.
        unsafe { with_features(work) }
    }

    #[inline(always)]
    fn merge_indices(self, bits: &[u8; 8]) -> Lanes {
        to_lanes(self.indices_of_zeros(i64::from_le_bytes(*bits)))
    }

    #[inline(always)]
    fn merge(
        self,
        bits: &MergeBits,
        indices: &Lanes,
        zeros: &Source,
        ones: &Source,
        out: &mut Lanes,
    ) -> usize {
        self.merge_halves(bits, indices, zeros, ones, out)
    }

    #[inline(always)]
    fn merge_leaf(
        self,
        bits: &MergeBits,
        indices: &Lanes,
        zeros: &Source,
        leaf: u8,
        out: &mut Lanes,
    ) -> usize {
        self.merge_leaf_halves(bits, indices, zeros, leaf, out)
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
        Narrow(self.0).partition::<KEEP_ONES>(ranks, bits, zeros, ones);
        bits
    }

    #[inline(always)]
    fn unpack<const BITS: usize>(
        self,
        packed: &[u8; PACKED],
        skip: usize,
        table: &[u8; 256],
        out: &mut Lanes,
    ) {
        *out = to_lanes([
            self.unpack_half::<BITS>(packed, 0, skip, table),
            self.unpack_half::<BITS>(packed, 4 * BITS, skip, table),
        ]);
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, ranks: &Lanes, first: u8, packed: &mut Lanes) {
        self.pack_halves::<BITS>(ranks, first, packed);
    }

    #[inline(always)]
    fn look_up<const BITS: usize>(self, bytes: &Lanes, table: &[u8; 256], out: &mut Lanes) {
        let mut vectors = load(bytes);
        for vector in &mut vectors {
            // SAFETY: `self` proves AVX2.
            let low_bits =
                unsafe { _mm256_and_si256(*vector, _mm256_set1_epi8(((1 << BITS) - 1) as i8)) };
            *vector = self.select::<BITS>(low_bits, table);
        }
        *out = to_lanes(vectors);
    }

    #[inline(always)]
    fn sum_in_place<const WIDTH: usize>(self, vectors: &mut [Lanes], lag: usize) -> bool {
        if lag > sums::HALF {
            return false;
        }
        // SAFETY: `self` proves AVX2.
        unsafe {
            match sums::HALF.ilog2() - lag.ilog2() {
                0 => sums::sum::<WIDTH, 0>(vectors, lag),
                1 => sums::sum::<WIDTH, 1>(vectors, lag),
                2 => sums::sum::<WIDTH, 2>(vectors, lag),
                3 => sums::sum::<WIDTH, 3>(vectors, lag),
                _ => sums::sum::<WIDTH, 4>(vectors, lag),
            }
        }
        true
    }

    #[inline(always)]
    fn rearrange(self, bytes: &[u8; 16], indices: &[u8; 16]) -> [u8; 16] {
        Narrow(self.0).rearrange(bytes, indices)
    }

    #[inline(always)]
    fn count_ones(self, bytes: &[u8], size: usize) -> usize {
        Portable.count_ones(bytes, size)
    }

    #[inline(always)]
    fn equal(self, bytes: &Lanes, byte: u8) -> u64 {
        let mut bits = 0;
        for (nth, vector) in load(bytes).into_iter().enumerate() {
            // SAFETY: `self` proves AVX2.
            let mask = unsafe {
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(vector, _mm256_set1_epi8(byte as i8)))
            };
            bits |= u64::from(mask as u32) << (32 * nth);
        }
        bits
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
