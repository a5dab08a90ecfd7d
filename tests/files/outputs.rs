//! Which outputs are refused, which are written in place, and what a new file inherits.

use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::process::Stdio;
use std::time::{Duration, SystemTime};

use crate::sandbox::{MIB, Outcome, Sandbox, text};

#[test]
fn the_input_is_never_the_output() {
    let sandbox = Sandbox::with(&[("a", b"precious")]);
    sandbox.shell("ln a hard; ln -s a soft; ln -s . here; ln -s a a.nh").succeeds();
    for rest in [
        "a -o a",
        "a -o ./here/a",
        "a -o hard",
        "a -o soft",
        "soft -o a",
        "a",
        "-o a < a",
        "-c a >> a",
    ] {
        sandbox.shell(&format!("nibhuff compress -f --rm {rest}")).exits(1, "is the input too");
        assert_eq!(sandbox.read("a"), b"precious");
    }
}

#[test]
fn an_existing_output_needs_force() {
    let sandbox = Sandbox::with(&[("a", b"new"), ("a.nh", b"old")]);
    sandbox.run("compress --rm a").exits(1, "nibhuff: a.nh: already exists; use -f");
    sandbox.run("decompress -f a.nh").exits(1, "not a nibhuff file");
    assert_eq!([sandbox.read("a"), sandbox.read("a.nh")], [b"new", b"old"]);
    sandbox.run("compress -f a").succeeds();
    assert_eq!(sandbox.decoded("a.nh"), b"new");
}

/// Compresses into `out`, and calls `meanwhile` when that is half done.
fn half_way(sandbox: &Sandbox, flags: &str, meanwhile: impl FnOnce()) -> Outcome {
    let mut command = sandbox.command(&format!("compress {flags} -o out"));
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(&text(MIB)).unwrap();
    sandbox.unfinished_output();
    meanwhile();
    child.wait_with_output().unwrap().into()
}

#[test]
fn the_old_file_stays_until_the_new_one_is_whole() {
    let sandbox = Sandbox::with(&[("out", b"old")]);
    half_way(&sandbox, "-f", || assert_eq!(sandbox.read("out"), b"old")).succeeds();
    assert!(sandbox.decoded("out") == text(MIB));
}

#[test]
fn a_file_that_appears_meanwhile_is_not_replaced() {
    let sandbox = Sandbox::with(&[]);
    half_way(&sandbox, "", || sandbox.write("out", b"theirs")).exits(1, "out: already exists");
    assert_eq!((sandbox.names(), sandbox.read("out")), (vec!["out".into()], b"theirs".into()));
}

#[test]
fn a_link_with_the_output_s_name_is_not_followed() {
    let sandbox = Sandbox::with(&[("a", b"data"), ("other", b"precious")]);
    sandbox.shell("ln -s other a.nh; nibhuff compress a").exits(1, "already exists");
    sandbox.run("compress -f a").succeeds();
    assert_eq!(sandbox.read("other"), b"precious");
    assert_eq!(sandbox.decoded("a.nh"), b"data");
}

#[test]
fn mode_and_date_are_those_of_the_source() {
    let date = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    for mode in [0o600, 0o444, 0o775] {
        let sandbox = Sandbox::with(&[("a", b"data")]);
        let source = File::open(sandbox.path("a")).unwrap();
        source.set_modified(date).unwrap();
        source.set_permissions(Permissions::from_mode(mode)).unwrap();
        sandbox.shell("umask 027; nibhuff compress a; nibhuff decompress a.nh -o b").succeeds();
        for name in ["a.nh", "b"] {
            let output = sandbox.path(name).metadata().unwrap();
            assert_eq!((output.mode() & 0o7777, output.modified().unwrap()), (mode, date));
        }
    }
}

#[test]
fn an_output_from_a_pipe_follows_the_umask_or_the_file_that_it_replaces() {
    let sandbox = Sandbox::with(&[]);
    for script in ["umask 027; echo | nibhuff -o out", "umask 0; echo | nibhuff -fo out"] {
        sandbox.shell(script).succeeds();
        assert_eq!(sandbox.path("out").metadata().unwrap().mode() & 0o777, 0o640);
    }
}

#[test]
fn a_fifo_is_written_to_and_left_as_it_is() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    sandbox.shell("chmod 600 a; mkfifo -m 644 fifo").succeeds();
    let before = sandbox.path("fifo").metadata().unwrap();
    sandbox
        .shell("cat fifo > got & nibhuff compress -f --rm a -o fifo; wait")
        .exits(0, "not removed");
    assert_eq!(sandbox.decoded("got"), b"data");
    sandbox.shell("cat fifo & nibhuff decompress -f a -o fifo").exits(1, "not a nibhuff file");

    let after = sandbox.path("fifo").metadata().unwrap();
    assert_eq!((after.ino(), after.mode()), (before.ino(), before.mode()));
    assert_eq!(sandbox.names(), ["a", "fifo", "got"]);
}

#[test]
fn a_device_is_written_to_and_left_as_it_is() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    let mode = fs::metadata("/dev/null").unwrap().mode();
    sandbox.run("compress --rm a -o /dev/null").exits(0, "a: not removed");
    let after = fs::metadata("/dev/null").unwrap();
    assert!(after.file_type().is_char_device() && after.mode() == mode);
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
#[cfg(target_os = "linux")]
fn four_bytes_to_a_full_device_fail() {
    let sandbox = Sandbox::with(&[("a", b"four"), ("a.nh", &nibhuff::compress(b"four"))]);
    for arguments in ["-c a", "-dc a.nh", "-d --range 0:4 a.nh", "list a.nh", "man"] {
        let outcome = sandbox.shell(&format!("nibhuff {arguments} > /dev/full"));
        outcome.exits(1, "nibhuff: standard output: No space left on device\n");
    }
    sandbox.run("decompress a.nh -o /dev/full").exits(1, "nibhuff: /dev/full: No space left");
}
