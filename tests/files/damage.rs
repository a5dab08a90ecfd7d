//! Input that is damaged, or not ours: a clear error, no output file, and the source stays.

use crate::sandbox::{MIB, Sandbox, text};

#[test]
fn a_corrupt_input_leaves_nothing_behind() {
    let data = text(3 * MIB);
    let mut file = nibhuff::compress(&data);
    let in_second_chunk = file.len() / 2;
    file[in_second_chunk] ^= 1;
    let sandbox = Sandbox::with(&[("a.nh", &file)]);
    for threads in [1, 2] {
        let run = |flags| sandbox.run(&format!("decompress -T{threads} {flags} a.nh"));
        run("--rm").exits(1, "`decompress -c` recovers 1048576 bytes");
        assert_eq!(sandbox.names(), ["a.nh"]);
        assert!(run("-c").exits(1, "at offset") == data[..MIB]);
    }
}

#[test]
fn other_bytes_after_the_last_frame_are_an_error() {
    let frame = nibhuff::compress(b"abracadabra");
    for extra in [&b"\n"[..], &[0; 512], b"\x1F\x8B gzip"] {
        let sandbox = Sandbox::with(&[("a.nh", &[&frame, extra].concat())]);
        let words = format!("a.nh: other data follows the last frame (at offset {})", frame.len());
        for command in ["decompress --rm", "test", "list"] {
            sandbox.run(&format!("{command} a.nh")).exits(1, &words);
        }
        assert_eq!(sandbox.names(), ["a.nh"]);
    }
}

#[test]
fn a_file_cut_short_at_any_byte_is_an_error() {
    // Three chunks, so that some cuts fall between two.
    let file = nibhuff::compress(&[vec![0; 2 * MIB], text(100)].concat());
    let sandbox = Sandbox::with(&[]);
    (0..file.len()).for_each(|size| sandbox.write(format!("{size}.nh"), &file[..size]));
    for command in ["decompress --rm", "test", "list"] {
        let outcome = sandbox.run(&format!("{command} -r ."));
        assert_eq!(outcome.stderr.matches("the file is cut short").count(), file.len() - 1);
        assert_eq!(outcome.exits(1, "0.nh: is empty"), b"");
    }
    assert_eq!(sandbox.names().len(), file.len());
    assert!(sandbox.names().iter().all(|name| name.ends_with(".nh")));
}

#[test]
fn other_formats_are_named() {
    for (start, format) in [
        (&b"\x1F\x8B\x08\0\0\0\0\0"[..], "gzip"),
        (b"\x28\xB5\x2F\xFD\x24\0\x01\0", "zstd"),
        (b"\xFD7zXZ\0\0\x04", "xz"),
    ] {
        let sandbox = Sandbox::with(&[("a.nh", start), ("b.other", start)]);
        let words = format!("but {format} data; open it with `{format} -d`");
        sandbox.run("decompress a.nh").exits(1, &words);
        sandbox.run("decompress b.other").exits(1, &words);
        sandbox.pipe("-d", start).exits(1, &words);
        assert_eq!(sandbox.names(), ["a.nh", "b.other"]);
    }
}

#[test]
fn joined_files_are_both_decoded() {
    let file = [&b"abra"[..], b"", b"cadabra"].map(nibhuff::compress).concat();
    let sandbox = Sandbox::with(&[("a.nh", &file)]);
    sandbox.run("decompress a.nh").succeeds();
    assert_eq!(sandbox.read("a"), b"abracadabra");
}
