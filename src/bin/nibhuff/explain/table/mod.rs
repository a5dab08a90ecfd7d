//! `table encode` and `table decode`: between code lengths and hex nibbles.

mod typed;
pub mod view;

use std::path::PathBuf;

use nibhuff::code::{Code, MAX_ALPHABET};
use nibhuff::table::{Error, Table};

use super::console::{self, Input};
use super::counts::text;
use super::json;
use crate::failure::Failure;
use view::Meaning;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Read code lengths and print their table as hex, a digit for each nibble
    Encode {
        /// Lengths of 0 to 23, separated by spaces, commas or lines, or as a JSON array
        /// [default: standard input]
        file: Option<PathBuf>,
    },
    /// Explain a table that is given as hex
    Decode {
        /// The nibbles, in either case, with or without spaces and 0x; `-` reads standard input
        #[arg(required = true)]
        hex: Vec<String>,
        /// The number of symbols [default: as many as the nibbles cover]
        #[arg(long, value_name = "N")]
        #[arg(value_parser = clap::value_parser!(u32).range(1..=MAX_ALPHABET as i64))]
        alphabet: Option<u32>,
        /// Print the lengths as JSON
        #[arg(long)]
        json: bool,
    },
}

impl Command {
    pub fn run(self) -> Result<(), Failure> {
        match self {
            Self::Encode { file } => encode(Input::open(file.as_deref())?),
            Self::Decode { hex, alphabet, json } => {
                let hex =
                    if hex == ["-"] { read_text(&mut Input::open(None)?)? } else { hex.join(" ") };
                decode(&hex, alphabet.map(|size| size as usize), json)
            }
        }
    }
}

fn read_text(input: &mut Input) -> Result<String, Failure> {
    // Digits are the same in every code page, so a guess at one needs no note.
    let bytes = input.read_all()?;
    text::decode(&bytes, &mut Vec::new()).map(Into::into).map_err(|error| input.failure(error))
}

fn encode(mut input: Input) -> Result<(), Failure> {
    let text = read_text(&mut input)?;
    let lengths =
        typed::lengths(&text, |note| input.note(note)).map_err(|error| input.failure(error))?;
    let table = Table::from_lengths(&lengths).map_err(|error| input.failure(error))?;
    if let Err(error) = Code::from_lengths(&lengths) {
        input.note(format_args!("this is no prefix code: {error}"));
    }
    console::print(|out| writeln!(out, "{table}"))
}

fn decode(hex: &str, alphabet: Option<usize>, as_json: bool) -> Result<(), Failure> {
    let nibbles = typed::nibbles(hex).map_err(|error| Failure::new("table", error))?;
    let table = match Table::from_nibbles(&nibbles, alphabet) {
        // Hex that was copied from bytes ends with the padding.
        Err(Error::LeftOver { index, extra: 1, .. }) if index % 2 == 1 && nibbles[index] == 0 => {
            Table::from_nibbles(&nibbles[..index], alphabet)
        }
        result => result,
    };
    let table = table.map_err(|error| Failure::new("table", error))?;
    console::print(|out| {
        if as_json {
            return json::document(out, |json| {
                json.field("lengths", table.lengths())?;
                json.field("table", table.to_string())
            });
        }
        // Bytes, perhaps with an end-of-message symbol as on the slides.
        let is_bytes = matches!(table.lengths().len(), 256 | 257);
        view::explain(
            out,
            "Table",
            &table,
            if is_bytes { Meaning::Bytes } else { Meaning::Numbers },
        )
    })
}
