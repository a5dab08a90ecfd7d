//! Strings of bits, least significant bit first, that start anywhere in a byte: pivot order has no
//! padding between nodes. This is plain Rust, which the compiler vectorises wherever it is inlined.

use super::steps::{LANES, Lanes, PACKED, Steps, window, window_mut};
use crate::const_array::const_array;

type Words = [u64; LANES / 8];

/// `bytes` shifted down by `shift` bits, 0 to 8. Needs one byte more than it makes.
#[inline(always)]
fn shifted(bytes: &[u8; LANES + 1], shift: usize) -> Words {
    let mut words = [0; LANES / 8];
    for (nth, word) in words.iter_mut().enumerate() {
        // The two loads overlap, and agree where they do.
        let low = u64::from_le_bytes(*window(bytes, 8 * nth));
        let high = u64::from_le_bytes(*window(bytes, 8 * nth + 1));
        *word = low >> shift | high << (8 - shift);
    }
    words
}

#[inline(always)]
fn store(words: Words, out: &mut [u8; LANES]) {
    for (word, out) in words.iter().zip(out.as_chunks_mut().0) {
        *out = word.to_le_bytes();
    }
}

/// How many of the `count` bits from bit `start` on are set. All those bits are in `bytes`, and `count`
/// is at least 1.
#[inline(always)]
pub(crate) fn count_ones(steps: impl Steps, bytes: &[u8], start: usize, count: usize) -> usize {
    let (bytes, skip) = (&bytes[start / 8..], start % 8);
    let end = skip + count;
    // Small nodes, which most are, use scalar popcounts. The next node's position depends on this count,
    // so latency matters, and a vector's is longer.
    if let (..512, Some(bytes)) = (end, bytes.first_chunk::<64>()) {
        let word = |nth: usize| u64::from_le_bytes(*window(bytes, 8 * nth));
        let low_ones = |word: u64, bits: usize| (word & ((1 << bits) - 1)).count_ones();
        let mut ones = low_ones(word(end / 64), end % 64);
        for nth in 0..end / 64 {
            ones += word(nth).count_ones();
        }
        return (ones - low_ones(word(0), skip)) as usize;
    }
    let last = (end - 1) / 8;
    let before = bytes[0] & ((1 << skip) - 1);
    let in_last = bytes[last] << (8 * last + 8 - end);
    steps.count_ones(bytes, last) + in_last.count_ones() as usize - before.count_ones() as usize
}

/// A byte for each bit of `mask`: 255 where it is set, and otherwise 0.
#[inline(always)]
pub(crate) fn to_flags(steps: impl Steps, mask: u64) -> Lanes {
    static FLAGS: [u8; 256] = const_array!(0, 256, |bit| if bit == 0 { 0 } else { 255 });
    let (mut packed, mut flags) = ([0; PACKED], [0; LANES]);
    *window_mut(&mut packed, 0) = mask.to_le_bytes();
    steps.unpack::<1>(&packed, 0, &FLAGS, &mut flags);
    flags
}

/// Writes `count` bits to `out` from bit `start` on, and keeps the bits before them. Those after them,
/// also in later bytes, may become anything.
///
/// The bits fit in `out`. They stand in `source` from byte [`LANES`] on, with as much room after them.
#[inline(always)]
pub(crate) fn append(source: &mut [u8], count: usize, out: &mut [u8], start: usize) {
    let (out, used) = (&mut out[start / 8..], start % 8);
    let kept = out[0] & ((1 << used) - 1);
    if let (..=64, Some(out)) = (used + count, out.first_chunk_mut()) {
        *out = (u64::from_le_bytes(*window(source, LANES)) << used | u64::from(kept)).to_le_bytes();
        return;
    }
    // With the kept bits right before the new ones, all of them shift as one.
    source[LANES - 1] = kept.unbounded_shl(8 - used as u32);
    let (source, bytes) = (&source[LANES - 1..], (used + count).div_ceil(8));
    for at in (0..bytes).step_by(LANES) {
        let words = shifted(window(source, at), 8 - used);
        if at + LANES <= out.len() {
            store(words, window_mut(out, at));
        } else {
            let mut last = [0; LANES];
            store(words, &mut last);
            out[at..bytes].copy_from_slice(&last[..bytes - at]);
        }
    }
}
