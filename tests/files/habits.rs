//! What the users of gzip, zstd and xz type, and expect.

use nibhuff::{Compressor, Level, Options};
use serde_json::Value;

use crate::sandbox::{MIB, Sandbox, text};

#[test]
fn a_level_of_two_digits_is_the_best() {
    let data = [text(3000), b"0123".repeat(500), text(9000)].concat();
    let sandbox = Sandbox::with(&[("a", &data), ("-11", &data)]);
    let [fast, usual, best] = [Level::Fast, Level::Default, Level::Best]
        .map(|level| Compressor::new(Options::default().level(level)).compress(&data));
    assert!(fast != usual && usual != best && best != fast);
    for (arguments, file) in [
        ("-10 -c a", &best),
        ("-c11 a", &best),
        ("-22cT12 a", &best),
        ("compress a -c -11", &best),
        ("-19 -1 -c a", &fast),
        ("-cT11 a", &usual),
        ("-c -- -11", &usual),
    ] {
        assert!(sandbox.run(arguments).succeeds() == *file, "{arguments}");
    }
    sandbox.run("a -o11").succeeds();
    assert!(sandbox.run("-dc -10 11").succeeds() == data);
}

#[test]
fn the_later_of_z_and_d_counts() {
    let (sandbox, file) = (Sandbox::with(&[]), nibhuff::compress(b"data"));
    for arguments in ["-z", "--compress", "-dz", "compress -z"] {
        assert_eq!(sandbox.pipe(arguments, b"data").succeeds(), file, "{arguments}");
    }
    for arguments in ["-zd", "compress -d", "compress --best -z -d", "decompress -d"] {
        assert_eq!(sandbox.pipe(arguments, &file).succeeds(), b"data", "{arguments}");
    }
}

#[test]
fn dcf_copies_what_is_not_ours() {
    let file = nibhuff::compress(b"ours");
    for other in [&b""[..], b"\xB7", b"plain\n", b"\x1F\x8B gzip", &[0; 512], &text(2 * MIB)] {
        let sandbox = Sandbox::with(&[("other", other), ("a.nh", &file)]);
        assert!(sandbox.run("-dcf other a.nh").succeeds() == [other, b"ours"].concat());
        assert!(sandbox.pipe("decompress -f", other).succeeds() == other);
        sandbox.run("-dc other").exits(1, "other: ");
        sandbox.run("-df other -o out").exits(1, "other: ");
    }
    Sandbox::with(&[]).pipe("-dcf", &file[..4]).exits(1, "cut short");
}

fn padded(file: &[u8], block_size: usize) -> Vec<u8> {
    let mut padded = file.to_vec();
    padded.resize(file.len().next_multiple_of(block_size), 0);
    padded
}

#[test]
fn zeros_that_fill_a_block_pass_with_a_note() {
    let one_zero_short =
        (500..2000).map(text).find(|data| nibhuff::compress(data).len() == 511).unwrap();
    for (data, block_size) in [(one_zero_short, 512), (text(9), 10240), (text(3 * MIB), 2 * MIB)] {
        let frame = nibhuff::compress(&data);
        let (file, note) = (padded(&frame, block_size), format!("at offset {})", frame.len()));
        assert!(nibhuff::decompress(&file, usize::MAX).is_err());

        let sandbox = Sandbox::with(&[("a.nh", &file)]);
        sandbox.run("decompress --rm a.nh").exits(0, "a.nh: not removed");
        assert!(sandbox.read("a") == data && sandbox.read("a.nh") == file);
        assert!(sandbox.pipe("-dq", &file).succeeds() == data);
        for source in ["a.nh", "-"] {
            let run = |arguments| sandbox.pipe(&format!("{arguments} {source}"), &file);
            run("test").exits(0, &note);
            assert!(run("-d --range 5:").exits(0, &note) == data[5..]);
            run("-d --range 9M:").exits(1, "the data has no such byte");
            let listed: Value =
                serde_json::from_slice(&run("list --json").exits(0, &note)).unwrap();
            assert_eq!(listed["files"][0]["size"], data.len());
            assert_eq!(listed["files"][0]["compressed_size"], file.len());
        }
    }
}

#[test]
fn zeros_with_anything_among_them_are_no_padding() {
    let frame = nibhuff::compress(b"data");
    for at in [frame.len(), 511, 100_000, MIB - 1] {
        let mut file = padded(&frame, MIB);
        file[at] = 1;
        let sandbox = Sandbox::with(&[("a.nh", &file)]);
        for command in ["decompress", "test", "list"] {
            sandbox.run(&format!("{command} a.nh")).exits(1, "other data follows the last frame");
        }
    }
}

#[test]
fn a_directory_s_refusal_suggests_tar() {
    let sandbox = Sandbox::with(&[("dir/a", b"data")]);
    for command in ["compress", "decompress", ""] {
        sandbox.run(&format!("{command} dir")).exits(1, "tar -I nibhuff");
        sandbox.run(&format!("{command} dir -o all.nh")).exits(1, "tar -I nibhuff");
        sandbox.run(&format!("{command} -r dir -o all.nh")).exits(2, "tar -I nibhuff");
    }
    assert_eq!(sandbox.names(), ["dir/a"]);
}
