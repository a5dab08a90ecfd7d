//! Whole slices of symbols, which must give the same bits and errors as one symbol at a time.

use std::fmt::Debug;
use std::io;

use nibhuff::bitstream_io::{BigEndian, BitReader, BitWrite, BitWriter};
use nibhuff::code::{self, BitIoError, Code, Error, MAX_ALPHABET, Order, Symbol};
use nibhuff::{arithmetic, table};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::codes::{any_counts, fibonacci};
use crate::data::Random;
use crate::seeded;

/// Codes of each order and of every depth. Those in DEFLATE's order may have lost some codewords.
fn any_code() -> impl Strategy<Value = Code> {
    (any_counts(256), 9..=23u8, 0..4).prop_map(|(counts, limit, kind)| {
        let mut lengths = code::lengths(&counts, limit).unwrap();
        match kind {
            0 => Code::from_lengths(&lengths),
            1 => Code::with_order(&lengths, Order::Deflate),
            2 => Code::with_order(&code::jpeg_lengths(&counts, limit).unwrap(), Order::Jpeg),
            _ => {
                let coded = lengths.iter_mut().filter(|length| **length > 0);
                coded.skip(1).step_by(3).for_each(|length| *length = 0);
                Code::allowing_incomplete(&lengths)
            }
        }
        .unwrap()
    })
}

fn check_message<S: Symbol + PartialEq + Debug>(code: &Code, message: &[S]) {
    let mut writer = BitWriter::endian(Vec::new(), BigEndian);
    message.iter().for_each(|&symbol| code.write_symbol(&mut writer, symbol).unwrap());
    writer.byte_align().unwrap();
    let packed = writer.into_writer();
    let size = packed.len();
    assert_eq!(code.encode(message).unwrap(), packed);
    let lengths = message.iter().map(|&symbol| u64::from(code.codeword(symbol).unwrap().length()));
    assert_eq!(code.encoded_bits(message), Ok(lengths.sum()));
    assert_eq!(code.decode::<S>(&packed, message.len()).unwrap(), message);

    let mut roomy = vec![0xFF; size + 9];
    assert_eq!(code.encode_into(message, &mut roomy), Ok(size));
    assert_eq!(roomy, [&packed[..], &[0xFF; 9]].concat());
    let mut back = vec![S::default(); message.len()];
    assert_eq!(code.decode_into(&roomy, &mut back), Ok(size));
    assert_eq!(back, message);

    if let Some(room) = size.checked_sub(1) {
        let mut tight = vec![0xFF; room];
        let error = Error::OutputTooSmall { needed: size, room };
        assert_eq!(code.encode_into(message, &mut tight), Err(error));
        assert!(tight.iter().all(|&byte| byte == 0xFF));
        assert_eq!(code.decode_into(&packed[..room], &mut back), Err(Error::EndOfInput));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_slice_is_its_codewords(code in any_code(), picks in any::<Vec<Index>>()) {
        let coded: Vec<u32> = code.iter().map(|(symbol, _)| symbol).collect();
        let message: Vec<u32> = picks.iter().map(|pick| *pick.get(&coded)).collect();
        check_message(&code, &message);
        check_message(&code, &message.iter().map(|&symbol| symbol as u16).collect::<Vec<_>>());
        check_message(&code, &message.iter().map(|&symbol| symbol as u8).collect::<Vec<_>>());
    }

    #[test]
    fn any_bytes_decode_as_they_do_symbol_by_symbol(code in any_code(), bytes in vec(any::<u8>(), 60), count in 0..20usize) {
        let mut reader = BitReader::endian(&bytes[..], BigEndian);
        let one_by_one = (0..count).map(|_| match code.read_symbol::<u8>(&mut reader) {
            Err(BitIoError::Invalid(error)) => Err(error),
            other => Ok(other.unwrap()),
        });
        prop_assert_eq!(code.decode(&bytes, count), one_by_one.collect());
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Random bits give each codeword its natural share, and so many of them are decoded in groups.
    #[test]
    fn long_slices_decode_as_their_short_parts_do(code in any_code(), seed: u64) {
        let mut random = Random(seed);
        let mut message = Vec::new();
        while message.len() < 70_000 {
            let bits = random.bits().to_be_bytes();
            message.extend(code.decode::<u16>(&bits, 1).unwrap_or(vec![code.iter().next().unwrap().0 as u16]));
        }
        check_message(&code, &message);
    }
}

#[test]
fn a_fault_is_found_anywhere_in_a_long_slice() {
    let mut lengths = vec![0; 301];
    (lengths[0], lengths[300]) = (1, 2);
    let code = Code::allowing_incomplete(&lengths).unwrap();
    let too_wide = Error::SymbolTooWide { symbol: 300, bits: 8 };
    for at in [0, 1, 5_000, 9_998, 9_999] {
        for (byte, error) in [(0b0001_0000, &too_wide), (0b0001_1000, &Error::UnusedCodeword)] {
            let mut packed = vec![0; 10_000];
            packed[at] = byte;
            assert_eq!(code.decode::<u8>(&packed, 80_000).as_ref(), Err(error));
        }
    }
}

#[test]
fn the_longest_codewords_can_follow_each_other() {
    for limit in 5..=23 {
        let code = Code::from_lengths(&code::lengths(&fibonacci(30), limit).unwrap()).unwrap();
        assert_eq!(code.codeword(0u8).unwrap().length(), limit);
        for offset in 0..8 {
            check_message(&code, &[vec![29u8; offset], [0, 1].repeat(20)].concat());
        }
    }
}

#[test]
fn every_symbol_of_the_largest_alphabet_comes_back() {
    let counts: Vec<u64> = (1..=MAX_ALPHABET as u64).map(|rank| (1 << 40) / rank).collect();
    let symbols: Vec<u32> = (0..MAX_ALPHABET as u32).collect();
    let code = Code::from_counts(&counts).unwrap();
    assert!(code.decode::<u32>(&code.encode(&symbols).unwrap(), symbols.len()).unwrap() == symbols);
}

#[test]
fn a_lone_symbol_takes_a_zero_bit() {
    let code = Code::from_counts(&[0, 0, 5]).unwrap();
    check_message(&code, &[2u8; 9]);
    assert_eq!(code.encode(&[2u8; 9]), Ok(vec![0, 0]));
    assert_eq!(code.decode::<u8>(&[0b0010_0000], 3), Err(Error::UnusedCodeword));
}

#[test]
fn bad_symbols_and_counts_are_errors() {
    let mut lengths = vec![0; 301];
    (lengths[0], lengths[300]) = (1, 1);
    let code = Code::from_lengths(&lengths).unwrap();
    assert_eq!(code.encode(&[0u16, 7, 8]), Err(Error::NoCodeword { symbol: 7 }));
    assert_eq!(code.encode(&[0, u32::MAX]), Err(Error::NoCodeword { symbol: u32::MAX }));
    assert_eq!(code.decode::<u8>(&[0xFF], 8), Ok(vec![0; 8]));
    assert_eq!(code.decode::<u8>(&[0xFE], 8), Err(Error::SymbolTooWide { symbol: 300, bits: 8 }));
    assert_eq!(code.decode_into(&[0xFF], &mut [0u8; 9]), Err(Error::EndOfInput));
    assert_eq!(code.decode::<u32>(&[0xFF], usize::MAX), Err(Error::EndOfInput));
}

#[test]
fn a_code_goes_to_table_bytes_and_back() {
    let code = Code::from_counts(&code::count(b"AAAABEFGGGGGJKKLPQT", 256).unwrap()).unwrap();
    let bytes = code.to_table_bytes().unwrap();
    assert_eq!(bytes, b"\xCF\xE7\x5D\x92\xD6\x35\xE9\xD8\xED\xDD");
    assert_eq!(Code::from_table_bytes(&[&bytes[..], b"more"].concat(), 256), Ok((code, 10)));

    let over = Error::OverSubscribed { numerator: 3, denominator: 2 };
    assert_eq!(Code::from_table_bytes(&[0x59], 3), Err(over.into()));
    let wrong = Error::WrongOrder { needed: Order::Richards, found: Order::Deflate };
    assert_eq!(Code::allowing_incomplete(&[1, 1]).unwrap().to_table_bytes(), Err(wrong.into()));
}

#[test]
fn every_error_converts_to_an_io_error() {
    use io::ErrorKind::{InvalidData, TimedOut, UnexpectedEof};
    let cut_table = Code::from_table_bytes(&[0xCF], 256).unwrap_err();
    for (error, kind) in [
        (io::Error::from(Error::Empty), InvalidData),
        (Error::EndOfInput.into(), UnexpectedEof),
        (table::Error::AlphabetSize { size: 0 }.into(), InvalidData),
        (arithmetic::Error::Empty.into(), InvalidData),
        (BitIoError::Invalid(cut_table).into(), UnexpectedEof),
        (BitIoError::<Error>::Io(TimedOut.into()).into(), TimedOut),
    ] {
        assert_eq!(error.kind(), kind, "{error}");
    }
    assert_eq!(io::Error::from(Error::Empty).downcast::<Error>().unwrap(), Error::Empty);
}
