//! JPEG's codes: those of ITU-T T.81, Annex K, the best ones for given counts, and a whole image.

use std::process::Command;

use nibhuff::bitstream_io::{BigEndian, BitReader, BitWrite, BitWriter};
use nibhuff::code::{self, Code, Error, Order, jpeg_lengths};
use proptest::prelude::*;

use crate::codes::{any_counts, cost, fibonacci, least_cost};
use crate::data::Random;
use crate::seeded;

/// BITS from its first entries.
fn bits(first: &[u8]) -> [u8; 16] {
    std::array::from_fn(|nth| first.get(nth).copied().unwrap_or(0))
}

fn word(code: &Code, symbol: u8) -> String {
    code.codeword(symbol).unwrap().to_string()
}

fn best_code(counts: &[u64]) -> Code {
    Code::with_order(&jpeg_lengths(counts, 16).unwrap(), Order::Jpeg).unwrap()
}

#[test]
fn the_dc_codes_of_annex_k() {
    let k3 = "00 010 011 100 101 110 1110 11110 111110 1111110 11111110 111111110";
    let k4 = "00 01 10 110 1110 11110 111110 1111110 11111110 111111110 1111111110 11111111110";
    let tables =
        [(bits(&[0, 1, 5, 1, 1, 1, 1, 1, 1]), k3), (bits(&[0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1]), k4)];
    for (bits, words) in tables {
        let huffval: Vec<u8> = (0..12).collect();
        let code = Code::from_jpeg(&bits, &huffval).unwrap();
        assert_eq!(
            huffval.iter().map(|&size| word(&code, size)).collect::<Vec<_>>().join(" "),
            words
        );
        assert_eq!(code.to_jpeg(), Ok((bits, huffval)));
    }
}

/// An AC table of Annex K, from the start of its HUFFVAL. The other symbols, which have 16 bits, follow
/// in ascending order. A symbol is a run of zeros and a size of 1 to 10, a nibble each.
fn ac_code(bits: [u8; 16], short: &[u8]) -> Code {
    let long =
        (0..=255).filter(|symbol| (1..=10).contains(&(symbol % 16)) && !short.contains(symbol));
    let huffval: Vec<u8> = short.iter().copied().chain(long).collect();
    let code = Code::from_jpeg(&bits, &huffval).unwrap();
    assert_eq!(code.to_jpeg(), Ok((bits, huffval)));
    code
}

#[test]
fn the_ac_codes_of_annex_k() {
    let k5 = ac_code(
        [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125],
        b"\x01\x02\x03\x00\x04\x11\x05\x12\x21\x31\x41\x06\x13\x51\x61\x07\x22\x71\x14\x32\x81\x91\xA1\
          \x08\x23\x42\xB1\xC1\x15\x52\xD1\xF0\x24\x33\x62\x72\x82",
    );
    let k6 = ac_code(
        [0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119],
        b"\x00\x01\x02\x03\x11\x04\x05\x21\x31\x06\x12\x41\x51\x07\x61\x71\x13\x22\x32\x81\x08\x14\x42\
          \x91\xA1\xB1\xC1\x09\x23\x33\x52\xF0\x15\x62\x72\xD1\x0A\x16\x24\x34\xE1\x25\xF1",
    );
    for (symbol, luminance, chrominance) in [
        (0x00, "1010", "00"),
        (0x01, "00", "01"),
        (0x08, "1111110110", "111110100"),
        (0x09, "1111111110000010", "1111110110"),
        (0x11, "1100", "1011"),
        (0x82, "111111111000000", "1111111110110111"),
        (0xE1, "1111111111101011", "11111111100000"),
        (0xF0, "11111111001", "1111111010"),
        (0xFA, "1111111111111110", "1111111111111110"),
    ] {
        assert_eq!(
            [word(&k5, symbol), word(&k6, symbol)],
            [luminance, chrominance],
            "{symbol:02X}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn lengths_are_the_best_that_leave_a_word_free(counts in any_counts(10), limit in 4..=10u8) {
        let lengths = jpeg_lengths(&counts, limit)?;
        prop_assert_eq!(cost(&counts, &lengths), least_cost(&counts, limit, 1));
        prop_assert!(Code::with_order(&lengths, Order::Jpeg)?.longest() <= limit);
    }

    #[test]
    fn huffval_decides_the_order_within_a_length(
        counts in any_counts(256),
        all_bytes in Just((0..=255).collect::<Vec<u8>>()).prop_shuffle(),
    ) {
        let (bits, sorted) = best_code(&counts).to_jpeg()?;
        let huffval = &all_bytes[..sorted.len()];
        let code = Code::from_jpeg(&bits, huffval)?;
        prop_assert_eq!(code.to_jpeg()?, (bits, huffval.to_vec()));

        let words: Vec<_> = huffval.iter().map(|&symbol| word(&code, symbol)).collect();
        prop_assert!(words.is_sorted() && words.iter().all(|word| word.contains('0')));
        let mut writer = BitWriter::endian(Vec::new(), BigEndian);
        huffval.iter().try_for_each(|&symbol| code.write_symbol(&mut writer, symbol))?;
        writer.byte_align()?;
        let packed = writer.into_writer();
        let mut reader = BitReader::endian(&packed[..], BigEndian);
        for &symbol in huffval {
            prop_assert_eq!(code.read_symbol::<u8>(&mut reader)?, symbol);
        }
    }
}

#[test]
fn the_fewest_the_most_and_the_steepest_counts() {
    assert_eq!(jpeg_lengths(&[0, 0], 16), Ok(vec![0, 0]));
    assert_eq!(best_code(&[0, 7]).to_jpeg(), Ok((bits(&[1]), vec![1])));
    assert_eq!(best_code(&[1; 256]).to_jpeg().unwrap().0, bits(&[0, 0, 0, 0, 0, 0, 0, 255, 1]));
    assert_eq!(jpeg_lengths(&fibonacci(30), 23).unwrap().iter().max(), Some(&16));
}

#[test]
fn what_jpeg_cannot_have_is_refused() {
    let read = |first: &[u8], huffval: &[u8]| Code::from_jpeg(&bits(first), huffval).unwrap_err();
    assert_eq!(read(&[], &[]), Error::Empty);
    assert_eq!(read(&[2], &[0, 1]), Error::AllOnes);
    assert_eq!(read(&[3], &[0, 1, 2]), Error::OverSubscribed { numerator: 3, denominator: 2 });
    assert_eq!(read(&[1, 1], &[4]), Error::HuffvalSize { expected: 2, found: 1 });
    assert_eq!(read(&[1, 1], &[4, 4]), Error::RepeatedSymbol { symbol: 4 });

    let too_wide = Error::SymbolTooWide { symbol: 256, bits: 8 };
    for (lengths, error) in [
        (&[1, 2, 2][..], Error::AllOnes),
        (&[1, 17], Error::TooLongForJpeg { symbol: 1, length: 17 }),
        (&[9; 256], Error::TooManyForJpeg { length: 9 }),
        (&[9; 257], too_wide.clone()),
    ] {
        assert_eq!(Code::with_order(lengths, Order::Jpeg), Err(error.clone()));
        assert_eq!(Code::allowing_incomplete(lengths).unwrap().to_jpeg(), Err(error));
    }
    assert_eq!(
        Code::from_lengths(&[1, 1]).unwrap().to_jpeg(),
        Err(Error::WrongOrder { needed: Order::Jpeg, found: Order::Richards })
    );
    assert_eq!(jpeg_lengths(&[1; 257], 16), Err(too_wide));
    assert_eq!(
        jpeg_lengths(&[1; 4], 2),
        Err(Error::LimitTooSmall { limit: 2, symbols: 4, least: 3 })
    );
}

/// The image is a square of this many blocks each way, and a block has 8 by 8 pixels.
const BLOCKS: usize = 16;

/// Every coefficient is divided by this.
const QUANTIZER: u8 = 2;

/// A block's quantized coefficients, in zigzag order.
type Block = [i32; 64];

/// A few small coefficients, the fewer the higher their frequency, around a random brightness.
fn random_block(random: &mut Random) -> Block {
    std::array::from_fn(|nth| match nth {
        0 => random.below(500) as i32 - 250,
        _ if random.below(2 + nth) == 0 => (random.below(63) as i32 - 31) / (1 << random.below(4)),
        _ => 0,
    })
}

/// The inverse DCT of T.81, A.3.3, for one pixel.
fn pixel(block: &Block, x: usize, y: usize) -> f64 {
    let wave = |at: usize, frequency: usize| match frequency {
        0 => 0.5f64.sqrt(),
        _ => (((2 * at + 1) * frequency) as f64 * std::f64::consts::PI / 16.0).cos(),
    };
    let mut zigzag: Vec<_> = (0..64).map(|at| (at % 8, at / 8)).collect();
    zigzag.sort_by_key(|&(u, v)| (u + v, if (u + v) % 2 == 0 { u } else { v }));
    let terms = zigzag
        .iter()
        .zip(block)
        .map(|(&(u, v), &value)| f64::from(value) * wave(x, u) * wave(y, v));
    (128.0 + f64::from(QUANTIZER) * terms.sum::<f64>() / 4.0).clamp(0.0, 255.0)
}

/// A symbol, and the raw bits after it. Their number is the symbol's low nibble.
struct Token {
    /// 0 for the DC table, 1 for the AC table.
    class: usize,
    symbol: u8,
    raw: u32,
}

/// The run-length coding of T.81, F.1.2.
fn tokens(blocks: &[Block]) -> Vec<Token> {
    let token = |class, zeros: u8, value: i32| {
        let size = u32::BITS - value.unsigned_abs().leading_zeros();
        let raw = (value - i32::from(value < 0)) as u32 & ((1 << size) - 1);
        Token { class, symbol: zeros << 4 | size as u8, raw }
    };
    let (mut tokens, mut last_dc) = (Vec::new(), 0);
    for block in blocks {
        tokens.push(token(0, 0, block[0] - std::mem::replace(&mut last_dc, block[0])));
        let mut zeros = 0;
        for &value in &block[1..] {
            if value == 0 {
                zeros += 1;
                continue;
            }
            tokens.extend((0..zeros / 16).map(|_| token(1, 15, 0)));
            tokens.push(token(1, std::mem::take(&mut zeros) % 16, value));
        }
        tokens.extend((zeros > 0).then(|| token(1, 0, 0)));
    }
    tokens
}

/// A baseline JPEG file of one grey component.
fn jpeg_file(tokens: &[Token], codes: &[Code; 2]) -> Vec<u8> {
    let mut writer = BitWriter::endian(Vec::new(), BigEndian);
    for &Token { class, symbol, raw } in tokens {
        codes[class].write_symbol(&mut writer, symbol).unwrap();
        writer.write_var(u32::from(symbol & 15), raw).unwrap();
    }
    while !writer.byte_aligned() {
        writer.write_bit(true).unwrap();
    }

    let mut file = vec![0xFF, 0xD8];
    let mut segment = |marker: u8, body: &[u8]| {
        file.extend([&[0xFF, marker], &(body.len() as u16 + 2).to_be_bytes(), body].concat());
    };
    let side = 8 * BLOCKS as u8;
    segment(0xDB, &[&[0][..], &[QUANTIZER; 64]].concat());
    segment(0xC0, &[8, 0, side, 0, side, 1, 1, 0x11, 0]);
    for (class, code) in (0..).zip(codes) {
        let (bits, huffval) = code.to_jpeg().unwrap();
        segment(0xC4, &[&[class << 4][..], &bits, &huffval].concat());
    }
    segment(0xDA, &[1, 1, 0, 0, 63, 0]);
    for byte in writer.into_writer() {
        // A zero tells data from a marker.
        file.extend(std::iter::once(byte).chain((byte == 0xFF).then_some(0)));
    }
    [file, vec![0xFF, 0xD9]].concat()
}

#[test]
#[ignore = "needs djpeg; .ci/jpeg runs it"]
fn djpeg_decodes_an_image_coded_with_our_tables() {
    let mut random = Random(6);
    let blocks: Vec<_> = (0..BLOCKS * BLOCKS).map(|_| random_block(&mut random)).collect();
    let tokens = tokens(&blocks);
    let best = [0, 1].map(|class| {
        let of_class = tokens.iter().filter(|token| token.class == class);
        let symbols: Vec<u8> = of_class.map(|token| token.symbol).collect();
        best_code(&code::count(&symbols, 256).unwrap())
    });
    // In these, the symbols of each length descend.
    let backward = best.each_ref().map(|code| {
        let (bits, mut huffval) = code.to_jpeg().unwrap();
        huffval.reverse();
        Code::from_jpeg(&bits, &huffval).unwrap()
    });

    for codes in [best, backward] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, jpeg_file(&tokens, &codes)).unwrap();
        let output = Command::new("djpeg").arg("-pnm").arg(file.path()).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");

        let side = 8 * BLOCKS;
        let pixels =
            output.stdout.strip_prefix(format!("P5\n{side} {side}\n255\n").as_bytes()).unwrap();
        assert_eq!(pixels.len(), side * side);
        for (at, &decoded) in pixels.iter().enumerate() {
            let (x, y) = (at % side, at / side);
            let exact = pixel(&blocks[y / 8 * BLOCKS + x / 8], x % 8, y % 8);
            assert!((f64::from(decoded) - exact).abs() < 1.0, "{decoded} for {exact} at {x}, {y}");
        }
    }
}
