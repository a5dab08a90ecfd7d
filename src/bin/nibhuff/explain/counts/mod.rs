//! Symbols and their counts, read from a file as people save it.
//!
//! A misread table gives a wrong code that looks right. So where a file has two readings this stops
//! and names the line, and what it passes over on less than certainty it tells in a note.

mod columns;
mod error;
mod json;
mod number;
mod records;
mod rows;
mod scale;
pub mod text;
mod words;

use nibhuff::code::MAX_ALPHABET;

use error::Cause;
pub use error::{Error, excerpt};
pub use words::is_missing_value;

/// The largest input.
pub const MAX_BYTES: usize = 256 << 20;
/// The longest row, or entry of JSON.
const MAX_LINE_BYTES: usize = 1 << 20;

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

/// A symbol and its count, as the file has them.
struct Entry {
    line: usize,
    symbol: String,
    count: String,
}

pub fn parse(bytes: &[u8]) -> Result<Counts, Error> {
    let mut notes = Vec::new();
    let text = text::decode(bytes, &mut notes)?;
    let ((mut entries, naming), habits) = if json::is_json(&text) {
        (json::entries(&text)?, scale::Habits::JSON)
    } else {
        let (entries, habits) = rows::entries(&text, &mut notes)?;
        ((entries, Naming::Written), habits)
    };
    let mut counts = scale::counts(&entries, habits, &mut notes)?;
    if rows::ends_in_total(&entries, &counts)? {
        notes.extend(entries.pop().map(|total| format!("line {}: skipped the total", total.line)));
        counts.pop();
    }
    if counts.iter().all(|&count| count == 0) {
        return Err(Error::Nothing);
    }
    Ok(Counts { symbols: sorted(entries, counts)?, naming, notes })
}

fn push(entries: &mut Vec<Entry>, entry: Entry) -> Result<(), Error> {
    if entries.len() == MAX_ALPHABET {
        return Err(Cause::TooManySymbols.at(entry.line));
    }
    entries.push(entry);
    Ok(())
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
