//! `--rm`: the source goes only when the output can stand in for it.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::Path;

use rustix::process::Signal;

use crate::sandbox::{MIB, Outcome, Sandbox, send, text};

#[test]
fn the_source_goes_in_both_directions() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    sandbox.run("compress --rm a").succeeds();
    assert_eq!(sandbox.names(), ["a.nh"]);
    sandbox.run("decompress --rm a.nh").succeeds();
    assert_eq!((sandbox.names(), sandbox.read("a")), (vec!["a".into()], b"data".into()));
}

#[test]
fn the_source_stays_with_stdout_or_a_later_keep() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    sandbox.shell("nibhuff compress --rm -c a > b.nh").exits(0, "a: not removed");
    assert_eq!(sandbox.run("decompress -q --rm -c b.nh").succeeds(), b"data");
    sandbox.run("compress --rm -k a").succeeds();
    assert_eq!(sandbox.names(), ["a", "a.nh", "b.nh"]);
}

#[test]
fn a_link_is_not_removed() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    sandbox.shell("ln -s a link; nibhuff compress --rm link").exits(0, "link: not removed");
    assert_eq!(sandbox.names(), ["a", "link", "link.nh"]);
}

#[test]
#[ignore = "needs strace"]
fn the_output_and_its_directory_are_synced_before_the_source_goes() {
    let sandbox = Sandbox::with(&[("a", b"data"), ("dir/other", b"")]);
    let script = "strace -y -o trace -e trace=/sync,/rename,/link nibhuff --rm a -o dir/a.nh";
    sandbox.shell(script).succeeds();
    let trace = String::from_utf8(sandbox.read("trace")).unwrap();
    let steps = [
        ("fsync", "/.nibhuff-"),
        ("rename", "\"dir/a.nh\""),
        ("fsync", "/dir>"),
        ("unlink", "\"a\""),
    ];
    let mut lines = trace.lines();
    for (call, file) in steps {
        assert!(lines.any(|line| line.starts_with(call) && line.contains(file)), "{trace}");
    }
}

/// Compresses `a` by the slowest means, and stops that for `meanwhile`, which gets the unfinished output.
fn disturbed(meanwhile: impl FnOnce(&Sandbox, &Path)) -> (Sandbox, Outcome) {
    let sandbox = Sandbox::with(&[("a", &text(16 * MIB))]);
    sandbox.shell("chmod 600 a").succeeds();
    let child = sandbox.command("compress --rm -T1 --coder arithmetic a").spawn().unwrap();
    let output = sandbox.unfinished_output();
    send(Signal::STOP, &child);
    let mode = output.metadata().unwrap().mode();
    meanwhile(&sandbox, &output);
    send(Signal::CONT, &child);
    assert_eq!(mode & 0o077, 0, "the unfinished output is open to others");
    (sandbox, child.wait_with_output().unwrap().into())
}

#[test]
fn a_source_that_changes_meanwhile_stays() {
    let (sandbox, outcome) = disturbed(|sandbox, _| {
        let mut source = OpenOptions::new().write(true).open(sandbox.path("a")).unwrap();
        source.write_all(b"changed").unwrap();
    });
    outcome.exits(1, "a: not removed: it changed while it was read");
    assert!(sandbox.read("a").starts_with(b"changed"));
}

#[test]
fn the_source_stays_if_the_output_does_not_read_back() {
    let (sandbox, outcome) = disturbed(|_, output| {
        File::options().write(true).open(output).unwrap().write_all_at(b"damage", 100).unwrap();
    });
    outcome.exits(1, "a: kept, as its output does not read back");
    assert_eq!(sandbox.names(), ["a"]);
}
