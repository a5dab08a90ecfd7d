//! A user with few rights, no threads or little memory.

use nibhuff::{Compressor, Level, Options};

use crate::sandbox::{MIB, Outcome, Sandbox, Way, both_ways, text};

/// Runs `script`, in which `confined` is the command without root's right to ignore modes.
fn as_user(sandbox: &Sandbox, script: &str) -> Outcome {
    let is_root = rustix::process::geteuid().is_root();
    let wrapper = if is_root { "setpriv --bounding-set=-all --inh-caps=-all" } else { "" };
    let reopen = format!("chmod -R u+rwx '{}'", sandbox.path("").display());
    sandbox.shell(&format!(
        "confined() {{ {wrapper} nibhuff \"$@\"; }}; trap \"{reopen}\" EXIT; {script}"
    ))
}

#[test]
fn the_parent_of_the_working_directory_need_not_be_searchable() {
    for Way { command, input, output } in both_ways(b"data") {
        let sandbox = Sandbox::with(&[("closed/open/a", &input), ("closed/open/old", b"")]);
        let script = format!(
            "cd closed/open; ln -s old link; chmod 0 ..
             confined {command} a -fo link; confined {command} --rm a -o new"
        );
        as_user(&sandbox, &script).succeeds();
        assert_eq!(
            sandbox.names(),
            ["link", "new", "old"].map(|name| format!("closed/open/{name}"))
        );
        assert!(
            sandbox.read("closed/open/new") == output && sandbox.read("closed/open/old") == output
        );
    }
}

#[test]
fn a_directory_that_cannot_be_written_is_named() {
    for Way { command, input, .. } in both_ways(b"data") {
        let sandbox = Sandbox::with(&[("a", &input), ("fixed/out", b"old")]);
        let outcome =
            as_user(&sandbox, &format!("chmod 555 fixed; confined {command} a -fo fixed/out"));
        assert!(outcome.stderr.contains("(-c)"), "{}", outcome.stderr);
        outcome.exits(1, "in the directory fixed: Permission denied");
        assert_eq!(sandbox.read("fixed/out"), b"old");
    }
}

#[test]
fn a_directory_that_cannot_be_opened_for_its_sync_keeps_both_files() {
    for Way { command, input, output } in both_ways(b"data") {
        let sandbox = Sandbox::with(&[("drop/a", &input)]);
        as_user(&sandbox, &format!("chmod 333 drop; confined {command} --rm drop/a -o drop/out")).exits(
            1,
            "drop/a: not removed: drop/out is written and kept, but its directory drop cannot be synced: \
             Permission denied",
        );
        assert_eq!((sandbox.read("drop/a"), sandbox.read("drop/out")), (input, output));
    }
}

#[test]
fn one_thread_is_enough() {
    for Way { command, input, output } in both_ways(&text(3 * MIB)) {
        let sandbox = Sandbox::with(&[("a", &input)]);
        let mut command = sandbox.without_threads(&format!("{command} -T4 --rm a -o out"));
        Outcome::from(command.output().unwrap()).succeeds();
        assert!(sandbox.names() == ["out"] && sandbox.read("out") == output);
    }
}

#[test]
fn too_little_memory_means_fewer_threads_or_a_clean_failure() {
    // Numbers need planes, and text the largest trees.
    let numbers = (0..MIB as u32 / 2).flat_map(|nth| (nth as f32).sqrt().to_le_bytes());
    let data: Vec<u8> = numbers.chain(text(MIB + 9)).collect();
    let best = Compressor::new(Options::default().level(Level::Best)).compress(&data);
    let at_best_level = Way { command: "--best", input: data.clone(), output: best };
    for Way { command, input, output } in both_ways(&data).into_iter().chain([at_best_level]) {
        let sandbox = Sandbox::with(&[("a", &input)]);
        let run = |kibibytes, rest: &str| {
            sandbox.shell(&format!("ulimit -v {kibibytes}; nibhuff {rest}"))
        };
        let works_within = |kibibytes: usize| {
            let outcome = run(kibibytes, &format!("{command} -T2 a -o out"));
            let has_worked = outcome.status.success();
            if has_worked {
                assert!(sandbox.read("out") == output);
                std::fs::remove_file(sandbox.path("out")).unwrap();
            } else {
                outcome.exits(1, "out of memory");
            }
            assert_eq!(sandbox.names(), ["a"]);
            has_worked
        };
        // The hardest limit is the lowest at which the command sets to work.
        let limits = || (4 << 10..64 << 10).step_by(256);
        let loads = limits().find(|&limit| run(limit, "--version").status.success()).unwrap();
        let lowest = limits().filter(|&limit| limit > loads + 1024).position(works_within);
        assert!(lowest.is_some_and(|refusals| refusals > 0), "{command}");
        assert!(works_within(120 << 10) && works_within(290 << 10));
    }
}
