//! The command line: the commands, and the form without one that gzip's users and `tar` expect.

use std::env;
use std::ffi::OsString;
use std::path::Path;

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::explain;
use crate::files::flags::{Coding, Compress, Decompress, Direction, Encoding, List, Test};
use crate::files::range::Range;
use crate::platform;

const EXAMPLES: &str = "\
Examples:
  nibhuff compress data.bin            write data.bin.nh, and keep data.bin
  nibhuff decompress data.bin.nh       write data.bin
  nibhuff dump-header data.bin.nh      show its blocks and tables
  nibhuff -dc log.nh | grep error      flags as in gzip, without a command
  tar -I nibhuff -cf all.tar.nh dir    as a filter

Environment:
  NIBHUFF_KERNEL    the vector instructions to use: portable, ssse3, avx2, avx512 or neon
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
    /// Pack messages, lines or files for firmware, with a tiny decoder in C or Rust
    Embed(crate::embed::Arguments),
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
    #[command(flatten)]
    direction: Direction,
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
    let arguments = with_short_levels(env::args_os().collect());
    let Arguments { command, bare } =
        Arguments::parse_from(platform::expand_wildcards(arguments, Arguments::command));
    let command = match command.unwrap_or_else(|| bare.into_command()) {
        Command::Compress(Compress { direction, coding, .. }) if direction.decompress => {
            Command::Decompress(Decompress { coding, range: None, decompress: true })
        }
        command => command,
    };
    if let Command::Compress(Compress { coding, .. })
    | Command::Decompress(Decompress { coding, .. }) = &command
        && coding.output.is_some()
    {
        if coding.inputs.recursive {
            refuse(
                "--output cannot be used with --recursive; for one archive, use `tar -I nibhuff`",
            );
        }
        if coding.inputs.files.len() > 1 {
            refuse("--output takes one input; to join several, use --stdout");
        }
    }
    command
}

/// Turns zstd's levels from `-10` up into `-9`. To clap, `-11` is `-1 -1`, which is `--fast`.
fn with_short_levels(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let first = arguments.get(1).and_then(|first| first.to_str()).unwrap_or_default();
    if first != "compress" && Command::has_subcommand(first) {
        return arguments;
    }
    for argument in arguments.iter_mut().skip(1).take_while(|argument| *argument != "--") {
        if let Some(flags) = argument.to_str().and_then(|text| text.strip_prefix('-'))
            && !flags.starts_with('-')
        {
            *argument = format!("-{}", shorten_levels(flags)).into();
        }
    }
    arguments
}

/// `c19T12` becomes `c9T12`: the rest after `T` or `o` is that flag's value.
fn shorten_levels(flags: &str) -> String {
    let (flags, value) = flags.split_at(flags.find(['T', 'o']).unwrap_or(flags.len()));
    let flags: Vec<char> = flags.chars().collect();
    let runs = flags.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let shortened = runs.map(|run| match run {
        [zeros @ .., last] if zeros.iter().all(|&digit| digit == '0') => *last,
        _ => '9',
    });
    shortened.chain(value.chars()).collect()
}

impl Bare {
    fn into_command(self) -> Command {
        let Self { direction, test, list, range, mut coding, encoding } = self;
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
        } else if direction.decompress {
            Command::Decompress(Decompress { coding, range, decompress: true })
        } else {
            Command::Compress(Compress { direction, coding, encoding })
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
    if env::args_os().nth(1).is_some_and(|argument| argument == word) {
        // Where only a command may stand, clap suggests the nearest.
        Command::augment_subcommands(clap::Command::new("nibhuff")).get_matches();
    }
}

fn refuse(message: impl std::fmt::Display) -> ! {
    Arguments::command().error(ErrorKind::ArgumentConflict, message).exit()
}
