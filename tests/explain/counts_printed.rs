//! `codes --counts` on what Python, NumPy, pandas and R print, and on tables that do not run down.

use serde_json::{Value, json};

use crate::run;

/// Each symbol with its count.
#[track_caller]
pub fn read(flags: &str, file: impl AsRef<[u8]>) -> Value {
    let report = run(format!("codes --counts --json {flags}").trim_end(), &file);
    assert_eq!(report.status, Some(0), "{}: {}", file.as_ref().escape_ascii(), report.stderr);
    let pair = |row: &Value| (row["symbol"].as_str().unwrap().to_owned(), row["count"].clone());
    Value::Object(report.json()["symbols"].as_array().unwrap().iter().map(pair).collect())
}

#[track_caller]
fn assert_all_give(expected: Value, files: &[&str]) {
    for file in files {
        assert_eq!(read("", file), expected, "{file}");
    }
}

fn xyz() -> Value {
    json!({"x": 60, "y": 25, "z": 15})
}

#[test]
fn python_literals_are_read() {
    let files = [
        "{'x': 60, 'y': 25, 'z': 15}",
        "Counter({'x': 60,\n         'y': 25,\n         'z': 15})",
        "[('x', 60), ('y', 25), ('z', 15)]",
        "[(60, 'x'), (25, 'y'), (15, 'z')]",
        "('x', 60)\n('y', 25)\n('z', 15)\n",
        "dict_items([(b'x', 60), (b'y', 25), (b'z', 15)])",
        "defaultdict(<class 'int'>, {'x': 60, 'y': 25, 'z': 15})",
        "freq = {\n    'x': 60,  # the commonest\n    'y': 25,\n    'z': 15,\n}\n",
        "dict(x=60, y=25, z=15)",
        "{'x': Decimal('0.6'), 'y': Decimal('0.25'), 'z': Decimal('0.15')}",
        "{np.str_('x'): np.int64(60), np.str_('y'): np.int64(25), np.str_('z'): np.int64(15)}",
        "(array(['x', 'y', 'z'], dtype='<U1'), array([60, 25, 15]))",
        "UniqueCountsResult(values=array(['x', 'y', 'z'], dtype='<U1'), counts=array([60, 25, 15]))",
        "[['x' '60']\n ['y' '25']\n ['z' '15']]",
    ];
    assert_all_give(xyz(), &files);
    assert_eq!(read("", "{0: Fraction(1, 3), 7: Fraction(1, 2)}"), json!({"0": 2, "7": 3}));
    assert_eq!(read("", "(array([3, 9]), array([5, 7]))"), json!({"3": 5, "9": 7}));
}

#[test]
fn python_strings_lose_their_quotes_and_escapes() {
    let files = [
        r#"{' ': 6, ':': 5, ',': 4, "'": 3, '\n': 2, '\x00\U0001f600': 1}"#,
        "' ': 6\n':': 5\n',': 4\n\"'\": 3\n'\\n': 2\n'\\x00\\U0001f600': 1",
        "' ' 6\n':' 5\n',' 4\n\"'\" 3\n'\\n' 2\n'\\x00\\U0001f600' 1",
        "6,' '\n5,':'\n4,','\n3,\"'\"\n2,'\\n'\n1,'\\x00\\U0001f600'",
        r#"{" ": 6, ":": 5, ",": 4, "'": 3, "\n": 2, "\u0000\ud83d\ude00": 1}"#,
    ];
    assert_all_give(json!({" ": 6, ":": 5, ",": 4, "'": 3, "\n": 2, "\0😀": 1}), &files);
    assert_eq!(read("", "'tis,2\n'a',1"), json!({"'tis": 2, "'a'": 1}));
    assert_eq!(read("", "      2 'a'\n      1 'b'"), json!({"'a'": 2, "'b'": 1}));
}

#[test]
fn pandas_is_read_as_it_prints_and_saves() {
    let files = [
        "x    60\ny    25\nz    15\ndtype: int64",
        "kind\nx    0.60\ny    0.25\nz    0.15\nName: proportion, dtype: float64\n",
        "  kind  count\n0    x     60\n1    y     25\n2    z     15",
        "   0   1\n2  z  15\n1  y  25\n0  x  60\n\n[3 rows x 2 columns]",
        "      count  share\nkind              \nx        60    0.6\ny        25    0.3\nz        15    0.1",
        ",0\nx,60\ny,25\nz,15",
        ",kind,seen\n2,z,15\n0,x,60\n1,y,25",
        "|    | kind |   seen |\n|---:|:-----|-------:|\n|  0 | x | 60 |\n|  1 | y | 25 |\n|  2 | z | 15 |",
        r#"{"kind":{"0":"x","1":"y","2":"z"},"count":{"0":60,"1":25,"2":15}}"#,
        r#"{"0":{"a":"x","b":60},"1":{"a":"y","b":25},"2":{"a":"z","b":15}}"#,
        r#"{"x":{"count":60},"y":{"count":25},"z":{"count":15}}"#,
        r#"{"name":"count","index":["x","y","z"],"data":[60,25,15]}"#,
        r#"{"columns":["kind","n"],"index":[0,1,2],"data":[["x",60],["y",25],["z",15]]}"#,
        r#"{"schema":{},"data":[{"index":0,"a":"x","b":60},{"index":1,"a":"y","b":25},{"index":2,"a":"z","b":15}]}"#,
        "{\"a\":\"x\",\"b\":60}\n{\"a\":\"y\",\"b\":25}\n{\"a\":\"z\",\"b\":15}\n",
        "{'count': [60, 25, 15], 'kind': ['x', 'y', 'z']}",
    ];
    assert_all_give(xyz(), &files);
    assert_eq!(read("", "7    1\n3    2\n9    3\ndtype: int64"), json!({"7": 1, "3": 2, "9": 3}));
}

#[test]
fn printed_symbols_may_hold_spaces() {
    let files = [
        "town\n            9\nNew York    5\nSan Jose    3\n\\n          1\nName: count, dtype: int64",
        "       town  n\n0            9\n1  New York  5\n2  San Jose  3\n3        \\n  1",
        "          n\ntown       \n          9\nNew York  5\nSan Jose  3\n\\n        1",
    ];
    assert_all_give(json!({" ": 9, "New York": 5, "San Jose": 3, "\n": 1}), &files);
    assert_eq!(read("", "\n    #  a \n 9  5  3 \n"), json!({" ": 9, "#": 5, "a": 3}));
    assert_eq!(read("", "   n    h\n#  5  0.5\n,  3  0.3"), json!({"#": 5, ",": 3}));
}

#[test]
fn r_is_read_as_it_prints_and_saves() {
    let files = [
        "v\n x  y  z \n60 25 15 \n",
        "c(x = 60L, y = 25L, z = 15L)",
        "  Var1 Freq\n1    x   60\n2    y   25\n3    z   15",
        "# A tibble: 3 × 2\n  v         n\n  <chr> <int>\n1 x        60\n2 y        25\n3 z        15",
        "\"\";\"Var1\";\"Freq\"\n\"1\";\"x\";60\n\"2\";\"y\";25\n\"3\";\"z\";15",
        "\"\",\"x\"\n\"x\",60\n\"y\",25\n\"z\",15",
        "\"v\" \"Freq\"\n\"1\" \"x\" 60\n\"2\" \"y\" 25\n\"3\" \"z\" 15",
        "v Freq\n1 x 60\n2 y 25\n3 z 15",
    ];
    assert_all_give(xyz(), &files);
    let wrapped = "\n   1    2    5 \n1200 4200  900 \n   8 \n  70 \n";
    assert_eq!(read("", wrapped), json!({"1": 1200, "2": 4200, "5": 900, "8": 70}));
    let numbers = "\"\",\"v\",\"Freq\"\n\"1\",\"5\",2\n\"2\",\"8\",1";
    assert_eq!(read("", numbers), json!({"5": 2, "8": 1}));
}

#[test]
fn a_table_may_run_across() {
    let files = [
        "x,y,z\n60,25,15",
        "Survey\n\nx\ty\tz\r\n60%\t25%\t15%\r\n",
        "x;y;z;Total\n0,6;0,25;0,15;1",
        "Letter x y z\nNovels 60 25 15",
        "| Symbol | x | y | z |\n|---|---|---|---|\n| Count | 60 | 25 | 15 |\n| Bits | 1 | 2 | 2 |",
        ",x,y,z\n0,60,25,15",
        "    x   y   z\n0  60  25  15",
        r#"{"x": [60], "y": [25], "z": [15]}"#,
    ];
    assert_all_give(xyz(), &files);
    assert_eq!(read("", "letter,a,n,p\ncount,3,2,1"), json!({"a": 3, "n": 2, "p": 1}));
    assert_eq!(read("", "x,y\n2,1"), json!({"x": 2, "y": 1}));
    // These run down.
    assert_eq!(read("", "word,count,share\ncount,5,1"), json!({"count": 5}));
    assert_eq!(read("", "byte,count,length\n7,5,1"), json!({"7": 5}));
}

#[test]
fn a_bare_list_gives_the_counts_from_symbol_0_on() {
    let files = [
        "[1200   25\n    0   15]",
        "[1.2e+03 2.5e+01 0.0e+00 1.5e+01]",
        "array([1200.,   25.,    0.,   15.], dtype=float32)",
        "static const int counts[] = {1200, 25, 0, 15};",
        "c(1200, 25, 0, 15)",
        "1200 25 0 15",
        "1200, 25, 0, 15,\n",
        "count\n1200\n25\n0\n15\n\n",
        "[1] 1200   25\n[3]    0   15",
    ];
    for file in files {
        assert_eq!(read("--exact", file), json!({"0": 1200, "1": 25, "3": 15}), "{file}");
        assert_eq!(run("codes --counts --json", file).json()["alphabet"], 4, "{file}");
    }
}

#[test]
fn a_table_that_was_cut_short_in_print_is_refused() {
    for file in [
        "[ 5  7 ...  9 11]",
        "a    5\n    ..\nz    1\nLength: 90, dtype: int64",
        "     x   n\n0    a   5\n..  ..  ..\n89   z   1\n\n[90 rows x 2 columns]",
        "# A tibble: 90 × 2\n  v  n\n1 a  5\n2 b  4\n# ℹ 88 more rows",
        "[1] 5 7 9\n [ reached getOption(\"max.print\") -- omitted 87 entries ]",
    ] {
        run("codes --counts", file).ends(1, "left out");
    }
}
