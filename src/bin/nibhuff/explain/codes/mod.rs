//! `codes`: the Huffman code for a file's bytes or a table of counts, and its arguments.

mod alphabet;
mod arithmetic;
mod book;
mod export;
mod json;
mod merges;
mod message;
mod svg;
mod text;
mod tree;

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{ArgGroup, ValueEnum, value_parser};
use nibhuff::code::{self, MAX_LENGTH, Merge};

use super::console::{self, Input};
use crate::failure::Failure;
use alphabet::Alphabet;
use arithmetic::{Ending, Narrowing};
use book::Book;

/// The longest message that `--decode --arithmetic` gives. A few digits can stand for any number.
const MAX_MESSAGE: u32 = 1 << 20;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("message").args(["encode", "decode"])))]
#[command(group(ArgGroup::new("ending").args(["length", "end"]).requires("arithmetic")))]
pub struct Arguments {
    /// The file whose bytes to count, or with --counts the table [default: standard input]
    file: Option<PathBuf>,
    /// Read symbols and their counts or probabilities: CSV, TSV, JSON, or the output of `uniq -c`
    #[arg(long)]
    counts: bool,
    /// Allow no code longer than N bits
    #[arg(long, value_name = "N", default_value_t = MAX_LENGTH)]
    #[arg(value_parser = value_parser!(u8).range(..=i64::from(MAX_LENGTH)))]
    max_length: u8,
    /// How lengths become codes
    #[arg(long, value_enum, default_value_t = Order::Richards)]
    order: Order,
    /// Choose the lengths that make table and payload small together
    #[arg(long)]
    tune: bool,
    /// Show the merges of Huffman's algorithm
    #[arg(long)]
    steps: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print only an export of the code, or a picture of its tree
    #[arg(long, value_enum, conflicts_with_all = ["json", "steps", "message"])]
    format: Option<Format>,

    /// Show TEXT codeword by codeword
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "Messages")]
    encode: Option<String>,
    /// Show what BITS stand for; with --arithmetic they are digits
    #[arg(long, value_name = "BITS", allow_hyphen_values = true, help_heading = "Messages")]
    decode: Option<String>,
    /// Code the message arithmetically, and show the interval narrowing
    #[arg(long, requires = "message", help_heading = "Messages")]
    arithmetic: bool,
    /// The radix of the digits, 2 to 256
    #[arg(long, value_name = "N", default_value_t = 2, requires = "arithmetic")]
    #[arg(value_parser = value_parser!(u16).range(2..=256), help_heading = "Messages")]
    radix: u16,
    /// The number of symbols to decode from the digits
    #[arg(long, value_name = "N", conflicts_with = "encode", help_heading = "Messages")]
    #[arg(value_parser = value_parser!(u32).range(..=i64::from(MAX_MESSAGE)))]
    length: Option<u32>,
    /// The symbol that ends the message, in place of a known length
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true, help_heading = "Messages")]
    end: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    /// The longest codes get the smallest values
    Richards,
    /// The shortest codes get the smallest values, as in DEFLATE and JPEG
    Deflate,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A row for each symbol
    Csv,
    /// Arrays in Rust
    Rust,
    /// Arrays in C
    C,
    /// The tree, for Graphviz
    Dot,
    /// The tree as a picture
    Svg,
}

/// All that the text and the JSON show.
struct Report {
    book: Book,
    merges: Option<Vec<Merge>>,
    message: Option<Message>,
}

struct Message {
    symbols: Vec<u32>,
    narrowing: Option<Narrowing>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    arguments.check_ending();
    let mut input = Input::open(arguments.file.as_deref())?;
    let (alphabet, counts) = if arguments.counts {
        Alphabet::read_counts(&mut input)?
    } else {
        Alphabet::count_bytes(&mut input)?
    };
    let book = arguments.book(alphabet, counts).map_err(|error| input.failure(error))?;
    if let Some(format) = arguments.format {
        return console::print(|out| format.print(out, &book));
    }
    let merges = arguments.steps.then(|| code::merges(&book.counts)).transpose();
    let merges = merges.map_err(|error| input.failure(error))?;
    let report = Report { message: arguments.message(&book)?, merges, book };
    let print = if arguments.json { json::print } else { text::print };
    console::print(|out| print(out, &report))
}

impl Arguments {
    /// `clap` cannot declare what only two flags together require.
    fn check_ending(&self) {
        if self.arithmetic && self.decode.is_some() && self.length.is_none() && self.end.is_none() {
            let what =
                "digits do not say where their message ends: give --length N or --end SYMBOL\n";
            clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, what).exit();
        }
    }

    fn book(&self, alphabet: Alphabet, counts: Vec<u64>) -> Result<Book, code::Error> {
        let lengths = if self.tune { nibhuff::table::tuned_lengths } else { code::lengths };
        let order = match self.order {
            Order::Richards => code::Order::Richards,
            Order::Deflate => code::Order::Deflate,
        };
        let code = code::Code::with_order(&lengths(&counts, self.max_length)?, order)?;
        Book::new(alphabet, counts, code)
    }

    fn message(&self, book: &Book) -> Result<Option<Message>, Failure> {
        let end = self.end.as_ref().map(|end| message::end_symbol(book, end)).transpose();
        let end = end.map_err(|error| Failure::new("--end", error))?;
        let (flag, symbols) = match (&self.encode, &self.decode) {
            (Some(text), _) => ("--encode", message::from_text(book, text)),
            (_, Some(bits)) if !self.arithmetic => ("--decode", message::from_bits(book, bits)),
            (_, Some(digits)) => {
                let length = Ending::Length(self.length.unwrap_or(0));
                let ending = end.map_or(length, Ending::Symbol);
                ("--decode", arithmetic::decode(book, digits, self.radix, ending))
            }
            (None, None) => return Ok(None),
        };
        let message = symbols.and_then(|symbols| {
            let narrowing =
                self.arithmetic.then(|| Narrowing::new(book, &symbols, end, self.radix));
            Ok(Message { narrowing: narrowing.transpose()?, symbols })
        });
        message.map(Some).map_err(|error| Failure::new(flag, error))
    }
}

impl Format {
    fn print(self, out: &mut dyn Write, book: &Book) -> io::Result<()> {
        match self {
            Self::Csv => export::csv(out, book),
            Self::Rust => export::rust(out, book),
            Self::C => export::c(out, book),
            Self::Dot => tree::dot(out, book),
            Self::Svg => svg::print(out, book),
        }
    }
}
