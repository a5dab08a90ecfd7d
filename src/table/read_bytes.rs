//! The table of a block, read 64 nibbles at a time. `read.rs` is the plain version, and explains every error.
//!
//! Most nibbles give a length to exactly one symbol. So vectors work out a length for each nibble, and
//! those lengths are copied as they stand. Only the nibbles that cover more symbols, or none, are visited:
//!
//! ```text
//! nibbles    4  0  6  8  D    3  9       M+4, +2, R1, Z2, -1, R2
//! rises      0  4  2  0  0   22  0
//! m         23  4  6  6  6    5  5       running sums, modulo 23
//! symbols    0  1  1  1  2    1  2
//! lengths       4  6  6  0 0  5  5 5
//! ```

use super::nibble::{FIRST_M, M, M_BIAS, R1, Z1, rise_of};
use super::{Error, Table};
use crate::code::{self, MAX_LENGTH, RankedBytes};
use crate::const_array::const_array;
use crate::kernel::{Job, Kernel, LANES, Lanes, Steps, bits};

/// The operand of an M gets this added, so that it differs from every other nibble.
const OPERAND: u8 = 16;

/// What each nibble adds to `m`, modulo 23.
static RISES: [u8; 256] = const_array!(0, 256, |nibble| match nibble as u8 % 32 {
    operand @ OPERAND.. => operand - OPERAND + M_BIAS,
    R1.. => 0,
    delta => rise_of(delta),
});

/// How many symbols each nibble covers, if it is not a further digit of a run.
static SYMBOLS: [u8; 256] = const_array!(0, 256, |nibble| match nibble as u8 {
    M => 0,
    digit @ R1..OPERAND => digit % 4 + 1,
    _ => 1,
});

/// Reads the padded table at the start of `bytes` into `code`. Returns the table's size in bytes, and whether
/// its lengths make a complete code.
pub(crate) fn read_byte_code(
    kernel: Kernel,
    bytes: &[u8],
    code: &mut RankedBytes,
) -> Result<(usize, Result<(), code::Error>), Error> {
    kernel.run(ReadTable { bytes, code }).ok_or_else(|| {
        Table::from_bytes(bytes, 256).expect_err("both readers refuse the same tables")
    })
}

struct ReadTable<'a> {
    bytes: &'a [u8],
    code: &'a mut RankedBytes,
}

impl Job for ReadTable<'_> {
    type Output = Option<(usize, Result<(), code::Error>)>;

    #[inline(always)]
    fn run(self, steps: impl Steps) -> Self::Output {
        let mut lengths = Lengths([0; _]);
        let nibbles = lengths.read_nibbles(steps, self.bytes)?;
        let last = self.bytes.get((nibbles - 1) / 2)?;
        if nibbles % 2 == 1 && last % 16 != 0 {
            return None;
        }
        Some((nibbles.div_ceil(2), self.code.set(steps, lengths.0.first_chunk()?)))
    }
}

/// The lengths of the 256 bytes, and room for the copies that go beyond them.
struct Lengths([u8; 256 + LANES]);

impl Lengths {
    /// Returns the number of nibbles, unless the table is corrupt. They may run on past `bytes`, as zeros.
    #[inline(always)]
    fn read_nibbles(&mut self, steps: impl Steps, bytes: &[u8]) -> Option<usize> {
        let (mut group, mut symbol) = (Group::BEFORE_TABLE, 0);
        for (nth, bytes) in bytes.chunks(LANES / 2).enumerate() {
            let (mut lengths, mut symbols) = ([0; 2 * LANES], [0; LANES]);
            let further_before = group.further_digits;
            group = group.next(steps, bytes, &mut lengths, &mut symbols);
            let further_digits =
                u128::from(group.further_digits) << 64 | u128::from(further_before);

            let (mut special, mut done) = (!steps.equal(&symbols, 1) | group.further_digits, 0);
            loop {
                // The nibbles from `done` up to `next` cover one symbol each.
                let next = special.trailing_zeros() as usize;
                self.0[symbol..symbol + LANES].copy_from_slice(&lengths[done..done + LANES]);
                if symbol + (next - done) >= 256 {
                    return Some(LANES * nth + done + (256 - symbol));
                }
                symbol += next - done;
                if special == 0 {
                    break;
                }

                // A fifth digit always passes the last byte, so `place` is at most 4.
                let place = ((further_digits >> (next + 1)) as u64).leading_ones();
                let end = symbol + (usize::from(symbols[next]) << (2 * place));
                self.0[symbol..symbol + LANES].fill(lengths[next]);
                if end >= 256 || end > symbol + LANES {
                    self.0[..256].get_mut(symbol..end)?.fill(lengths[next]);
                    if end == 256 {
                        return Some(LANES * nth + next + 1);
                    }
                }
                (symbol, done, special) = (end, next + 1, special & (special - 1));
            }
        }
        None
    }
}

/// What 64 nibbles pass on to the next 64. The masks have a bit for each nibble.
struct Group {
    /// `m` after the last nibble.
    m: u8,
    ms: u64,
    r_digits: u64,
    z_digits: u64,
    /// The digits that are not the first of their run.
    further_digits: u64,
}

impl Group {
    const BEFORE_TABLE: Self =
        Self { m: FIRST_M, ms: 0, r_digits: 0, z_digits: 0, further_digits: 0 };

    /// Takes the up to 32 `bytes` that follow, and gives each of their nibbles its entry of [`SYMBOLS`]
    /// and the length of those symbols.
    #[inline(always)]
    fn next(
        &self,
        steps: impl Steps,
        bytes: &[u8],
        lengths: &mut [u8; 2 * LANES],
        symbols: &mut Lanes,
    ) -> Self {
        let mut nibbles = to_nibbles(bytes);
        let ms = find_ms(steps.equal(&nibbles, M) & !(self.ms >> 63));
        let is_operand = bits::to_flags(steps, ms << 1 | self.ms >> 63);
        let mut kinds = [0; LANES];
        for lane in 0..LANES {
            nibbles[lane] |= OPERAND & is_operand[lane];
            kinds[lane] = nibbles[lane] & !3;
        }
        let (r_digits, z_digits) = (steps.equal(&kinds, R1), steps.equal(&kinds, Z1));
        let further_digits = r_digits & (r_digits << 1 | self.r_digits >> 63)
            | z_digits & (z_digits << 1 | self.z_digits >> 63);

        let mut rises = [0; LANES];
        steps.look_up::<5>(&nibbles, &RISES, &mut rises);
        steps.look_up::<5>(&nibbles, &SYMBOLS, symbols);
        let (each_m, m) = raise_in_turn(self.m, &rises);
        for lane in 0..LANES {
            lengths[lane] = if kinds[lane] == Z1 { 0 } else { each_m[lane] };
        }
        Self { m, ms, r_digits, z_digits, further_digits }
    }
}

/// The nibbles of up to 32 bytes, one in each lane. The lanes after them have zeros.
#[inline(always)]
fn to_nibbles(bytes: &[u8]) -> Lanes {
    let padded: [u8; LANES / 2] = bytes.try_into().unwrap_or_else(|_| {
        let mut padded = [0; _];
        padded[..bytes.len()].copy_from_slice(bytes);
        padded
    });
    let mut nibbles = [0; LANES];
    for (pair, byte) in nibbles.as_chunks_mut().0.iter_mut().zip(padded) {
        *pair = (u16::from(byte) >> 4 | u16::from(byte) << 8 & 0x0F00).to_le_bytes();
    }
    nibbles
}

/// Of the nibbles that are 4, those that are an M. In a row of fours, every second is an operand.
///
/// Adding a row's first bit carries through that row and clears it. Done for the rows that start on an
/// even place, it picks those rows out. They keep their even places, and the other rows their odd ones.
#[inline(always)]
fn find_ms(fours: u64) -> u64 {
    const EVEN: u64 = 0x5555_5555_5555_5555;
    let starts = fours & !(fours << 1);
    let from_odd = fours & fours.wrapping_add(starts & EVEN);
    fours & (EVEN ^ from_odd)
}

/// Returns `m` after each rise, and after the last.
///
/// ```text
/// for i in 0..64 { m = raise(m, rises[i]); each_m[i] = m }
/// ```
///
/// A multiplication adds each of eight bytes to all that follow it. Nine numbers of up to 23 fit in a byte.
#[inline(always)]
fn raise_in_turn(m: u8, rises: &Lanes) -> (Lanes, u8) {
    const EACH_BYTE: u64 = u64::MAX / 255;
    let (mut each_m, mut total) = ([0; LANES], u32::from(m - 1));
    for (each_m, &rises) in each_m.as_chunks_mut().0.iter_mut().zip(rises.as_chunks().0) {
        let sums = u64::from_le_bytes(rises).wrapping_mul(EACH_BYTE);
        *each_m = (sums + u64::from(total % u32::from(MAX_LENGTH)) * EACH_BYTE).to_le_bytes();
        total += (sums >> 56) as u32;
    }
    for m in &mut each_m {
        // A subtraction that wraps around gives a larger number, and so is not taken.
        for multiple in [8, 4, 2, 1] {
            *m = (*m).min(m.wrapping_sub(multiple * MAX_LENGTH));
        }
        *m += 1;
    }
    (each_m, (total % u32::from(MAX_LENGTH)) as u8 + 1)
}
