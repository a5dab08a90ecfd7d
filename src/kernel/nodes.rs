//! The loops over one node of the code tree, for pivot order.
//!
//! They take whole steps, so each buffer needs [`LANES`] bytes of room beyond its symbols. Only a
//! decoder's `out` may end sooner.

use super::steps::{LANES, Lanes, Mask, Steps, window, window_mut};
use super::{Kernel, with_steps};

/// Where a fork gets the symbols whose bit is 1.
#[derive(Clone, Copy)]
pub(crate) enum Ones<'a> {
    Leaf(u8),
    Decoded(&'a [u8]),
}

/// Calls `$function::<BITS>(...)` for a `$bits` of 1 to 8.
macro_rules! for_bits {
    ($bits:expr, $function:ident $arguments:tt) => {
        match $bits {
            1 => $function::<1> $arguments,
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            4 => $function::<4> $arguments,
            5 => $function::<5> $arguments,
            6 => $function::<6> $arguments,
            7 => $function::<7> $arguments,
            _ => $function::<8> $arguments,
        }
    };
}

impl Kernel {
    /// Decodes a fork: fills `out` from `zeros` and `ones`, as the bits of `bitmap` say.
    pub(crate) fn merge(self, bitmap: &[u8], zeros: &[u8], ones: Ones<'_>, out: &mut [u8]) {
        let masks = bitmap.as_chunks().0;
        match ones {
            Ones::Leaf(leaf) => {
                with_steps!(self, |steps| merge_leaf(steps, masks, zeros, leaf, out))
            }
            Ones::Decoded(ones) => with_steps!(self, |steps| merge(steps, masks, zeros, ones, out)),
        }
    }

    /// Decodes a flat node: fills `out` with the entries of `table` that the `bits`-bit numbers select.
    pub(crate) fn unpack(self, packed: &[u8], bits: u8, table: &[u8; 256], out: &mut [u8]) {
        with_steps!(self, |steps| for_bits!(bits, unpack(steps, packed, table, out)));
    }

    /// Encodes a fork: writes a bit for each of the first `count` ranks, 1 from `threshold` up, and
    /// deals them to `zeros` and `ones`. Returns the number of ones.
    pub(crate) fn split(
        self,
        ranks: &[u8],
        count: usize,
        threshold: u8,
        bitmap: &mut [u8],
        zeros: &mut [u8],
        ones: Option<&mut [u8]>,
    ) -> usize {
        let ranks = ranks[..count.next_multiple_of(LANES)].as_chunks().0;
        let masks = &mut bitmap.as_chunks_mut().0[..ranks.len()];
        let ones_of_all_lanes = match ones {
            Some(ones) => with_steps!(self, |steps| split::<true>(
                steps, ranks, threshold, masks, zeros, ones
            )),
            None => with_steps!(self, |steps| split::<false>(
                steps,
                ranks,
                threshold,
                masks,
                zeros,
                &mut [0; LANES]
            )),
        };
        let last_mask =
            bitmap.as_chunks().0.get(count / LANES).filter(|_| !count.is_multiple_of(LANES));
        let beyond = last_mask.map_or(0, |&mask| u64::from_le_bytes(mask) >> (count % LANES));
        ones_of_all_lanes - beyond.count_ones() as usize
    }

    /// Encodes a flat node: writes `rank - first` in `bits` bits for each of the first `count` ranks.
    pub(crate) fn pack(self, ranks: &[u8], count: usize, first: u8, bits: u8, packed: &mut [u8]) {
        let ranks = ranks[..count.next_multiple_of(LANES)].as_chunks().0;
        with_steps!(self, |steps| for_bits!(bits, pack(steps, ranks, first, packed)));
    }

    /// Looks each of `bytes` up in `table`. With `only_ascii`, none is above 127, which is less work.
    pub(crate) fn translate(
        self,
        bytes: &[u8],
        table: &[u8; 256],
        only_ascii: bool,
        out: &mut [u8],
    ) {
        let out = out[..bytes.len().next_multiple_of(LANES)].as_chunks_mut().0;
        if only_ascii {
            with_steps!(self, |steps| translate::<7>(steps, bytes, table, out));
        } else {
            with_steps!(self, |steps| translate::<8>(steps, bytes, table, out));
        }
    }
}

#[inline(always)]
fn merge(steps: impl Steps, masks: &[Mask], mut zeros: &[u8], mut ones: &[u8], out: &mut [u8]) {
    let (whole, rest) = out.as_chunks_mut();
    for (mask, out) in masks.iter().zip(&mut *whole) {
        steps.merge(mask, window(zeros, 0), window(ones, 0), out);
        let taken = u64::from_le_bytes(*mask).count_ones() as usize;
        (zeros, ones) = (&zeros[LANES - taken..], &ones[taken..]);
    }
    if !rest.is_empty() {
        let mut last = [0; LANES];
        steps.merge(&masks[whole.len()], window(zeros, 0), window(ones, 0), &mut last);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

#[inline(always)]
fn merge_leaf(steps: impl Steps, masks: &[Mask], mut zeros: &[u8], leaf: u8, out: &mut [u8]) {
    let (whole, rest) = out.as_chunks_mut();
    for (mask, out) in masks.iter().zip(&mut *whole) {
        steps.merge_leaf(mask, window(zeros, 0), leaf, out);
        zeros = &zeros[u64::from_le_bytes(*mask).count_zeros() as usize..];
    }
    if !rest.is_empty() {
        let mut last = [0; LANES];
        steps.merge_leaf(&masks[whole.len()], window(zeros, 0), leaf, &mut last);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

#[inline(always)]
fn unpack<const BITS: usize>(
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

#[inline(always)]
fn split<const KEEP_ONES: bool>(
    steps: impl Steps,
    ranks: &[Lanes],
    threshold: u8,
    masks: &mut [Mask],
    mut zeros: &mut [u8],
    mut ones: &mut [u8],
) -> usize {
    let room = zeros.len();
    for (ranks, mask) in ranks.iter().zip(masks) {
        let bits =
            steps.split::<KEEP_ONES>(ranks, threshold, window_mut(zeros, 0), window_mut(ones, 0));
        *mask = bits.to_le_bytes();
        let taken = bits.count_ones() as usize;
        zeros = &mut zeros[LANES - taken..];
        if KEEP_ONES {
            ones = &mut ones[taken..];
        }
    }
    LANES * ranks.len() - (room - zeros.len())
}

#[inline(always)]
fn pack<const BITS: usize>(steps: impl Steps, ranks: &[Lanes], first: u8, mut packed: &mut [u8]) {
    for ranks in ranks {
        steps.pack::<BITS>(ranks, first, window_mut(packed, 0));
        packed = &mut packed[8 * BITS..];
    }
}

#[inline(always)]
fn translate<const BITS: usize>(
    steps: impl Steps,
    bytes: &[u8],
    table: &[u8; 256],
    out: &mut [Lanes],
) {
    let table = &{ *table };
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
