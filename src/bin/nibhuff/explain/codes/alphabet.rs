//! What the symbols' numbers stand for, and the two ways to come by their counts.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use serde_json::Value;

use crate::console::Input;
use crate::explain::counts::{self, Naming, Options};
use crate::failure::Failure;
use crate::label;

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

    /// With `prefers_bytes`, symbols such as `17` and `0xF0` are the bytes of those values.
    pub fn read_counts(
        input: &mut Input,
        options: &Options,
        prefers_bytes: bool,
    ) -> Result<(Self, Vec<u64>), Failure> {
        let table =
            counts::parse(&input.read_all()?, options).map_err(|error| input.failure(error))?;
        table.notes.iter().for_each(|note| input.note(note));
        if prefers_bytes && let Some(bytes) = byte_values(&table.symbols) {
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
        if let Some((number, index)) = first_renumbered(&table.symbols, is_ascii) {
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
    let value = |symbol: &str| match symbol.strip_prefix("0x") {
        Some(hex) => u8::from_str_radix(hex, 16).ok(),
        None => symbol.parse::<u8>().ok(),
    };
    symbols.iter().map(|(symbol, _)| value(symbol)).collect()
}

/// Where all symbols are numbers, users take them for indexes. Gives the first that is none, and its index.
fn first_renumbered(symbols: &[(String, u64)], is_ascii: bool) -> Option<(usize, usize)> {
    let numbers: Option<Vec<usize>> =
        symbols.iter().map(|(symbol, _)| symbol.parse().ok()).collect();
    let index = |number, place| if is_ascii { usize::from(b'0') + number } else { place };
    let mut pairs =
        numbers?.into_iter().zip(0..).map(|(number, place)| (number, index(number, place)));
    pairs.find(|(number, index)| number != index)
}
