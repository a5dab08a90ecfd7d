//! Text that people wrote or programs printed: its encoding, its lines, and the literals in it.

mod decode;
mod lines;
pub mod literal;
pub mod quoted;

pub use decode::{Decoded, Error, decode, decode_verbatim, encoding};
pub use lines::prepare_lines;

/// The largest input.
pub const MAX_BYTES: usize = 256 << 20;

/// The start of `text`, quoted and safe for a terminal.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Whether `cell` is what programs write where they have no number.
pub fn is_missing_value(cell: &str) -> bool {
    const MISSING: &str = "n/a #n/a na nan null none nil inf - – ? #value! #div/0! #ref!";
    MISSING.split(' ').any(|word| word.eq_ignore_ascii_case(cell))
}

/// Counts lines, which end in LF, CR LF or CR, while a reader moves through a text.
pub struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    /// Each line of `text` without its end, and its number.
    pub fn numbered(text: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
        let lines = text.lines().flat_map(|line| line.split('\r'));
        (1..).zip(lines)
    }

    /// The line of `offset`, from 1. Offsets must not go down from call to call.
    pub fn at(&mut self, offset: usize) -> usize {
        let ends_line = |&at: &usize| match self.text[at..] {
            [b'\r', b'\n', ..] => false,
            [first, ..] => matches!(first, b'\r' | b'\n'),
            [] => false,
        };
        self.line += (self.offset..offset).filter(ends_line).count();
        self.offset = offset;
        self.line
    }
}
