//! `codes --format`: exports that compile and decode, and symbols that stay text in every output.

use std::fs;
use std::process::Command;

use nibhuff::table::Table;

use crate::{SLIDES, VOWELS, column, run};

const AWKWARD: &str = r#"{" ": 9, "\"": 8, "<b>&": 7, "=1+1": 6, "é1": 5, "*/??/\\": 4,
    "\u001b[2J\u009b": 3, "a\nb": 2, "\u202e": 1}"#;

/// The symbols of [`AWKWARD`] in sorted order, each followed by a bar.
const SORTED: &str = "\x1b[2J\u{9b}| |\"|*/??/\\|<b>&|=1+1|a\nb|é1|\u{202e}|";

/// Each of these decodes every codeword as the export's comment says, and prints its symbol. Then it
/// writes the table's bytes and the lengths.
const RUST_MAIN: &str = r#"
fn main() {
    for (word, bits) in CODES.into_iter().zip(LENGTHS) {
        let mut index = 0;
        for length in 1..=usize::from(bits) {
            let rank = (word >> (usize::from(bits) - length)).wrapping_sub(SMALLEST[length]);
            if rank < PER_LENGTH[length] {
                print!("{}|", SYMBOLS[usize::from(BY_CODE[usize::from(index + rank)])]);
            }
            index += PER_LENGTH[length];
        }
    }
    use std::io::Write;
    std::io::stdout().write_all(&[&TABLE[..], &LENGTHS[..]].concat()).unwrap();
}"#;

#[cfg(unix)]
const C_MAIN: &str = r#"
#include <stdio.h>
int main(void) {
    for (unsigned symbol = 0; symbol < sizeof huffman_lengths; symbol++) {
        int index = 0, bits = huffman_lengths[symbol];
        for (int length = 1; length <= bits; length++) {
            int rank = (huffman_codes[symbol] >> (bits - length)) - huffman_smallest[length];
            if (0 <= rank && rank < huffman_per_length[length])
                printf("%s|", huffman_symbols[huffman_by_code[index + rank]]);
            index += huffman_per_length[length];
        }
    }
    fwrite(huffman_table, 1, sizeof huffman_table, stdout);
    fwrite(huffman_lengths, 1, sizeof huffman_lengths, stdout);
}
"#;

const RUSTC: [&str; 4] = ["rustc", "--edition=2021", "-Dwarnings", "-Adead_code"];
#[cfg(unix)]
const CC: [&str; 5] = ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror"];

/// Builds one program from the `files`, each a name and a text, and returns what it prints.
fn output_of(compiler: &[&str], files: &[(&str, &str)]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(compiler[0]);
    command.args(&compiler[1..]).args(["-o", "program.exe"]).current_dir(&folder);
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
        command.arg(name);
    }
    let built = command.output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    Command::new(folder.path().join("program.exe")).output().unwrap().stdout
}

fn assert_decodes(format: &str, main: &str, file: &str, compiler: &[&str]) {
    for order in ["richards", "deflate", "jpeg"] {
        let export = run(&format!("codes --counts --order {order} --format {format}"), AWKWARD);
        let output = output_of(compiler, &[(file, &[export.text(), main].concat())]);
        let arrays =
            output.strip_prefix(SORTED.as_bytes()).expect("each codeword gives its symbol");

        let report = run(&format!("codes --counts --order {order} --json"), AWKWARD).json();
        let expected: Vec<u8> =
            serde_json::from_value(column(&report["symbols"], "length")).unwrap();
        let (bytes, lengths) = arrays.split_at(arrays.len() - expected.len());
        let table = Table::from_bytes(bytes, expected.len()).unwrap();
        assert_eq!([table.lengths(), lengths], [&expected; 2]);
        assert_eq!(table.byte_len(), bytes.len());
    }
}

#[test]
fn the_rust_export_compiles_and_decodes() {
    assert_decodes("rust", RUST_MAIN, "decoder.rs", &RUSTC);
}

#[cfg(unix)]
#[test]
fn the_c_export_compiles_and_decodes() {
    assert_decodes("c", C_MAIN, "decoder.c", &CC);
}

/// Exports named `one` and `two`, in which `A` has 3 bits and 1.
fn named_exports(format: &str) -> [String; 2] {
    [("one", VOWELS), ("two", "A,1\nB,1")].map(|(name, counts)| {
        run(&format!("codes --counts --format {format} --name {name}"), counts).text().into()
    })
}

#[test]
fn named_rust_exports_go_into_one_module() {
    let main = r#"fn main() { print!("{} {}", ONE_LENGTHS[65], TWO_LENGTHS[65]); }"#;
    let source = named_exports("rust").concat() + main;
    assert_eq!(output_of(&RUSTC, &[("both.rs", &source)]), b"3 1");
}

#[cfg(unix)]
#[test]
fn named_c_exports_go_into_one_file_or_one_program() {
    let main = r#"
        #include <stdio.h>
        extern const uint8_t two_lengths[256];
        int main(void) { printf("%d %d", one_lengths[65], two_lengths[65]); }
    "#;
    let [one, two] = named_exports("c");
    assert_eq!(output_of(&CC, &[("both.c", &format!("{one}{two}{main}"))]), b"3 1");
    assert_eq!(output_of(&CC, &[("one.c", &(one + main)), ("two.c", &two)]), b"3 1");
}

#[test]
fn a_name_is_an_identifier_and_needs_source_code() {
    run("codes --format c --name 2-b", SLIDES).ends(2, "--name");
    run("codes --format svg --name tree", SLIDES).ends(2, "--name is for");
    run("codes --name tree", SLIDES).ends(2, "--format");
}

#[test]
fn arrays_have_the_narrowest_type() {
    let counts: Vec<_> = (0..18).map(|bit| 1 << bit).collect();
    let export = |limit| {
        run(
            &format!("codes --counts --order deflate --format c --max-length {limit}"),
            format!("{counts:?}"),
        )
    };
    export(8).shows(&["uint8_t huffman_codes[18]"]);
    export(9).shows(&["uint16_t huffman_codes[18]"]);
    export(17).shows(&["uint32_t huffman_codes[18]"]);
}

#[test]
fn no_output_can_steer_a_terminal() {
    for flag in ["--steps", "--json", "--format=rust", "--format=c", "--format=dot", "--format=svg"]
    {
        let output = run(&format!("codes --counts {flag}"), AWKWARD);
        assert!(
            !output.text().contains(|found: char| found.is_control() && found != '\n'),
            "{flag}"
        );
    }
    let report = run("codes --counts --json", AWKWARD).json();
    assert_eq!(report["symbols"][0]["symbol"], "\x1b[2J\u{9b}");
}

#[test]
fn markup_and_formulas_stay_text() {
    run("codes --counts --format svg", AWKWARD).shows(&[">&lt;b&gt;&amp;</text>"]);
    run("codes --counts --format dot", AWKWARD)
        .shows(&[r#"label="<b>&amp;\n7"#, r#"label="\"\n8"#]);
    let formulas = r#"{"=1+1": 1, "+x": 1, "-x": 1, "@x": 1, " =x": 1, "\tx": 1}"#;
    let csv = run("codes --counts --format csv", formulas);
    assert_eq!(csv.text().lines().filter(|row| row.starts_with("\"'")).count(), 6);
}

#[test]
fn a_tree_has_an_edge_for_each_bit_value_of_each_fork() {
    let dot = run("codes --format dot", SLIDES);
    let edges =
        |bit| dot.text().lines().filter(|line| line.contains("->") && line.contains(bit)).count();
    assert_eq!([edges("\"0\""), edges("\"1\"")], [10, 10]);
    dot.shows(&["[label=\"19\"]", r#"label="G\n5\n11""#]);
}

#[test]
fn a_large_tree_gives_each_symbol_a_line() {
    let svg = run("codes --format svg", Vec::from_iter(0..100u8));
    let labels = svg.text().lines().filter(|line| line.contains("bold"));
    let heights: Vec<f64> =
        labels.map(|line| line.split('"').nth(3).unwrap().parse().unwrap()).collect();
    assert_eq!(heights.len(), 100);
    assert!(heights.windows(2).all(|pair| pair[1] - pair[0] >= 20.0));
}
