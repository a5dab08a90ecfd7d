//! The commands that show how things work, or put them into source code: `dump-header`, `codes`,
//! `table` and `embed`.

mod codes;
mod console;
mod counts;
mod dump;
mod embed;
mod identifier;
mod json;
mod label;
mod table;
mod text;
mod typeset;

use crate::failure::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Explain a compressed file: its frames, its blocks, and a table nibble by nibble
    DumpHeader(dump::Arguments),
    /// Build the Huffman code for a file's bytes, or for a table of counts
    Codes(codes::Arguments),
    /// Turn code lengths into a nibble table, and back
    #[command(subcommand)]
    Table(table::Command),
    /// Pack lines or files for firmware, with a tiny decoder in C or Rust
    Embed(embed::Arguments),
}

impl Command {
    pub fn run(self) -> Result<(), Failure> {
        match self {
            Self::DumpHeader(arguments) => dump::run(&arguments),
            Self::Codes(arguments) => codes::run(&arguments),
            Self::Table(command) => command.run(),
            Self::Embed(arguments) => embed::run(&arguments),
        }
    }
}
