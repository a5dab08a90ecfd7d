//! Strings of bits, least significant bit first, that start anywhere in a byte: pivot order has no
//! padding between nodes. This is plain Rust, which the compiler vectorises wherever it is inlined.

use super::steps::{LANES, window, window_mut};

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

/// How many of the `count` bits from bit `start` on are set. They are all in `bytes`, and at least one.
#[inline(always)]
pub(crate) fn count_ones(bytes: &[u8], start: usize, count: usize) -> usize {
    const STRIDE: usize = 8 * LANES;
    let (bytes, skip) = (&bytes[start / 8..], start % 8);
    let end = skip + count;
    // Most nodes are small, and the next node waits for this count.
    if let (..64, Some(&word)) = (end, bytes.first_chunk()) {
        return (u64::from_le_bytes(word) >> skip << (64 - count)).count_ones() as usize;
    }
    let (whole, rest) = bytes.split_at(end / STRIDE * LANES);
    let mut ones = [0; LANES / 8];
    for bytes in whole.as_chunks().0 {
        add_ones(&mut ones, bytes, &[0xFF; LANES]);
    }
    let spill;
    let last = match rest.first_chunk() {
        Some(last) => last,
        None => {
            spill = padded(rest);
            &spill
        }
    };
    add_ones(&mut ones, last, first_bits(end % STRIDE));
    let skipped = (bytes[0] & ((1 << skip) - 1)).count_ones();
    ones.iter().sum::<u64>() as usize - skipped as usize
}

#[inline(always)]
fn add_ones(ones: &mut Words, bytes: &[u8; LANES], wanted: &[u8; LANES]) {
    for (nth, ones) in ones.iter_mut().enumerate() {
        let word = |bytes| u64::from_le_bytes(*window(bytes, 8 * nth));
        *ones += u64::from((word(bytes) & word(wanted)).count_ones());
    }
}

#[cold]
fn padded(bytes: &[u8]) -> [u8; LANES] {
    let mut all = [0; LANES];
    all[..bytes.len()].copy_from_slice(bytes);
    all
}

/// Writes `count` bits to `out` from bit `start` on, keeping the bits before them and clearing the
/// rest of their last byte. Bytes after that may be overwritten.
///
/// The bits fit in `out`. They stand in `source` from byte [`LANES`] on, with as much room after them.
#[inline(always)]
pub(crate) fn append(source: &mut [u8], count: usize, out: &mut [u8], start: usize) {
    let (out, used) = (&mut out[start / 8..], start % 8);
    let bytes = (used + count).div_ceil(8);
    let kept = out[0] & ((1 << used) - 1);
    source[LANES - 1] = 0;
    let source = &source[LANES - 1..];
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
    out[0] |= kept;
    out[bytes - 1] &= 0xFF >> (8 * bytes - used - count);
}

/// 64 bytes whose first `count` bits are set; `count` is below 512.
#[inline(always)]
fn first_bits(count: usize) -> &'static [u8; LANES] {
    // For each number of odd bits: 64 full bytes, the byte with those bits, and empty bytes.
    static EDGES: [[u8; 2 * LANES]; 8] = {
        let mut edges = [[0; 2 * LANES]; 8];
        let mut at = 0;
        while at < 8 * LANES {
            let (bits, byte) = (at / LANES, at % LANES);
            edges[bits][byte] = 0xFF;
            edges[bits][LANES] = (1 << bits) - 1;
            at += 1;
        }
        edges
    };
    window(&EDGES[count % 8], LANES - count / 8)
}
