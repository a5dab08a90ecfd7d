//! Small arrays: each file cut into pieces that are compressed one by one, beside zstd at level 1.
//!
//! The codecs take turns, and each counts with its quickest round. Means are geometric, over the files.

#[path = "peers/zstd.rs"]
mod zstd;

use std::hint::black_box;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;

use clap::Parser;
use nibhuff::inspect::{self, Filter, Item};
use nibhuff::{ByteOrder, Compressor, Decompressor, Element, Kernel, Options};

const PIECE_KIB: [usize; 4] = [4, 16, 48, 255];

/// About this much of each file is timed, in pieces from all over it.
const TIMED_BYTES: usize = 1 << 20;
const ROUNDS: usize = 5;

#[derive(Parser)]
struct Arguments {
    /// A file, or a directory of files [default: $NIBHUFF_CORPUS]
    path: Option<PathBuf>,
    /// portable, ssse3, avx2, avx512 or neon [default: the fastest]
    #[arg(long, env = "NIBHUFF_KERNEL")]
    kernel: Option<String>,
}

trait Codec {
    /// Writes to the front of `out`, which is large enough, and returns the size.
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize;
    /// Fills `out`, which has the size of the data.
    fn decode(&mut self, coded: &[u8], out: &mut [u8]);
}

/// Keeps its working memory from piece to piece.
struct Reused(Compressor, Decompressor);

impl Codec for Reused {
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        self.0.compress_into(data, out).expect("there is room")
    }

    fn decode(&mut self, coded: &[u8], out: &mut [u8]) {
        self.1.decompress_into(coded, out).expect("we read our own output");
    }
}

/// Starts anew for each piece, as the free functions do.
struct Fresh(Reused);

impl Codec for Fresh {
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        self.0.0.clone().compress_into(data, out).expect("there is room")
    }

    fn decode(&mut self, coded: &[u8], out: &mut [u8]) {
        self.0.1.clone().decompress_into(coded, out).expect("we read our own output");
    }
}

fn main() {
    let arguments = Arguments::parse();
    let is_wanted =
        |kernel: &Kernel| arguments.kernel.as_ref().is_none_or(|name| name == kernel.name());
    let kernel = Kernel::available().find(is_wanted).expect("this CPU has the kernel");
    let files = nibhuff_benches::files(arguments.path);
    let ours = |options: Options| {
        Reused(Compressor::new(options.kernel(kernel)), Decompressor::new(kernel))
    };

    println!("Times zstd -1, with {kernel:?}. `told` is reused, and has the type and the shape.\n");
    println!("| Piece | Compressor | Size | Encode | Decode |\n|---|---|---:|---:|---:|");
    for kib in PIECE_KIB {
        let mut logs = [[0.0; 3]; 3];
        for (_, data) in &files {
            let mut codecs: [Box<dyn Codec>; 4] = [
                Box::new(zstd::Zstd::new(1)),
                Box::new(Fresh(ours(Options::default()))),
                Box::new(ours(Options::default())),
                Box::new(ours(type_and_shape(data))),
            ];
            let step = (data.len() / TIMED_BYTES).max(1);
            let pieces: Vec<_> = data.chunks(kib << 10).skip(step / 2).step_by(step).collect();
            let [zstd, others @ ..] = race(&mut codecs, &pieces);
            for (logs, [size, encode, decode]) in logs.iter_mut().zip(others) {
                let ratios = [size / zstd[0], zstd[1] / encode, zstd[2] / decode];
                logs.iter_mut().zip(ratios).for_each(|(log, ratio)| *log += ratio.ln());
            }
        }
        for (name, logs) in ["fresh", "reused", "told"].into_iter().zip(logs) {
            let [size, encode, decode] = logs.map(|log| (log / files.len() as f64).exp());
            println!("| {kib} KiB | {name} | {size:.3} | {encode:.2} | {decode:.2} |");
        }
    }
}

/// For each codec the bytes that it makes of `pieces`, and the seconds to encode and to decode them.
fn race<const N: usize>(codecs: &mut [Box<dyn Codec>; N], pieces: &[&[u8]]) -> [[f64; 3]; N] {
    let mut coded: Vec<_> =
        pieces.iter().map(|piece| (vec![0; 2 * piece.len() + 1024], 0)).collect();
    let mut decoded: Vec<_> = pieces.iter().map(|piece| vec![0; piece.len()]).collect();
    let mut results = [[f64::MAX; 3]; N];
    for _ in 0..ROUNDS {
        for (codec, [bytes, encode, decode]) in codecs.iter_mut().zip(&mut results) {
            let start = Instant::now();
            for (piece, (buffer, size)) in pieces.iter().zip(&mut coded) {
                *size = codec.encode(black_box(piece), buffer);
            }
            let middle = Instant::now();
            for ((buffer, size), out) in coded.iter().zip(&mut decoded) {
                codec.decode(black_box(&buffer[..*size]), out);
            }
            *decode = decode.min(middle.elapsed().as_secs_f64());
            *encode = encode.min((middle - start).as_secs_f64());
            *bytes = coded.iter().map(|&(_, size)| size as f64).sum();
            assert!(decoded == pieces, "a round trip failed");
        }
    }
    results
}

/// What the owner of `data` would say of it. A search of its middle stands in for that.
fn type_and_shape(data: &[u8]) -> Options {
    let middle = &data[data.len().saturating_sub(TIMED_BYTES) / 2..][..data.len().min(TIMED_BYTES)];
    let mut options = Options::default();
    let visit = |item| {
        let Item::Chunk(chunk) = item else { return ControlFlow::Continue(()) };
        let (transform, width) = (chunk.transform, chunk.transform.width());
        let elements = [(2, Element::I16), (3, Element::I24), (4, Element::I32), (8, Element::I64)];
        let element = elements.into_iter().find(|&(bytes, _)| bytes == width);
        let record = transform.record() * if transform.filter() == Filter::Delta2 { 2 } else { 1 };
        options = options
            .element(element.map_or(Element::I8, |(_, element)| element))
            .byte_order(if transform.is_big_endian() { ByteOrder::Big } else { ByteOrder::Little })
            .record_size(width * record)
            .row_size(width * transform.row().unwrap_or(0));
        ControlFlow::Break(())
    };
    inspect::walk(&nibhuff::compress(middle)[..], visit).expect("we read our own output");
    options
}
