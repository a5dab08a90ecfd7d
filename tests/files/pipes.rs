//! The command among other programs.

use std::io::{self, Read, Write};
use std::process::Stdio;

use crate::sandbox::{MIB, Outcome, Sandbox, Way, both_ways, text};

#[test]
fn a_link_or_a_fifo_is_read_with_stdout() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    let file = nibhuff::compress(b"data");
    assert_eq!(sandbox.shell("ln -s a link; nibhuff compress -c link").succeeds(), file);
    let script = "mkfifo fifo; cat a > fifo & nibhuff compress -c fifo";
    assert_eq!(sandbox.shell(script).succeeds(), file);
    sandbox.run("compress fifo").exits(1, "fifo: is not a regular file; use -c");
}

#[test]
fn head_stops_it_without_a_message() {
    let data = text(4 * MIB);
    let sandbox = Sandbox::with(&[("a", &data), ("a.nh", &nibhuff::compress(&data))]);
    assert_eq!(sandbox.shell("nibhuff -dc a.nh a.nh | head -c 9").succeeds(), data[..9]);
    assert_eq!(sandbox.shell("nibhuff -c a | head -c 4").succeeds(), b"\xB7nib");
}

#[test]
fn tar_creates_and_extracts_an_archive() {
    let data = text(2 * MIB);
    let sandbox = Sandbox::with(&[("dir/a", &data), ("dir/deep/b", b"")]);
    // The long form of `-I`, which BSD's tar knows too.
    let script = "tar --use-compress-program nibhuff -cf all.tar.nh dir; rm -r dir
                  nibhuff test all.tar.nh; tar --use-compress-program nibhuff -xf all.tar.nh";
    sandbox.shell(script).succeeds();
    assert_eq!(sandbox.names(), ["all.tar.nh", "dir/a", "dir/deep/b"]);
    assert!(sandbox.read("dir/a") == data);
}

#[test]
#[cfg(target_os = "linux")]
fn pieces_from_split_decode_whole() {
    let data = text(3 * MIB);
    let script = "split -b 700000 --filter nibhuff a > all.nh; nibhuff -d < all.nh";
    assert!(Sandbox::with(&[("a", &data)]).shell(script).succeeds() == data);
}

#[test]
fn a_slow_pipe_s_finished_chunks_are_not_held_back() {
    let sandbox = Sandbox::with(&[]);
    for threads in ["-T1", "-T2"] {
        let mut first = sandbox.command(threads).stdin(Stdio::piped()).spawn().unwrap();
        let between = first.stdout.take().unwrap();
        let mut second = sandbox.command(threads).arg("-d").stdin(between).spawn().unwrap();
        let (data, mut back) = (text(MIB), vec![0; MIB]);
        for _ in 0..4 {
            first.stdin.as_mut().unwrap().write_all(&data).unwrap();
            second.stdout.as_mut().unwrap().read_exact(&mut back).unwrap();
            assert!(back == data);
        }
        assert!(first.wait().unwrap().success() && second.wait().unwrap().success());
    }
}

#[test]
fn tar_takes_a_command_and_its_flags() {
    for program in ["nibhuff compress", "nibhuff compress -19 -T2", "nibhuff -z"] {
        let sandbox = Sandbox::with(&[("dir/a", b"data")]);
        let script = format!(
            "tar --use-compress-program '{program}' -cf all.tar.nh dir
             for program in '{program}' 'nibhuff decompress'; do
                 rm -r dir; tar --use-compress-program \"$program\" -xf all.tar.nh
             done"
        );
        sandbox.shell(&script).succeeds();
        assert_eq!(sandbox.read("dir/a"), b"data");
    }
}

/// Runs the command between two non-blocking pipes that each stall for a while.
#[cfg(target_os = "linux")]
fn between_non_blocking_pipes(arguments: &str, input: &[u8]) -> Vec<u8> {
    use rustix::fs::{OFlags, fcntl_setfl};
    use std::{thread, time::Duration};

    let ((stdin, mut feed), (mut drain, stdout)) = (io::pipe().unwrap(), io::pipe().unwrap());
    fcntl_setfl(&stdin, OFlags::NONBLOCK).and(fcntl_setfl(&stdout, OFlags::NONBLOCK)).unwrap();
    let sandbox = Sandbox::with(&[]);
    let child = sandbox.command(arguments).stdin(stdin).stdout(stdout).spawn().unwrap();
    // A process that spins makes thousands of reads or writes in a stall.
    let stall = || {
        thread::sleep(Duration::from_millis(300));
        let counts =
            std::fs::read_to_string(format!("/proc/{}/io", child.id())).unwrap_or_default();
        let calls =
            counts.lines().filter_map(|line| line.strip_prefix("sysc")?[3..].parse::<u32>().ok());
        assert!(calls.sum::<u32>() < 1000, "{counts}");
    };
    let mut output = Vec::new();
    stall();
    thread::scope(|scope| {
        scope.spawn(move || feed.write_all(input));
        stall();
        drain.read_to_end(&mut output).unwrap();
    });
    Outcome::from(child.wait_with_output().unwrap()).succeeds();
    output
}

#[test]
#[cfg(target_os = "linux")]
fn a_non_blocking_pipe_is_waited_for() {
    for Way { command, input, output } in both_ways(&text(2 * MIB)) {
        assert!(between_non_blocking_pipes(command, &input) == output);
    }
    let counts: String = (0..5000).map(|symbol| format!("s{symbol},{}\n", symbol + 1)).collect();
    let usual = Sandbox::with(&[]).pipe("codes --counts -", counts.as_bytes()).succeeds();
    assert!(usual.len() > 1 << 16, "the text must not fit in a pipe");
    assert!(between_non_blocking_pipes("codes --counts -", counts.as_bytes()) == usual);
}

#[test]
#[ignore = "takes a minute"]
fn more_than_4_gib_go_through_a_pipe() {
    const SIZE: u64 = (4 << 30) + 1;
    // Each mebibyte starts with its number, so that none can stand in for another.
    let pieces = || {
        (0..4096u64).map(|nth| nth.to_le_bytes()).map(|number| {
            let mut piece = vec![0; MIB];
            piece[..8].copy_from_slice(&number);
            piece
        })
    };
    let pieces = || pieces().chain([b"!".to_vec()]);
    let sandbox = Sandbox::with(&[]);

    let mut child = sandbox.command("compress -o a.nh").stdin(Stdio::piped()).spawn().unwrap();
    pieces().for_each(|piece| child.stdin.as_mut().unwrap().write_all(&piece).unwrap());
    assert!(child.wait().unwrap().success());

    let listed = sandbox.run("list --json a.nh").succeeds();
    let listed: serde_json::Value = serde_json::from_slice(&listed).unwrap();
    assert_eq!(listed["files"][0]["size"], SIZE);
    assert_eq!(sandbox.run("decompress --range 4G: a.nh").succeeds(), b"!");

    let mut child = sandbox.command("decompress -c a.nh").spawn().unwrap();
    let (mut output, mut back) = (child.stdout.take().unwrap(), vec![0; MIB]);
    for piece in pieces() {
        output.read_exact(&mut back[..piece.len()]).unwrap();
        assert!(back[..piece.len()] == piece);
    }
    assert_eq!(io::copy(&mut output, &mut io::sink()).unwrap(), 0);
    assert!(child.wait().unwrap().success());
}
