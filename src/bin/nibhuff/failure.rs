//! Why a command failed, what to do about it, and how that is printed.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::builder::styling::{AnsiColor, Style};
use nibhuff::ErrorKind;

use crate::blocking;
use crate::platform::{self, Direction};

pub const STANDARD_INPUT: &str = "standard input";
pub const STANDARD_OUTPUT: &str = "standard output";

pub enum Failure {
    /// Printed as `nibhuff: SUBJECT: what`. The subject is usually a file's name.
    Error { subject: String, what: String },
    /// Whoever read our output has left, as `head` does. No message is printed.
    BrokenPipe,
}

impl Failure {
    pub fn new(subject: impl Display, what: impl Display) -> Self {
        Self::Error { subject: subject.to_string(), what: what.to_string() }
    }

    /// A failure to read or write `subject`, or damage in it.
    pub fn io(subject: impl Display, error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::BrokenPipe;
        }
        match error.downcast::<nibhuff::Error>() {
            Ok(damage) => Self::new(subject, with_advice(&damage)),
            Err(error) => Self::new(subject, without_number(&error)),
        }
    }

    pub fn report(&self) -> ExitCode {
        match self {
            Self::Error { subject, what } => {
                tell(AnsiColor::Red.on_default().bold(), subject, what)
            }
            Self::BrokenPipe => platform::end_as_by_broken_pipe(),
        }
        ExitCode::FAILURE
    }
}

/// Writes `nibhuff: SUBJECT: what` to standard error, in colour only on a terminal that allows it.
pub fn tell(style: Style, subject: impl Display, what: impl Display) {
    tell_line(&format!("{style}nibhuff:{style:#} {subject}: {what}"));
}

pub fn tell_line(line: &str) {
    blocking::wait(&io::stderr(), Direction::Write);
    // If standard error fails, there is nowhere left to say so.
    let _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
}

/// The system's words for `error`, without the `(os error 2)` that Rust adds.
pub fn without_number(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error ").map_or(&*text, |(words, _)| words).to_owned()
}

fn with_advice(damage: &nibhuff::Error) -> String {
    let kind = damage.kind();
    match kind {
        ErrorKind::NotNibhuff => kind.to_string(),
        ErrorKind::OtherFormat { format: "zip" } => format!("{kind}; open it with `unzip`"),
        ErrorKind::OtherFormat { format: "bundle" } => {
            "is a bundle of items; use `nibhuff embed --explain` or `--extract`".into()
        }
        ErrorKind::OtherFormat { format } => format!("{kind}; open it with `{format} -d`"),
        ErrorKind::Truncated if damage.offset() == 0 => "is empty, so not a nibhuff file".into(),
        _ => damage.to_string(),
    }
}
