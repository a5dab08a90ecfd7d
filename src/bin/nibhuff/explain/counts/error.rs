//! Why a file of counts was refused: the line, the value, and where it is not plain, the remedy.

use nibhuff::code::MAX_ALPHABET;

use super::Guess;
use crate::text::{self, literal};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}{remedy}", remedy = flag_for(.0))]
    Text(#[from] text::Error),
    #[error("found no symbol with a count above 0")]
    Nothing,
    #[error("the symbol {symbol} is on lines {first} and {second}")]
    Twice { symbol: String, first: usize, second: usize },
    #[error("line {line}: {cause}")]
    Line { line: usize, cause: Cause },
}

/// Each `String` is made of excerpts, and so is safe for a terminal.
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("more than {MAX_ALPHABET} symbols")]
    TooManySymbols,
    #[error("longer than 1 MiB")]
    LongLine,
    #[error("--exact forbids a guess ({0}); {remedy}", remedy = .0.remedy())]
    Guess(Guess),

    // Cutting the grid.
    #[error(transparent)]
    Literal(literal::Fault),
    #[error("expected a count, a [symbol, count] pair or an object with a symbol and a count")]
    Shape,
    #[error("the field {0} stands twice")]
    FieldTwice(String),
    #[error("this column and the first differ in their length or their keys")]
    Uneven,
    #[error("these counts and the symbols on line {0} do not pair up")]
    Unpaired(usize),
    #[error("both {0} and {1} could separate symbol and count; add a header such as symbol,count")]
    TwoSeparators(&'static str, &'static str),
    #[error("expected a symbol and a count, but found {0}")]
    NotARow(String),
    #[error(
        "expected a symbol and a count, but found {0}; if it is the header, --columns can name its columns"
    )]
    NoRowOrHeader(String),
    #[error("expected a count, but found {0}; in a list of counts, write 0 for an absent symbol")]
    NotInList(String),
    #[error("a quote is not closed on its line; write a quote as a symbol like this: \"\"\"\"")]
    OpenQuote,
    #[error(
        "some of the table was left out when it was printed; save all of it, as CSV for example"
    )]
    Elided,

    // Choosing the columns.
    #[error(
        "either number could be the count; give --columns 1,2 or --columns 2,1 for SYMBOL,COUNT"
    )]
    TwoNumbers,
    #[error("the columns are {0}; choose two with --columns SYMBOL,COUNT")]
    Columns(String),
    #[error(
        "the columns are {0}; choose two with --columns SYMBOL,COUNT, or if they are symbols, put \
         only their counts on line {1}"
    )]
    OneRow(String, usize),
    #[error("--columns asks for {0}, but the columns are {1}")]
    NoColumn(String, String),
    #[error("several columns are named {0}; give --columns a number")]
    ColumnTwice(String),
    #[error("--columns gives one column for both symbol and count")]
    SameColumn,
    #[error(
        "too many cells in {0}; quote what holds the separator, or choose two with --columns \
         SYMBOL,COUNT"
    )]
    ExtraCells(String),
    #[error(
        "{0} may be a title or a symbol; remove it, or put a header such as symbol,count above the \
         symbols"
    )]
    MaybeTitle(String),
    #[error(
        "{0} may be a title or a symbol; name the columns with --columns if it is their header, or \
         give --exact if it is a symbol"
    )]
    MaybeHeader(String),

    // Reading the numbers.
    #[error(
        "{0} may be a total, but is not the sum of the counts; remove it, or give --exact if it is \
         a symbol"
    )]
    MaybeTotal(String),
    #[error("the symbol {0} stands twice")]
    Twice(String),
    #[error("with {0}, the common denominator does not fit in 64 bits; write decimals")]
    Denominator(String),
    #[error("the count {0} is not a number")]
    NotANumber(String),
    #[error("the count {0} is negative")]
    Negative(String),
    #[error("the count {0} does not fit in 64 bits")]
    TooLarge(String),
    #[error(
        "{0} could have a decimal mark or a thousands separator; remove the separators, or add a \
         fourth decimal"
    )]
    TwoMarks(String),
    #[error("{0} and line {1} disagree on the decimal mark")]
    MixedMarks(String, usize),
    #[error("{0} is no percentage, but line {1} has one")]
    MixedPercent(String, usize),
}

impl Cause {
    pub fn at(self, line: usize) -> Error {
        Error::Line { line, cause: self }
    }
}

impl From<literal::Error> for Error {
    fn from(error: literal::Error) -> Self {
        Cause::Literal(error.fault).at(error.line)
    }
}

fn flag_for(error: &text::Error) -> &'static str {
    if matches!(error, text::Error::Malformed { .. }) { ", or give its --encoding" } else { "" }
}
