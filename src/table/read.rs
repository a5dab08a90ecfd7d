//! The one parser of the table. Everything that reads nibbles feeds them to it.

use core::hint::select_unpredictable;
use core::ops::Range;

use bitstream_io::{BigEndian, BitRead, BitReader};

use super::Error;
use super::nibble::{self, FIRST_M, M, M_BIAS, R1, Z1};
use crate::code::ByteLengths;

/// What each nibble adds to `m`, modulo 23. For M it depends on the next nibble.
const RISE: [u8; 16] = [19, 20, 21, 22, 0, 1, 2, 3, 0, 0, 0, 0, 0, 0, 0, 0];

/// How many symbols each nibble covers, unless it is a later digit of a run.
const SYMBOLS: [u8; 16] = [1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3, 4, 1, 2, 3, 4];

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
    previous: u8,
    /// What a unit of the previous digit was worth, as a power of two.
    place: u32,
}

/// Whether `nibble` is a further digit of the run that `previous` belongs to.
#[inline]
pub(super) fn continues_run(previous: u8, nibble: u8) -> bool {
    (nibble >= R1) & (nibble / 4 == previous / 4)
}

impl Parser {
    pub fn new(alphabet: usize) -> Self {
        Self { alphabet, next_symbol: 0, m: FIRST_M, nibbles_read: 0, previous: M, place: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.next_symbol == self.alphabet
    }

    pub fn nibbles_read(&self) -> usize {
        self.nibbles_read
    }

    /// Takes the next nibble, and for an M the one after it from `operand`.
    ///
    /// Deltas and digits come in no order that a CPU could predict, so both take the same path.
    #[inline]
    pub fn step(
        &mut self,
        nibble: u8,
        operand: impl FnOnce() -> Option<u8>,
    ) -> Result<Assignment, Error> {
        let index = self.nibbles_read;
        self.nibbles_read += 1;
        let mut rise = RISE[usize::from(nibble & 15)];
        if nibble == M {
            rise = operand().ok_or(Error::MissingOperand { index: index + 1 })? + M_BIAS;
            self.nibbles_read += 1;
        }
        self.m = nibble::raise(self.m, rise);
        self.place = select_unpredictable(continues_run(self.previous, nibble), self.place + 2, 0);
        self.previous = nibble;

        let start = self.next_symbol;
        let end = start + (usize::from(SYMBOLS[usize::from(nibble & 15)]) << self.place);
        if end > self.alphabet {
            return Err(Error::RunPastEnd { index, end, alphabet: self.alphabet });
        }
        self.next_symbol = end;
        Ok(Assignment {
            symbols: start..end,
            length: select_unpredictable(nibble >= Z1, 0, self.m),
        })
    }

    /// The error for nibbles that end here.
    pub fn cut_short(&self) -> Error {
        Error::CutShort {
            index: self.nibbles_read,
            symbols: self.next_symbol,
            alphabet: self.alphabet,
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

/// Reads the padded table of 256 symbols at the start of `bytes`. Returns its size in bytes too.
pub(crate) fn read_byte_table(bytes: &[u8]) -> Result<(ByteLengths, usize), Error> {
    // Writing a fixed number of lengths is one store; the next step overwrites those too many.
    const STRIDE: usize = 16;
    let mut lengths = [0; 256 + STRIDE];
    let mut reader = BitReader::endian(bytes, BigEndian);
    let mut next = || reader.read::<4, u8>().ok();
    let mut parser = Parser::new(256);
    while !parser.is_done() {
        let nibble = next().ok_or_else(|| parser.cut_short())?;
        let Assignment { symbols, length } = parser.step(nibble, &mut next)?;
        lengths[symbols.start..][..STRIDE].fill(length);
        if symbols.len() > STRIDE {
            lengths[symbols].fill(length);
        }
    }
    check_padding(parser.nibbles_read, next)?;
    Ok((core::array::from_fn(|byte| lengths[byte]), parser.nibbles_read.div_ceil(2)))
}
