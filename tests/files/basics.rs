//! The commands and flags, when nothing goes wrong but the usage.

use nibhuff::{Coder, Compressor, Element, Layout, Level, Options};
use serde_json::{Value, json};

use crate::sandbox::{MIB, Outcome, Sandbox, text};

#[test]
fn files_round_trip_and_sources_stay() {
    for size in [0, 1, MIB, MIB + 1] {
        let data = text(size);
        let sandbox = Sandbox::with(&[("a.txt", &data)]);
        assert_eq!(sandbox.run("compress a.txt").succeeds(), b"");
        std::fs::remove_file(sandbox.path("a.txt")).unwrap();
        assert_eq!(sandbox.run("test a.txt.nh").succeeds(), b"");
        assert_eq!(sandbox.run("decompress a.txt.nh").succeeds(), b"");
        assert_eq!(sandbox.names(), ["a.txt", "a.txt.nh"]);
        assert!(sandbox.read("a.txt") == data);
    }
}

#[test]
fn any_number_of_threads_writes_the_bytes_of_the_library() {
    let data = text(5 * MIB + 7);
    let (sandbox, file) = (Sandbox::with(&[("a", &data)]), nibhuff::compress(&data));
    for threads in [0, 1, 2, 1000] {
        assert!(sandbox.run(&format!("compress -c -T{threads} a")).succeeds() == file);
        assert!(sandbox.pipe(&format!("compress -T{threads} -"), &data).succeeds() == file);
        assert!(sandbox.pipe(&format!("decompress -T{threads}"), &file).succeeds() == data);
    }
}

#[test]
fn flags_choose_the_options_of_the_library() {
    let data = [text(70_000), (0..9000u32).flat_map(|n| (n * n).to_le_bytes()).collect()].concat();
    let (sandbox, usual) = (Sandbox::with(&[("a", &data)]), Options::default());
    for (flags, options) in [
        ("--fast", usual.level(Level::Fast)),
        ("--best", usual.level(Level::Best)),
        ("-9 -1", usual.level(Level::Fast)),
        ("-9 -6", usual),
        ("--layout serial", usual.layout(Layout::Serial)),
        ("--coder runs", usual.coder(Coder::Runs)),
        ("--coder arithmetic", usual.coder(Coder::Arithmetic)),
        ("--element i32", usual.element(Element::I32)),
        ("--element u32", usual.element(Element::I32)),
        ("--element bytes", usual.element(Element::U8)),
        ("--element u8", usual.element(Element::U8)),
        ("--element bf16", usual.element(Element::Bf16)),
    ] {
        let file = sandbox.run(&format!("compress -c {flags} a")).succeeds();
        assert!(file == Compressor::new(options).compress(&data), "{flags}");
    }
}

#[test]
fn the_flags_of_gzip_work_without_a_command() {
    let sandbox = Sandbox::with(&[("a", b"abracadabra")]);
    let file = sandbox.pipe("", b"abracadabra").succeeds();
    assert_eq!(sandbox.pipe("--best -d", &file).succeeds(), b"abracadabra");
    sandbox.run("-kn a").succeeds();
    sandbox.run("-t a.nh").succeeds();
    assert_eq!(sandbox.run("-dc a.nh a.nh").succeeds(), b"abracadabraabracadabra");
    assert_eq!(sandbox.run("-l a.nh").succeeds(), sandbox.run("list a.nh").succeeds());
    sandbox.run("-d a").exits(1, "did you mean a.nh?");
}

#[test]
fn the_environment_chooses_the_kernel() {
    let data = text(100_000);
    let sandbox = Sandbox::with(&[("a", &data)]);
    let with_kernel = |name| -> Outcome {
        sandbox.command("compress -c a").env("NIBHUFF_KERNEL", name).output().unwrap().into()
    };
    for kernel in nibhuff::Kernel::available() {
        assert!(with_kernel(kernel.name()).succeeds() == nibhuff::compress(&data));
    }
    with_kernel("mmx").exits(1, "NIBHUFF_KERNEL: this CPU has no kernel `mmx`");
}

#[test]
fn verbose_gives_sizes_ratio_and_speed() {
    let outcome = Sandbox::with(&[("a", &[0; 1000])]).run("compress -v a");
    let size = nibhuff::compress(&[0; 1000]).len();
    assert!(outcome.stderr.ends_with("B/s\n"));
    outcome.exits(0, &format!("a -> a.nh, 1000 -> {size} bytes ({:.1}%), ", size as f64 / 10.0));
}

#[test]
fn list_gives_exact_sizes() {
    let file = [nibhuff::compress(&text(MIB + 5)), nibhuff::compress(b"abc")].concat();
    let sandbox = Sandbox::with(&[("a.nh", &file)]);
    let listed = sandbox.pipe("list --json a.nh missing -", &file).exits(1, "nibhuff: missing: ");
    let row = |name| json!({"name": name, "size": MIB + 8, "compressed_size": file.len(), "frames": 2, "chunks": 3});
    let expected = json!({"files": [row("a.nh"), row("-")]});
    assert_eq!(serde_json::from_slice::<Value>(&listed).unwrap(), expected);

    let table = String::from_utf8(sandbox.run("list a.nh a.nh").succeeds()).unwrap();
    let total: Vec<_> = table.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(total[..2], [2 * file.len(), 2 * (MIB + 8)].map(|size| size.to_string()));
}

#[test]
fn a_missing_file_does_not_stop_the_rest() {
    let sandbox = Sandbox::with(&[("a", b"first"), ("c", b"third")]);
    sandbox.run("compress -q a b c").exits(1, "nibhuff: b: ");
    assert_eq!([sandbox.decoded("a.nh"), sandbox.decoded("c.nh")], [b"first", b"third"]);
    assert_eq!(sandbox.run("decompress -c a.nh b.nh c.nh").exits(1, "b.nh: "), b"firstthird");
}

#[test]
fn names_that_give_no_output_are_refused() {
    let file = nibhuff::compress(b"data");
    let sandbox = Sandbox::with(&[("a.nh", &file), ("b", &file), ("dir/c", b"")]);
    sandbox.run("compress a.nh").exits(1, "a.nh: already ends in .nh");
    sandbox.run("decompress b").exits(1, "b: does not end in .nh");
    assert_eq!(sandbox.names().len(), 3);
    assert_eq!(sandbox.run("decompress b -o -").succeeds(), b"data");
}

#[test]
fn wrong_usage_exits_with_2_and_touches_nothing() {
    let sandbox = Sandbox::with(&[("a", b"1"), ("b", b"2")]);
    for (arguments, words) in [
        ("compress a b -o out", "--output takes one input"),
        ("compress a -c -o out", "cannot be used with"),
        ("compress a -T many", "invalid value"),
        ("compress a --element f8", "possible values"),
        ("decompres a", "'decompress'"),
        ("--rm decompress a", "options go after the command"),
    ] {
        sandbox.run(arguments).exits(2, words);
    }
    assert_eq!(sandbox.names(), ["a", "b"]);
}

#[test]
fn help_completions_and_manual_know_the_flags() {
    let sandbox = Sandbox::with(&[]);
    for (arguments, words) in [
        ("--help", "tar -I nibhuff"),
        ("decompress --help", "Examples:"),
        ("completions bash", "--range"),
        ("completions zsh", "--range"),
        ("completions fish", "-l range"),
        ("man", ".SH \"NIBHUFF DECOMPRESS\""),
    ] {
        let printed = String::from_utf8(sandbox.run(arguments).succeeds()).unwrap();
        assert!(printed.contains(words), "{arguments}");
    }
}
