//! Work that is cut off by a signal or a full disk leaves nothing behind.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::process::Signal;

use crate::sandbox::{MIB, Sandbox, send, text};

#[test]
fn a_signal_leaves_only_the_source() {
    let data = text(16 * MIB);
    let sandbox = Sandbox::with(&[("a", &data)]);
    for signal in [Signal::INT, Signal::TERM] {
        let mut child = sandbox.command("compress --rm -T1 --coder arithmetic a").spawn().unwrap();
        sandbox.unfinished_output();
        send(signal, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_eq!(sandbox.names(), ["a"]);
    }
    assert!(sandbox.read("a") == data);
}

#[test]
fn a_signal_is_heeded_while_the_input_stalls_or_as_it_ends() {
    let sandbox = Sandbox::with(&[("out", b"old")]);
    for does_input_end in [false, true] {
        let mut child = sandbox.command("compress -fo out").stdin(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take();
        input.as_mut().unwrap().write_all(&text(MIB)).unwrap();
        sandbox.unfinished_output();
        send(Signal::INT, &child);
        input.take_if(|_| does_input_end);
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
        assert_eq!((sandbox.names(), sandbox.read("out")), (vec!["out".into()], b"old".into()));
    }
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    let sandbox = Sandbox::with(&[("a", &text(2 * MIB))]);
    // `cat` cannot finish before the command has set itself up and begun to read.
    let script = "mkfifo fifo; trap '' HUP; nibhuff -o out < fifo &
                  { cat a; kill -HUP $!; } > fifo; wait $!";
    sandbox.shell(script).succeeds();
    assert!(sandbox.decoded("out") == text(2 * MIB));
}

#[test]
fn a_full_disk_leaves_only_the_source() {
    let data = text(3 * MIB);
    let sandbox = Sandbox::with(&[("a", &data), ("b.nh", &nibhuff::compress(&data))]);
    // A limit on the size of files makes a write fail half way, as a full disk does.
    sandbox.shell("ulimit -f 1000; nibhuff --rm a").exits(1, "nibhuff: a.nh: File too large");
    sandbox.shell("ulimit -f 1000; nibhuff -d --rm b.nh").exits(1, "nibhuff: b: File too large");
    assert_eq!(sandbox.names(), ["a", "b.nh"]);
}
