//! Lengths to nibbles.

use bitstream_io::{BigEndian, BitWrite, BitWriter};

use super::nibble::{self, FIRST_M, M, M_BIAS, R1, Z1};

/// Calls `emit` with each nibble of the table for `lengths`, none of which is above 23.
#[inline]
pub(super) fn for_each_nibble(lengths: &[u8], mut emit: impl FnMut(u8)) {
    let mut m = FIRST_M;
    for equal in lengths.chunk_by(|a, b| a == b) {
        let (length, mut run) = (equal[0], equal.len());
        if length != 0 && length != m {
            let rise = nibble::rise(m, length);
            match nibble::short_delta(rise) {
                Some(delta) => emit(delta),
                None => {
                    emit(M);
                    emit(rise - M_BIAS);
                }
            }
            m = length;
            run -= 1;
        }
        let one = if length == 0 { Z1 } else { R1 };
        nibble::digits(run).for_each(|digit| emit(one + digit));
    }
}

/// Writes the table for `lengths`, padded to a whole byte. Returns its size, unless `out` is too small.
pub(crate) fn write_padded(lengths: &[u8], out: &mut [u8]) -> Option<usize> {
    let room = out.len();
    let mut writer = BitWriter::endian(out, BigEndian);
    let mut fits = true;
    for_each_nibble(lengths, |nibble| fits &= writer.write::<4, u8>(nibble).is_ok());
    fits &= writer.byte_align().is_ok();
    fits.then(|| room - writer.into_writer().len())
}
