//! A code book: the symbols, their counts and their code, and the figures that follow from them.

use nibhuff::code::{self, Code, Codeword};
use nibhuff::table::Table;

use super::alphabet::Alphabet;

pub struct Book {
    pub alphabet: Alphabet,
    pub counts: Vec<u64>,
    pub code: Code,
    pub table: Table,
    /// The sum of the counts, which is not 0.
    pub total: u128,
    pub payload_bits: u128,
    pub entropy: f64,
    pub mean_length: f64,
}

/// A symbol that has a code. After `--tune`, its count may be 0.
pub struct Row {
    pub symbol: u32,
    pub count: u64,
    pub word: Codeword,
}

impl Book {
    pub fn new(alphabet: Alphabet, counts: Vec<u64>, code: Code) -> Result<Self, code::Error> {
        Ok(Self {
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
