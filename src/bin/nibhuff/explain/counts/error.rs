//! Why a file of counts was refused: the line, the value, and where it is not plain, the remedy.

use nibhuff::code::MAX_ALPHABET;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("larger than {} MiB", super::MAX_BYTES >> 20)]
    TooLarge,
    #[error("UTF-32 is not supported; save the file as UTF-8")]
    Utf32,
    #[error("found no symbol with a count above 0")]
    Nothing,
    #[error("the symbol {symbol} is on lines {first} and {second}")]
    Twice { symbol: String, first: usize, second: usize },
    #[error("line {line}: {cause}")]
    Line { line: usize, cause: Cause },
}

/// Each `String` is an [`excerpt`].
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("a zero byte, so this is not text; save a spreadsheet as CSV")]
    NotText,
    #[error("not valid {0}, unlike other parts of the file; save it as UTF-8")]
    Encoding(&'static str),
    #[error("more than {MAX_ALPHABET} symbols")]
    TooManySymbols,
    #[error("longer than 1 MiB")]
    LongLine,
    #[error("not valid JSON: {0}")]
    Json(String),
    #[error("expected a count, a [symbol, count] pair or an object with a symbol and a count")]
    JsonShape,
    #[error("both {0} and {1} could separate symbol and count; add a header such as symbol,count")]
    TwoSeparators(&'static str, &'static str),
    #[error("either number could be the count; add a header that names symbol and count")]
    TwoNumbers,
    #[error("expected a symbol and a count, but found {0}")]
    NotARow(String),
    #[error(
        "too many cells in {0}; quote what holds the separator, or add a header that names symbol \
         and count"
    )]
    ExtraCells(String),
    #[error("a quote is not closed on its line; write a quote as a symbol like this: \"\"\"\"")]
    OpenQuote,
    #[error(
        "{0} may be a title or a symbol; remove it, or put a header such as symbol,count above the \
         symbols"
    )]
    MaybeTitle(String),
    #[error("{0} may be a total, but is not the sum of the counts; remove it, or move it up")]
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

/// The start of `text`, quoted and safe for a terminal.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
