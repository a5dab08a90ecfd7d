//! The steps for 64-bit ARM with NEON, 16 bytes at a time.
//!
//! This module is compiled only for targets that have NEON, so there is nothing to detect.

use core::arch::aarch64::*;
use core::mem::transmute;

use super::shuffles::{Fields, MERGE_FIRST, MERGE_SECOND, SPLIT, close_up};
use super::steps::{ByteSet, Lanes, Mask, Steps, window, window_mut};

#[derive(Clone, Copy)]
pub(super) struct Neon;

/// Where each vector of a [`Lanes`] starts.
const QUARTERS: [usize; 4] = [0, 16, 32, 48];

/// The bit of a mask byte that each lane stands for.
const LANE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

#[inline(always)]
fn load(bytes: &[u8], at: usize) -> uint8x16_t {
    // SAFETY: both types are 16 bytes for which any bits are valid.
    unsafe { transmute(*window::<16>(bytes, at)) }
}

#[inline(always)]
fn to_bytes(vector: uint8x16_t) -> [u8; 16] {
    // SAFETY: both types are 16 bytes for which any bits are valid.
    unsafe { transmute(vector) }
}

/// For each byte of `mask`, how many ones the bytes before it have.
#[inline(always)]
fn ones_before_each(mask: u64) -> [u8; 8] {
    // SAFETY: the target has NEON.
    let in_each = unsafe { vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(mask)))) };
    in_each.wrapping_mul(0x0101_0101_0101_0100).to_le_bytes()
}

/// The merge indices for the 16 lanes from `lane` on.
#[inline(always)]
fn merge_indices(mask: &Mask, lane: usize) -> uint8x16_t {
    let first = &MERGE_FIRST[usize::from(mask[lane / 8])];
    let second = &MERGE_SECOND[usize::from(mask[lane / 8 + 1])];
    // SAFETY: the target has NEON.
    unsafe { vaddq_u8(load(&first.0, 0), load(&second.0, 0)) }
}

/// Looks up indices of `BITS` bits, in up to 64 entries at a time.
#[inline(always)]
fn select<const BITS: usize>(indices: uint8x16_t, table: &[u8; 256]) -> uint8x16_t {
    let rows = |at| {
        uint8x16x4_t(
            load(table, at),
            load(table, at + 16),
            load(table, at + 32),
            load(table, at + 48),
        )
    };
    // SAFETY: the target has NEON.
    unsafe {
        let mut found = match BITS {
            ..=4 => vqtbl1q_u8(load(table, 0), indices),
            5 => vqtbl2q_u8(uint8x16x2_t(load(table, 0), load(table, 16)), indices),
            _ => vqtbl4q_u8(rows(0), indices),
        };
        for at in (64..1 << BITS).step_by(64) {
            found = vqtbx4q_u8(found, rows(at), vsubq_u8(indices, vdupq_n_u8(at as u8)));
        }
        found
    }
}

/// The even or the odd numbers of `packed`, each in the upper byte of 16 bits.
#[inline(always)]
fn fields<const BITS: usize, const PARITY: usize>(packed: uint8x16_t) -> uint8x16_t {
    // SAFETY: the target has NEON, and any bits are valid for both types of the `transmute`.
    unsafe {
        let pairs =
            vreinterpretq_u16_u8(vqtbl1q_u8(packed, load(&Fields::<BITS, PARITY>::BYTES, 0)));
        let factors = transmute::<[u16; 8], uint16x8_t>(Fields::<BITS, PARITY>::FACTORS);
        vreinterpretq_u8_u16(vmulq_u16(pairs, factors))
    }
}

impl Steps for Neon {
    type Plan = ();

    fn name(self) -> &'static str {
        "neon"
    }

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn plan(self, _: &Mask) {}

    #[inline(always)]
    fn merge(self, mask: &Mask, (): Self::Plan, zeros: &Lanes, ones: &Lanes, out: &mut Lanes) {
        let before = ones_before_each(u64::from_le_bytes(*mask));
        for lane in QUARTERS {
            let taken = usize::from(before[lane / 8]);
            let indices = merge_indices(mask, lane);
            // SAFETY: the target has NEON.
            let merged = unsafe {
                vqtbx1q_u8(
                    vqtbl1q_u8(load(zeros, lane - taken), indices),
                    load(ones, taken),
                    vmvnq_u8(indices),
                )
            };
            *window_mut(out, lane) = to_bytes(merged);
        }
    }

    #[inline(always)]
    fn merge_leaf(self, mask: &Mask, (): Self::Plan, zeros: &Lanes, leaf: u8, out: &mut Lanes) {
        let before = ones_before_each(!u64::from_le_bytes(*mask));
        for lane in QUARTERS {
            let zeros = load(zeros, before[lane / 8].into());
            // SAFETY: the target has NEON.
            let merged = unsafe { vqtbx1q_u8(vdupq_n_u8(leaf), zeros, merge_indices(mask, lane)) };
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
        // NEON has no instruction for a mask, so each lane keeps its own bit, and neighbours are added up.
        // SAFETY: the target has NEON.
        let bits = unsafe {
            let [a, b, c, d] = QUARTERS.map(|at| {
                vandq_u8(vcgeq_u8(load(ranks, at), vdupq_n_u8(threshold)), load(&LANE_BITS, 0))
            });
            let fours = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
        };
        for (nth, (mask, taken)) in
            bits.to_le_bytes().into_iter().zip(ones_before_each(bits)).enumerate()
        {
            let (lane, taken) = (8 * nth, usize::from(taken));
            let eight = u64::from_le_bytes(*window(ranks, lane));
            // SAFETY: the target has NEON.
            let dealt = to_bytes(unsafe {
                vqtbl1q_u8(
                    vreinterpretq_u8_u64(vdupq_n_u64(eight)),
                    load(&SPLIT[usize::from(mask)].0, 0),
                )
            });
            *window_mut::<8>(zeros, lane - taken) = *window(&dealt, 0);
            if KEEP_ONES {
                *window_mut::<8>(ones, taken) = *window(&dealt, 8);
            }
        }
        bits
    }

    #[inline(always)]
    fn unpack<const BITS: usize>(self, packed: &Lanes, table: &[u8; 256], out: &mut Lanes) {
        for lane in QUARTERS {
            let packed = load(packed, lane / 8 * BITS);
            // SAFETY: the target has NEON.
            let indices = unsafe {
                let upper_bytes = vtrn2q_u8(fields::<BITS, 0>(packed), fields::<BITS, 1>(packed));
                vandq_u8(upper_bytes, vdupq_n_u8(0xFF >> (8 - BITS)))
            };
            *window_mut(out, lane) = to_bytes(select::<BITS>(indices, table));
        }
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, ranks: &Lanes, first: u8, packed: &mut Lanes) {
        for lane in QUARTERS {
            // SAFETY: the target has NEON.
            let closed = unsafe {
                let numbers = vandq_u8(
                    vsubq_u8(load(ranks, lane), vdupq_n_u8(first)),
                    vdupq_n_u8(0xFF >> (8 - BITS)),
                );
                // Neighbours close up: numbers into pairs, pairs into fours, fours into one.
                let mut words = vreinterpretq_u64_u8(numbers);
                for (size, low) in
                    [(1, 0x00FF_00FF_00FF_00FF), (2, 0x0000_FFFF_0000_FFFF), (4, 0xFFFF_FFFF)]
                {
                    let (low, down) = (vdupq_n_u64(low), vdupq_n_s64(size * (BITS as i64 - 8)));
                    words =
                        vorrq_u64(vandq_u64(words, low), vshlq_u64(vbicq_u64(words, low), down));
                }
                vqtbl1q_u8(vreinterpretq_u8_u64(words), load(&const { close_up::<BITS, 16>() }, 0))
            };
            *window_mut(packed, lane / 8 * BITS) = to_bytes(closed);
        }
    }

    #[inline(always)]
    fn look_up<const BITS: usize>(self, bytes: &Lanes, table: &[u8; 256], out: &mut Lanes) {
        for lane in QUARTERS {
            *window_mut(out, lane) = to_bytes(select::<BITS>(load(bytes, lane), table));
        }
    }

    #[inline(always)]
    fn any_in(self, bytes: &Lanes, set: &ByteSet) -> bool {
        // SAFETY: the target has NEON.
        unsafe {
            let columns = uint8x16x2_t(load(&set.columns[0], 0), load(&set.columns[1], 0));
            let mut found = vdupq_n_u8(0);
            for lane in QUARTERS {
                let vector = load(bytes, lane);
                let column = vqtbl2q_u8(columns, vsliq_n_u8::<4>(vector, vshrq_n_u8::<7>(vector)));
                let row_bit = vqtbl1q_u8(load(&LANE_BITS, 0), vshrq_n_u8::<4>(vector));
                found = vorrq_u8(found, vandq_u8(column, row_bit));
            }
            vmaxvq_u8(found) != 0
        }
    }

    #[inline(always)]
    fn zip(self, even: &Lanes, odd: &Lanes) -> [Lanes; 2] {
        let mut both = [*even; 2];
        for lane in QUARTERS {
            // SAFETY: the target has NEON.
            let zipped = unsafe { vzipq_u8(load(even, lane), load(odd, lane)) };
            *window_mut(both.as_flattened_mut(), 2 * lane) = to_bytes(zipped.0);
            *window_mut(both.as_flattened_mut(), 2 * lane + 16) = to_bytes(zipped.1);
        }
        both
    }

    #[inline(always)]
    fn unzip(self, first: &Lanes, second: &Lanes) -> [Lanes; 2] {
        let both = [*first, *second];
        let [mut even, mut odd] = both;
        for lane in QUARTERS {
            let pairs = both.as_flattened();
            // SAFETY: the target has NEON.
            let unzipped = unsafe { vuzpq_u8(load(pairs, 2 * lane), load(pairs, 2 * lane + 16)) };
            *window_mut(&mut even, lane) = to_bytes(unzipped.0);
            *window_mut(&mut odd, lane) = to_bytes(unzipped.1);
        }
        [even, odd]
    }
}
