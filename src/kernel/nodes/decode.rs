//! From a node's bits to its symbols.

use core::mem::replace;

use super::{for_bits, whole_steps};
use crate::kernel::prefetch::{Prefetch, read_ahead};
use crate::kernel::steps::{BEHIND, LANES, Lanes, MergeBits, PACKED, Steps, window};

/// How far beyond the bits of a node its decoder may read, in bytes.
pub(crate) const OVERREAD: usize = LANES + PACKED;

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

/// What a fork's 1 side decodes to.
#[derive(Clone, Copy)]
pub(crate) enum Ones<'a> {
    Leaf(u8),
    Symbols(&'a [u8]),
}

/// Decodes a fork: fills `out` from `zeros` and `ones`, as the bits of `bitmap` say.
///
/// The symbols of each side come after [`BEHIND`] spare bytes. Each side, and `bitmap`, has room for one
/// step more than `out` takes.
#[inline(always)]
pub(crate) fn merge<S: Steps>(
    steps: S,
    bitmap: &[u8],
    zeros: &[u8],
    ones: Ones<'_>,
    out: &mut [u8],
    prefetch: &mut Prefetch,
) {
    /// With its children, a larger fork does not fit in the L1 cache. Its loads span two cache lines,
    /// which is slow from L2, and prefetching takes a quarter off the time. A smaller fork only loses by it.
    const LARGE: usize = 16 * 1024;
    if S::PREFETCHES_INPUTS && out.len() > LARGE {
        merge_each::<S, true>(steps, bitmap, zeros, ones, out, prefetch);
    } else {
        merge_each::<S, false>(steps, bitmap, zeros, ones, out, prefetch);
    }
}

#[inline(always)]
fn merge_each<S: Steps, const READ_AHEAD: bool>(
    steps: S,
    bitmap: &[u8],
    zeros: &[u8],
    ones: Ones<'_>,
    out: &mut [u8],
    prefetch: &mut Prefetch,
) {
    let lanes = whole_steps(out.len()) + LANES;
    let bitmap = &bitmap[..lanes / 8];
    let ones_before_offset = (u32::from_le_bytes(*window(bitmap, 0)) & ((1 << S::LOAD_OFFSET) - 1))
        .count_ones() as usize;
    let (mut bits, mut zeros) =
        (bitmap.as_ptr(), zeros[..BEHIND + lanes][S::LOAD_OFFSET - ones_before_offset..].as_ptr());
    let mut indices = steps.merge_indices(window(bitmap, 0));
    match ones {
        Ones::Leaf(leaf) => fill(
            out,
            prefetch,
            #[inline(always)]
            // SAFETY: the pointers start at most `S::LOAD_OFFSET` symbols in, and each step moves them on by at
            // most 64. The slices above have room for whole steps, and for one more.
            |out| unsafe {
                if READ_AHEAD {
                    read_ahead(zeros);
                }
                let masks = &*bits.cast::<MergeBits>();
                let indices = replace(&mut indices, steps.merge_indices(window(masks, 8)));
                let leaves = steps.merge_leaf(masks, &indices, &*zeros.cast(), leaf, out);
                (bits, zeros) = (bits.add(LANES / 8), zeros.add(LANES).sub(leaves));
            },
        ),
        Ones::Symbols(ones) => {
            let mut ones = ones[..BEHIND + lanes][ones_before_offset..].as_ptr();
            fill(
                out,
                prefetch,
                #[inline(always)]
                // SAFETY: as above, for both sides.
                |out| unsafe {
                    if READ_AHEAD {
                        read_ahead(zeros);
                        read_ahead(ones);
                    }
                    let masks = &*bits.cast::<MergeBits>();
                    let indices = replace(&mut indices, steps.merge_indices(window(masks, 8)));
                    let taken = steps.merge(masks, &indices, &*zeros.cast(), &*ones.cast(), out);
                    (bits, zeros, ones) =
                        (bits.add(LANES / 8), zeros.add(LANES).sub(taken), ones.add(taken));
                },
            );
        }
    }
}

/// Decodes a flat node: fills `out` with the entries of `table` that the `bits`-bit numbers select.
/// They start at bit `skip` of the first byte of `packed`, which has [`OVERREAD`] bytes of room beyond them.
#[inline(always)]
pub(crate) fn unpack(
    steps: impl Steps,
    (packed, skip): (&[u8], usize),
    bits: u8,
    table: &[u8; 256],
    out: &mut [u8],
    prefetch: &mut Prefetch,
) {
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
    let mut packed = packed[..whole_steps(out.len()) / 8 * BITS + PACKED].as_ptr();
    fill(
        out,
        prefetch,
        #[inline(always)]
        // SAFETY: each step reads `PACKED` bytes, and moves on by `8 * BITS`. The slice above has
        // `8 * BITS` bytes for each step, and `PACKED` more.
        |out| unsafe {
            steps.unpack::<BITS>(&*packed.cast(), skip, table, out);
            packed = packed.add(8 * BITS);
        },
    );
}
