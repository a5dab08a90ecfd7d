//! `completions` and `man`, both made from the definition of the command line.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;

use crate::arguments::Arguments;
use crate::failure::Failure;
use crate::stdio::print;

pub fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "nibhuff", &mut script);
    print(|out| out.write_all(&script))
}

/// One page for all commands, so that there is one file to install.
pub fn page() -> Result<(), Failure> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone());
    print(|out| {
        man.render_title(out)?;
        man.render_name_section(out)?;
        writeln!(out, ".SH SYNOPSIS")?;
        describe(&command, out)?;
        man.render_version_section(out)
    })
}

/// Writes the usage, options and examples of `command`, then a section for each command within it.
fn describe(command: &clap::Command, out: &mut dyn Write) -> io::Result<()> {
    let (man, mut sections) = (Man::new(command.clone()), Vec::new());
    man.render_synopsis_section(&mut sections)?;
    man.render_description_section(&mut sections)?;
    man.render_options_section(&mut sections)?;
    if command.get_after_help().or(command.get_after_long_help()).is_some() {
        // Examples are laid out in columns, which filling would undo.
        writeln!(sections, ".nf")?;
        man.render_extra_section(&mut sections)?;
        writeln!(sections, ".fi")?;
    }
    for line in String::from_utf8_lossy(&sections).lines() {
        writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
    }
    for inner in command.get_subcommands().filter(|inner| inner.get_name() != "help") {
        let name = inner.get_bin_name().unwrap_or(inner.get_name());
        writeln!(out, ".SH \"{}\"", name.to_uppercase())?;
        describe(inner, out)?;
    }
    Ok(())
}
