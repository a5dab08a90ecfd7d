//! `codes` for people: the code, how good it is, and a message in it.

use std::io::{self, Write};
use std::ops::Range;

use super::alphabet::Alphabet;
use super::arithmetic::{Narrowing, Stage};
use super::book::{Book, Jpeg, Row};
use super::{Message, Report, merges, message};
use crate::explain::table::view;
use crate::label;
use crate::typeset::Column::{Left, Right};
use crate::typeset::{counted, grid, grouped};

/// Beyond this many decimals, a float cannot tell an interval's ends apart.
const MAX_DECIMALS: usize = 14;

pub fn print(out: &mut dyn Write, Report { book, merges, message }: &Report) -> io::Result<()> {
    if let Some(merges) = merges {
        merges::print(out, book, merges)?;
    }
    symbols(out, book)?;
    figures(out, book)?;
    let Some(Message { symbols, narrowing }) = message else { return Ok(()) };
    writeln!(out)?;
    match narrowing {
        Some(narrowing) => intervals(out, book, symbols, narrowing),
        None => codewords(out, book, symbols),
    }
}

pub fn print_empty(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "  The input is empty: no symbols, no code and 0 bits.")
}

fn symbols(out: &mut dyn Write, book: &Book) -> io::Result<()> {
    let columns = [Left("symbol"), Right("count"), Right("ideal"), Right("length"), Left("code")];
    grid(out, columns, || {
        book.rows().map(|Row { symbol, count, word }| {
            let ideal = book.ideal_length(symbol).map_or("-".into(), |bits| format!("{bits:.2}"));
            let label = book.alphabet.label(symbol);
            [label, grouped(count), ideal, word.length().to_string(), word.to_string()]
        })
    })?;
    let absent = book.rows().filter(|row| row.count == 0).count();
    if absent > 0 {
        let absent = counted(absent, "symbol");
        writeln!(out, "\n  --tune gave a code to {absent} with count 0, to shorten the table.")?;
    }
    let uncoded = book.counts.len() - book.rows().count();
    if uncoded > 0 && matches!(book.alphabet, Alphabet::Words(_)) {
        writeln!(out, "\n  No code goes to {} with count 0.", counted(uncoded, "symbol"))?;
    }
    Ok(())
}

fn figures(out: &mut dyn Write, book: &Book) -> io::Result<()> {
    let (payload, total) = (counted(book.payload_bits, "bit"), counted(book.total, "symbol"));
    writeln!(out)?;
    figure(out, "entropy", &format!("{:.3} bits a symbol", book.entropy))?;
    figure(out, "mean length", &format!("{:.3} bits a symbol", book.mean_length))?;
    figure(out, "efficiency", &format!("{:.1}%", 100.0 * book.efficiency()))?;
    figure(out, "payload", &format!("{payload} for {total}"))?;
    figure(out, "table", &book.table.to_string())?;
    figure(out, "", &view::size(&book.table))?;
    let mut lists = book.jpeg.iter().flat_map(Jpeg::lines);
    lists.try_for_each(|(name, numbers)| figure(out, name, &numbers))
}

fn figure(out: &mut dyn Write, name: &str, value: &str) -> io::Result<()> {
    writeln!(out, "{}", format!("  {name:13}{value}").trim_end())
}

fn message_text(out: &mut dyn Write, book: &Book, symbols: &[u32]) -> io::Result<()> {
    let text = match String::from_utf8(message::to_text(&book.alphabet, symbols)) {
        Ok(text) => label::word(&text),
        Err(error) => format!("\"{}\"", error.as_bytes().escape_ascii()),
    };
    writeln!(out)?;
    figure(out, "message", &text)
}

fn codewords(out: &mut dyn Write, book: &Book, symbols: &[u32]) -> io::Result<()> {
    grid(out, [Left("symbol"), Left("code")], || {
        let pairs = symbols.iter().zip(book.codewords(symbols));
        pairs.map(|(&symbol, word)| [book.alphabet.label(symbol), word.to_string()])
    })?;
    message_text(out, book, symbols)?;
    let bits = book.bits(symbols);
    figure(out, "bits", &bits)?;
    figure(
        out,
        "",
        &format!("{} for {}", counted(bits.len(), "bit"), counted(symbols.len(), "symbol")),
    )
}

fn intervals(
    out: &mut dyn Write,
    book: &Book,
    symbols: &[u32],
    narrowing: &Narrowing,
) -> io::Result<()> {
    grid(out, [Left("symbol"), Left("share"), Left("interval"), Right("bits")], || {
        narrowing.stages.iter().map(|Stage { symbol, share, interval, bits }| {
            let share = decimals(share, book.ideal_length(*symbol).unwrap_or(0.0));
            [book.alphabet.label(*symbol), share, decimals(interval, *bits), format!("{bits:.2}")]
        })
    })?;
    message_text(out, book, symbols)?;
    let Narrowing { radix, digit_count, digits, has_end, .. } = narrowing;
    let size = match radix {
        2 => counted(digit_count, "bit"),
        _ => format!(
            "{} in radix {radix}, worth {:.1} bits",
            counted(digit_count, "digit"),
            narrowing.bits()
        ),
    };
    let ending = if *has_end { "--end".into() } else { format!("--length {}", symbols.len()) };
    figure(
        out,
        "digits",
        if digits.is_empty() { "none: the interval starts at 0" } else { digits },
    )?;
    figure(out, "arithmetic", &format!("{size}; decode with {ending}"))?;
    figure(out, "Huffman", &counted(narrowing.huffman_bits(book), "bit"))
}

/// An interval of width 2^-`bits`, with enough decimals for three digits of that width.
fn decimals(interval: &Range<f64>, bits: f64) -> String {
    let places = (bits * 2f64.log10()).ceil() as usize + 2;
    if places > MAX_DECIMALS {
        return format!("width 2^-{bits:.2}");
    }
    let [mut low, mut high] = [interval.start, interval.end].map(|end| format!("{end:.places$}"));
    while low.len() > "0.00".len() && low.ends_with('0') && high.ends_with('0') {
        low.pop();
        high.pop();
    }
    format!("[{low}, {high})")
}
