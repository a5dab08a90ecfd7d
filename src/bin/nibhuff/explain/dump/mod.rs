//! `dump-header`: what a compressed file is made of. It prints as it reads, and keeps only sums.

mod block;
mod json;
mod list;
mod survey;
mod text;
mod transform;

use std::path::PathBuf;

use crate::console::{self, Input};
use crate::failure::Failure;
use survey::Fault;

#[derive(clap::Args)]
pub struct Arguments {
    /// A compressed file [default: standard input]
    file: Option<PathBuf>,
    /// Show only block N, counted from 0, and read no further than its chunk
    #[arg(long, value_name = "N")]
    block: Option<u64>,
    /// List every block, however many there are
    #[arg(long, conflicts_with = "block")]
    all: bool,
    /// Print every block and every table as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut input = Input::open(arguments.file.as_deref())?;
    if input.is_terminal {
        return Err(input.failure("is a terminal; name a file, or pipe one in"));
    }
    let survey = console::print(|out| {
        if arguments.json {
            json::print(out, &mut input.reader, arguments.block)
        } else {
            text::print(out, &mut input.reader, arguments.block, arguments.all)
        }
    })?;
    match survey.fault {
        None => Ok(()),
        Some(Fault::Read(error)) => Err(input.read_failure(error)),
        Some(fault) => Err(input.failure(fault)),
    }
}
