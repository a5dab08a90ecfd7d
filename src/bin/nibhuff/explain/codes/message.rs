//! A message on the command line: from text or bits to symbols, and back to text.

use std::collections::{BTreeSet, HashMap};

use nibhuff::bitstream_io::{BigEndian, BitReader};

use super::alphabet::Alphabet;
use super::book::Book;
use crate::label;
use crate::text::excerpt;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0} does not occur in the counts")]
    Absent(String),
    #[error("no symbol matches the start of {0}")]
    NoMatch(String),
    #[error("{0} is not one symbol")]
    NotOneSymbol(String),
    #[error("{0} is not a digit in radix {1}")]
    NotADigit(String, u16),
    #[error("the bits end inside a codeword: {0} is left over")]
    LeftOver(String),
    #[error("no codeword matches the start of {0}")]
    NoCodeword(String),
    #[error(transparent)]
    Arithmetic(#[from] nibhuff::arithmetic::Error),
}

/// The symbols of `text`. Each has a code.
pub fn from_text(book: &Book, text: &str) -> Result<Vec<u32>, Error> {
    let symbols = match &book.alphabet {
        Alphabet::Words(words) => split_words(words, text)?,
        Alphabet::Bytes => text.bytes().map(u32::from).collect(),
        Alphabet::Characters => match text.chars().find(|character| !character.is_ascii()) {
            Some(other) => return Err(Error::Absent(label::word(&other.to_string()))),
            None => text.bytes().map(u32::from).collect(),
        },
    };
    match symbols.iter().find(|&&symbol| book.code.codeword(symbol).is_none()) {
        Some(&absent) => Err(Error::Absent(book.alphabet.label(absent))),
        None => Ok(symbols),
    }
}

pub fn end_symbol(book: &Book, text: &str) -> Result<u32, Error> {
    match from_text(book, text)?[..] {
        [symbol] if book.count(symbol) == 0 => Err(Error::Absent(book.alphabet.label(symbol))),
        [symbol] => Ok(symbol),
        _ => Err(Error::NotOneSymbol(excerpt(text))),
    }
}

/// Takes the longest symbol at each place, and skips white space that is not a symbol.
fn split_words(words: &[String], mut text: &str) -> Result<Vec<u32>, Error> {
    let numbers: HashMap<_, _> = words.iter().map(String::as_str).zip(0..).collect();
    let sizes: BTreeSet<_> = words.iter().map(String::len).filter(|&size| size > 0).collect();
    let mut symbols = Vec::new();
    while !text.is_empty() {
        let matching = |&size: &usize| Some((*numbers.get(text.get(..size)?)?, size));
        text = match sizes.iter().rev().find_map(matching) {
            Some((symbol, size)) => {
                symbols.push(symbol);
                &text[size..]
            }
            None => text
                .strip_prefix(char::is_whitespace)
                .ok_or_else(|| Error::NoMatch(excerpt(text)))?,
        };
    }
    Ok(symbols)
}

pub fn from_bits(book: &Book, text: &str) -> Result<Vec<u32>, Error> {
    let bits: String = text.split_whitespace().collect();
    if let Some(other) = bits.chars().find(|bit| !matches!(bit, '0' | '1')) {
        return Err(Error::NotADigit(excerpt(&other.to_string()), 2));
    }
    // Zeros beyond the end finish any codeword; one that needs them is refused below.
    let mut bytes = vec![0; bits.len() / 8 + 4];
    for (at, bit) in bits.bytes().enumerate() {
        bytes[at / 8] |= (bit - b'0') << (7 - at % 8);
    }
    let mut reader = BitReader::endian(&bytes[..], BigEndian);
    let (mut symbols, mut rest) = (Vec::new(), &bits[..]);
    while !rest.is_empty() {
        let symbol: u32 =
            book.code.read_symbol(&mut reader).map_err(|_| Error::NoCodeword(excerpt(rest)))?;
        let length = usize::from(book.code.lengths()[symbol as usize]);
        rest = rest.get(length..).ok_or_else(|| Error::LeftOver(rest.into()))?;
        symbols.push(symbol);
    }
    Ok(symbols)
}

/// The message as bytes. Words get spaces between them, unless a space is itself a symbol.
pub fn to_text(alphabet: &Alphabet, symbols: &[u32]) -> Vec<u8> {
    let Alphabet::Words(words) = alphabet else {
        return symbols.iter().map(|&symbol| symbol as u8).collect();
    };
    let has_words = words.iter().any(|word| word.chars().nth(1).is_some());
    let gap = if has_words && !words.iter().any(|word| word == " ") { " " } else { "" };
    symbols.iter().map(|&symbol| alphabet.name(symbol)).collect::<Vec<_>>().join(gap).into_bytes()
}
