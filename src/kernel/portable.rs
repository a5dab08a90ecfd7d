//! The steps in plain, safe Rust, eight bytes at a time in a `u64`.

use super::steps::{ByteSet, LANES, Lanes, Mask, Steps, window, window_mut};

#[derive(Clone, Copy)]
pub(super) struct Portable;

const EACH_BYTE: u64 = u64::MAX / 255;
const TOP_BITS: u64 = 0x80 * EACH_BYTE;

/// How to gather the bytes that a mask selects at the low end of a word, or to spread them out again.
/// A byte moves by the number of unselected bytes below it, in up to three hops: 1, 2 and 4 places.
#[derive(Clone, Copy)]
struct Hops {
    selected: u64,
    /// For each hop, the bytes that make it, where they stand before gathering by that hop.
    movers: [u64; 3],
}

static HOPS: [Hops; 256] = {
    let mut all = [Hops { selected: 0, movers: [0; 3] }; 256];
    let mut nth = 0;
    while nth < 256 * 8 * 3 {
        let (mask, byte, hop) = (nth / 24, nth / 3 % 8, nth % 3);
        let distance = (!mask & ((1usize << byte) - 1)).count_ones() as usize;
        if mask >> byte & 1 == 1 {
            all[mask].selected |= 0xFF << (8 * byte);
            if distance >> hop & 1 == 1 {
                all[mask].movers[hop] |= 0xFF << (8 * (byte - distance % (1 << hop)));
            }
        }
        nth += 1;
    }
    all
};

/// The population count of each byte. Not every CPU has an instruction for it.
static ONES: [u8; 256] = {
    let mut ones = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        ones[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    ones
};

#[inline(always)]
fn ones_in(mask: u8) -> usize {
    ONES[usize::from(mask)].into()
}

#[inline(always)]
fn gather(word: u64, mask: u8) -> u64 {
    let hops = &HOPS[usize::from(mask)];
    (0..3).fold(word & hops.selected, |word, hop| {
        let moving = word & hops.movers[hop];
        word ^ moving | moving >> (8 << hop)
    })
}

#[inline(always)]
fn spread(word: u64, mask: u8) -> u64 {
    let hops = &HOPS[usize::from(mask)];
    let word =
        (0..3).rev().fold(word, |word, hop| word ^ (word ^ word << (8 << hop)) & hops.movers[hop]);
    word & hops.selected
}

#[inline(always)]
fn load(bytes: &Lanes, at: usize) -> u64 {
    u64::from_le_bytes(*window(bytes, at))
}

#[inline(always)]
fn store(bytes: &mut Lanes, at: usize, word: u64) {
    *window_mut(bytes, at) = word.to_le_bytes();
}

/// A bit for each byte of `word`: whether it is at least `threshold`.
#[inline(always)]
fn at_least(word: u64, threshold: u8) -> u8 {
    let threshold = u64::from(threshold) * EACH_BYTE;
    // The low seven bits are compared by a subtraction that cannot borrow from the next byte.
    let low_at_least = (word | TOP_BITS) - (threshold & !TOP_BITS);
    let tops = (word & !threshold | !(word ^ threshold) & low_at_least) & TOP_BITS;
    (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8
}

impl Steps for Portable {
    fn name(self) -> &'static str {
        "portable"
    }

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn merge(self, mask: &Mask, zeros: &Lanes, ones: &Lanes, out: &mut Lanes) {
        let mut taken = 0;
        for (nth, &mask) in mask.iter().enumerate() {
            let word =
                spread(load(zeros, 8 * nth - taken), !mask) | spread(load(ones, taken), mask);
            store(out, 8 * nth, word);
            taken += ones_in(mask);
        }
    }

    #[inline(always)]
    fn merge_leaf(self, mask: &Mask, zeros: &Lanes, leaf: u8, out: &mut Lanes) {
        let leaves = u64::from(leaf) * EACH_BYTE;
        let mut taken = 0;
        for (nth, &mask) in mask.iter().enumerate() {
            store(out, 8 * nth, spread(load(zeros, taken) ^ leaves, !mask) ^ leaves);
            taken += ones_in(!mask);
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
        let (mut bits, mut taken) = (0, 0);
        for at in (0..LANES).step_by(8) {
            let word = load(ranks, at);
            let mask = at_least(word, threshold);
            store(zeros, at - taken, gather(word, !mask));
            if KEEP_ONES {
                store(ones, taken, gather(word, mask));
            }
            bits |= u64::from(mask) << at;
            taken += ones_in(mask);
        }
        bits
    }

    #[inline(always)]
    fn unpack<const BITS: usize>(self, packed: &Lanes, table: &[u8; 256], out: &mut Lanes) {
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
