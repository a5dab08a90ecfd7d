//! What it costs to send a code: table bytes plus payload bytes above the optimum, for short pieces.
//!
//! A figure is the mean over up to 16 evenly spaced pieces of each file, leaving out pieces of one symbol.

use std::ffi::{c_int, c_uint, c_void};
use std::path::PathBuf;

use brotli::enc::brotli_bit_stream::BrotliStoreHuffmanTree;
use brotli::enc::entropy_encode::{
    BrotliCreateHuffmanTree, BrotliOptimizeHuffmanCountsForRle, HuffmanTree,
};
use nibhuff::code::{self, Code};
use nibhuff::table::{self, Table};

const PIECES_A_FILE: usize = 16;

/// The bits of a table and of the payload under its code.
type Scheme = fn(&[u64]) -> (u64, u64);

const SCHEMES: [(&str, Scheme); 7] = [
    ("frequencies", |counts| {
        (8 * (5 + 5 * present(counts)), payload(counts, &lengths(counts, 23)))
    }),
    ("JPEG", |counts| (8 * (16 + present(counts)), payload(counts, &lengths(counts, 16)))),
    ("DEFLATE", deflate),
    ("huff0", huff0),
    ("Brotli", brotli),
    ("Richards", |counts| richards(counts, &lengths(counts, 23))),
    ("tuned", |counts| richards(counts, &table::tuned_lengths(counts, 23).unwrap())),
];

fn present(counts: &[u64]) -> u64 {
    counts.iter().filter(|&&count| count > 0).count() as u64
}

fn lengths(counts: &[u64], limit: u8) -> Vec<u8> {
    code::lengths(counts, limit).unwrap()
}

fn payload(counts: &[u64], lengths: &[u8]) -> u64 {
    Code::from_lengths(lengths).unwrap().payload_bits(counts).unwrap() as u64
}

fn richards(counts: &[u64], lengths: &[u8]) -> (u64, u64) {
    (4 * Table::from_lengths(lengths).unwrap().nibbles().len() as u64, payload(counts, lengths))
}

/// A dynamic block's header (RFC 1951, 3.2.7) for literals, the end-of-block symbol and no distances.
fn deflate(counts: &[u64]) -> (u64, u64) {
    const SENT_IN_ORDER: [usize; 19] =
        [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    let counts = [counts, &[1]].concat();
    let literals = lengths(&counts, 15);

    let mut uses = [0; 19];
    for equal in [&literals[..], &[0]].concat().chunk_by(|a, b| a == b) {
        let (length, mut left) = (usize::from(equal[0]), equal.len());
        while left > 0 {
            let (symbol, most) = match (length, left) {
                (0, 11..) => (18, 138),
                (0, 3..) => (17, 10),
                (1.., 3..) if left < equal.len() => (16, 6),
                _ => (length, 1),
            };
            uses[symbol] += 1;
            left -= left.min(most);
        }
    }
    let meta = lengths(&uses, 7);
    let sent =
        SENT_IN_ORDER.iter().rposition(|&symbol| meta[symbol] > 0).unwrap().max(3) as u64 + 1;
    let extra_bits = 2 * uses[16] + 3 * uses[17] + 7 * uses[18];
    (14 + 3 * sent + payload(&uses, &meta) + extra_bits, payload(&counts, &literals))
}

/// The table that huff0 itself builds and writes, with its 11-bit limit.
fn huff0(counts: &[u64]) -> (u64, u64) {
    use zstd_sys::ZSTD_isError;
    unsafe extern "C" {
        fn HUF_buildCTable_wksp(
            table: *mut usize,
            counts: *const u32,
            last: u32,
            limit: u32,
            work: *mut c_void,
            size: usize,
        ) -> usize;
        fn HUF_writeCTable_wksp(
            out: *mut u8,
            room: usize,
            table: *const usize,
            last: c_uint,
            longest: c_uint,
            work: *mut c_void,
            size: usize,
        ) -> usize;
        fn HUF_getNbBitsFromCTable(table: *const usize, symbol: u32) -> c_int;
    }
    let narrow: Vec<u32> = counts.iter().map(|&count| count as u32).collect();
    let last = counts.iter().rposition(|&count| count > 0).unwrap() as u32;
    let (mut table, mut work, mut out) = ([0; 258], [0u64; 2048], [0; 256]);
    let (work_size, work) = (size_of_val(&work), work.as_mut_ptr().cast());
    // SAFETY: each pointer comes with its buffer's size, and `table` has room for 256 symbols.
    unsafe {
        let longest =
            HUF_buildCTable_wksp(table.as_mut_ptr(), narrow.as_ptr(), last, 11, work, work_size);
        let size = HUF_writeCTable_wksp(
            out.as_mut_ptr(),
            out.len(),
            table.as_ptr(),
            last,
            longest as c_uint,
            work,
            work_size,
        );
        if ZSTD_isError(size) != 0 {
            // huff0 has no way to write this table, and stores the piece.
            return (0, 8 * counts.iter().sum::<u64>());
        }
        let bits = (0..=last).map(|symbol| {
            counts[symbol as usize] * HUF_getNbBitsFromCTable(table.as_ptr(), symbol) as u64
        });
        (8 * size as u64, bits.sum())
    }
}

/// The table that Brotli writes for literals, with or without its smoothing of counts, whichever is better.
fn brotli(counts: &[u64]) -> (u64, u64) {
    let plain: Vec<u32> = counts.iter().map(|&count| count as u32).collect();
    let mut smooth = plain.clone();
    BrotliOptimizeHuffmanCountsForRle(smooth.len(), &mut smooth, &mut [0; 256]);
    let [plain, smooth] = [plain, smooth].map(|weights| {
        let (mut tree, mut lengths) = ([HuffmanTree::default(); 2 * 256 + 1], [0; 256]);
        BrotliCreateHuffmanTree(&weights, weights.len(), 15, &mut tree, &mut lengths);
        let mut bits = 0;
        match lengths.iter().filter(|&&length| length > 0).count() {
            // The short form (RFC 7932, 3.4) lists the symbols. Four of them need a bit for the shape.
            symbols @ ..=4 => bits = 4 + 8 * symbols + usize::from(symbols == 4),
            _ => {
                BrotliStoreHuffmanTree(&lengths, lengths.len(), &mut tree, &mut bits, &mut [0; 512])
            }
        }
        (bits as u64, payload(counts, &lengths))
    });
    std::cmp::min_by_key(plain, smooth, |(table, payload)| table + payload)
}

fn pieces(data: &[u8], size: usize) -> impl Iterator<Item = &[u8]> {
    let whole = data.len() / size;
    let taken = whole.min(PIECES_A_FILE);
    (0..taken).map(move |nth| &data[nth * whole / taken * size..][..size])
}

fn main() {
    let files = nibhuff_benches::files(
        std::env::args_os().skip(1).find(|argument| argument != "--bench").map(PathBuf::from),
    );
    if files.is_empty() {
        return;
    }
    println!("{:>12}{}", "piece", SCHEMES.map(|(name, _)| format!("{name:>12}")).concat());
    for size in [256, 1024, 4096] {
        let pieces = files.iter().flat_map(|(_, data)| pieces(data, size));
        let all_counts: Vec<_> = pieces
            .map(|piece| code::count(piece, 256).unwrap())
            .filter(|counts| present(counts) > 1)
            .collect();
        let means = SCHEMES.map(|(_, scheme)| {
            let costs = all_counts.iter().map(|counts| {
                let (table, coded) = scheme(counts);
                table + coded - payload(counts, &lengths(counts, 23))
            });
            format!("{:12.2}", costs.sum::<u64>() as f64 / 8.0 / all_counts.len() as f64)
        });
        println!("{size:12}{}", means.concat());
    }
}
