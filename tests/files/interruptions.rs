//! Work that is cut off by a signal or a full disk leaves nothing behind.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::process::Signal;

use crate::sandbox::{MIB, Sandbox, Way, both_ways, send, text};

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
#[cfg(target_os = "linux")]
fn an_ignored_signal_stays_ignored() {
    for Way { command, input, output } in both_ways(&text(2 * MIB)) {
        let sandbox = Sandbox::with(&[("a", &input)]);
        // `cat` cannot finish before the command has set itself up and begun to read.
        let script = format!(
            "signals='HUP INT QUIT TERM ALRM USR1'; mkfifo fifo; trap '' $signals
             nibhuff {command} -o out < fifo &
             {{ cat a; for signal in $signals; do kill -$signal $!; done; }} > fifo; wait $!"
        );
        sandbox.shell(&script).succeeds();
        assert!(sandbox.read("out") == output);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn each_ending_signal_cleans_up_even_without_threads() {
    for Way { command, input, .. } in both_ways(&text(MIB + 9)) {
        for signal in [Signal::TERM, Signal::HUP, Signal::ALARM, Signal::USR1, Signal::USR2] {
            let sandbox = Sandbox::with(&[]);
            let mut command = sandbox.without_threads(&format!("{command} -o out"));
            let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
            let mut stalled = child.stdin.take().unwrap();
            stalled.write_all(&input[..input.len() - 1]).unwrap();
            sandbox.unfinished_output();
            send(signal, &child);
            assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
            assert_eq!(sandbox.names(), [""; 0]);
        }
    }
}

#[test]
fn a_signal_removes_the_outputs_that_wait_for_their_sync() {
    let sandbox = Sandbox::with(&[("a", b"1"), ("b", b"2"), ("c", &text(7 * MIB))]);
    let mut child = sandbox.command("compress --rm -T1 --coder arithmetic a b c").spawn().unwrap();
    while sandbox.names().len() < 6 {
        assert!(child.try_wait().unwrap().is_none(), "no three outputs were unfinished at once");
    }
    send(Signal::TERM, &child);
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
    assert_eq!(sandbox.names(), ["a", "b", "c"]);
}

#[test]
fn a_full_disk_leaves_only_the_source() {
    let data = text(3 * MIB);
    let sandbox = Sandbox::with(&[("a", &data), ("b.nh", &nibhuff::compress(&data))]);
    // A limit on the size of files makes a write fail half way, as a full disk does.
    sandbox.shell("ulimit -f 1000; nibhuff --rm a").exits(1, "nibhuff: a.nh: File too large");
    sandbox.shell("ulimit -f 1000; nibhuff -d --rm b.nh").exits(1, "nibhuff: b: File too large");
    assert_eq!(sandbox.names(), ["a", "b.nh"]);
    for arguments in ["-c a", "-dc b.nh"] {
        let outcome = sandbox.shell(&format!("ulimit -f 1000; nibhuff {arguments} >> log"));
        outcome.exits(1, "nibhuff: standard output: File too large");
    }
}
