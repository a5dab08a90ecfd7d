//! The speed of coding 16-bit symbols with a prebuilt code: ours in each of its ways, and `constriction`'s.
//!
//! The symbols follow Zipf's law. The coders take turns, and a figure is the median of the rounds.

use std::time::Instant;

use constriction::backends::Cursor;
use constriction::symbol::huffman::{DecoderHuffmanTree, EncoderHuffmanTree};
use constriction::symbol::{DefaultQueueEncoder, QueueDecoder, ReadBitStream, WriteBitStream};
use nibhuff::bitstream_io::{BigEndian, BitReader, BitWrite, BitWriter};
use nibhuff::code::{self, Code};

const SYMBOLS: usize = 10_000_000;
const ROUNDS: usize = 7;

/// The symbols in a short message.
const SHORT: usize = 20;

/// A coder keeps what it encoded, for its own decoding.
trait Coder {
    fn encode(&mut self, symbols: &[u16]);
    fn decode(&self, symbols: &mut [u16]);
}

/// `encode_into` and `decode_into`, on messages of `message` symbols.
struct Slices<'a> {
    code: &'a Code,
    message: usize,
    packed: Vec<u8>,
}

impl Coder for Slices<'_> {
    fn encode(&mut self, symbols: &[u16]) {
        self.packed.resize(4 * symbols.len(), 0);
        let mut at = 0;
        for message in symbols.chunks(self.message) {
            at += self.code.encode_into(message, &mut self.packed[at..]).unwrap();
        }
    }

    fn decode(&self, symbols: &mut [u16]) {
        let mut at = 0;
        for message in symbols.chunks_mut(self.message) {
            at += self.code.decode_into(&self.packed[at..], message).unwrap();
        }
    }
}

/// Loops over `write_symbol` and `read_symbol`.
struct OneByOne<'a> {
    code: &'a Code,
    packed: Vec<u8>,
}

impl Coder for OneByOne<'_> {
    fn encode(&mut self, symbols: &[u16]) {
        self.packed.clear();
        let mut writer = BitWriter::endian(&mut self.packed, BigEndian);
        symbols.iter().for_each(|&symbol| self.code.write_symbol(&mut writer, symbol).unwrap());
        writer.byte_align().unwrap();
    }

    fn decode(&self, symbols: &mut [u16]) {
        let mut reader = BitReader::endian(&self.packed[..], BigEndian);
        symbols.fill_with(|| self.code.read_symbol(&mut reader).unwrap());
    }
}

struct Constriction {
    trees: (EncoderHuffmanTree, DecoderHuffmanTree),
    packed: Vec<u32>,
}

impl Coder for Constriction {
    fn encode(&mut self, symbols: &[u16]) {
        self.packed.clear();
        let mut encoder = DefaultQueueEncoder::from_compressed(std::mem::take(&mut self.packed));
        let symbols = symbols.iter().map(|&symbol| usize::from(symbol));
        encoder.encode_iid_symbols(symbols, &self.trees.0).unwrap();
        self.packed = encoder.into_compressed().unwrap();
    }

    fn decode(&self, symbols: &mut [u16]) {
        let words = Cursor::new_at_write_beginning(&self.packed[..]);
        let mut decoder = QueueDecoder::from_compressed(words);
        symbols.fill_with(|| decoder.decode_symbol(&self.trees.1).unwrap() as u16);
    }
}

/// Symbol `s` has a probability in proportion to 1 / (s + 1).
fn zipf(alphabet: usize) -> Vec<u16> {
    let mut sum = 0.0;
    let add = |rank| {
        sum += 1.0 / rank as f64;
        sum
    };
    let sums: Vec<f64> = (1..=alphabet).map(add).collect();
    // A linear congruential generator, so that every run has the same symbols.
    let mut state = 1u64;
    let mut draw = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let point = state as f64 / u64::MAX as f64 * sum;
        sums.partition_point(|&sum| sum < point) as u16
    };
    (0..SYMBOLS).map(|_| draw()).collect()
}

fn millions_a_second(job: impl FnOnce()) -> f64 {
    let start = Instant::now();
    job();
    SYMBOLS as f64 / 1e6 / start.elapsed().as_secs_f64()
}

fn median(mut values: [f64; ROUNDS]) -> f64 {
    values.sort_by(f64::total_cmp);
    values[ROUNDS / 2]
}

fn main() {
    println!("Millions of symbols a second, and times as fast as constriction");
    println!("{:>8}  {:<28}{:>14}{:>14}", "alphabet", "coder", "encode", "decode");
    for alphabet in [300, 65_536] {
        let symbols = zipf(alphabet);
        let counts = code::count(&symbols, alphabet).unwrap();
        let code = &Code::from_counts(&counts).unwrap();
        let trees = (
            EncoderHuffmanTree::from_probabilities::<u64, _>(&counts),
            DecoderHuffmanTree::from_probabilities::<u64, _>(&counts),
        );
        let mut coders: [(&str, &mut dyn Coder); 4] = [
            ("constriction", &mut Constriction { trees, packed: Vec::new() }),
            ("write_symbol, read_symbol", &mut OneByOne { code, packed: Vec::new() }),
            ("short slices", &mut Slices { code, message: SHORT, packed: Vec::new() }),
            ("one slice", &mut Slices { code, message: SYMBOLS, packed: Vec::new() }),
        ];

        let mut decoded = vec![0; SYMBOLS];
        let rounds = [(); ROUNDS].map(|()| {
            coders.each_mut().map(|(name, coder)| {
                decoded.fill(0);
                let encode = millions_a_second(|| coder.encode(&symbols));
                let decode = millions_a_second(|| coder.decode(&mut decoded));
                assert!(decoded == symbols, "the round trip of {name} failed");
                [encode, decode]
            })
        });
        for (nth, (name, _)) in coders.iter().enumerate() {
            let columns = [0, 1].map(|job| {
                let speed = median(rounds.map(|round| round[nth][job]));
                let ratio = median(rounds.map(|round| round[nth][job] / round[0][job]));
                format!("{speed:8.0}{ratio:6.1}")
            });
            println!("{alphabet:8}  {name:<28}{}", columns.concat());
        }
    }
}
