//! Lengths to nibbles.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::nibble::{self, FIRST_M, M, M_BIAS, R1, Z1};
use crate::bit_tricks::gather_flags;
use crate::code::{BitSink, ByteLengths, MAX_LENGTH};
use crate::const_array::const_array;

/// A few nibbles, the first in the highest place.
#[derive(Clone, Copy)]
struct Nibbles {
    value: u16,
    bits: u8,
}

impl Nibbles {
    const NONE: Self = Self { value: 0, bits: 0 };

    const fn then(self, nibble: u8) -> Self {
        Self { value: self.value << 4 | nibble as u16, bits: self.bits + 4 }
    }
}

/// The digits of `run` in bijective base 4, least significant first. `one` is the digit 1.
fn digits(mut run: usize, one: u8) -> impl Iterator<Item = u8> {
    core::iter::from_fn(move || {
        let less = run.checked_sub(1)?;
        run = less / 4;
        Some(one + less as u8 % 4)
    })
}

/// The nibbles for each `23 + length - m`. Tables spare the writer branches, which follow no pattern
/// that a CPU could predict.
static DELTAS: [Nibbles; 64] = const_array!(Nibbles::NONE, 64, |shifted| {
    let rise = shifted as u8 % MAX_LENGTH;
    match (rise, nibble::short_delta(rise)) {
        (0, _) => Nibbles::NONE,
        (_, Some(delta)) => Nibbles::NONE.then(delta),
        (_, None) => Nibbles::NONE.then(M).then(rise - M_BIAS),
    }
});

/// The [`digits`] of each R run and of each Z run that bytes can have.
static RUNS: [[Nibbles; 2]; 257] = const_array!([Nibbles::NONE; 2], 257, |whole_run| {
    let ([mut r, mut z], mut run) = ([Nibbles::NONE; 2], whole_run);
    while run > 0 {
        let digit = ((run - 1) % 4) as u8;
        (r, z, run) = (r.then(R1 + digit), z.then(Z1 + digit), (run - 1) / 4);
    }
    [r, z]
});

/// Calls `emit` for each stretch of equal `lengths`, none of which is above 23. It gets the delta, if one
/// is needed, the run for the rest of the stretch, and whether that is a run of zeros.
#[inline(always)]
fn for_each_stretch(lengths: &[u8], mut emit: impl FnMut(Nibbles, usize, bool)) {
    let (mut m, mut start) = (FIRST_M, 0);
    let mut finish_at = core::convert::identity(
        #[inline(always)]
        |end: usize| {
            let is_zeros = lengths[start] == 0;
            let next_m = select_unpredictable(is_zeros, m, lengths[start]);
            let delta = DELTAS[usize::from(MAX_LENGTH + next_m - m) % 64];
            emit(delta, end - start - usize::from(next_m != m), is_zeros);
            (m, start) = (next_m, end);
        },
    );
    // The plain loop, whose branch a CPU would often guess wrong, is
    //
    //     for end in 1..lengths.len() { if lengths[end] != lengths[end - 1] { finish_at(end) } }
    //
    // Here 64 of those comparisons become the bits of a word, and only its set bits are visited.
    for first in (1..lengths.len()).step_by(64) {
        let mut differs = [0; 64];
        for ((differs, length), before) in
            differs.iter_mut().zip(&lengths[first..]).zip(&lengths[first - 1..])
        {
            *differs = u8::from(length != before);
        }
        let eights = differs.as_chunks().0;
        let mut ends = u64::from_le_bytes(core::array::from_fn(|nth| gather_flags(eights[nth])));
        while ends != 0 {
            finish_at(first + ends.trailing_zeros() as usize);
            ends &= ends - 1;
        }
    }
    finish_at(lengths.len());
}

/// The nibbles of the table for `lengths`, which is not empty.
pub(super) fn nibbles(lengths: &[u8]) -> Vec<u8> {
    let mut all = Vec::new();
    for_each_stretch(lengths, |delta, run, is_zeros| {
        all.extend((0..delta.bits / 4).rev().map(|place| (delta.value >> (4 * place)) as u8 & 15));
        all.extend(digits(run, if is_zeros { Z1 } else { R1 }));
    });
    all
}

/// Writes the table for `lengths`, padded to a whole byte. Returns its size, unless `out` is too small.
pub(crate) fn write_padded(lengths: &ByteLengths, out: &mut [u8]) -> Option<usize> {
    let mut sink = BitSink::new(out);
    for_each_stretch(
        lengths,
        #[inline(always)]
        |delta, run, is_zeros| {
            let run = RUNS[run][usize::from(is_zeros)];
            sink.put(
                u32::from(delta.value) << run.bits | u32::from(run.value),
                delta.bits + run.bits,
            );
        },
    );
    sink.size()
}
