//! The loops over one node of the code tree, for pivot order. Call them within [`Steps::enter`].
//!
//! They take whole steps, so they read and write beyond their symbols; each says what room it needs.
//! That room is checked once, for the worst that the bits can say, and not again at each step.

use super::Prefetch;
use super::steps::{BEHIND, LANES, Lanes, Masks, PACKED, Steps, window, window_mut};

/// How far beyond the bits of a node its decoder may read, in bytes.
pub(crate) const OVERREAD: usize = LANES + PACKED;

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
    let lanes = whole_steps(out.len()) + LANES;
    let bitmap = &bitmap[..lanes / 8];
    let lead_ones =
        (u32::from_le_bytes(*window(bitmap, 0)) & ((1 << S::LEAD) - 1)).count_ones() as usize;
    let (mut bits, mut zeros) =
        (bitmap.as_ptr(), zeros[..BEHIND + lanes][S::LEAD - lead_ones..].as_ptr());
    match ones {
        Ones::Leaf(leaf) => fill(
            out,
            prefetch,
            #[inline(always)]
            // SAFETY: the lead and each step take at most 64 bytes, and there is room for all of that.
            |out| unsafe {
                let leaves = steps.merge_leaf(&*bits.cast::<Masks>(), &*zeros.cast(), leaf, out);
                (bits, zeros) = (bits.add(LANES / 8), zeros.add(LANES).sub(leaves));
            },
        ),
        Ones::Symbols(ones) => {
            let mut ones = ones[..BEHIND + lanes][lead_ones..].as_ptr();
            fill(
                out,
                prefetch,
                #[inline(always)]
                // SAFETY: as above, for both sides.
                |out| unsafe {
                    let taken =
                        steps.merge(&*bits.cast::<Masks>(), &*zeros.cast(), &*ones.cast(), out);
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
        // SAFETY: the slice above has what each step moves on by, and what a step reads after that.
        |out| unsafe {
            steps.unpack::<BITS>(&*packed.cast(), skip, table, out);
            packed = packed.add(8 * BITS);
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
