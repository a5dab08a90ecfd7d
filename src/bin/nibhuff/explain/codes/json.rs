//! `codes --json`.

use std::io::{self, Write};

use nibhuff::code::{Merge, Part};
use nibhuff::table::Table;

use super::arithmetic::Narrowing;
use super::book::{Book, Jpeg, Row};
use super::{Message, Report, message};
use crate::explain::json::{self, Object};

pub fn print(out: &mut dyn Write, Report { book, merges, message }: &Report) -> io::Result<()> {
    json::document(out, |json| {
        json.objects("symbols", book.rows(), |json, Row { symbol, count, word }| {
            json.field("symbol", book.alphabet.json(symbol))?;
            json.field("index", symbol)?;
            json.field("count", count)?;
            json.field("ideal_length", book.ideal_length(symbol))?;
            json.field("length", word.length())?;
            json.field("code", word.to_string())
        })?;
        json.field("alphabet", book.counts.len())?;
        json.field("entropy", book.entropy)?;
        json.field("mean_length", book.mean_length)?;
        json.field("efficiency", book.efficiency())?;
        json.sum("payload_bits", book.payload_bits)?;
        json.field("table", book.table.to_string())?;
        book.jpeg.iter().try_for_each(|jpeg| jpeg_lists(json, jpeg))?;
        if let Some(merges) = merges {
            json.objects("merges", merges, |json, merge| one_merge(json, book, merge))?;
        }
        let Some(Message { symbols, narrowing }) = message else { return Ok(()) };
        json.object("message", |json| codewords(json, book, symbols))?;
        let Some(narrowing) = narrowing else { return Ok(()) };
        json.object("arithmetic", |json| intervals(json, book, narrowing))
    })
}

/// The same keys for a file without a byte.
pub fn print_empty(out: &mut dyn Write, is_jpeg: bool) -> io::Result<()> {
    let table = Table::from_lengths(&[0; 256]).map_err(io::Error::other)?;
    json::document(out, |json| {
        json.list("symbols", |_| Ok(()))?;
        json.field("alphabet", table.lengths().len())?;
        ["entropy", "mean_length"].iter().try_for_each(|key| json.field(key, 0.0))?;
        json.field("efficiency", 1.0)?;
        json.field("payload_bits", 0)?;
        json.field("table", table.to_string())?;
        if is_jpeg { jpeg_lists(json, &Jpeg::default()) } else { Ok(()) }
    })
}

fn jpeg_lists(json: &mut Object<'_>, Jpeg { bits, huffval }: &Jpeg) -> io::Result<()> {
    json.field("bits", &bits[..])?;
    json.field("huffval", &huffval[..])
}

fn one_merge(json: &mut Object<'_>, book: &Book, merge: &Merge) -> io::Result<()> {
    json.sum("weight", merge.weight)?;
    for (key, part) in ["lighter", "heavier"].into_iter().zip(merge.parts) {
        json.object(key, |json| match part {
            Part::Symbol(symbol) => json.field("symbol", book.alphabet.json(symbol)),
            Part::Merged(index) => json.field("merge", index),
        })?;
    }
    Ok(())
}

fn codewords(json: &mut Object<'_>, book: &Book, symbols: &[u32]) -> io::Result<()> {
    json.field("text", String::from_utf8_lossy(&message::to_text(&book.alphabet, symbols)))?;
    json.field(
        "symbols",
        Vec::from_iter(symbols.iter().map(|&symbol| book.alphabet.json(symbol))),
    )?;
    json.field("bits", book.bits(symbols))
}

fn intervals(json: &mut Object<'_>, book: &Book, narrowing: &Narrowing) -> io::Result<()> {
    json.field("radix", narrowing.radix)?;
    json.field("digits", &*narrowing.digits)?;
    json.field("huffman_bits", narrowing.huffman_bits(book))?;
    json.objects("intervals", &narrowing.stages, |json, stage| {
        json.field("symbol", book.alphabet.json(stage.symbol))?;
        json.field("low", rounded(stage.interval.start))?;
        json.field("high", rounded(stage.interval.end))?;
        json.field("bits", stage.bits)
    })
}

/// Drops the last digits, in which rounding errors gather: 0.46, and not 0.45999999999999996.
fn rounded(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}
