//! Standard input and output, for the commands that print text.

use std::io::{self, BufWriter, Read, Write};

use crate::blocking::Blocking;
use crate::failure::{Failure, STANDARD_OUTPUT};
use crate::platform;

pub fn stdin() -> impl Read {
    Blocking(io::stdin().lock())
}

/// Runs `write` on standard output, and checks that all of it has arrived.
pub fn print<T>(write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T, Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, Blocking(io::stdout().lock()));
    let written = write(&mut out).and_then(|result| {
        out.flush()?;
        // A network file system may report a failed write only at `close`, so close a duplicate.
        platform::as_file(io::stdout()).map_or(Ok(()), platform::close)?;
        Ok(result)
    });
    written.map_err(|error| Failure::io(STANDARD_OUTPUT, error))
}
