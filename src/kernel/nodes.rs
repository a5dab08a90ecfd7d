//! The loops over one node of the code tree, for pivot order.
//!
//! They take whole steps, so each buffer needs [`LANES`] bytes of room beyond its symbols. Only a
//! decoder's `out` may end sooner. Call them within [`Steps::enter`].

use core::mem::replace;

use super::Prefetch;
use super::steps::{LANES, Lanes, Steps, window, window_mut};

/// Calls `$function::<BITS>(...)` for a `$bits` of 1 to 8, each in a stack frame of its own.
macro_rules! for_bits {
    ($steps:expr, $bits:expr, $function:ident $arguments:tt) => {
        match $bits {
            1 => $steps.enter(#[inline(always)] || $function::<1> $arguments),
            2 => $steps.enter(#[inline(always)] || $function::<2> $arguments),
            3 => $steps.enter(#[inline(always)] || $function::<3> $arguments),
            4 => $steps.enter(#[inline(always)] || $function::<4> $arguments),
            5 => $steps.enter(#[inline(always)] || $function::<5> $arguments),
            6 => $steps.enter(#[inline(always)] || $function::<6> $arguments),
            7 => $steps.enter(#[inline(always)] || $function::<7> $arguments),
            _ => $steps.enter(#[inline(always)] || $function::<8> $arguments),
        }
    };
}

/// Decodes a fork: fills `out` from `zeros` and `ones`, as the bits of `bitmap` say.
#[inline(always)]
pub(crate) fn merge(
    steps: impl Steps,
    bitmap: &[u8],
    mut zeros: &[u8],
    mut ones: &[u8],
    out: &mut [u8],
    prefetch: &mut Prefetch,
) {
    let (masks, (whole, rest)) = (bitmap.as_chunks().0, out.as_chunks_mut());
    let mut plan = steps.plan(&masks[0]);
    for ((mask, next), out) in masks.iter().zip(&masks[1..]).zip(&mut *whole) {
        prefetch.step();
        let plan = replace(&mut plan, steps.plan(next));
        steps.merge(mask, plan, window(zeros, 0), window(ones, 0), out);
        let taken = u64::from_le_bytes(*mask).count_ones() as usize;
        (zeros, ones) = (&zeros[LANES - taken..], &ones[taken..]);
    }
    if !rest.is_empty() {
        let mut last = [0; LANES];
        steps.merge(&masks[whole.len()], plan, window(zeros, 0), window(ones, 0), &mut last);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

/// [`merge`] for a fork whose 1 side is the symbol `leaf`.
#[inline(always)]
pub(crate) fn merge_leaf(
    steps: impl Steps,
    bitmap: &[u8],
    mut zeros: &[u8],
    leaf: u8,
    out: &mut [u8],
    prefetch: &mut Prefetch,
) {
    let (masks, (whole, rest)) = (bitmap.as_chunks().0, out.as_chunks_mut());
    let mut plan = steps.plan(&masks[0]);
    for ((mask, next), out) in masks.iter().zip(&masks[1..]).zip(&mut *whole) {
        prefetch.step();
        let plan = replace(&mut plan, steps.plan(next));
        steps.merge_leaf(mask, plan, window(zeros, 0), leaf, out);
        zeros = &zeros[u64::from_le_bytes(*mask).count_zeros() as usize..];
    }
    if !rest.is_empty() {
        let mut last = [0; LANES];
        steps.merge_leaf(&masks[whole.len()], plan, window(zeros, 0), leaf, &mut last);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

/// Decodes a flat node: fills `out` with the entries of `table` that the `bits`-bit numbers select.
#[inline(always)]
pub(crate) fn unpack(
    steps: impl Steps,
    packed: &[u8],
    bits: u8,
    table: &[u8; 256],
    out: &mut [u8],
) {
    for_bits!(steps, bits, unpack_each(steps, packed, table, out));
}

#[inline(always)]
fn unpack_each<const BITS: usize>(
    steps: impl Steps,
    mut packed: &[u8],
    table: &[u8; 256],
    out: &mut [u8],
) {
    // A copy cannot alias `out`, so the rows in use stay in registers.
    let table = &{ *table };
    let (whole, rest) = out.as_chunks_mut();
    for out in whole {
        steps.unpack::<BITS>(window(packed, 0), table, out);
        packed = &packed[8 * BITS..];
    }
    if !rest.is_empty() {
        let mut last = [0; LANES];
        steps.unpack::<BITS>(window(packed, 0), table, &mut last);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

/// Encodes a fork: writes a bit for each of the first `count` ranks, 1 from `threshold` up, and deals
/// them to `zeros` and, if `KEEP_ONES`, to `ones`. Returns the number of ones. `count` is not 0.
#[inline(always)]
pub(crate) fn split<const KEEP_ONES: bool>(
    steps: impl Steps,
    ranks: &[u8],
    count: usize,
    threshold: u8,
    [bitmap, mut zeros, mut ones]: [&mut [u8]; 3],
    prefetch: &mut Prefetch,
) -> usize {
    let ranks: &[Lanes] = &ranks.as_chunks().0[..count.div_ceil(LANES)];
    let (room, mut bits) = (zeros.len(), 0);
    for (ranks, mask) in ranks.iter().zip(&mut bitmap.as_chunks_mut().0[..ranks.len()]) {
        prefetch.step();
        bits =
            steps.split::<KEEP_ONES>(ranks, threshold, window_mut(zeros, 0), window_mut(ones, 0));
        *mask = bits.to_le_bytes();
        let taken = bits.count_ones() as usize;
        zeros = &mut zeros[LANES - taken..];
        if KEEP_ONES {
            ones = &mut ones[taken..];
        }
    }
    let beyond_count = bits >> 1 >> ((count - 1) % LANES);
    LANES * ranks.len() - (room - zeros.len()) - beyond_count.count_ones() as usize
}

/// Encodes a flat node: writes `rank - first` in `bits` bits for each of the first `count` ranks.
#[inline(always)]
pub(crate) fn pack(
    steps: impl Steps,
    ranks: &[u8],
    count: usize,
    first: u8,
    bits: u8,
    packed: &mut [u8],
) {
    let ranks = &ranks.as_chunks().0[..count.div_ceil(LANES)];
    for_bits!(steps, bits, pack_each(steps, ranks, first, packed));
}

#[inline(always)]
fn pack_each<const BITS: usize>(
    steps: impl Steps,
    ranks: &[Lanes],
    first: u8,
    mut packed: &mut [u8],
) {
    for ranks in ranks {
        steps.pack::<BITS>(ranks, first, window_mut(packed, 0));
        packed = &mut packed[8 * BITS..];
    }
}

/// Looks each of `bytes`, which have at most `BITS` bits, up in `table`.
#[inline(always)]
pub(crate) fn translate<const BITS: usize>(
    steps: impl Steps,
    bytes: &[u8],
    table: &[u8; 256],
    out: &mut [u8],
) {
    let table = &{ *table };
    let out = &mut out.as_chunks_mut().0[..bytes.len().div_ceil(LANES)];
    let (whole, rest) = bytes.as_chunks();
    for (bytes, out) in whole.iter().zip(&mut *out) {
        steps.look_up::<BITS>(bytes, table, out);
    }
    if let Some(out) = out.get_mut(whole.len()) {
        let mut last = [0; LANES];
        last[..rest.len()].copy_from_slice(rest);
        steps.look_up::<BITS>(&last, table, out);
    }
}
