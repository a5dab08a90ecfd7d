//! The code as CSV, in which no symbol can pass for a formula.

use std::io::{self, IsTerminal, Write};

use super::book::{Book, Jpeg, Row};
use crate::escape::Escaped;

pub fn print(out: &mut dyn Write, book: &Book) -> io::Result<()> {
    let jpeg_names = if book.jpeg.is_some() { ",bits,huffval_index" } else { "" };
    writeln!(out, "symbol,count,length,code{jpeg_names}")?;
    // A file gets each symbol exactly, but a terminal would obey its control characters.
    let is_terminal = io::stdout().is_terminal();
    book.rows().try_for_each(|Row { symbol, count, word }| {
        let cell = cell(&book.alphabet.name(symbol));
        let cell = if is_terminal { Escaped(cell).to_string() } else { cell };
        write!(out, "{cell},{count},{},{word}", word.length())?;
        if let Some(Jpeg { bits, huffval }) = &book.jpeg {
            let index = huffval.iter().take_while(|&&listed| u32::from(listed) != symbol).count();
            write!(out, ",{},{index}", bits[usize::from(word.length()) - 1])?;
        }
        writeln!(out)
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
