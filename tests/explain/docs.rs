//! The manual's examples and its picture are what the command prints today.

use crate::{SLIDES, run};

#[test]
fn the_picture_of_the_slides_example_is_current() {
    let picture = include_str!("../../docs/images/slides.svg").replace("\r\n", "\n");
    assert_eq!(run("codes --format svg", SLIDES).text(), picture);
}

#[cfg(unix)]
#[test]
fn each_example_of_the_manual_prints_what_it_shows() {
    let folder = tempfile::tempdir().unwrap();
    let manual = concat!(
        include_str!("../../README.md"),
        include_str!("../../docs/explain.md"),
        include_str!("../../docs/commands.md")
    );
    let blocks = manual.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        let script = format!("nibhuff() {{ \"$0\" \"$@\"; }}; {command}");
        let mut shell = assert_cmd::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_nibhuff")]).current_dir(&folder);
        let printed = String::from_utf8(shell.unwrap().stdout).unwrap();
        // A line of three dots stands for lines that the manual leaves out.
        if shown.contains("...") {
            for part in shown.split("...") {
                assert!(printed.contains(part.trim_matches('\n')), "{command}:\n{printed}");
            }
        } else {
            assert_eq!(printed.trim_end(), shown, "{command}");
        }
    }
}
