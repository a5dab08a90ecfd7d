//! Counting set bits a word at a time, which the compiler vectorises wherever it is inlined.

use crate::kernel::steps::{LANES, window};

/// The set bits of `bytes[..size]`. The last step reads 64 bytes like the others, and masks off the excess.
#[inline(always)]
pub(super) fn count_ones(bytes: &[u8], size: usize) -> usize {
    static EDGE: [[u8; LANES]; 2] = [[0xFF; LANES], [0; LANES]];
    let (whole, rest) = bytes.split_at(size - size % LANES);
    let mut ones = [0; LANES / 8];
    for bytes in whole.as_chunks().0 {
        add_ones(&mut ones, bytes, &EDGE[0]);
    }
    let spill;
    let last = match rest.first_chunk() {
        Some(last) => last,
        None => {
            spill = padded(rest);
            &spill
        }
    };
    add_ones(&mut ones, last, window(EDGE.as_flattened(), LANES - size % LANES));
    ones.iter().sum::<u64>() as usize
}

#[inline(always)]
fn add_ones(ones: &mut [u64; LANES / 8], bytes: &[u8; LANES], wanted: &[u8; LANES]) {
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
