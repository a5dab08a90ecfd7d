//! A table inside a format of one's own: a 16-bit count, the table, then the codewords.

use std::error::Error;

use nibhuff::bitstream_io::{BigEndian, BitRead, BitReader, BitWrite, BitWriter};
use nibhuff::code::{self, Code};
use nibhuff::table::{self, Table};

/// The format knows that its text is ASCII, so its tables need cover no more.
const ALPHABET: usize = 128;

fn pack(text: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
    let lengths = table::tuned_lengths(&code::count(text, ALPHABET)?, 12)?;
    let code = Code::from_lengths(&lengths)?;

    let mut writer = BitWriter::endian(Vec::new(), BigEndian);
    writer.write::<16, u16>(text.len().try_into()?)?;
    Table::from_lengths(&lengths)?.write(&mut writer)?;
    for &byte in text {
        code.write_symbol(&mut writer, byte)?;
    }
    writer.byte_align()?;
    Ok(writer.into_writer())
}

fn unpack(packed: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut reader = BitReader::endian(packed, BigEndian);
    let count = reader.read::<16, u16>()?;
    let code = Code::from_lengths(Table::read(&mut reader, ALPHABET)?.lengths())?;
    (0..count).map(|_| Ok(code.read_symbol(&mut reader)?)).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let text =
        b"only the lengths travel, since the lengths alone are enough to tell the whole code";
    let packed = pack(text)?;
    assert_eq!(unpack(&packed)?, text);
    println!("{} bytes became {}, table included", text.len(), packed.len());
    Ok(())
}
