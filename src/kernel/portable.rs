//! The steps in plain, safe Rust, eight bytes at a time in a `u64`.

use super::steps::{ByteSet, LANES, Lanes, Mask, Steps, window, window_mut};
use crate::const_array::const_array;

#[derive(Clone, Copy)]
pub(super) struct Portable;

const EACH_BYTE: u64 = u64::MAX / 255;
const TOP_BITS: u64 = 0x80 * EACH_BYTE;

/// How to sort the eight bytes of a word by a mask: those whose bit is 0 in order from the low end, the
/// others in order from the high end. Three rounds of swaps can do that, over 1, 2 and 4 places.
#[derive(Clone, Copy)]
struct Route {
    /// For each round, the lower byte of each pair that swaps; for the last round, both bytes.
    swaps: [u64; 3],
    /// The bytes that the zeros end up in.
    zeros: u64,
}

static ROUTES: [Route; 256] = const_array!(Route { swaps: [0; 3], zeros: 0 }, 256, |mask| {
    let mut goals = const_array!(0, 8, |byte| {
        let ones_before = (mask & ((1 << byte) - 1)).count_ones() as usize;
        if mask >> byte & 1 == 0 { byte - ones_before } else { 7 - ones_before }
    });
    // Each round settles one bit of every byte's place.
    let swaps = const_array!(0, 3, |round| {
        let (mut swaps, mut byte) = (0u64, 0);
        while byte < 8 {
            if !byte & goals[byte] & 1 << round != 0 {
                goals.swap(byte, byte + (1 << round));
                swaps |= 0xFF << (8 * byte);
            }
            byte += 1;
        }
        if round == 2 { swaps | swaps << 32 } else { swaps }
    });
    Route { swaps, zeros: u64::MAX.unbounded_shr(8 * mask.count_ones()) }
});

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

impl Route {
    #[inline(always)]
    fn swap(&self, word: u64, round: usize) -> u64 {
        if round == 2 {
            return word ^ (word ^ word.rotate_left(32)) & self.swaps[round];
        }
        let changed = (word ^ word >> (8 << round)) & self.swaps[round];
        word ^ changed ^ changed << (8 << round)
    }

    #[inline(always)]
    fn split(&self, word: u64) -> (u64, u64) {
        let sorted = (0..3).fold(word, |word, round| self.swap(word, round));
        (sorted, sorted.swap_bytes())
    }

    #[inline(always)]
    fn merge(&self, zeros: u64, ones: u64) -> u64 {
        let ones = ones.swap_bytes();
        let sorted = ones ^ (ones ^ zeros) & self.zeros;
        (0..3).rev().fold(sorted, |word, round| self.swap(word, round))
    }
}

#[inline(always)]
fn load(bytes: &Lanes, at: usize) -> u64 {
    u64::from_le_bytes(*window(bytes, at))
}

#[inline(always)]
fn store(bytes: &mut Lanes, at: usize, word: u64) {
    *window_mut(bytes, at) = word.to_le_bytes();
}

/// The top bit of each byte of `word`, gathered.
#[inline(always)]
fn top_bits(word: u64) -> u8 {
    ((word & TOP_BITS).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8
}

impl Steps for Portable {
    type Plan = ();

    fn name(self) -> &'static str {
        "portable"
    }

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn plan(self, _: &Mask) {}

    #[inline(always)]
    fn merge(self, mask: &Mask, (): Self::Plan, zeros: &Lanes, ones: &Lanes, out: &mut Lanes) {
        // A step here is slow enough that a wrong guess at this branch hardly shows.
        match u64::from_le_bytes(*mask) {
            0 => return *out = *zeros,
            u64::MAX => return *out = *ones,
            _ => {}
        }
        let mut taken = 0;
        for (nth, &mask) in mask.iter().enumerate() {
            let word =
                ROUTES[usize::from(mask)].merge(load(zeros, 8 * nth - taken), load(ones, taken));
            store(out, 8 * nth, word);
            taken += ones_in(mask);
        }
    }

    #[inline(always)]
    fn merge_leaf(self, mask: &Mask, (): Self::Plan, zeros: &Lanes, leaf: u8, out: &mut Lanes) {
        self.merge(mask, (), zeros, &[leaf; LANES], out);
    }

    #[inline(always)]
    fn split<const KEEP_ONES: bool>(
        self,
        ranks: &Lanes,
        threshold: u8,
        zeros: &mut Lanes,
        ones: &mut Lanes,
    ) -> u64 {
        let flags = ranks.map(|rank| if rank >= threshold { 0xFF } else { 0 });
        let (mut bits, mut taken) = (0, 0);
        for at in (0..LANES).step_by(8) {
            let mask = top_bits(load(&flags, at));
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
    fn unpack<const BITS: usize>(self, packed: &Lanes, table: &[u8; 256], out: &mut Lanes) {
        if BITS == 1 {
            let (first, flip) = (u64::from(table[0]) * EACH_BYTE, u64::from(table[0] ^ table[1]));
            for (nth, &byte) in packed[..8].iter().enumerate() {
                store(out, 8 * nth, first ^ (BITS_AS_BYTES[usize::from(byte)] * flip));
            }
            return;
        }
        for (nth, out) in out.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let word = load(packed, BITS * nth);
            for (lane, out) in out.iter_mut().enumerate() {
                *out = table[(word >> (BITS * lane)) as usize & ((1 << BITS) - 1)];
            }
        }
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, ranks: &Lanes, first: u8, packed: &mut Lanes) {
        let numbers = ranks.map(|rank| rank.wrapping_sub(first) & (0xFF >> (8 - BITS)));
        for nth in 0..8 {
            // Neighbours close up: numbers into pairs, pairs into fours, fours into one.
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
            *out = table[usize::from(byte)];
        }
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
