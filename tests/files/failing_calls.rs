//! File systems that fail or lack a call, as NFS and FUSE mounts do. `strace` makes the call fail.

use crate::sandbox::{Outcome, Sandbox, Way, both_ways};

/// Runs the command, with each of `faults` as `CALLS:error=NAME`.
fn with_faults(sandbox: &Sandbox, faults: &[&str], arguments: &str) -> Outcome {
    let faults: String = faults.iter().map(|fault| format!(" -e inject={fault}")).collect();
    sandbox.shell(&format!("strace -o /dev/null{faults} nibhuff {arguments}"))
}

/// Which of the command's calls of `close`, from 1, are for a file with `name` in its path.
fn closes_of(name: &str, sandbox: &Sandbox, arguments: &str) -> Vec<usize> {
    let trace = sandbox.shell(&format!("strace -y -e trace=close nibhuff {arguments}")).stderr;
    let closes = (1..).zip(trace.lines().filter(|line| line.starts_with("close(")));
    let found: Vec<_> =
        closes.filter(|(_, line)| line.contains(name)).map(|(nth, _)| nth).collect();
    assert!(!found.is_empty(), "{trace}");
    found
}

#[test]
#[ignore = "needs strace"]
fn a_failed_close_leaves_the_old_file_and_the_source() {
    for Way { command, input, .. } in both_ways(b"data") {
        for flags in ["-f", "-f --rm"] {
            let fresh = || Sandbox::with(&[("a", &input), ("out", b"old")]);
            let arguments = format!("{command} {flags} a -o out");
            for nth in closes_of("/.nibhuff-", &fresh(), &arguments) {
                for (error, words) in
                    [("EDQUOT", "quota"), ("ENOSPC", "No space"), ("EIO", "error")]
                {
                    let (sandbox, fault) = (fresh(), format!("close:error={error}:when={nth}"));
                    with_faults(&sandbox, &[&fault], &arguments).exits(1, words);
                    assert_eq!(sandbox.names(), ["a", "out"]);
                    assert_eq!(sandbox.read("out"), b"old");
                }
            }
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_failed_close_of_standard_output_is_a_failure() {
    let sandbox = Sandbox::with(&[("a", b"data"), ("a.nh", &nibhuff::compress(b"data"))]);
    for arguments in ["-c a >", "-c a >>", "-dc a.nh >>", "list a.nh >", "codes a >", "man >"] {
        let arguments = format!("{arguments} result");
        let fault =
            format!("close:error=EDQUOT:when={}", closes_of("/result>", &sandbox, &arguments)[0]);
        with_faults(&sandbox, &[&fault], &arguments)
            .exits(1, "standard output: Disk quota exceeded");
    }
}

#[test]
#[ignore = "needs strace"]
fn an_output_is_written_without_renameat2_or_links() {
    for Way { command, input, output } in both_ways(b"data") {
        for faults in [
            &["renameat2:error=EINVAL:when=1"][..],
            &["renameat2:error=EINVAL:when=1", "/^link:error=EPERM"],
            &["renameat2:error=ENOSYS:when=1", "/^link:error=EOPNOTSUPP"],
            &["renameat2:error=EOPNOTSUPP:when=1", "/^link:error=ENOSYS"],
        ] {
            let sandbox = Sandbox::with(&[("a", &input)]);
            with_faults(&sandbox, faults, &format!("{command} a -o out")).succeeds();
            assert_eq!(sandbox.names(), ["a", "out"]);
            assert_eq!(sandbox.read("out"), output);
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn without_sync_both_files_stay() {
    for Way { command, input, output } in both_ways(b"data") {
        for (fault, words) in [
            ("EINVAL", "it cannot be synced: Invalid argument"),
            ("ENOSYS", "it cannot be synced: Function not implemented"),
            ("EOPNOTSUPP", "it cannot be synced: Operation not supported"),
            ("EINVAL:when=2", "its directory d cannot be synced: Invalid argument"),
            ("EIO:when=2", "its directory d cannot be synced: Input/output error"),
        ] {
            let sandbox = Sandbox::with(&[("d/a", &input)]);
            with_faults(
                &sandbox,
                &[&format!("fsync:error={fault}")],
                &format!("{command} --rm d/a -o d/out"),
            )
            .exits(1, &format!("d/a: not removed: d/out is written and kept, but {words}"));
            assert_eq!(sandbox.names(), ["d/a", "d/out"]);
            assert_eq!(sandbox.read("d/out"), output);
        }
    }
}

/// On macOS the first call is `F_FULLFSYNC`, which an SMB share refuses in this way.
#[test]
#[ignore = "needs strace"]
fn a_plain_fsync_stands_in_for_a_full_one() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    with_faults(&sandbox, &["fsync:error=EOPNOTSUPP:when=1+2"], "--rm a").succeeds();
    assert_eq!(sandbox.names(), ["a.nh"]);
}

#[test]
#[ignore = "needs strace"]
fn standard_output_is_never_given_a_length() {
    let sandbox = Sandbox::with(&[("a.nh", &nibhuff::compress(&[0; 1 << 18]))]);
    for redirection in [">", ">>"] {
        let script = format!("strace -qq -e trace=ftruncate nibhuff -dc a.nh {redirection} out");
        sandbox.shell(&script).succeeds();
    }
    assert!(sandbox.read("out") == [0; 2 << 18]);
}

#[test]
#[ignore = "needs strace"]
fn an_output_that_a_sync_has_lost_is_dropped_alone() {
    let sandbox = Sandbox::with(&[("d/10.nh", b"old")]);
    (10..60).for_each(|nth| sandbox.write(format!("d/{nth}"), b"data"));
    let faults = ["syncfs:error=EIO", "fsync:error=EIO:when=1"];
    with_faults(&sandbox, &faults, "-fr --rm d").exits(1, "d/10.nh: Input/output error");
    assert_eq!(sandbox.names()[..3], ["d/10", "d/10.nh", "d/11.nh"]);
    assert_eq!((sandbox.names().len(), sandbox.read("d/10.nh")), (51, b"old".into()));
}

#[test]
#[ignore = "needs strace"]
fn zeros_are_written_where_a_file_cannot_be_lengthened() {
    let data = vec![0; 100_000];
    let sandbox = Sandbox::with(&[("a.nh", &nibhuff::compress(&data))]);
    with_faults(&sandbox, &["ftruncate:error=EPERM"], "-d a.nh").succeeds();
    assert!(sandbox.read("a") == data);
}
