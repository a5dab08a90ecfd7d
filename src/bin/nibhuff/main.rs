//! The `nibhuff` command.

#[allow(dead_code)]
mod escape;
mod explain;
mod failure;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Explain(explain::Command),
}

fn main() -> ExitCode {
    let Command::Explain(command) = Arguments::parse().command;
    command.run().map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
