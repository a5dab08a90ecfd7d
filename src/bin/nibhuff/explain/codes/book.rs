//! A code book: the symbols, their counts and their code, and the figures that follow from them.

use nibhuff::code::{self, Code, Codeword, Order};
use nibhuff::table::Table;

use super::alphabet::Alphabet;

pub struct Book {
    pub alphabet: Alphabet,
    pub counts: Vec<u64>,
    pub code: Code,
    pub table: Table,
    /// Only for a code in JPEG's order.
    pub jpeg: Option<Jpeg>,
    /// The sum of the counts, which is not 0.
    pub total: u128,
    pub payload_bits: u128,
    pub entropy: f64,
    pub mean_length: f64,
}

/// The two lists in which JPEG stores a code.
#[derive(Default)]
pub struct Jpeg {
    /// The number of codes of each length, from 1 to 16.
    pub bits: [u8; 16],
    /// The symbols, in the order of their codes.
    pub huffval: Vec<u8>,
}

impl Jpeg {
    /// Each list under its name, with at most 16 numbers on a line.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let bits = self.bits.map(|count| count.to_string()).join(" ");
        let hex = |symbols: &[u8]| {
            Vec::from_iter(symbols.iter().map(|symbol| format!("{symbol:02X}"))).join(" ")
        };
        let names = std::iter::once("HUFFVAL").chain(std::iter::repeat(""));
        std::iter::once(("BITS", bits)).chain(names.zip(self.huffval.chunks(16).map(hex))).collect()
    }
}

/// A symbol that has a code. After `--tune`, its count may be 0.
pub struct Row {
    pub symbol: u32,
    pub count: u64,
    pub word: Codeword,
}

impl Book {
    pub fn new(alphabet: Alphabet, counts: Vec<u64>, code: Code) -> Result<Self, code::Error> {
        let jpeg = (code.order() == Order::Jpeg).then(|| code.to_jpeg()).transpose()?;
        Ok(Self {
            jpeg: jpeg.map(|(bits, huffval)| Jpeg { bits, huffval }),
            table: Table::from_lengths(code.lengths())
                .expect("a table holds the lengths of any code"),
            total: counts.iter().map(|&count| u128::from(count)).sum(),
            payload_bits: code.payload_bits(&counts)?,
            entropy: code::entropy(&counts),
            mean_length: code.mean_length(&counts)?,
            alphabet,
            counts,
            code,
        })
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.code.iter().map(|(symbol, word)| Row { symbol, count: self.count(symbol), word })
    }

    pub fn count(&self, symbol: u32) -> u64 {
        self.counts[symbol as usize]
    }

    /// The information in a symbol, in bits. `None` if it never occurs.
    pub fn ideal_length(&self, symbol: u32) -> Option<f64> {
        let count = self.count(symbol);
        (count > 0).then(|| (self.total as f64 / count as f64).log2())
    }

    /// JPEG's lists as lines for a picture; none in another order.
    pub fn caption(&self) -> Vec<String> {
        let lines = self.jpeg.iter().flat_map(Jpeg::lines);
        lines.map(|(name, numbers)| format!("{name:8}{numbers}")).collect()
    }

    pub fn efficiency(&self) -> f64 {
        self.entropy / self.mean_length
    }

    /// The codewords of a message, whose symbols all have one.
    pub fn codewords(&self, message: &[u32]) -> impl Iterator<Item = Codeword> {
        message.iter().filter_map(|&symbol| self.code.codeword(symbol))
    }

    pub fn bits(&self, message: &[u32]) -> String {
        self.codewords(message).map(|word| word.to_string()).collect()
    }
}
