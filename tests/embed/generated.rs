//! Generated C and Rust, compiled and run here. `.ci/firmware` runs the same programs on other CPUs.

use std::fs;
use std::path::Path;

use crate::{NIBHUFF, in_repository, items_of, samples};

const CC: &str = "cc -std=c99 -Wall -Wextra -Wconversion -pedantic -Werror";

/// Runs `script` in `folder`, with `nibhuff` on the path and the repository in `$ROOT`.
fn shell(folder: &Path, script: &str) -> String {
    let mut shell = assert_cmd::Command::new("sh");
    shell.current_dir(folder).env("ROOT", in_repository(""));
    shell.env("TOOLS", Path::new(NIBHUFF).parent().unwrap());
    let output = shell.args(["-ec", &format!("PATH=$TOOLS:$PATH; {script}")]).output().unwrap();
    assert!(output.status.success(), "{script}:\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn assert_prints_expected(build: &str) {
    let folder = tempfile::tempdir().unwrap();
    let printed =
        shell(folder.path(), &format!(r#""$ROOT/tests/firmware/prepare"; {build}; ./check"#));
    assert_eq!(printed, fs::read_to_string(folder.path().join("expected")).unwrap());
}

#[test]
fn headers_share_a_unit_and_a_program_and_give_their_items() {
    assert_prints_expected(&format!("{CC} check.c second_unit.c host.c -o check"));
}

#[test]
fn rust_modules_give_their_items() {
    assert_prints_expected("rustc --edition 2021 -D warnings check.rs");
}

#[test]
fn the_c_decoder_reads_the_frozen_samples() {
    let folder = tempfile::tempdir().unwrap();
    let build =
        format!(r#"nibhuff embed --decoder -o decoder.h; {CC} -I. "$ROOT/examples/unbundle.c""#);
    shell(folder.path(), &build);
    let unbundle =
        |sample: &Path| assert_cmd::Command::new(folder.path().join("a.out")).arg(sample).assert();
    for sample in samples("valid") {
        let lines = items_of(&sample).into_iter().flat_map(|item| item.into_iter().chain([b'\n']));
        unbundle(&sample).success().stdout(Vec::from_iter(lines));
    }
    // A decoder in place need not look at padding or compare starts.
    let is_overlooked = |name: &str| name.contains("padding") || name == "start";
    for sample in samples("invalid") {
        if !is_overlooked(sample.file_stem().unwrap().to_str().unwrap()) {
            unbundle(&sample).code(1);
        }
    }
}

#[test]
fn other_items_under_the_same_name_do_not_compile() {
    let script = format!(
        "echo one | nibhuff embed > a.h; echo two | nibhuff embed > b.h
        {CC} -fsyntax-only -include a.h -include a.h -xc /dev/null
        ! {CC} -fsyntax-only -include a.h -include b.h -xc /dev/null 2>&1"
    );
    assert!(shell(tempfile::tempdir().unwrap().path(), &script).contains("redefinition"));
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_no_utf_8_stay_apart() {
    let script = r"set -- $(printf '\350 \351'); touch $@; nibhuff embed $@ | grep ITEMS_X";
    let constants = shell(tempfile::tempdir().unwrap().path(), script);
    assert!(constants.contains("ITEMS_XE8 = 0") && constants.contains("ITEMS_XE9 = 1"));
}

/// A block of code that starts with a comment of a file's name is that file. The commands of a
/// `console` block are run, and must print what follows them.
#[test]
fn the_manual_leads_from_a_text_file_to_a_running_program() {
    let folder = tempfile::tempdir().unwrap();
    let mut commands = 0;
    for block in include_str!("../../docs/embed.md").split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        if language != "console" {
            let name = text.split_whitespace().nth(1).unwrap();
            fs::write(folder.path().join(name), text).unwrap();
            continue;
        }
        for example in format!("\n{text}").split("\n$ ").skip(1) {
            let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
            let printed = shell(folder.path(), &format!("exec 2>&1; {command}"));
            // A line of three dots stands for lines that the manual leaves out.
            match shown.trim_end().strip_suffix("\n...") {
                Some(start) => assert!(printed.starts_with(start), "{command}:\n{printed}"),
                None => assert_eq!(printed.trim_end(), shown.trim_end(), "{command}"),
            }
            commands += 1;
        }
    }
    assert!(commands >= 8);
}
