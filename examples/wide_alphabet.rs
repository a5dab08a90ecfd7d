//! A code over 16-bit symbols: the UTF-16 units of a text. Runs keep the table of 65,536 lengths small.

use std::error::Error;

use nibhuff::code::{self, Code};

const ALPHABET: usize = 1 << 16;

fn main() -> Result<(), Box<dyn Error>> {
    let units: Vec<u16> =
        "μόνο τα μήκη ταξιδεύουν; путешествуют только длины. ".repeat(20).encode_utf16().collect();
    let counts = code::count(&units, ALPHABET)?;
    let code = Code::from_counts(&counts)?;
    let (table, payload) = (code.to_table_bytes()?, code.encode(&units)?);

    let (received, _) = Code::from_table_bytes(&table, ALPHABET)?;
    assert_eq!(received.decode::<u16>(&payload, units.len())?, units);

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
