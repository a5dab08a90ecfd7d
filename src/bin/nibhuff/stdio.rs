//! Standard input and output, for the commands that print text.

use std::io::{self, BufWriter, Read, Write};

use crate::failure::{Failure, STANDARD_OUTPUT};
use crate::patient::Patient;
use crate::platform;

pub fn stdin() -> impl Read {
    Patient(io::stdin().lock())
}

/// Runs `write` on standard output, and checks that all of it has arrived.
pub fn print<T>(write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T, Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, Patient(io::stdout().lock()));
    let written = write(&mut out).and_then(|result| {
        out.flush()?;
        // Closing a copy brings out the errors that a network file system keeps until then.
        platform::as_file(io::stdout()).map_or(Ok(()), platform::close)?;
        Ok(result)
    });
    written.map_err(|error| Failure::io(STANDARD_OUTPUT, error))
}
