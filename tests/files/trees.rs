//! Directories, and the odd names and entries in them.

use crate::sandbox::Sandbox;

#[test]
fn recursion_skips_compressed_files_and_links_with_a_note() {
    let file = nibhuff::compress(b"old");
    let sandbox =
        Sandbox::with(&[("d/a", b"1"), ("d/e/b", b"2"), ("d/old.nh", &file), ("x/c", b"3")]);
    sandbox.shell("ln -s a d/link; ln -s ../x d/out; mkfifo d/fifo").succeeds();
    sandbox.run("compress d").exits(1, "d: is a directory; use -r");

    let notes = "nibhuff: d/fifo: is not a regular file; skipped\n\
                 nibhuff: d/link: is a symbolic link; skipped\n\
                 nibhuff: d/old.nh: already ends in .nh; skipped\n\
                 nibhuff: d/out: is a symbolic link; skipped\n";
    sandbox.run("compress -r --rm d").exits(0, notes);
    let names = ["d/a.nh", "d/e/b.nh", "d/fifo", "d/link", "d/old.nh", "d/out", "x/c"];
    assert_eq!(sandbox.names(), names);

    sandbox.run("decompress -qr --rm d").succeeds();
    assert_eq!(sandbox.names(), names.map(|name| name.trim_end_matches(".nh")));
    assert_eq!([sandbox.read("d/a"), sandbox.read("d/e/b")], [b"1", b"2"]);
}

/// Other systems refuse names that are not UTF-8.
#[test]
#[cfg(target_os = "linux")]
fn odd_names_work_and_are_escaped() {
    use std::os::unix::ffi::OsStrExt;

    let name = std::ffi::OsStr::from_bytes(b"d/caf\xE9\n\x1B[2J");
    let shown = r"d/caf\xE9\n\u{1b}[2J";
    let sandbox = Sandbox::with(&[]);
    sandbox.write(name, b"data");
    sandbox.shell("nibhuff compress -v --rm d/*").exits(0, &format!("{shown} -> {shown}.nh, "));
    let table = String::from_utf8(sandbox.run("list -r d").succeeds()).unwrap();
    assert!(table.ends_with(&format!("  {shown}.nh\n")));
    sandbox.run("decompress -r d").succeeds();
    assert_eq!(sandbox.read(name), b"data");
    sandbox.shell("nibhuff decompress d/*.nh").exits(1, &format!("{shown}: already exists"));
}
