//! `codes`: the Huffman code for a file's bytes or a table of counts.

mod alphabet;
mod arguments;
mod arithmetic;
mod book;
mod csv;
mod json;
mod merges;
mod message;
mod source;
mod svg;
mod text;
mod tree;

use std::io::{self, Write};
use std::path::Path;

use nibhuff::code::{self, Merge};

use super::counts;
use crate::console::{self, Input};
use crate::failure::Failure;
use alphabet::Alphabet;
pub use arguments::Arguments;
use arguments::{Format, Order};
use arithmetic::{Ending, Narrowing};
use book::Book;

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
    arguments.check_usage();
    let mut input = Input::open(arguments.file.as_deref())?;
    let (alphabet, counts) = if arguments.counts {
        Alphabet::read_counts(&mut input, &arguments.reading(), arguments.order == Order::Jpeg)?
    } else {
        if arguments.names_a_table() {
            input.note("counted its bytes; --counts reads it as a table of counts");
        }
        Alphabet::count_bytes(&mut input)?
    };
    if counts.iter().all(|&count| count == 0) {
        return arguments.report_emptiness(&input);
    }
    let book = arguments.book(alphabet, counts).map_err(|error| input.failure(error))?;
    if let Some(format) = arguments.format {
        return console::print(|out| format.print(out, &book, arguments.name.as_deref()));
    }
    let merges = arguments.steps.then(|| code::merges(&book.counts)).transpose();
    let merges = merges.map_err(|error| input.failure(error))?;
    let report = Report { message: arguments.message(&book)?, merges, book };
    let print = if arguments.json { json::print } else { text::print };
    console::print(|out| print(out, &report))
}

impl Arguments {
    fn check_usage(&self) {
        if self.arithmetic && self.decode.is_some() && self.length.is_none() && self.end.is_none() {
            console::missing_argument(
                "digits do not say where their message ends: give --length N or --end SYMBOL",
            );
        }
        if self.name.is_some() && !matches!(self.format, Some(Format::C | Format::Rust)) {
            console::conflicting_arguments("--name is for --format c and --format rust");
        }
        if self.tune && self.order == Order::Jpeg {
            console::conflicting_arguments(
                "--tune shortens a nibble table, which JPEG does not use",
            );
        }
    }

    fn reading(&self) -> counts::Options {
        counts::Options {
            columns: self.columns.clone(),
            encoding: self.encoding,
            exact: self.exact,
        }
    }

    fn names_a_table(&self) -> bool {
        let extension = self.file.as_deref().and_then(Path::extension).unwrap_or_default();
        ["csv", "tsv"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    }

    /// An empty file has figures, all 0, but no code to export or to write a message in.
    fn report_emptiness(&self, input: &Input) -> Result<(), Failure> {
        if self.format.is_some() || self.encode.is_some() || self.decode.is_some() {
            return Err(input.failure("is empty, so it has no code"));
        }
        if self.json {
            return console::print(|out| json::print_empty(out, self.order == Order::Jpeg));
        }
        console::print(text::print_empty)
    }

    fn book(&self, alphabet: Alphabet, counts: Vec<u64>) -> Result<Book, code::Error> {
        let lengths = match self.order {
            Order::Jpeg => code::jpeg_lengths,
            _ if self.tune => nibhuff::table::tuned_lengths,
            _ => code::lengths,
        };
        let order = match self.order {
            Order::Richards => code::Order::Richards,
            Order::Deflate => code::Order::Deflate,
            Order::Jpeg => code::Order::Jpeg,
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
    fn print(self, out: &mut dyn Write, book: &Book, name: Option<&str>) -> io::Result<()> {
        match self {
            Self::Csv => csv::print(out, book),
            Self::Rust => source::rust(out, book, name),
            Self::C => source::c(out, book, name),
            Self::Dot => tree::dot(out, book),
            Self::Svg => svg::print(out, book),
        }
    }
}
