//! Copies of bit strings, least significant bit first.
//!
//! Pivot order has no padding between nodes, but the steps want a node's bits to start on a byte. So
//! they work on a shifted copy, which is cheap: a fork has one bit where the steps move a byte.
//! This is plain Rust, which the compiler vectorises wherever it is inlined.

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

/// The bytes that [`shifted`] needs, where `bytes` may end too soon.
#[cold]
fn padded(bytes: &[u8]) -> [u8; LANES + 1] {
    let mut all = [0; LANES + 1];
    all[..bytes.len()].copy_from_slice(bytes);
    all
}

#[inline(always)]
fn copy_front(source: &[u8], shift: usize, out: &mut [u8; LANES]) -> Words {
    let spill;
    let bytes = match source.first_chunk() {
        Some(bytes) => bytes,
        None => {
            spill = padded(source);
            &spill
        }
    };
    let words = shifted(bytes, shift);
    store(words, out);
    words
}

#[inline(always)]
fn add_ones<const COUNT_ONES: bool>(ones: &mut Words, words: Words, wanted: &[u8; LANES]) {
    if COUNT_ONES {
        for (nth, ones) in ones.iter_mut().enumerate() {
            *ones +=
                u64::from((words[nth] & u64::from_le_bytes(*window(wanted, 8 * nth))).count_ones());
        }
    }
}

/// Copies `count` bits of `source` from bit `start` to the front of `out`, followed by anything.
/// If `COUNT_ONES`, returns how many of them are set.
///
/// The bits are all in `source`, and `out` has [`LANES`] bytes of room beyond them.
#[inline(always)]
pub(crate) fn extract<const COUNT_ONES: bool>(
    source: &[u8],
    start: usize,
    count: usize,
    out: &mut [u8],
) -> usize {
    const STRIDE: usize = 8 * LANES;
    let (mut source, shift) = (&source[start / 8..], start % 8);
    let (last, whole) =
        out.as_chunks_mut().0[..=count / STRIDE].split_last_mut().expect("the range is not empty");
    let mut ones = [0; LANES / 8];
    for out in whole {
        add_ones::<COUNT_ONES>(&mut ones, copy_front(source, shift, out), &[0xFF; LANES]);
        source = &source[LANES..];
    }
    add_ones::<COUNT_ONES>(&mut ones, copy_front(source, shift, last), first_bits(count % STRIDE));
    ones.iter().sum::<u64>() as usize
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
