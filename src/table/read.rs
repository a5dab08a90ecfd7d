//! The one parser of the table. Everything that reads nibbles feeds them to it.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::Error;
use super::nibble::{self, FIRST_M, M, M_BIAS, R1, Z1};
use crate::code::MAX_LENGTH;
use crate::const_array::const_array;

/// What a nibble does. Deltas and digits come in no order that a CPU could predict, so all nibbles take
/// the same path, and differ only in these numbers.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Meaning {
    /// What it adds to `m`, modulo 23.
    rise: u8,
    /// How many symbols it covers, times its place's worth if it is a later digit.
    symbols: u8,
    /// Which bits of `m` those symbols get: all, or none for a Z.
    length_mask: u8,
    /// The run that it leaves open, and the one that it would continue. For a delta they match nothing.
    opens: u8,
    continues: u8,
}

/// The meanings of an M's operand follow those of the 16 nibbles.
const OPERAND: u8 = 16;

const NO_RUN: u8 = 0;

static MEANINGS: [Meaning; 32] = {
    const DELTA: Meaning =
        Meaning { rise: 0, symbols: 1, length_mask: 0xFF, opens: NO_RUN, continues: !NO_RUN };
    const_array!(DELTA, 32, |index| match index as u8 {
        operand @ OPERAND.. => Meaning { rise: operand - OPERAND + M_BIAS, ..DELTA },
        z @ Z1.. =>
            Meaning { symbols: z - Z1 + 1, length_mask: 0, opens: Z1, continues: Z1, ..DELTA },
        r @ R1.. => Meaning { symbols: r - R1 + 1, opens: R1, continues: R1, ..DELTA },
        M => Meaning { symbols: 0, ..DELTA },
        delta => Meaning { rise: (MAX_LENGTH + delta - M) % MAX_LENGTH, ..DELTA },
    })
};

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
    /// [`OPERAND`] after an M, and otherwise 0.
    meanings_from: u8,
    open_run: u8,
    /// What a unit of the previous digit was worth: 1, 4, 16 and so on.
    worth: usize,
}

/// Whether `nibble` is a further digit of the run that `previous` belongs to.
#[inline]
pub(super) fn continues_run(previous: u8, nibble: u8) -> bool {
    (nibble >= R1) & (nibble / 4 == previous / 4)
}

impl Parser {
    pub fn new(alphabet: usize) -> Self {
        Self {
            alphabet,
            next_symbol: 0,
            m: FIRST_M,
            nibbles_read: 0,
            meanings_from: 0,
            open_run: NO_RUN,
            worth: 1,
        }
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
        let index = self.meanings_from | nibble;
        let meaning = &MEANINGS[usize::from(index & 31)];
        self.meanings_from = select_unpredictable(index == M, OPERAND, 0);
        self.m = nibble::raise(self.m, meaning.rise);
        self.worth = select_unpredictable(meaning.continues == self.open_run, 4 * self.worth, 1);
        self.open_run = meaning.opens;

        let start = self.next_symbol;
        let end = start + usize::from(meaning.symbols) * self.worth;
        if end > self.alphabet {
            return Err(Error::RunPastEnd {
                index: self.nibbles_read,
                end,
                alphabet: self.alphabet,
            });
        }
        self.nibbles_read += 1;
        self.next_symbol = end;
        Ok(Assignment { symbols: start..end, length: self.m & meaning.length_mask })
    }

    /// The error for nibbles that end here.
    #[inline]
    pub fn cut_short(&self) -> Error {
        let index = self.nibbles_read;
        match self.meanings_from {
            OPERAND => Error::MissingOperand { index },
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

/// Reads the padded table of 256 symbols at the start of `bytes`, and returns its size in bytes. It tells
/// `assign` of the symbols in order, some at a time, with their length.
#[inline(always)]
pub(crate) fn read_byte_table(
    bytes: &[u8],
    mut assign: impl FnMut(Range<usize>, u8),
) -> Result<usize, Error> {
    let mut parser = Parser::new(256);
    for &byte in bytes {
        for nibble in [byte >> 4, byte & 15] {
            let Assignment { symbols, length } = parser.push(nibble)?;
            assign(symbols, length);
            if parser.is_done() {
                check_padding(parser.nibbles_read, || Some(byte & 15))?;
                return Ok(parser.nibbles_read.div_ceil(2));
            }
        }
    }
    Err(parser.cut_short())
}
