//! The real command, and the library, in a process that may map no more than 256 MiB.

use std::ffi::OsStr;
use std::process::{Command, Output};
use std::{env, fs};

use nibhuff::ErrorKind;

use crate::limits::{BOMB, boasts};

fn capped(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -v 262144 && exec "$0" "$@""#]).arg(program);
    command
}

fn nibhuff_test(file: &[u8]) -> Output {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("file.nh");
    fs::write(&path, file).unwrap();
    // Memory is constant for each thread, and the default is a thread for each of however many cores.
    capped(env!("CARGO_BIN_EXE_nibhuff")).args(["test", "-T2"]).arg(path).output().unwrap()
}

#[test]
fn the_command_refuses_huge_declared_sizes() {
    for (file, kind) in boasts() {
        let output = nibhuff_test(&file);
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(&kind.to_string()), "{output:?}");
    }
}

#[test]
fn the_command_tests_ten_gibibytes() {
    let output = nibhuff_test(&BOMB);
    assert!(output.status.success(), "{output:?}");
}

/// The test starts itself again under the cap, since no process can cap just one of its threads.
#[test]
fn the_library_reports_a_cap_that_memory_cannot_meet() {
    const UNDER_CAP: &str = "NIBHUFF_TEST_UNDER_CAP";
    if env::var_os(UNDER_CAP).is_some() {
        let error = nibhuff::decompress(&BOMB, usize::MAX).unwrap_err();
        assert_eq!(error.kind(), &ErrorKind::OutOfMemory { size: 10 << 30 });
        return;
    }
    let mut again = capped(env::current_exe().unwrap());
    let output = again.env(UNDER_CAP, "1").arg("a_cap_that_memory_cannot_meet").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
}
