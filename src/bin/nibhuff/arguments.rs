//! The command line: the commands, and the form without one that gzip's users and `tar` expect.

use std::path::Path;

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::explain;
use crate::files::flags::{Coding, Compress, Decompress, Encoding, List, Test};
use crate::files::range::Range;

const EXAMPLES: &str = "\
Examples:
  nibhuff compress data.bin            write data.bin.nh, and keep data.bin
  nibhuff decompress data.bin.nh       write data.bin
  nibhuff dump-header data.bin.nh      show its blocks and tables
  nibhuff -dc log.nh | grep error      flags as in gzip, without a command
  tar -I nibhuff -cf all.tar.nh dir    as a filter

Environment:
  NIBHUFF_KERNEL    the vector instructions to use: portable, avx2, avx512 or neon
  NO_COLOR          turns colour off

Exit status: 0 done, 1 failed, 2 wrong usage.";

/// Compress files with canonical Huffman codes, and see how that works
#[derive(Parser)]
#[command(name = "nibhuff", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(override_usage = "nibhuff <COMMAND> ...\n       nibhuff [-d] [OPTIONS] [FILE]...")]
pub struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    bare: Bare,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compress each FILE to FILE.nh
    Compress(Compress),
    /// Decompress each FILE.nh to FILE
    Decompress(Decompress),
    /// Check compressed files, and write nothing
    Test(Test),
    /// Show the sizes of compressed files
    List(List),
    #[command(flatten)]
    Explain(explain::Command),
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  source <(nibhuff completions bash)")]
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  nibhuff man | man -l -")]
    Man,
}

// Flags instead of a command. Those for compressing go with `-d` too, because `tar -I 'nibhuff --best'`
// only adds a `-d` when it extracts.
#[derive(Args)]
struct Bare {
    /// Decompress instead of compressing
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Do as the command `test`
    #[arg(short, long, conflicts_with_all = ["list", "output", "rm", "range"])]
    test: bool,
    /// Do as the command `list`
    #[arg(short, long, conflicts_with_all = ["output", "rm", "range"])]
    list: bool,
    #[arg(
        long,
        hide = true,
        value_name = "START:LENGTH",
        requires = "decompress",
        conflicts_with = "rm"
    )]
    range: Option<Range>,
    #[command(flatten)]
    coding: Coding,
    #[command(flatten)]
    encoding: Encoding,
}

/// The command that was asked for. Wrong usage, `--help` and `--version` end the program here.
pub fn parse() -> Command {
    let Arguments { command, bare } = Arguments::parse();
    let command = command.unwrap_or_else(|| bare.into_command());
    if let Command::Compress(Compress { coding, .. })
    | Command::Decompress(Decompress { coding, .. }) = &command
        && coding.output.is_some()
        && coding.inputs.files.len() > 1
    {
        refuse("--output takes one input; to join several, use --stdout");
    }
    command
}

impl Bare {
    fn into_command(self) -> Command {
        let Self { decompress, test, list, range, mut coding, encoding } = self;
        if let Some(first) = coding.inputs.files.first() {
            refuse_if_meant_as_command(first);
        }
        // A filter shares the terminal with its caller, and a bar would garble the names from `tar -v`.
        let is_filter = coding.inputs.files.is_empty() && coding.output.is_none();
        coding.inputs.quiet |= is_filter && !coding.running.verbose;
        if list {
            Command::List(List { inputs: coding.inputs, json: false, verbose: false })
        } else if test {
            Command::Test(Test { inputs: coding.inputs, running: coding.running })
        } else if decompress {
            Command::Decompress(Decompress { coding, range })
        } else {
            Command::Compress(Compress { coding, encoding })
        }
    }
}

/// A misspelt or misplaced command must not get the files after it compressed.
fn refuse_if_meant_as_command(first: &Path) {
    let is_word = |text: &&str| {
        text.starts_with(|letter: char| letter.is_ascii_alphabetic())
            && text.chars().all(|letter| letter.is_ascii_alphabetic() || letter == '-')
    };
    let Some(word) = first.to_str().filter(is_word) else { return };
    if first.symlink_metadata().is_ok() {
        return;
    }
    if Command::has_subcommand(word) {
        refuse(format!("options go after the command: nibhuff {word} [OPTIONS]"));
    }
    if std::env::args_os().nth(1).is_some_and(|argument| argument == word) {
        // Where only a command may stand, clap suggests the nearest.
        Command::augment_subcommands(clap::Command::new("nibhuff")).get_matches();
    }
}

fn refuse(message: impl std::fmt::Display) -> ! {
    Arguments::command().error(ErrorKind::ArgumentConflict, message).exit()
}
