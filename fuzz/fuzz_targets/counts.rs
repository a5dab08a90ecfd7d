//! Any bytes as a file of counts are refused with a message that is safe to print, or give distinct
//! symbols from which a code can be built. The text's encoding makes no difference.

#![no_main]

#[path = "../../src/bin/nibhuff/explain"]
#[allow(unused, reason = "the command uses more of this module")]
mod explain {
    pub mod counts;
}
#[path = "../../src/bin/nibhuff/text/mod.rs"]
#[allow(unused, reason = "the command uses more of this module")]
mod text;

use std::collections::BTreeSet;

use explain::counts::{self, Counts, Error, Naming, Options};
use nibhuff::code::{self, Code, MAX_LENGTH};
use nibhuff::table::{self, Table};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(bytes, &Options::default());
    let columns = ["1,2", "3,1", "symbol,count", ""][bytes.len() % 4].parse().ok();
    check(bytes, &Options { exact: bytes.len() % 8 < 4, columns, encoding: None });
});

fn check(bytes: &[u8], options: &Options) {
    match &counts::parse(bytes, options) {
        Ok(Counts { symbols, naming, notes }) => {
            assert!(notes.is_empty() || !options.exact, "{notes:?}");
            notes.iter().for_each(|note| assert_printable(note));
            let distinct: BTreeSet<_> = symbols.iter().map(|(symbol, _)| symbol).collect();
            assert_eq!(distinct.len(), symbols.len());
            if *naming == Naming::ByPlace {
                assert!(symbols.iter().zip(0..).all(|((symbol, _), at)| symbol.parse() == Ok(at)));
            }
            assert_codes_are_built(&symbols.iter().map(|&(_, count)| count).collect::<Vec<_>>());
            assert_read_alike_in_utf16(bytes, options, symbols);
        }
        Err(error) => {
            assert_printable(&error.to_string());
            if let Error::Line { line, .. } = *error {
                let line_ends = bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
                assert!((1..=line_ends + 1).contains(&line), "{error}");
            }
        }
    }
}

fn assert_printable(message: &str) {
    assert!(!message.contains(char::is_control), "{message:?}");
}

fn assert_codes_are_built(counts: &[u64]) {
    let bits = |lengths: &[u8]| {
        let payload = Code::from_lengths(lengths).unwrap().payload_bits(counts).unwrap();
        payload + 4 * Table::from_lengths(lengths).unwrap().nibbles().len() as u128
    };
    // The tightest limit is where the lengths depart most from Huffman's.
    let tightest = counts.len().next_power_of_two().ilog2().max(1) as u8;
    let limit = if counts[0].is_multiple_of(2) { MAX_LENGTH } else { tightest };
    let plain = code::lengths(counts, limit).unwrap();
    let tuned = table::tuned_lengths(counts, limit).unwrap();
    assert!(plain.iter().chain(&tuned).all(|&length| length <= limit));
    assert!(bits(&tuned) <= bits(&plain));
}

fn assert_read_alike_in_utf16(bytes: &[u8], options: &Options, symbols: &[(String, u64)]) {
    // Bytes with zeros in them have been read as UTF-16 already.
    let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')) else { return };
    let units = [0xFEFF].into_iter().chain(text.encode_utf16());
    let utf16: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
    assert_eq!(counts::parse(&utf16, options).unwrap().symbols, symbols);
}
