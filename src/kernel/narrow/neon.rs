//! Vectors of 64-bit ARM. This file is compiled only for targets that have NEON, so there is nothing to
//! detect.

use core::arch::aarch64::*;

use super::EACH_BIT;
use super::vectors::{Vectors, plain_methods};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) struct Neon;

impl Vectors for Neon {
    type Vector = uint8x16_t;

    const NAME: &'static str = "neon";
    const WIDEST_INDEX: usize = 8;

    plain_methods! {
        and: vandq_u8,
        or: vorrq_u8,
        xor: veorq_u8,
        add: vaddq_u8,
        equal: vceqq_u8,
        at_least: vcgeq_u8,
        shuffle: vqtbl1q_u8
    }

    #[inline(always)]
    fn multiply_pairs(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vreinterpretq_u8_u16(vmulq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b))) }
    }

    #[inline(always)]
    fn shift_words(self, words: uint8x16_t, by: usize) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe {
            vreinterpretq_u8_u64(vshlq_u64(vreinterpretq_u64_u8(words), vdupq_n_s64(-(by as i64))))
        }
    }

    #[inline(always)]
    fn zip(self, a: uint8x16_t, b: uint8x16_t) -> [uint8x16_t; 2] {
        // SAFETY: the target has NEON.
        unsafe { [vzip1q_u8(a, b), vzip2q_u8(a, b)] }
    }

    #[inline(always)]
    fn unzip(self, a: uint8x16_t, b: uint8x16_t) -> [uint8x16_t; 2] {
        // SAFETY: the target has NEON.
        unsafe { [vuzp1q_u8(a, b), vuzp2q_u8(a, b)] }
    }

    /// NEON has no instruction for a mask, so each lane keeps its own bit, and neighbours are added up.
    #[inline(always)]
    fn gather(self, flags: [uint8x16_t; 4]) -> u64 {
        let [a, b, c, d] = flags.map(|flags| self.and(flags, self.load(&EACH_BIT)));
        // SAFETY: the target has NEON.
        unsafe {
            let fours = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
        }
    }

    #[inline(always)]
    fn shuffle_two(self, [a, b]: [uint8x16_t; 2], indices: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vqtbl2q_u8(uint8x16x2_t(a, b), indices) }
    }

    #[inline(always)]
    fn shuffle_or_fill(self, [table, fill]: [uint8x16_t; 2], indices: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vqtbx1q_u8(fill, table, indices) }
    }

    /// ARM counts bits only in a vector, and for each byte. Multiplying by 0x0101...01 turns those eight
    /// counts into their prefix sums.
    #[inline(always)]
    fn ones_so_far(self, bits: u64) -> [usize; 5] {
        // SAFETY: the target has NEON.
        let counts = unsafe { vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(bits)))) };
        let sums = counts.wrapping_mul(u64::MAX / 255).to_le_bytes();
        [0, sums[1], sums[3], sums[5], sums[7]].map(usize::from)
    }

    /// One instruction looks up in as many as 64 entries.
    #[inline(always)]
    fn select<const BITS: usize>(self, indices: uint8x16_t, table: &[u8; 256]) -> uint8x16_t {
        let row = |at| self.load_at(table, at);
        let rows = |at| uint8x16x4_t(row(at), row(at + 16), row(at + 32), row(at + 48));
        // SAFETY: the target has NEON.
        unsafe {
            let mut found = match BITS {
                ..=4 => vqtbl1q_u8(row(0), indices),
                5 => vqtbl2q_u8(uint8x16x2_t(row(0), row(16)), indices),
                _ => vqtbl4q_u8(rows(0), indices),
            };
            for at in (64..1 << BITS).step_by(64) {
                found = vqtbx4q_u8(found, rows(at), self.xor(indices, self.splat(at as u8)));
            }
            found
        }
    }
}
