//! Tricks on words that several layers use.

/// Eight flags of 0 or 1 as the bits of a byte, the first lowest.
///
/// The factor has a bit for each flag, which shifts that flag into the top byte: flag 0 by 56 places,
/// flag 1 by 49, and so on. No two of the other products meet, so nothing carries.
#[inline(always)]
pub(crate) fn gather_flags(flags: [u8; 8]) -> u8 {
    (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
}
