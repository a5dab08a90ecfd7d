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

#[test]
#[ignore = "needs strace"]
fn many_small_files_share_their_syncs_and_keep_that_order() {
    let sandbox = Sandbox::with(&[]);
    (0..1000).for_each(|nth| sandbox.write(format!("d/{nth}"), b"data"));
    for command in ["compress", "decompress"] {
        sandbox
            .shell(&format!(
                "strace -y -o trace -e trace=/sync,/rename,/link,write nibhuff {command} -r --rm d"
            ))
            .succeeds();
        // How many files have come as far as each step.
        let [mut written, mut synced, mut named, mut durable, mut removed, mut syncs] = [0; 6];
        for line in String::from_utf8(sandbox.read("trace")).unwrap().lines() {
            match line.split_once('(').map_or("", |(call, _)| call) {
                "write" => written += 1,
                "syncfs" => (synced, durable) = (written, named),
                "fsync" if line.contains(".nibhuff-") => synced += 1,
                "fsync" => durable = named,
                call if call.starts_with("rename") => named += 1,
                call if call.starts_with("unlink") => removed += 1,
                _ => {}
            }
            syncs += usize::from(line.starts_with("syncfs") || line.starts_with("fsync"));
            assert!(removed <= durable && named <= synced, "too early: {line}");
        }
        // Elsewhere each file needs a sync of its own, and only the directory's are shared.
        let kind = sandbox.shell("stat -fc %T .").succeeds();
        let is_local =
            ["ext", "xfs", "btrfs", "tmpfs"].iter().any(|name| kind.starts_with(name.as_bytes()));
        assert_eq!(removed, 1000);
        assert!(syncs <= if is_local { 20 } else { 1020 }, "{syncs} syncs");
    }
    assert_eq!(sandbox.read("d/999"), b"data");
}

#[test]
fn files_that_wait_for_their_sync_end_as_if_done_in_turn() {
    let twice = nibhuff::compress(&nibhuff::compress(b"inner"));
    let sandbox = Sandbox::with(&[("a.nh", &nibhuff::compress(b"outer")), ("a.nh.nh", &twice)]);
    sandbox.run("decompress --rm a.nh a.nh.nh").succeeds();
    assert_eq!((sandbox.read("a"), sandbox.decoded("a.nh")), (b"outer".into(), b"inner".into()));

    let sandbox = Sandbox::with(&[("a.nh.nh", &twice)]);
    sandbox.run("decompress --rm a.nh.nh missing.nh a.nh").exits(1, "missing.nh: ");
    assert_eq!((sandbox.names(), sandbox.read("a")), (vec!["a".into()], b"inner".into()));
    sandbox.run("compress --rm a a.nh").exits(1, "a.nh: already ends in .nh");
}

#[test]
fn few_descriptors_are_enough_for_many_files() {
    let sandbox = Sandbox::with(&[]);
    (0..40).for_each(|nth| sandbox.write(format!("d/{nth}/a"), b"data"));
    sandbox.shell("ulimit -n 12; nibhuff -r --rm d").succeeds();
    assert!(sandbox.names().iter().all(|name| name.ends_with("/a.nh")));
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
