//! The flags of the commands that work on files. The comments on the fields are their `--help`.

use std::error::Error;
use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use nibhuff::{ByteOrder, Coder, Element, Layout, Level, Options};

use super::range::Range;

#[derive(Args)]
#[command(after_help = "\
Examples:
  nibhuff compress data.bin                    write data.bin.nh, and keep data.bin
  nibhuff compress -r --rm logs                replace every file under logs
  nibhuff compress --element f32 weights.bin   say what the data consists of
  producer | nibhuff compress -o out.nh        read a pipe")]
pub struct Compress {
    #[command(flatten)]
    pub direction: Direction,
    #[command(flatten)]
    pub coding: Coding,
    #[command(flatten)]
    pub encoding: Encoding,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  nibhuff decompress data.bin.nh               write data.bin, and keep data.bin.nh
  nibhuff decompress -c a.nh b.nh | wc -l      join two files into a pipe
  nibhuff decompress --range 5G:100 big.nh     print 100 bytes from the middle")]
pub struct Decompress {
    #[command(flatten)]
    pub coding: Coding,
    /// Decode only LENGTH bytes from byte START on, to standard output or -o
    ///
    /// Bytes count from 0. Both numbers may end in K, M, G or T, for powers of 1024. Without LENGTH, or
    /// with one that is too long, the range ends where the data does. A START beyond that is an error.
    #[arg(long, value_name = "START:LENGTH", conflicts_with = "rm")]
    pub range: Option<Range>,
    /// Ignored; `tar` adds it
    #[arg(short, long, alias = "uncompress", hide = true)]
    pub decompress: bool,
}

// `tar` adds `-d` to whatever command it was given for compressing.
#[derive(Args)]
pub struct Direction {
    /// Decompress instead of compressing
    #[arg(short, long, alias = "uncompress")]
    pub decompress: bool,
    /// Compress (the default)
    #[arg(short = 'z', long, overrides_with = "decompress")]
    compress: bool,
}

#[derive(Args)]
#[command(after_help = "Example:\n  nibhuff test -r backups && echo sound")]
pub struct Test {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
#[command(after_help = "Example:\n  nibhuff list --json data.nh | jq '.files[0].size'")]
pub struct List {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// As in gzip. Everything is shown anyway
    #[arg(short, long, hide = true)]
    pub verbose: bool,
}

#[derive(Args)]
pub struct Inputs {
    /// The files to read; none, or -, is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Take the files in directories, at any depth
    #[arg(short, long)]
    pub recursive: bool,
    /// Print no notes and no progress bar, only errors
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Running {
    /// Print each file's sizes, ratio and speed
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,
    /// Use up to N threads; 0 is one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
}

// What compressing and decompressing have in common.
#[derive(Args)]
pub struct Coding {
    /// Write to standard output, and keep the source
    #[arg(short = 'c', long, alias = "to-stdout")]
    pub stdout: bool,
    /// Write to PATH
    #[arg(short, long, value_name = "PATH", conflicts_with = "stdout")]
    pub output: Option<PathBuf>,
    /// Replace an existing output, allow compressed data on a terminal, and with -dc copy other data
    #[arg(short, long)]
    pub force: bool,
    /// Keep the source (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove the source once the output is checked and safely on the disk
    #[arg(long)]
    pub rm: bool,
    /// As in gzip. No name or date is ever stored
    #[arg(short, long, hide = true)]
    no_name: bool,
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Encoding {
    /// Compress faster, and a little less
    #[arg(short = '1', short_alias = '2', long, overrides_with_all = ["usual", "best"])]
    fast: bool,
    /// The default level
    #[arg(short = '6', short_aliases = ['3', '4', '5'], hide = true, overrides_with = "best")]
    usual: bool,
    /// Compress as well as possible, and far more slowly
    #[arg(short = '9', short_aliases = ['7', '8'], long)]
    best: bool,
    /// The order of the coded bits; serial suits the simplest decoders
    #[arg(long, default_value = "auto", value_parser = one_of::<Layout>(Layout::NAMES))]
    layout: Layout,
    /// The kind of coding; arithmetic goes below one bit a byte, slowly
    #[arg(long, default_value = "auto", value_parser = one_of::<Coder>(Coder::NAMES))]
    coder: Coder,
    /// The numbers that the data consists of; bytes (or u8) is plain bytes, and i8 any 8-bit samples
    ///
    /// This and the next three are advice. Without them the shape is found from the data, and with them it
    /// still is wherever that comes out smaller. The exception is bytes, or u8, which turns the search off
    /// unless a record or a row is given. That can make an 8-bit image several times as large: say i8.
    #[arg(long, default_value = "auto", value_parser = one_of::<Element>(Element::NAMES))]
    element: Element,
    /// Which end of a number comes first
    #[arg(long, default_value = "auto", value_parser = one_of::<ByteOrder>(ByteOrder::NAMES))]
    byte_order: ByteOrder,
    /// The bytes in a record, up to 256: 12 for x, y and z as f32
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u32).range(1..=256))]
    record_size: Option<u32>,
    /// The bytes in a row of an image or a matrix, up to 524288
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u32).range(1..=1 << 19))]
    row_size: Option<u32>,
}

impl Encoding {
    pub fn options(&self) -> Options {
        let level = match (self.fast, self.best) {
            (true, _) => Level::Fast,
            (_, true) => Level::Best,
            _ => Level::Default,
        };
        let [record_size, row_size] =
            [self.record_size, self.row_size].map(|size| size.unwrap_or(0) as usize);
        let options = Options::default().level(level).layout(self.layout).coder(self.coder);
        options
            .element(self.element)
            .byte_order(self.byte_order)
            .record_size(record_size)
            .row_size(row_size)
    }
}

/// Parses one of the library's options, and lists its `names` in the help and in completions.
fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}
