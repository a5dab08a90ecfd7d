//! Index tables for the byte shuffles of the vector back ends. An index of 128 or more selects zero.

use crate::const_array::const_array;

/// 16 indices, aligned so that a row never straddles a cache line.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct Row(pub [u8; 16]);

/// How many of the first `lanes` bits of `mask` equal `bit`.
const fn count(mask: usize, lanes: usize, bit: usize) -> u8 {
    let matching = if bit == 1 { mask } else { !mask };
    (matching & ((1 << lanes) - 1)).count_ones() as u8
}

/// For a merge of 16 lanes, `MERGE_FIRST[first mask byte] + MERGE_SECOND[second]` has `n` in a lane that
/// takes byte `n` of the zeros, and `!n` in one that takes byte `n` of the ones.
///
/// The second half starts after the `z` zeros and `8 - z` ones of the first. Both come to adding `z`.
#[cfg(target_arch = "aarch64")]
pub(super) static MERGE_FIRST: [Row; 256] = const_array!(Row([0; 16]), 256, |mask| {
    Row(const_array!(0, 16, |lane| match lane {
        8.. => count(mask, 8, 0),
        _ if mask >> lane & 1 == 0 => count(mask, lane, 0),
        _ => !count(mask, lane, 1),
    }))
});

#[cfg(target_arch = "aarch64")]
pub(super) static MERGE_SECOND: [Row; 256] = const_array!(Row([0; 16]), 256, |mask| {
    Row(const_array!(0, 16, |lane| match lane {
        ..8 => 0,
        _ if mask >> (lane - 8) & 1 == 0 => count(mask, lane - 8, 0),
        _ => !(8 + count(mask, lane - 8, 1)),
    }))
});

/// For a split of 8 lanes: the lanes whose bit is 0 in the first half, and the others in the second.
pub(super) static SPLIT: [Row; 256] = const_array!(Row([0; 16]), 256, |mask| {
    let mut row = [0; 16];
    let mut lane = 0;
    while lane < 8 {
        let bit = mask >> lane & 1;
        row[8 * bit + count(mask, lane, bit) as usize] = lane as u8;
        lane += 1;
    }
    Row(row)
});

/// For 16 packed numbers of `BITS` bits, of which `PARITY` picks the even or the odd ones.
pub(super) struct Fields<const BITS: usize, const PARITY: usize>;

impl<const BITS: usize, const PARITY: usize> Fields<BITS, PARITY> {
    /// The two bytes that hold each number.
    pub const BYTES: [u8; 16] =
        const_array!(0, 16, |at| ((at / 2 * 2 + PARITY) * BITS / 8 + at % 2) as u8);

    /// What to multiply those 16 bits by to move the number into the upper byte.
    pub const FACTORS: [u16; 8] = const_array!(0, 8, |nth| 256 >> ((2 * nth + PARITY) * BITS % 8));
}

/// The indices that close up the low `BITS` bytes of each 8.
pub(super) const fn close_up<const BITS: usize, const SIZE: usize>() -> [u8; SIZE] {
    const_array!(0, SIZE, |at| (at / BITS * 8 + at % BITS) as u8)
}
