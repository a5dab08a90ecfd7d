//! The flags of `codes`.

use std::path::PathBuf;

use clap::{ArgGroup, ValueEnum, value_parser};
use encoding_rs::Encoding;
use nibhuff::code::MAX_LENGTH;

use crate::explain::counts::Wanted;
use crate::{identifier, text};

/// The longest message that `--decode --arithmetic` gives. A few digits can stand for any number.
pub const MAX_MESSAGE: u32 = 1 << 20;

const TABLES: &str = "Tables of counts";

const EXAMPLES: &str = "\
Examples:
  nibhuff codes book.txt                           the code for a file's bytes
  nibhuff codes --counts vowels.csv --steps        for a table, merge by merge
  nibhuff codes --counts vowels.csv --encode IOU   a message in that code
  nibhuff codes book.txt --format svg > tree.svg   the tree as a picture";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(ArgGroup::new("message").args(["encode", "decode"])))]
#[command(group(ArgGroup::new("ending").args(["length", "end"]).requires("arithmetic")))]
pub struct Arguments {
    /// The file whose bytes to count, or with --counts the table [default: standard input]
    pub file: Option<PathBuf>,
    /// Allow no code longer than N bits
    #[arg(long, value_name = "N", default_value_t = MAX_LENGTH)]
    #[arg(value_parser = value_parser!(u8).range(..=i64::from(MAX_LENGTH)))]
    pub max_length: u8,
    /// How lengths become codes
    #[arg(long, value_enum, default_value_t = Order::Richards)]
    pub order: Order,
    /// Choose the lengths that make table and payload small together
    #[arg(long)]
    pub tune: bool,
    /// Show the merges of Huffman's algorithm
    #[arg(long)]
    pub steps: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Print only an export of the code, or a picture of its tree
    #[arg(long, value_enum, conflicts_with_all = ["json", "steps", "message"])]
    pub format: Option<Format>,
    /// With --format c or rust, start the name of each array with NAME
    #[arg(long, value_parser = identifier::parse, requires = "format")]
    pub name: Option<String>,

    /// Read symbols and their counts or probabilities: CSV, TSV, JSON, or what `uniq -c`, Python,
    /// NumPy, pandas or R print
    #[arg(long, help_heading = TABLES)]
    pub counts: bool,
    /// The two columns to read, by name or by number from 1
    #[arg(long, value_name = "SYMBOL,COUNT", requires = "counts", help_heading = TABLES)]
    pub columns: Option<Wanted>,
    /// The table's encoding, such as windows-1251 or shift_jis [default: guessed]
    #[arg(long, value_name = "NAME", value_parser = text::encoding, requires = "counts", help_heading = TABLES)]
    pub encoding: Option<&'static Encoding>,
    /// Skip and guess nothing: every row below the header is a symbol, as it is written
    #[arg(long, requires = "counts", help_heading = TABLES)]
    pub exact: bool,

    /// Show TEXT codeword by codeword
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "Messages")]
    pub encode: Option<String>,
    /// Show what BITS stand for; with --arithmetic they are digits
    #[arg(long, value_name = "BITS", allow_hyphen_values = true, help_heading = "Messages")]
    pub decode: Option<String>,
    /// Code the message arithmetically, and show the interval narrowing
    #[arg(long, requires = "message", help_heading = "Messages")]
    pub arithmetic: bool,
    /// The radix of the digits, 2 to 256
    #[arg(long, value_name = "N", default_value_t = 2, requires = "arithmetic")]
    #[arg(value_parser = value_parser!(u16).range(2..=256), help_heading = "Messages")]
    pub radix: u16,
    /// The number of symbols to decode from the digits
    #[arg(long, value_name = "N", conflicts_with = "encode", help_heading = "Messages")]
    #[arg(value_parser = value_parser!(u32).range(..=i64::from(MAX_MESSAGE)))]
    pub length: Option<u32>,
    /// The symbol that ends the message, in place of a known length
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true, help_heading = "Messages")]
    pub end: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Order {
    /// The longest codes get the smallest values
    Richards,
    /// The shortest codes get the smallest values, as in DEFLATE
    Deflate,
    /// As deflate, but with at most 16 bits and no code of all ones. Shows BITS and HUFFVAL
    Jpeg,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// A row for each symbol
    Csv,
    /// Arrays in Rust; for a decoder, see `nibhuff embed`
    Rust,
    /// Arrays in C; for a decoder, see `nibhuff embed`
    C,
    /// The tree, for Graphviz
    Dot,
    /// The tree as a picture
    Svg,
}
