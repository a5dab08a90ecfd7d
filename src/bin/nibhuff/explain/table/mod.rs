//! `table encode` and `table decode`: between code lengths and hex nibbles.

mod typed;
pub mod view;

use std::io::{self, Write};
use std::path::PathBuf;

use nibhuff::code::{self, Code, MAX_ALPHABET};
use nibhuff::table::{Error, Table};

use super::json;
use crate::console::{self, Input};
use crate::failure::Failure;
use crate::text;
use view::Meaning;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Read code lengths and print their table as hex, a digit for each nibble
    #[command(after_help = "Example:\n  echo 3 1 4 2 4 | nibhuff table encode")]
    Encode {
        /// Lengths of 0 to 23, separated by spaces, commas or lines, or as a JSON array
        /// [default: standard input]
        file: Option<PathBuf>,
    },
    /// Explain a table that is given as hex
    #[command(after_help = "Example:\n  nibhuff table decode CFE75D92D635E9D8EDDD")]
    Decode {
        /// The nibbles, in either case, with or without spaces and 0x [default: standard input]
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
                decode(&hex_text(&hex)?, alphabet.map(|size| size as usize), json)
            }
        }
    }
}

fn hex_text(arguments: &[String]) -> Result<String, Failure> {
    let mut input = Input::open(None)?;
    let piped = match arguments {
        [dash] if dash == "-" => return read_text(&mut input),
        [_, ..] => return Ok(arguments.join(" ")),
        [] if input.is_terminal => String::new(),
        [] => read_text(&mut input)?,
    };
    if piped.is_empty() {
        console::missing_argument("give the table as HEX, or pipe it in");
    }
    Ok(piped)
}

fn read_text(input: &mut Input) -> Result<String, Failure> {
    // Digits are the same in every code page, so a guess at one needs no note.
    let bytes = input.read_all()?;
    let decoded = text::decode(&bytes, None).map_err(|error| input.failure(error))?;
    Ok(decoded.text.into())
}

fn encode(mut input: Input) -> Result<(), Failure> {
    let text = read_text(&mut input)?;
    let lengths =
        typed::lengths(&text, |note| input.note(note)).map_err(|error| input.failure(error))?;
    let table = Table::from_lengths(&lengths).map_err(|error| input.failure(error))?;
    match Code::from_lengths(&lengths) {
        Ok(_) => {}
        Err(gap @ code::Error::Incomplete { .. }) => {
            input.note(format_args!("some codewords are unused, as {gap}"))
        }
        Err(error) => input.note(format_args!("this is no prefix code: {error}")),
    }
    console::print(|out| writeln!(out, "{table}"))
}

fn decode(hex: &str, alphabet: Option<usize>, as_json: bool) -> Result<(), Failure> {
    let nibbles = typed::nibbles(hex).map_err(|error| Failure::new("table", error))?;
    let table = match (Table::from_nibbles(&nibbles, alphabet), without_padding(&nibbles, alphabet))
    {
        (Ok(table), Some(shorter)) if Code::from_lengths(shorter.lengths()).is_ok() => {
            let size = shorter.lengths().len();
            console::note(
                "table",
                format_args!("if the last 0 only pads a byte, give --alphabet {size}"),
            );
            table
        }
        (Ok(table), _) | (Err(Error::LeftOver { .. }), Some(table)) => table,
        (Err(error), _) => {
            if !as_json {
                console::print(|out| explain_start(out, &nibbles, &error, alphabet))?;
            }
            return Err(Failure::new("table", error));
        }
    };
    console::print(|out| {
        if as_json {
            return json::document(out, |json| {
                json.field("lengths", table.lengths())?;
                json.field("table", table.to_string())
            });
        }
        view::explain(out, "Table", &table, Meaning::of_alphabet(table.lengths().len()))
    })
}

/// Hex that was copied from bytes may end with a zero that is no step.
fn without_padding(nibbles: &[u8], alphabet: Option<usize>) -> Option<Table> {
    let shorter = nibbles.strip_suffix(&[0]).filter(|shorter| shorter.len() % 2 == 1)?;
    Table::from_nibbles(shorter, alphabet).ok()
}

fn explain_start(
    out: &mut dyn Write,
    nibbles: &[u8],
    error: &Error,
    alphabet: Option<usize>,
) -> io::Result<()> {
    let sound = match *error {
        Error::RunPastEnd { index, .. }
        | Error::CutShort { index, .. }
        | Error::LeftOver { index, .. } => index,
        Error::MissingOperand { index } => index - 1,
        _ => 0,
    };
    let Ok(start) = Table::from_nibbles(&nibbles[..sound], None) else { return Ok(()) };
    view::explain_start(
        out,
        "Table",
        &start,
        alphabet.map_or(Meaning::Numbers, Meaning::of_alphabet),
    )
}
