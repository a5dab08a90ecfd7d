//! `codes --encode` and `--decode`, with Huffman's code and with arithmetic coding.

use serde_json::json;

use crate::{SLIDES, VOWELS, column, run, run_with};

#[test]
fn a_message_goes_to_bits_and_back() {
    assert_eq!(run("codes --json --encode GAK", SLIDES).json()["message"]["bits"], "11101100");
    let decoded = run_with(["codes", "--json", "--decode", "11 101 100"], SLIDES).json();
    assert_eq!(decoded["message"]["text"], "GAK");
}

#[test]
fn words_are_matched_longest_first() {
    let words = "in,4\nto,2\ninto,1\n";
    let encoded = run_with(["codes", "--counts", "--json", "--encode", "into in to"], words).json();
    assert_eq!(encoded["message"]["symbols"], json!(["into", "in", "to"]));
    let bits = encoded["message"]["bits"].as_str().unwrap();
    let decoded = run(&format!("codes --counts --json --decode {bits}"), words).json();
    assert_eq!(decoded["message"]["text"], "into in to");
}

#[test]
fn iou_narrows_as_in_the_textbook() {
    let report = run("codes --counts --json --encode IOU --arithmetic", VOWELS).json();
    let arithmetic = &report["arithmetic"];
    assert_eq!(column(&arithmetic["intervals"], "low"), json!([0.37, 0.3763, 0.3763]));
    assert_eq!(column(&arithmetic["intervals"], "high"), json!([0.46, 0.4033, 0.37819]));
    assert_eq!(arithmetic["digits"], "011000001");
    assert_eq!(arithmetic["huffman_bits"], 10);
}

#[test]
fn digits_decode_in_every_spelling_and_with_either_ending() {
    let message = "EIEIOAEAEOOEIEEAOEIOEAEEOOIE";
    for radix in ["2", "10", "36", "37", "94", "95", "256"] {
        let shared = ["codes", "--counts", "--json", "--arithmetic", "--radix", radix];
        for (to_encode, to_decode) in
            [(&[][..], ["--length", "28"]), (&["--end", "U"], ["--end", "U"])]
        {
            let encoded =
                run_with([&shared, to_encode, &["--encode", message]].concat(), VOWELS).json();
            let digits = encoded["arithmetic"]["digits"].as_str().unwrap();
            let decoded =
                run_with([&shared[..], &to_decode, &["--decode", digits]].concat(), VOWELS);
            assert_eq!(decoded.json()["message"]["text"], message, "radix {radix}");
        }
    }
}

#[test]
fn each_fault_in_a_message_is_named() {
    for (flags, status, message) in [
        ("--encode AXE", 1, "X does not occur"),
        ("--encode Aé", 1, "é does not occur"),
        ("--decode 1000", 1, "000 is left over"),
        ("--decode 102", 1, "\"2\" is not a digit"),
        ("--arithmetic --decode 12 --length 1", 1, "radix 2 does not have"),
        ("--arithmetic --encode AUA --end U", 1, "stands inside the message"),
        ("--arithmetic --decode 0 --end A", 1, "no end-of-message symbol"),
        ("--arithmetic --decode 011", 2, "give --length N or --end SYMBOL"),
        ("--arithmetic --encode A --radix 257", 2, "--radix"),
        ("--arithmetic", 2, "--encode"),
    ] {
        run(&format!("codes --counts {flags}"), VOWELS).ends(status, message);
    }
}
