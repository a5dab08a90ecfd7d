//! Why a command failed, and how that is told.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

pub enum Failure {
    /// Told as `nibhuff: SUBJECT: what`. The subject is usually a file's name.
    Error { subject: String, what: String },
    /// Whoever read our output has left, as `head` does. There is nothing to tell.
    BrokenPipe,
}

impl Failure {
    pub fn new(subject: impl Display, what: impl Display) -> Self {
        Self::Error { subject: subject.to_string(), what: what.to_string() }
    }

    /// A failure to read or write `subject`.
    pub fn io(subject: impl Display, error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::BrokenPipe
        } else {
            Self::new(subject, error)
        }
    }

    pub fn report(&self) -> ExitCode {
        if let Self::Error { subject, what } = self {
            eprintln!("nibhuff: {subject}: {what}");
        }
        ExitCode::FAILURE
    }
}
