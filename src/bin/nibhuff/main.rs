//! The `nibhuff` command. `files` holds the commands that work on files, `explain` those that show
//! how the coding works, and `embed` the one for firmware.

#![forbid(unsafe_code)]

mod arguments;
mod blocking;
mod console;
mod embed;
mod escape;
mod explain;
mod failure;
mod files;
mod identifier;
mod label;
mod manual;
mod platform;
mod signals;
mod stdio;
mod text;
mod typeset;

use std::process::ExitCode;

use arguments::Command;
use failure::Failure;

fn main() -> ExitCode {
    platform::catch_file_size_signal();
    run(arguments::parse()).unwrap_or_else(|failure| failure.report())
}

fn run(command: Command) -> Result<ExitCode, Failure> {
    let success = |()| ExitCode::SUCCESS;
    match command {
        Command::Compress(arguments) => files::compress(&arguments),
        Command::Decompress(arguments) => files::decompress(&arguments),
        Command::Test(arguments) => files::test(&arguments),
        Command::List(arguments) => files::list(&arguments),
        Command::Explain(command) => command.run().map(success),
        Command::Embed(arguments) => embed::run(&arguments).map(success),
        Command::Completions { shell } => manual::completions(shell).map(success),
        Command::Man => manual::page().map(success),
    }
}
