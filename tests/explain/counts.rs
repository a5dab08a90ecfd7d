//! `codes --counts` on files as people save them: the clean file's result, or the line and the cause.

use serde_json::{Value, json};

use crate::{column, run, run_with, utf16};

fn read(file: impl AsRef<[u8]>, key: &str) -> Value {
    let report = run("codes --counts --json", &file);
    assert_eq!(report.status, Some(0), "{}: {}", file.as_ref().escape_ascii(), report.stderr);
    column(&report.json()["symbols"], key)
}

#[test]
fn every_layout_gives_the_clean_result() {
    for file in [
        "x,60\ny,25\nz,15",
        "symbol,count\r\nx,60\r\n\r\ny,25\r\n,\r\nz,15\r\n",
        "symbol,count\rx,60\ry,25\rz,15\r",
        "Count,Letter\n60,x\n25,y\n15,z\n",
        "\"Letter\", \"Count\"\n\"x\", \"60\"\n\"y\", \"25\"\n\"z\", \"15\"\n",
        "Letters in my essay\n\nx\t60\ny\t25\nz\t15\n",
        "Table 1\nsymbol count\nx 60\ny 25\nz 15\n",
        "sep=;\nUmfrage;\n;\nZeichen;Anteil\nx;0,6\ny;0,25\nz;0,15\nSumme;1\n",
        ",symbol,count,remark\n0,x,60,\n,,,checked\n1,y,25,\n2,z,15,rare\n",
        ",kind,Freq,Remarks\n1,x,60,\n2,y,25,\n3,z,15,rare\n",
        "# shares\nx: .6\ny: .25\nz: 1.5e-1\n",
        "x = 3/5\ny = 1/4\nz = 3/20\n",
        "x;60 %\ny;25,0 %\nz;15 %\n",
        "| symbol | count |\n|---|---|\n| x | 60 |\n| y | 25 |\n| z | 15 |\n",
        "```csv\nx,60\ny,25\nz,15\n```\n",
        "     15 z\n     25 y\n     60 x\n",
        "     15 z \n     25 y \n     60 x \n",
        "60 x\n25 y\n15 z\n",
        r#"{"z": 15, "y": 25, "x": 60,}"#,
        "// exported\n[[\"x\", 0.6], [\"y\", 0.25], [\"z\", 0.15]]",
        r#"[{"char": "x", "n": 60}, {"char": "y", "n": 25}, {"char": "z", "n": 15}]"#,
        r#"{"title": "essay", "counts": {"x": 60, "y": 25, "z": 15}, "total": 100}"#,
    ] {
        assert_eq!(read(file, "symbol"), json!(["x", "y", "z"]), "{file}");
        let counts: Vec<u64> = serde_json::from_value(read(file, "count")).unwrap();
        assert_eq!([counts[0] * 25, counts[2] * 25], [counts[1] * 60, counts[1] * 15], "{file}");
    }
}

#[test]
fn every_encoding_gives_the_same_symbols() {
    let (text, marked) = ("é\t2\r\n€\t1\r\n", "\u{FEFF}é\t2\r\n€\t1\r\n");
    for file in [
        text.into(),
        marked.into(),
        utf16(text, u16::to_le_bytes),
        utf16(marked, u16::to_le_bytes),
        utf16(marked, u16::to_be_bytes),
        b"\xE9\t2\r\n\x80\t1\r\n".into(),
    ] {
        assert_eq!(read(file, "symbol"), json!(["é", "€"]));
    }
}

#[test]
fn thousands_are_told_from_decimals() {
    for (file, counts) in [
        ("a,\"1,234\"\nb,900", [1234, 900]),
        ("a;1 234\nb;900", [1234, 900]),
        ("a;1'234\nb;900", [1234, 900]),
        ("Zeichen;Anzahl\na;1.234\nb;900", [1234, 900]),
        ("a;1.234.567\nb;1.234", [1234567, 1234]),
        ("a\t1,200\nb\t900", [1200, 900]),
        ("a\t1,234\nb\t5,678", [1234, 5678]),
        ("a;1.234,5\nb;3", [12345, 30]),
        ("a,1.234\nb,2", [1234, 2000]),
        ("a;0,125\nb;1", [125, 1000]),
    ] {
        assert_eq!(read(file, "count"), json!(counts), "{file}");
    }
}

#[test]
fn symbols_that_look_like_syntax_are_kept() {
    for (file, symbols) in [
        ("\" \",4\n\",\",3\n\"\"\"\",2\n\"\n\",1", json!(["\n", " ", "\"", ","])),
        ("      4  \n      3 ,\n      2 \"\n      1 #", json!([" ", "\"", "#", ","])),
        ("      4 a b\n      3 a \n      2 a", json!(["a", "a ", "a b"])),
        ("[,2\n],1", json!(["[", "]"])),
        ("count,5\nword,3\nnull,2\ntotal,1", json!(["count", "null", "total", "word"])),
        ("      5 1\n      7 2", json!(["1", "2"])),
        ("0 50\n1 7\n2 90", json!(["0", "1", "2"])),
    ] {
        assert_eq!(read(file, "symbol"), symbols, "{file}");
    }
}

#[test]
fn a_key_of_a_mapping_is_a_symbol_wherever_it_stands() {
    for file in [
        r#"{"a": 1, "b": 2, "total": 3}"#,
        r#"{"a": 1, "total": 3, "b": 2}"#,
        r#"{"a": 1, "b": 2, "total": 4}"#,
        r#"{"counts": {"a": 1, "b": 2, "total": 3}}"#,
        r#"{"a": {"count": 1}, "b": {"count": 2}, "total": {"count": 3}}"#,
        "Counter({'a': 1, 'b': 2, 'total': 3})",
        "dict_items([('a', 1), ('b', 2), ('total', 3)])",
        "c(a = 1, b = 2, total = 3)",
        "'a': 1\n'b': 2\n'total': 3",
    ] {
        assert_eq!(read(file, "symbol"), json!(["a", "b", "total"]), "{file}");
    }
    for file in
        [r#"{"letter": ["a", "b", "Total"], "count": [1, 2, 3]}"#, "'a': 1\n'b': 2\nTotal: 3"]
    {
        assert_eq!(read(file, "symbol"), json!(["a", "b"]), "{file}");
    }
}

#[test]
fn a_markdown_rule_may_have_any_number_of_dashes() {
    for rule in ["-|-", "--|--", " - | -- ", ":-|-:", ":-:|--", "---|-"] {
        for file in [
            format!("| symbol | count |\n|{rule}|\n| - | 3 |\n| x | 5 |\n"),
            format!("# Counts\n\nsymbol | count\n{rule}\n- | 3\nx | 5\n"),
            format!("| - | x |\n|{rule}|\n| 3 | 5 |\n"),
        ] {
            assert_eq!(read(&file, "symbol"), json!(["-", "x"]), "{file}");
            assert_eq!(read(&file, "count"), json!([3, 5]), "{file}");
        }
    }
    // Further down, it is the symbol `-` without its count.
    run("codes --counts", "|symbol|count|\n|-|-|\n|x|5|\n|-|-|").ends(1, "line 4");
}

#[test]
fn counts_alone_are_indexed_by_their_place() {
    for file in ["[12, 42, 9, 30, 7]", r#"{"counts": [12, 42, 9, 30, 7]}"#] {
        let report = run("codes --counts --json", file);
        assert_eq!(column(&report.json()["symbols"], "index"), json!([0, 1, 2, 3, 4]));
        assert_eq!(report.json()["table"], "72726");
        assert_eq!(report.stderr, "");
    }
}

#[test]
fn json_numbers_are_read_as_written() {
    assert_eq!(read(r#"{"x": 1e-400, "y": 1}"#, "symbol"), json!(["x", "y"]));
    assert_eq!(read("[[1e2, 1], [0.50, 1], [100, 1]]", "symbol"), json!(["0.50", "100", "1e2"]));
    let close = r#"{"x": 9007199254740993.0, "y": 9007199254740992.0}"#;
    assert_eq!(read(close, "count"), json!([9007199254740993u64, 9007199254740992u64]));
}

#[test]
fn the_commands_own_output_reads_back() {
    let file = "to,2\nbe,5\n\"or, not\",1";
    for arguments in ["codes --counts --json", "codes --counts --format csv"] {
        let output = run(arguments, file);
        assert_eq!(run(arguments, output.text()).text(), output.text());
    }
}

#[test]
fn what_is_skipped_or_guessed_is_told() {
    for (file, note) in [
        (&b"My essay\na,1\nb,2"[..], "line 1: skipped \"My essay\""),
        (b"a,1\nb,2\nTotal,3", "line 3: skipped the total"),
        (b"a,1\n\xE9,2", "line 2: not UTF-8, so read as Windows-1252"),
        (b"a;900\nb;1.200", "line 2: read \"1.200\" as thousands"),
        (b"120,0\n55,1\n31,2", "took the first number of each line as its symbol"),
        (b"symbol,count\n0,5\n1,7", "symbol 0 has index 48"),
        (b"symbol,count\n0,5\n1,7\n256,1", "symbol 256 has index 2"),
    ] {
        run("codes --counts", file).ends(0, note);
    }
}

#[test]
fn a_faulty_or_ambiguous_file_is_refused_with_its_line() {
    for (file, message) in [
        (&b"symbol,count\nx,1\ny,2\nx,3"[..], "\"x\" is on lines 2 and 4"),
        (br#"{"x": 1, "x": 2}"#, "line 1: the symbol \"x\" stands twice"),
        (b"x,1\r\n\r\ny,-2", "line 3: the count \"-2\" is negative"),
        (b"x,1\ny,NaN", "line 2: the count \"NaN\" is not a number"),
        (b"x,1\ny,1/0", "line 2: the count \"1/0\" is not a number"),
        (b"x,1O\ny,2\nz,3", "line 1: expected a symbol and a count"),
        (b"apple,\npear,2\nplum,3", "line 1: \"apple,\" may be a title"),
        (b"Table 1\nx 2\ny 3", "line 1: \"Table 1\" may be a title"),
        (b"x,1\ny,2\nTotal,4", "line 3: \"Total\" may be a total"),
        (b"x\t1,234\ny\t5", "line 1: \"1,234\" could have a decimal mark"),
        (b"x;0,5\ny;0.5", "line 2: \"0.5\" and line 1 disagree"),
        (b"x,50%\ny,0.5", "line 2: \"0.5\" is no percentage"),
        (b"symbol,count\nx,1,234\ny,5", "line 2: too many cells"),
        (b"5 1\n7 2", "line 1: either number could be the count"),
        (b"x,1\n\"y,2\nz,3\n", "line 2: a quote is not closed"),
        (b"x,18446744073709551616", "does not fit in 64 bits"),
        (
            b"x,1/4294967311\ny,1/4294967357",
            "line 2: with \"1/4294967357\", the common denominator",
        ),
        (b"\xC3\xA9,1\n\xE9,2", "line 2: not valid UTF-8"),
        (b"PK\x03\x04\x14\0\0\0\x08\0", "not text"),
        (b"{\"x\": 1,\n\"y\": null}", "line 2: expected a count"),
        (br#"{"x": 1, "y": [2]}"#, "line 1: expected a count"),
        (br#"{"counts": [1, 2], "symbols": ["x"]}"#, "differ in their length"),
        (br#"{"counts": {"x": 1}, "counts": {"x": 2}}"#, "the field \"counts\" stands twice"),
        (b"[{'char': 'x', 'n': 1,\n'n': 2}]", "line 2: the field \"n\" stands twice"),
        (br#"{"x": 1,234, "y": 5}"#, "line 1: expected a count"),
        (b"[1,234 5]", "line 1: expected a comma"),
        (b"{\"x\": 1,\n\"y\": 2", "line 2: the text ends before"),
        (br#"{"\ud83d": 1}"#, "unknown escape"),
        (b"60\n\n25\n15", "line 2: expected a count"),
        (b"60\nNA\n15", "line 2: the count \"NA\" is not a number"),
        (b"w,x,y,z\n60,25,n/a,1", "only their counts on line 2"),
        (b",kind,Freq\n1,x,\n2,y,", "line 1: the columns are"),
        (b"Freq,kind,\n60,x,1\n25,y,2", "line 2: too many cells"),
        (b"x,y,z\n60,25", "line 1: expected a symbol and a count"),
        (b"symbol,count\n1,2,345\n2,3,456", "line 2: too many cells"),
        (b"symbol,count\n", "no symbol with a count above 0"),
        (b"x,0\ny,0", "no symbol with a count above 0"),
    ] {
        assert_eq!(run("codes --counts", file).ends(1, message).stdout, "");
    }
}

#[test]
fn too_much_is_refused() {
    let one_too_many = format!("[{}1]", "1,".repeat(1 << 20));
    run("codes --counts", one_too_many).ends(1, "more than 1048576 symbols");
    run("codes --counts", format!("[[{}1]]", "1,".repeat(1 << 20))).ends(1, "longer than 1 MiB");

    run("codes --counts", "[".repeat(100_000)).ends(1, "nested more than 128 deep");

    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((256 << 20) + 1).unwrap();
    run_with(["codes", "--counts", file.path().to_str().unwrap()], "")
        .ends(1, "larger than 256 MiB");
}
