//! The code for other programs: as CSV, and as arrays in Rust and in C.

use std::io::{self, Write};

use super::alphabet::Alphabet;
use super::book::{Book, Row};

pub fn csv(out: &mut dyn Write, book: &Book) -> io::Result<()> {
    writeln!(out, "symbol,count,length,code")?;
    book.rows().try_for_each(|Row { symbol, count, word }| {
        writeln!(out, "{},{count},{},{word}", csv_cell(&book.alphabet.name(symbol)), word.length())
    })
}

/// A spreadsheet would run a cell that starts like a formula. An apostrophe makes it text.
fn csv_cell(symbol: &str) -> String {
    let is_formula =
        symbol.trim_start().starts_with(['=', '+', '-', '@']) || symbol.starts_with(['\t', '\r']);
    if !symbol.is_empty() && symbol.chars().all(char::is_alphanumeric) {
        return symbol.into();
    }
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, symbol.replace('"', "\"\""))
}

/// What the two languages write differently.
struct Language {
    /// The types of a byte, of a codeword and of a string.
    types: [&'static str; 3],
    /// What stands before an array's items, given its comment, name, type and size.
    open: fn(&str, &str, &str, usize) -> String,
    close: &'static str,
    string: fn(&str) -> String,
}

pub fn rust(out: &mut dyn Write, book: &Book) -> io::Result<()> {
    writeln!(out, "// A canonical Huffman code, made by `nibhuff codes`.")?;
    let rust = Language {
        types: ["u8", "u32", "&str"],
        open: |about, name, item, size| {
            format!("/// {about}\npub static {}: [{item}; {size}] = [", name.to_uppercase())
        },
        close: "];",
        string: |symbol| format!("{symbol:?}"),
    };
    arrays(out, book, &rust)
}

pub fn c(out: &mut dyn Write, book: &Book) -> io::Result<()> {
    writeln!(
        out,
        "/* A canonical Huffman code, made by `nibhuff codes`. */\n\n#include <stdint.h>"
    )?;
    let c = Language {
        types: ["uint8_t", "uint32_t", "char *const"],
        open: |about, name, item, size| {
            format!("/* {about} */\nconst {item} huffman_{name}[{size}] = {{")
        },
        close: "};",
        string: c_string,
    };
    arrays(out, book, &c)
}

/// Escapes are octal, because a hex escape would swallow the digits after it. `?` starts trigraphs.
fn c_string(symbol: &str) -> String {
    let characters = symbol.bytes().map(|byte| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", characters.collect::<String>())
}

fn arrays(out: &mut dyn Write, book: &Book, language: &Language) -> io::Result<()> {
    let [byte, word, string] = language.types;
    let mut array = |about, name, item, per_line, items: Vec<String>| {
        writeln!(out, "\n{}", (language.open)(about, name, item, items.len()))?;
        items.chunks(per_line).try_for_each(|line| writeln!(out, "    {},", line.join(", ")))?;
        writeln!(out, "{}", language.close)
    };
    if let Alphabet::Words(words) = &book.alphabet {
        let words = words.iter().map(|word| (language.string)(word));
        array(
            "The symbols, in the order of the other arrays.",
            "symbols",
            string,
            1,
            words.collect(),
        )?;
    }

    let lengths = book.code.lengths().iter().map(|length| format!("{length:2}"));
    let about = "The length of each symbol's code, in bits; 0 where it has none.";
    array(about, "lengths", byte, 16, lengths.collect())?;

    let digits = usize::from(book.code.longest().div_ceil(4));
    let codes = (0..book.counts.len() as u32).map(|symbol| {
        format!("0x{:0digits$X}", book.code.codeword(symbol).map_or(0, |word| word.bits()))
    });
    let about = "Each symbol's code, in the low bits. The most significant of them is sent first.";
    array(about, "codes", word, 8, codes.collect())?;

    let table = book.table.to_bytes().into_iter().map(|byte| format!("0x{byte:02X}"));
    array(
        "The lengths as a nibble table, padded to a whole byte.",
        "table",
        byte,
        16,
        table.collect(),
    )
}
