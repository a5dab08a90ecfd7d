//! The most set-up that a file can ask of the decoder: one-byte blocks, each with a 23-bit-deep table.
//! If time is linear in the file's size, ten times as many blocks take ten times as long.

#[path = "../../../tests/forge/mod.rs"]
#[expect(dead_code, unused_imports, reason = "only the writers of fields and payloads are needed")]
mod forge;

use std::hint::black_box;
use std::time::Instant;

use forge::fields::{self, FRAME_HEADER, Kind, LAST, NO_TRANSFORM, Size};
use forge::{Code, payload};

/// Ten times as many still fit in one chunk, so a cost that is quadratic in a chunk would show.
const BLOCKS: usize = 4000;
const ROUNDS: usize = 21;

/// The one byte of each block. As runs it is eight zeros, which is the same symbol.
const DEEP_SYMBOL: u8 = 8;

fn main() {
    println!(
        "{:<12}{:>12}{:>12}{:>12}{:>8}{:>12}",
        "kind", "1x bytes", "1x ms", "10x ms", "ratio", "file MB/s"
    );
    for (kind, byte, coded) in blocks() {
        let block = [fields::block_header(kind, Size::Bytes(1)), coded].concat();
        let [small, large] = [BLOCKS, 10 * BLOCKS].map(|count| {
            let chunk =
                fields::chunk(LAST | NO_TRANSFORM, 0, &vec![byte; count], &block.repeat(count));
            [&FRAME_HEADER[..], &chunk].concat()
        });
        // The two take turns, so that a slow spell of the machine hits both.
        let mut rounds: Vec<_> = (0..ROUNDS).map(|_| (seconds(&small), seconds(&large))).collect();
        rounds.sort_by(|a, b| (a.1 / a.0).total_cmp(&(b.1 / b.0)));
        let (once, tenfold) = rounds[ROUNDS / 2];
        println!(
            "{:<12}{:>12}{:>12.2}{:>12.2}{:>8.2}{:>12.1}",
            format!("{kind:?}"),
            small.len(),
            once * 1e3,
            tenfold * 1e3,
            tenfold / once,
            large.len() as f64 / tenfold / 1e6,
        );
    }
}

/// Each kind that has a table, with the byte that it decodes to and what follows its header.
fn blocks() -> [(Kind, u8, Vec<u8>); 4] {
    // The lengths 23, 23, 22, 21, ... 1, from the deep symbol on.
    let mut lengths = [0; 256];
    for (length, depth) in lengths[DEEP_SYMBOL.into()..].iter_mut().zip((1..=24).rev()) {
        *length = depth.min(23);
    }
    let (code, byte) = (Code::new(lengths), DEEP_SYMBOL);
    let runs = payload::runs(&[code.clone(), code.clone()], &[DEEP_SYMBOL.into()]);
    [
        (Kind::Serial, byte, [code.table(), payload::serial(&code, &[byte])].concat()),
        (Kind::Pivot, byte, [code.table(), payload::pivot(&code, &[byte])].concat()),
        (Kind::Runs, 0, [code.table(), code.table(), runs].concat()),
        (Kind::Arithmetic, byte, [code.table(), payload::arithmetic(&code, &[byte])].concat()),
    ]
}

fn seconds(file: &[u8]) -> f64 {
    let start = Instant::now();
    black_box(nibhuff::decompress(black_box(file), 10 * BLOCKS).expect("the file is valid"));
    start.elapsed().as_secs_f64()
}
