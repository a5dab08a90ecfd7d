//! Coding without a frame: one symbol at a time, and messages of bytes.

use std::io::{self, Read};

use nibhuff::MessageCoder;
use nibhuff::bitstream_io::{
    BigEndian, BitRead, BitReader, BitRecorder, BitWrite, BitWriter, BitsWritten, Endianness,
    LittleEndian,
};
use nibhuff::code::{self, BitIoError, Code, Error, Order};
use nibhuff::table::Table;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::codes::any_counts;
use crate::seeded;

fn invalid<T: std::fmt::Debug>(result: Result<T, BitIoError<Error>>) -> Error {
    match result {
        Err(BitIoError::Invalid(error)) => error,
        other => panic!("expected invalid data, not {other:?}"),
    }
}

/// A table, then each symbol with a raw bit after it.
fn mixed_round_trip<E: Endianness>(code: &Code, message: &[u16]) {
    let mut writer = BitWriter::<_, E>::new(Vec::new());
    Table::from_lengths(code.lengths()).unwrap().write(&mut writer).unwrap();
    for &symbol in message {
        code.write_symbol(&mut writer, symbol).unwrap();
        writer.write_bit(symbol % 2 == 0).unwrap();
    }
    writer.byte_align().unwrap();

    let mut reader = BitReader::<_, E>::new(io::Cursor::new(writer.into_writer()));
    assert_eq!(Table::read(&mut reader, code.lengths().len()).unwrap().lengths(), code.lengths());
    for &symbol in message {
        assert_eq!(code.read_symbol::<u16>(&mut reader).unwrap(), symbol);
        assert_eq!(reader.read_bit().unwrap(), symbol % 2 == 0);
    }
}

fn code_and_message(most: usize) -> impl Strategy<Value = (Code, Vec<u16>)> {
    (any_counts(most), any::<bool>(), any::<Vec<Index>>()).prop_map(
        |(counts, is_deflate, picks)| {
            let order = if is_deflate { Order::Deflate } else { Order::Richards };
            let code = Code::with_order(&code::lengths(&counts, 23).unwrap(), order).unwrap();
            let symbols: Vec<u16> = code.iter().map(|(symbol, _)| symbol as u16).collect();
            (code, picks.iter().map(|pick| *pick.get(&symbols)).collect())
        },
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn codes_mix_with_raw_bits((code, message) in code_and_message(600)) {
        mixed_round_trip::<BigEndian>(&code, &message);
        mixed_round_trip::<LittleEndian>(&code, &message);
    }

    #[test]
    fn writers_that_count_or_record_get_the_codewords_alone((code, message) in code_and_message(600)) {
        let (mut counter, mut recorder) = (BitsWritten::<u64>::new(), BitRecorder::<u64, BigEndian>::new());
        for &symbol in &message {
            code.write_symbol(&mut recorder, symbol)?;
            code.write_symbol(&mut counter, symbol)?;
        }
        prop_assert_eq!([counter.written(), recorder.written()], [code.encoded_bits(&message)?; 2]);
        let mut writer = BitWriter::endian(Vec::new(), BigEndian);
        recorder.playback(&mut writer)?;
        writer.byte_align()?;
        prop_assert_eq!(writer.into_writer(), code.encode(&message)?);
    }

    #[test]
    fn a_message_is_its_codewords((code, message) in code_and_message(256)) {
        let message: Vec<u8> = message.iter().map(|&symbol| symbol as u8).collect();
        let mut writer = BitWriter::endian(Vec::new(), BigEndian);
        message.iter().try_for_each(|&byte| code.write_symbol(&mut writer, byte))?;
        writer.byte_align()?;

        let coder = MessageCoder::new(&code)?;
        let packed = coder.encode(&message)?;
        prop_assert_eq!(&packed, &writer.into_writer());
        let mut back = vec![0; message.len()];
        prop_assert_eq!(coder.decode(&[&packed[..], &[0xFF; 3]].concat(), &mut back), Ok(packed.len()));
        prop_assert_eq!(&back, &message);
        if let Some((_, cut)) = packed.split_last() {
            prop_assert_eq!(coder.decode(cut, &mut back), Err(Error::EndOfInput));
        }
    }
}

#[test]
fn the_end_of_input_inside_a_codeword_is_an_error() {
    let code = Code::from_lengths(&[3; 8]).unwrap();
    let mut reader = BitReader::endian(&[0][..], BigEndian);
    assert_eq!([(); 2].map(|()| code.read_symbol::<u8>(&mut reader).unwrap()), [7, 7]);
    assert_eq!(invalid(code.read_symbol::<u8>(&mut reader)), Error::EndOfInput);
}

#[test]
fn a_readers_own_failure_is_passed_on() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let mut reader = BitReader::endian(Broken, BigEndian);
    let symbol = Code::from_lengths(&[1, 1]).unwrap().read_symbol::<u8>(&mut reader);
    assert!(
        matches!(symbol, Err(BitIoError::Io(error)) if error.kind() == io::ErrorKind::TimedOut)
    );
    assert!(matches!(Table::read(&mut reader, 2), Err(BitIoError::Io(_))));
}

#[test]
fn jpegs_incomplete_code_works_on_request() {
    // The luminance DC code of ITU-T T.81, table K.3, which leaves the word of all ones unused.
    let lengths = [2, 3, 3, 3, 3, 3, 4, 5, 6, 7, 8, 9];
    assert!(matches!(Code::with_order(&lengths, Order::Deflate), Err(Error::Incomplete { .. })));
    let code = Code::allowing_incomplete(&lengths).unwrap();
    assert_eq!(
        [0u8, 5, 11].map(|symbol| code.codeword(symbol).unwrap().to_string()),
        ["00", "110", "111111110"]
    );
    let ones = [0xFF; 2];
    assert_eq!(
        invalid(code.read_symbol::<u8>(&mut BitReader::endian(&ones[..], BigEndian))),
        Error::UnusedCodeword
    );
    assert_eq!(
        MessageCoder::new(&code).unwrap().decode(&ones, &mut [0]),
        Err(Error::UnusedCodeword)
    );
}

#[test]
fn symbols_without_a_code_or_too_wide_are_errors() {
    let mut lengths = vec![0; 70_001];
    (lengths[0], lengths[70_000]) = (1, 1);
    let code = Code::from_lengths(&lengths).unwrap();
    let mut writer = BitWriter::endian(Vec::new(), BigEndian);
    assert_eq!(invalid(code.write_symbol(&mut writer, 1u8)), Error::NoCodeword { symbol: 1 });
    assert_eq!(
        invalid(code.write_symbol(&mut writer, u32::MAX)),
        Error::NoCodeword { symbol: u32::MAX }
    );

    let mut reader = BitReader::endian(&[0][..], BigEndian);
    assert_eq!(code.read_symbol::<u32>(&mut reader).unwrap(), 70_000);
    assert_eq!(
        invalid(code.read_symbol::<u16>(&mut reader)),
        Error::SymbolTooWide { symbol: 70_000, bits: 16 }
    );
    assert_eq!(
        MessageCoder::new(&code).unwrap_err(),
        Error::SymbolTooWide { symbol: 70_000, bits: 8 }
    );
    let coder = MessageCoder::new(&Code::from_lengths(&[1, 1]).unwrap()).unwrap();
    assert_eq!(coder.encode(&[0, 2]), Err(Error::NoCodeword { symbol: 2 }));
}

#[test]
fn zlib_inflates_a_block_made_of_our_lengths_and_codes() -> Result<(), Box<dyn std::error::Error>> {
    // Counts this steep want more than 15 bits, so the limit is at work.
    let steep = (3..17).flat_map(|power| vec![200 + power; 1 << power]);
    let message: Vec<u8> = b"deflate".iter().copied().chain(steep).collect();
    let literals: Vec<u16> = message.iter().map(|&byte| byte.into()).chain([256]).collect();
    let counts = code::count(&literals, 257)?;
    assert!(Code::from_counts(&counts)?.longest() > 15);
    let code = Code::with_order(&code::lengths(&counts, 15)?, Order::Deflate)?;
    let all_lengths = [code.lengths(), &[0]].concat();
    let length_code =
        Code::with_order(&code::lengths(&code::count(&all_lengths, 19)?, 7)?, Order::Deflate)?;

    // zlib's header; then the last block, with dynamic codes: 257 literals, 1 distance, 19 length codes.
    let mut writer = BitWriter::endian(vec![0x78, 0x01], LittleEndian);
    for (bits, value) in [(1, 1u8), (2, 2), (5, 0), (5, 0), (4, 15)] {
        writer.write_var(bits, value)?;
    }
    for symbol in [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15] {
        writer.write::<3, u8>(length_code.lengths()[symbol])?;
    }
    all_lengths.iter().try_for_each(|&length| length_code.write_symbol(&mut writer, length))?;
    literals.iter().try_for_each(|&literal| code.write_symbol(&mut writer, literal))?;
    writer.byte_align()?;
    let mut stream = writer.into_writer();

    let mut inflated = vec![0; message.len()];
    let mut size = inflated.len() as _;
    // SAFETY: each pointer comes with its buffer's size.
    let status = unsafe {
        stream.extend(
            (libz_sys::adler32(1, message.as_ptr(), message.len() as _) as u32).to_be_bytes(),
        );
        libz_sys::uncompress(inflated.as_mut_ptr(), &mut size, stream.as_ptr(), stream.len() as _)
    };
    assert_eq!((status, size as usize), (libz_sys::Z_OK, message.len()));
    assert!(inflated == message);
    Ok(())
}
