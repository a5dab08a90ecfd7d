//! Any bytes as a nibble table are refused, or written again with the same lengths. If the lengths make
//! a code, the bytes after the table are read as a message in it.

#![no_main]

use nibhuff::MessageCoder;
use nibhuff::bitstream_io::{BigEndian, BitReader};
use nibhuff::code::{Code, MAX_LENGTH, Order};
use nibhuff::table::{StepKind, Table};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&alphabet, bytes)) = input.split_first_chunk() else { return };
    let alphabet = usize::from(u16::from_le_bytes(alphabet) % 1024);
    let nibbles: Vec<u8> = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).collect();
    if alphabet == 0 {
        return Table::from_nibbles(&nibbles, None).iter().for_each(assert_written_alike);
    }

    let unpadded = Table::read(&mut BitReader::endian(bytes, BigEndian), alphabet).ok();
    let has_padding = |table: &Table| bytes.starts_with(&table.to_bytes());
    let table = Table::from_bytes(bytes, alphabet).ok();
    assert_eq!(table, unpadded.filter(has_padding));
    let Some(table) = table else { return };

    assert_eq!(table.lengths().len(), alphabet);
    assert_eq!(Table::from_nibbles(table.nibbles(), None).as_ref(), Ok(&table));
    assert_written_alike(&table);
    for code in codes(table.lengths()) {
        assert_readers_agree(&code, &bytes[table.byte_len()..]);
    }
});

/// A list of lengths has one table, except that `M F` is written as `-4`.
fn assert_written_alike(table: &Table) {
    let (mut nibbles, mut lengths) = (Vec::new(), Vec::new());
    for step in table.steps() {
        assert_eq!(step.symbols.start, lengths.len());
        assert_eq!(step.kind == StepKind::Zeros, step.length == 0);
        lengths.resize(step.symbols.end, step.length);
        nibbles.extend(if step.nibbles == [4, 15] { &[0] } else { step.nibbles });
    }
    assert_eq!(lengths, table.lengths());

    let written = Table::from_lengths(&lengths).unwrap();
    assert_eq!(written.nibbles(), nibbles);
    assert_eq!(Table::from_bytes(&written.to_bytes(), lengths.len()).unwrap().lengths(), lengths);
}

/// The codes with these lengths, which must be those that the Kraft sum allows.
fn codes(lengths: &[u8]) -> impl Iterator<Item = Code> {
    let used: Vec<u8> = lengths.iter().copied().filter(|&length| length > 0).collect();
    let kraft_sum: u64 = used.iter().map(|length| 1 << (MAX_LENGTH - length)).sum();
    let complete = Code::with_order(lengths, Order::Richards).ok();
    let incomplete = Code::allowing_incomplete(lengths).ok();
    assert_eq!(complete.is_some(), kraft_sum == 1 << MAX_LENGTH || used == [1]);
    assert_eq!(incomplete.is_some(), (1..=1 << MAX_LENGTH).contains(&kraft_sum));
    complete.into_iter().chain(incomplete)
}

/// The look-up table finds the same symbols as reading bit by bit does, and fails at the same one.
fn assert_readers_agree(code: &Code, packed: &[u8]) {
    let Ok(coder) = MessageCoder::new(code) else { return };
    let mut reader = BitReader::endian(packed, BigEndian);
    let message: Vec<u8> = std::iter::from_fn(|| code.read_symbol(&mut reader).ok()).collect();

    let mut decoded = vec![0; message.len() + 1];
    assert!(coder.decode(packed, &mut decoded).is_err());
    decoded.pop();
    let size = coder.decode(packed, &mut decoded).unwrap();
    assert_eq!(decoded, message);

    // The last byte may differ in its padding.
    let (again, whole) = (coder.encode(&message).unwrap(), size.saturating_sub(1));
    assert_eq!((again.len(), &again[..whole]), (size, &packed[..whole]));
}
