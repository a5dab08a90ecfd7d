//! Size and speed beside huff0, zstd and zlib, on one thread, for each file of a directory.
//!
//! A timing covers the whole job, with tables and our checksum, into buffers that are reused.

mod chart;
mod huff0;
mod race;
mod zlib;
mod zstd;

use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use huff0::Huff0;
use nibhuff::{Coder, Compressor, Decompressor, Element, Kernel, Level, Options};
use nibhuff_benches::File;
use race::Outcome;

/// Smaller files, and those under `artificial`, are shown but left out of the means.
const LEAST_FOR_MEAN: usize = 100_000;

const MESSAGE: usize = 4096;

#[derive(Parser)]
struct Arguments {
    /// A file, or a directory of files [default: $NIBHUFF_CORPUS]
    path: Option<PathBuf>,
    /// What to run; may be repeated
    #[arg(long, value_enum, default_values = ["default", "fast", "messages"])]
    suite: Vec<Suite>,
    /// portable, avx2, avx512 or neon [default: the fastest]
    #[arg(long, env = "NIBHUFF_KERNEL")]
    kernel: Option<String>,
    /// Draw size against speed to this SVG file, instead of running suites
    #[arg(long)]
    chart: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Suite {
    /// Huffman on bytes, against the faster of huff0 at 32 KiB and at 128 KiB blocks
    Default,
    /// The same at the fast level
    Fast,
    /// The same at the best level
    Best,
    /// Each 4 KiB as a file of its own, against huff0 at 4 KiB blocks
    Messages,
    /// No options, against zstd at level 1
    Zstd,
    /// No options, against zlib at level 6
    Zlib,
    /// The arithmetic coder, against zlib at level 6
    Arithmetic,
    /// Guessing the element type, against ourselves without the guess
    Guess,
}

trait Codec {
    /// Writes to the front of `out`, which is large enough, and returns the size.
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize;
    /// Fills `out`, which has the size of the data.
    fn decode(&mut self, coded: &[u8], out: &mut [u8]);
}

struct Nibhuff(Compressor, Decompressor);

impl Nibhuff {
    fn boxed(options: Options, kernel: Kernel) -> Box<dyn Codec> {
        Box::new(Self(Compressor::new(options.kernel(kernel)), Decompressor::new(kernel)))
    }
}

impl Codec for Nibhuff {
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        self.0.compress_into(data, out).expect("there is room")
    }

    fn decode(&mut self, coded: &[u8], out: &mut [u8]) {
        self.1.decompress_into(coded, out).expect("we read our own output");
    }
}

impl Suite {
    /// Us first, then the peers.
    fn codecs(self, kernel: Kernel) -> Vec<Box<dyn Codec>> {
        let us = |options| Nibhuff::boxed(options, kernel);
        let (auto, bytes) = (Options::default(), Options::default().element(Element::U8));
        let huffman = bytes.coder(Coder::Huffman);
        let against_huff0 = |level| {
            vec![
                us(huffman.level(level)),
                Box::new(Huff0::new(32 << 10)),
                Box::new(Huff0::new(128 << 10)),
            ]
        };
        match self {
            Self::Default => against_huff0(Level::Default),
            Self::Fast => against_huff0(Level::Fast),
            Self::Best => against_huff0(Level::Best),
            Self::Messages => vec![us(huffman), Box::new(Huff0::new(MESSAGE))],
            Self::Zstd => vec![us(auto), Box::new(zstd::Zstd::new(1))],
            Self::Zlib => vec![us(auto), Box::new(zlib::Zlib)],
            Self::Arithmetic => vec![us(bytes.coder(Coder::Arithmetic)), Box::new(zlib::Zlib)],
            Self::Guess => vec![us(auto), us(bytes)],
        }
    }

    fn run(self, kernel: Kernel, files: &[File]) {
        let about = self
            .to_possible_value()
            .and_then(|value| value.get_help().cloned())
            .unwrap_or_default();
        println!("\n{self:?}, {} kernel: {about}", kernel.name());
        print_row(
            ["file", "bytes", "ours", "peer", "size", "enc MB/s", "encode", "dec MB/s", "decode"]
                .map(String::from),
        );
        let mut counted = Vec::new();
        for (name, data) in files {
            let message = if self == Self::Messages { MESSAGE } else { data.len() };
            let outcome = race::race(&mut self.codecs(kernel), data, message);
            let figures = figures(&outcome);
            print_figures(
                [
                    name.clone(),
                    data.len().to_string(),
                    outcome.size.to_string(),
                    outcome.peer_size.to_string(),
                ],
                figures,
            );
            if data.len() >= LEAST_FOR_MEAN && !name.starts_with("artificial") {
                counted.push(figures);
            }
        }
        if !counted.is_empty() {
            let mean = |column: usize| {
                (counted.iter().map(|row| row[column].ln()).sum::<f64>() / counted.len() as f64)
                    .exp()
            };
            let label = format!("geometric mean of {} files", counted.len());
            print_figures(
                [label, String::new(), String::new(), String::new()],
                std::array::from_fn(mean),
            );
        }
    }
}

fn figures(Outcome { size, peer_size, encode, decode }: &Outcome) -> [f64; 5] {
    [*size as f64 / *peer_size as f64, encode.ours, encode.ratio, decode.ours, decode.ratio]
}

fn print_figures(
    [name, bytes, ours, peer]: [String; 4],
    [size, encode, encode_ratio, decode, decode_ratio]: [f64; 5],
) {
    let [encode, decode] = [encode, decode].map(|speed| format!("{speed:.0}"));
    let [encode_ratio, decode_ratio] =
        [encode_ratio, decode_ratio].map(|ratio| format!("{ratio:.2}x"));
    print_row([
        name,
        bytes,
        ours,
        peer,
        format!("{size:.4}x"),
        encode,
        encode_ratio,
        decode,
        decode_ratio,
    ]);
}

fn print_row([name, cells @ ..]: [String; 9]) {
    println!("{name:32}{}", cells.map(|cell| format!("{cell:>10}")).concat());
}

fn main() {
    let arguments = Arguments::parse();
    let wanted =
        |kernel: &Kernel| arguments.kernel.as_ref().is_none_or(|name| name == kernel.name());
    let kernel = Kernel::available().find(wanted).expect("this CPU has no such kernel");
    let files = nibhuff_benches::files(arguments.path);
    match arguments.chart {
        _ if files.is_empty() => {}
        Some(path) => chart::draw(kernel, &files, &path).expect("the chart can be written"),
        None => arguments.suite.iter().for_each(|suite| suite.run(kernel, &files)),
    }
}
