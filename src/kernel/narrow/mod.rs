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
use super::steps::{
    BEHIND, ByteSet, LANES, Lanes, MergeBits, PACKED, Source, Steps, window, window_mut,
};
use crate::const_array::const_array;
use shuffles::{Fields, MERGE, SPLIT_FIRST, SPLIT_SECOND, close_up};
use vectors::Vectors;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Narrow<V>(pub V);

/// Where each vector of a [`Lanes`] starts.
const QUARTERS: [usize; 4] = [0, 16, 32, 48];

/// Bytes with the bits 0 to 7 in turn.
const EACH_BIT: [u8; 16] = const_array!(0, 16, |lane| 1 << (lane % 8));

impl<V: Vectors> Narrow<V> {
    /// The merge indices for the 16 lanes from `lane` on.
    #[inline(always)]
    fn indices_at(self, bits: &MergeBits, lane: usize) -> V::Vector {
        let &[first, second] = window(bits, lane / 8);
        self.0.join(&MERGE[0][usize::from(first)], &MERGE[1][usize::from(second)])
    }

    /// Writes `pick(zeros, ones, indices)` for each 16 lanes of a merge. Each side is loaded from 8
    /// bytes before the position that it has reached at the middle of those lanes; `MERGE` has an
    /// example. So between two loads, the ones move on by the set bits from one middle to the next, and
    /// the zeros by the clear bits.
    #[inline(always)]
    fn merge_with(
        self,
        bits: &MergeBits,
        [zeros, ones]: [&Source; 2],
        out: &mut Lanes,
        pick: impl Fn([V::Vector; 2], V::Vector) -> V::Vector,
    ) -> usize {
        let Self(v) = self;
        let taken = v.ones_so_far(u64::from_le_bytes(*window(bits, 1)));
        for (lane, taken) in QUARTERS.into_iter().zip(taken) {
            // SAFETY: at most `lane` bits are counted, so both loads start between `BEHIND - 8` and 48 bytes
            // after that. The compiler cannot see this bound, and would check it.
            let sides = unsafe {
                [
                    zeros.as_ptr().add(BEHIND - 8 + lane).sub(taken),
                    ones.as_ptr().add(BEHIND - 8).add(taken),
                ]
                .map(|side| v.load(&*side.cast()))
            };
            *window_mut(out, lane) = v.to_bytes(pick(sides, self.indices_at(bits, lane)));
        }
        taken[4]
    }

    /// A bit for each of `bytes`, which is set where `compare` holds for it and `byte`.
    #[inline(always)]
    fn mask(
        self,
        bytes: &Lanes,
        byte: u8,
        compare: impl Fn(V, V::Vector, V::Vector) -> V::Vector,
    ) -> u64 {
        let (Self(v), mut flags) = (self, [self.0.splat(byte); 4]);
        for (flags, lane) in flags.iter_mut().zip(QUARTERS) {
            *flags = compare(v, v.load_at(bytes, lane), *flags);
        }
        v.gather(flags)
    }

    /// The moves of [`Steps::split`], once its mask is known.
    #[inline(always)]
    pub fn partition<const KEEP_ONES: bool>(
        self,
        ranks: &Lanes,
        bits: u64,
        zeros: &mut Lanes,
        ones: &mut Lanes,
    ) {
        const BACKWARD: [u8; 16] = const_array!(0, 16, |lane| 15 - lane as u8);
        let Self(v) = self;
        let (zeros, ones) = (zeros.as_mut_ptr(), ones.as_mut_ptr());
        for (lane, taken) in QUARTERS.into_iter().zip(v.ones_so_far(bits)) {
            let [first, second] = ((bits >> lane) as u16).to_le_bytes().map(usize::from);
            let sorted = v.shuffle(v.load_at(ranks, lane), v.load(&SPLIT_SECOND[second].0));
            let sorted = v.shuffle(sorted, v.load(&SPLIT_FIRST[first].0));
            // SAFETY: `taken` is at most `lane`, so the 16 bytes written are among each side's 64. With
            // slices, the compiler spends far more on addresses.
            unsafe {
                zeros.add(lane).sub(taken).cast::<[u8; 16]>().write(v.to_bytes(sorted));
                if KEEP_ONES {
                    let backward = v.shuffle(sorted, v.load(&BACKWARD));
                    ones.add(taken).cast::<[u8; 16]>().write(v.to_bytes(backward));
                }
            }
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

    /// [`Steps::unpack`] for numbers of one bit: each lane gets the byte that has its bit, and tests that.
    #[inline(always)]
    fn unpack_bits(
        self,
        packed: &[u8; PACKED],
        skip: usize,
        [zero, one]: [u8; 2],
        out: &mut Lanes,
    ) {
        static BYTE_OF_BIT: [u8; LANES + 8] = const_array!(0, LANES + 8, |bit| bit as u8 / 8);
        static BIT_IN_BYTE: [u8; 16 + 8] = const_array!(0, 16 + 8, |bit| 1 << (bit % 8));
        let Self(v) = self;
        let (packed, bits) = (v.load_at(packed, 0), v.load_at(&BIT_IN_BYTE, skip % 8));
        for lane in QUARTERS {
            let bytes = v.shuffle(packed, v.load_at(&BYTE_OF_BIT, skip % 8 + lane));
            let is_zero = v.equal(v.and(bytes, bits), v.splat(0));
            *window_mut(out, lane) =
                v.to_bytes(v.xor(v.and(is_zero, v.splat(zero ^ one)), v.splat(one)));
        }
    }

    /// A vector of two `word`s.
    #[inline(always)]
    fn words(self, word: u64) -> V::Vector {
        self.0.join(&word.to_le_bytes(), &word.to_le_bytes())
    }
}

/// The low byte of each 16 bits.
const EVEN_BYTES: u64 = 0x00FF_00FF_00FF_00FF;

impl<V: Vectors> Steps for Narrow<V> {
    const LOAD_OFFSET: usize = 8;

    fn name(self) -> &'static str {
        V::NAME
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.enter(work)
    }

    #[inline(always)]
    fn merge(
        self,
        bits: &MergeBits,
        _: &Lanes,
        zeros: &Source,
        ones: &Source,
        out: &mut Lanes,
    ) -> usize {
        self.merge_with(
            bits,
            [zeros, ones],
            out,
            #[inline(always)]
            |sides, indices| self.0.shuffle_two(sides, indices),
        )
    }

    #[inline(always)]
    fn merge_leaf(
        self,
        bits: &MergeBits,
        _: &Lanes,
        zeros: &Source,
        leaf: u8,
        out: &mut Lanes,
    ) -> usize {
        let leaf = self.0.splat(leaf);
        self.merge_with(
            bits,
            [zeros; 2],
            out,
            #[inline(always)]
            |[zeros, _], indices| self.0.shuffle_or_fill([zeros, leaf], indices),
        )
    }

    #[inline(always)]
    fn split<const KEEP_ONES: bool>(
        self,
        ranks: &Lanes,
        threshold: u8,
        zeros: &mut Lanes,
        ones: &mut Lanes,
    ) -> u64 {
        let bits = self.mask(ranks, threshold, V::at_least);
        self.partition::<KEEP_ONES>(ranks, bits, zeros, ones);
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
        if BITS == 1 {
            return self.unpack_bits(packed, skip, [table[0], table[1]], out);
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
        if BITS == 1 {
            let is_odd =
                |v: V, ranks, first| v.equal(v.and(v.xor(ranks, first), v.splat(1)), v.splat(1));
            *window_mut(packed, 0) = self.mask(ranks, first, is_odd).to_le_bytes();
            return;
        }
        for lane in QUARTERS {
            let numbers = v.add(v.load_at(ranks, lane), v.splat(first.wrapping_neg()));
            let mut words = v.and(numbers, v.splat(0xFF >> (8 - BITS)));
            // Three rounds remove the unused bits: within each 2 bytes, each 4, and each 8. With 3 bits
            // to a number, the first round turns `00000bbb 00000aaa` into `00000000 00bbbaaa`.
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
    fn rearrange(self, bytes: &[u8; 16], indices: &[u8; 16]) -> [u8; 16] {
        let Self(v) = self;
        v.to_bytes(v.shuffle(v.load(bytes), v.load(indices)))
    }

    #[inline(always)]
    fn count_ones(self, bytes: &[u8], size: usize) -> usize {
        Portable.count_ones(bytes, size)
    }

    #[inline(always)]
    fn equal(self, bytes: &Lanes, byte: u8) -> u64 {
        self.mask(bytes, byte, V::equal)
    }

    #[inline(always)]
    fn any_in(self, bytes: &Lanes, set: &ByteSet) -> bool {
        let (Self(v), mut found) = (self, self.0.splat(0));
        for lane in QUARTERS {
            let bytes = v.load_at(bytes, lane);
            // This tests bit `b / 16 % 8` of `columns[b / 128][b % 16]` for each byte `b`. An index with
            // its top bit set selects zero, so one shuffle finds the bytes below 128, and the other the rest.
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
