//! Symbols and their counts, read from a file as people save it and as programs print it.
//!
//! | Stage | Where |
//! |---|---|
//! | 1. Decode the text | `explain/text/` |
//! | 2. Cut it into a grid of cells | `grid/` for lines of text, `literals/` for nested data |
//! | 3. Choose two columns | `choice.rs`, which both of these ask |
//! | 4. Read the numbers | `number.rs` for one cell, `scale.rs` for the column, `total.rs` for its last row |
//!
//! A misread table gives a wrong code that looks right. So where a file has two readings this stops
//! and names the line, and whatever it does on less than certainty is a `Guess`, which the user is told.

mod choice;
mod error;
mod grid;
mod guess;
mod literals;
mod number;
mod scale;
mod total;
mod words;

use encoding_rs::Encoding;
use nibhuff::code::MAX_ALPHABET;

use crate::text::{self, Decoded, excerpt};
pub use choice::Wanted;
use error::Cause;
pub use error::Error;
use guess::{Guess, Guesses};
use scale::DefaultMarks;

/// The longest row.
const MAX_LINE_BYTES: usize = 1 << 20;

/// What the user has settled.
#[derive(Default)]
pub struct Options {
    pub columns: Option<Wanted>,
    pub encoding: Option<&'static Encoding>,
    /// Every row is a symbol as it is written, and what would need a guess is an error.
    pub exact: bool,
}

#[derive(Debug)]
pub struct Counts {
    /// Distinct symbols, sorted. Fractions are scaled to whole numbers, and some count is not 0.
    pub symbols: Vec<(String, u64)>,
    pub naming: Naming,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
}

/// Where the symbols' names come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Naming {
    Written,
    /// The file has only counts, and a symbol is its place among them.
    ByPlace,
}

/// The two chosen columns, still as text.
struct Table {
    entries: Vec<Entry>,
    naming: Naming,
    default_marks: DefaultMarks,
    /// A sheet's rows may end in their total. The keys of a mapping have no order, and are all symbols.
    may_end_in_total: bool,
}

/// A symbol and its count, as the file has them.
struct Entry {
    line: usize,
    symbol: String,
    count: String,
}

pub fn parse(bytes: &[u8], options: &Options) -> Result<Counts, Error> {
    let mut guesses = Guesses::new(options.exact);
    let Decoded { text, guess } = text::decode(bytes, options.encoding)?;
    if let Some((encoding, line)) = guess {
        guesses.make(line, Guess::Encoding(encoding))?;
    }
    let wanted = options.columns.as_ref();
    let Table { mut entries, naming, default_marks, may_end_in_total } =
        match literals::recognise(&text)? {
            Some(group) => literals::read(group, wanted, &mut guesses)?,
            None => grid::read(&text, wanted, &mut guesses)?,
        };
    let mut counts = scale::counts(&entries, default_marks, &mut guesses)?;
    if may_end_in_total && guesses.are_allowed() && total::is_last(&entries, &counts)? {
        counts.pop();
        entries.pop().map_or(Ok(()), |total| guesses.make(total.line, Guess::Total))?;
    }
    if counts.iter().all(|&count| count == 0) {
        return Err(Error::Nothing);
    }
    Ok(Counts { symbols: sorted(entries, counts)?, naming, notes: guesses.into_notes() })
}

impl Table {
    fn new(naming: Naming, default_marks: DefaultMarks) -> Self {
        Self { entries: Vec::new(), naming, default_marks, may_end_in_total: true }
    }

    fn push(&mut self, line: usize, symbol: String, count: String) -> Result<(), Error> {
        if self.entries.len() == MAX_ALPHABET {
            return Err(Cause::TooManySymbols.at(line));
        }
        self.entries.push(Entry { line, symbol, count });
        Ok(())
    }

    /// Adds a count whose symbol is its place.
    fn push_count(&mut self, line: usize, count: String) -> Result<(), Error> {
        self.push(line, self.entries.len().to_string(), count)
    }
}

/// Sorts by code point, or by value if every symbol is a whole number.
fn sorted(entries: Vec<Entry>, counts: Vec<u64>) -> Result<Vec<(String, u64)>, Error> {
    let value = |symbol: &str| symbol.parse::<i64>().ok();
    let by_value = entries.iter().all(|entry| value(&entry.symbol).is_some());
    // The first bytes settle most comparisons, and save a cache miss for each.
    let key = |symbol: &str| match value(symbol).filter(|_| by_value) {
        Some(value) => value.abs_diff(i64::MIN),
        None => {
            u64::from_be_bytes(std::array::from_fn(|at| *symbol.as_bytes().get(at).unwrap_or(&0)))
        }
    };
    let mut rows: Vec<_> = std::iter::zip(entries, counts)
        .map(|(Entry { line, symbol, .. }, count)| (key(&symbol), symbol, line, count))
        .collect();
    rows.sort_unstable();
    for pair in rows.windows(2) {
        if let [(key, symbol, first, _), (next_key, next_symbol, second, _)] = pair
            && (key, symbol) == (next_key, next_symbol)
        {
            let symbol = excerpt(symbol);
            if first == second {
                return Err(Cause::Twice(symbol).at(*first));
            }
            return Err(Error::Twice { symbol, first: *first, second: *second });
        }
    }
    Ok(rows.into_iter().map(|(_, symbol, _, count)| (symbol, count)).collect())
}
