//! What the reader does on less than certainty. Each guess becomes a note, or with `--exact` an error.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::{Cause, Error};

/// Each `String` is an excerpt.
#[derive(Debug, thiserror::Error)]
pub enum Guess {
    #[error("not UTF-8, so read as {}", if *.0 == WINDOWS_1252 { "Windows-1252" } else { .0.name() })]
    Encoding(&'static Encoding),
    #[error("skipped {0} as a heading")]
    Heading(String),
    #[error("skipped {0}, which has no count")]
    NoCount(String),
    #[error("skipped the total")]
    Total,
    #[error("took the {0} number of each line as its symbol")]
    SymbolColumn(&'static str),
    #[error("took {0} for the counts, of several such columns")]
    CountColumn(String),
    #[error("skipped the first column as an index")]
    Index,
    #[error("read this as a row of symbols, with their counts in the next")]
    Across,
    #[error("read the blank symbol as a space")]
    Space,
    #[error("read the symbols as Python's strings, without their quotes")]
    Quotes,
    #[error("dropped the spaces that end every line")]
    Padding,
    #[error("read {0} as thousands")]
    Thousands(String),
}

impl Guess {
    /// How the user settles the matter.
    pub fn remedy(&self) -> &'static str {
        match self {
            Self::Encoding(_) => "--encoding NAME settles it",
            Self::Heading(_) => "if it is the header, --columns can name its columns",
            Self::NoCount(_) => "remove it, or give it a count",
            Self::Total => "--exact keeps it as a symbol",
            Self::SymbolColumn(_) | Self::CountColumn(_) | Self::Index => {
                "--columns SYMBOL,COUNT settles it"
            }
            Self::Across => "--columns SYMBOL,COUNT reads a table that runs down",
            Self::Space => "CSV or JSON would leave no doubt",
            Self::Quotes | Self::Padding => "--exact keeps them",
            Self::Thousands(_) => "remove the separators, or add a fourth decimal",
        }
    }
}

pub struct Guesses {
    is_exact: bool,
    notes: Vec<String>,
}

impl Guesses {
    pub fn new(is_exact: bool) -> Self {
        Self { is_exact, notes: Vec::new() }
    }

    /// To be asked first where the text can also be taken as it stands.
    pub fn are_allowed(&self) -> bool {
        !self.is_exact
    }

    pub fn make(&mut self, line: usize, guess: Guess) -> Result<(), Error> {
        if self.is_exact {
            return Err(Cause::Guess(guess).at(line));
        }
        self.notes.push(format!("line {line}: {guess}; {}", guess.remedy()));
        Ok(())
    }

    pub fn into_notes(self) -> Vec<String> {
        self.notes
    }
}
