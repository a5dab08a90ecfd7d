//! Vectors of WebAssembly. A module that uses them fails to load on an engine without them, so they are
//! chosen at build time and not detected.

use core::arch::wasm32::*;

use super::vectors::{Vectors, plain_methods};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) struct Simd128;

impl Vectors for Simd128 {
    type Vector = v128;

    const NAME: &'static str = "simd128";

    plain_methods! {
        and: v128_and,
        or: v128_or,
        xor: v128_xor,
        add: u8x16_add,
        multiply_pairs: u16x8_mul,
        equal: u8x16_eq,
        at_least: u8x16_ge,
        shuffle: u8x16_swizzle
    }

    #[inline(always)]
    fn shift_words(self, words: v128, by: usize) -> v128 {
        u64x2_shr(words, by as u32)
    }

    #[inline(always)]
    fn zip(self, a: v128, b: v128) -> [v128; 2] {
        [
            u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(a, b),
            u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(a, b),
        ]
    }

    #[inline(always)]
    fn unzip(self, a: v128, b: v128) -> [v128; 2] {
        [
            u8x16_shuffle::<0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30>(a, b),
            u8x16_shuffle::<1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31>(a, b),
        ]
    }

    #[inline(always)]
    fn gather(self, flags: [v128; 4]) -> u64 {
        let bits = |nth: usize| u64::from(u8x16_bitmask(flags[nth]));
        bits(0) | bits(1) << 16 | bits(2) << 32 | bits(3) << 48
    }
}
