//! What the symbols' numbers stand for, and the two ways to come by their counts.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use serde_json::Value;

use crate::explain::console::Input;
use crate::explain::{counts, label};
use crate::failure::Failure;

pub enum Alphabet {
    /// The bytes of a file.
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

    pub fn read_counts(input: &mut Input) -> Result<(Self, Vec<u64>), Failure> {
        let table = counts::parse(&input.read_all()?).map_err(|error| input.failure(error))?;
        table.notes.iter().for_each(|note| input.note(note));
        if table.symbols.iter().any(|(symbol, _)| symbol.len() != 1) {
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
