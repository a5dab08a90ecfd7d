//! The code as CSV, in which no symbol can pass for a formula.

use std::io::{self, IsTerminal, Write};

use super::book::{Book, Row};
use crate::escape::Escaped;

pub fn print(out: &mut dyn Write, book: &Book) -> io::Result<()> {
    writeln!(out, "symbol,count,length,code")?;
    // A file gets each symbol exactly, but a terminal would obey its control characters.
    let is_terminal = io::stdout().is_terminal();
    book.rows().try_for_each(|Row { symbol, count, word }| {
        let cell = cell(&book.alphabet.name(symbol));
        let cell = if is_terminal { Escaped(cell).to_string() } else { cell };
        writeln!(out, "{cell},{count},{},{word}", word.length())
    })
}

/// A spreadsheet would run a cell that starts like a formula. An apostrophe makes it text.
fn cell(symbol: &str) -> String {
    let is_formula =
        symbol.trim_start().starts_with(['=', '+', '-', '@']) || symbol.starts_with(['\t', '\r']);
    if !symbol.is_empty() && symbol.chars().all(char::is_alphanumeric) {
        return symbol.into();
    }
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, symbol.replace('"', "\"\""))
}
