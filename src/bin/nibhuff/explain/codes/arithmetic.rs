//! `--arithmetic`: a message's digits as text, and the interval that narrows down to them.

use std::ops::Range;

use nibhuff::arithmetic::{Model, Numerals, Radix};

use super::arguments::MAX_MESSAGE;
use super::book::Book;
use super::message::Error;
use crate::text::excerpt;

/// How the decoder knows where the message ends.
pub enum Ending {
    Length(u32),
    Symbol(u32),
}

pub struct Narrowing {
    pub radix: u16,
    /// One for each symbol, the end-of-message symbol included.
    pub stages: Vec<Stage>,
    pub digit_count: usize,
    pub digits: String,
    pub has_end: bool,
}

/// The interval after a symbol. These floats are for show; the digits come from integers.
pub struct Stage {
    pub symbol: u32,
    pub share: Range<f64>,
    pub interval: Range<f64>,
    /// The information so far: the interval's width is 2^-bits.
    pub bits: f64,
}

impl Narrowing {
    pub fn new(book: &Book, message: &[u32], end: Option<u32>, radix: u16) -> Result<Self, Error> {
        let model = Model::from_counts(&book.counts)?;
        let (mut stages, mut low, mut width, mut bits) = (Vec::new(), 0.0, 1.0, 0.0);
        for symbol in message.iter().copied().chain(end) {
            let absent = || Error::Absent(book.alphabet.label(symbol));
            let (share, ideal) =
                model.share(symbol).zip(book.ideal_length(symbol)).ok_or_else(absent)?;
            let fraction = |part: u128| part as f64 / book.total as f64;
            low += width * fraction(share.start);
            width *= fraction(share.end - share.start);
            bits += ideal;
            let share = fraction(share.start)..fraction(share.end);
            stages.push(Stage { symbol, share, interval: low..low + width, bits });
        }
        let digits = match end {
            Some(end) => model.encode_with_end(message, end, Radix::new(radix)?)?,
            None => model.encode(message, Radix::new(radix)?)?,
        };
        let digit_count = digits.len();
        Ok(Self {
            radix,
            stages,
            digit_count,
            digits: spell(&digits, radix)?,
            has_end: end.is_some(),
        })
    }

    /// What the digits are worth in bits.
    pub fn bits(&self) -> f64 {
        self.digit_count as f64 * f64::from(self.radix).log2()
    }

    /// What Huffman's code takes for the same symbols.
    pub fn huffman_bits(&self, book: &Book) -> usize {
        self.stages
            .iter()
            .map(|stage| usize::from(book.code.lengths()[stage.symbol as usize]))
            .sum()
    }
}

pub fn decode(book: &Book, text: &str, radix: u16, ending: Ending) -> Result<Vec<u32>, Error> {
    let (model, digits) = (Model::from_counts(&book.counts)?, parse(text, radix)?);
    let radix = Radix::new(radix)?;
    Ok(match ending {
        Ending::Length(length) => model.decode(&digits, radix, length as usize)?,
        Ending::Symbol(end) => model.decode_to_end(&digits, end, radix, MAX_MESSAGE as usize)?,
    })
}

/// Above radix 94 there are too few characters, and each digit is written as a number.
fn numerals(radix: u16) -> Option<Numerals> {
    [Numerals::BASE36, Numerals::BASE94]
        .into_iter()
        .find(|numerals| radix <= numerals.radix().get())
}

fn spell(digits: &[u8], radix: u16) -> Result<String, Error> {
    Ok(match numerals(radix) {
        Some(numerals) => numerals.spell(digits)?,
        None => digits.iter().map(u8::to_string).collect::<Vec<_>>().join(" "),
    })
}

fn parse(text: &str, radix: u16) -> Result<Vec<u8>, Error> {
    let words = text.split_whitespace();
    match numerals(radix) {
        Some(numerals) => Ok(numerals.parse(&words.collect::<String>())?),
        None => words
            .map(|word| word.parse::<u8>().map_err(|_| Error::NotADigit(excerpt(word), radix)))
            .collect(),
    }
}
