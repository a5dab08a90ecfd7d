//! The textbook's worked examples, each from its counts, and every example of `spec/table.md`.

use nibhuff::code::{self, Code};
use nibhuff::table::{Error, Table};

const SLIDES: &[u8] = b"AAAABEFGGGGGJKKLPQT";

pub fn nibbles(hex: &str) -> Vec<u8> {
    hex.chars().map(|digit| digit.to_digit(16).unwrap() as u8).collect()
}

/// The rows of the specification's table whose heading starts with `heading`.
fn spec_rows(heading: &str) -> Vec<Vec<&'static str>> {
    let lines =
        include_str!("../../spec/table.md").lines().skip_while(|line| !line.starts_with(heading));
    let rows = lines.skip(2).take_while(|line| line.starts_with('|'));
    let rows: Vec<_> = rows
        .map(|row| row.split('|').skip(1).map(|cell| cell.trim().trim_matches('`')).collect())
        .collect();
    assert!(!rows.is_empty(), "the specification has no table {heading}");
    rows
}

#[test]
fn the_slides_table_follows_from_its_counts() {
    for (alphabet, hex) in [(257, "CFE75D92D635E9D8FDDD"), (256, "CFE75D92D635E9D8EDDD")] {
        let counts = code::count(SLIDES, alphabet).unwrap();
        let code = Code::from_counts(&counts).unwrap();
        let table = Table::from_lengths(code.lengths()).unwrap();
        assert_eq!((table.to_string().as_str(), table.byte_len()), (hex, 10));
        assert_eq!(code.payload_bits(&counts), Ok(60));
    }
}

#[test]
fn the_slides_table_is_told_in_the_slides_steps() {
    let table = Table::from_nibbles(&nibbles("CFE75D92D635E9D8FDDD"), Some(257)).unwrap();
    let names: Vec<_> = table.steps().map(|step| step.name()).collect();
    assert_eq!(
        names.join(", "),
        "Z1 Z4 Z3, +3, +1, Z2, R2, -2, Z2, +2, -1, +1, Z3, R2, Z2, R1, Z4 Z2 Z2 Z2"
    );
    assert_eq!(table.steps().last().unwrap().symbols, 85..257);
}

#[test]
fn the_slides_last_run_is_one_too_long_for_bytes() {
    let error = Table::from_nibbles(&nibbles("CFE75D92D635E9D8FDDD"), Some(256)).unwrap_err();
    assert_eq!(error, Error::RunPastEnd { index: 19, end: 257, alphabet: 256 });
    assert!(error.to_string().contains("257") && error.to_string().contains("256"));
}

#[test]
fn the_specifications_code_follows_from_the_slides_counts() {
    let code = Code::from_counts(&code::count(SLIDES, 256).unwrap()).unwrap();
    let rows = code.smallest_codewords().map(|(smallest, count)| {
        let mut words: Vec<_> =
            code.iter().filter(|(_, word)| word.length() == smallest.length()).collect();
        words.sort_by_key(|(_, word)| word.bits());
        let words: Vec<_> = words
            .iter()
            .map(|&(symbol, word)| format!("{}:{word}", symbol as u8 as char))
            .collect();
        [smallest.length().to_string(), count.to_string(), smallest.to_string(), words.join(" ")]
    });
    let expected: Vec<_> =
        spec_rows("| Length | Count").iter().map(|row| row[..4].join("|")).collect();
    assert_eq!(rows.map(|row| row.join("|")).collect::<Vec<_>>(), expected);
}

#[test]
fn the_specifications_tables_read_as_it_says() {
    for row in spec_rows("| Alphabet | Nibbles") {
        let alphabet = row[0].parse().unwrap();
        let read = Table::from_nibbles(&nibbles(row[1]), Some(alphabet));
        if row[2] == "corrupt" {
            assert!(read.is_err(), "{row:?}");
            continue;
        }
        let mut lengths = vec![0; alphabet];
        for (symbols, length) in row[2].split(' ').map(|entry| entry.split_once(':').unwrap()) {
            let (first, last) = symbols.split_once('-').unwrap_or((symbols, symbols));
            lengths[first.parse().unwrap()..=last.parse().unwrap()].fill(length.parse().unwrap());
        }
        assert_eq!(read.unwrap().lengths(), lengths, "{row:?}");
        let written = row[3].strip_prefix("Read, but written as `").unwrap_or(row[1]);
        assert_eq!(Table::from_lengths(&lengths).unwrap().to_string(), written, "{row:?}");
    }
}

#[test]
fn five_vowels() {
    let counts = [12, 42, 9, 30, 7];
    let code = Code::from_counts(&counts).unwrap();
    assert_eq!(code.lengths(), [3, 1, 4, 2, 4]);
    assert_eq!(code.mean_length(&counts), Ok(2.02));
    assert_eq!(format!("{:.3}", code::entropy(&counts)), "1.995");
    assert_eq!(code.payload_bits(&[0, 0, 1, 1, 1]), Ok(10));
}

#[test]
fn six_letters() {
    let counts = [45, 13, 12, 16, 9, 5];
    let code = Code::from_counts(&counts).unwrap();
    assert_eq!(code.lengths(), [1, 3, 3, 3, 4, 4]);
    assert_eq!(code.payload_bits(&counts), Ok(224));
}

#[test]
fn abracadabra() {
    let counts = code::count(b"abracadabra\n", 256).unwrap();
    assert_eq!(Code::from_counts(&counts).unwrap().payload_bits(&counts), Ok(28));
    let weights: Vec<_> = code::merges(&counts).unwrap().iter().map(|merge| merge.weight).collect();
    assert_eq!(weights, [2, 3, 4, 7, 12]);
}
