//! The loops over one node of the code tree, for pivot order. Call them within [`Steps::enter`].
//!
//! They take whole steps, so they read and write beyond their symbols; each says what room it needs.
//! That room is checked once, for the worst that the bits can say, and not again at each step.

use core::mem::replace;

use super::Prefetch;
use super::steps::{LANES, Lanes, Mask, PACKED, Steps, window_mut};

/// Calls `$function::<BITS>(...)`, where `$bits` is one of the numbers listed or else 8.
macro_rules! for_bits {
    ($bits:expr, [$($number:literal),*], $function:ident $arguments:tt) => {
        match $bits {
            $($number => $function::<$number> $arguments,)*
            _ => $function::<8> $arguments,
        }
    };
}

/// `symbols`, rounded up to whole steps.
#[inline(always)]
pub(crate) fn whole_steps(symbols: usize) -> usize {
    (symbols + LANES - 1) & !(LANES - 1)
}

/// Calls `step` once for each 64 bytes of `out`, and once for any that are left.
#[inline(always)]
fn fill(out: &mut [u8], prefetch: &mut Prefetch, mut step: impl FnMut(&mut Lanes)) {
    let (whole, rest) = out.as_chunks_mut();
    for out in whole {
        prefetch.step();
        step(out);
    }
    if !rest.is_empty() {
        let mut last = [0; LANES];
        step(&mut last);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

/// [`fill`], with a mask of `bitmap` and its plan for each step. `bitmap` has one mask to spare.
#[inline(always)]
fn fill_by_masks<S: Steps>(
    steps: S,
    bitmap: &[u8],
    out: &mut [u8],
    prefetch: &mut Prefetch,
    mut step: impl FnMut(&Mask, S::Plan, &mut Lanes),
) {
    let masks: &[Mask] = &bitmap.as_chunks().0[..=whole_steps(out.len()) / LANES];
    let (mut plan, mut masks) = (steps.plan(&masks[0]), masks.as_ptr());
    fill(
        out,
        prefetch,
        #[inline(always)]
        |out| {
            // SAFETY: there is a mask for each step and one more, and each step moves on by one.
            let [mask, next] = unsafe { &*masks.cast::<[Mask; 2]>() };
            step(mask, replace(&mut plan, steps.plan(next)), out);
            masks = masks.wrapping_add(1);
        },
    );
}

/// Decodes a fork: fills `out` from `zeros` and `ones`, as the bits of `bitmap` say. Both have room for
/// as many whole steps as `out` takes, and `bitmap` for one more.
#[inline(always)]
pub(crate) fn merge(
    steps: impl Steps,
    bitmap: &[u8],
    zeros: &[u8],
    ones: &[u8],
    out: &mut [u8],
    prefetch: &mut Prefetch,
) {
    let room = whole_steps(out.len());
    let (mut zeros, mut ones) = (zeros[..room].as_ptr(), ones[..room].as_ptr());
    fill_by_masks(
        steps,
        bitmap,
        out,
        prefetch,
        #[inline(always)]
        |mask, plan, out| {
            // SAFETY: both have 64 bytes for each step, and no step takes more of either.
            let taken = unsafe { steps.merge(mask, plan, &*zeros.cast(), &*ones.cast(), out) };
            (zeros, ones) = (zeros.wrapping_add(LANES - taken), ones.wrapping_add(taken));
        },
    );
}

/// [`merge`] for a fork whose 1 side is the symbol `leaf`.
#[inline(always)]
pub(crate) fn merge_leaf(
    steps: impl Steps,
    bitmap: &[u8],
    zeros: &[u8],
    leaf: u8,
    out: &mut [u8],
    prefetch: &mut Prefetch,
) {
    let mut zeros = zeros[..whole_steps(out.len())].as_ptr();
    fill_by_masks(
        steps,
        bitmap,
        out,
        prefetch,
        #[inline(always)]
        |mask, plan, out| {
            // SAFETY: there are 64 bytes for each step, and no step takes more.
            let leaves = steps.merge_leaf(mask, plan, unsafe { &*zeros.cast() }, leaf, out);
            zeros = zeros.wrapping_add(LANES - leaves);
        },
    );
}

/// Decodes a flat node: fills `out` with the entries of `table` that the `bits`-bit numbers select.
/// They start at bit `start` of `packed`, which has [`PACKED`] bytes of room beyond them.
#[inline(always)]
pub(crate) fn unpack(
    steps: impl Steps,
    (packed, start): (&[u8], usize),
    bits: u8,
    table: &[u8; 256],
    out: &mut [u8],
    prefetch: &mut Prefetch,
) {
    let (packed, skip) = (&packed[start / 8..], start % 8);
    for_bits!(bits, [1, 2, 3, 4, 5, 6, 7], unpack_each(steps, packed, skip, table, out, prefetch));
}

#[inline(always)]
fn unpack_each<const BITS: usize>(
    steps: impl Steps,
    packed: &[u8],
    skip: usize,
    table: &[u8; 256],
    out: &mut [u8],
    prefetch: &mut Prefetch,
) {
    // A copy cannot alias `out`, so the rows in use stay in registers.
    let table = &{ *table };
    let last_step = out.len().saturating_sub(1) / LANES;
    let mut packed = packed[..8 * BITS * last_step + PACKED].as_ptr();
    fill(
        out,
        prefetch,
        #[inline(always)]
        |out| {
            // SAFETY: the slice above ends with the bytes that the last step reads.
            steps.unpack::<BITS>(unsafe { &*packed.cast() }, skip, table, out);
            packed = packed.wrapping_add(8 * BITS);
        },
    );
}

/// Encodes a fork: writes a bit for each of the first `count` ranks, 1 from `threshold` up. The zeros
/// close up at the front of `ranks` and, if `KEEP_ONES`, the ones go to `ones`. Returns their number.
///
/// `count` is not 0, and each buffer has room for its whole steps.
#[inline(always)]
pub(crate) fn split<const KEEP_ONES: bool>(
    steps: impl Steps,
    count: usize,
    threshold: u8,
    [ranks, ones, bitmap]: [&mut [u8]; 3],
    prefetch: &mut Prefetch,
) -> usize {
    let room = whole_steps(count);
    let (ranks, first_one) = (ranks[..room].as_mut_ptr(), ones[..room].as_mut_ptr());
    let (mut next, mut zeros, mut ones, mut bits) = (ranks, ranks, first_one, 0);
    for mask in &mut bitmap.as_chunks_mut().0[..room / LANES] {
        prefetch.step();
        // SAFETY: both buffers have 64 bytes for each step, and no pointer moves on by more. The ranks
        // are copied before `zeros` is borrowed, which may overlap them.
        bits = unsafe {
            let ranks = next.cast::<Lanes>().read();
            steps.split::<KEEP_ONES>(&ranks, threshold, &mut *zeros.cast(), &mut *ones.cast())
        };
        *mask = bits.to_le_bytes();
        let taken = bits.count_ones() as usize;
        next = next.wrapping_add(LANES);
        (zeros, ones) = (zeros.wrapping_add(LANES - taken), ones.wrapping_add(taken));
    }
    let beyond_count = bits >> 1 >> ((count - 1) % LANES);
    ones.addr() - first_one.addr() - beyond_count.count_ones() as usize
}

/// Encodes a flat node: writes `rank - first` in `bits` bits for each of the first `count` ranks. Both
/// buffers have room for whole steps of 64 bytes.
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
    for_bits!(bits, [1, 2, 3, 4, 5, 6, 7], pack_each(steps, ranks, first, packed));
}

#[inline(always)]
fn pack_each<const BITS: usize>(steps: impl Steps, ranks: &[Lanes], first: u8, packed: &mut [u8]) {
    for (nth, ranks) in ranks.iter().enumerate() {
        steps.pack::<BITS>(ranks, first, window_mut(packed, 8 * BITS * nth));
    }
}

/// Looks each of `bytes` up in `table`. Only bytes that are not 0 in `used` occur, and the others are 0
/// in `table` too. `out` has room for whole steps.
///
/// A look-up takes work for each 16 entries. So the table is folded in half for as long as no two bytes
/// in use fall together: once for ASCII, and three times if they are among 32 neighbours.
#[inline(always)]
pub(crate) fn translate(
    steps: impl Steps,
    bytes: &[u8],
    mut table: [u8; 256],
    mut used: [u8; 256],
    out: &mut [u8],
) {
    let mut bits = 8;
    for half in [128, 64, 32, 16] {
        let mut clashes = 0;
        for low in 0..half {
            clashes |= used[low].min(used[low + half]);
        }
        if clashes != 0 {
            break;
        }
        for low in 0..half {
            table[low] |= table[low + half];
            used[low] |= used[low + half];
        }
        bits -= 1;
    }
    for_bits!(bits, [4, 5, 6, 7], translate_each(steps, bytes, &table, out));
}

#[inline(always)]
fn translate_each<const BITS: usize>(
    steps: impl Steps,
    bytes: &[u8],
    table: &[u8; 256],
    out: &mut [u8],
) {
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
