//! What the symbols' numbers stand for, and their counts: from a file's bytes, or from a table.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use serde_json::Value;

use crate::console::Input;
use crate::explain::counts::{self, Naming, Options};
use crate::failure::Failure;
use crate::label;
use crate::text::excerpt;

const JPEG_VALUES: &str = "write each symbol as 0x00 to 0xFF, or as 0 to 255 without leading zeros";

pub enum Alphabet {
    /// The bytes of a file, or those of a table that gives their values.
    Bytes,
    /// Single ASCII characters from a table, numbered as bytes.
    Characters,
    /// Any other symbols from a table, numbered in sorted order.
    Words(Vec<String>),
}

impl Alphabet {
    pub fn count_bytes(input: &mut Input) -> Result<(Self, Vec<u64>), Failure> {
        let (mut counts, mut buffer) = (vec![0; 256], vec![0; 1 << 16]);
        loop {
            match input.reader.read(&mut buffer) {
                Ok(0) => break,
                Ok(read) => buffer[..read].iter().for_each(|&byte| counts[usize::from(byte)] += 1),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(input.read_failure(error)),
            }
        }
        Ok((Self::Bytes, counts))
    }

    /// With `is_for_jpeg`, symbols such as `17` and `0xF0` are the bytes of those values.
    pub fn read_counts(
        input: &mut Input,
        options: &Options,
        is_for_jpeg: bool,
    ) -> Result<(Self, Vec<u64>), Failure> {
        let table =
            counts::parse(&input.read_all()?, options).map_err(|error| input.failure(error))?;
        table.notes.iter().for_each(|note| input.note(note));
        if is_for_jpeg && let Some(bytes) = byte_values(&table.symbols) {
            let mut counts = [None; 256];
            for (byte, (_, count)) in bytes.into_iter().zip(table.symbols) {
                if counts[usize::from(byte)].replace(count).is_some() {
                    return Err(input.failure(format_args!("the byte {byte} stands twice")));
                }
            }
            return Ok((Self::Bytes, counts.map(Option::unwrap_or_default).into()));
        }
        let is_ascii = table.naming == Naming::Written
            && table.symbols.iter().all(|(symbol, _)| symbol.len() == 1);
        if is_for_jpeg && table.naming == Naming::Written {
            if let Some(symbol) = unreadable_value(&table.symbols, is_ascii) {
                let symbol = excerpt(symbol);
                return Err(input.failure(format_args!(
                    "the symbol {symbol} is not plainly a byte's value; {JPEG_VALUES}"
                )));
            }
            let kind = if is_ascii { "ASCII codes" } else { "places in sorted order" };
            input.note(format_args!("HUFFVAL has the symbols' {kind}; otherwise, {JPEG_VALUES}"));
        } else if let Some((number, index)) = first_renumbered(&table.symbols, is_ascii) {
            input.note(format!(
                "symbol {number} has index {index} in the table and in exports; for indexes that \
                 equal the symbols, give a list of all counts from symbol 0 on"
            ));
        }
        if !is_ascii {
            let (words, counts) = table.symbols.into_iter().unzip();
            return Ok((Self::Words(words), counts));
        }
        let mut counts = vec![0; 256];
        for (symbol, count) in table.symbols {
            counts[usize::from(symbol.as_bytes()[0])] = count;
        }
        Ok((Self::Characters, counts))
    }

    /// The symbol for a terminal or a picture.
    pub fn label(&self, symbol: u32) -> String {
        match self {
            Self::Bytes | Self::Characters => label::byte(symbol as u8),
            Self::Words(words) => label::word(&words[symbol as usize]),
        }
    }

    /// The symbol for a program: a byte's value, or the text that the table had.
    pub fn name(&self, symbol: u32) -> Cow<'_, str> {
        match self {
            Self::Bytes => symbol.to_string().into(),
            Self::Characters => char::from(symbol as u8).to_string().into(),
            Self::Words(words) => words[symbol as usize].as_str().into(),
        }
    }

    /// As [`Alphabet::name`], but a byte's value is a number.
    pub fn json(&self, symbol: u32) -> Value {
        match self {
            Self::Bytes => symbol.into(),
            _ => self.name(symbol).into(),
        }
    }
}

fn byte_values(symbols: &[(String, u64)]) -> Option<Vec<u8>> {
    symbols.iter().map(|(symbol, _)| byte_value(symbol)).collect()
}

/// A leading zero is refused: beside `01`, the symbol `11` is more likely hex than eleven.
fn byte_value(symbol: &str) -> Option<u8> {
    match symbol.strip_prefix("0x").or(symbol.strip_prefix("0X")) {
        Some(hex) => u8::from_str_radix(hex, 16).ok(),
        None => symbol.parse::<u8>().ok().filter(|value| value.to_string() == symbol),
    }
}

/// The first symbol that is no byte's value, if the table looks like one of values all the same: it is
/// all in bare hex, or it has a symbol such as `17`, `F/0` or `$0A`. Numbering those anew would put
/// other values into HUFFVAL.
fn unreadable_value(symbols: &[(String, u64)], are_characters: bool) -> Option<&str> {
    let symbols = || symbols.iter().map(|(symbol, _)| symbol.as_str());
    let has_digit = |symbol: &str| symbol.contains(|found: char| found.is_ascii_digit());
    let is_hex = |symbol: &str| symbol.chars().all(|found| found.is_ascii_hexdigit());
    let is_of_numeral =
        |found: char| found.is_ascii_hexdigit() || "xXhH$#&/,.:-_ ()[]".contains(found);
    let is_numeral = |symbol: &str| has_digit(symbol) && symbol.chars().all(is_of_numeral);
    let looks_like_values = if are_characters {
        symbols().all(is_hex) && symbols().any(has_digit)
    } else {
        symbols().any(is_numeral) || symbols().all(|symbol| symbol.len() == 2 && is_hex(symbol))
    };
    symbols().find(|symbol| byte_value(symbol).is_none()).filter(|_| looks_like_values)
}

/// Where all symbols are numbers, users take them for indexes. Gives the first whose index differs, and
/// that index.
fn first_renumbered(symbols: &[(String, u64)], is_ascii: bool) -> Option<(usize, usize)> {
    let numbers: Option<Vec<usize>> =
        symbols.iter().map(|(symbol, _)| symbol.parse().ok()).collect();
    let index = |number, place| if is_ascii { usize::from(b'0') + number } else { place };
    let mut pairs =
        numbers?.into_iter().zip(0..).map(|(number, place)| (number, index(number, place)));
    pairs.find(|(number, index)| number != index)
}
