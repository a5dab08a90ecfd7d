//! The steps for any CPU that shuffles 16 bytes, written once over [`Vectors`]. A step takes four
//! vectors, and the indices of its shuffles come from tables with a row for each byte of the mask.

#[cfg(target_arch = "aarch64")]
mod neon;
pub(super) mod shuffles;
#[cfg(target_arch = "wasm32")]
mod simd128;
#[cfg(target_arch = "x86_64")]
mod ssse3;
mod vectors;

#[cfg(target_arch = "aarch64")]
pub(super) use neon::Neon;
#[cfg(target_arch = "wasm32")]
pub(super) use simd128::Simd128;
#[cfg(target_arch = "x86_64")]
pub(super) use ssse3::Ssse3;

use super::portable::Portable;
use super::steps::{ByteSet, Lanes, Mask, PACKED, Steps, window, window_mut};
use crate::const_array::const_array;
use shuffles::{Fields, MERGE_FIRST, MERGE_SECOND, SPLIT_FIRST, SPLIT_SECOND, close_up};
use vectors::Vectors;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Narrow<V>(pub V);

/// Where each vector of a [`Lanes`] starts.
const QUARTERS: [usize; 4] = [0, 16, 32, 48];

/// Bytes with the bits 0 to 7 in turn.
const EACH_BIT: [u8; 16] = const_array!(0, 16, |lane| 1 << (lane % 8));

impl<V: Vectors> Narrow<V> {
    /// The merge indices for the 16 lanes from `lane` on, and how many of those are ones.
    #[inline(always)]
    fn merge_indices(self, mask: &Mask, lane: usize) -> (V::Vector, usize) {
        let (Self(v), &[first, second]) = (self, window(mask, lane / 8));
        let rows = (&MERGE_FIRST[usize::from(first)], &MERGE_SECOND[usize::from(second)]);
        let ones = v.ones_in(u16::from_le_bytes(*window(mask, lane / 8)));
        (v.add(v.load(&rows.0.0), v.load(&rows.1.0)), ones)
    }

    /// The moves of [`Steps::split`], once its mask is known.
    #[inline(always)]
    pub fn deal<const KEEP_ONES: bool>(
        self,
        ranks: &Lanes,
        bits: u64,
        zeros: &mut Lanes,
        ones: &mut Lanes,
    ) {
        const BACKWARD: [u8; 16] = const_array!(0, 16, |lane| 15 - lane as u8);
        let Self(v) = self;
        let (mut zeros, mut ones) = (zeros.as_mut_ptr(), ones.as_mut_ptr());
        for lane in QUARTERS {
            let mask = (bits >> lane) as u16;
            let (first, second) = (mask & 0xFF, mask >> 8);
            let indices = v.or(
                v.load(&SPLIT_FIRST[usize::from(first)].0),
                v.load_at(
                    SPLIT_SECOND.as_flattened().as_flattened(),
                    16 * usize::from(second) + v.ones_in(first),
                ),
            );
            let sorted = v.shuffle(v.load_at(ranks, lane), indices);
            // SAFETY: each pointer has moved on by at most `lane`, so the 16 bytes written are among its
            // 64. With slices, the compiler spends far more on addresses.
            unsafe {
                zeros.wrapping_add(lane).cast::<[u8; 16]>().write(v.to_bytes(sorted));
                if KEEP_ONES {
                    ones.cast::<[u8; 16]>().write(v.to_bytes(v.shuffle(sorted, v.load(&BACKWARD))));
                }
            }
            let taken = v.ones_in(mask);
            (zeros, ones) = (zeros.wrapping_sub(taken), ones.wrapping_add(taken));
        }
    }

    /// Every other one of the 16 numbers from byte `at` on, each in the upper byte of 16 bits.
    #[inline(always)]
    fn fields(self, packed: &[u8; PACKED], at: usize, fields: &Fields) -> V::Vector {
        let Self(v) = self;
        v.multiply_pairs(
            v.shuffle(v.load_at(packed, at), v.load(&fields.bytes)),
            v.load(&fields.factors),
        )
    }

    /// A vector of two `word`s.
    #[inline(always)]
    fn words(self, word: u64) -> V::Vector {
        self.0.load_at([word.to_le_bytes(); 2].as_flattened(), 0)
    }
}

/// The low byte of each 16 bits.
const EVEN_BYTES: u64 = 0x00FF_00FF_00FF_00FF;

impl<V: Vectors> Steps for Narrow<V> {
    type Plan = ();

    fn name(self) -> &'static str {
        V::NAME
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.enter(work)
    }

    #[inline(always)]
    fn plan(self, _: &Mask) {}

    #[inline(always)]
    fn merge(
        self,
        mask: &Mask,
        (): Self::Plan,
        zeros: &Lanes,
        ones: &Lanes,
        out: &mut Lanes,
    ) -> usize {
        let (Self(v), mut taken) = (self, 0);
        for lane in QUARTERS {
            let (indices, more) = self.merge_indices(mask, lane);
            let from_zeros = v.shuffle(v.load_at(zeros, lane - taken), indices);
            let from_ones = v.shuffle(v.load_at(ones, taken), v.xor(indices, v.splat(0xFF)));
            *window_mut(out, lane) = v.to_bytes(v.or(from_zeros, from_ones));
            taken += more;
        }
        taken
    }

    #[inline(always)]
    fn merge_leaf(
        self,
        mask: &Mask,
        (): Self::Plan,
        zeros: &Lanes,
        leaf: u8,
        out: &mut Lanes,
    ) -> usize {
        let (Self(v), leaf, mut taken) = (self, self.0.splat(leaf), 0);
        for lane in QUARTERS {
            let (indices, more) = self.merge_indices(mask, lane);
            // The second XOR undoes the first, and fills the lanes that the shuffle left empty.
            let from_zeros = v.shuffle(v.xor(v.load_at(zeros, lane - taken), leaf), indices);
            *window_mut(out, lane) = v.to_bytes(v.xor(from_zeros, leaf));
            taken += more;
        }
        taken
    }

    #[inline(always)]
    fn split<const KEEP_ONES: bool>(
        self,
        ranks: &Lanes,
        threshold: u8,
        zeros: &mut Lanes,
        ones: &mut Lanes,
    ) -> u64 {
        let bits = self.0.at_least(ranks, threshold);
        self.deal::<KEEP_ONES>(ranks, bits, zeros, ones);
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
        if BITS > V::WIDEST_INDEX {
            return Portable.unpack::<BITS>(packed, skip, table, out);
        }
        let (Self(v), [even, odd]) = (self, Fields::of::<BITS>(skip));
        let low_bits = EVEN_BYTES / 0xFF * ((1 << BITS) - 1);
        for lane in QUARTERS {
            let at = lane / 8 * BITS;
            let even = v.shift_words(self.fields(packed, at, even), 8);
            let odd = self.fields(packed, at + Fields::odd_start(BITS), odd);
            let indices =
                v.or(v.and(even, self.words(low_bits)), v.and(odd, self.words(low_bits << 8)));
            *window_mut(out, lane) = v.to_bytes(v.select::<BITS>(indices, table));
        }
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, ranks: &Lanes, first: u8, packed: &mut Lanes) {
        let Self(v) = self;
        for lane in QUARTERS {
            let numbers = v.add(v.load_at(ranks, lane), v.splat(first.wrapping_neg()));
            let mut words = v.and(numbers, v.splat(0xFF >> (8 - BITS)));
            // Neighbours close up: numbers into pairs, pairs into fours, fours into eights.
            for (size, low) in [(1, EVEN_BYTES), (2, 0x0000_FFFF_0000_FFFF), (4, 0xFFFF_FFFF)] {
                let upper = v.shift_words(v.and(words, self.words(!low)), size * (8 - BITS));
                words = v.or(v.and(words, self.words(low)), upper);
            }
            let closed = v.shuffle(words, v.load(&const { close_up::<BITS, 16>() }));
            *window_mut(packed, lane / 8 * BITS) = v.to_bytes(closed);
        }
    }

    #[inline(always)]
    fn look_up<const BITS: usize>(self, bytes: &Lanes, table: &[u8; 256], out: &mut Lanes) {
        if BITS > V::WIDEST_INDEX {
            return Portable.look_up::<BITS>(bytes, table, out);
        }
        let Self(v) = self;
        for lane in QUARTERS {
            let indices = v.and(v.load_at(bytes, lane), v.splat(0xFF >> (8 - BITS)));
            *window_mut(out, lane) = v.to_bytes(v.select::<BITS>(indices, table));
        }
    }

    #[inline(always)]
    fn any_in(self, bytes: &Lanes, set: &ByteSet) -> bool {
        let (Self(v), mut found) = (self, self.0.splat(0));
        for lane in QUARTERS {
            let bytes = v.load_at(bytes, lane);
            // The top bit stays, so that each shuffle answers for one half of the values.
            let in_half = v.and(bytes, v.splat(0x8F));
            let column = v.or(
                v.shuffle(v.load(&set.columns[0]), in_half),
                v.shuffle(v.load(&set.columns[1]), v.xor(in_half, v.splat(0x80))),
            );
            let row_bit = v.shuffle(v.load(&EACH_BIT), v.and(v.shift_words(bytes, 4), v.splat(7)));
            found = v.or(found, v.and(column, row_bit));
        }
        v.to_bytes(found) != [0; 16]
    }

    #[inline(always)]
    fn zip(self, even: &Lanes, odd: &Lanes) -> [Lanes; 2] {
        let (Self(v), mut both) = (self, [*even; 2]);
        for lane in QUARTERS {
            let [front, back] = v.zip(v.load_at(even, lane), v.load_at(odd, lane));
            *window_mut(both.as_flattened_mut(), 2 * lane) = v.to_bytes(front);
            *window_mut(both.as_flattened_mut(), 2 * lane + 16) = v.to_bytes(back);
        }
        both
    }

    #[inline(always)]
    fn unzip(self, first: &Lanes, second: &Lanes) -> [Lanes; 2] {
        let (Self(v), both) = (self, [*first, *second]);
        let [mut even, mut odd] = both;
        for lane in QUARTERS {
            let pairs = both.as_flattened();
            let [evens, odds] =
                v.unzip(v.load_at(pairs, 2 * lane), v.load_at(pairs, 2 * lane + 16));
            *window_mut(&mut even, lane) = v.to_bytes(evens);
            *window_mut(&mut odd, lane) = v.to_bytes(odds);
        }
        [even, odd]
    }
}
