//! `--columns`, `--encoding` and `--exact`, and the notes and refusals that name them.

use serde_json::json;

use crate::counts_printed::read;
use crate::{run, utf16};

#[test]
fn columns_are_chosen_by_name_or_by_number() {
    for file in [
        "Sign\tProse\tVerse\nx\t1\t60\ny\t2\t25",
        "Sign  Prose  Verse\nx         1     60\ny         2     25",
        r#"[{"Sign": "x", "Prose": 1, "Verse": 60}, {"Sign": "y", "Prose": 2, "Verse": 25}]"#,
        r#"{"Sign": ["x", "y"], "Prose": [1, 2], "Verse": [60, 25]}"#,
    ] {
        let listing = r#"the columns are 1 "Sign", 2 "Prose", 3 "Verse""#;
        run("codes --counts", file).ends(1, listing).ends(1, "--columns");
        for columns in ["Sign,Verse", "sign,VERSE", "1,3", "Sign,3"] {
            assert_eq!(read(&format!("--columns {columns}"), file), json!({"x": 60, "y": 25}));
        }
        run("codes --counts --columns Sign,Drama", file).ends(1, "\"Drama\"").ends(1, listing);
        run("codes --counts --columns 1,4", file).ends(1, listing);
        run("codes --counts --columns Verse,3", file).ends(1, "one column for both");
    }
    run("codes --counts --columns a,b", "a,b,b\nx,1,2").ends(1, "several columns are named \"b\"");
    run("codes --counts --columns Sign", "").ends(2, "two names or numbers");
    run("codes --columns 1,2", "").ends(2, "--counts");
}

#[test]
fn columns_settle_what_would_be_guessed_or_refused() {
    for (file, columns) in [
        ("60 7\n25 9", "2,1"),
        ("60,7\n25,9", "2,1"),
        ("[[60, 1, 7], [25, 2, 9]]", "3,1"),
        ("x,y\n7,60\n9,25", "x,y"),
        ("Code,2023,2024\n7,1,60\n9,2,25", "Code,2024"),
        ("Code,7,9\nProse,1,2\nVerse,60,25", "Code,Verse"),
        ("byte,count 2023,count 2024\n7,1,60\n9,2,25", "1,3"),
    ] {
        assert!(run("codes --counts", file).stderr.contains("--columns"), "{file}");
        let flags = format!("--exact --columns {columns}");
        assert_eq!(read(&flags, file), json!({"7": 60, "9": 25}), "{file}");
    }
}

#[test]
fn an_encoding_can_be_given() {
    for (name, file, symbol) in [
        ("windows-1251", &b"\xE6\xF3\xEA;2\r\nx;1"[..], "жук"),
        ("latin-2", b"\xB3,2\nx,1", "ł"),
        ("Shift_JIS", b"\x95\x5C,2\nx,1", "表"),
        ("euc_kr", b"\xC7\xD1,2\nx,1", "한"),
        ("utf-16be", &utf16("é,2\nx,1", u16::to_be_bytes), "é"),
    ] {
        assert!(run("codes --counts", file).stderr.contains("--encoding"), "{name}");
        assert_eq!(read(&format!("--exact --encoding {name}"), file), json!({symbol: 2, "x": 1}));
    }
    assert_eq!(read("--encoding gbk", "\u{FEFF}é,1"), json!({"é": 1}));
    run("codes --counts --encoding utf-8", b"x,1\n\xE9,2").ends(1, "line 2: not valid UTF-8");
    run("codes --counts --encoding klingon", "").ends(2, "not a known encoding");
}

#[test]
fn exact_takes_each_row_as_it_is_written() {
    for (file, symbols) in [
        ("a,5\nb,3\ntotal,8", json!({"a": 5, "b": 3, "total": 8})),
        ("a,5\nb,3\nsum,9", json!({"a": 5, "b": 3, "sum": 9})),
        ("word,5\na,3\nb,1", json!({"word": 5, "a": 3, "b": 1})),
        ("symbol,count\n'a',5\n'b',3", json!({"'a'": 5, "'b'": 3})),
        ("      5 a \n      3 b ", json!({"a ": 5, "b ": 3})),
    ] {
        assert!(run("codes --counts", file).stderr.contains("--exact"), "{file}");
        assert_eq!(read("--exact", file), symbols);
    }
}

#[test]
fn exact_refuses_to_skip_or_guess() {
    for (file, message) in [
        (&b"My essay\na,1\nb,2"[..], "line 1: --exact"),
        (b"My essay\nsymbol,count\na,1", "line 1: --exact"),
        (b"a,1\n# rare\nb,2", "line 2: expected a symbol"),
        (b"a\t1\n(blank)\t\nb\t2", "line 2: --exact"),
        (b"a,1\n\xE9,2", "line 2: --exact"),
        (b"a;900\nb;1.200", "line 2: --exact"),
        (b"120,0\n55,1", "line 1: --exact"),
        (b"1,a,5\n2,b,3", "line 1: --exact"),
    ] {
        run("codes --counts", file).ends(0, "");
        run("codes --counts --exact", file).ends(1, message);
    }
}
