//! The steps for any CPU, in safe Rust and eight bytes at a time in a `u64`. For what each step does,
//! see its plain loop in `steps.rs`.

mod popcount;
mod route;

use super::steps::{
    BEHIND, ByteSet, LANES, Lanes, MergeBits, PACKED, Source, Steps, window, window_mut,
};
use crate::bit_tricks::gather_flags;
use crate::const_array::const_array;
use route::ROUTES;

#[derive(Clone, Copy)]
pub(super) struct Portable;

const EACH_BYTE: u64 = u64::MAX / 255;

/// The bits of each byte, one to a byte.
static BITS_AS_BYTES: [u64; 256] =
    const_array!(0, 256, |byte| u64::from_le_bytes(
        const_array!(0, 8, |bit| (byte >> bit & 1) as u8)
    ));

/// The population count of each byte. Not every CPU has an instruction for it.
static ONES: [u8; 256] = const_array!(0, 256, |byte| byte.count_ones() as u8);

#[inline(always)]
fn ones_in(mask: u8) -> usize {
    ONES[usize::from(mask)].into()
}

#[inline(always)]
fn load(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(*window(bytes, at))
}

#[inline(always)]
fn store(bytes: &mut Lanes, at: usize, word: u64) {
    *window_mut(bytes, at) = word.to_le_bytes();
}

impl Steps for Portable {
    fn name(self) -> &'static str {
        "portable"
    }

    // There are no instructions to enable. But in a function of its own, a loop does not compete with
    // its caller for registers.
    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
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
        let mask: &[u8; 8] = window(bits, 0);
        // A shortcut for 64 zeros. The full step is so slow that a mispredicted branch adds little to it.
        if *mask == [0; 8] {
            *out = *window(zeros, BEHIND);
            return 0;
        }
        let mut taken = 0;
        for (nth, &mask) in mask.iter().enumerate() {
            let word = ROUTES[usize::from(mask)]
                .merge(load(zeros, BEHIND + 8 * nth - taken), load(ones, BEHIND + taken));
            store(out, 8 * nth, word);
            taken += ones_in(mask);
        }
        taken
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
        self.merge(bits, &[0; LANES], zeros, &[leaf; BEHIND + LANES], out)
    }

    #[inline(always)]
    fn split<const KEEP_ONES: bool>(
        self,
        ranks: &Lanes,
        threshold: u8,
        zeros: &mut Lanes,
        ones: &mut Lanes,
    ) -> u64 {
        let flags = ranks.map(|rank| u8::from(rank >= threshold));
        let (mut bits, mut taken) = (0, 0);
        for at in (0..LANES).step_by(8) {
            let mask = gather_flags(*window(&flags, at));
            let (low, high) = ROUTES[usize::from(mask)].split(load(ranks, at));
            store(zeros, at - taken, low);
            if KEEP_ONES {
                store(ones, taken, high);
            }
            bits |= u64::from(mask) << at;
            taken += ones_in(mask);
        }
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
        // The two loads overlap, and agree where they do.
        let word_at = |at| load(packed, at) >> skip | load(packed, at + 1) << (8 - skip);
        if BITS == 1 {
            let (first, flip) = (u64::from(table[0]) * EACH_BYTE, u64::from(table[0] ^ table[1]));
            for (nth, byte) in word_at(0).to_le_bytes().into_iter().enumerate() {
                store(out, 8 * nth, first ^ (BITS_AS_BYTES[usize::from(byte)] * flip));
            }
            return;
        }
        for (nth, out) in out.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let word = word_at(BITS * nth);
            for (lane, out) in out.iter_mut().enumerate() {
                *out = table[(word >> (BITS * lane)) as usize & ((1 << BITS) - 1)];
            }
        }
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, ranks: &Lanes, first: u8, packed: &mut Lanes) {
        let numbers = ranks.map(|rank| rank.wrapping_sub(first) & (0xFF >> (8 - BITS)));
        for nth in 0..8 {
            // Three rounds remove the unused bits: within each 2 bytes, each 4, and all 8. With 3 bits
            // to a number, the first round turns `00000bbb 00000aaa` into `00000000 00bbbaaa`.
            let mut word = load(&numbers, 8 * nth);
            for (size, low) in
                [(1, 0x00FF_00FF_00FF_00FF), (2, 0x0000_FFFF_0000_FFFF), (4, 0xFFFF_FFFF)]
            {
                word = word & low | (word & !low) >> (size * (8 - BITS));
            }
            store(packed, BITS * nth, word);
        }
    }

    #[inline(always)]
    fn look_up<const BITS: usize>(self, bytes: &Lanes, table: &[u8; 256], out: &mut Lanes) {
        for (out, &byte) in out.iter_mut().zip(bytes) {
            *out = table[usize::from(byte) % (1 << BITS)];
        }
    }

    #[inline(always)]
    fn count_ones(self, bytes: &[u8], size: usize) -> usize {
        popcount::count_ones(bytes, size)
    }

    #[inline(always)]
    fn equal(self, bytes: &Lanes, byte: u8) -> u64 {
        let (mut flags, mut mask) = (*bytes, [0; LANES / 8]);
        for flag in &mut flags {
            *flag = u8::from(*flag == byte);
        }
        for (bits, &eight) in mask.iter_mut().zip(flags.as_chunks().0) {
            *bits = gather_flags(eight);
        }
        u64::from_le_bytes(mask)
    }

    #[inline(always)]
    fn any_in(self, bytes: &Lanes, set: &ByteSet) -> bool {
        bytes.iter().fold(false, |any, &byte| any | set.contains[usize::from(byte)])
    }

    #[inline(always)]
    fn zip(self, even: &Lanes, odd: &Lanes) -> [Lanes; 2] {
        let mut both = [[0; LANES]; 2];
        for (nth, pair) in both.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
            *pair = [even[nth], odd[nth]];
        }
        both
    }

    #[inline(always)]
    fn unzip(self, first: &Lanes, second: &Lanes) -> [Lanes; 2] {
        let [mut even, mut odd] = [[0; LANES]; 2];
        for (nth, &pair) in [*first, *second].as_flattened().as_chunks().0.iter().enumerate() {
            [even[nth], odd[nth]] = pair;
        }
        [even, odd]
    }
}
