//! What is different on a terminal: compressed data is refused, and there are colour and a progress bar.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use crate::sandbox::{MIB, Outcome, Sandbox, text};

/// Well beyond the time that a bar takes to appear.
const STALL: Duration = Duration::from_secs(3);

/// A terminal's screen, and its end for programs.
fn terminal() -> (File, File) {
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
    let name = pty::ptsname(&screen, Vec::new()).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    (screen.into(), rustix::fs::open(name, flags, Mode::empty()).unwrap().into())
}

/// All that is shown until the other end is closed.
fn rest_of(mut screen: File) -> String {
    let mut shown = Vec::new();
    // Linux reports that closing as an error.
    let _ = screen.read_to_end(&mut shown);
    String::from_utf8_lossy(&shown).into()
}

/// The exit status and the screen of a command that runs wholly on a terminal.
fn on_terminal(mut command: Command) -> (Option<i32>, String) {
    let (screen, end) = terminal();
    command.stdin(end.try_clone().unwrap()).stdout(end.try_clone().unwrap()).stderr(end);
    let mut child = command.spawn().unwrap();
    drop(command);
    let shown = rest_of(screen);
    (child.wait().unwrap().code(), shown)
}

#[test]
fn only_decoded_data_is_for_a_terminal() {
    let sandbox = Sandbox::with(&[("a", b"hello"), ("a.nh", &nibhuff::compress(b"hello"))]);
    for (arguments, code, words) in [
        ("compress -c a", 1, "compressed data is not for a terminal"),
        ("", 1, "see --help"),
        ("compress -cf a", 0, "nib\x01"),
        ("decompress -c a.nh", 0, "hello"),
        ("decompress", 1, "standard input: is a terminal"),
    ] {
        let (status, shown) = on_terminal(sandbox.command(arguments));
        assert!(status == Some(code) && shown.contains(words), "{arguments}: {shown}");
    }
}

#[test]
fn colour_follows_no_color() {
    let sandbox = Sandbox::with(&[]);
    assert!(on_terminal(sandbox.command("test missing")).1.starts_with("\x1B["));
    let mut command = sandbox.command("test missing");
    command.env("NO_COLOR", "1");
    assert_eq!(on_terminal(command).1, "nibhuff: missing: No such file or directory\r\n");
}

/// Runs `command` on input that stalls.
fn slowly(mut command: Command, stderr: File) -> Outcome {
    let mut child = command.stdin(Stdio::piped()).stderr(stderr).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(&text(MIB)).unwrap();
    thread::sleep(STALL);
    child.wait_with_output().unwrap().into()
}

#[test]
fn long_work_shows_a_bar_with_the_rate_and_the_time_left() {
    let (sandbox, (screen, end)) = (Sandbox::with(&[("a", &text(8 * MIB))]), terminal());
    // The work stalls until the rest of its output is read.
    let mut child = sandbox.command("compress -c a").stderr(end).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let watcher = thread::spawn(|| rest_of(screen));
    thread::sleep(STALL);
    Outcome::from(child.wait_with_output().unwrap()).succeeds();
    let shown = watcher.join().unwrap();
    assert!(shown.contains("B/s") && shown.contains(" left"), "{shown:?}");
    assert!(shown.ends_with("\x1B[2K"), "the bar is not cleared: {shown:?}");
}

#[test]
fn quiet_work_and_a_filter_show_no_bar() {
    let sandbox = Sandbox::with(&[]);
    thread::scope(|scope| {
        for command in ["compress -q", "-c"].map(|arguments| sandbox.command(arguments)) {
            scope.spawn(|| {
                let (screen, end) = terminal();
                slowly(command, end).succeeds();
                assert_eq!(rest_of(screen), "");
            });
        }
    });
}

#[test]
fn a_file_gets_no_bar_and_no_colour() {
    let sandbox = Sandbox::with(&[]);
    let log = File::create(sandbox.path("log")).unwrap();
    slowly(sandbox.command("compress - missing"), log).exits(1, "");
    assert_eq!(sandbox.read("log"), b"nibhuff: missing: No such file or directory\n");
}
