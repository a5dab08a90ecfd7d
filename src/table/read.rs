//! The parser of the table, a nibble at a time and for any alphabet. Every error comes from here.

use core::ops::Range;

use super::Error;
use super::nibble::{self, FIRST_M, M, M_BIAS, R1, Z1};
use crate::const_array::const_array;

/// What a nibble does in some state. Deltas and digits come in no order that a CPU could predict, so all
/// nibbles take the same path, and differ only in these numbers.
#[derive(Clone, Copy)]
struct Move {
    /// How many symbols it covers.
    symbols: u32,
    /// The next state, as the index of its first move.
    next: u16,
    /// What it adds to `m`, modulo 23.
    rise: u8,
    /// Which bits of `m` its symbols get: all, or none for a Z.
    length_mask: u8,
}

/// The most digits of a run that fits in an alphabet.
const DIGITS: usize = 10;

/// The states: at the start or after a delta, after an M, and after 1 to 10 digits of R or of Z.
const FRESH: usize = 0;
const AFTER_M: usize = 1;
const AFTER_R: usize = 2;
const AFTER_Z: usize = AFTER_R + DIGITS;
const STATES: usize = AFTER_Z + DIGITS;

static MOVES: [Move; 16 * STATES] =
    const_array!(Move::DELTA, 16 * STATES, |index| Move::new(index / 16, index as u8 % 16));

impl Move {
    const DELTA: Self = Self { symbols: 1, next: 16 * FRESH as u16, rise: 0, length_mask: 0xFF };

    const fn new(state: usize, nibble: u8) -> Self {
        match nibble {
            _ if state == AFTER_M => Self { rise: nibble + M_BIAS, ..Self::DELTA },
            Z1.. => Self { length_mask: 0, ..Self::digit(state, AFTER_Z, nibble - Z1 + 1) },
            R1.. => Self::digit(state, AFTER_R, nibble - R1 + 1),
            M => Self { symbols: 0, next: 16 * AFTER_M as u16, ..Self::DELTA },
            _ => Self { rise: nibble::rise_of(nibble), ..Self::DELTA },
        }
    }

    /// A digit of the kind of run whose states start at `run`. Each place is worth four of the one before.
    const fn digit(state: usize, run: usize, digit: u8) -> Self {
        let place = if run <= state && state < run + DIGITS { state - run + 1 } else { 0 };
        let next = 16 * (run + place % DIGITS) as u16;
        Self { symbols: (digit as u32) << (2 * place), next, ..Self::DELTA }
    }
}

/// The symbols to which one delta or one digit gives a length.
pub(super) struct Assignment {
    pub symbols: Range<usize>,
    pub length: u8,
}

pub(super) struct Parser {
    alphabet: usize,
    next_symbol: usize,
    m: u8,
    nibbles_read: usize,
    /// As [`Move::next`].
    state: usize,
}

/// Whether `nibble` is a further digit of the run that `previous` belongs to.
#[inline]
pub(super) fn continues_run(previous: u8, nibble: u8) -> bool {
    (nibble >= R1) & (nibble / 4 == previous / 4)
}

impl Parser {
    pub fn new(alphabet: usize) -> Self {
        Self { alphabet, next_symbol: 0, m: FIRST_M, nibbles_read: 0, state: 16 * FRESH }
    }

    pub fn is_done(&self) -> bool {
        self.next_symbol == self.alphabet
    }

    pub fn nibbles_read(&self) -> usize {
        self.nibbles_read
    }

    /// Takes the next nibble, and for an M the one after it from `operand`.
    pub fn step(
        &mut self,
        nibble: u8,
        operand: impl FnOnce() -> Option<u8>,
    ) -> Result<Assignment, Error> {
        let assignment = self.push(nibble)?;
        if nibble == M {
            self.push(operand().ok_or_else(|| self.cut_short())?)
        } else {
            Ok(assignment)
        }
    }

    /// Takes one nibble. An M covers no symbol until its operand comes.
    #[inline(always)]
    fn push(&mut self, nibble: u8) -> Result<Assignment, Error> {
        let Move { symbols, next, rise, length_mask } = MOVES[self.state + usize::from(nibble)];
        self.state = next.into();
        self.m = nibble::raise(self.m, rise);

        let start = self.next_symbol;
        let end = start + symbols as usize;
        if end > self.alphabet {
            return Err(Error::RunPastEnd {
                index: self.nibbles_read,
                end,
                alphabet: self.alphabet,
            });
        }
        self.nibbles_read += 1;
        self.next_symbol = end;
        Ok(Assignment { symbols: start..end, length: self.m & length_mask })
    }

    /// The error for nibbles that end here.
    #[inline]
    pub fn cut_short(&self) -> Error {
        let index = self.nibbles_read;
        match self.state / 16 {
            AFTER_M => Error::MissingOperand { index },
            _ => Error::CutShort { index, symbols: self.next_symbol, alphabet: self.alphabet },
        }
    }
}

pub(super) fn check_padding(
    nibbles_read: usize,
    next: impl FnOnce() -> Option<u8>,
) -> Result<(), Error> {
    match (nibbles_read % 2 == 1).then(next).flatten() {
        None | Some(0) => Ok(()),
        Some(value) => Err(Error::Padding { index: nibbles_read, value }),
    }
}
