//! `codes`: the code, its figures, and the flags that change it.

use serde_json::json;

use crate::{SLIDES, SLIDES_TABLE, VOWELS, column, run, run_with};

#[test]
fn the_slides_example_has_the_slides_codes() {
    let report = run("codes --json", SLIDES).json();
    assert_eq!(column(&report["symbols"], "symbol"), json!(b"ABEFGJKLPQT"));
    let codes =
        ["101", "0111", "0110", "0101", "11", "0100", "100", "0011", "0010", "0001", "0000"];
    assert_eq!(column(&report["symbols"], "code"), json!(codes));
    assert_eq!(report["table"], SLIDES_TABLE);
    assert_eq!(report["payload_bits"], 60);
}

#[test]
fn deflate_order_gives_the_example_of_rfc_1951() {
    let counts = "A,2\nB,2\nC,2\nD,2\nE,2\nF,4\nG,1\nH,1\n";
    let report = run("codes --counts --json --order deflate", counts).json();
    let codes = ["010", "011", "100", "101", "110", "00", "1110", "1111"];
    assert_eq!(column(&report["symbols"], "code"), json!(codes));
}

#[test]
fn jpeg_order_leaves_all_ones_free_and_shows_its_lists() {
    let jpeg = |flags: &str| run(format!("codes --counts --order jpeg {flags}").trim_end(), VOWELS);
    let report = jpeg("--json --decode 1111010").json();
    assert_eq!(column(&report["symbols"], "code"), json!(["110", "0", "1110", "10", "11110"]));
    assert_eq!(report["bits"], json!([1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]));
    assert_eq!(report["huffval"], json!(b"EOAIU"));
    assert_eq!(report["message"]["text"], "UO");

    for flags in ["", "--steps", "--format dot", "--format svg"] {
        jpeg(flags).shows(&["BITS 1 1 1 1 1 0 0", "HUFFVAL 45 4F 41 49 55"]);
    }
    jpeg("--format c")
        .shows(&["huffman_bits[16] = { 1, 1, 1, 1, 1, 0,", "huffman_huffval[5] = { 0x45,"]);
    jpeg("--format rust").shows(&["BITS: [u8; 16] = [ 1, 1,", "HUFFVAL: [u8; 5] = [ 0x45, 0x4F,"]);
    jpeg("--format csv").shows(&["code,bits,huffval_index A,12,3,110,1,2 E,42,1,0,1,0"]);
    jpeg("--decode 11111").ends(1, "no codeword matches");
    jpeg("--tune").ends(2, "--tune");
    assert_eq!(run("codes --order jpeg --json", "").json()["huffval"], json!([]));
}

#[test]
fn in_jpeg_order_numbers_are_byte_values() {
    let report = run("codes --counts --order jpeg --json", "byte,count\n0,2\n1,9\n0xF0,1");
    assert_eq!(report.json()["huffval"], json!([1, 0, 240]));
    assert_eq!(report.stderr, "");
    run("codes --counts --order jpeg", "byte,count\n1,2\n0x01,9").ends(1, "byte 1 stands twice");
}

fn in_jpeg_order(symbols: &str) -> crate::Run {
    let rows = symbols.split(' ').zip(1..).map(|(symbol, count)| format!("{symbol};{count}\n"));
    run("codes --counts --order jpeg --json", format!("symbol;count\n{}", String::from_iter(rows)))
}

#[test]
fn in_jpeg_order_a_symbol_never_gets_another_value() {
    for symbols in [
        "00 01 0A 11 F0",
        "00 01 11 21",
        "0 1 10 17 EOB",
        "0/1 F/0",
        "(0,1) (15,0)",
        "0 1 9 A B",
        "AA FF",
        "$01 $F0",
        "01h F0h",
        "0x01 0x100",
        "0x01 ZRL",
        "1 2 256",
        "-1 0 1",
    ] {
        assert_eq!(in_jpeg_order(symbols).ends(1, "as 0x00 to 0xFF").stdout, "", "{symbols}");
    }
    assert_eq!(in_jpeg_order("0X0A 0xf0").json()["huffval"], json!([240, 10]));
    assert_eq!(in_jpeg_order("A B").ends(0, "ASCII codes").json()["huffval"], json!(b"BA"));
    assert_eq!(in_jpeg_order("s1 s2").ends(0, "sorted order").json()["huffval"], json!([1, 0]));
}

#[test]
fn jpeg_order_keeps_to_16_bits_and_256_symbols() {
    let steep = format!("{:?}", Vec::from_iter((0..20).map(|bit| 1 << bit)));
    let report = run("codes --counts --order jpeg --json", steep).json();
    assert_eq!(report["symbols"][0]["length"], 16);
    run("codes --counts --order jpeg", format!("{:?}", [1; 257])).ends(1, "symbol 256");
}

#[test]
fn a_limit_is_kept_or_the_least_possible_is_named() {
    let report = run("codes --counts --json --max-length 3", VOWELS).json();
    assert_eq!(column(&report["symbols"], "length"), json!([2, 2, 3, 2, 3]));
    run("codes --counts --max-length 2", VOWELS).ends(1, "the least possible limit is 3");
    run("codes --counts --max-length 24", VOWELS).ends(2, "--max-length");
}

#[test]
fn tuning_shrinks_table_and_payload_together() {
    let text = "Sphinx of black quartz, judge my vow; the five boxing wizards jump quickly.";
    let bits = |arguments| {
        let report = run(arguments, text).json();
        report["payload_bits"].as_u64().unwrap()
            + 4 * report["table"].as_str().unwrap().len() as u64
    };
    assert!(bits("codes --json --tune") < bits("codes --json"));
}

#[test]
fn steps_give_the_merged_weights() {
    let report = run("codes --json --steps", "abracadabra\n").json();
    assert_eq!(column(&report["merges"], "weight"), json!([2, 3, 4, 7, 12]));
    assert_eq!(report["payload_bits"], 28);
    run("codes --counts --steps --max-length 3", VOWELS).shows(&["has changed the depths"]);
}

#[test]
fn ascii_characters_are_bytes_and_other_symbols_are_numbered_in_order() {
    for (counts, alphabet, symbols, numbers) in [
        ("b,1\na,1", 256, json!(["a", "b"]), json!([97, 98])),
        ("é,1\na,1", 2, json!(["a", "é"]), json!([0, 1])),
        ("to,1\nor,0\nbe,1", 3, json!(["be", "to"]), json!([0, 2])),
        ("10,1\n9,1\n-1,1", 3, json!(["-1", "9", "10"]), json!([0, 1, 2])),
    ] {
        let report = run("codes --counts --json", counts).json();
        assert_eq!(report["alphabet"], alphabet);
        assert_eq!(column(&report["symbols"], "symbol"), symbols);
        assert_eq!(column(&report["symbols"], "index"), numbers);
    }
}

#[test]
fn row_order_does_not_settle_ties() {
    let [one, other] =
        ["x,1\nyy,1\nz,1\n", "z,1\nx,1\nyy,1\n"].map(|rows| run("codes --counts", rows));
    assert_eq!(one.text(), other.text());
}

#[test]
fn an_empty_file_and_a_lone_symbol_are_no_errors() {
    let empty = run("codes --json", "").json();
    assert_eq!((&empty["symbols"], &empty["payload_bits"]), (&json!([]), &json!(0)));
    run("codes --format svg", "").ends(1, "is empty");
    assert_eq!(column(&run("codes --json", "aaa").json()["symbols"], "code"), json!(["0"]));
}

#[test]
fn sums_beyond_64_bits_do_not_wrap() {
    let counts = format!("a,{0}\nb,{0}\nc,{0}\nd,{0}\n", u64::MAX);
    let payload = format!("\"payload_bits\": {},", 8 * u128::from(u64::MAX));
    run("codes --counts --json", counts).shows(&[&payload]);
}

#[test]
fn a_table_given_without_counts_gets_a_hint() {
    let file = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    std::fs::write(&file, VOWELS).unwrap();
    run_with(["codes", file.path().to_str().unwrap()], "").ends(0, "--counts reads it as a table");
}
