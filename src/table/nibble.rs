//! The sixteen nibbles, and the arithmetic on `m` that the reader, the writer and the tuner share.

use crate::code::MAX_LENGTH;

/// The last non-zero length, before there is any.
pub(super) const FIRST_M: u8 = MAX_LENGTH;

/// The nibble whose successor holds the delta, less [`M_BIAS`].
pub(super) const M: u8 = 4;
pub(super) const M_BIAS: u8 = 4;

/// The digit 1 of a run of `m`. The digits 2, 3 and 4 follow it.
pub(super) const R1: u8 = 8;

/// The digit 1 of a run of zeros.
pub(super) const Z1: u8 = 12;

/// `m + rise`, wrapped into 1..=23. Going down by `d` is a rise of `23 - d`.
#[inline]
pub(super) const fn raise(m: u8, rise: u8) -> u8 {
    let sum = m + rise;
    if sum > MAX_LENGTH { sum - MAX_LENGTH } else { sum }
}

/// The rise that a nibble below [`R1`] stands for. It is 0 for an M.
pub(super) const fn rise_of(delta: u8) -> u8 {
    (MAX_LENGTH + delta - M) % MAX_LENGTH
}

/// The one nibble that stands for a rise of 1 to 22, unless it needs an M.
#[inline]
pub(super) const fn short_delta(rise: u8) -> Option<u8> {
    let nibble = raise(rise, M) % MAX_LENGTH;
    if nibble < R1 { Some(nibble) } else { None }
}

/// How many digits `run` has in bijective base 4: 1 up to 4, 2 up to 20, 3 up to 84, and so on.
#[inline]
pub(super) fn digit_count(run: usize) -> usize {
    (3 * run + 1).ilog2() as usize / 2
}

/// Whether a run of this length needs another digit to grow: 0, 4, 20, 84 and so on.
#[inline]
pub(super) fn is_full(run: usize) -> bool {
    let next = 3 * run + 4;
    next & (next - 1) == 0
}

/// The nibbles of the delta from `m` to another length.
#[inline]
pub(super) fn delta_nibbles(m: u8, length: u8) -> usize {
    /// Bit `23 + length - m` is set for -22 to -20, -4 to 3, and 19 to 22.
    const SHORT: u64 = 0b111 << 1 | 0xFF << 19 | 0xF << 42;
    2 - (SHORT >> (MAX_LENGTH + length - m) & 1) as usize
}
