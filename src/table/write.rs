//! Lengths to nibbles.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use bitstream_io::{BigEndian, BitWrite, BitWriter};

use super::nibble::{self, FIRST_M, M, M_BIAS, R1, Z1};
use crate::bit_tricks::gather_flags;
use crate::code::{ByteLengths, MAX_LENGTH};
use crate::const_array::const_array;

const EACH_NIBBLE: u64 = 0x1111_1111_1111_1111;

/// The nibbles for a stretch of equal lengths, the first in the highest place.
#[derive(Clone, Copy)]
struct Nibbles {
    value: u64,
    count: u32,
}

impl Nibbles {
    /// The delta from `m` to `length`, if one is needed, then a run for the rest of `symbols` symbols.
    #[inline]
    fn for_stretch(m: u8, length: u8, symbols: usize) -> Self {
        let is_zeros = length == 0;
        let delta = DELTAS[usize::from(select_unpredictable(is_zeros, 0, nibble::rise(m, length)))];
        let run = symbols - usize::from(delta.count > 0);
        let digits = SHORT_RUNS.get(run).copied().unwrap_or_else(|| Self::for_run(run));
        // A Z digit is the R digit with one more bit set: the run 9 8 becomes D C by an OR with 4 4.
        let z_bits = select_unpredictable(is_zeros, EACH_NIBBLE * u64::from(Z1 - R1), 0);
        let to_zeros = z_bits & ((1 << (4 * digits.count)) - 1);
        Self {
            value: delta.value << (4 * digits.count) | digits.value | to_zeros,
            count: delta.count + digits.count,
        }
    }

    /// The R digits of `run` in bijective base 4, least significant first.
    const fn for_run(mut run: usize) -> Self {
        let mut digits = Self::NONE;
        while run > 0 {
            digits = Self {
                value: digits.value << 4 | (R1 as u64 + (run as u64 - 1) % 4),
                count: digits.count + 1,
            };
            run = (run - 1) / 4;
        }
        digits
    }

    const NONE: Self = Self { value: 0, count: 0 };
}

/// Tables spare the writer branches, which follow no pattern that a CPU could predict.
static DELTAS: [Nibbles; MAX_LENGTH as usize] =
    const_array!(Nibbles::NONE, MAX_LENGTH as usize, |rise| {
        match (rise as u8, nibble::short_delta(rise as u8)) {
            (0, _) => Nibbles::NONE,
            (_, Some(delta)) => Nibbles { value: delta as u64, count: 1 },
            (rise, None) => Nibbles { value: (M << 4 | (rise - M_BIAS)) as u64, count: 2 },
        }
    });

static SHORT_RUNS: [Nibbles; 32] = const_array!(Nibbles::NONE, 32, |run| Nibbles::for_run(run));

/// Calls `emit` with the nibbles of the table for `lengths`, none of which is above 23.
#[inline]
fn for_each_stretch(lengths: &[u8], mut emit: impl FnMut(Nibbles)) {
    let (mut m, mut start) = (FIRST_M, 0);
    let mut finish_at = |end: usize| {
        let length = lengths[start];
        emit(Nibbles::for_stretch(m, length, end - start));
        (m, start) = (select_unpredictable(length == 0, m, length), end);
    };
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
    for_each_stretch(lengths, |Nibbles { value, count }| {
        all.extend((0..count).rev().map(|place| (value >> (4 * place)) as u8 & 15));
    });
    all
}

/// Writes the table for `lengths`, padded to a whole byte. Returns its size, unless `out` is too small.
pub(crate) fn write_padded(lengths: &ByteLengths, out: &mut [u8]) -> Option<usize> {
    let room = out.len();
    let mut writer = BitWriter::endian(out, BigEndian);
    let mut fits = true;
    // A call to the writer costs the same for one nibble as for many.
    let mut waiting = Nibbles::NONE;
    for_each_stretch(lengths, |Nibbles { value, count }| {
        if waiting.count + count > 16 {
            fits &= writer.write_var(4 * waiting.count, waiting.value).is_ok();
            waiting = Nibbles::NONE;
        }
        waiting =
            Nibbles { value: waiting.value << (4 * count) | value, count: waiting.count + count };
    });
    fits &=
        writer.write_var(4 * waiting.count, waiting.value).is_ok() && writer.byte_align().is_ok();
    fits.then(|| room - writer.into_writer().len())
}
