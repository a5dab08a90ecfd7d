//! A code over 16-bit symbols: the UTF-16 units of a text. Runs keep the table of 65,536 lengths small.

use std::error::Error;

use nibhuff::bitstream_io::{BigEndian, BitReader, BitWrite, BitWriter};
use nibhuff::code::{self, Code};
use nibhuff::table::Table;

const ALPHABET: usize = 1 << 16;

fn main() -> Result<(), Box<dyn Error>> {
    let units: Vec<u16> =
        "μόνο τα μήκη ταξιδεύουν; путешествуют только длины. ".repeat(20).encode_utf16().collect();
    let counts = code::count(&units, ALPHABET)?;
    let code = Code::from_counts(&counts)?;
    let table = Table::from_lengths(code.lengths())?.to_bytes();

    let mut writer = BitWriter::endian(Vec::new(), BigEndian);
    units.iter().try_for_each(|&unit| code.write_symbol(&mut writer, unit))?;
    writer.byte_align()?;
    let payload = writer.into_writer();

    let received = Code::from_lengths(Table::from_bytes(&table, ALPHABET)?.lengths())?;
    let mut reader = BitReader::endian(&payload[..], BigEndian);
    let back: Vec<u16> =
        units.iter().map(|_| received.read_symbol(&mut reader)).collect::<Result<_, _>>()?;
    assert_eq!(back, units);

    println!(
        "{} bytes became a table of {} and a payload of {}",
        2 * units.len(),
        table.len(),
        payload.len()
    );
    println!(
        "{:.3} bits a symbol, for an entropy of {:.3}",
        code.mean_length(&counts)?,
        code::entropy(&counts)
    );
    Ok(())
}
